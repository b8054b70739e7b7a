"""A structure as plain data, and an instructor's file of it in TOML. See docs/structures.md."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, fields, replace
from difflib import SequenceMatcher
from itertools import chain, combinations
from typing import Any, NoReturn

from autograder.course.stored import require_format
from autograder.judging.truth_table import MOST_PARTS
from autograder.structure_model.model import (
    FLOW,
    KINDS,
    TOP,
    WARNING,
    WARNINGS,
    Dossier,
    Measure,
    Need,
    Part,
    Passage,
    Structure,
    from_rate,
)
from autograder.structure_model.simulator import State, simulate
from autograder.structure_model.words import flow, listed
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
# The model tree doubles with each part in a loop, and with each pump of another size.
_MOST_IN_LOOPS, _MOST_PUMPS = 6, 6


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


def flaws(structure: Structure) -> Iterator[tuple[str | None, str]]:
    """Yield the place of each flaw in the whole, and a message with its cause and the mend."""
    for part in structure.parts:
        for flaw in chain(_part_flaws(part), _sharing_flaws(structure, part)):
            yield f"part {part.name}", flaw
    water = _barrier_flaws if structure.passages else _pumping_flaws
    yield from ((None, flaw) for flaw in water(_all_in_time(structure)))
    for one, other in combinations(structure.rooms, 2):
        if _are_one_room(one, other):
            yield None, f"there are rooms {one!r} and {other!r}. If that is one, spell it one way."

    looped = [name for name in structure.by_name if name in structure.upstream(name)]
    working = simulate(_all_in_time(structure)).working
    if dead := [name for name in looped if name not in working]:
        yield None, f"{listed(dead)} wait for each other, and never work. Give the loop a source."
    if len(looped) > _MOST_IN_LOOPS:
        problem = (
            f"{listed(looped)} feed each other. At most {_MOST_IN_LOOPS} parts can be in loops."
        )
        yield None, problem
    state = simulate(structure)
    if (state.flooded or state.open_passages or _is_never_warned(structure, state)) and (
        state.working != working
    ):
        idle = listed(name for name in structure.by_name if name in working - state.working)
        yield (
            None,
            f"{idle} can never work, and nothing else does the job. See late and too_small_for.",
        )


def _are_one_room(one: str, other: str) -> bool:
    """Whether the names differ by a typing slip. "Hall 1" and "hall 2" do not."""
    first, second = (
        "".join(word for word in name.split() if word not in rest.split())
        for name, rest in ((one, other), (other, one))
    )
    return (first + second).isalpha() and SequenceMatcher(None, first, second).ratio() >= 0.8


def _is_never_warned(structure: Structure, state: State) -> bool:
    return structure.family == "tunnel" and not state.warned


def _all_in_time(structure: Structure) -> Structure:
    return structure.with_parts(
        *(replace(p, late=False, too_small_for=()) for p in structure.parts)
    )


def _sharing_flaws(structure: Structure, part: Part) -> Iterator[str]:
    """Those of rooms, causes and sources that are too small."""
    struck = [structure[name] for name in part.strikes]
    if part.kind == "hazard" and not structure.struck_by(part):
        mend = suggestion(part.room, [room for room, parts in structure.rooms.items() if parts])
        yield f'its room is empty. Give it and its parts one, as in room = "cellar". {mend}'
    if part.kind == "cause" and not struck:
        yield 'it strikes nothing. Name the parts that it stops, as in strikes = ["P1", "P2"].'
    if part.kind in ("cause", "mode") and part.room:
        yield f'a {part.kind} has no room. For all that stands in one, write kind = "hazard".'
    if part.kind not in ("cause", "mode") and struck:
        yield "only a cause or a mode strikes parts. Leave that out."
    if part.kind == "mode" and struck[1:]:
        yield 'a mode belongs to one part. For several, write kind = "cause".'
    if any(other.is_cause or other.kind == "condition" for other in struck):
        yield "it strikes something that is no part. Name the parts themselves."
    if part.is_cause and not part.fault:
        yield 'say what happens, as in fault = "The cellar floods".'
    if (part.is_cause or part.kind in ("wall", "condition")) and part.late:
        yield f"a {part.kind} cannot be late. Leave that out."
    if part.kind == "condition" and part.room:
        yield "a condition has no room. Leave that out."
    for name in part.too_small_for:
        if KINDS[part.kind].gives != "power" or part.name not in structure.upstream(name):
            yield f"it gives no power to {name}. Take {name} out of too_small_for."
        elif KINDS[structure[name].kind].gives == "power":
            yield f"{name} only passes power on. In too_small_for, name the parts that use it."


def _part_flaws(part: Part) -> Iterator[str]:
    if part.kind == "pump" and not part.capacity:
        yield "a pump needs a capacity in m³/s. Add one, such as capacity = 5."
    if part.kind != "pump" and part.capacity:
        yield "only a pump has a capacity. Leave it out."
    if part.kind in ("switchboard", "changeover", "tie") and not part.suppliers("power"):
        yield 'nothing feeds it. Name its source of power, as in needs = ["G"].'
    if (part.is_cause or part.kind in ("wall", "condition")) and part.needs:
        yield f"a {part.kind} has no needs. Leave them out."
    for need in part.needs:
        if need.supply == "water" and part.kind != "pump":
            yield "only a pump needs a rack, valve or main. List all of those with the pump."
        if need.supply == "water" and need.suppliers[1:]:
            yield "a pump has one way for its water. Make each rack, valve or main its own need."


def _pumping_flaws(structure: Structure) -> Iterator[str]:
    pumps = structure.of_kind("pump")
    if not structure.demand:
        yield "there is no top event. Give a demand for the pumps, or passages for the gates."
    if strays := structure.of_kind("gate", "wall", "condition"):
        yield f"{strays[0].title} belongs to a barrier. Leave it out, or give passages, no demand."
    if structure.tolerated:
        yield "tolerated counts open passages, and there are none. Leave it out."
    if len(pumps) > _MOST_PUMPS:
        yield f"there are {len(pumps)} pumps. Join some, to leave at most {_MOST_PUMPS}."
    state = simulate(structure)
    if state.flooded and len(state.working) == len(structure.parts):
        yield (
            f"the pumps give {flow(state.flow)} in all, and can never meet the demand of "
            f"{flow(structure.demand)}. Lower the demand, or add a pump."
        )


def _barrier_flaws(structure: Structure) -> Iterator[str]:
    passages = structure.passages
    if structure.demand or structure.of_kind("pump", *WARNINGS):
        yield "a structure with passages has no demand, pumps, signs or booms. Choose one family."
    places = Counter(name for passage in passages for name in passage.gates + passage.walls)
    for part in structure.of_kind("gate", "wall"):
        if places[part.name] != 1:
            yield f"{part.title} is listed {places[part.name]} times in passages. List it once."
    names = Counter([*(passage.name for passage in passages), *structure.by_name])
    for passage in passages:
        if not passage.gates:
            yield f"{passage.name} has no gate. Give it one."
        if names[passage.name] > 1:
            yield f"the name {passage.name} is used twice. Give the passage another."
    if structure.tolerated >= len(passages):
        yield f"all passages may stay open. Set tolerated to {len(passages) - 1} or less."
    if structure.conditions and (len(structure.conditions) != len(passages) or structure.tolerated):
        yield "give one condition for each number of open passages, and leave out tolerated."
