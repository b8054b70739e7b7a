"""A structure as plain data, and an instructor's file of it in TOML. See docs/structures.md."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields
from typing import Any, NoReturn

from autograder.course.stored import require_format
from autograder.judging.truth_table import MOST_PARTS
from autograder.structure_model.flaws import flaws
from autograder.structure_model.model import (
    FLOW,
    KINDS,
    TOP,
    WARNING,
    Dossier,
    Measure,
    Need,
    Part,
    Passage,
    Structure,
    from_rate,
)
from ftlib import FileError
from ftlib.files.text import read_text
from ftlib.values import suggestion

FORMAT = 2
_KEYS = ("format", "title", "story", "demand", "tolerated", "passages", "parts", "dossier")
_PART_KEYS = tuple(field.name for field in fields(Part))
_DOSSIER_KEYS = tuple(field.name for field in fields(Dossier))
_MEASURE_KEYS = tuple(field.name for field in fields(Measure))
# What format 1 can hold.
_FIRST_KEYS, _FIRST_KINDS = _PART_KEYS[:7], tuple(KINDS)[:20]
_NAME = re.compile(r"[^\W\d_]\w{0,5}(\[\w{1,6}\]){0,2}")
_RESERVED = (TOP, FLOW, WARNING, "or", "of", "and")


def read(path: str | os.PathLike[str]) -> Structure:
    """Read the structure in a TOML file."""
    text = read_text(path)
    try:
        data = tomllib.loads(text.replace("\u00a0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cause, _, place = str(error).removesuffix(")").partition(" (at ")
        problem = (
            f"is not valid TOML ({cause}). Put text in straight quotes, write numbers with a "
            "decimal point and not as a fraction, write true in small letters, keep each "
            "{ … } on one line, and put a comma after it."
        )
        raise FileError(path, problem, place or None) from None
    return from_data(data, path)


def to_data(structure: Structure) -> dict[str, Any]:
    """Lists, dictionaries, text and numbers, as in the file. They can be saved as JSON.

    It takes the oldest format that can hold the structure, so that stored keys keep their bytes.
    """
    parts = [_part_data(part) for part in structure.parts]
    is_plain = all(p["kind"] in _FIRST_KINDS and p.keys() <= {*_FIRST_KEYS} for p in parts)
    data = {
        "format": 1 if is_plain and not structure.dossier else FORMAT,
        "title": structure.title,
        "story": structure.story,
        "demand": structure.demand,
        "tolerated": structure.tolerated,
        "passages": [{"name": p.name, "parts": [*p.gates, *p.walls]} for p in structure.passages],
        "parts": parts,
    }
    if dossier := structure.dossier:
        data["dossier"] = asdict(dossier) | {"measures": list(map(asdict, dossier.measures))}
    return {key: value for key, value in data.items() if value}


def _part_data(part: Part) -> dict[str, Any]:
    data = {key: getattr(part, key) for key in _PART_KEYS}
    data |= {"p": 0 if part.rate else part.p, "needs": list(map(_written, part.needs))}
    return {key: list(v) if isinstance(v, tuple) else v for key, v in data.items() if v}


def from_data(data: object, path: str | os.PathLike[str] = "The structure") -> Structure:
    """Make the structure, and check it as a whole. `path` names its origin in errors."""
    top = _Table(data, path, None)
    if "format" not in top.values:
        top.refuse(f"has no format. Start it with the line: format = {FORMAT}")
    require_format(path, top.values["format"], FORMAT)
    top.allow(_KEYS)

    tables = [_Table(row, path, f"part {n}") for n, row in enumerate(top.items("parts"), 1)]
    if not 1 <= len(tables) <= MOST_PARTS:
        top.refuse(f"has {len(tables)} parts. List from 1 to {MOST_PARTS} in parts = [ … ].")
    kinds: dict[str, str] = {}
    for table in tables:
        name = _name(table, kinds)
        table.place = f"part {name}"
        table.allow(_PART_KEYS)
        kinds[name] = table.text("kind").lower()
        if kinds[name] not in KINDS:
            table.refuse(f"there is no kind {kinds[name]!r}. Choose from: {', '.join(KINDS)}.")

    if top.number("tolerated") % 1:
        top.refuse("tolerated is a number of passages. Make it a whole number.")
    passages = [_Table(row, path, f"passage {n}") for n, row in enumerate(top.items("passages"), 1)]
    structure = Structure(
        top.text("title") or "Structure",
        tuple(_part(table, kinds) for table in tables),
        demand=_flow(top, "demand"),
        passages=tuple(_passage(table, kinds) for table in passages),
        tolerated=int(top.number("tolerated")),
        conditions=tuple(name for name, kind in kinds.items() if kind == "condition"),
        story=top.text("story"),
        dossier=_dossier(top, kinds) if "dossier" in top.values else None,
    )
    for place, flaw in flaws(structure):
        raise FileError(path, flaw, place)
    return structure


class _Table:
    """A table of the file, whose values are checked as they are read."""

    def __init__(self, values: object, path: str | os.PathLike[str], place: str | None) -> None:
        self.path, self.place = path, place
        if not isinstance(values, Mapping):
            self.refuse('must be a table, such as { name = "G", kind = "grid", p = 0.02 }.')
        self.values = {str(key).lower(): value for key, value in values.items()}
        if len(self.values) < len(values):
            self.refuse("has a key twice, in different letter case. Keep one.")

    def refuse(self, problem: str) -> NoReturn:
        raise FileError(self.path, problem, self.place)

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                self.refuse(f"there is no key {key!r}. {suggestion(key, keys)}")

    def text(self, key: str) -> str:
        value = self.values.get(key, "")
        if not isinstance(value, str):
            self.refuse(f"{key} must be text, not {value!r}. Put it in quotes.")
        return " ".join(value.split())

    def number(self, key: str) -> float:
        value = self.values.get(key, 0)
        if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < 1e9:
            self.refuse(f"{key} must be a number from 0 up, without quotes, not {value!r}.")
        return value

    def items(self, key: str) -> list[Any]:
        value = self.values.get(key, [])
        if not isinstance(value, list | str):
            self.refuse(f"{key} must be a list. Write it as {key} = [ …, … ].")
        return value if isinstance(value, list) else [value]

    def names(self, key: str, known: Collection[str]) -> tuple[str, ...]:
        for name in self.items(key):
            if not isinstance(name, str) or name not in known:
                self.refuse(f"{key} names {name!r}, which is no part. {suggestion(name, known)}")
        return tuple(dict.fromkeys(self.items(key)))

    def probability(self, key: str) -> float:
        if not 0 < self.number(key) <= 1:
            self.refuse(
                f"{key} must be a probability, above 0 and at most 1. Write 1 in 50 as 0.02."
            )
        return self.number(key)


def _name(table: _Table, taken: Collection[str]) -> str:
    name = table.text("name")
    if not _NAME.fullmatch(name) or name.lower() in _RESERVED:
        table.refuse(f'{name!r} cannot be a name. Use a letter and up to five more, as in "P1".')
    if name in taken:
        table.refuse(f"the name {name} is used twice. List a shared part once.")
    return name


def _part(table: _Table, kinds: Mapping[str, str]) -> Part:
    name, p = table.text("name"), table.number("p")
    rate, interval, hours = map(table.number, ("rate", "interval", "hours"))
    if rate or interval or hours:
        if p or not rate or bool(interval) == bool(hours):
            table.refuse(
                "give p alone, or a rate with its test interval, or a rate with the hours that "
                "the part must run."
            )
        p = from_rate(rate, interval, hours)
        if not 0 < p < 0.9:
            table.refuse(f"this rate gives the probability {p:g}. Give it per hour, such as 4e-5.")
    if not 0 < p < 1:
        table.refuse(
            "p must be a probability above 0 and below 1, such as 0.02. "
            "Leave out a part that cannot fail."
        )
    if not isinstance(late := table.values.get("late", False), bool):
        table.refuse(f"late must be true or false, without quotes, not {late!r}.")
    return Part(
        name,
        kinds[name],
        p,
        tuple(dict.fromkeys(_need(text, table, kinds) for text in table.items("needs"))),
        _flow(table, "capacity"),
        table.text("label"),
        table.text("fault"),
        room=re.sub(r"^the ", "", table.text("room").lower()),
        strikes=table.names("strikes", kinds),
        late=late,
        too_small_for=table.names("too_small_for", kinds),
        rate=rate,
        interval=interval,
        hours=hours,
    )


def _dossier(top: _Table, kinds: Mapping[str, str]) -> Dossier:
    table = _Table(top.values["dossier"], top.path, "dossier")
    table.allow(_DOSSIER_KEYS)
    if not table.text("note") or not table.number("demands"):
        table.refuse("give a note, and the demands a year, such as demands = 6.")
    paragraphs = (" ".join(text.split()) for text in re.split(r"\n\s*\n", table.values["note"]))
    rows = enumerate(table.items("measures"), 1)
    measures = tuple(_measure(_Table(row, top.path, f"measure {n}"), kinds) for n, row in rows)
    if len({measure.part for measure in measures}) < len(measures):
        table.refuse("two measures are for one part. Keep one: an answer names the part.")
    if measures and table.number("budget") < min(measure.price for measure in measures):
        table.refuse(
            "the budget pays for no measure. Give it in thousands of euros, as prices are."
        )
    return Dossier(
        "\n\n".join(filter(None, paragraphs)),
        table.number("demands"),
        table.probability("too_much"),
        table.probability("norm"),
        measures,
        round(table.number("budget")),
    )


def _measure(table: _Table, kinds: Mapping[str, str]) -> Measure:
    table.allow(_MEASURE_KEYS)
    part, text = table.text("part"), table.text("text")
    if part not in kinds:
        table.refuse(f"it is for {part!r}, which is no part. {suggestion(part, kinds)}")
    if not text or table.number("factor") <= 1 or table.number("price") < 1:
        table.refuse(
            "give its text, a factor above 1 by which the failure gets less likely, and a price "
            "in thousands of euros."
        )
    return Measure(part, text, table.number("factor"), round(table.number("price")))


def _flow(table: _Table, key: str) -> float:
    if 0 < table.number(key) < 1e-3:
        table.refuse(f"{key} is less than a litre a second. Give it in m³/s.")
    return table.number(key)


def _need(text: object, table: _Table, kinds: Mapping[str, str]) -> Need:
    forms = 'Write each need as "A", "A or B", or "2 of A, B, C".'
    if not isinstance(text, str):
        table.refuse(f"the need {text!r} is not text. {forms}")
    voting = re.fullmatch(r"\s*(\d{1,3})\s+of\s+(.*)", text, re.IGNORECASE | re.DOTALL)
    between = r",?\s+(?:or|and)\s+|[,;]" if voting else r"\s+or\s+"
    written = voting[2] if voting else text
    names = tuple(name.strip() for name in re.split(between, written, flags=re.IGNORECASE))
    for name in names:
        if not _NAME.fullmatch(name):
            table.refuse(f"the need {text!r} cannot be read. {forms}")
        if name not in kinds:
            table.refuse(f"it needs {name}, but there is no such part. {suggestion(name, kinds)}")
        if name == table.text("name") or names.count(name) > 1:
            table.refuse(f"the need {text!r} names {name} once too often. Take it out.")
    supply = KINDS[kinds[names[0]]].gives
    if supply is None:
        table.refuse(f"it needs {names[0]}, but a {kinds[names[0]]} supplies nothing. Take it out.")
    if any(KINDS[kinds[name]].gives != supply for name in names):
        table.refuse(f"the parts in {text!r} do not all give {supply}. Make them separate needs.")
    count = int(voting[1]) if voting else 1
    if not 1 <= count <= len(names):
        table.refuse(f"the need {text!r} must ask for 1 to {len(names)} of its parts.")
    return Need(supply, names, count)


def _written(need: Need) -> str:
    if need.count == 1:
        return " or ".join(need.suppliers)
    return f"{need.count} of {', '.join(need.suppliers)}"


def _passage(table: _Table, kinds: Mapping[str, str]) -> Passage:
    table.allow(("name", "parts"))
    names = table.items("parts")
    closers = [name for name, kind in kinds.items() if kind in ("gate", "wall")]
    for name in names:
        if name not in closers:
            table.refuse(f"{name!r} is not a gate or a wall. {suggestion(name, closers)}")
    if table.text("name") in _RESERVED:
        table.refuse(f'{table.text("name")!r} cannot be a name. Use one such as "north passage".')
    return Passage(
        table.text("name") or str(table.place),
        gates=tuple(name for name in names if kinds[name] == "gate"),
        walls=tuple(name for name in names if kinds[name] == "wall"),
    )
