"""A synthetic class with typical mistakes, to try the course on. Nobody in it is real."""

import datetime
import json
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.authoring.master_lesson import MarkSettings
from autograder.authoring.variant_draws import released_variants
from autograder.course import Course, notebook
from autograder.course.words import not_released
from autograder.demo import student_answers
from autograder.demo.student_answers import BLANK, FOLLOWS, Attempt
from autograder.exchange import parcel
from autograder.roster import submissions
from autograder.roster.class_list import Person
from autograder.roster.variants import Allotment
from ftlib.errors import FileError

HANDED_IN = datetime.datetime(2026, 3, 6, 12)  # UTC; each next student is a second later
WRITTEN = (
    "Synthetic answer. The parts that are shared matter most: one failure is enough, so "
    r"$P \approx \sum_i P_i$ and not $\prod_i P_i$.",
    "Synthetic answer. The number is small, so the design must be safe.",
    BLANK,
)


@dataclass
class Expected:
    """What a synthetic student should get from the autograder; written answers are not in it.

    Nor are the points of a notebook with variants, which nobody has worked out by hand.
    """

    student: str
    points: dict[tuple[str, str], float] = field(default_factory=dict)  # by notebook and cell id
    mistakes: list[str] = field(default_factory=list)  # titles of declared mistakes
    written: list[tuple[str, str]] = field(default_factory=list)  # the cells with a written answer


def people(count: int, group_size: int = 1) -> list[Person]:
    return [
        Person(
            id=f"synthetic{n:03}",
            first_name="Synthetic",
            last_name=f"Student {n:03}",
            email=f"synthetic{n:03}@example.org",
            group=f"Group {(n - 1) // group_size + 1}" if group_size > 1 else "",
            number=f"{n:07}",
            username=f"synthetic{n:03}",
            lms_id=str(1000 + n),
        )
        for n in range(1, count + 1)
    ]


def write_submissions(
    course: Course, assignment: str, count: int | Sequence[str], seed: int = 0
) -> list[Expected]:
    """Fill submitted/ with the work of `count` synthetic students, or of the students named."""
    students = [person.id for person in people(count)] if isinstance(count, int) else list(count)
    folders = [course.submitted / student / assignment for student in students]
    for folder in filter(Path.exists, folders):
        raise FileError(folder, "holds a submission already. Try this in a new course folder.")
    expected = []
    for number, student in enumerate(students):
        files, expect = work_of(course, assignment, student, seed)
        moment = HANDED_IN + datetime.timedelta(seconds=number)
        submissions.put(course, student, assignment, files, moment)
        expected.append(expect)
    return expected


def work_of(
    course: Course, assignment: str, student: str, seed: int = 0, *, mistypes: bool = False
) -> tuple[dict[str, bytes], Expected]:
    """Make the files that one synthetic student hands in: the release, with answers.

    Someone who `mistypes` their id works on another variant than their own.
    """
    masters, release = course.masters(assignment), course.release / assignment
    if not release.is_dir():
        raise not_released(assignment)
    chance, expect = random.Random(f"{seed} {assignment} {student}"), Expected(student)
    files = parcel.read(release)
    for master in masters:
        variant = _variant(course, master, student, mistypes)
        files[master.name] = _work(course, master, chance, expect, variant).encode()
    return files, expect


def _variant(course: Course, master: Path, student: str, mistypes: bool) -> dict[str, Any]:
    """Its entry in the grading file, with the id that the student types. Empty if there is none."""
    if not (pool := released_variants(course, master.parent.name, master.stem)):
        return {}
    allotment = Allotment(course, master.parent.name, len(pool))
    typed = own = allotment.team_id(student)
    if mistypes:
        slips = (f"{own}{digit}" for digit in range(10))
        typed = next((s for s in slips if allotment.drawn(s) != allotment.drawn(own)), own)
    return pool[allotment.drawn(typed) - 1] | {"typed": typed}


def _work(
    course: Course, master: Path, chance: random.Random, expect: Expected, variant: dict[str, Any]
) -> str:
    released = course.release / master.parent.name / master.name
    follows = course.section("marks", MarkSettings).follow_through
    attempts = student_answers.attempts().get(master.stem, [Attempt(1)])
    (attempt,) = chance.choices(attempts, [attempt.weight for attempt in attempts])
    cells = notebook.read_cells(master)
    solutions = {notebook.role(cell).get("grade_id"): cell for cell in cells}
    work = json.loads(released.read_text("utf-8"))
    if variant:
        attempt = student_answers.attempt(variant, chance)
        for name, source in variant["cells"].items():
            solutions[name]["source"] = source
        work["cells"] = notebook.read_cells(released)
        notebook.fill_in_id(work["cells"], json.dumps(variant["typed"]))
    expect.mistakes += attempt.mistakes
    text_of_lesson = " ".join("".join(cell["source"]) for cell in work["cells"])
    style = random.Random(f"{expect.student} {master.stem}")
    for cell in work["cells"]:
        name = notebook.role(cell).get("grade_id", "")
        code, share = attempt.answers.get(name.removesuffix("-test"), (None, 1.0))
        if notebook.is_test(cell) and not variant:
            share = follows if share == FOLLOWS else share
            expect.points[master.stem, name] = share * notebook.role(cell)["points"]
        elif notebook.is_answer(cell) and cell["cell_type"] == "markdown":
            if text := chance.choices(WRITTEN, [5, 3, 1])[0]:
                cell["source"] = f"{text} {student_answers.reasoning(style)}"
                expect.written.append((master.stem, name))
        elif notebook.is_answer(cell) and code != BLANK:
            others = [c for c in cells if c is not solutions[name] and c["cell_type"] == "code"]
            needed = " ".join([name, *(notebook.HIDDEN.sub("", c["source"]) for c in others)])
            code = code or student_answers.code(
                notebook.solution_of(solutions[name]), needed, text_of_lesson, style
            )
            cell["source"] = f"# Synthetic answer of {expect.student}\n{code}"
    return json.dumps(work, indent=1)
