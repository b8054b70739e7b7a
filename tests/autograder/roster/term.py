"""A small synthetic course, and what happens to it in a term.

Students are known here by their first id. They keep that name, whatever their id becomes.
"""

import csv
import tempfile
from dataclasses import dataclass
from pathlib import Path

from nbformat.v4 import new_code_cell

from autograder import operations
from autograder.authoring.variant_draws import draw
from autograder.course import Course, release_options
from autograder.course.release_options import ReleaseOptions
from autograder.operations.arranging import allotment
from autograder.operations.marking import mark_question
from autograder.results import mark_sheet
from autograder.roster import class_list, teams
from tests.autograder.authoring.masters import edit, exercise, setup, write_master, written
from tests.autograder.classroom import rows, zipped

PAST, OPEN = "past", "open"  # by their due dates
ON_TIME, LATE = "2026-03-05 12:00", "2026-03-07 12:00"
GROUPS = {"ann": "A", "bob": "A", "cas": "A", "dee": "B", "eve": "B", "fay": "C", "gus": "C"}
GROUPS["hal"] = ""
DRAW = 'def draw_variant(random):\n    return {"p_jam": random.randint(11, 99) / 1000}\n'


@dataclass(frozen=True)
class Mark:
    score: float | None
    author: str | None
    status: str


NOTHING = Mark(0, None, "no submission")


def name_of(student_id):
    return student_id[:3]


class Term:
    def __init__(self, folder):
        self.course, self.root = Course(folder), folder
        listed = class_list.read(self.course)
        self.groups = {name_of(p.id): p.group for p in listed} or dict(GROUPS)
        self.ids, self.staff = {}, set()

    @classmethod
    def make(cls, folder):
        """In PAST, ann was on time and dee late. In OPEN, bob has handed in. All are marked."""
        for assignment in (PAST, OPEN):
            cells = [setup(assignment), new_code_cell('variant = check.variant("")', id="variant")]
            cells += [*exercise("p", "p = 2 * variant.p_jam"), *written("why", "Because.")]
            master = write_master(folder, cells, assignment, assignment)
            master.with_name("answer_key.py").write_text(DRAW, "utf-8")
        term = cls(folder)
        term.enrol()
        for assignment, due in ((PAST, "2026-03-06"), (OPEN, "2099-03-06")):
            release_options.save(term.course, assignment, ReleaseOptions(seed="synthetic"))
            operations.release(term.course, assignment, variants=3)
            operations.set_due(term.course, assignment, due)
        term.hand_in(PAST, ann=ON_TIME, dee=LATE)
        term.hand_in(OPEN, bob=ON_TIME)
        for assignment in (PAST, OPEN):
            term.price(assignment, None, 1.5)
            term.price(assignment, None, 0.5)
        term.tick(PAST, "ann", [1, 2])
        term.tick(PAST, "dee", [1])
        term.tick(OPEN, "bob", [2])

    def id(self, name):
        return self.ids.get(name, name)

    def write_list(self):
        with (self.root / "class.csv").open("w", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow(["Username", "Name", "Email", "Group", "Role"])
            for name, group in self.groups.items():
                role = "instructor" if name in self.staff else "student"
                full = f"{name.title()} Synthetic"
                table.writerow([self.id(name), full, f"{name}@example.org", group, role])
        return self.root / "class.csv"

    def enrol(self, **options):
        return operations.enrol(self.course, self.write_list(), id_column="Username", **options)

    def work(self, assignment, name, moment):
        """Right for their own variant, and for no other."""
        with tempfile.TemporaryDirectory() as folder:
            solution = operations.write_solution(self.course, assignment, folder, self.id(name))
            p_jam = draw(self.course.source / assignment, "synthetic", solution.variant)["p_jam"]
            (notebook,) = Path(folder).glob("*.ipynb")
            edit(notebook, p=f"p = {2 * p_jam}", why=f"By {name} at {moment}.")
            return notebook.read_bytes()

    def hand_in(self, assignment, **moments):
        """Collect and grade, as from an LMS."""
        files, times = {}, "Username,Submitted\n"
        for name, moment in moments.items():
            files[f"{self.id(name)}/{assignment}.ipynb"] = self.work(assignment, name, moment)
            times += f"{self.id(name)},{moment}\n"
        (self.root / "work.zip").write_bytes(zipped(files))
        (self.root / "times.csv").write_text(times)
        download, times = self.root / "work.zip", self.root / "times.csv"
        operations.collect(self.course, assignment, download, times=times)
        operations.grade(self.course, assignment)

    def _question(self, assignment):
        teams = {t.counts: t for t in operations.prepare_marking(self.course, assignment)}
        return mark_question(self.course, assignment, (assignment, "why"), 2, teams)

    def tick(self, assignment, author, items):
        with self._question(assignment) as marks:
            answer = next(a for a in marks.answers if name_of(a.student) == author)
            marks.give(answer, items)
            marks.confirm(answer, "Synthetic.")

    def price(self, assignment, item, points):
        with self._question(assignment) as marks:
            marks.change_item(item, f"Worth {points}", points)

    def marks(self, assignment=PAST):
        """As the plain export has them."""
        return {
            name_of(row["student_id"]): Mark(
                float(row["score"]) if row["score"] else None,
                name_of(row["submitted_by"]) or None,
                row["status"],
            )
            for row in rows(operations.export(self.course, assignment, provisional=True).file)
        }

    def variants(self, assignment=PAST):
        """What each student types in the notebook to get their variant."""
        given = allotment(self.course, assignment)
        return {name_of(p.id): given.team_id(p.id) for p in given.people.values()}

    def written_points(self, assignment):
        """The marker's points for each submission that counts."""
        return {
            name_of(result.team.counts): result.manual.get((assignment, "why"))
            for result in mark_sheet.read(self.course, assignment).everyone
            if result.team.counts
        }

    def team_of(self, assignment, name):
        everyone = operations.prepare_marking(self.course, assignment)
        return {name_of(member.id) for member in teams.find(everyone, self.id(name)).members}
