"""The workshop as a whole: its length, its links, and what it leaves unsaid before a task."""

import re

import pytest

from autograder.authoring.build import build
from autograder.course import notebook, resources

WORKSHOP = ["1a-culvert", "1b-bernoulli", "1c-system", "2-design"]
MASTERS = {master.stem: master for master in resources.MASTERS.glob("*/*.ipynb")}
# docs/instructor.md states this way of counting.
WORDS_A_MINUTE = 150
MINUTES = {"picture": 1, "guess": 1, "widget": 2, "numbers": 2, "choice": 2, "written": 5}
MINUTES |= {"tree": 4, "function": 4, "system": 12, "design": 6}
STILL = ("two_trees", "event_tree", "summary")


def minutes(cell, keys):
    name, source = notebook.role(cell).get("grade_id"), cell["source"]
    if name == "setup" or notebook.is_test(cell):
        return 0
    if ".result_of(" in source:
        return 0.5
    if notebook.is_answer(cell):
        return MINUTES.get(name) or MINUTES[keys[name].type if name in keys else "written"]
    if notebook.explores(cell):
        shown = re.search(r"show\.(\w+)|$", source)[1]
        return MINUTES[
            "picture" if shown in (None, *STILL) else "guess" if shown == "guess" else "widget"
        ]
    text, pictures = re.subn(r"!\[.*\]\(.*\)", "", source)
    words = re.findall(r"\S*\w\S*", re.sub("<[^>]*>", "", text))
    return pictures * MINUTES["picture"] + len(words) / WORDS_A_MINUTE


def counted_and_stated(lesson):
    """The minutes of the main path and of the rest: as counted, and as the lesson says."""
    built, counted, part = build(MASTERS[lesson]), [0, 0], 0
    for cell in built.cells:
        if cell["source"].startswith("## "):
            part = int(cell["source"].startswith(("## Side path", "## Before you hand in")))
        counted[part] += minutes(cell, built.sealed_keys)
    opening = built.cells[0]["source"]
    return counted, [
        int(re.search(rf"(\d+) {word}|$", opening)[1] or 0) for word in ("minutes", "more")
    ]


@pytest.mark.parametrize("lesson", ["0-gates", *WORKSHOP])
def test_a_lesson_takes_no_longer_than_it_says(lesson):
    counted, stated = counted_and_stated(lesson)
    assert counted[0] <= stated[0] and counted[1] <= stated[1]


def test_the_workshop_leaves_twenty_minutes_of_two_hours_for_discussion():
    assert sum(counted_and_stated(lesson)[1][0] for lesson in WORKSHOP) <= 100


@pytest.mark.parametrize("lesson", ["0-gates", *WORKSHOP])
def test_every_guess_has_a_place_to_enter_it(lesson):
    cells = notebook.read_cells(MASTERS[lesson])
    asked = [n for n, cell in enumerate(cells) if "Guess first" in cell["source"]]
    assert asked and all(cells[n + 1]["source"].startswith("show.guess(") for n in asked)
