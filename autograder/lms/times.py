"""Reading a table of when each student handed in: a Canvas or Moodle download has no times."""

import re
from datetime import datetime, time
from pathlib import Path

from autograder.course import Course, clock
from autograder.course.words import some
from autograder.lms import owners
from autograder.lms.file_names import Origin
from autograder.roster import class_list, records
from autograder.roster.class_list_file import ID_HEADERS, NOTHING, plain_id, with_zeros
from ftlib.files.table import Table
from ftlib.files.tables import read_table

_TIMES = (
    *("submitted", "handed in", "last modified (submission)", "submitted at", "submission date"),
    *("ingeleverd", "ingestuurd", "laatst gewijzigd (inzending)", "inleverdatum"),
    *("time", "timestamp", "tijd", "tijdstip"),
)
# Moodle's grading worksheet has these two, also where it may show no email address.
_PARTICIPANT, _NAME = ("identifier", "identificatie"), ("full name", "volledige naam")


def read(course: Course, assignment: str, path: Path) -> tuple[dict[str, datetime], list[str]]:
    """The times in UTC by student, and remarks on how they were read."""
    table = read_table(path, [*ID_HEADERS, *_TIMES, *_PARTICIPANT])
    moments = _moments(course, table)
    found: dict[str, set[datetime]] = {}
    for line, student in _students(course, assignment, table, list(moments)).items():
        found.setdefault(student, set()).add(moments[line])
    if twice := [student for student in found if len(found[student]) > 1]:
        table.notes.append(f"{path.name} has several times for {some(twice)}. The latest counts.")
    return {student: max(found[student]) for student in found}, table.notes


def _moments(course: Course, table: Table) -> dict[int, datetime]:
    """By line, for the lines that have one."""
    column, zones = table.find(_TIMES), {}
    for line, text in table.frame[column].items():
        # Moodle writes "-" for someone who has handed in nothing.
        plain, zones[line] = clock.split_zone("" if NOTHING.fullmatch(text) else text)
        table.frame.loc[line, column] = plain
    dates, moments, days = table.dates(column).dropna(), {}, []
    for line, moment in zip(dates.index, dates, strict=True):
        if not (utc := clock.in_zone(course, moment.to_pydatetime(), zones[line])):
            raise table.error(line, column, clock.unknown_zone(zones[line]))
        moments[line] = utc
        if moment.time() == time() and not clock.has_time(table.frame[column][line]):
            days.append(table.place(line))
    if days:
        table.notes.append(f"Only a date is given on {some(days)}, so the time is taken as 00:00.")
    return moments


def _students(course: Course, assignment: str, table: Table, lines: list[int]) -> dict[int, str]:
    """By line. Any of a row's ids may name the student, but they must agree."""
    people = class_list.read(course, assignment)
    aliases = class_list.by_alias(people)
    aliases |= {short: aliases[number] for short, number in with_zeros(aliases).items()}
    participants = _participants(table, lines)
    columns = [column for name in ID_HEADERS if (column := table.find([name], required=False))]
    if not columns:
        columns = [table.find(_NAME if participants else ("id", "email"))]
    # These get the student whom their upload gets.
    matches = records.read(course, assignment).matches
    by_upload, _ = owners.find(
        {source.key: source for source in participants.values()}, people, matches
    )
    students = {}
    for line in lines:
        ids = [name for column in columns if (name := plain_id(table.frame[column][line]))]
        known = sorted({aliases[name].id for name in map(str.casefold, ids) if name in aliases})
        if len(known) > 1:
            problem = (
                f"this row names both {known[0]} and {known[1]}. Correct it, or remove a column."
            )
            raise table.error(line, columns[0], problem)
        if not known and line in participants and participants[line].key in by_upload:
            known = [by_upload[participants[line].key]]
        if not ids and not known:
            raise table.error(line, columns[0], "is empty. Fill it in, or remove the row.")
        if people and not known:
            problem = f"{ids[0]!r} is not on the class list. Correct it, or remove the row."
            raise table.error(line, columns[0], problem)
        students[line] = (known or ids)[0]
    return students


def _participants(table: Table, lines: list[int]) -> dict[int, Origin]:
    """By line of a Moodle worksheet: the number and the name that its upload has."""
    numbers, names = (table.find(headers, required=False) for headers in (_PARTICIPANT, _NAME))
    return {
        line: Origin("Moodle", number[0], table.frame[names][line], "")
        for line in (lines if numbers and names else ())
        if (number := re.search(r"\d+$", table.frame[numbers][line]))
    }
