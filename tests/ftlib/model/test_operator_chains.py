"""`a | b | c` is one gate, but no gate that someone has named or changed is lost in it."""

import operator
import pickle

import pytest

import ftlib as ft

A, B, C, D = (ft.Event(name, 0.1) for name in "abcd")


@pytest.mark.parametrize("join", [operator.or_, operator.and_, operator.xor])
@pytest.mark.parametrize("attribute", ["name", "label", "my_note"])
def test_a_gate_with_something_of_its_own_stays(join, attribute):
    gate = join(A, B)
    setattr(gate, attribute, "X")
    assert join(gate, C).inputs == (gate, C)


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_gates_that_are_named_after_use_come_back(order):
    first = A | B
    second = first | C
    top = second | D | A
    assert top.inputs == (A, B, C, D, A)
    for place in order:
        (first, second)[place].name = f"X{place}"
    assert top.inputs == (second, D, A) and second.inputs == (first, C)
    assert "X0 [OR]: 0.19" in top.draw().text
    assert pickle.loads(pickle.dumps(top)).probability() == top.probability()


def test_a_tree_follows_new_inputs_of_a_merged_gate():
    gate = A & B
    top = gate & C
    assert top.probability() == pytest.approx(1e-3)
    gate.inputs = (A,)
    assert top.probability() == pytest.approx(1e-2)
    gate = A & B
    top = gate & C
    with pytest.raises(ft.FaultTreeError, match="itself"):
        gate.inputs = (top,)
