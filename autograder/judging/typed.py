"""Whether an answer was typed, and not worked out by code that would fit any variant.

The cell is read, never run: what its numbers and names give must be the answer's value.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterable
from typing import Any

from autograder.judging.answer_data import plain

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
# What a calculator has a key for.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "comb")},
    **{made.__name__: made for made in (round, min, max, set, frozenset)},
}
_COLLECTIONS = {ast.List: list, ast.Tuple: tuple, ast.Set: frozenset}
_UNREADABLE = (ArithmeticError, LookupError, TypeError, ValueError, RecursionError)


def cell_of(name: str, sources: Iterable[str]) -> str:
    """Find the last of these cells that gives `name` a value, other than the dots of a blank."""
    sets = re.compile(rf"(?m)(?:^|;) *{re.escape(name)} *(?::[^=\n]{{1,80}})?=(?!=| *\.\.\.)")
    return next((source for source in reversed(list(sources)) if sets.search(source)), "")


def is_typed(source: str, name: str, answer: Any) -> bool:
    """`answer` is the variable's value, as the judge sees it."""
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    except (SyntaxError, MemoryError, *_UNREADABLE):
        return False
    known: dict[str, Any] = {}
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(target)], value) | ast.AnnAssign(ast.Name(target), _, value):
                try:
                    known[target] = _value(value, known)
                except _UNREADABLE:
                    known.pop(target, None)
    return name in known and _same(plain(known[name]), answer)


def _value(node: ast.AST | None, known: dict[str, Any]) -> Any:
    def each(nodes: Iterable[ast.AST | None]) -> list[Any]:
        return [_value(inner, known) for inner in nodes]

    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return known[name]
        case ast.List(entries) | ast.Tuple(entries) | ast.Set(entries):
            return _COLLECTIONS[type(node)](each(entries))
        case ast.Dict(labels, values):
            return dict(zip(each(labels), each(values), strict=True))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](*map(float, each([left, right])))
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, known))
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), arguments, []):
            return _FUNCTIONS[name](*each(arguments))
    raise TypeError("not typed")


def _same(typed: Any, answer: Any) -> bool:
    """numpy's `exp` may differ from Python's in the last digit."""
    if isinstance(typed, float) and isinstance(answer, int | float):
        return math.isclose(typed, answer, rel_tol=1e-9)
    if isinstance(typed, dict) and isinstance(answer, dict):
        return typed.keys() == answer.keys() and all(_same(typed[k], answer[k]) for k in typed)
    if isinstance(typed, list | tuple) and isinstance(answer, list | tuple):
        return len(typed) == len(answer) and all(map(_same, typed, answer))
    return bool(typed == answer)
