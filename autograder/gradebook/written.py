"""The answers to one written question, in SQL: nbgrader's own objects take seconds for a class."""

from dataclasses import dataclass

from autograder.gradebook.file import Connection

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


def read(db: Connection, assignment: str, question: tuple[str, str]) -> list[Answer]:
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
