"""A tree as people keep it in a spreadsheet: a row for each gate and each event."""

import math
import re
from collections.abc import Container
from contextlib import suppress
from functools import partial
from typing import Any

from ftlib.distributions import Lognormal
from ftlib.errors import FaultTreeError, FileError, warn
from ftlib.files.formats import not_a_tree
from ftlib.files.header import fold
from ftlib.files.linking import Definition, define, in_order
from ftlib.files.memory import require_memory
from ftlib.files.options import Options, spelled
from ftlib.files.receipt import Receipt, remarks
from ftlib.files.table import Table, listed
from ftlib.files.tables import read_table
from ftlib.files.tree_figures import Figure, read_figures, require_one_period
from ftlib.files.units import YEAR
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, Exactly, House
from ftlib.notation import counted
from ftlib.values import suggestion

Row = tuple[Definition, dict[str, Any]]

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
_COLUMNS = {
    "name": ("name", "id", "symbol", "event", "node", "naam", "symbool", "gebeurtenis")
    + ("event id", "event name", "identifier", "code", "tag", "ref", "nr", "no"),
    "gate": ("gate", "gate type", "type", "logic", "poort", "poorttype"),
    "inputs": ("inputs", "input", "children", "invoer", "ingangen"),
    "parent": (
        "parent",
        "parents",
        "parent id",
        "parent gate",
        "parent name",
        "input of",
        "input to",
    )
    + ("ouder", "bovenliggend", "bovenliggende poort"),
    "probability": (
        "probability",
        "p",
        "prob",
        "failure probability",
        "kans",
        "faalkans",
        "pf",
        "pfd",
    ),
    "rate": ("rate", "failure rate", "lambda", "λ", "frequency", "faalfrequentie", "frequentie"),
    "label": ("label", "description", "omschrijving", "beschrijving"),
    "kind": ("kind",),
    "unit": ("unit", "units", "eenheid", "per", "period", "periode", "referentieperiode"),
    "k": ("k",),
    "error factor": ("error factor", "ef", "foutfactor"),
}
_HEADERS = [alias for aliases in _COLUMNS.values() for alias in aliases]
# Longer headers, such as "probability per year".
_STARTS = {
    "probability": re.compile("(failure|annual)?probability|(faal)?kans"),
    "rate": re.compile("(failure)?(rate|frequency)|(faal)?frequentie|lambda"),
}
_FIGURE = re.compile(r"[\d.,]+([eE]-?\d+)?\s*(%|/\S+|[a-z]{1,6})?|yes|no|ja|nee|true|false", re.I)
_DASHES = ("-", "–", "—")
_NO_PARENT = ("", "0", "none", "null", "na", "top", "root", "geen", "nvt")
_MEMORY_PER_ROW = 3000


def read_with_receipts(
    paths: list[str], top: str | None, options: Options
) -> tuple[list[Definition], list[Receipt]]:
    """The gates and events of one or more tables, and how each table was read."""
    tables = _tables(paths, options)
    rows, known = _all_rows(tables), dict[str, Definition]()
    for definition, row in rows:
        define(known, row["name"], definition)
    if any(row["parent"] for _, row in rows):
        _link_to_parents(rows, known)
    for definition, row in rows:
        names = [name for cell in row["inputs"] for name in split_inputs(cell, known)]
        for name in names:
            if name not in known:
                raise definition.error(
                    f"the input {name!r} of {row['name']!r} has no row. {suggestion(name, known)} "
                    "Give every gate and event a row, and separate inputs with commas."
                    + _unread_sheets(tables)
                )
            definition.inputs.append(known[name])
        try:
            _interpret(definition, row)
        except FaultTreeError as error:
            raise definition.error(str(error)) from None
    if top is None:
        _check_all_used(list(known.values()))
    return list(known.values()), [table.receipt for table in tables]


def _unread_sheets(tables: list[Table]) -> str:
    read = [name for table in tables for name in table.sheets]
    left = [name for table in tables for name in table.other_sheets if name not in read]
    return f" Not read: the sheets {listed(left)}. Name all that count with sheet=." * bool(left)


def _link_to_parents(rows: list[Row], known: dict[str, Definition]) -> None:
    """Enter each row among the inputs of its parents. A gate that lists its own must agree."""
    inputs = {row["name"]: row["inputs"] for _, row in rows}
    own = {
        name: {n for c in cells for n in split_inputs(c, known)} for name, cells in inputs.items()
    }
    for definition, row in rows:
        for parent in dict.fromkeys(split_inputs(row["parent"], known)):
            if parent not in known:
                if fold(parent) in _NO_PARENT or any(own.values()):
                    continue
                problem = f"the parent {parent!r} of {row['name']!r} has no row."
                raise definition.error(
                    f"{problem} {suggestion(parent, known)} Give every gate a row."
                )
            if not own[parent]:
                inputs[parent].append(row["name"])
            elif row["name"] not in own[parent]:
                table, line = row["source"]
                readings = {
                    spelled(table.options.column_flag(other), ""): f"follows the column of {role}"
                    for role, other in (("inputs", "parent"), ("parents", "inputs"))
                }
                problem = f"{row['name']!r} has the parent {parent!r}, but is not among its inputs."
                raise table.ask(problem, readings, line)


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
        raise FaultTreeError(
            f"the gate {name!r} has no inputs. List them in the column inputs, or name it as "
            "their parent."
        )
    if row["probability"]:
        raise FaultTreeError(
            f"the gate {name!r} has {row['probability']!r} as its probability, but that follows "
            "from its inputs. Empty the cell. In a CSV file, put a list of inputs in quotes."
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
            'gate and inputs. If the column has another header, give columns={"probability": ...}.'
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


def _tables(paths: list[str], options: Options) -> list[Table]:
    options.require_roles(_COLUMNS)
    chosen = options.get("columns") or {}

    def read(path: str, sheet: str) -> Table:
        table = read_table(path, [*chosen.values(), *_HEADERS], sheet=sheet, options=options)
        # With several tables, a chosen column is in only some of them.
        own = {r: h for r, h in chosen.items() if not h or table.find([h], required=False)}
        table.options = options.with_given(columns=own) if chosen else options
        return table

    tables = [read(path, sheet) for path in paths for sheet in options.texts("sheet") or [""]]
    for table in tables:
        if not any(_columns(table).values()) and len(table.frame.columns) < 3:
            raise not_a_tree(table.path, "text of an unknown format")
    # A workbook may hold variants of a tree, so a further sheet counts only if it fills a gap.
    spare = [read(table.path, name) for table in tables for name in table.other_sheets]
    while extra := _next_sheet(tables, spare):
        tables.append(extra)
        spare = [table for table in spare if table is not extra]
    for role, header in chosen.items():
        if all(table.options.column(role) is None for table in tables):
            tables[0].find((), header, flag=options.column_flag(role))
    for first in (table for table in tables if table.other_sheets):
        read_too, left = (
            listed([t.sheets[0] for t in some if t.path == first.path]) for some in (tables, spare)
        )
        first.notes[:] = [note for note in first.notes if "sheet" not in note[:10]]
        first.notes.append(
            f"The tree was read from {read_too}." + f" Sheets left out: {left}." * bool(left)
        )
    return tables


def _all_rows(tables: list[Table]) -> list[Row]:
    """Each row that defines a gate or an event, with its cells by the keys of `_COLUMNS`."""
    given = tables[0].options.get("mission_time")
    inputs, mission_time = _inputs(tables, _all_names(tables)), YEAR if given is None else given
    rows = [row for table in tables for row in _rows(table, inputs, mission_time)]
    require_one_period([(*row["source"], row["figure"]) for _, row in rows], mission_time)
    for table in tables:
        for remark in table.receipt.warnings + remarks(table.receipt):
            warn(table.path, remark)
    return rows


def split_inputs(cell: str, known: Container[str]) -> list[str]:
    """Split a cell into inputs, at each comma or space that is not part of a name."""
    if " ".join(cell.split()) in known:
        return [" ".join(cell.split())]
    names: list[str] = []
    for part in re.split(r"[;|\n]", cell):
        for piece in [part] if " ".join(part.split()) in known else part.split(","):
            words = piece.split()
            whole = " ".join(words) in known or (words and not any(w in known for w in words))
            names += [" ".join(words)] if whole else words
    return names


def _columns(table: Table) -> dict[str, str]:
    found = {role: table.role(role, aliases) for role, aliases in _COLUMNS.items()}
    for role, start in _STARTS.items():
        if not (found["probability"] or found["rate"]) and table.options.column(role) is None:
            found[role] = table.one_of(role, [c for c in table.spare() if start.match(fold(c))])
    return found


def _name_columns(table: Table) -> dict[str, set[str]]:
    """Each column that may hold the names, such as ID and Name, with what it holds."""
    aliases = [chosen] if (chosen := table.options.column("name")) else _COLUMNS["name"]
    found = filter(None, (table.find([alias], required=False) for alias in aliases))
    return {column: {" ".join(cell.split()) for cell in table.frame[column]} for column in found}


def _all_names(tables: list[Table]) -> set[str]:
    return {name for table in tables for names in _name_columns(table).values() for name in names}


def _inputs(tables: list[Table], known: set[str]) -> set[str]:
    """The names that rows refer to: as their inputs, or as their parent."""
    columns = [
        table.frame[name]
        for table, roles in zip(tables, map(_columns, tables), strict=True)
        for name in filter(None, [*_input_columns(table, roles["inputs"]), roles["parent"]])
    ]
    cells = {cell for column in columns for cell in column if cell.strip("-–—")}
    return {name for cell in cells for name in split_inputs(cell, known)}


def _next_sheet(tables: list[Table], spare: list[Table]) -> Table | None:
    """A sheet that defines inputs which are still missing, or has gates over the events so far."""
    for table in spare:
        with suppress(FileError):  # such a sheet is about something else
            names, own_names = _all_names(tables), _all_names([table])
            inputs, own_inputs = (_inputs(some, names | own_names) for some in (tables, [table]))
            fits = own_names & (inputs - names) if inputs else own_inputs & names
            if fits and any(_columns(table)[role] for role in ("probability", "rate", "gate")):
                return table
    return None


def _rows(table: Table, all_inputs: set[str], mission_time: float) -> list[Row]:
    require_memory(table.path, _MEMORY_PER_ROW * len(table.frame))
    table.role("name", _COLUMNS["name"], required=True)
    columns = _columns(table)
    inputs = _input_columns(table, columns["inputs"])
    has_figures = columns["probability"] or columns["rate"]
    if inputs or columns["parent"] or not has_figures:  # a second table may give only those
        table.role("gate", _COLUMNS["gate"], required=True)
    if not (inputs or columns["parent"] or has_figures):
        table.role("inputs", _COLUMNS["inputs"], required=True)
    table.use("inputs", " + ".join(inputs))
    _choose_names(table, columns, all_inputs)
    figures = read_figures(table, columns, mission_time)
    numbers = {
        key: table.numbers(columns[key], lenient=True)
        for key in ("k", "error factor")
        if columns[key]
    }
    known = {*_name_columns(table), columns["rate"]}
    for column in table.spare():
        if column not in known and table.frame[column].map(_FIGURE.fullmatch).any():
            table.receipt.unused[column] = (
                f"with {listed([*filter(None, table.frame[column].unique())][:3])}"
            )
    table.name_others()
    rows: dict[object, Row] = {}
    sheet = f"sheet {table.sheets[0]!r}, " if table.sheets else ""
    continued = set(table.merged.get(columns["name"], ()))  # one gate, with an input on each row
    for line, cells in zip(table.frame.index, table.frame.to_dict("records"), strict=True):
        place = sheet + table.place(line)
        row: dict[str, Any] = {key: cells.get(column, "") for key, column in columns.items()}
        row |= {key: "" for key in ("gate", *numbers) if row[key] in _DASHES}
        row["inputs"] = [cells[column] for column in inputs if cells[column].strip("-–—")]
        row["name"], row["source"] = " ".join(row["name"].split()), (table, line)
        figure = row["figure"] = figures.get(line, Figure("", math.nan, None))
        row["numbers"] = {key: values[line] for key, values in numbers.items()}
        row["probability"], row["numbers"]["probability"] = figure.text, figure.value
        first = rows[row["name"]][1] if row["name"] in rows else None
        if first and line in continued and first["inputs"]:
            first["inputs"] += [cell for cell in row["inputs"] if cell not in first["inputs"]]
        elif (
            first
            and row["parent"]
            and all(row[k] in ("", first[k]) for k in ("gate", "probability"))
        ):
            first["parent"] += f";{row['parent']}"  # a shared event has a row under each gate
        elif row["name"]:
            rows[line if first else row["name"]] = (
                Definition("event", row["name"], table.path, place),
                row,
            )
        elif row["gate"] or row["inputs"] or row["probability"]:
            raise FileError(table.path, "this row has no name. Name it, or remove it.", place)
    if columns["parent"]:
        table.receipt.warnings += _twins([row for _, row in rows.values()])
    return list(rows.values())


def _twins(rows: list[dict[str, Any]]) -> list[str]:
    """With parents, nothing shows that a shared event has got two names."""
    seen: dict[str, str] = {}
    for row in (row for row in rows if row["probability"]):
        for key in filter(None, (row["name"].casefold(), row["label"].casefold())):
            if (first := seen.setdefault(key, row["name"])) != row["name"]:
                return [
                    f"{first!r} and {row['name']!r} look alike, but count as two events. If they "
                    "are one, give both rows the same name."
                ]
    return []


def _choose_names(table: Table, columns: dict[str, str], all_inputs: set[str]) -> None:
    """Names are in the column that the inputs refer to. Another such column gives the labels."""
    candidates = _name_columns(table)
    chosen = max(candidates, key=lambda column: len(candidates[column] & all_inputs))
    if chosen != columns["name"]:
        note = f"Inputs refer to the column {chosen!r}, so the names come from that column"
        table.notes.append(
            f"{note}." if columns["label"] else f"{note}, and the labels from the other."
        )
        columns["label"] = table.use("label", columns["label"] or columns["name"])
        columns["name"] = table.use("name", chosen)


def _input_columns(table: Table, first: str) -> list[str]:
    """Inputs stand in one cell, in columns "input 1", "input 2", or run on under no header."""
    found, running = [], False
    for header in map(str, table.frame.columns if table.options.column("inputs") != "" else ()):
        named = header == first or re.fullmatch(r"(inputs?|child|invoer|ingang)\d+", fold(header))
        running = bool(named or (running and re.fullmatch(r"column \d+", header)))
        if running:
            found.append(header)
    return found
