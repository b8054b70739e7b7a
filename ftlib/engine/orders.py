"""Variable orders. A diagram's size hangs on its order, and no one rule suits every tree.

Each rule takes a module's variables as written, and its gates with arguments first.
"""

import heapq
from collections import Counter

from ftlib.engine.formula import Term

_BITS = 4096  # larger modules share bits, which only blurs a rule of thumb
_ROUNDS = 128


def shared_first(variables: list[Term], gates: list[Term]) -> list[Term]:
    """Depth first, into the argument that is most shared and brings the fewest new variables."""
    uses = Counter([arg for gate in gates for arg in gate.args])
    below = {variable: 1 << at % _BITS for at, variable in enumerate(variables)}
    for gate in gates:
        bits = 0
        for arg in gate.args:
            bits |= below[arg]
        below[gate] = bits
    order, unplaced, inner = [], below[gates[-1]], set(gates)

    def price(term: Term) -> float:
        return (below[term] & unplaced).bit_count() / uses[term] ** 2

    seen: set[Term] = set()
    stack = [sorted(gates[-1].args, key=price)[::-1]]
    while stack:
        if not stack[-1]:
            stack.pop()
            if stack and len(stack[-1]) < _ROUNDS:  # prices have changed
                stack[-1].sort(key=price, reverse=True)
        elif (term := stack[-1].pop()) not in seen:
            seen.add(term)
            if term in inner:
                stack.append(sorted(term.args, key=price)[::-1])
            else:
                order.append(term)
                unplaced &= ~below[term]
    return order


def heaviest_first(variables: list[Term], gates: list[Term]) -> list[Term]:
    """Minato's dynamic weights: each gate divides its weight over its arguments, from the top
    down. The heaviest variable is placed and taken out, and the weights are found again.
    """
    order: list[Term] = []
    left = dict.fromkeys(variables, 0.0)
    branches = {gate: list(gate.args) for gate in gates}
    while left:
        weight = left | dict.fromkeys(branches, 0.0)
        weight[gates[-1]] = 1.0
        for gate, args in reversed(branches.items()):
            share = weight[gate] / len(args)
            for arg in args:
                weight[arg] += share
        chosen = heapq.nlargest(1 + len(variables) // _ROUNDS, left, key=weight.__getitem__)
        order += chosen
        gone = set(chosen)
        for variable in chosen:
            del left[variable]
        for gate, args in list(branches.items()):
            if not gone.isdisjoint(args):
                args[:] = [arg for arg in args if arg not in gone]
                if not args:
                    gone.add(gate)
                    del branches[gate]
    return order


def as_written(variables: list[Term], gates: list[Term]) -> list[Term]:
    """Depth first from left to right: people tend to write related parts side by side."""
    return variables


RULES = (shared_first, heaviest_first, as_written)
