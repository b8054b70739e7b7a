"""A written question's answers and rubric, in SQL: nbgrader's own objects take seconds for a class.

The rubric is kept in a table of our own, so that it is saved in one step with the marks that it
explains. nbgrader leaves that table alone. Ticks are stored under the submitted notebook's id, and
read under whichever student has that notebook. So they move, and vanish, with their mark.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from autograder.course import stored, words
from autograder.gradebook.file import Connection

FORMAT = 2  # format 1 stored ticks under the student's id
Value = TypeVar("Value")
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
_NOTEBOOKS = """
    select sa.student_id, sn.id
    from assignment a join notebook n on n.assignment_id = a.id
    join submitted_notebook sn on sn.notebook_id = n.id
    join submitted_assignment sa on sa.id = sn.assignment_id
    where a.name = ? and n.name = ?"""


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
    # Marks that format 1 had no ticks for, by student. It left those of a mark that was carried
    # over with the member who got it first.
    unexplained: dict[str, float] = field(default_factory=dict)

    def start_from(self, items: list[tuple[str, float]]) -> None:
        """Follow the master's items, until the rubric has been used or changed."""
        if not self.ticks and not self.edited:
            self.items = [Item(n, text, points) for n, (text, points) in enumerate(items, 1)]
            self.last_id = len(items)

    def score(self, met: list[int], most: float) -> float:
        total = sum(item.points for item in self.items if item.id in met)
        return round(min(max(total, 0.0), most), 4)

    def is_out_of_step(self, ticks: Ticks, most: float) -> bool:
        """Whether a mark missed a change: of the question's points, or in format 1 of an item."""
        return not ticks.own_score and ticks.score != self.score(ticks.met, most)

    def warning(self, most: float) -> str:
        """Say so if the items, deductions aside, do not add up to the question's points."""
        total = round(sum(item.points for item in self.items if item.points > 0), 2)
        if not self.items or total == round(most, 2):
            return ""
        effect = (
            "No answer can get full marks from these items"
            if total < most
            else "No mark will be higher than that"
        )
        return (
            f"The items add up to {words.points(total)}, but the question is worth "
            f"{words.points(most)}. {effect}."
        )

    def behind(self, mark: float | None, students: list[str]) -> Ticks | None:
        """Find the ticks that explain a mark. One that was typed in Formgrader has none."""
        found = (self.ticks.get(student) for student in students)
        return next((ticks for ticks in found if ticks and ticks.score == mark), None)

    def outcomes(self, ticks: Ticks) -> list[tuple[str, float, bool]]:
        """List the words and points of each item that the marker judged, and if it was met."""
        if ticks.own_score and not ticks.met:  # the marker did without the rubric
            return []
        judged = (item for item in self.items if item.id in ticks.met + ticks.missed)
        return [(item.text, item.points, item.id in ticks.met) for item in judged]

    def carry_over(self, source: str, target: str, mark: float | None) -> bool:
        """Give `target` the ticks of a `mark` that was copied from `source`; None if none was.

        Returns whether anything changed.
        """
        earlier = None if mark is None else self.ticks.pop(target, None)
        ticks = self.behind(self.unexplained.get(target) if mark is None else mark, [source])
        if ticks:
            self.ticks[target] = replace(ticks)
            self.unexplained.pop(target, None)
        return bool(ticks or earlier)


def read_rubric(db: Connection, assignment: str, question: tuple[str, str]) -> Rubric:
    """Read the rubric of a notebook's cell. It is empty until one is saved."""
    if not _has_table(db):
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
        rubric.ticks = {key: Ticks(**ticks) for key, ticks in content["ticks"].items()}
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise stored.damaged(place) from error
    notebooks = _notebooks(db, assignment, question)
    if row[0] == 1:
        return _from_format_1(rubric, notebooks, answers(db, assignment, question))
    return _renamed(rubric, {notebook: student for student, notebook in notebooks.items()})


def save_rubric(db: Connection, assignment: str, question: tuple[str, str], rubric: Rubric) -> None:
    db.execute(
        f"create table if not exists {_TABLE} (assignment text, notebook text, cell text, "
        "format integer, content text, primary key (assignment, notebook, cell))"
    )
    content = json.dumps(_renamed(rubric, _notebooks(db, assignment, question)), default=vars)
    db.execute(
        f"replace into {_TABLE} values (?, ?, ?, ?, ?)", [assignment, *question, FORMAT, content]
    )


def upgrade_rubrics(db: Connection, assignment: str) -> None:
    """Tie old ticks to their marks, while the students' ids still say whose they are."""
    query = f"select notebook, cell from {_TABLE} where assignment = ? and format < ?"
    for question in db.execute(query, [assignment, FORMAT]).fetchall() if _has_table(db) else ():
        save_rubric(db, assignment, question, read_rubric(db, assignment, question))


def _has_table(db: Connection) -> bool:
    return bool(db.execute("select 1 from sqlite_master where name = ?", [_TABLE]).fetchone())


def _notebooks(db: Connection, assignment: str, question: tuple[str, str]) -> dict[str, str]:
    """The id of each student's submitted notebook. It also outlives a question that is dropped."""
    return dict(db.execute(_NOTEBOOKS, [assignment, question[0]]).fetchall())


def _renamed(rubric: Rubric, names: Mapping[str, str]) -> Rubric:
    def rename(entries: dict[str, Value]) -> dict[str, Value]:
        return {names[key]: value for key, value in entries.items() if key in names}

    return replace(rubric, ticks=rename(rubric.ticks), unexplained=rename(rubric.unexplained))


def _from_format_1(rubric: Rubric, notebooks: Mapping[str, str], given: list["Answer"]) -> Rubric:
    """A change of id left the ticks behind. They go back to their mark if there is no doubt."""
    orphans = [rubric.ticks.pop(name) for name in list(rubric.ticks) if name not in notebooks]
    rubric.edited = rubric.edited or bool(orphans)  # it has been used
    rubric.unexplained = {
        answer.student: answer.mark
        for answer in given
        if answer.mark is not None and not rubric.behind(answer.mark, [answer.student])
    }
    for ticks in orphans:
        alike = [other for other in orphans if other.score == ticks.score]
        owners = [name for name, mark in rubric.unexplained.items() if mark == ticks.score]
        if len(owners) == len(alike) == alike.count(ticks):
            rubric.ticks |= {name: replace(ticks) for name in owners}
    return rubric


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


def points_of(db: Connection, answer: Answer) -> float | None:
    """What the answer counts for, with any extra credit. None if it has no mark."""
    query = "select coalesce(manual_score, auto_score) + coalesce(extra_credit, 0) from grade"
    points: float | None = db.execute(f"{query} where id = ?", [answer.grade_id]).fetchone()[0]
    return points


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
