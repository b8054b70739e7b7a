"""Sealing a master's key: what all kinds of answer have in common, and follow-through."""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from autograder.answer_kinds.choices import as_choice
from autograder.answer_kinds.follow_through import BRANCH, CURVES, NODES, Curves, WrongStep
from autograder.answer_kinds.numbers import SINGLE, NumbersKey, entries
from autograder.answer_kinds.sealed_key import Rule, SealedKey
from autograder.answer_kinds.table import kind_named, kind_of
from autograder.authoring.key import Key, Table, sources_of
from autograder.judging import locks
from autograder.judging.answer_data import to_rows
from autograder.judging.equivalence import PROBES, Fingerprint, fingerprint, probe_values
from ftlib import Event, FaultTreeError
from ftlib.probability import probability_with

_STAND_IN = "earlier answer"
_DECADES = range(-24, 10)
_FINEST = 1e-5  # of ln x; this is how sharply a jump is located
_ERROR = 5e-4
_REACH = 5  # decades on either side of an earlier answer, over which a mistake is recognised
_NOT_FOR_A_STAND_IN = (ValueError, LookupError, TypeError, AttributeError)


def seal_key(key: Key, lesson: str, follow_share: float) -> SealedKey:
    """Seal a key. The result is the same each time, so an unchanged key causes no regrading."""
    salt = f"{lesson}/{key.name}"
    sealed = kind_named(kind_of(key)).seal(key, salt)
    sealed.name, sealed.title, sealed.type, sealed.hints = key.name, key.title, key.type, key.hints
    parts = {kind: fingerprint(tree) for kind, (tree, _) in key.parts.items()}
    tables = ((source, table_of(key, source, step, parts)) for source, step in key.rules)
    rules = [Rule(source, t.how, locks.encrypt(salt, t.content)) for source, t in tables]
    sealed.skills, sealed.typed = key.skills, key.typed
    sealed.wrong_steps = [
        locks.encrypt(salt, _wrong_step(key, known.step, note["verdict"], parts, salt))
        for known, note in key.notes()
        if known.step
    ]
    return replace(sealed, salt=salt, follow_share=follow_share, follows=rules)


def _wrong_step(
    key: Key, step: Any, verdict: dict[str, Any], parts: Mapping[str, Fingerprint], salt: str
) -> WrongStep:
    sources = sources_of(step)
    tables: dict[str, Any] = {}
    # A step that needs more of a tree than its stand-in has gets no table, and `verify` says so.
    with contextlib.suppress(*_NOT_FOR_A_STAND_IN):
        if key.type == "numbers":
            tables[CURVES] = _curves(key, step)
        elif all(key.earlier[name].type == "tree" for name in sources):
            frame = step(*(Event(f"{BRANCH}{name}", 0.5) for name in sources))
            if not any(e.tags and e.name.startswith(BRANCH) for e in frame.events().values()):
                tables["branches"] = to_rows(frame)
            if len(sources) == 1:
                tables["polynomial"] = _polynomial(step, dict(parts))
    sealed = {how: locks.encrypt(salt, table) for how, table in tables.items()}
    return WrongStep(sources=sources, tables=sealed, verdict=verdict)


def _curves(key: Key, step: Callable[..., Any]) -> Curves:
    """Vary each earlier number alone: each entry of a list, and the probability of a tree."""
    right = {name: key.earlier[name].answer for name in sources_of(step)}
    shape = NumbersKey.shape_of(key.answer)

    def results(answers: Mapping[str, Any]) -> list[float]:
        return list(entries(step(**answers), key.name, shape).values())

    def curve(name: str, usual: float, changed: Callable[[float], Any]) -> list[Any]:
        def at(log_x: float) -> list[Any] | None:
            try:
                return [_signed_log(y) for y in results(right | {name: changed(math.exp(log_x))})]
            except (ValueError, ArithmeticError):
                return None

        middle = round(math.log10(usual))
        return _curve(at, range(middle - _REACH, middle + _REACH + 1))

    curves = []
    for name, answer in right.items():
        if key.earlier[name].type == "tree":
            curves.append((name, "", curve(name, answer.probability(), partial(Event, name))))
            continue
        values = entries(answer, name, NumbersKey.shape_of(answer))
        curves += [
            (name, label, curve(name, value, partial(_with_entry, answer, label)))
            for label, value in values.items()
            if value > 0
        ]
    return Curves(usual=results(right), curves=curves)


def _with_entry(answer: Any, label: str, x: float) -> Any:
    if hasattr(answer, "items"):
        return {name: x if str(name) == label else value for name, value in answer.items()}
    return x if label == SINGLE else [x if str(i) == label else v for i, v in enumerate(answer)]


def table_of(key: Key, source: str, step: Any, parts: Mapping[str, Fingerprint]) -> Table:
    """Turn a follow-through step into a table of its results, so that a key shows no formula."""
    if isinstance(step, Table):
        return step
    if key.type == "sets":
        raise FaultTreeError(f"Let `{key.name}` follow from a tree with key.cut_sets_of(…).")
    if key.type not in ("tree", "numbers", "choice"):
        raise FaultTreeError(f"`{key.name}` is of a kind that cannot follow from another answer.")
    if not callable(step):
        return Table("calls" if key.earlier[source].type == "function" else "varied", step)
    if key.type == "tree":
        return Table("polynomial", _polynomial(step, dict(parts)))
    from_tree = key.earlier[source].type == "tree"

    def results(log_x: float) -> list[Any] | None:
        x = math.exp(log_x)
        try:
            result = step(Event(_STAND_IN, x) if from_tree else x)
        except (ValueError, ArithmeticError):
            return None
        if key.type == "choice":
            return [as_choice(result)]
        values: Any = result.values() if isinstance(result, dict) else result
        return [_signed_log(y) for y in (values if hasattr(values, "__iter__") else [values])]

    return Table("curve", _curve(results))


def _polynomial(step: Callable[[Event], Any], parts: dict[str, Fingerprint]) -> list[list[float]]:
    """A tree's probability is a polynomial in that of an independent subtree."""
    tree = step(Event(_STAND_IN, 0.5))
    return [
        [
            probability_with(tree, probe_values(tree, probe, parts | {_STAND_IN: [x] * PROBES}))
            for x in NODES
        ]
        for probe in range(PROBES)
    ]


def _curve(results: Callable[[float], list[Any] | None], decades: range = _DECADES) -> list[Any]:
    """Add points until straight lines between them, on log axes, are close enough."""
    knots = [round(decade * math.log(10), 7) for decade in decades]
    waiting: list[list[Any]] = [[x, results(x)] for x in reversed(knots)]
    table = [waiting.pop()]
    while waiting:
        (left, before), (right, after) = table[-1], waiting[-1]
        middle = round((left + right) / 2, 7)
        between = results(middle)
        if right - left < _FINEST or _straight(before, between, after):
            table.append(waiting.pop())
        else:
            waiting.append([middle, between])
    return table


def _straight(before: Any, between: Any, after: Any) -> bool:
    if None in (before, between, after):
        return before is between is after
    return all(
        a == b == c
        if isinstance(a, str)
        else a[0] == b[0] == c[0] and abs((a[1] + c[1]) / 2 - b[1]) < _ERROR
        for a, b, c in zip(before, between, after, strict=True)
    )


def _signed_log(y: float) -> list[float]:
    # Below this, rounding noise in a formula such as 1 - exp(-x) would be tabulated point by point.
    if not 1e-80 < abs(y) < math.inf:
        return [0, 0]
    return [math.copysign(1, y), round(math.log(abs(y)), 6)]
