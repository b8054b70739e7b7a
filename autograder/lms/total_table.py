"""The totals as a table: plain, or as Brightspace, Canvas and Moodle import them."""

from fractions import Fraction
from pathlib import Path

from autograder.course.words import some
from autograder.lms import export
from autograder.lms.export import Row
from autograder.results.totals import Total, Totals
from autograder.roster.class_list import Person


def write(totals: Totals, layout: str, path: Path) -> tuple[int, list[str]]:
    """Returns the number of students' rows, and remarks on what the table lacks."""
    if layout == "plain":
        export.save([_plain(totals, student) for student in totals.students], path, layout)
        return len(totals.students), []
    gone = [student.person.id for student in totals.students if student.off_the_list]
    listed = [student for student in totals.students if not student.off_the_list]
    students = [student for student in listed if student.total is not None]
    in_words = ["grade"] if totals.rule.highest is None else []
    rows = [
        export.lms_row(layout, s.person, {"total": shown(s.total), "grade": s.grade}, in_words)
        for s in students
    ]
    most: Row = {"total": 100, "grade": totals.rule.highest or 100}
    first = export.lms_row(layout, Person(""), most, in_words)
    if layout == "canvas":
        rows.insert(0, first | {"Student": "Points Possible"})
    export.save(rows, path, layout, list(first))
    remarks = [f"Left out, because they are not on the class list: {some(gone)}."] if gone else []
    if excused := [student.person.id for student in listed if student.total is None]:
        remarks.append(f"Left out, because they are excused from everything: {some(excused)}.")
    return len(students), remarks + export.without_key([s.person for s in students], layout)


def shown(percent: Fraction | None) -> float | None:
    return None if percent is None else float(round(percent, 4))


def _plain(totals: Totals, student: Total) -> Row:
    person = student.person
    row: Row = {"student_id": person.id, "name": person.name, "student_number": person.number}
    for name in totals.rule.weights:
        row[name] = "excused" if name in student.excused else shown(student.marks[name])
    row |= {"total": shown(student.total), "grade": student.grade, "status": student.status}
    resits = (f"{name}: {student.attempts_in_words(name)}" for name in student.attempts)
    return row | {"resits": "; ".join(resits)}
