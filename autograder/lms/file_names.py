"""How Brightspace, Canvas and Moodle name what is in a download of submissions."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import pandas as pd

from autograder.roster.class_list import Person, by_alias
from ftlib.files import dates
from ftlib.files.cells import AmbiguousError
from ftlib.files.header import fold

_LAYOUTS = {
    # 4711-90210 - First Last - Mar 6, 2026 1149 PM/file, or … PM - file
    "Brightspace": r"(?P<key>\d+)-\d+ - (?P<who>[^/]+?) ?- "
    r"(?P<day>[\w., ]+ \d{4}|\d+[-._]\d+[-._]\d+) "
    r"(?P<hour>\d\d?)[:._]?(?P<minute>\d\d)(?P<half> ?[AaPp]\.?[Mm]\.?)?(?: ?\(\d+\))?(?:/| - )",
    # First Last_4711_assignsubmission_file/file, or …_file_/file, or …_file_file
    "Moodle": r"(?P<who>[^/]+?)(?:_(?P<key>\d+))?_assignsubmission_[a-z]+(?:_?/|_)",
    # lastfirst_4711_90210_file, or lastfirst_LATE_4711_90210_file; typed text has no file number
    # With anonymous grading: anon_Xy3Zq_90210_file, or LATE_anon_Xy3Zq_90210_file
    "Canvas": r"(?:(?P<late_anonymous>LATE_)?(?P<anonymous>anon_[A-Za-z0-9]{5})"
    r"|(?P<who>[^/]*?)_(?P<late>(?i:late)_)?(?P<key>\d+))"
    r"_(?:(?P<file_id>\d+)_|(?=(text|link)\.html$))",
}


@dataclass(frozen=True)
class Origin:
    system: str  # "" for plain folders, one for each student id
    key: str  # the LMS's own number for the student or group
    who: str
    prefix: str  # what the LMS put before the file's own name
    moment: datetime | None = None  # on the course's clock
    late: bool = False
    anonymous: bool = False
    file_id: str = ""  # Canvas's number for the file
    stray: bool = False  # a file or folder whose name follows no layout, and is nobody's id


def origin(
    path: str, system: str, directory: "Directory | None" = None
) -> tuple[Origin, str] | None:
    """Whose file this is, and the student's own name for it. Folders around it are passed over."""
    found = re.fullmatch(f"(?:[^/]+/)*?(?P<prefix>{_LAYOUTS[system]})(?P<file>.+)", path)
    if not found:
        return None
    parts = found.groupdict("")
    moment = None
    if "day" in parts:
        text = f"{parts['day']} {parts['hour']}:{parts['minute']}{parts['half']}"
        try:
            read = dates.parse(pd.Series([text], dtype=object), None).iloc[0]
            moment = None if pd.isna(read) else read.to_pydatetime()
        except AmbiguousError:
            moment = None
    who, anonymous = parts["who"], parts.get("anonymous", "")
    late, file_id = bool(parts.get("late") or parts.get("late_anonymous")), parts.get("file_id", "")
    key = anonymous or parts["key"] or who
    source = Origin(system, key, who, parts["prefix"], moment, late, bool(anonymous), file_id)
    if file_id and not (late or anonymous):
        return _with_number_in_name(source, parts["file"], directory or Directory([]))
    return source, parts["file"]


def _with_number_in_name(source: Origin, file: str, directory: "Directory") -> tuple[Origin, str]:
    """In Canvas, team_7_41_902_a is the file `a` of team_7, or the file `902_a` of user 7.

    A name on the class list decides. Or else the sizes: a group's number is small, and a file's
    is large. Or else a user's number on the class list.
    """
    more = re.fullmatch(r"(?:(\d+)_|(?=(?:text|link)\.html$))(.+)", file)
    if not more:
        return source, file
    other = replace(
        source,
        who=f"{source.who}_{source.key}",
        key=source.file_id,
        file_id=more[1] or "",
        prefix=source.prefix + file.removesuffix(more[2]),
    )
    by_size = len(source.key) <= 2 and int(other.file_id or 0) > int(other.key)
    for_source = directory.has_name(source.who), False, directory.has_number(source.key)
    for_other = directory.has_name(other.who), by_size, directory.has_number(other.key)
    return (other, more[2]) if for_other > for_source else (source, file)


def system_of(paths: Sequence[str]) -> str:
    """The LMS whose names most of the files have; "" if none has half of them."""
    counts = {
        system: sum(bool(re.match(f"(?:[^/]+/)*?{layout}", path)) for path in paths)
        for system, layout in _LAYOUTS.items()
    }
    best = max(counts, key=lambda system: counts[system])
    return best if counts[best] and 2 * counts[best] >= len(paths) else ""


class Directory:
    """Finds the students whom an LMS's name can stand for."""

    def __init__(self, people: Sequence[Person]) -> None:
        self.people, self.aliases = people, by_alias(people)
        self.names: dict[str, list[Person]] = {}
        for person in people:
            spellings = {fold(person.name), fold(person.last_name + person.first_name)}
            for spelling in (spellings | {_any_order(person.name)}) - {""}:
                self.names.setdefault(spelling, []).append(person)

    def has_name(self, name: str) -> bool:
        return fold(name) in self.names or any(_names_group(name, p) for p in self.people)

    def has_number(self, number: str) -> bool:
        return any(person.lms_id == number for person in self.people)

    def candidates(self, source: Origin) -> list[Person]:
        if source.anonymous or source.stray:
            return []
        numbered = [person for person in self.people if person.lms_id == source.key]
        if source.system == "Canvas" and numbered:
            return numbered
        parts = [source.who, *re.split(r" - |(?<=\d)-(?=\D)", source.who)]
        for part in parts:
            if part.casefold() in self.aliases:
                return [self.aliases[part.casefold()]]
        for part in parts:
            named = self.names.get(fold(part)) or self.names.get(_any_order(part), [])
            if source.system == "Canvas":
                named = [person for person in named if not person.lms_id]
            if len(named) > 1:
                in_group = [p for p in named if p.group and fold(p.group) in map(fold, parts)]
                named = [p for p in named if p in numbered] or in_group or named
            if named:
                return named
        for part in parts:
            for person in self.people:
                if _names_group(part, person):
                    return [person]  # any member will do: it counts for them all
        return []


def _names_group(name: str, person: Person) -> bool:
    group = fold(person.group)
    return bool(group) and fold(name) in (group, f"group{group}", f"groep{group}", f"team{group}")


def _any_order(name: str) -> str:
    """The same for "Berg, Anna van den" and "Anna van den Berg"."""
    words = re.split(r"[\s,_]+", unicodedata.normalize("NFC", name))
    return " ".join(sorted(filter(None, map(fold, words))))
