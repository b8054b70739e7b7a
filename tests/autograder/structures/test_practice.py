"""The practice: streaks, help and progress, and a learner's round in JupyterLab."""

import json
import re
import shutil

import ipywidgets
import pytest
from playwright.sync_api import expect

import ftlib as ft
from autograder import practice
from autograder.structures.progress import FILE, Progress
from autograder.structures.trainer import Trainer
from autograder.study.overview import overview
from tests.browser import chromium, new_page, study_lab


def controls(widget, kind):
    for child in getattr(widget, "children", ()):
        if isinstance(child, kind) and child.layout.display != "none":
            yield child
        yield from controls(child, kind)


class Learner:
    def __init__(self, folder):
        self.folder, self.trainer = folder, Trainer(folder)

    @property
    def progress(self):
        return Progress.load(self.folder)

    @property
    def page(self):
        return "".join(html.value for html in controls(self.trainer._panel, ipywidgets.HTML))

    def button(self, text):
        buttons = controls(self.trainer._panel, ipywidgets.Button)
        return next((button for button in buttons if button.description == text), None)

    def solution(self):
        return practice(self.progress.level, self.progress.seed).solution()

    def solve_next(self):
        self.button("New structure").click()
        self.trainer.check(self.solution())


@pytest.fixture
def learner(tmp_path):
    return Learner(tmp_path)


def test_three_in_a_row_suggest_the_next_level_also_on_another_day(learner):
    assert not list(learner.folder.iterdir())
    for _ in range(3):
        assert not learner.button("Go to level 2")
        learner.solve_next()
        learner.trainer.check(learner.solution())  # the same structure counts once
    learner.button("Derivation").click()  # which is no help once it is solved
    again = Learner(learner.folder)
    assert repr(again.trainer) == repr(learner.trainer)
    again.button("Go to level 2").click()
    assert (again.progress.level, again.progress.streak) == (2, 0)
    assert again.progress.summary() == "level 2, 3 right"
    assert 8 <= len(again.trainer.events) <= 12


@pytest.mark.parametrize("help", ["Hint", "Derivation", "a wrong tree"])
def test_help_ends_the_streak_even_across_a_restart(learner, help):
    learner.solve_next()
    learner.button("Next structure").click()
    if help == "a wrong tree":
        learner.trainer.check(~learner.solution())
    else:
        learner.button(help).click()
    Learner(learner.folder).trainer.check(learner.solution())
    assert (learner.progress.streak, learner.progress.right) == (0, [2, 0, 0])


def test_a_blank_a_typing_slip_or_the_last_answer_is_no_attempt(learner):
    old = learner.solution()
    learner.trainer.check(old)
    twin = next(n for n in range(4, 999) if set(old.events()) < set(practice(1, n).events))
    learner.trainer._begin(1, twin)
    for answer in (..., 0.1, ft.Event("pump", 0.1), old):
        learner.trainer.check(answer)
    assert (learner.progress.streak, learner.progress.helped) == (1, False)


def test_hints_go_down_one_level_at_a_time(learner):
    learner.trainer._begin(3, 0)
    steps = practice(3, 0).derivation()
    for depth in range(steps[-1].depth + 1):
        learner.button("One level down" if depth else "Hint").click()
        shown = [step for step in steps if f"<strong>{step.gate.name}.</strong>" in learner.page]
        assert shown == [step for step in steps if step.depth <= depth]
    assert learner.button("One level down").disabled


@pytest.mark.parametrize("content", ["{", '{"format": 1, "level": 9}', "[]"])
def test_damaged_progress_starts_afresh(tmp_path, content):
    (tmp_path / FILE).write_text(content)
    Learner(tmp_path).solve_next()
    assert Progress.load(tmp_path).streak == 1


def test_progress_from_a_newer_release_is_left_alone(tmp_path):
    (tmp_path / FILE).write_text('{"format": 2}')
    learner = Learner(tmp_path)
    learner.button("New structure").click()
    assert "Your progress is not kept" in learner.page
    assert json.loads((tmp_path / FILE).read_text()) == {"format": 2}


@pytest.mark.slow
def test_a_round_in_jupyterlab_by_mouse_and_in_code(study_folder, tmp_path):
    folder = shutil.copytree(study_folder, tmp_path / "work")
    with study_lab(folder, tmp_path) as address, chromium() as browser:
        page = new_page(browser, 1366, 768)
        page.goto(address("developing-trees/2c-practice.ipynb"))
        trainer = page.locator(".ft-trainer")
        expect(trainer).to_contain_text("Pumps P1, P2 and P3 give 2 m³/s each")

        def press(*names):
            for name in names:
                button = trainer.get_by_role("button", name=re.compile(rf"^\W*{name}( |$)"))
                button.first.click()
                expect(trainer.locator(".ftb-host")).not_to_have_attribute("aria-busy", "true")

        def select_top():
            trainer.get_by_role("treeitem", name="The flow is below").first.click()

        press("OR", "R", "At least k", "P1", "P2", "P3", "Check my tree")
        wrong = trainer.locator(".ft-wrong")
        expect(wrong).to_contain_text("A forgotten support")
        expect(wrong).to_contain_text("grid supply G fails; diesel D fails to start")
        expect(wrong).to_be_in_viewport()
        press("Show me")
        expect(
            trainer.get_by_role("button", name="Grid supply G fails", pressed=True)
        ).to_have_count(1)
        select_top()
        press("AND", "G", "D", "Check my tree")
        expect(trainer.locator(".ft-right")).to_contain_text("next one without help")

        press("Next structure")
        expect(trainer.locator(".ft-right")).to_have_count(0)
        expect(trainer.locator(".ft-structure")).to_be_in_viewport()
        progress = Progress.load(folder / "developing-trees")
        cut_sets = [sorted(names) for names in practice(1, progress.seed).cut_sets()]
        answer = f"tree = ft.OR(ft.AND(e[name] for name in names) for names in {cut_sets})"
        cell = page.locator(".cm-content", has_text="trainer.check(tree)")
        cell.fill(f"e = trainer.events\n{answer}\ntrainer.check(tree)")
        cell.press("Control+Enter")
        expect(page.locator(".ft-right")).to_contain_text("That is 1 of 3 in a row")
        expect(trainer).to_contain_text("1 in a row without help · 2 right")
        assert "level 1, 2 right" in overview(folder)
        press("Hint")
        expect(trainer).to_contain_text("The top: what directly causes this?")

        # Last, since the kernel drops a run that comes hard after an error.
        cell.fill('tree = trainer.events["pump"]\ntrainer.check(tree)')
        cell.press("Control+Enter")
        slip = page.locator(".jp-OutputArea-output", has_text="This structure has no part 'pump'")
        expect(slip).not_to_contain_text("Traceback")
