"""1,000 levels of a load beside one level, on trees of 100 events."""

import random
import timeit
from collections.abc import Callable

import numpy as np

import ftlib as ft

LEVELS, EVENTS, ROUNDS = 1000, 100, 15


def barrier() -> ft.Node:
    """Sixteen gates of six parts each, which share four supports. Three open gates flood it."""
    grid, diesel, control, sea = (ft.Event(name, 0.01) for name in ("grid", "diesel", "plc", "sea"))
    jam, motor, spare, cable, brake, switch = (ft.Event(f"part {n}", 1e-3) for n in range(6))
    gate = ft.OR(jam, motor & spare, cable, brake, switch, grid & diesel)
    gates = [gate.copy(number, shared=[grid, diesel]) for number in range(16)]
    return (ft.AtLeast(3, gates) | control) & sea


def cut_sets() -> ft.Node:
    """Sixty overlapping groups of three, which give a larger decision diagram."""
    rng, events = random.Random(1), [ft.Event(f"e{n}", 0.01) for n in range(EVENTS)]
    ranges = [events[start : start + 12] for start in range(0, EVENTS, 5)]
    groups = [ft.AND(rng.sample(some, 3)) for some in ranges for _ in range(3)]
    return ft.OR(*groups, ft.AtLeast(4, events))


def best(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, number=1, repeat=ROUNDS))


def report(title: str, tree: ft.Node) -> None:
    assert len(tree.events()) == EVENTS
    rng = np.random.default_rng(0)
    curves = {name: np.sort(rng.random(LEVELS)) / 10 for name in tree.events()}
    first, weights = {name: curve[:1] for name, curve in curves.items()}, [1 / LEVELS] * LEVELS
    plain = {name: float(curve[0]) for name, curve in curves.items()}
    for result, with_floats in (("probability", tree.probability), ("importance", None)):
        many = best(lambda r=result: getattr(ft.under_load(tree, weights, curves), r))
        one = best(lambda r=result: getattr(ft.under_load(tree, [1], first), r))
        bare = best(lambda f=with_floats: f(plain) if f else ft.importance(tree, values=plain))
        cells = f"{many:.1f} | {one:.1f} | {many / one:.1f} | {bare:.2f} | {many / bare:.1f}"
        print(f"| {title} | {result} | {cells} |")


if __name__ == "__main__":
    print("| Tree | Result | 1,000 levels, ms | One, ms | Ratio | Without a load, ms | Ratio |")
    print("| --- " * 7 + "|")
    report("A barrier", barrier())
    report("Overlapping groups", cut_sets())
