"""Marks as a table: plain, or as Brightspace, Canvas and Moodle import them."""

import csv
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from autograder.course import attempts, clock
from autograder.course.words import counted, quoted, some
from autograder.results.mark_sheet import Result, Sheet
from autograder.roster.class_list import Person
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FileError

Value = str | float | None
Row = dict[str, Value]

# The columns by which each system knows a student, in the order that it asks for.
_IDENTITY: dict[str, Callable[[Person], Row]] = {
    "brightspace": lambda p: {"OrgDefinedId": p.number, "Username": _login(p)},
    "canvas": lambda p: {
        "Student": ", ".join(filter(None, (p.last_name, p.first_name))) or p.id,
        "ID": p.lms_id,
        "SIS User ID": p.number,
        "SIS Login ID": _login(p),
        "Section": "",
    },
    "moodle": lambda p: {
        "First name": p.first_name,
        "Last name": p.last_name,
        "ID number": p.number,
        "Username": _login(p),
        "Email address": p.email,
    },
}
LAYOUTS = ("plain", *_IDENTITY)
_ERASING = ("canvas", "moodle")  # they take an empty mark as an order to erase their own
_MOODLE_KEYS = ("ID number", "Username", "Email address")


def write(
    sheets: Sequence[Sheet],
    layout: str,
    path: Path,
    provisional: bool = False,
    only: Sequence[str] = (),
) -> tuple[int, list[str]]:
    """Save the `table`. Returns the number of students' rows, and remarks on what it lacks.

    If the table of several assignments has no row for a mark, that assignment gets a file of its
    own as well.
    """
    rows, lost = _table(sheets, layout, provisional, only)
    save(rows, path, layout, _headers(sheets, layout))
    remarks = []
    for sheet in sheets:
        said = _remarks(sheet, layout, provisional, only)
        own = path.with_stem(f"{path.stem}-{sheet.assignment}")
        # One that is left from an earlier export must not keep its older marks.
        if len(sheets) > 1 and layout in _ERASING and (sheet.assignment in lost or own.exists()):
            write([sheet], layout, own, provisional, only)
            said.append(f"Wrote its marks to {own} too.")
        if sheet.assignment in lost:
            said[-1] += f" Import that file as well. {_why_lost(lost[sheet.assignment])}"
        remarks += [f"{sheet.assignment}: {text}" if len(sheets) > 1 else text for text in said]
    return len(rows) - (layout == "canvas"), remarks


def table(
    sheets: Sequence[Sheet], layout: str, provisional: bool = False, only: Sequence[str] = ()
) -> list[Row]:
    """Of all students, or `only` some. An LMS gets only final marks, unless `provisional`.

    A table for Canvas or Moodle has only the students who have a mark in each column.
    """
    rows, lost = _table(sheets, layout, provisional, only)
    for assignment, students in lost.items():
        warnings.warn(f"Export {assignment} separately too. {_why_lost(students)}", stacklevel=2)
    return rows


def layout_named(name: str) -> str:
    if name.lower() not in LAYOUTS:
        raise FaultTreeError(f"There is no format {name.lower()!r}. Choose from: {some(LAYOUTS)}.")
    return name.lower()


def save(rows: list[Row], path: Path, layout: str, if_empty: Sequence[str] = ()) -> None:
    """`if_empty` are the headers of a table without rows."""
    headers = list(dict.fromkeys(header for row in rows for header in row) or if_empty)
    if layout == "brightspace":
        headers.sort(key=lambda header: header == "End-of-Line Indicator")
    grid: list[list[Value]] = [[*headers], *([row.get(h) for h in headers] for row in rows)]
    if path.suffix.lower() == ".xlsx":
        if layout != "plain":
            raise FileError(path, f"is a workbook, but {layout.title()} imports CSV. Use .csv.")
        write_whole(path, _workbook(grid))
        return
    text = io.StringIO()
    csv.writer(text).writerows([_text(value) for value in line] for line in grid)
    # Excel needs the mark to read accents; an LMS might take it for part of the first header.
    write_whole(path, text.getvalue().encode("utf-8-sig" if layout == "plain" else "utf-8"))


def _students(sheet: Sheet, layout: str, only: Sequence[str]) -> Iterator[tuple[Person, Result]]:
    """Everyone whom a table is about. An LMS may refuse a table with someone who has left."""
    pairs = [(person, result) for result in sheet.results for person in result.team.members]
    for person, result in sorted(pairs, key=lambda pair: pair[0].id.casefold()):
        is_known = layout == "plain" or person.id not in result.team.left
        if is_known and (not only or person.id in only):
            yield person, result


def _goes_out(result: Result, provisional: bool) -> bool:
    return result.has_score if provisional else result.is_definite


def _table(
    sheets: Sequence[Sheet], layout: str, provisional: bool, only: Sequence[str]
) -> tuple[list[Row], dict[str, list[str]]]:
    """The rows; and by assignment, the students who have a mark but no row."""
    if layout == "plain":
        return [_plain(s, *pair) for s in sheets for pair in _students(s, layout, only)], {}
    people: dict[str, Person] = {}
    marks: dict[str, dict[str, Value]] = {}
    for sheet in sheets:
        for person, result in _students(sheet, layout, only):
            score = result.score if _goes_out(result, provisional) else None
            if score is not None or layout not in _ERASING:
                people.setdefault(person.id, person)
                marks.setdefault(person.id, {})[sheet.assignment] = score
    # An assignment without any mark gets no column, or it would leave no row.
    marked = [s for s in sheets if any(s.assignment in theirs for theirs in marks.values())]
    rows, lost = [], dict[str, list[str]]()
    for student, theirs in marks.items():
        if layout not in _ERASING or len(theirs) == len({sheet.assignment for sheet in marked}):
            rows.append(lms_row(layout, people[student], theirs))
        else:
            for assignment in theirs:
                lost.setdefault(assignment, []).append(student)
    if layout == "canvas":
        most: Row = {sheet.assignment: sheet.max_score for sheet in marked or sheets}
        rows.insert(0, lms_row(layout, Person(""), most) | {"Student": "Points Possible"})
    return rows, lost


def lms_row(layout: str, person: Person, marks: Row, in_words: Sequence[str] = ()) -> Row:
    """`in_words` are the columns whose marks are no numbers."""
    if layout == "brightspace":
        marks = {
            f"{name} {'Text' if name in in_words else 'Points'} Grade": marks[name]
            for name in marks
        }
        marks["End-of-Line Indicator"] = "#"
    return _IDENTITY[layout](person) | marks


def _headers(sheets: Sequence[Sheet], layout: str) -> list[str]:
    marks: Row = dict.fromkeys(sheet.assignment for sheet in sheets)
    return [] if layout == "plain" else list(lms_row(layout, Person(""), marks))


def _why_lost(students: list[str]) -> str:
    return (
        f"The table of all assignments has no row for {some(students)}, because an empty mark for "
        "another assignment would erase an earlier one."
    )


def _remarks(sheet: Sheet, layout: str, provisional: bool, only: Sequence[str]) -> list[str]:
    students, remarks = list(_students(sheet, layout, only)), []
    results = [result for _, result in students]
    takers = attempts.takers(sheet.course, sheet.assignment)
    if still_open := [result.status for result in results if not result.is_definite]:
        reasons = "; ".join(sorted(set(still_open)))
        remarks.append(f"Not final for {counted(len(still_open), 'student')} ({reasons}).")
        if layout == "plain":
            remarks[-1] += " See the column 'status'."
        elif provisional:
            remarks[-1] += " The file has their points so far, where known."
    held = [person.id for person, result in students if not _goes_out(result, provisional)]
    if held and layout in _ERASING:
        why = "because an empty mark would erase an earlier mark in the LMS"
        remarks.append(f"These students' rows are left out, {why}: {some(held)}.")
    elif held and layout != "plain":
        remarks.append(
            f"The marks of {some(held)} are left empty. If Brightspace has marks for them, check "
            "in its preview that the import keeps those."
        )
    left = sorted(n for r in sheet.results for n in r.team.left if not only or n in only)
    if left and layout != "plain":
        remarks.append(f"Left out, because they are no longer on the class list: {some(left)}.")
    remarks += sheet.not_named
    if any(result.doubt for result in results):
        command = f"ftcourse report {quoted(sheet.assignment)}"
        remarks.append(f"`{command}` says why a mark is open (not final), and what to do.")
    if zeros := sum(result.is_missing and result.is_definite for result in results):
        remarks.append(f"0 points for {counted(zeros, 'student')} with no submission.")
    if excused := [person.id for person, _ in students if takers.excuses(person.ids)]:
        remarks.append(f"Excused, which only `export --total` takes into account: {some(excused)}.")
    return remarks + without_key([p for p, r in students if _goes_out(r, provisional)], layout)


def without_key(people: list[Person], layout: str) -> list[str]:
    """Warn of rows whose student the LMS cannot find. Canvas falls back on the name."""
    if layout == "brightspace":
        if unknown := [p.id for p in people if not any(_IDENTITY[layout](p).values())]:
            return [
                f"Brightspace cannot find {some(unknown)} without a student number or a login "
                "name. Add one to the class list, and export again."
            ]
    elif layout == "moodle":
        lacking = {k: [p.id for p in people if not _IDENTITY[layout](p)[k]] for k in _MOODLE_KEYS}
        return [
            f'In Moodle\'s import, do not choose {key} under "Map from": it is empty for '
            f"{some(students)}. Moodle would stop there, or give that mark to the student in the "
            "row above."
            for key, students in lacking.items()
            if 0 < len(students) < len(people)
        ]
    return []


def _login(person: Person) -> str:
    """An id that came from a column of numbers or of email addresses is no login name."""
    return person.username or ("" if person.id in (person.number, person.email) else person.id)


def _plain(sheet: Sheet, person: Person, result: Result) -> Row:
    """nbgrader's own columns come first."""
    known = result.has_score
    due, handed_in = (
        f"{clock.local(sheet.course, moment).isoformat(' ', 'seconds')}" if moment else ""
        for moment in (result.team.due, result.team.handed_in.get(result.team.counts or ""))
    )
    row: Row = {
        "assignment": sheet.assignment,
        "duedate": due,
        "timestamp": handed_in,
        "student_id": person.id,
        "last_name": person.last_name,
        "first_name": person.first_name,
        "email": person.email,
        "raw_score": result.earned if known else None,
        "late_submission_penalty": result.penalty if known else None,
        "score": result.score if known else None,
        "max_score": sheet.max_score,
        "status": result.status,
        "needs_manual_grade": " ".join(
            q.label for q in sheet.questions if q.place in result.unmarked
        ),
        "student_number": person.number,
        "group": result.team.group,
        "submitted_by": result.team.counts,
    }
    for question in sheet.questions:
        if question.points or result.points.get(question.place):
            row[question.label] = result.points.get(question.place) if known else None
    return row


def _text(value: Value) -> str:
    if isinstance(value, str):
        # A spreadsheet would run it as a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else f"{round(value, 4):.10g}"


def _workbook(grid: list[list[Value]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, content = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Marks", "A2"
    for row, line in enumerate(grid, 1):
        for column, value in enumerate(line, 1):
            if isinstance(value, str):
                sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
            elif value is not None:
                sheet.cell(row, column, round(value, 4))
    book.save(content)
    return content.getvalue()
