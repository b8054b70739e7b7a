"""Each method in the manual's table, as an instructor would write it, and what it then marks."""

import inspect
import json
import re

import pytest
from nbformat.v4 import new_code_cell

import ftlib as ft
from autograder.answer_kinds.judge import judge
from autograder.authoring.build import build
from autograder.authoring.key import Key
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.course import notebook
from tests.autograder.authoring.masters import command, exercise, setup, write_master
from tests.support import ROOT

GIVEN = """
import math
from autograder import practice
A, B, C = ft.Event("A", 0.1), ft.Event("B", 0.2), ft.Event("C", 0.03)
Q1, Q2 = ft.Event("Q1", 0.01), ft.Event("Q2", 0.05)
offers = {"A": {"p": 0.01, "price": 10}, "C": {"factor": 5, "price": 40}}
problem = practice(level=1, seed=1)
"""
# By answer: the solution, and its key.
TASKS = {
    "pair": (
        "pair = A & B",
        'key.hint("Both?"); key.tests("AND against OR"); key.remark("Parallel."); key.levels()\n'
        'key.wording("both fail", "one works"); key.mistake("OR", A | B, "Is one enough?")',
    ),
    "barrier": (
        "barrier = pair | C",
        'key.contains("pair"); key.mistake("AND on top", lambda pair: pair & C, "Both?")',
    ),
    "two": (
        "two = pair.copy(1) & pair.copy(2)",
        'key.mistake("Series", lambda pair: pair.copy(1) | pair.copy(2), "Is one enough?")',
    ),
    "cuts": ("cuts = barrier.cut_sets()", 'key.cut_sets_of("barrier"); key.by_hand()'),
    "p_top": ("p_top = barrier.probability()", 'key.probability_of("barrier"); key.by_hand()'),
    "f_year": (
        "f_year = p_top * 0.0123",
        'key.follows(lambda p_top: p_top * 0.0123); key.rests_on("barrier")\n'
        'key.published(6.2e-4, "As in the report.", true_value=6.0762e-4)\n'
        'key.also(6.5e-4, "With a reserve."); key.partly(f_year / 2, 0.5, "Half a year?")\n'
        'key.mistake("Divided", lambda p_top: p_top / 0.0123, "Multiply.")',
    ),
    "years": (
        "years = round(1 / f_year)",
        'key.mistake("Both", lambda f_year, p_top: 1 / (f_year * p_top), "Once is enough.")',
    ),
    "few": ("few = round(p_top, 2)", ""),
    "pumps": ("pumps = math.ceil(7 / 3)", ""),
    "sets": ("sets = 2**11 - 1", "key.tolerance(0)"),
    "values": ("values = [0.01, 0.5]", "key.tolerance(0.05, rounding=False)"),
    "varied": (
        'varied = [barrier.probability({"C": x}) for x in values]',
        'key.follows_varied("barrier", "C", "values")',
    ),
    "spread": (
        "spread = values[1] / values[0]",
        'key.mistake("Subtracted", lambda values: values[1] - values[0], "Divide.")',
    ),
    "after": (
        'after = {"A": barrier.probability({"A": 0.01}), "C": barrier.probability({"C": 0.006})}',
        'key.probabilities_after("barrier", offers)',
    ),
    "best": ('best = "A"', 'key.best_buy("barrier", offers); key.options(offers); key.by_hand()'),
    "figures": ('figures = {"D": 0.0321}', ""),
    "own": ('own = ft.Event("D", figures["D"]) & A', 'key.figures_from("figures")'),
    "p_own": ("p_own = own.probability()", 'key.probability_of("own")'),
    "flood": (
        "flood = (pair & Q2) | (C & Q1)",
        'key.implies("Q1", "Q2"); key.stands_for("Pair", pair, "pair")',
    ),
    "square": ("def square(x):\n    return x * x", "key.inputs([(2,)], [(3,)]); key.by_hand()"),
    "nine": ("nine = square(3.1)", 'key.follows_calls("square", [(3.1,)])'),
    "tree": ("tree = problem.solution()", "key.develops(problem)"),
}


@pytest.fixture(scope="module")
def master(tmp_path_factory):
    cells = [cell for name, task in TASKS.items() for cell in exercise(name, *task)]
    return write_master(tmp_path_factory.mktemp("course"), [setup(), new_code_cell(GIVEN), *cells])


def verdict(master, name, **answers):
    """`answers` replaces answer cells. The others are solved, from what stands above them."""
    variables = {"ft": ft, "In": [""]}
    for source in (GIVEN, *(answers.get(task, TASKS[task][0]) for task in TASKS)):
        exec(source, variables)
        variables["In"].append(source)
    return judge(name, build(master).sealed_keys, variables)


def test_a_master_with_each_method_in_the_manual_is_released(master):
    table = (ROOT / "docs/exercises.md").read_text("utf-8").split("| Method of a key")[1]
    listed = set(re.findall(r"(?m)^\| `(\w+)\(", table.partition("\n\n")[0]))
    offered = {name for name, _ in inspect.getmembers(Key, inspect.isfunction) if name[0] != "_"}
    used = set(re.findall(r"key\.(\w+)\(", str(TASKS)))
    assert listed == used == offered - {"notes"}
    said = command(master.parents[2], "release", "quiz")
    assert f"solutions score {len(TASKS)} of {len(TASKS)}" in said
    assert re.findall(r"`(\w+)` is (rounded|a whole number)", said) == [
        ("years", "rounded"),
        ("few", "rounded"),
        ("pumps", "a whole number"),
    ]
    solutions = build(master).solutions()
    assert "cuts = [{'C'}, {'A', 'B'}]" in solutions["cuts"] and solutions["best"].count("=") == 1
    assert not any(notebook.is_given(cell) for cell in build(master).cells)


@pytest.mark.parametrize(
    ("name", "answers", "outcome", "words"),
    [
        ("cuts", {"cuts": '[{"B", "A"}, {"C"}]'}, "right", ""),
        ("cuts", {"pair": "A | B", "cuts": '[{"A"}, {"B"}, {"C"}]'}, "follows", ""),
        ("p_top", {"pair": "A | B", "p_top": "0.3016"}, "follows", ""),
        ("f_year", {"f_year": "6.2e-4"}, "right", "As in the report."),
        ("f_year", {"f_year": "6.5e-4"}, "right", "With a reserve."),
        ("f_year", {"f_year": "3.04e-4"}, "partial", "Half a year?"),
        ("varied", {"values": "[0.02, 0.5]"}, "follows", ""),
        ("after", {"pair": "A | B"}, "follows", ""),
        ("best", {"best": '"Z"'}, "wrong", "one of: A, C"),
        ("p_own", {"figures": '{"D": 0.05}'}, "follows", ""),
        ("flood", {"flood": '(ft.Event("Pair", 0.02) & Q2) | (C & Q1)'}, "right", ""),
        ("nine", {"square": "lambda x: 2 * x"}, "follows", ""),
        ("tree", {"tree": "ft.AND(*problem.events.values())"}, "wrong", ""),
        # A rounded quantity has a margin, and a count has none.
        ("years", {"years": "1 / f_year"}, "right", ""),
        ("years", {"years": "1650"}, "right", ""),
        ("years", {"years": "1700"}, "wrong", "1,700, which is too high"),
        ("few", {"few": "0.0494"}, "right", ""),
        ("pumps", {"pumps": "7 / 3"}, "wrong", "should be a whole number"),
        ("sets", {"sets": "2047.15"}, "wrong", "2,047.15, but it should be a whole number"),
        ("sets", {"sets": "2048"}, "wrong", "too high"),
    ],
)
def test_what_a_key_marks(master, name, answers, outcome, words):
    found = verdict(master, name, **{n: f"{n} = {code}" for n, code in answers.items()})
    assert found.outcome == outcome and words in found.message, found


@pytest.mark.parametrize(
    ("name", "answers", "mistake"),
    [
        ("f_year", {"f_year": "p_top / 0.0123"}, "Divided"),
        ("f_year", {"p_top": "0.7", "f_year": "p_top / 0.0123"}, "Divided"),
        ("f_year", {"p_top": "0.7", "f_year": "p_top / 0.015"}, None),
        ("years", {"p_top": "0.3", "f_year": "0.02", "years": "1 / (0.3 * 0.02)"}, "Both"),
        ("spread", {"values": "[0.1, 0.8]", "spread": "0.7"}, "Subtracted"),
        ("barrier", {"pair": "A | B", "barrier": "pair & C"}, "AND on top"),
        ("two", {"pair": "A | B", "two": "pair.copy(1) | pair.copy(2)"}, "Series"),
    ],
)
def test_a_mistake_is_recognised_on_top_of_an_earlier_one(master, name, answers, mistake):
    found = verdict(master, name, **{n: f"{n} = {code}" for n, code in answers.items()})
    assert (found.mistake, found.share) == (mistake, 0), found


@pytest.mark.parametrize(
    ("source", "is_typed"),
    [
        ("p_top = 0.0494", True),
        ("both = 0.1 * 0.2  # AND\np_top: float = 1 - (1 - both) * math.exp(-0.03046)", True),
        ("p_top = barrier.probability()\np_top = round(4.94e-2, 4)", True),
        ("p_top = barrier.probability()", False),
        ("p_top = A.p * B.p + C.p - 0.0006", False),
        ("x = barrier.probability()\np_top = x", False),
        ("p_top = 0.5\np_top += barrier.probability() - 0.5", False),
        ("p_top = 0.5\nglobals()['p_' + 'top'] = barrier.probability()", False),
        ("(p_top,) = [barrier.probability()]", False),
    ],
)
def test_code_for_any_variant_is_no_typed_number(master, source, is_typed):
    found = verdict(master, "p_top", p_top=source)
    assert (found.share, found.mistake) == ((1, None) if is_typed else (0, "Not typed"))


def test_the_check_of_typed_sets_points_out_a_misspelt_name(master):
    keys = json.loads(build(master).student_file(assessed=True))["keys"]
    tree = ft.Event("Door", 0.1).copy(1) | ft.Event("C", 0.1)
    for typed, outcome in (("door1", "wrong"), ("Door[1]", "noted"), ("Other", "noted")):
        lesson = Lesson("quiz", Tables(), {"barrier": tree, "cuts": [{typed}]}, keys=keys)
        found = lesson._check("cuts")
        assert found.outcome == outcome and ("`Door[1]`?" in found.message) == (outcome == "wrong")


def test_a_mistake_that_cannot_be_followed_is_reported(tmp_path):
    key = 'key.mistake("Perfect", lambda pair: pair.probability({"A": 0.5}), "No.")'
    cells = [*exercise("pair", "pair = A & B"), *exercise("p", "p = pair.probability()", key)]
    ((_, problem),) = build(
        write_master(tmp_path, [setup(), new_code_cell(GIVEN), *cells])
    ).problems
    assert '"Perfect" cannot be followed' in problem
