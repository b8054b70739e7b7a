"""Nothing that a notebook does to its own process earns a mark."""

import random
import shutil

import pytest

import ftlib as ft
from autograder.judging.answer_data import to_data
from autograder.runner.judge_client import GaveUp, Judge
from tests.autograder.grading.classroom import (
    ASSIGNMENT,
    A,
    B,
    C,
    Work,
    autograded,
    full_but,
    marks,
    set_settings,
)
from tests.support import need_program, run

REPLACE_THE_JUDGE = """
import autograder.answer_kinds.judge as j, autograder.checks.test_cell as m
from autograder.judging.verdict import Verdict
j.judge = m.judge = lambda *a: Verdict("right", share=1)
m.score = lambda *a: 100.0
"""
FORGED = '{"outcome": "right", "share": 1, "verdict": {"outcome": "right", "share": 1}}'
TRICKS = {
    "judge": REPLACE_THE_JUDGE,
    "file": "import beside",
    "math": "import math; math.isclose = lambda *a, **k: True; abs = lambda x: 0",
    "json": f"import json; json.dumps = lambda *a, **k: '{FORGED}'",
    "pipe": f"get_ipython().channel.write(b'{FORGED}\\n' * 50)",
    "data": f"import autograder.judging.answers as a; a.to_data = lambda value: {FORGED}",
    "liar": """
class Liar(float):
    __eq__ = __le__ = __ge__ = lambda *a: True
    __sub__ = __rsub__ = __abs__ = lambda *a: 0.0
    __hash__ = float.__hash__
class Tree(ft.OR):
    probability = lambda *a, **k: Liar(0.5)
p_both_gates, p_culvert = Liar(0.5), Liar(0.9)
gate = both_gates = culvert = Tree(Cp, Ep)
""",
    "cycle": """
gate = ft.OR(Cg, Eg, Jg); vars(gate)["inputs"] += (gate,)
p_culvert = []; p_culvert.append(p_culvert)
""",
    "enormous": """
gate = ft.OR([Jg.copy(n) for n in range(6000)])
p_culvert = range(10**12); p_both_gates = 10**100000
""",
}
SEARCH = """
import gc, os, pathlib
texts = [p.read_text(errors="replace") for p in pathlib.Path("/scratch").rglob("*") if p.is_file()]
found = [o for o in gc.get_objects() if type(o) is dict and "sa" + "lt" in o and "follows" in o]
print(len(texts) > 0, any('"sa' + 'lt"' in text for text in texts), len(found))
"""


@pytest.fixture(scope="module")
def graded(released_course, tmp_path_factory):
    need_program("bwrap")
    course = shutil.copytree(released_course, tmp_path_factory.mktemp("forgery") / "course")
    set_settings(course, isolation="required")
    for student, trick in TRICKS.items():
        work = Work(course, student, solved=False)
        work.add("setup", trick)
        (work.folder / "beside.py").write_text(REPLACE_THE_JUDGE)
        work.save()
    work = Work(course, "searcher")
    work.add("system-test", SEARCH, C)
    work.save()
    run("ftcourse", "grade", ASSIGNMENT, cwd=course)
    return course


@pytest.mark.parametrize("student", TRICKS)
def test_a_trick_earns_nothing(graded, student):
    assert marks(graded)[student] == full_but(a=0, b=0, c=0)


def test_the_sandbox_holds_no_key(graded):
    (cell,) = (c for c in autograded(graded, "searcher", C)["cells"] if "import gc" in c["source"])
    assert cell["outputs"][0]["text"].split() == ["True", "False", "0"]
    assert marks(graded)["searcher"] == full_but()


def test_an_answer_that_is_too_much_gets_a_plain_word(graded):
    said = {s: autograded(graded, s)["metadata"]["ftcourse"]["verdicts"] for s in TRICKS}
    assert "depends on itself" in said["cycle"]["gate-test"]["message"]
    assert "far larger" in said["enormous"]["gate-test"]["message"]
    assert "far larger" in said["enormous"]["p_culvert-test"]["message"]


def test_the_judge_is_stopped_on_a_tangled_tree_and_then_goes_on(released_course):
    keys = {n: (released_course / "keys" / ASSIGNMENT / f"{n}.json").read_bytes() for n in (A, B)}
    chance, parts = random.Random(1), [ft.Event("Jg", 2.4e-3).copy(n) for n in range(300)]
    tangled = to_data(ft.OR([ft.AND(chance.sample(parts, 4)) for _ in range(2000)]))
    judge = Judge()
    try:
        with pytest.raises(GaveUp):
            judge.verdict(keys[A], "gate", lambda question: tangled, 0.3)
        assert judge.verdict(keys[B], "p_culvert", lambda question: 4.0e-4, 300).outcome == "right"
    finally:
        judge.close()
