"""A synthetic term of 300 students, with its own account of what each has earned.

That account is plain arithmetic on what the students did. It reads no mark from the course.
"""

import json
import random
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from nbformat.v4 import new_code_cell

from autograder import operations
from autograder.checks.variant import Pool, unpack
from autograder.course import Course
from autograder.operations.marking import mark_question
from tests.autograder.authoring.masters import edit, exercise, setup, write_master, written
from tests.autograder.classroom import mark, zipped

DRAW = 'def draw_variant(random):\n    return {"load": random.randint(10**5, 10**6)}\n'
SETTINGS = """
[total]
weights = { homework = 1, exam = 3 }
resit_cap = 70
"""
MOST = {"homework": 7, "exam": 9}
DUE, ON_TIME, DAY_LATE = "2026-03-06 17:00", "2026-03-06 12:00", "2026-03-07 12:00"


class LargeClass:
    def __init__(self, root, students=300):
        self.root, self.dice = root, random.Random(28)
        self.groups = {f"s{n:03}": f"G{n // 5}" for n in range(students)}
        self.points = {"homework": {}, "exam": {}, "exam-resit": {}}  # by student
        self.excused, self.left, self.variants = set(), set(), {}
        self._write(
            "homework", [*exercise("a", "a = 11", points=3), *exercise("b", "b = 23", "", 4)]
        )
        exam = [new_code_cell('variant = check.variant("")', id="variant")]
        exam += [*exercise("a", "a = 2 * variant.load", points=5), *written("why", "Because.", 4)]
        self._write("exam", exam).with_name("answer_key.py").write_text(DRAW, "utf-8")
        with (root / "course.toml").open("a", encoding="utf-8") as file:
            file.write(SETTINGS)
        self.course = Course(root)

    def _write(self, name, cells):
        return write_master(self.root, [setup(name), *cells], name, name)

    def play(self):
        self.enrol()
        self.homework()
        self.release("exam")
        self.change_the_class()
        self.sit("exam", self.teams())
        self.excused = {"late0", "s020"}
        operations.excuse(self.course, "homework", [*self.excused, "s021"], why="Synthetic")
        operations.excuse(self.course, "homework", ["s021"], undo=True)
        weak = [s for s in sorted(self.groups) if self.points["exam"].get(s, 0) < 7]
        self.resitters = self.dice.sample(weak, 8)
        operations.resit(self.course, "exam", self.resitters, say=lambda text: None)
        operations.set_due(self.course, "exam-resit", DUE)
        self.sit("exam-resit", [[name] for name in self.resitters[1:]])  # one stays away
        return self

    def teams(self):
        found = {}
        for name, group in self.groups.items():
            found.setdefault(group or name, []).append(name)
        return list(found.values())

    def enrol(self, **options):
        lines = [f"{name},{name}@example.org,{group}" for name, group in self.groups.items()]
        (self.root / "class.csv").write_text("\n".join(["username,email,group", *lines]))
        operations.enrol(self.course, self.root / "class.csv", **options)

    def release(self, assignment):
        operations.release(self.course, assignment, say=lambda text: None)
        operations.set_due(self.course, assignment, DUE)

    def hand_in(self, assignment, work):
        """`work` has each sender's time and answers."""
        notebook, files, times = self.root / "work.ipynb", {}, ["Username,Submitted"]
        for name, (moment, answers) in work.items():
            notebook.write_bytes(
                (
                    self.course.release / assignment / f"{assignment.split('-')[0]}.ipynb"
                ).read_bytes()
            )
            edit(notebook, **answers)
            files[f"{name}/{assignment.split('-')[0]}.ipynb"] = notebook.read_bytes()
            times.append(f"{name},{moment}")
        (self.root / "work.zip").write_bytes(zipped(files))
        (self.root / "times.csv").write_text("\n".join(times))
        operations.collect(
            self.course, assignment, self.root / "work.zip", times=self.root / "times.csv"
        )
        operations.grade(self.course, assignment, say=lambda text: None)

    def homework(self):
        """Its key for b is wrong at first: 23, where it must be 32."""
        self.release("homework")
        work, self.regraded = {}, {}
        for team in self.teams()[:-1]:
            a, b = self.dice.choice([11, 11, 5]), self.dice.choice([23, 32, 32, 9])
            is_late = self.dice.random() < 0.2
            work[team[0]] = DAY_LATE if is_late else ON_TIME, {"a": f"a = {a}", "b": f"b = {b}"}
            kept = Fraction(9, 10) if is_late else 1
            self.points["homework"] |= dict.fromkeys(team, (3 * (a == 11) + 4 * (b == 32)) * kept)
            if change := 4 * ((b == 32) - (b == 23)) * kept:
                self.regraded |= dict.fromkeys(team, float(change))
        self.hand_in("homework", work)
        corrected = "### BEGIN SOLUTION\nb = 32\n### END SOLUTION"
        edit(self.course.source / "homework/homework.ipynb", b=corrected)
        self.release("homework")
        self.regrade = operations.grade(self.course, "homework", say=lambda text: None)

    def change_the_class(self):
        """The one who handed in for G1 leaves, and s011 turns out to have worked with G3."""
        self.groups["s011"] = "G3"
        self.points["homework"]["s011"] = self.points["homework"]["s015"]
        self.enrol(regroup=True, assignments=["homework"], names=["s011"])
        self.left = {"s005", "s033", "s034"}
        self.groups = {name: group for name, group in self.groups.items() if name not in self.left}
        self.groups |= {"late0": "G4", "late1": "", "late2": "New", "late3": "New", "s041": "G9"}
        self.enrol()

    def load_of(self, assignment, name):
        """What the student's own notebook gives them, when they type their id."""
        if assignment not in self.variants:
            file = self.course.release / assignment / "lesson-data/exam.json"
            self.variants[assignment] = Pool.of(json.loads(file.read_text()), str), {}
        pool, seen = self.variants[assignment]
        seen[name] = unpack(pool.entry(name, None)[0]["given"])["load"]
        return seen[name]

    def sit(self, assignment, teams):
        work, marks = {}, {}
        for team in teams[1:] if assignment == "exam" else teams:
            sender, is_right = team[-1], self.dice.random() < 0.7
            a = self.load_of(assignment, sender) * (2 if is_right else 77)
            work[sender] = ON_TIME, {"a": f"a = {a}", "why": f"Synthetic, by {sender}."}
            marks[sender] = self.dice.choice([0, 1, 1.5, 2.25, 4])
            self.points[assignment] |= dict.fromkeys(team, 5 * is_right + Fraction(marks[sender]))
        self.hand_in(assignment, work)
        everyone = {
            team.counts: team for team in operations.prepare_marking(self.course, assignment)
        }
        with mark_question(self.course, assignment, ("exam", "why"), 4, everyone) as page:
            for answer in page.answers[1:]:
                page.give(answer, [], marks[answer.student])
                page.confirm(answer, "")
        first = page.answers[0].student  # marked in Formgrader
        mark(self.root, first, "exam", "why", marks[first], assignment=assignment)

    def expected(self, name):
        """Give the total and the Dutch grade."""
        homework = Fraction(self.points["homework"].get(name, 0)) / MOST["homework"]
        exam = Fraction(self.points["exam"].get(name, 0)) / MOST["exam"]
        resit = Fraction(self.points["exam-resit"].get(name, 0)) / MOST["exam"]
        exam = max(exam, min(resit, Fraction(7, 10)))
        share = exam if name in self.excused else (homework + 3 * exam) / 4
        grade = Decimal((1 + 9 * share).numerator) / (1 + 9 * share).denominator
        return float(100 * share), float(grade.quantize(Decimal("0.1"), ROUND_HALF_UP))
