"""What a fixture holds. `make_fixture.py` runs this with the release's code. All is synthetic."""

import contextlib
import json
import re
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path

import openpyxl
from nbgrader.api import Gradebook

import ftlib as ft
from autograder import practice
from autograder.checks import kept
from autograder.course import Course
from autograder.demo import synthetic
from autograder.grading import manual_marks
from autograder.results import mark_sheet
from autograder.structures.trainer import Trainer
from ftlib.flooding.rules_file import STARTER_FILE
from tests.released import interface, observe
from tests.released.observe import ftcourse

CLASS_LIST = """\
id,First name,Last name,Email,Group,Studentnummer
s1,Synthetic,Één,s1@example.org,Group 1,0000001
s2,Synthetic,Twee,s2@example.org,Group 1,0000002
s3,Synthetic,Drie,s3@example.org,,0000003
s4,Synthetic,Vier,s4@example.org,,0000004
s5,Synthetic,Vijf,s5@example.org,,0000005
"""
# s3 is late, s4 has an extension, and s5 hands in nothing.
UPLOADS = {
    "afsluitdijk-1": {
        "s1": "7001-1 - Synthetic Één - 2026-03-06 1200",
        "s3": "7003-1 - Synthetic Drie - 2026-03-07 1800",
        "s4": "7004-1 - Synthetic Vier - 2026-03-08 0900",
    },
    "afsluitdijk-2": {"s2": "7002-2 - Synthetic Twee - 2026-03-06 1200"},
    "own-structure": {
        "s3": "7003-3 - Synthetic Drie - 2026-03-06 1200",
        "s2": "7002-3 - Synthetic Twee - 2026-03-06 1300",
    },
}
OPTIONS = {"own-structure": ("--variants", "4")}
TABLE = [
    ["name", "gate", "inputs", "probability", "label", "error factor"],
    ["No cooling", "OR", "Pumps, Valve", "", "", ""],
    ["Pumps", "at least 2", "P1, P2, P3", "", "Too few pumps run", ""],
    ["Valve", "", "", "0.001", "Valve stuck", "3"],
    *([f"P{n}", "", "", f"0.0{n}", "", ""] for n in (1, 2, 3)),
]


def make_course(folder):
    ftcourse(folder.parent, "init", folder.name)
    (folder / "class.csv").write_text(CLASS_LIST, "utf-8")
    ftcourse(folder, "roster", "class.csv")
    results = {}
    for assignment, uploads in UPLOADS.items():
        ftcourse(folder, "release", assignment, *OPTIONS.get(assignment, ()))
        ftcourse(folder, "due", assignment, "2026-03-06 17:00")
        ftcourse(folder, "due", assignment, "2026-03-09", "--for", "s4")
        mistakes = {}
        with zipfile.ZipFile(folder / "download.zip", "w") as download:
            for student, upload in uploads.items():
                files, expected = synthetic.work_of(Course(folder), assignment, student, seed=2)
                mistakes[student] = expected.mistakes
                for name, content in files.items():
                    download.writestr(f"{upload}/{name}", content)
        ftcourse(folder, "collect", assignment, "download.zip")
        (folder / "download.zip").unlink()
        ftcourse(folder, "grade", assignment)
        first, *others = uploads
        mark_by_hand(folder, assignment, [first])
        mark_by_rubric(folder, assignment, others[:1])
        for command in ("feedback", "report"):
            ftcourse(folder, command, assignment)
        results[assignment] = {
            "mistakes": mistakes,
            "exports": observe.exports(folder, assignment),
            "gradebook": observe.gradebook(folder, assignment),
            "ticks": observe.ticks(folder, assignment),
            "status": ftcourse(folder, "status", assignment),
        }
    results["own-structure"]["variants"] = observe.variants(folder, "own-structure")
    return results


def mark_by_hand(folder, assignment, students):
    """Mark the written answers, and overrule each student's first automatic mark."""
    course = Course(folder)
    with Gradebook(course.db_url, course.id) as gradebook:
        for student in students:
            notebooks = gradebook.find_submission(assignment, student).notebooks
            for notebook in notebooks:
                comments = {comment.name: comment for comment in notebook.comments}
                for grade in notebook.grades:
                    if grade.name in comments:
                        grade.manual_score, grade.needs_manual_grade = grade.max_score / 2, False
                        comments[grade.name].manual_comment = f"Synthetic comment on {grade.name}"
            first = min(notebooks, key=lambda notebook: notebook.name)
            automatic = [grade for grade in first.grades if grade.manual_score is None]
            min(automatic, key=lambda grade: grade.name).manual_score = 0.25
        gradebook.db.commit()


def mark_by_rubric(folder, assignment, students):
    """As on the marking page: add an item to each rubric, and tick the first and the last."""
    course = Course(folder)
    sheet = mark_sheet.read(course, assignment)
    teams = {r.team.counts: r.team for r in sheet.results if r.team.counts in students}
    for question in (question for question in sheet.questions if question.by_hand):
        with manual_marks.opened(course, assignment, question.key, question.points, teams) as marks:
            marks.change_item(None, "A synthetic slip", -0.25)
            for answer in marks.answers:
                marks.give(answer, [marks.rubric.items[0].id, marks.rubric.items[-1].id])
                marks.settle(answer, f"Synthetic comment on {question.cell}")


def make_learner(folder):
    """One lesson is done, and one is half done with a mistake in it. There is some practice."""
    ftcourse(folder.parent, "study", folder.name, "--no-launch", "--solutions")
    done, begun = "basics/0-gates.ipynb", "afsluitdijk-1/1a-culvert.ipynb"
    shutil.copyfile(folder / "solutions" / done, folder / done)
    answers = {
        "gate": "gate = Cg | Eg | Jg",
        "both_gates": "both_gates = gate & gate",
        "p_both_gates": "p_both_gates = both_gates.probability()",
    }
    nb = json.loads((folder / begun).read_text("utf-8"))
    for cell in nb["cells"]:
        cell["source"] = answers.get(observe.cell_id(cell), cell["source"])
    (folder / begun).write_text(json.dumps(nb, indent=1), "utf-8")
    outcomes = observe.run_lessons(folder, [done, begun])
    with contextlib.chdir(folder / "afsluitdijk-1"):
        kept.keep_guess("paths", "6 of the 9")
    Trainer(folder / "developing-trees").check(practice(1, 3).solution())
    ftcourse(folder, "study", "--no-launch")
    solved = [path.relative_to(folder).as_posix() for path in folder.glob("solutions/*/*.ipynb")]
    return {
        "work": outcomes,
        "progress": observe.progress(folder),
        "kept": observe.kept_by_learner(folder),
        "solved": observe.run_lessons(folder, sorted(solved)),
    }


def make_trees(folder):
    folder.mkdir()
    jam = ft.Event("Jg", 2.4e-3, "Gate jams", distribution=ft.Lognormal(mean=3e-3, error_factor=3))
    gate = ft.OR(jam, ft.Event("Eg", 1.5e-4, undeveloped=True), name="Gate open", label="Één <&>")
    culvert = ft.common_cause(gate.copy("G1") & gate.copy("G2"), "Jg", beta=0.1)
    a, b, c = (ft.Event(name, p) for name, p in (("a", 0.1), ("b", 0.2), ("c", 0.3)))
    storm = ft.House("Storm", True)
    ft.OR(culvert, ft.AtLeast(2, a, b, c) & storm, name="Flood").save(folder / "coherent.xml")
    ft.OR(ft.Exactly(1, a, b, c), (a ^ b) & ~c, name="Odd").save(folder / "negated.xml")
    for name, separator in (("table.csv", ";"), ("table.tsv", "\t")):
        (folder / name).write_text("".join(separator.join(row) + "\n" for row in TABLE), "utf-8")
    workbook = openpyxl.Workbook()
    for row in TABLE:
        workbook.active.append(row)
    workbook.save(folder / "table.xlsx")
    return {path.name: observe.tree(path) for path in sorted(folder.iterdir())}


def make_inputs(folder, code):
    """Files that users write themselves: the manual's structures, and keyword rules."""
    folder.mkdir()
    page = (code / "docs" / "structures.md").read_text("utf-8")
    for number, text in enumerate(re.findall(r"(?ms)^```toml\n(format = .*?)^```", page), 1):
        (folder / f"structure-{number}.toml").write_text(text, "utf-8")
    shutil.copyfile(STARTER_FILE, folder / "rules.csv")
    return observe.inputs(folder)


def manual(code):
    """The Python examples by page, and the cells of the example exercise."""
    pages = {p.name: p.read_text("utf-8") for p in [code / "README.md", *code.glob("docs/*.md")]}
    python = {name: re.findall(r"(?ms)^```python\n(.*?)^```", text) for name, text in pages.items()}
    cells = re.findall(r"(?ms)^<!-- example: (\w+) -->\n```text\n(.*?)\n```", pages["exercises.md"])
    return {
        "python": {name: found for name, found in python.items() if found},
        "cells": dict(cells),
    }


def main(code, made):
    assert Path(ft.__file__).is_relative_to(code), "this is not the release's code"
    made.mkdir()
    results = {
        "version": tomllib.loads((code / "pyproject.toml").read_text("utf-8"))["project"][
            "version"
        ],
        "names": interface.names(code),
        "programs": interface.programs(code),
        "flags": interface.flags(),
        "manual": manual(code),
        "trees": make_trees(made / "trees"),
        "inputs": make_inputs(made / "inputs", code),
        "course": make_course(made / "course"),
        "masters": observe.masters(made / "course"),
        "learner": make_learner(made / "learner"),
    }
    (made / "results.json").write_text(json.dumps(results, indent=1), "utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
