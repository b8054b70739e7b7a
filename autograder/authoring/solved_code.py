"""A solution as a student could have typed it: without its variant's secret, or without code."""

from collections.abc import Mapping
from typing import Any

from autograder.checks.variant import SECRET
from autograder.course import notebook
from autograder.judging import typed
from autograder.judging.answer_data import plain
from autograder.widgets.workbench import code, reading
from ftlib import Event, Node


def needs_writing_out(source: str) -> bool:
    return f".{SECRET}" in source


def written_out(source: str, name: str, answer: Any, offered: Mapping[str, Any]) -> str:
    """The answer cell `source`, with plain code for `answer` between its BEGIN and END lines."""
    line = as_code(name, answer, offered)
    regions = list(notebook.SOLUTION.finditer(source))
    if not regions:
        return line
    return f"{source[: regions[0].start(2)]}{line}\n{source[regions[-1].end(2) :]}"


def with_typed_answer(source: str, name: str, answer: Any) -> str:
    """The answer cell `source`, ending in `answer` typed out. Later cells may use the rest."""
    if typed.is_typed(source, name, plain(answer)):
        return source
    line = f"# Students must type the result:\n{name} = {_typed_out(plain(answer))}\n"
    regions = list(notebook.SOLUTION.finditer(source))
    end = regions[-1].end(2) if regions else len(source := f"{source}\n")
    return source[:end] + line + source[end:]


def _typed_out(value: Any) -> str:
    if isinstance(value, set | frozenset) and value:
        return f"{{{', '.join(sorted(map(_typed_out, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_typed_out, value))}]"
    return repr(value.name if isinstance(value, Event) else value)


def as_code(name: str, answer: Any, offered: Mapping[str, Any]) -> str:
    """`offered` holds the variables that the code may use."""
    if not isinstance(answer, Node):
        return f"{name} = {_typed_out(plain(answer))}"
    given: dict[str, Node] = {}
    for variable, value in offered.items():
        if isinstance(value, Node):
            given[variable] = value
        elif isinstance(value, dict | list) and not variable.startswith("_"):
            entries = value.items() if isinstance(value, dict) else enumerate(value)
            given |= {
                f"{variable}[{code.text_code(key) if isinstance(key, str) else key}]": entry
                for key, entry in entries
                if isinstance(entry, Node)
            }
    return code.write(reading.read(answer, given), name, taken=offered)
