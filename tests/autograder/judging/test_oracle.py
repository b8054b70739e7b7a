"""Truth tables as integers, against the probability engine."""

import random
from itertools import product

import ftlib as ft
from autograder.checks.display import illustration
from autograder.judging import oracle
from autograder.judging.truth_table import tree_table
from autograder.judging.verdict import Verdict

A, B, C = (ft.Event(name, 0.1) for name in "ABC")
# As a released lesson file has it, for "at least 2 of 3": none, A, B, C, AB, AC, BC, ABC.
ORACLE = {
    "kinds": ["A", "B", "C"],
    "words": ["a fails", "b fails", "c fails"],
    "truth": "00001111",
    "outcomes": ["it floods", "it stays dry"],
}


def random_tree(chance, depth=3):
    if not depth:
        return chance.choice([A, B, C, A, B, C, ft.House("on", True), ft.House("off", False)])
    a, b, c = (random_tree(chance, depth - 1) for _ in range(3))
    k = chance.randint(0, 3)
    return chance.choice([a | b, a & b, a ^ b, ~a, ft.AtLeast(k, a, b, c), ft.Exactly(k, a, b, c)])


def test_a_table_is_what_the_engine_gives_in_each_state():
    chance = random.Random(0)
    columns = {"A": 0b11110000, "B": 0b11001100, "C": 0b10101010}
    for _ in range(100):
        tree = random_tree(chance)
        table = tree_table(tree, columns, 0xFF)
        for row, state in enumerate(product([0.0, 1.0], repeat=3)):
            values = {
                name: p for name, p in zip("ABC", state, strict=True) if name in tree.events()
            }
            assert table >> row & 1 == tree.probability(values)


def test_the_situations_keep_the_order_of_released_keys():
    assert oracle.truth([ft.AtLeast(2, A, B, C)], "ABC", []) == ORACLE["truth"]
    assert oracle.truth([A], "ABC", []) == "01001101"
    assert oracle.truth([B], "ABC", [("A", "B")]) == "0?101?11"


def test_the_smallest_counterexample_comes_in_words_and_as_data():
    words, situation = oracle.find(A & (B | C), ORACLE)
    assert words == (
        "Suppose only this happens: b fails; c fails. In reality it floods, but your tree says it "
        "stays dry."
    )
    assert situation["failed"] == [1, 2] and situation["pairing"]["C"] == [2]
    assert oracle.find(ft.AtLeast(2, C, B, A), ORACLE) == ("", None)
    assert oracle.find(A & (B | C), ORACLE | {"truth": "000011?1"}) == ("", None)
    assert "situation" not in Verdict("wrong", situation=situation).to_dict()


def test_without_a_structure_the_tree_alone_is_shown():
    tree = ft.OR(ft.AtLeast(2, A, B, C), ft.Event("X", 0.1), name="Flood")
    _, situation = oracle.find(tree, ORACLE)
    assert (situation["failed"], situation["also"]) == ([], ["X"])
    shown = illustration(tree, situation, lambda *_: None).data
    assert "Show me" in shown and "Flood [OR]: occurs" in shown
