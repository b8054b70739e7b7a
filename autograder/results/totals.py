"""Each student's total over the term, from the marks of the assignments and their resits."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from autograder.course import Course, attempts, clock
from autograder.course.total_rule import TotalRule, exact
from autograder.course.words import counted, points, some
from autograder.results import mark_sheet
from autograder.results.mark_sheet import Sheet
from autograder.roster import class_list, filled_in
from autograder.roster.class_list import ClassList, Person

_NOT_RELEASED, _NOT_COLLECTED, _NOT_DUE = "not released", "nothing collected", "not due yet"


@dataclass
class Total:
    person: Person
    off_the_list: str = ""  # why an LMS would not know them
    marks: dict[str, Fraction | None] = field(default_factory=dict)  # in %; None: no mark yet
    excused: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # a final 0, for want of a submission
    attempts: dict[str, list[Fraction]] = field(default_factory=dict)  # in %, if they took a resit
    open: dict[str, str] = field(default_factory=dict)  # by assignment or resit: why
    total: Fraction | None = None  # None if they are excused from all that counts
    grade: float | str | None = None

    def attempts_in_words(self, assignment: str) -> str:
        """Empty if they took no resit of it."""
        marks = [f"{points(float(mark))} %" for mark in self.attempts.get(assignment, ())]
        return f"first attempt {', resit '.join(marks)}" if marks else ""

    @property
    def status(self) -> str:
        still_open = "; ".join(f"{name} ({why})" for name, why in self.open.items())
        state = "final" if self.total is not None else "excused from everything"
        state = f"open: {still_open}" if still_open else state
        return f"{self.off_the_list}; {state}" if self.off_the_list else state


@dataclass
class Totals:
    course: Course
    rule: TotalRule
    students: list[Total]
    remarks: list[str]

    def still_open(self) -> Iterator[str]:
        """Give a line for each assignment and reason, about those who are on the class list."""
        names: dict[tuple[str, str], list[str]] = {}
        for student in (student for student in self.students if not student.off_the_list):
            for cause in student.open.items():
                names.setdefault(cause, []).append(student.person.id)
        for (assignment, why), ids in sorted(names.items()):
            yield f"{assignment}, {why}: {counted(len(ids), 'student')} ({some(ids, 4)})."


class _Attempt:
    """An assignment or a resit, with each student's result."""

    def __init__(self, course: Course, name: str) -> None:
        self.name, self.takers = name, attempts.takers(course, name)
        self.sheet: Sheet | None = None
        if any((course.release / name).glob("*.ipynb")):
            self.sheet = mark_sheet.read(course, name)
        results = self.sheet.results if self.sheet else []
        self.results = {member.id: result for result in results for member in result.team.members}
        self.has_work = not all(result.is_missing for result in results)
        self.most = exact(round(self.sheet.max_score, 4)) if self.sheet else Fraction(0)

    def mark(self, person: Person) -> Fraction | None:
        if not self.most or not self.has_work:
            return None
        if not (result := self.results.get(person.id)):
            return Fraction(0)  # they left before it
        return 100 * exact(result.score) / self.most if result.has_score else None

    def why_open(self, person: Person) -> str:
        if not self.sheet:
            return _NOT_RELEASED
        if not (result := self.results.get(person.id)):
            return ""
        is_over = result.team.due and result.team.due <= clock.now()
        # It may happen that nobody turns up for a resit.
        if not self.has_work and not (self.takers.resit_of and is_over):
            return _NOT_COLLECTED
        if result.is_definite:
            return ""
        return _NOT_DUE if result.is_missing else result.status

    def was_made_by(self, person: Person) -> bool:
        """A blank submission is no attempt, so it never replaces an earlier one."""
        result = self.results.get(person.id)
        if not (self.sheet and result and result.team.counts and result.has_score):
            return False
        where = self.sheet.course, self.name, result.team.counts
        return result.earned > 0 or bool(filled_in.in_submission(*where).filled)


def read(course: Course, rule: TotalRule) -> Totals:
    """Work out the totals. A mark that is open counts with its points so far."""
    chains = {
        name: [_Attempt(course, one) for one in (name, *attempts.resits(course, name))]
        for name in rule.weights
    }
    for name, (first, *_) in chains.items():
        if first.sheet and not first.most and rule.weights[name]:
            problem = f"{name} has no points to earn. Remove its weight."
            raise course.setting_error("total", "weights", problem, name)
    students = _students(course, [attempt for chain in chains.values() for attempt in chain])
    for student in students:
        for first, *resits in chains.values():
            _add(student, rule, first, resits)
        if weight := sum(exact(rule.weights[name]) for name in student.marks):
            earned = sum(exact(rule.weights[n]) * (mark or 0) for n, mark in student.marks.items())
            # Extra credit could take it over 100.
            student.total = min(Fraction(earned) / weight, Fraction(100))
            student.grade = rule.grade(student.total)
    return Totals(course, rule, students, list(_remarks(course, rule, chains, students)))


def _students(course: Course, everything: list[_Attempt]) -> list[Total]:
    """The class list's students, and anyone else who has a mark."""
    listed = ClassList.load(course)
    found = {person.id: Total(person) for person in listed.people if person.role == "student"}
    known = class_list.by_id([*listed.left, *listed.people])
    for result in (result for attempt in everything for result in attempt.results.values()):
        for person in (person for person in result.team.members if person.id not in found):
            why = "left the course" if person.id.casefold() in known else "not on the class list"
            found[person.id] = Total(person, why if listed.people else "")
    return sorted(found.values(), key=lambda student: student.person.id.casefold())


def _add(student: Total, rule: TotalRule, first: _Attempt, resits: list[_Attempt]) -> None:
    person, name = student.person, first.name
    if first.takers.excuses(person.ids):
        student.excused.append(name)
        return
    theirs = [resit for resit in resits if resit.takers.includes(person.ids)]
    later = [resit.mark(person) or Fraction(0) for resit in theirs if resit.was_made_by(person)]
    earlier = first.mark(person)
    student.marks[name] = rule.counting(earlier or Fraction(0), later) if later else earlier
    if later:
        student.attempts[name] = [earlier or Fraction(0), *later]
    if rule.weights[name]:
        student.open |= {a.name: why for a in (first, *theirs) if (why := a.why_open(person))}
    result = first.results.get(person.id)
    if result and result.is_missing and not later and name not in student.open:
        student.missing.append(name)


def _remarks(
    course: Course, rule: TotalRule, chains: dict[str, list[_Attempt]], students: list[Total]
) -> Iterator[str]:
    whole = sum(rule.weights.values())
    shares = (f"{name} {100 * weight / whole:.3g} %" for name, weight in rule.weights.items())
    yield f"The weights: {', '.join(shares)}."
    yield rule.grade_in_words()
    for name, (_, *resits) in chains.items():
        if ids := [s.person.id for s in students if name in s.missing]:
            yield f"{name}: 0 for {counted(len(ids), 'student')} with no submission ({some(ids)})."
        if ids := [s.person.id for s in students if name in s.excused]:
            yield f"{name}: excused for {some(ids)}."
        if resits:
            took = [student for student in students if name in student.attempts]
            ids = [s.person.id for s in took if s.marks[name] != s.attempts[name][0]]
            moved = f"a resit changes the mark of {some(ids)}" if ids else "no resit changes a mark"
            yield f"{name}: {moved}. {rule.resit_in_words()}"
        for resit in resits:
            yield from _about_resit(resit, students)
    counting = {attempt.name for chain in chains.values() for attempt in chain}
    others = [name for name in course.assignments() if name not in counting]
    if others := [name for name in others if course.students_in(course.submitted, name)]:
        yield f"These have work, but no weight, so they do not count: {', '.join(others)}."


def _about_resit(resit: _Attempt, students: list[Total]) -> Iterator[str]:
    named = [student.person for student in students if student.person.id in resit.results]
    if ids := [p.id for p in named if not (resit.was_made_by(p) or resit.why_open(p))]:
        yield f"{resit.name}: no work from {some(ids)}, so their earlier mark counts."
    yield from resit.sheet.not_named if resit.sheet else ()
