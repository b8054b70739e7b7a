"""The gate that the lessons' checks point at, in the tree as the learner wrote it."""

import random
from types import SimpleNamespace

import pytest

import ftlib as ft
from autograder.answer_kinds.judge import judge
from autograder.checks.display import as_html
from autograder.judging.answers import Answers
from autograder.judging.verdict import Verdict
from benchmarks import gates
from tests.notebooks.declared import declared
from tests.notebooks.test_workshop import CULVERT, L0, L1A, L1C, SAME_CAUSE, system

OPEN = "ft.Event('The rest', 0, undeveloped=True)"
GATE = "(Jg | Cg | Eg)"


def slip(gate):
    """Code that gives this gate the name by which a test knows it."""
    return f"(lambda g: [setattr(g, 'name', 'Slip'), g][1])({gate})"


@pytest.mark.parametrize(
    ("lesson", "name", "expression"),
    [
        (L0, "ring", slip("north & east & south")),
        (L0, "station", slip("ft.AtLeast(2, pumps[:3])")),
        (L0, "no_pumps", f"power | {slip('ft.OR(motor_1, motor_2)')}"),
        (L0, "no_pumps", f"(motor_1 | power) & {slip('motor_2 | power.copy(2)')}"),
        (L1A, "both_gates", f"{GATE}.copy(1) & {slip('(Jg | Cg).copy(2)')}"),
        (L1A, "both_gates", f"{slip('(Jg | Cg).copy(1)')} & {GATE}.copy(2)"),
        (L1A, "culvert", f"Cc | Ec | CC | {slip('ft.AND(gate, gate)')}"),
        (L1A, "culvert", f"Cc | Ec | CC | {slip('gate.copy(1) | gate.copy(2)')}"),
        (L1A, "culvert", f"ft.OR(both_gates, {slip('Cc | Ec | CC | Ep')})"),
        # Events under the learner's own names, and whole culverts that the judge folds up.
        (L1A, "gate", "ft.Event('Jg1', Jg.p) | " + slip("ft.Event('Eg1', Eg.p) & Cg")),
        (L1C, "system", system(shared=f"| {slip('HE & Ep & Cp')}")),
        (L1C, "system", system(CULVERT, shared=f"| {slip('HE & Ep & Cp')}")),
        (L1C, "system", system(CULVERT, shared="| " + slip("ft.AtLeast(2, HE, Ep, Cp)"))),
        (L1A, "culvert", f"{OPEN} | {slip('gate.copy(1) | gate.copy(2)')}"),
    ],
)
def test_the_gate_with_the_slip_is_marked(lesson, name, expression):
    verdict = lesson.tries(name, expression)
    assert verdict.outcome == "wrong" and verdict.example and verdict.at.name == "Slip"
    assert "Look at your event &quot;Slip&quot;." in as_html(verdict)


@pytest.mark.parametrize(
    ("lesson", "name", "expression"),
    [
        (L1A, "both_gates", SAME_CAUSE),
        (L1A, "both_gates", "(Jg & Cg & Eg).copy(1) & (Jg & Cg & Eg).copy(2)"),
        (L1A, "gate", "Cc"),
        (L1C, "system", system(copy=False)),
        (L1C, "system", system(shared="")),
    ],
)
def test_a_slip_that_no_one_gate_explains_marks_none(lesson, name, expression):
    verdict = lesson.tries(name, expression)
    assert verdict.example and verdict.at is None and verdict.path is None


def test_a_random_slip_in_the_workshop_is_mostly_marked_and_never_in_another_branch():
    hits, chance = [], random.Random(0)
    for lesson in ("0-gates", "1a-culvert", "1c-system"):
        keys, sealed = declared(lesson)
        right = {name: key.answer for name, key in keys.items()}
        for name in [name for name in right if isinstance(right[name], ft.Node)] * 30:
            tree = right[name]
            plain = [n for n in tree.nodes() if isinstance(n, ft.OR | ft.AND | ft.AtLeast)]
            old, given = chance.choice(plain), SimpleNamespace(events=tree.events())
            if (new := gates.with_slip(given, old, chance.choice(gates.SLIPS), chance)) is not None:
                verdict = judge(name, sealed, right | {name: tree.replace({old: new}.get)})
                assert verdict.at is None or new in verdict.at.nodes()
                hits += [verdict.at is new] * (verdict.outcome != "right")
    assert len(hits) > 140 and sum(hits) >= 0.8 * len(hits)


def test_an_edit_that_mends_only_the_keys_sample_marks_no_gate():
    keys, sealed = declared("3-scale-up")
    wrong = [known.value for known in keys["system_15"].foreseen if known.verdict.mistake]
    verdicts = [judge("system_15", sealed, {"system_15": tree}) for tree in wrong]
    assert any(v.example for v in verdicts) and all(v.at is None for v in verdicts)


def test_of_two_slips_the_diagnosis_names_the_one_in_the_example():
    stray = L1A.tries("culvert", "both_gates | Cc | Ec | Ep")
    assert "`Ep` does not belong" in stray.message and "(`Ep`)" in stray.example
    logic = L1A.tries("culvert", f"{slip('gate.copy(1) | gate.copy(2)')} | Ec | Cc")
    assert "(`CC`)" in logic.example and logic.mistake == "An event left out" and logic.path == ()


@pytest.mark.parametrize(
    ("lesson", "name"), [("2b-developing-trees", "sluice_tree"), ("5-own-structure", "tree")]
)
def test_the_gate_is_the_learners_own_object_and_an_assessed_release_gives_none(lesson, name):
    keys, sealed = declared(lesson)
    right, chance = keys[name].answer, random.Random(0)
    old = chance.choice([node for node in right.nodes()[:-1] if isinstance(node, ft.AND)])
    new = ft.OR(old.inputs)
    answers = {name: right.replace({old: new}.get)}
    verdict = judge(name, sealed, answers)
    assert verdict.at is new and verdict.outcome in ("wrong", "partial")
    # When grading, the judge has only data.
    assert Verdict(**judge(name, sealed, Answers.of(answers)).to_dict()).path == verdict.path

    forms = {name: sealed[name].form_class.of(sealed[name])}
    noted = judge(name, forms, answers)
    assert (noted.outcome, noted.at, noted.path, noted.example) == ("noted", None, None, "")
    branch = ft.Event("The rest", 0, undeveloped=True)
    unfinished = {name: ft.OR(answers[name], branch)}
    assert judge(name, sealed, unfinished).at is new
    verdict = judge(name, forms, unfinished)
    assert (verdict.heading, verdict.example, verdict.mistake) == ("Not finished yet", "", None)
    assert verdict.at is branch


@pytest.mark.parametrize(
    ("lesson", "name", "expression"),
    [
        (L0, "ring", OPEN),
        (L1A, "both_gates", f"{GATE}.copy('z') & {OPEN}"),
        (L1A, "both_gates", f"(Jg | {OPEN}).copy(1) & (Cg | {OPEN}).copy(2)"),
        (L1C, "system", system(OPEN)),
        (L1C, "system", system(CULVERT, shared=f"| {OPEN}")),
    ],
)
def test_an_open_branch_is_not_finished(lesson, name, expression):
    verdict = lesson.tries(name, expression)
    assert (verdict.outcome, verdict.share, verdict.heading) == ("wrong", 0, "Not finished yet")
    assert not verdict.mistake and not verdict.example
    assert verdict.at.undeveloped and f'"{verdict.at.name}"' in verdict.message


def test_an_open_branch_that_passes_for_a_culvert_earns_nothing_further_on():
    assert L1C.verdict("p_system", system=f"system = {system(OPEN)}").share == 0


def test_an_unfinished_tree_of_a_structure_keeps_the_share_that_it_has_earned():
    keys, sealed = declared("5-own-structure")
    shares = []
    for p in (0, 0.1):
        tree = ft.OR(keys["tree"].answer, ft.Event("The rest", p, undeveloped=True))
        verdict = judge("tree", sealed, {"tree": tree})
        assert verdict.outcome == ("partial" if p else "wrong")
        shares.append(verdict.share)
    assert 0 < shares[0] == shares[1] < 1


def test_a_key_lists_its_real_kinds():
    assert sorted(declared("0-gates")[1]["no_pumps"].real_kinds()) == ["Motor", "Motor", "Power"]
