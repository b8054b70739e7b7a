"""What to say to the slips that a beginner makes in Python. Each gets its fix, or nothing."""

import ast
import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import ftlib
from autograder.judging import number_slips, text_slips

POWER = "In Python `^` is not a power. Write `2.4e-3` for 2.4 × 10⁻³, and `p**2` for p²."
_NUMBER = "Python writes 2.4 × 10⁻³ as `2.4e-3`, a product as `a * b`, and a power as `p**2`."
_GATE = "Write a logic gate with `ft.`, capital letters and brackets: `ft.{0}(…)`."
_TEXT = re.compile(r""""[^"\n]*"|'[^'\n]*'|(#.*)""")
_NUMBER_AS_TEXT = re.compile(r"(?:must be a number.* not|convert string to float:) '(.*)'")

# What a line that Python cannot read looks like.
_IN_LINE = {
    r"\bft\.or\b|\w\W*\sOR\s+[\w(]": _GATE.format("OR"),
    r"\bft\.and\b|\w\W*\sAND\s+[\w(]": _GATE.format("AND"),
    r"\bft\.not\b|\bNOT\s+\w": _GATE.format("NOT"),
    r"[=(,]\s*or\s*\(": _GATE.format("OR"),
    r"[=(,]\s*and\s*\(": _GATE.format("AND"),
    r"=\s*\.\.\.\s*[\w(\[]|[\w)\]]\s*\.\.\.\s*$": "Remove the three dots; keep only your answer.",
    r"[“”‘’]": 'These quotes are from a word processor. Type straight ones: `"G1"`.',
    r"[×·−⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|\d\s*x\s*10|\d\s+[eE]-?\d|\d[eE]\^": _NUMBER,
    r"&&|\|\|": "Write `&` and `|` once, or use `ft.AND(a, b)` and `ft.OR(a, b)`.",
}
# What Python's own message says.
_IN_MESSAGE = {
    r"was never closed|incomplete input|unmatched '|does not match opening": (
        "The brackets do not match. Each `(` needs its `)`, and each `[` its `]`."
    ),
    r"unterminated string": 'Text needs quotes at both ends, as in `"G1"`.',
    r"forgot a comma": "A comma seems to be missing between two inputs, or a `*` in a product.",
    r"positional argument follows keyword": 'Put `name="…"` last, after all the inputs.',
    r"invalid decimal literal": f"A name cannot start with a digit. {_NUMBER}",
    r"leading zeros in decimal": "Python writes decimals with a point: `0.04`, not `0,04`.",
    r"unexpected indent|unindent does not match|expected an indented block": (
        "Spaces at the start of a line matter. Start each line inside a `def` or `for` with four "
        "spaces, and the other lines with none."
    ),
    r"unexpected keyword argument": "Check the spelling of each word before `=` in the brackets.",
    r"unsupported operand.*('tuple' and '(int|float)'|'(int|float)' and 'tuple')": (
        "One of these values is several numbers, not one. Did you write a decimal comma? Python "
        "needs a point: `0.25`, not `0,25`."
    ),
    r"for \^": POWER,
    r"for [|&]: '(float|int)' and '(float|int)'": (
        "`|` and `&` join events, and these are numbers. Leave out `.p` to build a tree, or "
        "calculate with `+` and `*`."
    ),
    r"'(float|int)' object is not callable": (
        "There is a bracket directly after a number. Write an event's `.p` and a result's "
        "`.probability` without brackets. A product needs its `*`, as in `p * (1 - p)`."
    ),
    r"(operand|supported between).*'method'": "Add brackets to call it: `.probability()`.",
    r"type '(AND|OR|NOT|AtLeast|Exactly|Event)' is not subscriptable|'method' object is not sub": (
        'Use round brackets here, as in `ft.OR(a, b)` and `.copy("G1")`.'
    ),
}


def mend(
    error: BaseException,
    variables: Mapping[str, Any],
    answers: Collection[str] = (),
    source: str = "",
    line: str = "",
) -> str:
    """Explain this error in a sentence or two; or give nothing, if it is no slip that we know.

    `source` is the cell, and `line` the learner's line that was running.
    """
    if isinstance(error, SyntaxError) and (found := _unreadable(error, source, variables)):
        return found
    line = _code_only(line)
    unknown = error.name if isinstance(error, NameError | AttributeError) else None
    if unknown and (found := text_slips.around(unknown, line)):
        return found
    if found := number_slips.in_failed_line(line, error):
        return found
    if (text := _NUMBER_AS_TEXT.search(str(error))) and (found := number_slips.in_text(text[1])):
        return f"{found} Leave out the quotes."
    if isinstance(error, NameError) and error.name and variables:
        return _unknown_name(error.name, variables, answers)
    if "'ellipsis'" in str(error):
        blank = next((f"`{n}`" for n in answers if variables.get(n) is ...), "Something here")
        return f"{blank} is still `...`. Fill that in first, and run its cell."
    if isinstance(error, AttributeError) and error.name and error.name != "p":
        if error.obj is ftlib and (near := _nearest(error.name, dir(ftlib))):
            return f"There is no `ft.{error.name}`. Did you mean `ft.{near}`?"
        if isinstance(error.obj, ftlib.Node) and (near := _nearest(error.name, dir(error.obj))):
            return f"A tree has no `.{error.name}`. Did you mean `.{near}`?"
    return _first_match(_IN_MESSAGE, str(error))


def caret_as_power(code: ast.AST) -> bool:
    """Tell whether `^` has a number beside it. Python makes `10^-6` into -16 without a word."""

    def is_number(node: ast.expr) -> bool:
        node = node.operand if isinstance(node, ast.UnaryOp) else node
        return isinstance(node, ast.Constant) and isinstance(node.value, int | float)

    return any(
        isinstance(node.op, ast.BitXor) and (is_number(node.left) or is_number(node.right))
        for node in ast.walk(code)
        if isinstance(node, ast.BinOp)
    )


def _unreadable(error: SyntaxError, source: str, variables: Mapping[str, Any]) -> str:
    line, source = _code_only(error.text or "").rstrip(), _code_only(source)
    known = {*variables, *re.findall(r"^\s*(\w+)\s*=", source, re.MULTILINE)}
    return (
        number_slips.in_unreadable(line, source or line.strip())
        or text_slips.in_unreadable(line, known)
        or _first_match(_IN_LINE, line)
    )


def _code_only(source: str) -> str:
    """Empty each text, and drop the comments."""
    return _TEXT.sub(lambda found: "" if found[1] else '""', source)


def _unknown_name(name: str, variables: Mapping[str, Any], answers: Collection[str]) -> str:
    truth = {"true": "True", "yes": "True", "false": "False", "no": "False"}
    if name.lower() in truth:
        return (
            f"Python writes that as `{truth[name.lower()]}`, with one capital letter and no quotes."
        )
    if name in answers:
        return f"`{name}` has no value yet. It is the answer to a task: run that task's cell first."
    if twins := [known for known in variables if known.lower() == name.lower()]:
        either = " or ".join(f"`{twin}`" for twin in twins)
        return f"Capital letters matter in a name. Did you mean {either}, and not `{name}`?"
    if twins := [known for known in dir(ftlib) if known.lower() == name.lower()]:
        return f"`{name}` comes from the library: write `ft.{twins[0]}`."
    if name == "math":
        return "Python does not know `math` yet. Write `import math` at the top of this cell."
    if name in ("exp", "log", "sqrt"):
        return f"Write `math.{name}`, and `import math` at the top of this cell."
    near = _nearest(name, variables)
    return (
        f"Python does not know `{name}`. "
        + (f"Did you mean `{near}`? " if near else "")
        + f'If it is text, write `"{name}"`. If it is a variable, run the cell that sets it first.'
    )


def _nearest(name: str, known: Iterable[str]) -> str:
    spellings = {other.lower(): other for other in known if not other.startswith("_")}
    longer = [other for other in spellings if name[2:] and other.startswith(name.lower())]
    near = get_close_matches(name.lower(), spellings, 1, 0.8) or longer
    return spellings[near[0]] if near else ""


def _first_match(mends: Mapping[str, str], text: str) -> str:
    return next((words for pattern, words in mends.items() if re.search(pattern, text)), "")
