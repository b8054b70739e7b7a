"""How soon the practice shows a new structure, and a verdict.

The times are the kernel's, from the click to the finished HTML. Trees are right, have one typical
mistake, or are a muddle. The last are the slowest, since every typical mistake is tried in vain.
The peer only compares one tree with the simulator, a state at a time, and names no mistake.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import compress, product
from pathlib import Path
from tempfile import TemporaryDirectory

from autograder import practice
from autograder.structures.practice_bench import PracticeBench
from autograder.structures.problem import Problem
from ftlib import Node


def milliseconds(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - began)


def spread(times: list[float]) -> str:
    return f"{statistics.median(times):.0f} ms, at most {max(times):.0f}"


def answers(problem: Problem) -> list[Node]:
    first, *_, last = (mistake.tree() for mistake in problem.mistakes())
    return [problem.solution(), first, last, first ^ last]


def state_by_state(problem: Problem) -> None:
    tree = problem.solution()
    for failed in product((0.0, 1.0), repeat=len(problem.events)):
        states = dict(zip(problem.events, failed, strict=True))
        says = tree.probability({name: states[name] for name in tree.events()}) > 0.5
        assert says == problem.fails(compress(problem.events, failed))


def make(level: int, seed: int, shown: bool) -> None:
    problem = practice(level, seed)
    if shown:
        problem._repr_mimebundle_()
        problem.solution().probability()
        problem.improvements()


def dossiers_against_level_3(seeds: range) -> None:
    """The two levels take turns, so that a busy machine slows both alike."""
    print("\n| To make | Level 3 | A dossier | Ratio (target 3) |\n| :-- | --: | --: | --: |")
    for title, shown in (("The problem", False), ("With its page, tree and offers", True)):
        times = [[milliseconds(partial(make, n, seed, shown)) for n in (3, 4)] for seed in seeds]
        old, new = map(statistics.mean, zip(*times, strict=True))
        print(f"| {title} | {old:.1f} ms | {new:.1f} ms | {new / old:.1f} × |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="structures for each level")
    seeds = range(parser.parse_args().seeds)
    print("| Level | A new structure (target 500 ms) | A verdict (target 100 ms) |")
    print("| --: | --: | --: |")
    with TemporaryDirectory() as folder:
        bench = PracticeBench(Path(folder))
        for level in (1, 2, 3, 4):
            new, verdicts = [], []
            for seed in seeds:
                new.append(milliseconds(partial(bench.go_to, level, seed)))
                for tree in answers(practice(level, seed)):
                    bench.start(bench.editor.stock.given, tree)
                    verdicts.append(milliseconds(partial(bench.handle, "check")))
            print(f"| {level} | {spread(new)} | {spread(verdicts)} |")

    dossiers_against_level_3(range(5 * len(seeds)))

    problem = practice(2, 7)
    ours = milliseconds(partial(problem.verdict, problem.solution()))
    peer = milliseconds(partial(state_by_state, problem))
    print(
        f"\nA right tree of {len(problem.events)} parts: {ours:.1f} ms, against {peer:.0f} ms "
        f"state by state ({peer / ours:.0f} ×)."
    )


if __name__ == "__main__":
    main()
