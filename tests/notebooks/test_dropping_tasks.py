"""Each task of each lesson is dropped in turn, through course.toml."""

import contextlib
import io
import json
import re
import subprocess
from dataclasses import replace

import pytest

from autograder.answer_kinds.judge import judge
from autograder.authoring.build import build
from autograder.authoring.tailoring import tailored
from autograder.authoring.task_mentions import with_new_numbers
from autograder.authoring.task_settings import plans_around
from autograder.checks import lesson_file
from autograder.checks.variant import content_of
from autograder.course import notebook, resources
from ftlib import FaultTreeError

MASTERS = [path for path in sorted(resources.MASTERS.glob("*/*.ipynb")) if "2c" not in path.name]
# They only fetch a result, or their solution would give away an earlier answer.
REFUSED = {
    "1b-bernoulli/p_culvert": "`p_open`",
    "1c-system/p_culvert": "`p_system`",
    "5-own-structure/second_branch": "`tree`",
    "5-own-structure/tree": "`small_cut_sets`, `p_top`, `best_buy`",
    "6-own-dossier/p_year": "`ratio`, `meets_norm`",
    "6-own-dossier/ratio": "`meets_norm`",
}


def without(name, whole, course):
    """`whole` stands for the master's run, which is the same whatever is dropped."""
    assignment = whole.master.parent.name
    settings = f'[assignments.{assignment}]\ndrop = ["{whole.name}/{name}"]\n'
    (course / "course.toml").write_text(settings, "utf-8")
    plans = plans_around(master := course / "source" / assignment / whole.master.name)
    given = plans[master], list(plans.values())
    cells = [cell | {"source": with_new_numbers(cell["source"], *given)} for cell in whole.cells]
    return tailored(replace(whole, cells=cells), *given)


def run(built, folder, solved):
    """The student's code cells, as grading runs them. Gives each check's share."""
    (folder / f"{built.name}.json").write_bytes(
        lesson_file.without_keys(built.grading_file().encode())
    )
    variables = {}
    for cell in built.cells:
        if cell["cell_type"] != "code" or notebook.explores(cell) or notebook.is_test(cell):
            continue
        if notebook.is_answer(cell) and not solved:
            variables[notebook.role(cell)["grade_id"]] = ...
            exec(notebook.SOLUTION.sub(r"\1...\n", cell["source"]), variables)
        else:
            exec(cell["source"], variables)
    keys = built.sealed_keys
    return {judge(name, keys, variables).share for name, key in keys.items() if key.test_cell}


def as_read(built):
    """The text and the pictures' code, with the hints and a variant's pages."""
    cells = [c["source"] for c in built.cells if not notebook.is_test(c)]
    cells += [str(content_of(built.variant["given"]))] if built.variant else []
    return "\n".join(cells + [hint for key in built.sealed_keys.values() for hint in key.hints])


@pytest.mark.parametrize("master", MASTERS, ids=lambda path: path.stem)
def test_each_task_can_be_dropped_or_is_refused_with_those_that_need_it(
    master, tmp_path, monkeypatch
):
    resources.make_course(course := tmp_path.resolve() / "course")
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    monkeypatch.setenv(lesson_file.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    whole = build(master)
    answers = {notebook.role(c)["grade_id"]: c for c in whole.cells if notebook.is_answer(c)}
    for name in answers:
        if users := REFUSED.get(f"{master.stem}/{name}"):
            with pytest.raises(FaultTreeError, match=f"`{name}` of .* is needed by .*{users}"):
                without(name, whole, course)
            continue
        built = without(name, whole, course)
        assert not built.problems and "<!--" not in as_read(built)
        graded = {
            notebook.role(c)["grade_id"] for c in built.cells if notebook.role(c).get("grade")
        }
        assert {cell.removesuffix("-test") for cell in graded} == answers.keys() - {name}

        text = as_read(built)
        numbers = [int(number) for number in re.findall(r"\*\*Task (\d+) ·", text)]
        assert numbers == list(range(1, len(numbers) + 1)), name
        named = re.findall(r"\b[Tt]ask (\d+)\b(?! (?:of|in) lesson)", text)
        assert set(map(int, named)) <= set(numbers), name
        for task in re.split(r"\*\*(?:Task \d+|Worked example) ·", text):
            letters = "".join(re.findall(r"(?m)^\*\*([a-z])\.\*\*", task))
            assert letters in ("", "ab", "abc"), name
        is_given = any(map(notebook.is_given, built.cells))
        assert is_given == ("It is done for you" in text)
        assert is_given or f"`{name}`" not in text

        if (master.stem, name) == ("5-own-structure", "first_branch"):
            assert "Task 1:" in text and "Task 2:" not in text

        with contextlib.redirect_stdout(io.StringIO()):
            assert run(built, tmp_path, solved=True) == {1}, name
            assert not is_given or run(built, tmp_path, solved=False) == {0}, name
        cells = [c | {"source": notebook.HIDDEN.sub("", c["source"])} for c in built.cells]
        nb = json.loads(master.read_text("utf-8")) | {"cells": cells}
        (tmp_path / f"without-{name}.ipynb").write_text(json.dumps(nb), "utf-8")

    # The pictures are too slow to run each time, but they may use no name that has gone.
    with contextlib.suppress(ImportError):
        from ruff import find_ruff_bin

        files = map(str, tmp_path.glob("without-*.ipynb"))
        check = [find_ruff_bin(), "check", "--isolated", "--no-cache", "--select", "F821", *files]
        done = subprocess.run(check, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
