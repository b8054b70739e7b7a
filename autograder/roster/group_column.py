"""Which column of a class list has the groups, and which group a cell stands for.

A group shares one mark, so where that is in doubt the instructor is asked.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from statistics import median

from autograder.course.words import counted, quoted, some
from autograder.roster.class_list import Person
from ftlib.errors import FileError
from ftlib.files.header import fold, without_unit
from ftlib.files.options import spelled
from ftlib.files.table import Table, listed

HEADERS = (
    *("group", "group name", "groups", "groep", "groepen", "groepsnaam", "group number"),
    *("groepsnummer", "groepnummer", "team", "team name", "teamnaam", "team number", "teamnummer"),
)
_MENTIONS_GROUPS = re.compile(r"group|groep|teams?$", re.IGNORECASE)
_NAMES_GROUPS = re.compile(r"(group|groep|team)(s|en)?(id|no|nr|number|nummer)?$")
# Such a column says something about a group, and people of different groups have the same in it.
_ABOUT_A_GROUP = re.compile(
    r"[<(]|(\b(grade|mark|point|result|feedback|size|role|rol)|score|cijfer|punten|grootte)s?\b",
    re.IGNORECASE,
)
_MARK = re.compile(r"[\d.,/% ]*|pass(ed)?|fail(ed)?|(in)?complete|(on)?voldoende", re.IGNORECASE)
# What people write where there is no group, without its punctuation: "-" and "?" come to nothing.
_NONE = re.compile(
    r"|nvt|na|nan|null|nil|none|no|nee|geen|tb[ad]|ntb|unknown|onbekend|unassigned|ungrouped"
    r"|(no|geen|zonder|noggeen|notina|notinany|nietineen)(group|groep|team)(s|en|yet)?"
    r"|notapplicable|nietvantoepassing|notassigned|nietingedeeld"
    r"|alone|alleen|solo|individual|individueel"
    # Moodle's own words, and the starts of its sentences.
    r"|default(group|team)|standaardgroep|(notamemberofanygroup|lidvangeenenkelegroep).*"
)
_SEVERAL = re.compile(r"(memberofmorethanonegroup|lidvanmeerdaneengroep).*")
_LARGEST = 10  # more students than this are a class rather than a team


def find(table: Table, chosen: str | None) -> str:
    """The header, or "" if there is none."""
    if column := table.find(HEADERS, chosen, required=False, flag="--group-column"):
        return column
    # Brightspace names the column after the group category.
    alike = [str(h) for h in table.frame if _MENTIONS_GROUPS.search(str(h))]
    alike = [header for header in alike if not _ABOUT_A_GROUP.search(header)]
    if len(alike) > 1:
        problem = f"has several columns that may hold groups: {listed(alike)}."
        raise _which(table, problem, alike)
    for header in alike:
        cells = [text for text in table.frame[header] if not _is_none(text)]
        if cells and not _NAMES_GROUPS.search(fold(header)) and all(map(_MARK.fullmatch, cells)):
            raise _which(table, "this column may hold groups or marks.", alike)
    return "".join(alike)


def _which(table: Table, problem: str, headers: list[str]) -> FileError:
    readings = {}
    for header in headers:
        names = sorted({text for text in table.frame[header] if not _is_none(text)})
        gives = f"gives {counted(len(names), 'group')}: {some(names, 4)}"
        readings[spelled("--group-column", header)] = gives
    return table.ask(problem, readings | {"--no-groups": "lets everyone work alone"}, 0, *headers)


class Groups:
    """Reads the cells of `column`. With `named`, only a group whose name starts so counts."""

    def __init__(
        self, table: Table, column: str, named: str | None, known: Sequence[Person]
    ) -> None:
        self._table, self._column, self._named = table, column, named
        self._spellings = {_folded(person.group): person.group for person in known}
        self._in_several: list[str] = []
        # Moodle lists all of a student's groups. Under "Group", a comma is part of the name.
        self._has_lists = named or fold(without_unit(column)).endswith(("groups", "groepen"))
        if named and not column:
            problem = "has no column of groups for --groups-named. Name one with --group-column."
            raise FileError(table.path, problem, "header")
        if named and not any(map(self._counting, table.frame[column])):
            names = sorted({name for text in table.frame[column] for name in self._names(text)})
            problem = f"has no group whose name starts with {named!r}. Its groups are"
            raise FileError(
                table.path, f"{problem} {listed(names) or 'empty'}. Correct --groups-named."
            )

    def of(self, text: str, line: int, student: str, role: str) -> str:
        if _SEVERAL.fullmatch(fold(text)) and role == "student":
            self._in_several.append(student)
        names = self._counting(text)
        if len(names) > 1 and role == "student":
            advice = f"Give the start of that group's name, as in --groups-named {_example(names)}."
            if self._named:
                advice = "Give --groups-named a longer text, or leave one group in this cell."
            problem = (
                f"{student} is in several groups: {listed(names)}. Only one of them can be used "
                "for marks."
            )
            raise self._table.error(line, self._column, f"{problem} {advice}")
        return self._spellings.setdefault(_folded(names[0]), names[0]) if len(names) == 1 else ""

    def remarks(self, people: Sequence[Person]) -> list[str]:
        remarks = []
        if self._named:
            remarks.append(f"Only groups whose name starts with {self._named!r} count.")
        if self._in_several:
            remarks.append(
                f"Moodle has several groups for {some(self._in_several)}, and this file does not "
                "say which. They get no group. To choose one, read Moodle's table of participants "
                "with --groups-named."
            )
        sizes = Counter(p.group for p in people if p.group and p.role == "student")
        if commas := [name for name in sizes if ", " in name]:
            remarks.append(
                f"{commas[0]!r} is read as the name of one group. If it is a list of groups, "
                "choose one with --groups-named."
            )
        # A class, or a word for "no group" that is not known here, would let strangers share.
        most = min(_LARGEST, max(6, 2 * median(sizes.values() or [0])))
        doubtful = [
            name
            for name, size in sizes.most_common()
            if size > most or (size > 1 and (name.casefold() in ("0", "x") or _is_none(name)))
        ]
        if doubtful:
            others = (
                f" The same is true for {some([*map(repr, doubtful[1:])])}." if doubtful[1:] else ""
            )
            remarks.append(
                f"The {sizes[doubtful[0]]} students of the group {doubtful[0]!r} share one mark."
                f"{others} If they should not, empty those cells and read the list again, or add "
                "--groups-named or --no-groups."
            )
        return remarks

    def _names(self, text: str) -> list[str]:
        parts = re.split(r"[,;](?!\d$)", text) if self._has_lists and not _is_none(text) else [text]
        return list(dict.fromkeys(" ".join(part.split()) for part in parts if not _is_none(part)))

    def _counting(self, text: str) -> list[str]:
        start = _folded(self._named or "")
        return [name for name in self._names(text) if _folded(name).startswith(start)]


def _is_none(text: str) -> bool:
    is_symbol = any(unicodedata.category(sign) == "So" for sign in text)
    return bool(_NONE.fullmatch(fold(text)) or _SEVERAL.fullmatch(fold(text))) and not is_symbol


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _example(names: list[str]) -> str:
    return ", or --groups-named ".join(
        dict.fromkeys(quoted(name.rsplit(" ", 1)[0]) for name in names[:3])
    )
