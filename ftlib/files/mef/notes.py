"""What MEF has no place for travels in an attribute named "ftlib", which other programs skip."""

from typing import Any

from ftlib import model
from ftlib.files.mef.elements import Element

FORMAT = 1
_TYPES: dict[str, Any] = {
    "format": int,
    "name": str | None,
    "label": str,
    "kind": str,
    "tags": list,
    "gate": str,
    "k": int,
    "p": float,
    "share": float,
    "common_cause": bool,
    "distribution": str,
    "helper": bool,
}
GATES = {"AND": model.AND, "OR": model.OR, "AtLeast": model.AtLeast, "Exactly": model.Exactly}

# A formula is an input's position, or (tag, XML attributes, formulas).
Formula = int | tuple[str, dict[str, str], list["Formula"]]


def read_notes(element: Element) -> tuple[dict[str, Any], list[Element]]:
    """An element's label and notes, and its other children."""
    notes: dict[str, Any] = {}
    others = []
    for child in element.children:
        if child.tag == "label":
            notes.setdefault("label", " ".join(child.leaf().text.split()) or None)
        elif child.tag == "attributes":
            for attribute in child.children:
                if attribute.tag != "attribute":
                    raise attribute.unsupported(["attribute"])
                if attribute.leaf()["name"] == "ftlib":
                    notes |= _parsed(attribute)
                elif attribute["name"] == "flavor":
                    notes["undeveloped"] = attribute["value"] == "undeveloped"
        else:
            others.append(child)
    return notes, others


def _parsed(attribute: Element) -> dict[str, Any]:
    import json  # would slow the start of `ftlib analyse`, and most files have no notes

    text = attribute["value"]
    try:
        notes = json.loads(text)
        newer = notes.get("format", FORMAT) > FORMAT
        sound = newer or all(isinstance(value, _TYPES[key]) for key, value in notes.items())
        sound &= all(isinstance(tag, str) for tag in notes.get("tags", ()))
        sound &= 0 <= notes.get("share", 1) <= 1
    except (ValueError, AttributeError, KeyError, TypeError, RecursionError):
        newer = sound = False
    if newer:
        raise attribute.error(
            f"was saved by a newer ftlib, in format {notes['format']}. Upgrade to read it."
        )
    if not sound:
        raise attribute.error('the attribute "ftlib" is damaged. Restore it, or remove it.')
    return notes


def plain_formula(gate: str, k: int, n: int, repeats: bool) -> Formula:
    """A gate over n inputs, in the forms that every program takes.

    SCRAM wants two or more inputs at <and> and <or>, and 1 < min < n at <atleast>. Version 0.16
    miscalculates 2 out of 3 if an input `repeats`, so that case is spelled out.
    """
    inputs: list[Formula] = list(range(n))
    if gate in ("NOT", "XOR"):
        return gate.lower(), {}, inputs
    if gate == "Exactly" and k < n:
        no_more: Formula = ("not", {}, [plain_formula("AtLeast", k + 1, n, repeats)])
        return ("and", {}, [plain_formula("AtLeast", k, n, repeats), no_more]) if k else no_more
    k = {"AND": n, "OR": 1}.get(gate, k)
    if k == 0:
        return "or", {}, [*inputs, ("constant", {"value": "true"}, [])]
    if repeats and (k, n) == (2, 3):
        return "or", {}, [("and", {}, [a, b]) for a, b in ((0, 1), (0, 2), (1, 2))]
    if 1 < k < n:
        return "atleast", {"min": str(k)}, inputs
    return 0 if n == 1 else ("or" if k == 1 else "and", {}, inputs)


def noted_inputs(formula: Element, notes: dict[str, Any]) -> list[Element] | None:
    """The inputs of the noted gate, or None if the formula was edited and is no longer that."""
    first: dict[str, Element] = {}

    def shape(element: Element, depth: int) -> Formula:
        if "name" in element.attributes:
            first.setdefault(element["name"], element)
            return list(first).index(element["name"])
        inside = [shape(child, depth + 1) for child in element.children] if depth < 5 else []
        return element.tag, element.attributes, inside

    found, k = shape(formula, 0), notes.get("k", 0)
    fits = notes["gate"] in GATES and 0 <= k <= len(first)
    forms = (plain_formula(notes["gate"], k, len(first), repeats) for repeats in (False, True))
    return list(first.values()) if fits and found in forms else None
