"""Work that fits another variant than its own, and whose variant that is."""

from glob import escape

from autograder.course import Course
from autograder.course.words import quoted, some
from autograder.roster.variants import Allotment
from autograder.runner.graded_notebook import read_work


def fitting_others(course: Course, allotment: Allotment) -> dict[str, int]:
    """For each team with graded work: the other variant that it fits, or 0."""
    found: dict[str, int] = {}
    for path in sorted(course.autograded.glob(f"*/{escape(allotment.assignment)}/*.ipynb")):
        student = path.parents[1].name
        work, team = (
            read_work(course, allotment.assignment, student, path.stem),
            allotment.team_id(student),
        )
        is_current = work.variant == allotment.number(student)
        found[team] = found.get(team) or (work.fits if is_current else 0)
    return found


def whose(allotment: Allotment, team: str, fits: int) -> str:
    """For the instructor only: it names other students."""
    own = [
        alias
        for alias, person in allotment.people.items()
        if allotment.team_id(person.id) == team and allotment.drawn(alias) == fits
    ]
    others = sorted(other for other in allotment.teams() if allotment.number_of_team(other) == fits)
    origin = f"It is that of {some(others) if others else 'nobody on the class list'}."
    if own:
        origin += f" Typing their own `{min(own, key=len)}` gives it too."
    accept = f'`ftcourse variants {quoted(allotment.assignment)} --accept "{team}"`'
    return f"The work fits variant {fits}. {origin} To mark it against that one: {accept}."
