"""The widgets, moved from Python. test_jupyterlab.py moves them in a browser."""

import contextlib
import os
import re
from unittest import mock

import pytest

import ftlib as ft
from autograder.authoring.build import build
from autograder.cases.afsluitdijk import show
from autograder.checks import lesson_file
from autograder.course import notebook, resources
from ftlib.widgets import Explorer, failures, slider, sliders

A, B = ft.Event("A", 1e-2), ft.Event("B", 1e-3)
TREE = ft.OR(A.copy(1) & A.copy(2), B, name="Top")


def pictures(lesson, tmp_path):
    """What each `explore` cell of a solved lesson shows, by the name of its picture."""
    (master,) = resources.MASTERS.glob(f"*/{lesson}.ipynb")
    built, variables, shown = build(master), {}, {}
    (tmp_path / f"{lesson}.json").write_text(built.grading_file(), "utf-8")
    with mock.patch.dict(os.environ, {lesson_file.FOLDER_VARIABLE: str(tmp_path)}):
        for cell in built.cells:
            if notebook.explores(cell) and "show." in cell["source"]:
                before, _, call = cell["source"].partition("show.")
                exec(before, variables)
                shown[call.partition("(")[0]] = eval(f"show.{call}", variables)
            elif cell["cell_type"] == "code" and not notebook.is_test(cell):
                exec(cell["source"], variables)
    return shown


def moved(widget, **values):
    for key, value in values.items():
        widget.controls[key].value = value
    return widget.text


def test_a_slider_moves_every_event_of_its_kind_and_the_gauge():
    widget = sliders(TREE, norm=2e-3)
    assert list(widget.controls) == ["A", "B"] and "meets the norm" in widget.text
    assert "P = 0.011, which is 5.5 times the norm: not safe enough" in moved(widget, A=0.1)


def test_a_slider_keeps_a_common_cause_in_proportion():
    widget = sliders(ft.common_cause(A.copy(1) & A.copy(2), "A", 0.1))
    assert widget.controls["A"].value == pytest.approx(1e-2)
    assert "P = 0.018," in moved(widget, A=0.1)  # 0.01 + 0.99 × 0.09²


def test_a_failure_climbs_only_as_far_as_the_logic_lets_it():
    widget = failures(TREE)
    assert "does not occur" in moved(widget, **{"A[1]": True})
    assert "Top [OR]: occurs" in moved(widget, **{"A[2]": True})


def test_an_error_while_moving_is_shown_as_text():
    def render(p):
        return ft.Event("<b>", p).draw()

    widget = Explorer({"p": slider("p", 0.5, 0, 2, 0.5)}, render)
    assert "between 0 and 1" in moved(widget, p=2) and "<b>" not in widget.view.value


@pytest.mark.parametrize(
    "lesson",
    [
        "0-gates",
        "1a-culvert",
        "1b-bernoulli",
        "1c-system",
        "2-design",
        "3-scale-up",
        "3b-shared-load",
    ],
)
def test_every_control_changes_its_picture_to_both_ends_and_resets(lesson, tmp_path):
    widgets = [w for w in pictures(lesson, tmp_path).values() if isinstance(w, Explorer)]
    assert widgets
    for widget in widgets:
        start = widget.view.value
        for key, control in widget.controls.items():
            ends = [not control.value] if isinstance(control.value, bool) else []
            ends += [value for _, value in getattr(control, "options", ())]
            with contextlib.suppress(AttributeError):
                ends += [control.min, control.max]
                ends = [control.base**end for end in ends]
            views = set()
            for end in ends:
                moved(widget, **{key: end})
                assert "<svg" in widget.view.value and "nan" not in widget.view.value, key
                views.add(widget.view.value)
            widget.reset_button.click()
            assert views - {start} and widget.view.value == start, key


def test_the_culvert_drawing_follows_the_switches(tmp_path):
    shown = pictures("1a-culvert", tmp_path)
    widget = shown["failures"]
    assert "The culvert: closed" in moved(widget, **{"Jg[1]": True, "Eg[1]": True})
    assert "The culvert: open" in moved(widget, **{"Cg[2]": True})
    assert "covers 3 of the 9 paths. It misses 12%" in shown["approaches"].text
    assert "67%" in moved(shown["approaches"], Cg=1e-3, Eg=1e-3, Jg=1e-3)


def test_the_system_has_a_page_to_present(tmp_path):
    shown = pictures("1c-system", tmp_path)
    assert moved(shown["failures"], Ep=True).count(": open") == 3
    assert "Q1, Q2, Q3. The structure and your tree agree: the lake floods" in moved(
        shown["failures"], Q1=True
    )
    assert "Failed: Ep. The" in moved(shown["failures"], Q3=False)
    assert "2.85 × 10⁻⁵, 2.1 times the norm" in shown["summary"].text
    shown["summary"].save(tmp_path / "summary.pdf")
    pdf = (tmp_path / "summary.pdf").read_bytes()
    assert b"/Count 1" in pdf and b"/MediaBox [ 0 0 841.89 595.28 ]" in pdf  # A4


def test_the_design_explorer_gives_the_published_designs(tmp_path):
    shown = pictures("2-design", tmp_path)
    assert "8 points, probability 7.4 × 10⁻⁶" in moved(shown["designs"], Ep=True, Cc=True)
    assert "10 points, probability 8.08 × 10⁻⁶" in moved(shown["designs"], Cp=True, Cc=False)
    assert shown["sensitivity"].text.startswith("Ep +48.4 %, Cc +25.7 %, Cp +23.2 %")


def test_designs_appear_as_they_are_tried_and_the_front_only_afterwards(tmp_path):
    shown = pictures("2-design", tmp_path)
    tried = shown["try_designs"]
    assert tried.view.value.count("<circle") == 2 and "passes" not in tried.text  # a dot, a ring
    assert tried.controls["Cc"].description == "Duplicate Cc (3)"
    assert "for 10 points" in moved(tried, Cp=True, Ep=True)
    assert "for 10 points" in moved(tried, Cp=False) and tried.view.value.count("<circle") == 5
    assert "Pareto" not in tried.text and "Pareto" in shown["designs"].text
    assert '["Ep", "Cc"], gates=2), 8 points' in shown["designs"].text
    assert "lies on the front" in shown["designs"].text
    assert "off the front" in moved(shown["designs"], Cp=True, Cc=False)
    assert "would show the answer" in repr(show.designs(print, None, start=..., after=...))


def test_each_guess_has_its_result_among_its_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    right = {
        "0-gates": {"dependence": ("overlap", 2), "repeated_event": ("product", 2)},
        "1a-culvert": {"approaches": ("paths", 2), "sliders": ("rarer", 1)},
        "1b-bernoulli": {"outcomes": ("one_open", 2), "binomial": ("tenfold", 2)},
        "1c-system": {"head_difference": ("head", 2), "sliders": ("scenario", 2)},
        "2-design": {"sensitivity": ("part", 1)},
    }
    for lesson, guesses in right.items():
        shown = pictures(lesson, tmp_path)
        for picture, (name, place) in guesses.items():
            guess, (line,) = show.guess(name), shown[picture].below
            for option in guess.options:
                guess.choose(option)
                assert f"“{guess.words(option)}”" in line.value
                assert ("As you guessed" in line.value) == (option == guess.options[place])
            guess.choose(None)
            assert "No guess yet" in line.value


def test_a_tall_tree_is_fitted_to_a_height():
    tall = A
    for level in range(9):
        tall = ft.OR(tall, B.copy(level))
    heights = re.findall(r'<svg[^>]* height="(\d+)"', sliders(tall, height=300).view.value)
    assert 200 < int(heights[-1]) <= 300 and "not shown further" not in sliders(tall).text


@pytest.mark.parametrize(
    ("low", "high", "marks"),
    [
        (0, 1.08, "0 0.2 0.4 0.6 0.8 1"),
        (-6, 34, "0 10 20 30"),
        (-0.3, 0.3, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"),
        (0, 7000, "0 1,000 2,000 3,000 4,000 5,000 6,000 7,000"),
        (0, 3e-14, "0 5e−15 1e−14 1.5e−14 2e−14 2.5e−14 3e−14"),
    ],
)
def test_an_axis_has_round_marks(low, high, marks):
    assert " ".join(ft.drawing.Axis(low, high).marks().values()) == marks


def test_the_binomial_exposes_a_wrong_formula():
    assert "something is wrong" in show.binomial(lambda i, n, p: p**i * (1 - p) ** (n - i)).text
    assert "as they must" in show.binomial(ft.bernoulli).text


def test_a_picture_of_an_unanswered_task_says_so():
    assert "Finish that task" in repr(show.sliders(...))
    assert "would show the answer" in repr(show.sensitivity(TREE, None, after=...))
    with pytest.raises(ft.FaultTreeError, match="nothing to save"):
        show.summary(..., None).save("summary.pdf")
