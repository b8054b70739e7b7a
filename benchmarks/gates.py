"""How often a verdict points at the very gate of a slip, and how soon.

Slips are made at random in a known gate, by code that shares nothing with the judge. The trees are
model trees, and the same trees regrouped, so that their gates are not all the model's. The peer is
the single-fix test alone: it takes the deepest gate that passes.
"""

import argparse
import random
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence

from autograder import practice
from autograder.judging.single_fix import Reality, Search
from autograder.judging.truth_table import Situations, tree_table
from autograder.structures.problem import Problem
from ftlib import AND, OR, AtLeast, Gate, Node

SLIPS = ("type", "threshold", "dropped", "added", "replaced")


def gate_of(count: int, inputs: Sequence[Node], name: str | None) -> Gate:
    if count == 1:
        return OR(inputs, name=name)
    return AND(inputs, name=name) if count == len(inputs) else AtLeast(count, inputs, name=name)


def count_of(gate: Node) -> int:
    if isinstance(gate, AtLeast):
        return gate.k
    return 1 if isinstance(gate, OR) else len(gate.inputs)


def regrouped(tree: Node, chance: random.Random) -> Node:
    """The same logic: gates merge into a parent of their type, or get an inner gate, at random."""
    made: dict[Node, Node] = {}
    for number, node in enumerate(tree.nodes()):
        inputs = [made[child] for child in node.inputs]
        if isinstance(node, AND | OR):
            merged = [type(child) is type(node) and chance.random() < 0.6 for child in inputs]
            groups = (n.inputs if m else [n] for n, m in zip(inputs, merged, strict=True))
            inputs = list(dict.fromkeys(child for group in groups for child in group))
            chance.shuffle(inputs)
            if len(inputs) > 3 and chance.random() < 0.3:
                inputs[:2] = [type(node)(inputs[:2], name=f"group {number}")]
        made[node] = node.with_inputs(inputs) if isinstance(node, Gate) else node
    return made[tree]


def with_slip(problem: Problem, gate: Node, slip: str, chance: random.Random) -> Gate | None:
    """The gate with this slip, under its own name; None if it cannot have one."""
    inputs, count = list(gate.inputs), count_of(gate)
    others = [event for event in problem.events.values() if event not in inputs]
    if slip == "type":
        count = len(inputs) if count == 1 else 1
    elif slip == "threshold":
        counts = [k for k in (count - 1, count + 1) if 1 <= k <= len(inputs)]
        if len(inputs) < 3:
            return None
        count = chance.choice(counts)
    elif slip == "dropped" and inputs[1:]:
        inputs.remove(chance.choice(inputs))
        count = min(count, len(inputs))
    elif slip == "added" and others:
        inputs.append(chance.choice(others))
        count += isinstance(gate, AND)
    elif slip == "replaced" and others:
        inputs[chance.randrange(len(inputs))] = chance.choice(others)
    else:
        return None
    return gate_of(count, inputs, gate.name)


def is_wrong(problem: Problem, tree: Node) -> bool:
    situations = Situations(problem.events)
    ours, right = (
        tree_table(one, situations.failed, situations.everywhere)
        for one in (tree, problem.solution())
    )
    return ours != right


def one_slip(
    problem: Problem, tree: Node, chance: random.Random
) -> Iterator[tuple[str, Node, Node]]:
    """For each sort of slip that changes the logic: its name, the wrong tree, and its gate."""
    for slip in SLIPS:
        gate = chance.choice([node for node in tree.nodes() if node.inputs])
        if (changed := with_slip(problem, gate, slip, chance)) is not None:
            wrong = tree.replace({gate: changed}.get)
            if is_wrong(problem, wrong):
                yield slip, wrong, changed


def two_slips(
    problem: Problem, tree: Node, chance: random.Random
) -> Iterator[tuple[Node, dict[Node, Node]]]:
    """Trees with slips in two separate branches, and for each of those gates the tree without."""
    gates = [node for node in tree.nodes() if node.inputs]
    apart = [(a, b) for a in gates for b in gates if a not in b.nodes() and b not in a.nodes()]
    for pair in chance.sample(apart, min(len(apart), 4)):
        changed = {gate: with_slip(problem, gate, chance.choice(SLIPS), chance) for gate in pair}
        if None in changed.values():
            continue
        first, second = (tree.replace({gate: changed[gate]}.get) for gate in pair)
        both = tree.replace(changed.get)
        if all(is_wrong(problem, one) for one in (first, second, both)):
            yield both, {changed[pair[0]]: second, changed[pair[1]]: first}


def leads_on(problem: Problem, tree: Node, mended: dict[Node, Node]) -> tuple[bool, bool]:
    """Whether one of two slips is marked, and whether the other is once that one is mended."""
    first = problem.verdict(tree).at
    if first is None or first not in mended:
        return False, False
    (other,) = set(mended) - {first}
    return True, problem.verdict(mended[first]).at is other


def deepest_that_passes(problem: Problem, tree: Node) -> Node:
    situations = Situations(problem.events)
    truth = tree_table(problem.solution(), situations.failed, situations.everywhere)
    search = Search(tree, situations.failed, Reality(truth, situations.everywhere, []))
    passing = (node for node in tree.nodes() if node.inputs and search.passes(node))
    return max(passing, key=search.depth.__getitem__)


def share(hits: Sequence[bool]) -> str:
    return f"{sum(hits) / len(hits):.0%} of {len(hits)}" if hits else "none"


def spread(times: list[float]) -> str:
    often = statistics.quantiles(times, n=20)[-1]
    return f"{statistics.median(times):.0f}, {often:.0f}, {max(times):.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=60, help="structures for each level")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    options = parser.parse_args()
    print(
        "| Level | Trees | The very gate (target 80 %) | The peer | One of two slips | Then the "
        "other | First verdict, ms | Later ones, ms |\n| --: | --- |" + " --: |" * 6
    )
    tried, missed = Counter[str](), Counter[str]()
    for level in (1, 2, 3):
        for form in ("model", "regrouped"):
            hits, peer, pairs, first, later = [], [], [], [], []
            for seed in range(options.first, options.first + options.seeds):
                problem, chance = practice(level, seed), random.Random(f"{level} {seed}")
                tree = problem.solution()
                tree = tree if form == "model" else regrouped(tree, chance)
                for number, (slip, wrong, gate) in enumerate(one_slip(problem, tree, chance)):
                    began = time.perf_counter()
                    hits.append(problem.verdict(wrong).at is gate)
                    (later if number else first).append(1000 * (time.perf_counter() - began))
                    peer.append(deepest_that_passes(problem, wrong) is gate)
                    tried[slip] += 1
                    missed[slip] += not hits[-1]
                for wrong, mended in two_slips(problem, tree, chance):
                    began = time.perf_counter()
                    problem.verdict(wrong)
                    later.append(1000 * (time.perf_counter() - began))
                    pairs.append(leads_on(problem, wrong, mended))
            one, other = [a for a, _ in pairs], [b for a, b in pairs if a]
            cells = [*map(share, (hits, peer, one, other)), spread(first), spread(later)]
            print(f"| {level} | {form} | {' | '.join(cells)} |")
    print("\nTimes are the median, the 95th percentile and the longest.")
    print("The very gate, by slip:", *(f"{s} {1 - missed[s] / tried[s]:.0%}" for s in SLIPS))


if __name__ == "__main__":
    main()
