"""What the report lists for a look. The class is put together as graded, and is not run."""

import json
import random

import pytest

from autograder.course import Course
from autograder.demo import synthetic
from autograder.judging.verdict import Verdict
from autograder.results import questions
from autograder.results.findings import Findings
from autograder.results.mark_sheet import Result, Sheet
from autograder.roster.class_list import Person
from autograder.roster.teams import Team
from autograder.runner.graded_notebook import Work, work_in
from tests.autograder.classroom import ONE, TWO
from tests.autograder.results import honest_class


@pytest.fixture(scope="module")
def sheets(released_course):
    course = Course(released_course)
    return {a: Sheet(course, a, None, questions.lessons(course, a), []) for a in (ONE, TWO)}


def found(sheet, works):
    findings = Findings(sheet)
    for name, work in works.items():
        findings.add(Result(Team("", [Person(name)]), graded=True), work)
    return findings.all()


def honest(sheet, seed, **instead):
    """The key knows none of this student's mistakes, which makes them all candidates."""
    chance, work = random.Random(seed), {lesson.name: Work() for lesson in sheet.lessons}
    answers = honest_class.code_answers(chance)
    for question in sheet.questions:
        done, (name,) = work[question.notebook], question.answers
        if question.by_hand:
            source, kind = (
                instead.get(name, honest_class.written(question.text, chance)),
                "markdown",
            )
        else:
            code, wrong = answers.get(name, (f"{name} = ...", False))
            source, kind = instead.get(name, honest_class.commented(code, chance)), "code"
            done.verdicts[question.cell] = Verdict("wrong" if wrong or name in instead else "right")
        done.cells[name] = {"cell_type": kind, "source": source, "metadata": {}}
    return work


def as_work(files):
    notebooks = {name: content for name, content in files.items() if name.endswith(".ipynb")}
    return {name.removesuffix(".ipynb"): work_in(json.loads(nb)) for name, nb in notebooks.items()}


@pytest.mark.parametrize("seed", range(3))
def test_an_honest_class_of_300_raises_next_to_no_flags(sheets, seed):
    works = {f"s{n}": honest(sheets[ONE], f"{seed} {n}") for n in range(300)}
    findings = found(sheets[ONE], works)
    assert len(findings) <= 3, findings


@pytest.mark.parametrize("assignment", [ONE, TWO])
def test_the_synthetic_class_is_honest(sheets, assignment):
    course = sheets[assignment].course
    works = {f"s{n}": as_work(synthetic.work_of(course, assignment, f"s{n}")[0]) for n in range(40)}
    assert found(sheets[assignment], works) == []


@pytest.mark.parametrize("assignment", [ONE, TWO])
@pytest.mark.parametrize("left", ["all", "code", "code without comments", "text"])
def test_the_published_solutions_are_flagged(sheets, study_folder, assignment, left):
    paths = (study_folder / "solutions" / assignment).glob("*.ipynb")
    work = as_work({path.name: path.read_bytes() for path in paths})
    for cell in (cell for done in work.values() for cell in done.cells.values()):
        source = "".join(cell["source"])
        if left != "all" and (cell["cell_type"] == "code") == (left == "text"):
            source = ""
        if left == "code without comments":
            source = "\n".join(line.partition("#")[0] for line in source.splitlines())
        cell["source"] = source
    findings = found(sheets[assignment], {"one": work, "other": work})
    assert [(f.kind, f.teams) for f in findings] == [("solution", ["one"]), ("solution", ["other"])]
    assert all(piece.text and piece.compare_with for piece in findings[0].evidence)


def test_copies_are_found_in_a_class_of_300(sheets):
    sheet = sheets[ONE]
    text = (
        "Picture a bicycle with two brakes: a snapped cable in front and a worn pad behind stop "
        "you just as little as two snapped cables would, and the colleague forgets all such pairs."
    )
    copies = {
        "a": {"same_cause_reply": text},
        "b": {"same_cause_reply": text.upper().replace(":", ",")},
        "c": {"same_cause_reply": f"So: {text.replace('pairs', 'cases')}"},
        "d": {"p_culvert": "p_culvert = 0.00041737"},
        "e": {"p_culvert": "p_culvert=0.00041737  # typed"},
        "f": {"gate": "gate = ft.AtLeast(2, Cg & Jg, ~Eg, Jg)"},
        "g": {"gate": "gate = ft.AtLeast(\n  2, Cg&Jg, ~Eg, Jg,\n)"},
    }
    works = {f"s{n}": honest(sheet, n) for n in range(293)}
    works |= {name: honest(sheet, name, **instead) for name, instead in copies.items()}
    listed = {("".join(f.teams), f.kind) for f in found(sheet, works) if f.teams[0] in copies}
    assert listed == {("abc", "text"), ("de", "mistake"), ("fg", "mistake")}
