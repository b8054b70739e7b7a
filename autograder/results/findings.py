"""What deserves a look in a class's answers, with the evidence. It changes no mark."""

from dataclasses import dataclass, field

from autograder.answer_kinds.table import read_keys
from autograder.checks import lesson_file
from autograder.course import Course
from autograder.course.notebook import read_cells
from autograder.grading.submission import SHOWN_RIGHT
from autograder.judging.verdict import HEADINGS
from autograder.results import like_each_other, like_solutions
from autograder.results.answer_text import Answer, Evidence, Finding, Given, marked_cells
from autograder.results.mark_sheet import Result, Sheet
from autograder.runner.graded_notebook import Work, has_tag


@dataclass
class Findings:
    """Give it each team's work in turn, and then ask for `all`. It keeps only the answers' text."""

    sheet: Sheet
    _answers: dict[str, list[Answer]] = field(default_factory=dict)  # by team
    _disagreements: list[Finding] = field(default_factory=list)

    def add(self, result: Result, work: dict[str, Work]) -> None:
        team, evidence = result.team.name, []
        answers = self._answers.setdefault(team, [])
        for question in self.sheet.questions:
            done = work[question.notebook]
            verdict = done.verdicts.get(question.cell)
            cells = [cell for name in question.answers for cell in marked_cells(done, name)]
            if not cells:
                continue
            text = "\n".join("".join(cell["source"]) for cell in cells)
            is_code = cells[0]["cell_type"] == "code"
            if verdict:
                is_odd = verdict.outcome == "wrong" and not verdict.mistake
            else:  # an ordinary nbgrader test
                is_odd = not question.by_hand and result.points.get(question.place) == 0
            answers.append(Answer(question, text, is_code, is_odd))
            if (
                verdict
                and verdict.outcome != "right"
                and question.place not in result.by_marker
                and has_tag(done.cells.get(question.cell, {"metadata": {}}), SHOWN_RIGHT)
            ):
                said = f"{HEADINGS[verdict.outcome].removesuffix(' yet')}. {verdict.message}"
                evidence.append(Evidence(question.label, f"The grader says: {said}", text, True))
        if evidence:
            self._disagreements.append(Finding("disagreement", [team], evidence))

    def all(self) -> list[Finding]:
        course, assignment = self.sheet.course, self.sheet.assignment
        given = _given(course, assignment)
        solutions = like_solutions.Solutions(course, assignment, given)
        copied = [
            Finding("solution", [team], evidence)
            for team, answers in self._answers.items()
            if (evidence := solutions.evidence(answers))
        ]
        # Two teams that have the same model answer need not have it from each other.
        known = {(f.teams[0], piece.label) for f in copied for piece in f.evidence}
        own = {
            team: [a for a in answers if (team, a.question.label) not in known]
            for team, answers in self._answers.items()
        }
        return [*self._disagreements, *copied, *like_each_other.findings(own, given)]


def _given(course: Course, assignment: str) -> Given:
    release = course.release / assignment
    cells = [cell for path in sorted(release.glob("*.ipynb")) for cell in read_cells(path)]
    hints = [
        hint
        for path in sorted((course.keys / assignment).glob("*.json"))
        if (release / lesson_file.FOLDER / path.name).exists()
        for key in read_keys(lesson_file.read(path)["keys"]).values()
        for hint in key.hints
    ]
    return Given(
        [cell["source"] for cell in cells if cell["cell_type"] == "code"],
        [*(cell["source"] for cell in cells if cell["cell_type"] != "code"), *hints],
    )
