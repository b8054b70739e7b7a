"""The assessed assignment with a dossier for each student, from its release to its feedback."""

import html
import json
import os
import re
from dataclasses import replace
from random import Random
from runpy import run_path
from unittest import mock

import pytest

import ftlib as ft
from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.table import read_keys
from autograder.authoring.solved_code import as_code
from autograder.authoring.variant_draws import released_variants
from autograder.cases.scenes import scene_of
from autograder.checks import lesson_file
from autograder.checks.variant import content_of, number_for, unpack
from autograder.course import Course, notebook, release_options, resources
from autograder.grading import marking_guide
from autograder.pages.variant_view import VariantView
from autograder.runner.graded_notebook import read_work
from autograder.structure_model.mistakes import FORGOTTEN_ROOM, RATE, TOO_LATE
from autograder.structures import schematic
from autograder.structures.measures import RULES
from autograder.structures.problem import Problem
from tests.autograder.authoring.masters import command, edit
from tests.autograder.grading.classroom import marks
from tests.notebooks.kernel import kernel

OWN, LESSON, POOL = "own-dossier", "6-own-dossier", 6
FULL = {"probabilities": 2, "tree": 12, "p_demand": 1, "p_year": 1, "ratio": 1}
FULL |= {"meets_norm": 0.5, "p_after": 1.5, "best_measure": 1}
LATER = list(FULL)[2:]
EVERYTHING = "tree = ft.OR(events.values())"


class Dossier:
    """One released variant, and a student who takes every step honestly."""

    def __init__(self, course, number):
        self.course, self.entry = course, released_variants(Course(course), OWN)[number - 1]
        self.keys = read_keys(self.entry["keys"])
        self.problem = Problem(self.keys["tree"].opened())
        self.decision = self.problem.decision

    def slip_in_the_tree(self, title):
        slip = next((m for m in self.problem.mistakes() if m.title == title), None)
        return slip and as_code("tree", slip.tree(), {"events": self.problem.events})

    def rates(self):
        rows = self.decision.probabilities
        return f"probabilities = { {name: self.problem.structure[name].rate for name in rows} }"

    def cells(self, **changed):
        decision = self.decision
        cells = {name: notebook.solution_of({"source": self.entry["cells"][name]}) for name in FULL}
        cells["p_year"] = f"p_year = {decision.demands} * p_demand * {decision.too_much}"
        cells["ratio"] = f"ratio = p_year / {decision.norm}"
        return cells | changed

    def variables(self, **changed):
        variables = {"ft": ft}
        folder = str(self.course / "release" / OWN / lesson_file.FOLDER)
        start = f'from autograder import open_lesson\ncheck = open_lesson("{LESSON}")\n'
        start += f"variant = check.variant(number={self.entry['variant']['number']})\n"
        with mock.patch.dict(os.environ, {lesson_file.FOLDER_VARIABLE: folder}):
            exec("\n".join([start, "events = variant.events"]), variables)
        for source in self.cells(**changed).values():
            exec(source, variables)
        return variables

    def verdicts(self, **changed):
        variables = self.variables(**changed)
        return {name: judge(name, self.keys, variables) for name in FULL}


def earned(verdicts):
    return sum(FULL[name] * verdict.share for name, verdict in verdicts.items())


def number(student):
    return number_for(student, OWN, POOL)


def student_with(dossiers, title):
    """An id whose dossier allows this mistake."""
    names = (f"student{n}" for n in range(99))
    return next(name for name in names if dossiers[number(name) - 1].slip_in_the_tree(title))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("dossier") / "course"
    resources.make_course(course)
    release_options.save(Course(course), OWN, release_options.ReleaseOptions(seed="for this test"))
    command(course, "release", OWN, "--variants", POOL)
    return course


@pytest.fixture(scope="module")
def dossiers(course):
    return [Dossier(course, n) for n in range(1, POOL + 1)]


@pytest.fixture(scope="module")
def term(course, dossiers):
    """The marks of a small class, after grading and feedback."""
    forgetful = student_with(dossiers, FORGOTTEN_ROOM)
    stranger = next(name for n in range(99) if number(name := f"other{n}") != number("bob"))
    changes = {
        "ann": {},
        "cas": {"probabilities": dossiers[number("cas") - 1].rates()},
        "dee": {"probabilities": "probabilities = {oops"},
        "eva": dict.fromkeys(FULL, ""),
        forgetful: {"tree": dossiers[number(forgetful) - 1].slip_in_the_tree(FORGOTTEN_ROOM)},
    }
    (course / "class.csv").write_text("\n".join(["username", "bob", *changes]))
    command(course, "roster", "class.csv")
    for student, origin in {"bob": stranger, **{name: name for name in changes}}.items():
        folder = course / "submitted" / student / OWN
        command(course, "solution", OWN, "--for", origin, "--to", folder)
        if changed := changes.get(student):
            cells = dossiers[number(student) - 1].cells(**changed)
            edit(folder / f"{LESSON}.ipynb", **cells, advice="Seal it.")
    for step in ("grade", "feedback"):
        command(course, step, OWN)
    return {student: found[LESSON] for student, found in marks(course, OWN).items()}


def test_own_work_earns_all_a_blank_nothing_and_a_classmates_little(term):
    assert term["ann"] == FULL
    assert sum(term["eva"].values()) == 0
    assert sum(term["bob"].values()) <= 0.1 * sum(FULL.values())


def test_the_tree_keeps_its_marks_whatever_became_of_the_probabilities(term):
    assert term["cas"]["probabilities"] == term["dee"]["probabilities"] == 0
    assert term["cas"]["tree"] == term["dee"]["tree"] == FULL["tree"]
    assert all(term["cas"][name] >= FULL[name] / 2 for name in LATER)


def test_feedback_and_marker_get_the_students_own_dossier(course, dossiers, term):
    def feedback(student):
        page = course / "feedback" / student / OWN / f"{LESSON}.html"
        return html.unescape(page.read_text("utf-8"))

    student = student_with(dossiers, FORGOTTEN_ROOM)
    decision, page = dossiers[number(student) - 1].decision, feedback(student)
    shown = ["Operating note", "Data sheet", "Offers", "Your tree", "in that situation"]
    assert [words for words in (*shown, FORGOTTEN_ROOM) if words not in page] == []
    assert "Model answer" not in page and RATE in feedback("cas")
    work = read_work(Course(course), OWN, student, LESSON)
    model = VariantView.of(Course(course), OWN, LESSON, work).model_text("advice")
    text, rubric = marking_guide.split_rubric(model)
    assert [points for _, points in rubric] == [1, 1, 1, 1]
    assert ("does not meet" in text) != decision.meets_norm
    offers = dossiers[number(student) - 1].problem.structure.dossier.measures
    assert [m.part for m in offers if m.text[1:] in text] == [decision.best_measure]


def test_a_rate_used_as_a_probability_is_named_and_costs_once(dossiers):
    for dossier in dossiers:
        first = next(iter(dossier.decision.probabilities))
        one_row = dossier.decision.probabilities | {first: dossier.problem.structure[first].rate}
        for source in (dossier.rates(), f"probabilities = {one_row}"):
            verdicts = dossier.verdicts(probabilities=source)
            assert verdicts["probabilities"].mistake == RATE
            assert verdicts["tree"].share == 1
            assert {verdicts[name].outcome for name in LATER} <= {"right", "follows"}


@pytest.mark.parametrize("title", [FORGOTTEN_ROOM, TOO_LATE])
def test_a_slip_in_the_tree_is_named_and_costs_once(dossiers, title):
    suited = [dossier for dossier in dossiers if dossier.slip_in_the_tree(title)]
    followed = []
    for dossier in suited:
        tree = dossier.slip_in_the_tree(title)
        for more in ({}, {"probabilities": dossier.rates()}):
            verdicts = dossier.verdicts(tree=tree, **more)
            assert verdicts["tree"].mistake == title and 0 < verdicts["tree"].share < 1
            assert {verdicts[name].outcome for name in LATER} <= {"right", "follows"}
            followed.append(verdicts["p_demand"].outcome == "follows")
    assert any(followed)


def test_a_slip_in_a_later_step_is_named_on_top_of_a_wrong_number(dossiers):
    for dossier in dossiers:
        wrong = {"p_demand": "p_demand = 3 * tree.probability()", "p_year": "p_year = p_demand"}
        verdicts = dossier.verdicts(**wrong, ratio=f"ratio = {dossier.decision.norm} / p_year")
        assert verdicts["p_year"].mistake == "A demand taken for a year"
        assert verdicts["ratio"].mistake == "The ratio upside down"


def test_a_number_without_its_tree_still_gets_its_diagnosis(dossiers):
    slips = [(d, s) for d in dossiers for s in d.decision.slips("per_demand")]
    assert {FORGOTTEN_ROOM, TOO_LATE, RATE} <= {slip.title for _, slip in slips}
    for dossier, slip in slips:
        assert judge("p_demand", dossier.keys, {"p_demand": slip.value}).mistake == slip.title


def test_rules_of_thumb_and_rounding_cost_nothing(dossiers):
    for dossier in dossiers:
        rows = map(dossier.problem.structure.by_name.get, dossier.decision.probabilities)
        thumb = {row.name: row.rate * (row.hours or row.interval / 2) for row in rows}
        high = {name: 1.029 * p for name, p in dossier.decision.probabilities.items()}
        for figures in (thumb, high):
            verdicts = dossier.verdicts(probabilities=f"probabilities = {figures}")
            assert earned(verdicts) == sum(FULL.values())
            assert "wrong numbers" not in verdicts["tree"].message


def test_an_or_of_everything_earns_a_tenth_at_most(dossiers):
    for dossier in dossiers:
        assert earned(dossier.verdicts(tree=EVERYTHING)) == 0.1 * sum(FULL.values())
        for source in (dossier.rates(), "probabilities = ..."):
            assert earned(dossier.verdicts(tree=EVERYTHING, probabilities=source)) == 0


def test_a_lucky_choice_earns_nothing(dossiers):
    for dossier in dossiers:
        decision = dossier.decision
        lucky = {"meets_norm": decision.meets_norm, "best_measure": decision.best_measure}
        own = dossier.variables()
        without_numbers = {name: own[name] for name in ("probabilities", "tree")} | lucky
        other_side = own | {"ratio": 1 / own["ratio"], "p_year": decision.norm / own["ratio"]}
        for name in lucky:
            assert judge(name, dossier.keys, own).share == 1
            assert judge(name, dossier.keys, lucky).share == 0
            assert judge(name, dossier.keys, without_numbers).share == 0
        assert judge("meets_norm", dossier.keys, other_side).share == 0


def test_the_budget_and_the_share_of_the_norm_have_their_own_diagnosis(dossiers):
    found = set()
    for dossier in dossiers:
        own = dossier.variables()
        lowest = min(own["p_after"], key=own["p_after"].get)
        found.add(judge("best_measure", dossier.keys, own | {"best_measure": lowest}).mistake)
        for years in re.findall(r"([\d,]+) years", dossier.problem.note):
            ratio = own["p_year"] * int(years.replace(",", ""))
            found.add(judge("ratio", dossier.keys, own | {"ratio": ratio}).mistake)
    assert found - {None} == {"Over the budget", "The whole norm taken for one structure"}


def test_the_release_holds_no_answer_and_nothing_that_must_be_inferred(course, dossiers):
    folder = course / "release" / OWN
    files = sorted(path.name for path in folder.rglob("*") if path.is_file())
    assert files == [f"{LESSON}.ipynb", f"{LESSON}.json"]
    content = json.loads((folder / f"lesson-data/{LESSON}.json").read_text("utf-8"))
    packed = [variant.pop("given") for variant in content["variants"]]
    for given, variant, dossier in zip(packed, content["variants"], dossiers, strict=True):
        events, rows = unpack(given)["events"], dossier.problem.structure.parts
        assert {n: e.p for n, e in events.items()} == {r.name: 0 if r.rate else r.p for r in rows}
        assert variant["keys"]["tree"]["events"] == sorted(events)
        text = json.dumps([variant, content_of(given)])
        numbers = [*dossier.decision.probabilities.values(), dossier.decision.per_demand]
        assert not [p for p in numbers if repr(p)[:10] in text or f"{p:.4g}," in text]
        fields = ["late", "too_small_for", "suppliers", "strikes", "locks", "hints", "secret"]
        secrets = [*(f'"{field}"' for field in fields), " data-", *RULES.values()]
        assert not [words for words in secrets if words in text]
        able = (replace(row, late=False, too_small_for=()) for row in rows)
        unhindered = schematic.draw(dossier.problem.structure.with_parts(*able))
        assert unpack(given)["papers"]["Drawing"].html == unhindered.html


def test_the_assessed_workbench_has_the_three_papers_and_a_still_drawing(dossiers):
    check = dossiers[0].variables()["check"]
    scene = scene_of(check._tree_task("tree", check.verdict("tree")))
    assert list(scene.papers) == ["Drawing", "Note", "Data sheet"]
    assert "<svg" in scene.papers["Drawing"] and scene.drawing() is None
    assert scene.top == dossiers[0].problem.wording()


def test_a_number_that_rests_on_a_missing_or_changed_probability_is_refused(course, dossiers):
    dossier = dossiers[number("ann") - 1]
    cells, missing = dossier.cells(), f"uses 0 for `{min(dossier.decision.probabilities)}`"
    with kernel(course / "release" / OWN) as open_notebook:
        lesson = open_notebook(LESSON)
        lesson.run("setup")
        lesson.run("variant", 'variant = check.variant("ann")\nevents = variant.events')
        assert "Not attempted" in lesson.answer("probabilities", None)
        assert lesson.run("tree", EVERYTHING) == ""
        assert "Has the right form" in lesson.run("tree-test")
        assert missing in lesson.run("own cell", "tree.probability()")
        for name in ("p_demand", "p_year"):
            assert missing in lesson.answer(name, cells[name])

        lesson.run("probabilities", cells["probabilities"])
        assert "Has the right form" in lesson.run("tree-test")
        assert "`probabilities` has changed" in lesson.run("p_year-test")
        assert "Has the right form" in lesson.answer("p_demand", cells["p_demand"])
        right = ft.OR(dossier.problem.events.values()).probability()
        assert float(lesson.run("own cell", "p_demand")) == pytest.approx(right)


def test_the_variants_cover_all_families_and_rules_and_about_half_meet_the_norm():
    draw = run_path(str(resources.MASTERS / OWN / "answer_key.py"))["draw_variant"]
    problems = [draw(Random(seed))["secret"].problem for seed in range(30)]
    assert len({problem.structure.family for problem in problems}) == 3
    assert {rule for problem in problems for rule in problem.rules} == set(RULES.values())
    assert 8 <= sum(problem.decision.meets_norm for problem in problems) <= 22
