"""Reading a class list as Brightspace, Canvas, Moodle or Excel save it, in English or Dutch."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from autograder.roster.class_list import Person, by_alias, is_valid_id
from autograder.roster.identity import NotTheSameError, Register
from ftlib.errors import FileError
from ftlib.files.header import fold
from ftlib.files.tables import Table, read_table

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
    "group": "group, group name, groups, groep, groepen, groepsnaam, group number, groepsnummer, "
    "groepnummer, team",
    "role": "role, roles, role name, rol, rollen",
}
_ALIASES = {field: names.split(", ") for field, names in _HEADERS.items()}
_STAFF = re.compile(r"instruct|teach|docent|lecturer|leraar|assist|tutor|grader|staff|^ta(enr|$)")
_STUDENTS = re.compile(r"student|learner|participant|cursist|deelnemer|leerling|^$")
_ONLOOKERS = re.compile(r"observer|guest|gast|auditor|designer|manager|waarnemer")
_LONGEST = 500  # characters, of a name, an address or a group
_IDS = ("id", "username", "number", "email")
# Rows of a Canvas gradebook, or at the foot of a sheet, that are not people.
_NOT_PEOPLE = {"pointspossible", "studenttest", "teststudent", "mogelijkepunten", "total", "totaal"}
# What people write where there is no group, without its punctuation: "-" and "?" come to nothing.
_NO_GROUP = re.compile(
    r"|nvt|na|nan|null|nil|none|no|nee|geen|tb[ad]|ntb|unknown|onbekend|unassigned|ungrouped"
    r"|(no|geen|zonder|noggeen|notina|notinany|nietineen)(group|groep|team)(s|en|yet)?"
    r"|notapplicable|nietvantoepassing|notassigned|nietingedeeld"
    r"|alone|alleen|solo|individual|individueel"
)
_NOTHING = re.compile(r"[-–—−_.?/ ]+|n\.v\.t\.?|#?n/a", re.IGNORECASE)


def read_people(
    path: Path,
    known: Sequence[Person] = (),
    *,
    id_column: str | None = None,
    group_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    same_person: Collection[str] = (),
) -> tuple[list[Person], list[str]]:
    """The people in the file, and remarks on how it was read.

    What the file has no column for stays as it is in `known`.
    """
    headers = [name for names in _ALIASES.values() for name in names]
    flags = {"sheet": "--sheet", "encoding": "--encoding"}
    table = read_table(path, headers, sheet=sheet, encoding=encoding, flags=flags)
    columns = _columns(table, id_column, group_column)
    keys = [field for field in (_IDS[:1] if id_column else _IDS) if field in columns]
    if not keys and not table.frame.empty:
        table.find(["username", "student number", "id"], flag="--id-column")
    if not keys:
        raise _nobody(path)
    ids = columns[keys[0]]
    remarks = [f"Ids come from the column {ids!r}."]
    if "group" in columns:
        remarks.append(f"Groups come from the column {columns['group']!r}.")
    earlier, groups = by_alias(known), {_fold_group(p.group): p.group for p in known}
    # Excel drops leading zeros when it saves a list again.
    with_zeros = {n.lstrip("0"): n for n in earlier if n.isdigit() and n.strip("0")}
    with_zeros = {short: n for short, n in with_zeros.items() if short not in earlier}
    people: dict[str, tuple[int, Person]] = {}
    register = Register(known, same_person)
    for line, row in zip(table.frame.index, table.frame.to_dict("records"), strict=True):
        cells = {field: " ".join(row[column].split()) for field, column in columns.items()}
        for field, text in cells.items():
            if len(text) > _LONGEST:
                problem = f"has {len(text):,} characters, and may have {_LONGEST}. Shorten it."
                raise table.error(line, columns[field], problem)
        fields = _fields(cells)
        for field in fields.keys() & {"id", "username", "number"}:
            fields[field] = with_zeros.get(fields[field], fields[field])
        # Moodle has no ID number for most teachers, so a row falls back on its next column.
        fields["id"] = next(filter(None, (fields[key] for key in keys)), "")
        filled = [fold(text) for text in row.values() if text]
        if not any(fields.values()) or filled[0] in _NOT_PEOPLE:
            continue
        if "role" in fields:
            fields["role"] = _role(fields["role"], table, line, columns["role"])
            if not fields["role"]:
                remarks.append(f"Left out line {line}, whose role is {cells['role']}.")
                continue
        if "group" in fields:
            fields["group"] = groups.setdefault(_fold_group(fields["group"]), fields["group"])
        try:
            person = register.person(fields, keep_id=not id_column)
        except NotTheSameError as error:
            raise table.error(line, columns.get(error.field, ids), str(error)) from error
        _require_id(person, table, line, ids)
        first, twin = people.setdefault(person.id.casefold(), (line, person))
        if replace(twin, id=person.id) != person:
            problem = f"{person.id!r} is on line {first} too, with other details. Keep one row."
            raise table.error(line, ids, problem)
    if not people:
        raise _nobody(path)
    found = [person for _, person in people.values()]
    return found, [*table.notes, *remarks, *_doubtful_groups(found)]


def _doubtful_groups(people: list[Person]) -> list[str]:
    """A word for "no group" that is not known here would let strangers share a mark."""
    sizes = Counter(person.group for person in people if person.group and person.role == "student")
    return [
        f"The {size} students of the group {name!r} share one mark. If that stands for no group, "
        "empty those cells and read the list again."
        for name, size in sizes.items()
        if size > 1 and (name.casefold() in ("0", "x") or size > max(6, 2 * median(sizes.values())))
    ]


def _nobody(path: Path) -> FileError:
    return FileError(path, "lists nobody. It needs a row for each person, below the headers.")


def _fold_group(name: str) -> str:
    return " ".join(name.casefold().split())


def _columns(table: Table, id_column: str | None, group_column: str | None) -> dict[str, str]:
    chosen = {"id": id_column, "group": group_column}
    columns = {
        field: table.find(
            names,
            chosen.get(field),
            required=False,
            flag=f"--{field}-column" if field in chosen else None,
        )
        for field, names in _ALIASES.items()
    }
    if table.find(["sis user id", "sis login id"], required=False):
        # Canvas's ID is its own serial number, which no student knows.
        columns["lms_id"] = table.find(["id"], required=False) or columns["lms_id"]
        columns["id"] = columns["id"] if id_column else ""
    if not columns["group"]:
        # Brightspace names the column after the group category; a grade item has <…> in it.
        alike = [str(h) for h in table.frame if re.search(r"(?i)^[^<(]*gro(up|ep)[^<(]*$", str(h))]
        if len(alike) > 1:
            problem = f"has several columns of groups, {alike}. Choose one with --group-column."
            raise FileError(table.path, problem, "header")
        columns["group"] = "".join(alike)
    if columns["first_name"] and not columns["last_name"]:
        columns["last_name"], columns["name"] = columns["name"], ""
    # An LMS writes a column even where it has nothing for it, such as Moodle's ID number.
    return {
        field: column
        for field, column in columns.items()
        if column and (field == "group" or chosen.get(field) or table.frame[column].ne("").any())
    }


def _fields(cells: dict[str, str]) -> dict[str, str]:
    # A program that took a column for numbers writes 12 as 12.0.
    fields = {field: re.sub(r"^(\d+)[.,]0$", r"\1", text) for field, text in cells.items()}
    fields = {field: "" if _NOTHING.fullmatch(text) else text for field, text in fields.items()}
    is_symbol = any(unicodedata.category(sign) == "So" for sign in fields.get("group", ""))
    if "group" in fields and _NO_GROUP.fullmatch(fold(fields["group"])) and not is_symbol:
        fields["group"] = ""
    for field in fields.keys() & {"id", "username", "number"}:
        fields[field] = fields[field].lstrip("#'")  # how Brightspace and Excel mark text
    if "lms_id" in fields:
        fields["lms_id"] = re.sub(r"^\D+ (?=\d+$)", "", fields["lms_id"])  # "Participant 412"
    name, prefix = fields.pop("name", ""), fields.pop("prefix", "")
    if name and "last_name" not in fields:
        if "," in name:
            fields["last_name"], fields["first_name"] = map(str.strip, name.split(",", 1))
        else:
            fields["first_name"], _, fields["last_name"] = name.partition(" ")
    if prefix:
        fields["last_name"] = f"{prefix} {fields.get('last_name', '')}".strip()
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
            f"{person.id!r} cannot name a student's folder. Use letters, digits and . _ - @, "
            "or choose another column with --id-column."
        )
    else:
        return
    raise table.error(line, column, problem)
