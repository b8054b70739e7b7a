"""Rewriting a formula into an equal one that has more modules and a smaller diagram."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ftlib.engine.formula import FALSE, TRUE, Term, walk

_DUAL = {"and": "or", "or": "and"}
_ROUNDS = 6


def simplify(top: Term) -> Term:
    """Each rewriting makes room for the others, so they take turns until little changes."""
    top = _merge(top)
    size = _size(top)
    for _ in range(_ROUNDS):
        top = _merge(_factor(_group(top)))
        before, size = size, _size(top)
        if size >= 0.97 * before:
            break
    return _group(top)


class _Maker:
    """Makes terms without constants or repeated arguments, and equal terms only once."""

    def __init__(self) -> None:
        self._made: dict[object, Term] = {}

    def __call__(self, op: str, args: Iterable[Term], k: int = 0) -> Term:
        if op in _DUAL:
            decisive, neutral = (FALSE, TRUE) if op == "and" else (TRUE, FALSE)
            distinct = dict.fromkeys(args)
            distinct.pop(neutral, None)
            if decisive in distinct:
                return decisive
            if len(distinct) < 2:
                return next(iter(distinct), neutral)
            key: object = (op, frozenset(distinct))
            args = distinct
        elif op == "not":
            (arg,) = args
            if arg is TRUE or arg is FALSE:
                return FALSE if arg is TRUE else TRUE
            if arg.op == "not":
                return arg.args[0]
            key = arg
        else:
            args = list(args)
            k -= args.count(TRUE)
            args = [arg for arg in args if arg is not TRUE and arg is not FALSE]
            if k > len(args) or (k < 0 and op == "exactly"):
                return FALSE
            if k <= 0:
                return TRUE if op == "atleast" else self("not", [self("or", args)])
            if k == len(args) or (k == 1 and op == "atleast"):
                return self("and" if k == len(args) else "or", args)
            key = (op, k, *args)
        term = self._made.get(key)
        if term is None:
            term = self._made[key] = Term(op, args, k)
        return term


def _gates(top: Term) -> list[Term]:
    return [term for term in walk(top) if term.op != "event"]


def _size(top: Term) -> int:
    return sum(len(term.args) for term in walk(top))


def _merge(top: Term) -> Term:
    """OR(a, OR(b, c)) becomes OR(a, b, c), unless another gate uses the inner one."""
    gates = _gates(top)
    uses = Counter([arg for gate in gates for arg in gate.args])
    inner = {a for g in gates if g.op in _DUAL for a in g.args if a.op == g.op and uses[a] == 1}
    make = _Maker()
    new: dict[Term, Term] = {}
    for gate in gates:
        if gate not in inner:
            args, pending = [], list(reversed(gate.args))
            while pending:
                arg = pending.pop()
                if arg in inner:
                    pending += reversed(arg.args)
                else:
                    args.append(new.get(arg, arg))
            new[gate] = make(gate.op, args, gate.k)
    return new.get(top, top)


def _group(top: Term) -> Term:
    """Arguments that always appear together, at gates of one type, get a gate of their own."""
    terms = walk(top)
    parents: dict[Term, list[Term]] = {term: [] for term in terms}
    for term in terms:
        for arg in term.args:
            parents[arg].append(term)
    unshared: set[Term] = set()  # nothing below these has a second parent: together, a module
    together: dict[object, list[Term]] = defaultdict(list)
    for term, users in parents.items():
        if not term.args or all(arg in unshared and len(parents[arg]) == 1 for arg in term.args):
            unshared.add(term)
        elif len(users) < 2:
            continue
        together[term in unshared, *users].append(term)
    group_of = {
        term: group
        for group in together.values()
        if len(group) > 1 and {user.op for user in parents[group[0]]} in ({"and"}, {"or"})
        for term in group
    }
    if not group_of:
        return top
    make = _Maker()
    new: dict[Term, Term] = {}
    for gate in (term for term in terms if term.op != "event"):
        args = []
        for arg in gate.args:
            if arg not in group_of:
                args.append(new.get(arg, arg))
            elif arg is group_of[arg][0]:
                args.append(make(gate.op, [new.get(member, member) for member in group_of[arg]]))
        new[gate] = make(gate.op, args, gate.k)
    return new[top]


def _factor(top: Term) -> Term:
    """OR(a, AND(a, b)) becomes a, and OR(AND(a, b), AND(a, c)) becomes AND(a, OR(b, c))."""
    gates = _gates(top)
    uses = Counter([arg for gate in gates for arg in gate.args])
    make = _Maker()
    new: dict[Term, Term] = {}
    for gate in gates:
        args = [new.get(arg, arg) for arg in gate.args]
        if dual := _DUAL.get(gate.op):
            present = set(args)
            args = [arg for arg in args if arg.op != dual or present.isdisjoint(arg.args)]
            # Taking apart a gate that others use would only add to the work.
            own = {new[arg] for arg in gate.args if arg.op == dual and uses[arg] == 1}
            if len(own) > 1:
                apart = [arg for arg in dict.fromkeys(args) if arg in own and arg.op == dual]
                joined = _join(apart, gate.op, make)
                args = [joined.get(arg, arg) for arg in args]
        new[gate] = make(gate.op, args, gate.k)
    return new.get(top, top)


def _join(gates: list[Term], op: str, make: _Maker) -> dict[Term, Term]:
    """What takes the place of those `gates`, all under one `op`, that share an argument."""
    holders = defaultdict(list)
    for gate in gates:
        for arg in gate.args:
            holders[arg].append(gate)
    joined: dict[Term, Term] = {}
    for holding in sorted(holders.values(), key=len, reverse=True):
        sharing = [gate for gate in holding if gate not in joined]
        if len(sharing) > 1:
            common = set(sharing[0].args).intersection(*(gate.args for gate in sharing))
            rests = [make(g.op, [arg for arg in g.args if arg not in common]) for g in sharing]
            factors = [arg for arg in sharing[0].args if arg in common]
            joined |= dict.fromkeys(sharing, make(_DUAL[op], [*factors, make(op, rests)]))
    return joined
