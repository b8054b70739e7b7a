"""Whose upload is whose, also for those that were collected before there was a class list."""

from collections import Counter
from collections.abc import Mapping

from autograder.course import Course
from autograder.course.words import counted
from autograder.lms import file_names
from autograder.lms.file_names import Origin
from autograder.roster import class_list, records
from autograder.roster.change_id import change_id
from autograder.roster.class_list import Person
from ftlib.files.header import fold


def find(
    sources: Mapping[str, Origin], people: list[Person], matches: Mapping[str, str]
) -> tuple[dict[str, str], dict[str, str]]:
    """By the LMS's number: the student, and where that is in doubt, why. It is never guessed."""
    directory, owners, doubts = file_names.Directory(people), {}, {}
    for key, source in sources.items():
        found = [person.id for person in directory.candidates(source)]
        if key in matches:
            owners[key] = matches[key]
        elif source.stray:
            doubts[key] = f"`{key}` is not named after a student's id"
        elif not people:
            owners[key] = _made_up_id(source) if source.system else source.key.casefold()
        elif len(found) == 1:
            owners[key] = found[0]
        elif source.anonymous:
            doubts[key] = f"Canvas does not say who {key} is"
        else:
            why = f"could be {' or '.join(found)}" if found else "is not on the class list"
            doubts[key] = f"{source.who} {why}"
    claims = Counter(owners.values())
    for key, student in list(owners.items()):
        if claims[student] > 1 and key not in matches:
            doubts[key] = f"{sources[key].who} is one of several who could be {student}"
            del owners[key]
    return owners, doubts


def apply_class_list(course: Course) -> list[str]:
    """Give what was collected without a class list to those who are on it now. Returns remarks."""
    remarks = []
    for assignment in course.assignments():
        record = records.read(course, assignment)
        if sources := {source.key: source for source in _without_owner(record).values()}:
            owners, _ = find(sources, class_list.read(course, assignment), record.matches)
            remarks += refile(course, assignment, record, {sources[k]: owners[k] for k in owners})
            records.save(course, assignment, record)
    return remarks


def refile(
    course: Course, assignment: str, record: records.Record, owners: Mapping[Origin, str]
) -> list[str]:
    """Move the work under a made-up id to its owner, with its marks. Returns remarks."""
    by_key = {source.key: student for source, student in owners.items()}
    # Canvas numbers a file the same in an anonymous download and in one with names.
    by_file = {source.file_id: student for source, student in owners.items() if source.file_id}
    remarks, moved = [], 0
    for old, source in _without_owner(record).items():
        new = by_key.get(source.key) or by_file.get(source.file_id, old)
        if new == old:
            continue
        if change_id(course, assignment, record, old, new):
            moved += 1
        else:
            remarks.append(
                f"{assignment}: {old} is {new}, but both have been marked. Choose one, and take "
                f"out the other's folder in submitted/ and `nbgrader db student remove {old}`."
            )
    if moved:
        those = f"{counted(moved, 'submission')} collected earlier"
        remarks.append(f"{assignment}: filed {those} under the student's own id, with any marks.")
    return remarks


def _made_up_id(source: Origin) -> str:
    return "-".join(filter(None, [fold(source.who)[:60], fold(source.key)[:20]]))


def _without_owner(record: records.Record) -> dict[str, Origin]:
    found = {}
    for student, upload in record.uploads.items():
        path = f"{upload['prefix']}text.html"  # a name that fits after any prefix
        system = file_names.system_of([path])
        source = file_names.origin(path, system) if system else None
        if source and _made_up_id(source[0]) == student:
            found[student] = source[0]
    return found
