"""The lines of `ftcourse history`. A later change adds lines, and alters none."""

from collections.abc import Iterator
from datetime import datetime

from autograder.course import Course, attempts, clock
from autograder.course.history_file import Value
from autograder.course.words import points
from autograder.operations.term import History
from autograder.results import history
from autograder.results.history import ANSWERS, EXCUSED, HANDED_IN, NAMED, WORK, Step

_LONGEST_ARROW = 70
_STATES = {
    EXCUSED: ("excused, so it is out of the total", "no longer excused"),
    NAMED: ("may take this resit", "taken off this resit"),
}


def lines(course: Course, found: History) -> Iterator[str]:
    person = found.person
    resits = [name for name in course.assignments() if attempts.takers(course, name).resit_of]
    yield f"The marks of {person.id}" + (f" ({person.name})" if person.name != person.id else "")
    for step in found.steps:
        when = clock.show(course, datetime.fromisoformat(step.entry.when))
        yield f"\n{when}  {step.entry.assignment or 'Total'}: {_headline(step, resits)}"
        yield f"  By: {step.entry.by or 'not known'}. Why: {_why(step)}"
        yield from (f"    {line}" for line in _details(course, step))


def _headline(step: Step, resits: list[str]) -> str:
    changes = step.entry.changes
    if not step.entry.assignment:
        total, grade = (
            _arrow(_in_full(step.before.get(part)), _in_full(step.after.get(part)))
            for part in ("total", "grade")
        )
        return f"{total}, grade {grade}"
    said = [words[not changes[part][1]] for part, words in _STATES.items() if part in changes]
    if changes.keys() - _STATES.keys():
        before, after = history.score(step.before), history.score(step.after)
        moved = before is not None and after is not None and before != after
        change = f" ({round((after or 0) - (before or 0), 2):+g})" if moved else ""
        said.insert(0, _arrow(before, after, "no mark") + change)
    if step.entry.assignment in resits and NAMED not in step.before | step.after:
        said.append("it does not count, since they are not named for this resit")
    return "; ".join(said)


def _why(step: Step) -> str:
    why, changes = step.entry.why.rstrip("."), step.entry.changes
    is_grading = why.startswith(("ftcourse grade", "nbgrader autograde"))
    if not (is_grading and WORK in step.before and any(map(history.is_question, changes))):
        return f"{why}."
    if changes.keys() & {ANSWERS, WORK}:
        return f"{why}. Other answers were graded."
    return f"{why}. The same answers were graded again."


def _details(course: Course, step: Step) -> Iterator[str]:
    def shown(part: str, value: Value) -> Value:
        is_time = part == HANDED_IN and value
        return clock.show(course, datetime.fromisoformat(str(value))) if is_time else value

    if WORK in step.before and WORK not in step.after:
        yield f"the work of {step.before[WORK]} no longer counts for them"
        return
    hidden = {ANSWERS, "total", "grade", *_STATES}
    changes = {part: pair for part, pair in step.entry.changes.items() if part not in hidden}
    for part in sorted(changes, key=history.is_question):
        before, after = (shown(part, value) for value in changes[part])
        is_first = WORK not in step.before and before is None
        name, text = part.removesuffix("-test"), _word(after) if is_first else _arrow(before, after)
        if is_first or len(text) <= _LONGEST_ARROW:
            yield f"{name}: {text}"
        else:
            yield from (f"{name}, before: {_word(before)}", f"{name}, now: {_word(after)}")


def _in_full(value: Value) -> Value:
    """With the digits that the exported file has."""
    return f"{value:g}" if isinstance(value, float) else value


def _arrow(before: Value, after: Value, nothing: str = "none") -> str:
    words = _word(before, nothing), _word(after, nothing)
    return f"stays {words[0]}" if before == after else " -> ".join(words)


def _word(value: Value, nothing: str = "none") -> str:
    if value is None:
        return nothing
    return (value or "not marked") if isinstance(value, str) else points(value)
