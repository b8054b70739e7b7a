"""Handing in edited notebooks, and reading back what grading made of them."""

import copy
import hashlib
import json
import re
import shutil
import sqlite3
from contextlib import closing

from autograder.course import notebook

ASSIGNMENT = "afsluitdijk-1"
A, B, C = "1a-culvert", "1b-bernoulli", "1c-system"
POINTS = {
    A: {"gate": 2, "both_gates": 4, "p_both_gates": 1, "culvert": 3, "p_culvert": 1},
    B: {"p_culvert": 0, "bernoulli": 4, "p_open": 2},
    C: {"p_culvert": 0, "system": 7, "p_system": 1, "meets_norm": 1},
}


class Work:
    """The released notebooks, with the masters' answers unless `solved` is False."""

    def __init__(self, course, student, solved=True, assignment=ASSIGNMENT):
        self.folder = course / "submitted" / student / assignment
        shutil.copytree(course / "release" / assignment, self.folder)
        self.notebooks = {}
        for path in sorted(self.folder.glob("*.ipynb")):
            nb = self.notebooks[path.stem] = json.loads(path.read_text("utf-8"))
            master = notebook.read_cells(course / "source" / assignment / path.name)
            for cell, original in zip(nb["cells"], master, strict=True):
                answered = solved and notebook.is_answer(cell)
                cell["source"] = (
                    notebook.solution_of(original) if answered else "".join(cell["source"])
                )
        self.save()

    def cells(self, name=A):
        return self.notebooks[name]["cells"]

    def index(self, cell_id, name=A):
        ids = [notebook.role(cell).get("grade_id") for cell in self.cells(name)]
        return ids.index(cell_id)

    def cell(self, cell_id, name=A):
        return self.cells(name)[self.index(cell_id, name)]

    def answer(self, cell_id, source, name=A):
        self.cell(cell_id, name)["source"] = source

    def add(self, after, source, name=A, kind="code"):
        cell = {"cell_type": kind, "metadata": {}, "source": source}
        cell |= {"outputs": [], "execution_count": None} if kind == "code" else {}
        self.cells(name).insert(self.index(after, name) + 1, cell)

    def duplicate(self, cell_id, source=None, name=A):
        twin = copy.deepcopy(self.cell(cell_id, name)) | {"id": "pasted"}
        twin["source"] = source or twin["source"]
        self.cells(name).insert(self.index(cell_id, name) + 1, twin)

    def delete(self, cell_id, name=A):
        return self.cells(name).pop(self.index(cell_id, name))

    def path(self, name=A):
        return self.folder / f"{name}.ipynb"

    def save(self):
        for name, nb in self.notebooks.items():
            self.path(name).write_text(json.dumps(nb), "utf-8")


def marks(course, assignment=ASSIGNMENT):
    """{student: {notebook: {answer: automatic score}}}, straight from the database."""
    query = """
        select sa.student_id, n.name, c.name, g.auto_score from grade g
        join base_cell c on c.id = g.cell_id
        join submitted_notebook sn on sn.id = g.notebook_id
        join notebook n on n.id = sn.notebook_id
        join submitted_assignment sa on sa.id = sn.assignment_id
        join assignment a on a.id = sa.assignment_id where a.name = ?"""
    found = {}
    with closing(sqlite3.connect(course / "gradebook.db", timeout=60)) as db:
        for student, name, cell, score in db.execute(query, [assignment]):
            if cell.endswith("-test"):
                found.setdefault(student, {}).setdefault(name, {})[cell[:-5]] = score
    return found


def full_but(**lost):
    """Full marks, except such as a_culvert=0, or b=0 for a whole notebook."""
    expected = copy.deepcopy(POINTS)
    for key, score in lost.items():
        letter, _, answer = key.partition("_")
        scores = expected[{"a": A, "b": B, "c": C}[letter]]
        scores.update({answer: score} if answer else dict.fromkeys(scores, score))
    return expected


def autograded(course, student, name=A, assignment=ASSIGNMENT):
    path = course / "autograded" / student / assignment / f"{name}.ipynb"
    return json.loads(path.read_text("utf-8"))


def notes(course, student):
    records = (autograded(course, student, name)["metadata"]["ftcourse"] for name in POINTS)
    return [note for record in records for note in record["notes"]]


def set_settings(course, **values):
    path = course / "course.toml"
    text = path.read_text("utf-8")
    for name, value in values.items():
        text, count = re.subn(rf"(?m)^{name} = .*", f"{name} = {json.dumps(value)}", text)
        assert count == 1
    path.write_text(text, "utf-8")


def checksums(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).digest() for path in files}
