"""Noticing that a master's number was rounded: a quantity needs a margin, and a count does not."""

import ast
import contextlib
import io
from collections.abc import Mapping
from typing import Any

from autograder.answer_kinds.numbers import NumbersKey, are_counts, entries
from autograder.authoring.key import Key

_TO_THE_NEAREST = {"round", "rint", "around"}
_UP_OR_DOWN = {"int", "ceil", "floor", "trunc"}
_LARGE = 100  # from here on, the usual margin would let another whole number pass
_CHOOSE = (
    "Say which it is: `key.tolerance(0)` for a count, or `key.tolerance(0.01)` for a quantity."
)


def settle(key: Key, solution: str, variables: Mapping[str, Any]) -> str:
    """Let a rounded key accept the unrounded value too. Gives what to tell its author, if any."""
    if key.type != "numbers" or key.has_own_margin:
        return ""
    unround, shape = _WithoutRounding(), NumbersKey.shape_of(key.answer)
    exact = right = entries(key.answer, key.name, shape)
    again = dict(variables)
    # Code that cannot run without its whole numbers, as in range(int(x)), is counting.
    with contextlib.suppress(Exception), contextlib.redirect_stdout(io.StringIO()):
        code = ast.fix_missing_locations(unround.visit(ast.parse(solution)))
        if unround.found:
            exec(compile(code, "solution", "exec"), again)
            exact = entries(again[key.name], key.name, shape)
    if exact != right and unround.found & _TO_THE_NEAREST:
        key.relative_error = NumbersKey.usual_error(1.0)
        key.also(again[key.name])
        return (
            f"`{key.name}` is rounded in your solution. It is marked as a quantity: the unrounded "
            f"value is right too, and both have a margin of 1 %. {_CHOOSE}"
        )
    if are_counts(key.answer) and (exact != right or max(map(abs, right.values())) >= _LARGE):
        return f"`{key.name}` is a whole number, so it is marked as a count: exactly. {_CHOOSE}"
    return ""


class _WithoutRounding(ast.NodeTransformer):
    def __init__(self) -> None:
        self.found: set[str] = set()

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node.func, node.args:
            case (ast.Name(name) | ast.Attribute(ast.Name("math" | "np" | "numpy"), name), [x, *_]):
                pass
            case (ast.Attribute(x, name), _):
                pass
            case _:
                return node
        if name not in _TO_THE_NEAREST | _UP_OR_DOWN:
            return node
        self.found.add(name)
        return x

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.FloorDiv):
            self.found.add("floor")
            node.op = ast.Div()
        return self.generic_visit(node)
