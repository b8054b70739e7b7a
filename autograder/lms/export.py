"""Marks as a table: plain, or as Brightspace, Canvas and Moodle import them."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from autograder.course import clock
from autograder.results.mark_sheet import Result, Sheet
from autograder.roster.class_list import Person
from ftlib.atomic import write_whole
from ftlib.errors import FileError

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


def table(
    sheets: Sequence[Sheet], layout: str, provisional: bool = False, only: Sequence[str] = ()
) -> list[Row]:
    """Of all students, or `only` some. An LMS gets only final marks, unless `provisional`."""
    rows: dict[tuple[str, str], Row] = {}
    for sheet in sheets:
        for person, result in _students(sheet, only):
            if layout == "plain":
                rows[sheet.assignment, person.id] = _plain(sheet, person, result)
            else:
                row = rows.setdefault(("", person.id), _IDENTITY[layout](person))
                item = sheet.assignment + (" Points Grade" if layout == "brightspace" else "")
                goes_out = result.has_score if provisional else is_definite(result)
                row[item] = result.score if goes_out else None
    if layout == "brightspace":
        return [row | {"End-of-Line Indicator": "#"} for row in rows.values()]
    if layout == "canvas" and rows:
        most: Row = dict.fromkeys(_IDENTITY[layout](Person("")), "")
        most |= {"Student": "Points Possible"} | {s.assignment: s.max_score for s in sheets}
        # Canvas takes an empty mark as an order to erase the one that it has.
        marked = [r for r in rows.values() if any(r.get(s.assignment) is not None for s in sheets)]
        return [most, *marked]
    return list(rows.values())


def is_definite(result: Result) -> bool:
    """Tell whether the mark is final. Handing in nothing is a zero once the due date has passed."""
    due = result.team.due
    return result.final or (result.is_missing and not (due and due > clock.now()))


def save(rows: list[Row], path: Path, layout: str) -> None:
    headers = list(dict.fromkeys(header for row in rows for header in row))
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


def _students(sheet: Sheet, only: Sequence[str]) -> Iterator[tuple[Person, Result]]:
    pairs = [(person, result) for result in sheet.results for person in result.team.members]
    for person, result in sorted(pairs, key=lambda pair: pair[0].id.casefold()):
        if not only or person.id in only:
            yield person, result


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
