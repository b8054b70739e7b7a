"""A written question's answers and rubric, in SQL: nbgrader's own objects take seconds for a class.

The rubric is kept in a table of our own, so that it is saved in one step with the marks that it
explains. nbgrader leaves that table alone.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

from autograder.course import stored
from autograder.gradebook.file import Connection

FORMAT = 1
_TABLE = "ftcourse_rubric"
_ROWS = """
    select sa.student_id, sn.id, g.id, comment.id, g.manual_score, g.auto_score is not null,
           g.needs_manual_grade, coalesce(comment.manual_comment, ''), sn.flagged
    from assignment a join notebook n on n.assignment_id = a.id
    join base_cell cell on cell.notebook_id = n.id and cell.name = :cell
    join grade g on g.cell_id = cell.id
    join submitted_notebook sn on sn.id = g.notebook_id
    join submitted_assignment sa on sa.id = sn.assignment_id
    left join comment on comment.notebook_id = sn.id and comment.cell_id in
        (select id from base_cell where notebook_id = n.id and name = :cell)
    where a.name = :assignment and n.name = :notebook"""


@dataclass
class Item:
    id: int
    text: str
    points: float


@dataclass
class Ticks:
    """They explain a mark only while the gradebook has this `score`."""

    met: list[int]
    missed: list[int]  # an item that was added later is in neither list
    score: float
    own_score: bool = False  # typed by the marker, instead of the items' sum


@dataclass
class Rubric:
    items: list[Item] = field(default_factory=list)
    ticks: dict[str, Ticks] = field(default_factory=dict)  # by student
    edited: bool = False
    last_id: int = 0
    held: dict[str, tuple[str, float]] = field(default_factory=dict)  # marker: answer, until when

    def start_from(self, items: list[tuple[str, float]]) -> None:
        """Follow the master's items, until the rubric has been used or changed."""
        if not self.ticks and not self.edited:
            self.items = [Item(n, text, points) for n, (text, points) in enumerate(items, 1)]
            self.last_id = len(items)

    def score(self, met: list[int], most: float) -> float:
        total = sum(item.points for item in self.items if item.id in met)
        return round(min(max(total, 0.0), most), 4)

    def behind(self, mark: float | None, students: list[str]) -> Ticks | None:
        """Find the ticks that explain a team's mark. One that was typed in Formgrader has none."""
        found = (self.ticks.get(student) for student in students)
        return next((ticks for ticks in found if ticks and ticks.score == mark), None)

    def outcomes(self, ticks: Ticks) -> list[tuple[str, float, bool]]:
        """List the words and points of each item that the marker judged, and if it was met."""
        judged = (item for item in self.items if item.id in ticks.met + ticks.missed)
        return [(item.text, item.points, item.id in ticks.met) for item in judged]


def read_rubric(db: Connection, assignment: str, question: tuple[str, str]) -> Rubric:
    """Read the rubric of a notebook's cell. It is empty until one is saved."""
    if not db.execute("select 1 from sqlite_master where name = ?", [_TABLE]).fetchone():
        return Rubric()
    query = f"select format, content from {_TABLE} where (assignment, notebook, cell) = (?, ?, ?)"
    row = db.execute(query, [assignment, *question]).fetchone()
    if not row:
        return Rubric()
    place = Path(f"gradebook.db (the rubric of {'/'.join(question)})")
    stored.require_format(place, row[0], FORMAT)
    try:
        rubric = Rubric(**(content := json.loads(row[1])))
        rubric.items = [Item(**item) for item in content["items"]]
        rubric.ticks = {student: Ticks(**ticks) for student, ticks in content["ticks"].items()}
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise stored.damaged(place) from error
    return rubric


def save_rubric(db: Connection, assignment: str, question: tuple[str, str], rubric: Rubric) -> None:
    db.execute(
        f"create table if not exists {_TABLE} (assignment text, notebook text, cell text, "
        "format integer, content text, primary key (assignment, notebook, cell))"
    )
    content = json.dumps(vars(rubric), default=vars)
    db.execute(
        f"replace into {_TABLE} values (?, ?, ?, ?, ?)", [assignment, *question, FORMAT, content]
    )


@dataclass
class Answer:
    student: str  # whose submission counts for the team
    id: str  # the submitted notebook's, which names nobody
    grade_id: str
    comment_id: str | None
    mark: float | None
    blank: bool
    waits: bool  # no mark yet, or one for an earlier version of the answer
    comment: str
    flagged: bool


def answers(db: Connection, assignment: str, question: tuple[str, str]) -> list[Answer]:
    names = {"assignment": assignment, "notebook": question[0], "cell": question[1]}
    return [Answer(*row) for row in db.execute(_ROWS, names)]


def set_mark(db: Connection, answer: Answer, score: float) -> None:
    answer.mark = score
    db.execute("update grade set manual_score = ? where id = ?", [score, answer.grade_id])


def confirm(db: Connection, answer: Answer, comment: str) -> None:
    answer.waits, answer.comment = False, comment
    db.execute("update grade set needs_manual_grade = 0 where id = ?", [answer.grade_id])
    query = "update comment set manual_comment = ? where id = ?"
    db.execute(query, [comment or None, answer.comment_id])


def set_flag(db: Connection, answer: Answer, flagged: bool) -> None:
    answer.flagged = flagged
    db.execute("update submitted_notebook set flagged = ? where id = ?", [flagged, answer.id])
