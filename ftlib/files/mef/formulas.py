"""MEF's logical connectives as gates."""

from functools import reduce
from typing import Any

from ftlib.files.mef.elements import Element
from ftlib.files.mef.notes import GATES
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Exactly, Gate, House, Node, Voting

REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONNECTIVES = ("and", "or", "not", "atleast", "xor", "nand", "nor", "iff", "imply", "cardinality")


def inputs_of(formula: Element) -> list[Element]:
    """The arguments of a formula, once it is known to be sound."""
    tag, n = formula.tag, len(formula.children)
    if tag in REFERENCES:
        return [formula]
    if tag == "constant":
        formula.boolean()
    elif tag not in _CONNECTIVES:
        raise formula.unsupported([*_CONNECTIVES, *REFERENCES, "constant"])
    elif n == 0 or n != {"not": 1, "imply": 2, "iff": 2}.get(tag, n):
        wanted = {"not": "1 input", "imply": "2 inputs", "iff": "2 inputs"}.get(tag, "an input")
        raise formula.error(f"<{tag}> needs {wanted}, but has {n}.")
    elif tag in ("atleast", "cardinality"):
        most = min(n, formula.count("max")) if tag == "cardinality" else n
        if formula.count("min") > most:
            raise formula.error(
                f"<{tag}> asks for at least {formula['min']} out of at most {most} inputs, which "
                "cannot happen. Lower min, or add inputs."
            )
    allowed = {"atleast": {"min"}, "cardinality": {"min", "max"}, "constant": {"value"}}
    if formula.attributes and (odd := formula.attributes.keys() - allowed.get(tag, set())):
        raise formula.error(f"the attribute {min(odd)!r} of <{tag}> is not supported. Remove it.")
    return formula.children


def make_gate(formula: Element, notes: dict[str, Any], inputs: list[Node]) -> Node:
    if notes.get("helper") and formula.tag in REFERENCES:
        return inputs[0]
    names = {"name": notes.get("name"), "label": notes.get("label")}
    if "gate" in notes:
        noted: Any = GATES[notes["gate"]]
        k = [notes.get("k", 0)] if issubclass(noted, Voting) else []
        gate = noted(*k, *inputs, **names)
    else:
        gate = _gate(formula, inputs, names)
    if "tags" in notes:
        gate.tags = tuple(notes["tags"])
    return gate


def _gate(formula: Element, inputs: list[Node], names: dict[str, Any]) -> Gate:
    match formula.tag:
        case "and":
            return AND(*inputs, **names)
        case "not":
            return NOT(*inputs, **names)
        case "atleast":
            return AtLeast(formula.count("min"), *inputs, **names)
        case "nand" | "nor":
            return NOT((AND if formula.tag == "nand" else OR)(*inputs), **names)
        case "xor" if len(inputs) > 1:  # an odd number of them
            return XOR(reduce(XOR, inputs[:-1]), inputs[-1], **names)
        case "iff":
            return NOT(XOR(*inputs), **names)
        case "imply":
            return OR(NOT(inputs[0]), inputs[1], **names)
        case "cardinality":
            fewest, most = formula.count("min"), formula.count("max")
            if most >= len(inputs):
                return AtLeast(fewest, *inputs, **names)
            if most == fewest:
                return Exactly(most, *inputs, **names)
            return AND(AtLeast(fewest, *inputs), NOT(AtLeast(most + 1, *inputs)), **names)
        case "constant":
            return OR(House(str(formula.boolean()), formula.boolean()), **names)
    return OR(*inputs, **names)
