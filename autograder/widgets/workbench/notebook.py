"""What the cells of a notebook offer to one answer, and whether that answer holds typed code."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import ftlib as ft
from autograder.widgets.workbench.code import text_code
from autograder.widgets.workbench.palette import Stock

_LONGEST_LIST = 40
_STUB = r"(\w+\s*=\s*)?\.\.\.\s*(# (replace the dots by your answer|your code goes here))?"


@dataclass
class Cells:
    """The code of the answer cell, and of the cells around it."""

    answer: str
    above: list[str]
    below: list[str]
    draft: Any = None  # from the answer cell's metadata, while its tree has gaps


def assigned(source: str) -> list[str]:
    """The variables that a cell gives a value, in order."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError):  # a slip, or IPython's % and !
        targets = re.findall(r"^([\w, ]+)=", source, re.MULTILINE)
        return re.findall(r"\w+", " ".join(targets))
    found = []
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.append((node.lineno, node.col_offset, node.id))
        elif isinstance(node, ast.alias | ast.FunctionDef | ast.ClassDef):
            name = getattr(node, "asname", None) or node.name.partition(".")[0]
            found.append((node.lineno, node.col_offset, name))
    return list(dict.fromkeys(name for *_, name in sorted(found)))


def is_stub(source: str) -> bool:
    """Whether a cell is as the release left it."""
    return all(re.fullmatch(rf"\s*({_STUB})?\s*", line) for line in source.splitlines())


def stock_for(name: str, cells: Cells, namespace: Mapping[str, Any]) -> Stock:
    """Only what the cells above give: grading runs the notebook from the top."""
    stock = Stock(own_events=True)
    above = [assigned(cell) for cell in cells.above]
    stock.taken = {v for names in (*above, *map(assigned, cells.below)) for v in names}
    own = {name, *assigned(cells.answer)}
    answers = set(re.findall(r"^check\([\"'](\w+)", "\n".join(cells.above), re.MULTILINE))
    steps = {v for names in above if answers & {*names} for v in names} - answers
    # The nearest cell first: that is where a task's own events are.
    for variable in dict.fromkeys(v for names in reversed(above) for v in names):
        value = namespace.get(variable)
        if variable in own or variable.startswith("_"):
            continue
        if isinstance(value, ft.Gate) and variable in steps:
            stock.branches[value.name or variable] = value
        elif isinstance(value, ft.Node):
            stock.given[variable] = value
        elif isinstance(value, float):
            stock.numbers[variable] = float(value)
        elif members := dict(_members(variable, value)):
            stock.given |= members
            if not isinstance(value, Mapping):
                stock.lists[variable] = list(members)
    return stock


def _members(variable: str, value: object) -> Iterator[tuple[str, ft.Node]]:
    if not isinstance(value, Mapping | list | tuple) or len(value) > _LONGEST_LIST:
        return
    pairs = list(value.items() if isinstance(value, Mapping) else enumerate(value))
    if all(isinstance(key, str | int) and isinstance(node, ft.Node) for key, node in pairs):
        for key, node in pairs:
            yield f"{variable}[{text_code(key) if isinstance(key, str) else key}]", node
