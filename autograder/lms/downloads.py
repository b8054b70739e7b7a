"""Collecting the submissions that an instructor has downloaded from an LMS."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from datetime import datetime
from os.path import commonprefix
from pathlib import Path

from autograder.course import Course, clock
from autograder.course.words import quoted, some
from autograder.lms import archive, file_names, owners
from autograder.lms.archive import Entry
from autograder.lms.file_names import Origin
from autograder.roster import class_list, filled_in, notebook_files, records, submissions, unread
from autograder.roster.class_list import Person
from autograder.roster.which_attempt import OtherAttempt
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.header import fold

Uploads = dict[Origin, dict[str, Entry]]
_COPY = re.compile(r"( ?\(\d+\)|-copy\d*|-\d+)+(?=\.ipynb$)")


def collect(
    course: Course, assignment: str, path: Path, matches: Mapping[str, str]
) -> tuple[Counter[str], list[str]]:
    """File each upload under its student. Returns the changes, and remarks for the instructor."""
    people, record = class_list.read(course, assignment), records.read(course, assignment)
    changes: Counter[str] = Counter()
    ignored = records.Decisions.read(course, assignment).ignored
    with archive.opened(path) as entries, submissions.all_or_nothing() as undo:
        by_key, strays = _uploads(entries, path, people, assignment)
        _refuse_another_assignment(course, assignment, path, by_key)
        for key, name in matches.items():
            if key not in by_key:
                raise FileError(
                    path, f"has no upload with the number {key!r}. Choose from: {some([*by_key])}."
                )
            record.matches[key] = _listed(people, name).id
        sources = {key: next(iter(uploads)) for key, uploads in by_key.items()}
        students, doubts = owners.find(sources, people, record.matches)
        if not students and all(s.anonymous or s.stray for s in sources.values()):
            raise FileError(
                path,
                "names no students, because the assignment is graded anonymously in Canvas. Turn "
                "that off in the assignment's settings, and download again.",
            )
        owners.require_one_each(sources, students, matches)
        record.unmatched = {k: why for k, why in record.unmatched.items() if k not in by_key}
        record.unmatched |= {key: why for key, why in doubts.items() if key not in ignored}
        remarks = (
            [f"Skipped, because these files have no student's name: {some(strays)}."]
            if strays
            else []
        )
        remarks += owners.refile(
            course, assignment, record, {sources[k]: students[k] for k in students}
        )
        if matches:
            named = {source.prefix: students[key] for key in matches for source in by_key[key]}
            remarks += owners.correct(course, assignment, record, named)
        for key, student in students.items():
            change, notes = _file(course, assignment, student, by_key[key], record, undo)
            changes[change] += 1
            remarks += [f"{student}: {note}" for note in notes]
        records.save(course, assignment, record)
    return changes, remarks


def _uploads(
    entries: list[Entry], path: Path, people: list[Person], assignment: str
) -> tuple[dict[str, Uploads], list[str]]:
    if path.is_file() and _from_the_browser(path.name, assignment, entries):
        entries = [Entry(path.name, path.stat().st_size, path.read_bytes, is_link=False)]
    entries = [entry for entry in entries if entry.name != "index.html"]  # Brightspace's contents
    system = file_names.system_of([entry.name for entry in entries])
    directory = file_names.Directory(people)
    by_key: dict[str, Uploads] = {}
    strays = []
    for entry in entries:
        if system:
            found = file_names.origin(entry.name, system, directory)
        else:
            found = _in_folder(entry.name, directory.aliases)
        if found := found or _from_the_browser(entry.name, assignment):
            source, name = found
            by_key.setdefault(source.key, {}).setdefault(source, {})[name] = entry
        else:
            strays.append(entry)
    if not by_key:
        raise FileError(
            path,
            "has no submissions that can be recognised. Use the zip exactly as Brightspace, "
            "Canvas or Moodle gave it, or a zip with one folder for each id on the class list.",
        )
    around = commonprefix([entry.name for entry in entries]).rpartition("/")[0]
    unnamed = _stray_uploads(strays, around)
    taken = {entry.name for files in unnamed.values() for entry in files.values()}
    for source, files in unnamed.items():
        by_key.setdefault(source.key, {})[source] = files
    return by_key, [entry.name for entry in strays if entry.name not in taken]


def _stray_uploads(strays: list[Entry], around: str) -> Uploads:
    """Each file or folder directly in the folder `around` that may hold someone's work."""
    found: Uploads = {}
    for entry in strays:
        key, _, name = entry.name.removeprefix(around).lstrip("/").partition("/")
        found.setdefault(Origin("", key, key, f"{key}/", stray=True), {})[name or key] = entry
    return {
        source: files for source, files in found.items() if any(map(unread.may_hold_work, files))
    }


def _in_folder(path: str, aliases: dict[str, Person]) -> tuple[Origin, str] | None:
    parts = path.split("/")
    for depth, folder in enumerate(parts[:-1], 1):
        if folder.casefold() in aliases:
            return Origin("", folder, folder, f"{folder}/"), "/".join(parts[depth:])
    return None


def _from_the_browser(
    path: str, assignment: str, inside: Sequence[Entry] = ()
) -> tuple[Origin, str] | None:
    """The browser edition's ASSIGNMENT-ID.zip, in which all lies under ID/ASSIGNMENT/."""
    name = path.rpartition("/")[2]
    found = re.fullmatch(rf"{re.escape(assignment)}-(\w[\w.@+-]*?)(?: ?\(\d+\))?\.zip", name)
    if not found or not all(e.name.startswith(f"{found[1]}/{assignment}/") for e in inside):
        return None
    return Origin("", found[1], found[1], f"{found[1]}/"), name


def _refuse_another_assignment(
    course: Course, assignment: str, path: Path, by_key: dict[str, Uploads]
) -> None:
    """It would displace everyone's work, and the right download would then pass for older."""
    lessons = {a: [fold(master.stem) for master in course.masters(a)] for a in course.assignments()}
    students, attempt = Counter[str](), OtherAttempt(course, assignment)
    for uploads in by_key.values():
        files = [file for one in uploads.values() for file in archive.Upload.of(one).files.items()]
        notebooks = [name for name, start in files if notebook_files.may_be_notebook(name, start)]
        names = " ".join(fold(Path(name).name) for name in notebooks)
        held = [a for a, stems in lessons.items() if any(stem in names for stem in stems)]
        students.update(
            [attempt.in_files(dict(files)) or assignment] if assignment in held else held
        )
    for other, count in students.most_common(1):
        if count > students[assignment]:
            raise FileError(
                path,
                f"holds notebooks of {other} rather than {assignment}, so nothing was collected. "
                f"Give the download of {assignment}, or run `ftcourse collect {quoted(other)}` "
                "with this one.",
            )


def _listed(people: list[Person], name: str) -> Person:
    if person := class_list.by_alias(people).get(name.casefold()):
        return person
    raise FaultTreeError(
        f"--match: {name!r} is not on the class list. `ftcourse roster` shows the list."
    )


def _file(
    course: Course,
    assignment: str,
    student: str,
    uploads: Uploads,
    record: records.Record,
    undo: ExitStack,
) -> tuple[str, list[str]]:
    """File a student's uploads, and enter them in `record`. Returns the change, and remarks."""
    merged, utc = _merge(course, assignment, student, uploads, undo)
    digest, notes = _digest(uploads, merged), merged.notes
    is_there = (course.submitted / student / assignment).is_dir()
    if is_there and record.uploads.get(student, {}).get("unread_digest") == digest:
        return "unchanged", merged.unread  # what the instructor has unpacked by hand must stay
    change = submissions.put(course, student, assignment, merged.files, utc, undo)
    source, name = _to_answer(uploads)
    facts = {"prefix": source.prefix, "file": name, "late": source.late}
    if change == "blank":
        merged.unread += unread.broken_among(merged.files)
    doubt = {"unread": merged.unread, "unread_digest": digest} if merged.unread else {}
    if change == "blank" and not doubt:
        notes.append("This upload has no answers in it, so the earlier work is kept.")
    elif change == "blank":
        record.uploads[student] = record.uploads.get(student, facts) | doubt
    elif change != "older":
        record.uploads[student] = facts | {"notes": notes} | doubt
    return change, [*merged.unread, *notes]


def _digest(uploads: Uploads, merged: archive.Upload) -> str:
    """Of what was read, and of the sizes of the rest."""
    sizes = sorted((s.prefix, entry.size) for s in uploads for entry in uploads[s].values())
    digest = hashlib.sha256(ascii(sizes).encode())
    for name in sorted(merged.files):
        digest.update(merged.files[name])
    return digest.hexdigest()[:16]


def _merge(
    course: Course, assignment: str, student: str, uploads: Uploads, undo: ExitStack
) -> tuple[archive.Upload, datetime | None]:
    """Brightspace keeps every upload. The last version of each file counts, at the last time."""
    moments = sorted({source.moment for source in uploads}, key=lambda m: m or datetime.min)
    merged, release, utc = archive.Upload(), course.release / assignment, None
    for moment in moments:
        sources = [source for source in uploads if source.moment == moment]
        entries: dict[str, Entry] = {}
        for name, entry in (item for source in sources for item in uploads[source].items()):
            entries[f"{len(entries)}/{name}" if name in entries else name] = entry
        upload = archive.Upload.of(entries)
        new, files, merged.notes = upload.files, merged.files, upload.notes
        filled = filled_in.by_lesson(new, release) if merged.unread else {}
        if filled_in.is_in_each_lesson(filled, release):
            merged.unread = []  # the student has handed it all in again
        merged.unread = list(dict.fromkeys(merged.unread + upload.unread))
        if blanks := _blanks_over_work(new, files, release):
            when = moment and clock.to_utc(course, moment)
            submissions.shelve(course, student, assignment, new, when, undo)
            for name in blanks:
                if broken := unread.broken_among({name: new[name]}):
                    merged.unread += broken
                else:
                    merged.notes.append(
                        f"The last `{name}` has no answers in it, so the earlier one is kept."
                    )
            if not (new := {name: new[name] for name in new if name not in blanks}):
                continue
        if files:
            submissions.shelve(course, student, assignment, files, utc, undo)
        again = set(map(_original, new))
        merged.files = {name: files[name] for name in files if _original(name) not in again} | new
        utc = clock.to_utc(course, moment) if moment else None
    return merged, utc


def _original(name: str) -> str:
    return _COPY.sub("", name.casefold())


def _blanks_over_work(new: dict[str, bytes], old: dict[str, bytes], release: Path) -> list[str]:
    def has_work(files: dict[str, bytes], name: str) -> bool:
        namesakes = {n: files[n] for n in files if _original(n) == _original(name)}
        return bool(namesakes) and filled_in.in_files(namesakes, release).filled > 0

    return [name for name in new if has_work(old, name) and not has_work(new, name)]


def _to_answer(uploads: Uploads) -> tuple[Origin, str]:
    """The file to send feedback to: of the last upload, and of a kind that can hold a page."""

    def merit(file: tuple[Origin, str]) -> tuple[datetime, bool, list[bool]]:
        source, name = file
        kinds = [name.lower().endswith(ending) for ending in (".html", ".ipynb", ".zip")]
        return source.moment or datetime.min, bool(source.file_id), kinds

    return max(((source, name) for source in uploads for name in uploads[source]), key=merit)
