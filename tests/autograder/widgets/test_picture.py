"""The boxes of a tree, what lights up in them, and copying a branch for a like part."""

import random
from html.parser import HTMLParser

import pytest

import ftlib as ft
from autograder import practice
from autograder.structures.examples import POLDER
from autograder.structures.problem import Problem
from autograder.structures.view.scene import StructureScene
from autograder.widgets.workbench.bench import Bench
from autograder.widgets.workbench.draft import TOP

A, B, C = (ft.Event(name, 0.1) for name in "ABC")


def boxes(bench):
    found = []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag in ("div", "span", "svg", "polygon", "circle", "text")
            if ("role", "treeitem") in attributes:
                found.append(dict(attributes))

    Reader().feed(bench.shown["view"]["picture"])
    assert len({box["data-key"] for box in found}) == len(found)
    return found


def lit(bench):
    keys = bench.shown["situation"]["lit"]
    return [box["title"].split(" · ")[0] for box in boxes(bench) if box["data-key"] in keys]


def bench_of(problem, tree):
    bench = Bench(scene=StructureScene(problem.structure))
    bench.start(problem.events, tree)
    return bench


@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_top_of_the_model_tree_lights_up_when_the_simulator_says_so(level):
    problem, rng, seen = practice(level, 1), random.Random(0), set()
    bench, failed = bench_of(problem, problem.solution()), set()
    for _ in range(60):
        name = rng.choice(sorted(failed if len(failed) > 3 else problem.events))
        failed ^= {name}
        bench.handle(rng.choice(["part", "occur"]) if name in bench.code else "part", name=name)
        assert (TOP in bench.shown["situation"]["lit"]) == problem.fails(failed)
        assert bench.shown["situation"]["failed"] == sorted(failed)
        seen.add(problem.fails(failed))
    assert seen == {True, False}


def test_the_counter_example_stays_while_the_tree_is_mended():
    problem = Problem(POLDER)
    right = problem.solution()
    wrong = right.replace(
        lambda node: ft.AND(node.inputs) if node.name == "Switchboard A is dead" else None
    )
    bench = bench_of(problem, wrong)
    bench.announce(verdict := problem.verdict(wrong), wrong)
    bench.show()
    assert bench.shown["situation"]["failed"] == verdict.detail["failed"]
    assert bench.shown["situation"]["agree"] is False
    (marked,) = (box for box in boxes(bench) if "ft-at" in box["class"].split())
    bench.handle("change", field="logic", value="OR", at=marked["data-place"])
    assert bench.shown["situation"]["failed"] == verdict.detail["failed"]
    assert bench.shown["situation"]["agree"] and problem.nearness(bench.tree_to_check()) == 1


def test_each_copy_is_drawn_with_its_own_events_and_a_shared_branch_once():
    gate = ft.OR(A, B, name="Gate")
    bench = Bench()
    bench.start({"a": A, "b": B}, ft.AND(gate.copy(1), gate.copy(2), ft.NOT(gate.copy(1))))
    bench.handle("occur", name="B[2]")
    assert lit(bench) == ["Gate[2]", "B[2]", "Unnamed NOT"]
    assert sum("the same branch" in box["title"] for box in boxes(bench)) == 1


def test_a_learners_words_stay_text():
    words = '"><script>alert(1)</script> & \x00'
    bench = Bench()
    bench.start({"a": A}, ft.OR(A.copy(words), ft.Event(words, 0.1, words), name=words))
    assert all("<script>" in box["aria-label"] for box in boxes(bench))


def test_a_huge_tree_is_shown_in_part():
    deep = A
    for number in range(2000):
        deep = ft.OR(deep, ft.Event(f"E{number}", 0.1))
    bench = Bench()
    bench.look_at(deep)
    bench.handle("occur", name="A")
    assert len(boxes(bench)) < 100 and any("not developed" in box["title"] for box in boxes(bench))
    assert bench.shown["situation"]["lit"] and bench.handle("delete") == {"refused": True}


def test_a_branch_is_copied_for_a_like_part_and_its_supports_stay_shared():
    problem = Problem(POLDER)
    bench = bench_of(problem, ft.OR(problem.solution("P1")))
    likes = bench.handle("like", at=f"{TOP}/0")["likes"]
    assert {like["key"]: like["first"] for like in likes if like["first"] != like["key"]} == {
        "P1": "P2"
    }
    assert bench.handle("like", swaps={"P1": "G"}) == {"refused": True}
    bench.handle("like", swaps={"P1": "P2"})
    first, second = bench.tree_to_check().inputs
    assert second.name == "Pump P2 gives no flow"
    assert problem.nearness(first, "P1") == problem.nearness(second, "P2") == 1


def test_without_like_parts_a_copy_has_events_of_its_own():
    bench = Bench()
    bench.start({"a": A, "b": B}, ft.AND(ft.OR(A, B)))
    assert bench.handle("like", at=f"{TOP}/0") == {}
    assert list(bench.tree_to_check().events()) == ["A", "B", "A[2]", "B[2]"]
