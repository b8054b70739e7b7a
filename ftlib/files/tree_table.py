"""A tree as people keep it in a spreadsheet: a row for each gate and each event."""

from __future__ import annotations

import math
import re
from functools import partial
from typing import Any

from ftlib.distributions import Lognormal
from ftlib.errors import FaultTreeError
from ftlib.files.linking import Definition, define, in_order
from ftlib.files.tree_rows import read_rows, split_inputs
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, Exactly, House
from ftlib.notation import counted
from ftlib.values import suggestion

_GATES = {"and": AND, "or": OR, "not": NOT, "xor": XOR, "nand": AND, "nor": OR}
_GATES |= {"en": AND, "of": OR, "niet": NOT}
_UNDEVELOPED, _HOUSE = ("undeveloped", "onontwikkeld"), ("house", "huis")
_EVENTS = ("", "basic", "be", "basis", *_UNDEVELOPED, *_HOUSE)
_STATES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
_STATES["1"] = True  # also in a column of percentages
_VOTING = re.compile(
    r"(?P<word>atleast|minstens|tenminste|(?P<exactly>exactly|precies)|vote|voting|koon|kofn|k/n|>=|≥)?"
    r"((?P<k>\d{1,9})((of|outof|van|uit|oo|/)(?P<n>\d{1,9}))?)?"
)


def read_tree_tables(paths: list[str], top: str | None) -> list[Definition]:
    """The gates and events of one or more tables."""
    known: dict[str, Definition] = {}
    rows = read_rows(paths)
    for definition, row in rows:
        define(known, row["name"], definition)
    for definition, row in rows:
        names = [name for cell in row["inputs"] for name in split_inputs(cell, known)]
        for name in names:
            if name not in known:
                raise definition.error(
                    f"the input {name!r} of {row['name']!r} has no row. {suggestion(name, known)} "
                    "Give every gate and event a row, and separate inputs with commas."
                )
            definition.inputs.append(known[name])
        try:
            _interpret(definition, row)
        except FaultTreeError as error:
            raise definition.error(str(error)) from None
    if top is None:
        _check_all_used(list(known.values()))
    return list(known.values())


def _check_all_used(definitions: list[Definition]) -> None:
    """An event that was left out of its gate would make the tree look safer than it is."""
    in_order(definitions)  # a cycle is the greater fault
    used = {child for definition in definitions for child in definition.inputs}
    for definition in definitions:
        if used and definition.sort == "event" and definition not in used:
            raise definition.error(
                f"{definition.name!r} is not an input of any gate. Add it to one, remove its row, "
                "or name the top event with --top or top= to leave it out on purpose."
            )


def _interpret(definition: Definition, row: dict[str, Any]) -> None:
    name, label, n = row["name"], row["label"] or None, len(definition.inputs)
    word = re.sub(r"[\s_()-]|gate|event|poort|gebeurtenis", "", row["gate"].casefold())
    if word in _EVENTS:
        if n:
            raise FaultTreeError(f"{name!r} has inputs, but no gate. Give it one, such as OR.")
        node = _house(row) if word in _HOUSE else _event(row, word in _UNDEVELOPED)
        definition.make = lambda _: node
        return
    gate: Any = _GATES.get(word) or _voting(word, row, n)
    if not n:
        raise FaultTreeError(f"the gate {name!r} has no inputs. List them in the column inputs.")
    if row["probability"]:
        raise FaultTreeError(
            f"the gate {name!r} has {row['probability']!r} as its probability, but that follows "
            "from its inputs. Empty the cell; in a CSV file, put a list of inputs in quotes."
        )
    definition.sort = "gate"
    if word in ("nand", "nor"):
        definition.make = lambda inputs: NOT(gate(inputs), name=name, label=label)
    else:
        definition.make = partial(gate, name=name, label=label)


def _voting(word: str, row: dict[str, Any], n: int) -> partial[Any]:
    found = _VOTING.fullmatch(word)
    if not found or not (found["word"] or found["n"]):
        raise FaultTreeError(
            f"{row['gate']!r} is not a gate. Write AND, OR, NOT, XOR, NAND, NOR, 'at least 2' or "
            "'exactly 1'; for an event, write nothing, 'undeveloped' or 'house'."
        )
    k = int(found["k"]) if found["k"] else _number(row, "k")
    if k is None or k % 1:
        raise FaultTreeError(f"{row['gate']!r} does not say how many. Write it as 'at least 2'.")
    if found["n"] and int(found["n"]) != n:
        listed = counted(n, "input")
        raise FaultTreeError(f"{row['name']!r} is {row['gate']!r}, but it lists {listed}.")
    return partial(Exactly if found["exactly"] else AtLeast, int(k))


def _event(row: dict[str, Any], undeveloped: bool) -> Event:
    p, factor = _number(row, "probability"), _number(row, "error factor")
    if p is None:
        raise FaultTreeError(
            f"{row['name']!r} has no probability. Fill in the column probability, or give it a "
            "gate and inputs."
        )
    event = Event(row["name"], p, row["label"] or None, kind=row["kind"], undeveloped=undeveloped)
    if factor is not None:
        event.distribution = Lognormal(mean=p, error_factor=factor)
    return event


def _house(row: dict[str, Any]) -> House:
    state = _STATES.get(row["probability"].casefold(), row["numbers"].get("probability"))
    if state not in (0, 1):
        raise FaultTreeError(f"the house event {row['name']!r} needs 1 or 0 as its probability.")
    return House(row["name"], bool(state), row["label"] or None)


def _number(row: dict[str, Any], column: str) -> float | None:
    if not row[column]:
        return None
    if math.isnan(number := row["numbers"][column]):
        raise FaultTreeError(
            f"the {column} of {row['name']!r} is {row[column]!r}. Write a number, such as "
            f"{'2.4e-3' if column == 'probability' else 3}."
        )
    return number
