"""Small masters of an instructor's own, and the commands on their course."""

import contextlib
import json

import nbformat
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.cli import ftcourse
from autograder.course.resources import make_course

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def role(name, **kinds):
    unset = {"grade": False, "solution": False, "locked": False, "task": False}
    return {"nbgrader": unset | kinds | {"grade_id": name, "schema_version": 3}}


def setup(lesson="quiz"):
    source = "import ftlib as ft\nfrom autograder import open_lesson\n"
    return new_code_cell(
        f'{source}check = open_lesson("{lesson}")', metadata=role("setup", locked=True)
    )


def answer(name, code):
    source = f"### BEGIN SOLUTION\n{code}\n### END SOLUTION"
    return new_code_cell(source, id=name, metadata=role(name, solution=True))


def checked(name, source, points=1):
    metadata = role(f"{name}-test", grade=True, locked=True, points=points)
    return new_code_cell(source, id=f"{name}-test", metadata=metadata)


def exercise(name, code, key="", points=1):
    hidden = f'key = check.key("{name}", "The {name}")\n{key}'
    source = f'### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS\ncheck("{name}")'
    question = new_markdown_cell(f"Give `{name}`.", id=f"{name}-question")
    return [question, answer(name, code), checked(name, source, points)]


def written(name, model, points=2, **more):
    metadata = role(name, grade=True, solution=True, points=points)
    question = new_markdown_cell(f"Write about {name}.", id=f"{name}-question")
    return [question, new_markdown_cell(model, id=name, metadata=metadata, **more)]


def write_master(course, cells, assignment="quiz", lesson="quiz"):
    if not (course / "course.toml").exists():
        make_course(course)
    path = course / "source" / assignment / f"{lesson}.ipynb"
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata=KERNEL), path)
    return path


def command(course, *arguments):
    """`ftcourse` in this process, which saves its start-up."""
    with contextlib.chdir(course):
        result = CliRunner().invoke(ftcourse, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def edit(path, **sources):
    """Replace cells of a notebook, by their id."""
    nb = json.loads(path.read_text("utf-8"))
    for cell in nb["cells"]:
        cell["source"] = sources.pop(cell["id"], cell["source"])
    assert not sources
    path.write_text(json.dumps(nb), "utf-8")
