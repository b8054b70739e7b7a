"""Keeping the gradebook in step with the groups, the extensions and the late rule."""

from datetime import datetime
from functools import partial

from autograder.course import Course
from autograder.gradebook.book import Book, Times
from autograder.nbgrader_glue.calls import late_penalty_plugin
from autograder.roster import records, teams
from autograder.roster.teams import Team
from autograder.runner.graded_notebook import read_work


def adjust(course: Course, book: Book) -> list[Team]:
    """Work all of them into a gradebook, which may be a copy. Returns the teams.

    nbgrader works out a penalty only while it autogrades, before any written answer has a mark.
    """
    plugin = late_penalty_plugin(course)

    def penalty(student: str, points: float, times: Times) -> float | None:
        plugin.due = times.due
        return plugin.late_submission_penalty(student, points, times.seconds_late)

    book.require_release()
    everyone = teams.everyone(course, book)
    enter_extensions(book, everyone)
    undated = {name for team in everyone for name, at in team.handed_in.items() if not at}
    # nbgrader would keep the time of the version before.
    book.forget_times(undated & records.read(course, book.assignment).uploads.keys())
    mark_groups_once(course, book, everyone)
    book.commit()
    book.set_penalties(penalty)
    book.commit()
    return everyone


def extend_for(course: Course, book: Book, team: Team, due: datetime | None) -> None:
    """Give a team a due date of its own, or take it away."""
    record = records.read(course, book.assignment)
    for name in team.ids:
        record.extensions.pop(name, None)
    if due:
        record.extensions |= {member.id: due.isoformat() for member in team.members}
    records.save(course, book.assignment, record)
    book.set_extensions(dict.fromkeys(team.handed_in))


def enter_extensions(book: Book, everyone: list[Team]) -> None:
    book.set_extensions(
        {name: team.due if team.extended else None for team in everyone for name in team.handed_in}
    )


def mark_groups_once(course: Course, book: Book, everyone: list[Team]) -> None:
    """Have Formgrader ask for marks only on the submission that counts.

    Where the marker has met the very same answer in another member's submission, that mark and
    comment carry over.
    """

    def same(one: str, other: str, notebook: str) -> set[str]:
        theirs, ours = (read_work(course, book.assignment, s, notebook) for s in (one, other))
        return {name for name in ours.cells if ours.source(name) == theirs.source(name)}

    graded = book.times()
    for team in everyone:
        for name in team.handed_in:
            if name != team.counts and name in graded and team.counts in graded:
                book.carry_over(name, team.counts, partial(same, name, team.counts))
    book.ask_for_marks({name: name == team.counts for team in everyone for name in team.handed_in})
