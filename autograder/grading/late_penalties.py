"""Due dates and extensions, and keeping the gradebook's late penalties in step with them."""

from datetime import datetime, timedelta

from nbgrader.api import Assignment, Gradebook
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import AssignLatePenalties

from autograder.course import Course, clock
from autograder.course.nbgrader_calls import load_config
from autograder.grading import group_marks
from autograder.roster import records
from autograder.roster.late_rule import LateRule
from autograder.roster.teams import Team, released, teams


class LatePenalty(LateSubmissionPlugin):
    """The rule under [late] in course.toml, as nbgrader's plugin."""

    settled = False  # whether the gradebook has the extensions already
    due: datetime | None = None  # of the submission at hand, which nbgrader does not pass

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float:
        course = Course(self.config.CourseDirectory.root)
        if not self.settled:
            gradebook = self.parent.gradebook
            submission = gradebook.find_submission(self.parent.assignment_id, student_id)
            _enter_extensions(
                submission.assignment, teams(course, gradebook, submission.assignment)
            )
            total_seconds_late, self.due = submission.total_seconds_late, submission.duedate
        late = timedelta(seconds=total_seconds_late)
        change = clock.change_between(course, self.due, self.due + late) if self.due else 0
        return round(score * LateRule.of(course).share(total_seconds_late, change), 4)


def settle(course: Course, assignment: str) -> list[Team]:
    """Bring the gradebook in step with the groups, the extensions and the manual marks.

    nbgrader works out a penalty only while it autogrades, before any written answer has a mark.
    """
    with Gradebook(course.db_url, course.id) as gradebook:
        return settle_in(gradebook, course, assignment)


def settle_in(gradebook: Gradebook, course: Course, assignment: str) -> list[Team]:
    """As `settle`, in a gradebook that may be a copy."""
    step = AssignLatePenalties(config=load_config(course))
    step.init_plugin()
    step.plugin_inst.settled = True
    found = released(gradebook, assignment)
    everyone = teams(course, gradebook, found)
    _enter_extensions(found, everyone)
    undated = {name for team in everyone for name, at in team.handed_in.items() if not at}
    undated &= records.read(course, assignment).uploads.keys()
    for submission in found.submissions:
        if submission.student_id in undated:
            submission.timestamp = None  # nbgrader would keep that of the version before
    group_marks.settle(course, found, everyone)
    gradebook.db.commit()
    for submission in found.submissions:
        seconds, step.plugin_inst.due = submission.total_seconds_late, submission.duedate
        for notebook in submission.notebooks:
            penalty = seconds and step.plugin_inst.late_submission_penalty(
                submission.student_id, notebook.score, seconds
            )
            penalty = min(max(penalty, 0), notebook.score) if penalty else None
            notebook.late_submission_penalty = penalty
    gradebook.db.commit()
    return everyone


def extend(course: Course, assignment: Assignment, team: Team, due: datetime | None) -> None:
    """Give a team a due date of its own, or take it away."""
    record = records.read(course, assignment.name)
    for member in team.members:
        record.extensions.pop(member.id, None)
        if due:
            record.extensions[member.id] = due.isoformat()
    records.save(course, assignment.name, record)
    for submission in assignment.submissions:
        if submission.student_id in team.handed_in:
            submission.extension = None


def _enter_extensions(assignment: Assignment, everyone: list[Team]) -> None:
    due = {name: team.due for team in everyone if team.extended for name in team.handed_in}
    for submission in assignment.submissions:
        own = due.get(submission.student_id)
        submission.extension = own - assignment.duedate if own else None
