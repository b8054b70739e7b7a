"""No choice of tags or names changes a mark."""

import random
from unittest import mock

import pytest

import ftlib as ft
from autograder import practice
from autograder.answer_kinds.judge import judge
from autograder.authoring.key import Key
from autograder.judging import equivalence
from tests.notebooks.declared import declared, sealed, verdict_in

TAGS = ["culvert 1", "culvert 2", "culvert", "culvert  1", " 1", "1 ", "1.0", "1.", "a.b", "a[0]"]
TAGS += [1, 2, 10, 11, 100, -1, "01", "C", "C1", "C10", "Jg", "Cc Ec", "sluis ë", "闸 门", "'", ""]
GATE_NAMES = [None, "Gate open", "Jg", "Pnc", "G", "culvert 1", "闸"]


def renamed(tree, chance):
    """The same tree with other tags and gate names, and its inputs in another order."""
    old = sorted({tag for event in tree.events().values() for tag in event.tags})
    *new, extra = chance.sample(TAGS, len(old) + 1)
    tags, made = dict(zip(old, new, strict=True)), {}
    for node in tree.nodes():
        made[node] = node
        if isinstance(node, ft.Gate):
            made[node] = node.with_inputs(
                made[child] for child in chance.sample(node.inputs, len(node.inputs))
            )
            made[node].name = chance.choice(GATE_NAMES)
        elif isinstance(node, ft.Event):
            made[node] = ft.Event(node.name.partition("[")[0], node.p, kind=node.kind)
            for tag in node.tags:
                made[node] = made[node].copy(tags[tag])
    return made[tree].copy(extra) if chance.random() < 0.5 else made[tree]


def marks(keys, answers):
    verdicts = {name: judge(name, keys, answers) for name in answers}
    return {name: (verdict.outcome, verdict.share) for name, verdict in verdicts.items()}


def written_out(tree, culvert):
    return tree.replace(
        lambda node: culvert.copy(node.tags[0]) if getattr(node, "kind", "") == "Pnc" else None
    )


@pytest.mark.parametrize(
    "lesson",
    ["0-gates", "1a-culvert", "1c-system", "2b-developing-trees", "3-scale-up", "4a-rates"],
)
def test_every_tree_that_a_lesson_foresees(lesson):
    (authors, keys), chance = declared(lesson), random.Random(lesson)
    for name, key in authors.items():
        for known in key.foreseen if key.type == "tree" else ():
            usual, other = (
                judge(name, keys, {name: tree})
                for tree in (known.value, renamed(known.value, chance))
            )
            assert (other.outcome, other.share) == (usual.outcome, usual.share)
            assert other.mistake == usual.mistake


@pytest.mark.parametrize(("lesson", "name"), [("1c-system", "system"), ("3-scale-up", "system_15")])
def test_a_system_with_its_culverts_written_out(lesson, name):
    (authors, keys), chance = declared(lesson), random.Random(lesson)
    right, *mistaken = (known.value for known in declared("1a-culvert")[0]["culvert"].foreseen)
    cases = [(right, ("right", 1)), *((culvert, ("follows", 0.5)) for culvert in mistaken[:3])]
    for culvert, mark in cases if name == "system" else cases[:2]:
        system = written_out(authors[name].answer, culvert)
        for _ in range(4 if name == "system" else 1):
            assert marks(keys, {name: renamed(system, chance)}) == {name: mark}


def test_follow_through_in_a_whole_lesson():
    (authors, keys), chance = declared("1a-culvert"), random.Random(1)
    cg, eg, jg = authors["gate"].answer.inputs
    for gate in (cg | eg, cg & jg | eg):
        both = gate.copy(1) & gate.copy(2)
        culvert = ft.OR(both, *authors["culvert"].answer.inputs[1:])
        trees = {"gate": gate, "both_gates": both, "culvert": culvert}
        numbers = {"p_both_gates": both.probability(), "p_culvert": culvert.probability()}
        usual = marks(keys, trees | numbers)
        assert usual["both_gates"] == usual["culvert"] == usual["p_both_gates"] == ("follows", 0.5)
        for _ in range(3):
            others = {name: renamed(tree, chance) for name, tree in trees.items()}
            assert marks(keys, others | numbers) == usual


SYSTEM = """
gate = Cg | Eg | Jg
culvert = gate | Cc | Ec | CC
primary = Cp | Ep | HE
{}
system = ft.OR(ft.Exactly(i, three) & q for i, q in [(1, Q1), (2, Q2), (3, Q3)]) | primary & Q3
"""
BESIDE = "three = [(culvert | primary).copy(i, shared=[primary]) for i in 'abc']"


@pytest.mark.parametrize(
    ("culverts", "share"),
    [
        ("three = [culvert.copy(f'culvert {i}') for i in (1, 2, 3)]", 0.5),
        (BESIDE, 0.5),
        (f"culvert.name = 'Open'; {BESIDE}", 0.5),
        *[
            (f"three = [ft.Event(f'{name}{{i}}', p_culvert) for i in (1, 2, 3)]", 1)
            for name in ("open ", "CC", "Cc_", "Q1.")
        ],
    ],
)
def test_culverts_as_a_learner_names_them(culverts, share):
    assert verdict_in("1c-system", "system", {"system": SYSTEM.format(culverts)}).share == share


def test_a_common_cause_with_an_untagged_member():
    pump = ft.Event("P", 0.1)
    trees = [ft.common_cause(first & pump.copy(2), "P", 0.1) for first in (pump, pump.copy(1))]
    for right, answer in (trees, trees[::-1]):
        assert judge("x", sealed(Key("x", "", right, {}, [])), {"x": answer}).share == 1
    with mock.patch.object(equivalence, "probability_with", ft.Node.probability):
        earlier_release = sealed(Key("x", "", trees[0], {}, []))
    assert judge("x", earlier_release, {"x": trees[0]}).share == 1


def test_a_structure_with_all_that_follows_from_its_tree():
    problem, chance = practice(2, 5), random.Random(5)
    right, authors = problem.solution(), {}
    event = max(
        problem.intermediate_events, key=lambda e: 4 <= len(problem.solution(e).events()) < 8
    )
    offers = {name: {"p": e.p / 2, "price": 1} for name, e in problem.events.items()}

    def answers_from(branch):
        tree = right.replace({problem.solution(event): branch}.get)
        best = next(iter(ft.importance(tree)))
        sets = [set(cut_set) for cut_set in tree.cut_sets()]
        return {"branch": branch, "tree": tree, "sets": sets, "p": tree.probability(), "best": best}

    for name, answer in (answers_from(problem.solution(event)) | {"tree": right}).items():
        authors[name] = Key(name, "", answer, dict(authors), [])
    authors["branch"].develops(problem, event)
    authors["tree"].develops(problem)
    authors["tree"].contains("branch")
    authors["sets"].cut_sets_of("tree")
    authors["p"].probability_of("tree")
    authors["best"].best_buy("tree", offers)
    keys, outcomes = sealed(*authors.values()), set()
    inside = list(problem.solution(event).events().values())
    for branch in (problem.solution(event), ft.OR(inside), ft.AND(inside)):
        answers = answers_from(branch)
        usual = marks(keys, answers)
        assert all(share >= 0.5 for name, (_, share) in usual.items() if name != "branch")
        outcomes |= {outcome for outcome, _ in usual.values()}
        tagged = {name: answers[name].copy(chance.choice(TAGS)) for name in ("branch", "tree")}
        tagged = {name: renamed(tree, chance) for name, tree in tagged.items()}
        for sets in (answers["sets"], tagged["tree"].cut_sets()):
            assert marks(keys, answers | tagged | {"sets": sets}) == usual
    assert {"right", "follows"} <= outcomes
