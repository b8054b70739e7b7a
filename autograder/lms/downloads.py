"""Collecting the submissions that an instructor has downloaded from an LMS."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

import pandas as pd

from autograder.course import Course, clock
from autograder.course.words import some
from autograder.lms import archive, file_names
from autograder.lms.archive import Entry
from autograder.lms.file_names import Origin
from autograder.roster import class_list, records, submissions
from autograder.roster.class_list import Person
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.header import fold
from ftlib.files.tables import read_table

Uploads = dict[Origin, dict[str, Entry]]
_ID_HEADERS = ("id", "username", "student number", "email address", "email", "id number")
_TIME_HEADERS = ("submitted", "handed in", "time", "timestamp", "last modified (submission)")
_COPY = re.compile(r"( ?\(\d+\)|-copy\d*|-\d+)+(?=\.ipynb$)")


def collect(
    course: Course, assignment: str, path: Path, matches: Mapping[str, str]
) -> tuple[Counter[str], list[str]]:
    """File each upload under its student. Returns the changes, and remarks for the instructor."""
    people, record = class_list.read(course, assignment), records.read(course, assignment)
    changes: Counter[str] = Counter()
    with archive.opened(path) as entries:
        by_key, strays = _uploads(entries, path, people)
        _refuse_another_assignment(course, assignment, path, by_key)
        for key, name in matches.items():
            if key not in by_key:
                raise FileError(path, f"has nothing under {key!r}. Choose from: {some([*by_key])}.")
            record.matches[key] = _listed(people, name).id
        owners = _owners(by_key, people, record)
        remarks = [f"Passed over, with no student's name: {some(strays)}."] if strays else []
        for key, student in owners.items():
            change, last, notes = _file(course, assignment, student, by_key[key])
            changes[change] += 1
            if change != "older":
                record.uploads[student] = {"prefix": last.prefix, "late": last.late, "notes": notes}
            remarks += [f"{student}: {note}" for note in notes]
    records.save(course, assignment, record)
    return changes, remarks


def read_times(course: Course, assignment: str, path: Path) -> dict[str, datetime]:
    """Times of handing in by student, from a table: a Canvas or Moodle download has none."""
    table = read_table(path, [*_ID_HEADERS, *_TIME_HEADERS])
    ids, column = table.find(_ID_HEADERS), table.find(_TIME_HEADERS)
    table.frame.loc[table.frame[column] == "-", column] = ""  # Moodle's "nothing handed in"
    people, times = class_list.read(course, assignment), {}
    aliases = class_list.by_alias(people)
    for line, moment in zip(table.frame.index, table.dates(column), strict=True):
        name, text = table.frame[ids][line], table.frame[column][line]
        if pd.isna(moment):
            continue
        if people and name.casefold() not in aliases:
            raise table.error(line, ids, f"{name!r} is not on the class list. Mend or remove it.")
        has_zone = re.fullmatch(r"[-\d]{10}[T ][\d:.]+(Z|[-+][\d:]+)", text)
        moment = datetime.fromisoformat(text) if has_zone else moment.to_pydatetime()
        times[aliases.get(name.casefold(), Person(name)).id] = clock.to_utc(course, moment)
    return times


def _uploads(
    entries: list[Entry], path: Path, people: list[Person]
) -> tuple[dict[str, Uploads], list[str]]:
    entries = [entry for entry in entries if entry.name != "index.html"]  # Brightspace's contents
    system, aliases = file_names.system_of([e.name for e in entries]), class_list.by_alias(people)
    by_key: dict[str, Uploads] = {}
    strays = []
    for entry in entries:
        found = file_names.origin(entry.name, system) if system else _in_folder(entry.name, aliases)
        if found:
            source, name = found
            by_key.setdefault(source.key, {}).setdefault(source, {})[name] = entry
        else:
            strays.append(entry.name)
    if not by_key:
        raise FileError(
            path,
            "holds no submissions as Brightspace, Canvas or Moodle name them, and no folders with "
            "the ids on the class list. Use the zip as the LMS gave it.",
        )
    return by_key, strays


def _in_folder(path: str, aliases: dict[str, Person]) -> tuple[Origin, str] | None:
    parts = path.split("/")
    for depth, folder in enumerate(parts[:-1], 1):
        if folder.casefold() in aliases:
            return Origin("", folder, folder, f"{folder}/"), "/".join(parts[depth:])
    return None


def _refuse_another_assignment(
    course: Course, assignment: str, path: Path, by_key: dict[str, Uploads]
) -> None:
    """It would displace everyone's work, and the right download would then pass for older."""
    lessons = {a: [fold(master.stem) for master in course.masters(a)] for a in course.assignments()}
    students: Counter[str] = Counter()
    for uploads in by_key.values():
        files = [name for entries in uploads.values() for name in archive.unpack(entries)[0]]
        names = " ".join(fold(Path(name).name) for name in files if ".ipynb" in name.lower())
        held = [a for a, stems in lessons.items() if any(stem in names for stem in stems)]
        students.update([assignment] if assignment in held else held)
    for other, count in students.most_common(1):
        if count > students[assignment]:
            raise FileError(
                path,
                f"holds notebooks of {other} rather than {assignment}, so nothing was collected. "
                f"Name the download of {assignment}, or run `ftcourse collect {other}` with this "
                "one.",
            )


def _owners(
    by_key: dict[str, Uploads], people: list[Person], record: records.Record
) -> dict[str, str]:
    """The student for each of the LMS's numbers. A doubt is recorded, and never guessed at."""
    directory, owners = file_names.Directory(people), {}
    names = {key: next(iter(uploads)) for key, uploads in by_key.items()}
    for key, source in names.items():
        record.unmatched.pop(key, None)
        found = [person.id for person in directory.candidates(source)]
        if key in record.matches:
            owners[key] = record.matches[key]
        elif not people:
            owners[key] = "-".join(filter(None, [fold(source.who)[:60], fold(key)[:20]]))
        elif len(found) == 1:
            owners[key] = found[0]
        else:
            why = f"could be {' or '.join(found)}" if found else "is not on the class list"
            record.unmatched[key] = f"{source.who} {why}"
    claims = Counter(owners.values())
    for key, student in list(owners.items()):
        if claims[student] > 1 and key not in record.matches:
            record.unmatched[key] = f"{names[key].who} is one of several who could be {student}"
            del owners[key]
    return owners


def _listed(people: list[Person], name: str) -> Person:
    if person := class_list.by_alias(people).get(name.casefold()):
        return person
    raise FaultTreeError(f"--match: {name!r} is not on the class list. `ftcourse roster` shows it.")


def _file(
    course: Course, assignment: str, student: str, uploads: Uploads
) -> tuple[str, Origin, list[str]]:
    """Brightspace keeps every upload. The last version of each file counts, at the last time."""
    moments = sorted({source.moment for source in uploads}, key=lambda m: m or datetime.min)
    files: dict[str, bytes] = {}
    for moment in moments:
        sources = [source for source in uploads if source.moment == moment]
        entries: dict[str, Entry] = {}
        for name, entry in (item for source in sources for item in uploads[source].items()):
            entries[f"{len(entries)}/{name}" if name in entries else name] = entry
        new, notes = archive.unpack(entries)
        again = {_COPY.sub("", name.casefold()) for name in new}
        files = {n: c for n, c in files.items() if _COPY.sub("", n.casefold()) not in again} | new
        utc = clock.to_utc(course, moment) if moment else None
        if moment != moments[-1]:
            submissions.shelve(course, student, assignment, files, utc)
    return submissions.put(course, student, assignment, files, utc), sources[-1], notes
