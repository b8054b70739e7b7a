"""Reading a class list as Brightspace, Canvas, Moodle or Excel save it, in English or Dutch."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from autograder.course.words import quoted, some
from autograder.roster import group_column as grouping
from autograder.roster.class_list import Person, by_alias, is_valid_id
from autograder.roster.identity import NotTheSameError, Register
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.header import fold
from ftlib.files.options import Options, spelled
from ftlib.files.receipt import Receipt
from ftlib.files.table import Table
from ftlib.files.tables import read_table

_HEADERS = {
    "id": "id",
    "username": "username, sis login id, login id, netid, login, login name, gebruikersnaam, "
    "inlognaam",
    "number": "org defined id, sis user id, id number, student number, student id, student no, "
    "student nr, studentnummer, studentennummer, studienummer, id-nummer, user id, nummer",
    "lms_id": "canvas user id, lms user id, identifier, identificatie",
    "first_name": "first name, given name, voornaam, roepnaam, voorletters",
    "prefix": "tussenvoegsel, tussenvoegsels, voorvoegsel, voorvoegsels",
    "last_name": "last name, surname, family name, achternaam",
    "name": "full name, name, student name, student, volledige naam, naam",
    "email": "email, email address, e-mailadres, mail",
    "role": "role, roles, role name, rol, rollen",
}
_ALIASES = {field: names.split(", ") for field, names in _HEADERS.items()}
_ROLES = {field: field.replace("_", " ") for field in (*_HEADERS, "group")}
_STAFF = re.compile(r"instruct|teach|docent|lecturer|leraar|assist|tutor|grader|staff|^ta(enr|$)")
_STUDENTS = re.compile(r"student|learner|participant|cursist|deelnemer|leerling|^$")
_ONLOOKERS = re.compile(r"observer|guest|gast|auditor|designer|manager|waarnemer")
_MAY_MATTER = re.compile(
    r"group|groep|team|duo|mail|login|user|nummer|number|n[ao]+me?$|id$|status|role?$"
)
_FLAGS = {
    name: f"--{name.replace('_', '-')}"
    for name in ("sheet", "encoding", "header_row", "separator", "id_column", "group_column")
}
_FLAGS["columns"] = "--column"
_LONGEST = 500  # characters, of a name, an address or a group
_IDS = ("id", "username", "number", "email")
ID_HEADERS = [name for field in _IDS for name in _ALIASES[field]]
# Rows of a Canvas gradebook, or at the foot of a sheet, that are not people.
_POINTS_ROW = {"pointspossible", "mogelijkepunten"}
_NOT_PEOPLE = {"studenttest", "teststudent", "total", "totaal"}
# How the headers of grades end in Brightspace, Moodle and Canvas.
_GRADE = re.compile(
    r"(<.*>| (points|weighted|text) grade| (grade|scheme) symbol| (numerator|denominator)"
    r"|\((real|echt|percentage|letter|feedback)\)"
    r"|(current|final) (score|points|grade)( \(.*\))?)$",
    re.IGNORECASE,
)
NOTHING = re.compile(r"[-–—−_.?/ ]+|n\.v\.t\.?|#?n/a", re.IGNORECASE)


def read_people(
    path: Path, known: Sequence[Person] = (), **reading: Any
) -> tuple[list[Person], list[str]]:
    """The people in the file, and the lines of its receipt. See `read_with_receipt`."""
    people, receipt = read_with_receipt(path, known, **reading)
    return people, receipt.lines()


def read_with_receipt(
    path: Path,
    known: Sequence[Person] = (),
    *,
    id_column: str | None = None,
    group_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    same_person: Collection[str] = (),
    no_groups: bool = False,
    groups_named: str | None = None,
    columns: Mapping[str, str] | None = None,
    header_row: int | None = None,
    separator: str | None = None,
) -> tuple[list[Person], Receipt]:
    """The people in the file, and how it was read.

    What the file has no column for stays as it is in `known`. With `no_groups`, nobody in the
    file is in a group. With `groups_named`, only a group whose name starts with that counts.
    `columns` has the header for a role, such as "first name", or "" for none.
    """
    options = Options(dict(locals()), _FLAGS)
    options.require_roles(_ROLES.values())
    id_column, group_column = map(options.column, ("id", "group"))
    if no_groups and (group_column or groups_named):
        other = "--group-column" if group_column else "--groups-named"
        raise FaultTreeError(f"--no-groups and {other} cannot be used together. Give one of them.")
    headers = [*grouping.HEADERS, *(name for names in _ALIASES.values() for name in names)]
    chosen = {options.column_flag(role): options.column(role) for role in _ROLES.values()}
    table = read_table(path, [*filter(None, chosen.values()), *headers], options=options)
    is_canvas = bool(table.find(["sis user id", "sis login id"], required=False))
    _drop_grades(table, is_canvas, chosen)
    columns = _columns(table, id_column, is_canvas)
    keys = [field for field in (_IDS[:1] if id_column else _IDS) if field in columns]
    if not keys and not table.frame.empty:
        flag = "--id-column. If the first row is a person, add --header-row 0 too"
        table.find(["username", "student number", "id"], flag=flag)
    if not keys:
        raise _nobody(path)
    ids = columns[keys[0]]
    table.use("id", ids)
    if not no_groups and group_column != "" and (column := grouping.find(table, group_column)):
        columns["group"] = table.use("group", column)
    _name_unused(table)
    left_out: dict[str, list[int]] = {}
    groups = grouping.Groups(table, columns.get("group", ""), groups_named, known)
    numbers = with_zeros(by_alias(known))
    people: dict[str, tuple[int, Person]] = {}
    register, unlike = Register(known, same_person), list[str]()
    for line, row in zip(table.frame.index, table.frame.to_dict("records"), strict=True):
        cells = {field: " ".join(row[column].split()) for field, column in columns.items()}
        for field, text in cells.items():
            if len(text) > _LONGEST:
                problem = (
                    f"has {len(text):,} characters, and may have at most {_LONGEST}. Shorten it."
                )
                raise table.error(line, columns[field], problem)
        fields = _fields(cells)
        for field in fields.keys() & {"id", "username", "number"}:
            fields[field] = numbers.get(fields[field], fields[field])
        # Moodle has no ID number for most teachers, so a row falls back on its next column.
        fields["id"] = next(filter(None, (fields[key] for key in keys)), "")
        filled = [fold(text) for text in row.values() if text]
        is_nobody = not filled or filled[0] in _NOT_PEOPLE or _POINTS_ROW.intersection(filled)
        if not any(fields.values()) or is_nobody or (is_canvas and _is_test_student(fields)):
            left_out.setdefault("as no real person", []).append(line)
            continue
        if "role" in fields:
            fields["role"] = _role(fields["role"], table, line, columns["role"])
            if not fields["role"]:
                left_out.setdefault(f"with the role {cells['role']}", []).append(line)
                continue
        if no_groups or "group" in fields:
            role = fields.get("role", "student")
            name = f"{fields.get('first_name', '')} {fields.get('last_name', '')}".strip()
            fields["group"] = groups.of(fields.get("group", ""), line, name or fields["id"], role)
        try:
            person = register.person(fields, keep_id=not id_column)
        except NotTheSameError as error:
            raise table.error(line, columns.get(error.field, ids), str(error)) from error
        _require_id(person, table, line, ids)
        if person.id.casefold() != fields["id"].casefold():
            unlike.append(person.id)
        first, twin = people.setdefault(person.id.casefold(), (line, person))
        if replace(twin, id=person.id) != person:
            problem = f"{person.id!r} is on line {first} too, with different details. Keep one row."
            raise table.error(line, ids, problem)
        if first != line:
            left_out.setdefault("as a repeat", []).append(line)
    if not people:
        raise _nobody(path)
    for why, lines in left_out.items():
        table.drop(table.frame.index.to_series().isin(lines), why)
    if unlike:
        table.notes.append(
            f"People who were already on the list keep their old id: {some(unlike, 3)}. To give "
            f"them the ids of this file, add --id-column {quoted(ids)}."
        )
    found = [person for _, person in people.values()]
    table.notes += groups.remarks(found)
    return found, table.receipt


def plain_id(text: str) -> str:
    """Without the sign by which Brightspace and Excel mark text."""
    return _plain(text).lstrip("#'")


def with_zeros(aliases: Collection[str]) -> dict[str, str]:
    """Known numbers, by what is left of them when Excel has dropped their leading zeros."""
    numbers = {n.lstrip("0"): n for n in aliases if n.isdigit() and n.strip("0")}
    return {short: n for short, n in numbers.items() if short not in aliases}


def _name_unused(table: Table) -> None:
    for column in table.spare():
        cells = [cell for cell in table.frame[column].unique() if cell]
        words = [fold(cell) for cell in cells]
        has_roles = any(map(_STAFF.match, words)) and any(map(_STUDENTS.match, words))
        if has_roles and "role" not in table.receipt.columns:
            table.receipt.warnings.append(
                f"Everyone counts as a student, but the column {column!r} has {some(cells, 3)}. "
                f"If those are roles, add {spelled(table.options.column_flag('role'), column)}."
            )
        elif _MAY_MATTER.search(fold(column)):
            table.receipt.unused[column] = f"with {some([cell[:30] for cell in cells], 3)}"
    table.name_others()


def _nobody(path: Path) -> FileError:
    return FileError(path, "lists nobody. It needs a row for each person, below the headers.")


def _is_test_student(fields: dict[str, str]) -> bool:
    name = fields.get("first_name", "") + fields.get("last_name", "")
    return fold(name) == "teststudent" and not fields.get("number")


def _drop_grades(table: Table, is_canvas: bool, keep: dict[str, str | None]) -> None:
    """A grade item may have any name, also "Group" or "Name"."""
    grades = {header for header in table.frame if _GRADE.search(str(header))}
    if is_canvas:  # it adds an assignment's id to its name, and has a row with the points
        most = table.frame[table.frame.map(fold).isin(_POINTS_ROW).any(axis=1)]
        grades |= {
            h for h in most if re.search(r"\(\d+\)$", str(h)) or most[h].str.match(r"\d").any()
        }
    grades -= {table.find([], header, flag=flag) for flag, header in keep.items() if header}
    table.frame = table.frame.drop(columns=list(grades))


def _columns(table: Table, id_column: str | None, is_canvas: bool) -> dict[str, str]:
    columns = {field: table.role(_ROLES[field], names) for field, names in _ALIASES.items()}
    if is_canvas:
        # Canvas's ID is its own serial number, which no student knows.
        columns["lms_id"] = table.role("lms id", ["id"]) or columns["lms_id"]
        columns["id"] = columns["id"] if id_column else ""
    if columns["first_name"] and not columns["last_name"]:
        columns["last_name"], columns["name"] = columns["name"], ""
    # An LMS writes a column even where it has nothing for it, such as Moodle's ID number.
    for field, column in columns.items():
        is_used = column and ((field == "id" and id_column) or table.frame[column].ne("").any())
        columns[field] = table.use(_ROLES[field], column if is_used else "")
    return {field: column for field, column in columns.items() if column}


def _plain(text: str) -> str:
    # A program that took a column for numbers writes 12 as 12.0.
    return "" if NOTHING.fullmatch(text) else re.sub(r"^(\d+)[.,]0$", r"\1", text)


def _fields(cells: dict[str, str]) -> dict[str, str]:
    fields = {field: (plain_id if field in _IDS else _plain)(cells[field]) for field in cells}
    if "lms_id" in fields:
        # Moodle writes "Participant 412", but "Deelnemer412".
        fields["lms_id"] = re.sub(r"^(\D+ |Deelnemer)(?=\d+$)", "", fields["lms_id"])
    name, prefix = fields.pop("name", ""), fields.pop("prefix", "")
    if name and "last_name" not in fields:
        if "," in name:
            fields["last_name"], fields["first_name"] = map(str.strip, name.split(",", 1))
        else:
            fields["first_name"], _, fields["last_name"] = name.partition(" ")
    if prefix:
        fields["last_name"] = f"{prefix} {fields.get('last_name', '')}".strip()
    if name and "first_name" not in fields:
        # Beside a surname, "Name" is the first name or the whole name.
        last = re.escape(fields["last_name"])
        fields["first_name"] = re.sub(rf"^{last}, | {last}$", "", name, flags=re.IGNORECASE)
    return fields


def _role(text: str, table: Table, line: int, column: str) -> str:
    word = fold(text)
    for pattern, role in ((_STAFF, "instructor"), (_STUDENTS, "student"), (_ONLOOKERS, "")):
        if pattern.search(word):
            return role
    raise table.error(line, column, f"{text!r} is not a role. Write student or instructor.")


def _require_id(person: Person, table: Table, line: int, column: str) -> None:
    if not person.id:
        problem = "is empty. Fill it in, or choose another column with --id-column."
    elif re.fullmatch(r"\d[.,]\d+E\+\d+", person.id, re.IGNORECASE):
        problem = f"Excel has rounded this id to {person.id}. Format the column as text."
    elif not is_valid_id(person.id):
        problem = (
            f"{person.id!r} cannot be used as the name of a student's folder. Use letters, digits "
            "and . _ - @, or choose another column with --id-column."
        )
    else:
        return
    raise table.error(line, column, problem)
