"""Building a module's diagram. If it proves hard, several variable orders race."""

from collections.abc import Container

from ftlib.engine import limits
from ftlib.engine.bdd import Bdd, Paused, Row
from ftlib.engine.formula import Term, walk
from ftlib.engine.orders import RULES

TRIAL_STEPS = 3000  # what the first two orders may spend before they are compared
_LEAD = 10  # how many times as much an order may spend as the next in the race
_STRIDE = 200_000  # steps between two looks at memory and at the clock


class Attempt:
    """One order's diagram, built gate by gate. `spent` has the steps taken up to each gate."""

    def __init__(self, order: list[Term], gates: list[Term]) -> None:
        self.order, self.gates, self.bdd = order, gates, Bdd()
        self.made = {term: self.bdd.node(level, 0, 1) for level, term in enumerate(order)}
        self.spent = [0]

    def advance(self, steps: int) -> bool:
        """Work on for about `steps`, and say whether the diagram is finished."""
        bdd, made = self.bdd, self.made
        bdd.allow(steps)
        try:
            for gate in self.gates[len(self.spent) - 1 :]:
                made[gate] = bdd.gate(gate.op, gate.k, [made[arg] for arg in gate.args])
                self.spent.append(bdd.steps())
                if bdd.remembered() > _STRIDE:
                    bdd.forget()
        except Paused:
            return False
        return True

    def size(self) -> int:
        """Memory, in nodes. A remembered result takes half as much as a node."""
        return len(self.bdd.nodes) + self.bdd.remembered() // 2


def build(
    top: Term, modules: Container[Term], room: int, progress: limits.Progress
) -> tuple[list[Row], list[Term], dict[Term, int]]:
    """The nodes, the variables by level, and the node of each gate, within `room` nodes."""
    terms = walk(top, modules)
    gates = [t for t in terms if t.op != "event" and (t is top or t not in modules)]
    inner = set(gates)
    variables = [term for term in terms if term not in inner]
    # A lone gate is the same in any order, and a small module is small in any.
    easy = len(gates) < 2 or len(variables) < 10
    racing = [Attempt(variables if easy else RULES[0](variables, gates), gates)]
    try:
        trial = TRIAL_STEPS + 2 * sum(len(gate.args) for gate in gates)
        winner = racing[0]
        if not winner.advance(min(trial, room)) or winner.size() > room:
            racing += [Attempt(rule(variables, gates), gates) for rule in RULES[1:] if not easy]
            winner = _race(racing, trial, room, progress)
        return winner.bdd.close(), winner.order, {t: winner.made[t] for t in gates or [top]}
    finally:
        for attempt in racing:
            attempt.bdd.close()


def _race(racing: list[Attempt], trial: int, room: int, progress: limits.Progress) -> Attempt:
    """The order that has come furthest gets most of the time, until another overtakes it."""
    waiting: list[list[Term]] = []
    shares, gates = [0, trial, 0], racing[0].gates
    while racing:
        for attempt, share in zip(racing, shares, strict=False):
            steps = min(share - attempt.bdd.steps(), _STRIDE, room // 16 + 1)
            if steps > 0 and attempt.advance(steps) and attempt.size() <= room:
                return attempt
        racing.sort(key=lambda attempt: (-len(attempt.spent), attempt.spent[-1]))
        progress.show(
            f"Building the decision diagram: gate {len(racing[0].spent):,} of {len(gates):,}, "
            f"{racing[0].size():,} nodes"
        )
        if sum(attempt.size() for attempt in racing) > room:
            # The last in the race makes room, and starts again only if the others fail.
            loser = racing.pop()
            loser.bdd.close()
            if racing:
                waiting.append(loser.order)
            elif waiting:
                racing.append(Attempt(waiting.pop(), gates))
        done = racing[0].bdd.steps() if racing else 0
        shares = [done + min(done + trial, _STRIDE), done // _LEAD, done // _LEAD**2]
    raise limits.too_large()
