"""Random trees, the Afsluitdijk tree, and answers by brute force in exact fractions."""

import itertools
import math
import random
from fractions import Fraction

import ftlib as ft


def random_tree(seed, coherent=False, events=7, gates=9):
    """Shared events and gates, with some independent branches, so that modules occur too."""
    rng = random.Random(seed)
    chances = [rng.random, rng.random, rng.random, lambda: 10 ** -rng.uniform(0, 9)]
    if seed % 5 == 0:
        chances.append(lambda: rng.choice([0.0, 1.0, 1 - 2**-40]))
    pool = [
        ft.Event(f"e{i}", rng.choice(chances)(), kind=f"k{i % 3}")
        for i in range(rng.randint(2, events))
    ]
    if seed % 4 == 0:
        pool.append(ft.House("h", rng.random() < 0.5))
    types = [ft.AND, ft.OR] * 3 + [ft.AtLeast] + ([] if coherent else [ft.NOT, ft.XOR, ft.Exactly])
    sharing = rng.random()
    for number in range(rng.randint(1, gates)):
        gate = rng.choice(types)
        size = {ft.NOT: 1, ft.XOR: 2}.get(gate, rng.choice([1, 2, 2, 2, 3, 3, 4]))
        inputs = []
        for _ in range(size):
            inputs.append(rng.choice(pool))
            if len(pool) > 1 and rng.random() > sharing:
                pool.remove(inputs[-1])
        k = [rng.randint(0, size)] if gate in (ft.AtLeast, ft.Exactly) else []
        pool.append(gate(*k, *inputs, name=f"g{number}" if rng.random() < 0.7 else None))
    return rng.choice([ft.AND, ft.OR])(pool[-3:]) if seed % 2 else pool[-1]


def occurs(node, failed):
    if isinstance(node, ft.Event):
        return node.name in failed
    if isinstance(node, ft.House):
        return node.state
    count = sum(occurs(child, failed) for child in node.inputs)
    if isinstance(node, ft.AtLeast | ft.Exactly):
        return count == node.k or (isinstance(node, ft.AtLeast) and count > node.k)
    rules = {ft.AND: count == len(node.inputs), ft.OR: count > 0, ft.NOT: count == 0}
    return rules.get(type(node), count == 1)


def failing_states(tree):
    names = list(tree.events())
    subsets = (itertools.combinations(names, size) for size in range(len(names) + 1))
    return [frozenset(s) for s in itertools.chain(*subsets) if occurs(tree, s)]


def brute_probability(tree, changed=None, states=None):
    chances = {n: Fraction((changed or {}).get(n, e.p)) for n, e in tree.events().items()}
    return sum(
        math.prod(p if name in failed else 1 - p for name, p in chances.items())
        for failed in (failing_states(tree) if states is None else states)
    )


def brute_cut_sets(tree):
    states = failing_states(tree)
    return {state for state in states if not any(other < state for other in states)}


PARTS = {"Cp": 3.5e-5, "Ep": 7.3e-5, "HE": 2.5e-6, "Cc": 3.8e-4, "Ec": 9.6e-6, "CC": 2e-9}
PARTS |= {"Cg": 8.7e-6, "Eg": 1.5e-4, "Jg": 2.4e-3}


def afsluitdijk(gates=2, change_culvert=lambda culvert: culvert, **duplicated):
    def part(symbol):
        event = ft.Event(symbol, PARTS[symbol])
        return event & event.copy("spare") if duplicated.get(symbol) else event

    gate = ft.OR(part("Cg"), part("Eg"), part("Jg"), name="Gate open")
    both = ft.AND([gate.copy(f"G{i + 1}") for i in range(gates)], name="Both")
    culvert = change_culvert(ft.OR(both, part("Cc"), part("Ec"), part("CC"), name="Culvert"))
    culverts = [culvert.copy(f"C{i}") for i in (1, 2, 3)]
    q1, q2, q3 = (ft.Event(f"Q{i}", p) for i, p in enumerate([6.39e-3, 3.27e-2, 0.189], 1))
    one, two, three = (ft.Exactly(i, culverts, name=f"{i} open") for i in (1, 2, 3))
    primary = ft.OR(part("Cp"), part("Ep"), part("HE"), name="Primary")
    return ft.OR(one & q1, two & q2, (three | primary) & q3, name="System")


def layered_tree(seed, events=12, gates=30, coherent=True):
    """Heavily shared AND and OR gates, as in industrial trees, with random probabilities."""
    rng = random.Random(seed)
    pool = [ft.Event(f"e{i}", rng.uniform(0.05, 0.6)) for i in range(events)]
    unused = []
    for number in range(gates):
        inputs = rng.sample(pool, rng.randint(1, 3))
        inputs += [unused.pop() if unused and rng.random() < 0.7 else rng.choice(pool[:events])]
        gate = rng.choice([ft.AND, ft.OR, ft.AND, ft.OR, lambda a: ft.AtLeast(2, a)])(inputs)
        unused.insert(number % 2, gate if coherent or rng.random() < 0.8 else ~gate)
        if rng.random() < 0.3:
            pool.append(gate)
    return rng.choice([ft.AND, ft.OR])(unused)


def tangled_tree(size):
    """Two neighbours fail on a size × size grid: its diagram is large in every order."""
    grid = [[ft.Event(f"e{x}_{y}", 0.01) for y in range(size)] for x in range(size)]
    lines = [*grid, *zip(*grid, strict=True)]
    return ft.OR([a & b for line in lines for a, b in itertools.pairwise(line)])


def description(node):
    """Everything about a tree, as plain values."""
    plain = {key: value for key, value in vars(node).items() if not key.startswith("_")}
    plain |= {"tags": node.tags, "share": getattr(node, "share", None)}
    plain["is_common_cause"] = getattr(node, "is_common_cause", None)
    return type(node).__name__, plain | {"inputs": [description(child) for child in node.inputs]}
