"""Pointing at a gate with only an oracle to go by, which leaves more doubt than a simulator.

Its list of situations may be short or have gaps, and it does not say which copy is which part.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, permutations, product

from autograder.judging.addresses import holders
from autograder.judging.counterexample import CounterExample, Pairing, in_general
from autograder.judging.oracle import Oracle, Sample, ordered_events
from autograder.judging.single_fix import Fix, find_fix
from autograder.judging.truth_table import node_tables, tree_table
from autograder.judging.unfinished import opened, to_blame
from autograder.judging.verdict import Verdict
from ftlib import AtLeast, Event, Exactly, Node

_MOST_PAIRINGS = 64


def blame(
    tree: Node,
    oracle: Oracle,
    situation: CounterExample,
    is_right: Callable[[Node], bool],
    named: bool,
) -> Fix | None:
    """Find the gate behind this counter-example, or None if there is doubt.

    A `named` mistake has a message about the whole tree, so its gate must mend the whole tree.
    Where the oracle has gaps, `is_right` must accept the mended tree.
    """
    sample, events, pairing = Sample(oracle), tree.events(), situation["pairing"]
    needs, failed = Counter(sample.kinds), {sample.kinds[part] for part in situation["failed"]}
    if situation["also"]:
        gate = _only_holder(tree, situation["also"])
        return None if gate is None else Fix(gate)
    if spare := [n for n, parts in pairing.items() if not parts and events[n].kind in failed]:
        shared = [name for name in spare if needs[events[name].kind] == 1]
        return Fix(holders(tree, shared)[0]) if shared else None

    def search(pairing: Pairing, cautious: bool) -> Fix | None:
        tables = sample.tables(pairing)
        wrong = sample.errors(tree_table(tree, tables, sample.everywhere))
        cautious = cautious or not sample.is_complete
        fix = find_fix(tree, tables, sample.reality(), wrong & -wrong, cautious) if wrong else None
        if not (fix and fix.edit):
            return None
        return fix if sample.is_complete or is_right(_mended(tree, fix, tables, sample)) else None

    if not (merged := [name for name, parts in pairing.items() if parts[1:]]):
        return search(pairing, named)
    # There are too few copies: one event was used twice, or an input was left out.
    if not (merged := [name for name in merged if events[name].kind in failed]):
        return None
    fixes = [Fix(gate) for gate in _holding_twice(tree, merged)]
    fixes = fixes or [fix for way in _one_to_one(tree, sample.kinds) if (fix := search(way, True))]
    return fixes[0] if len({fix.gate for fix in fixes}) == 1 else None


def refute_so_far(
    tree: Node, branches: Sequence[Event], oracle: Oracle
) -> tuple[Verdict, Node | None] | None:
    """Refute a tree that is wrong however these branches turn out, and whichever copy is which."""
    sample, (rest, stand_in) = Sample(oracle), opened(tree, branches)
    if not (pairings := _one_to_one(rest, sample.kinds)):
        return None

    def tables(pairing: Pairing, also: Sequence[str]) -> dict[str, int]:
        return sample.tables(pairing, also) | {stand_in: sample.occurs}

    def errors(pairing: Pairing, also: Sequence[str]) -> int:
        return sample.errors(tree_table(rest, tables(pairing, also), sample.everywhere))

    strays = [n for n, e in rest.events().items() if e.kind not in sample.kinds and n != stand_in]
    for also in ([], *([name] for name in strays)):
        found = [(errors(pairing, also), pairing) for pairing in pairings]
        wrong, pairing = min(found, key=lambda one: one[0].bit_count())
        if wrong:
            break
    else:
        return None
    whole = {name: pairing.get(name, []) for name in tree.events()}
    words, situation = sample.tell(tree, wrong, whole, also)
    verdict = Verdict("wrong", in_general(situation["occurs"]), example=words, situation=situation)
    if also:
        return verdict, _only_holder(rest, also)
    if not sample.is_complete:
        return verdict, None
    fix = find_fix(rest, tables(pairing, ()), sample.reality(), wrong & -wrong)
    return verdict, to_blame(fix, stand_in) if fix and fix.edit else None


def _only_holder(tree: Node, names: Sequence[str]) -> Node | None:
    gates = holders(tree, names)
    return gates[0] if len(gates) == 1 else None


def _mended(tree: Node, fix: Fix, tables: dict[str, int], sample: Sample) -> Node:
    """Make the edit. A new input is a node of the tree, or else a part that it lacks."""
    assert fix.edit
    inputs = [node for place, node in enumerate(fix.gate.inputs) if place != fix.edit.dropped]
    if fix.added is not None:
        nodes = node_tables(tree, tables, sample.everywhere).items()
        inputs += [node for node, table in nodes if table == fix.added][:1] or [
            Event("\N{HORIZONTAL ELLIPSIS}", 0.5, kind=sample.kinds[sample.failed.index(fix.added)])
        ]
    gate: Node = (Exactly if fix.edit.exact else AtLeast)(fix.edit.threshold, inputs)
    return tree.replace({fix.gate: gate}.get)


def _holding_twice(tree: Node, names: Sequence[str]) -> Iterator[Node]:
    """Yield the gates that have one of these events in two of their inputs."""
    holding: dict[Node, set[str]] = {}
    for node in tree.nodes():
        held = [name for child in node.inputs for name in holding[child]]
        holding[node] = {*held, *(name for name in names if name == node.name)}
        if len(held) > len(set(held)):
            yield node


def _one_to_one(tree: Node, kinds: Sequence[str]) -> list[Pairing]:
    """List each way to give each event a part of its own, or none if there are too many ways.

    Copies of a part of which there is only one are all taken for it.
    """
    events = ordered_events(tree)

    def ways(kind: str) -> Iterator[Pairing]:
        names = [event.name for event in events if event.kind == kind]
        parts = [part for part, other in enumerate(kinds) if other == kind]
        for chosen in permutations(parts, len(names)) if parts[1:] else [parts * len(names)]:
            yield {name: [part] for name, part in zip(names, chosen, strict=True)}

    choices = (islice(ways(kind), _MOST_PAIRINGS + 1) for kind in dict.fromkeys(kinds))
    found = list(islice(product(*choices), _MOST_PAIRINGS + 1))
    if len(found) > _MOST_PAIRINGS:
        return []
    return [{name: parts for way in one for name, parts in way.items()} for one in found]
