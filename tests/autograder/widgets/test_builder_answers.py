"""The builder of an answer cell, driven with the steps that the browser sends."""

import pytest

import ftlib as ft
from autograder.widgets import TreeBuilder
from autograder.widgets.workbench.answer import AnswerBuilder
from autograder.widgets.workbench.draft import TOP

SETUP = """import ftlib as ft
motor, power = ft.Event("Motor", 0.03), ft.Event("Power", 0.02)
p_fuse = 1e-3"""
STUB = "tree = ...  # replace the dots by your answer"
LATER = "later = motor & power\npump_stops = 1"


def opened(answer=STUB, failed=False):
    variables = {}
    exec("\n".join([SETUP, answer, LATER]), variables)
    builder = AnswerBuilder("tree", variables, None)
    reopen(builder, answer, failed)
    return builder


def reopen(builder, answer, failed=False):
    cells = {"answer": answer, "above": [SETUP], "below": [LATER]}
    builder.handle("open", cells=cells, failed=failed)


def test_the_palette_holds_only_what_the_cells_above_give():
    builder = opened("own = ft.Event('Own', 0.5)\ntree = own | motor")
    events = [choice["key"] for choice in builder.view["palette"] if choice["group"] == "Events"]
    assert events == ["motor", "power"]
    assert builder.code == 'own = ft.Event("Own", 0.5)\ntree = ft.OR(own, motor)'


def test_the_code_leaves_the_variables_of_other_cells_alone():
    builder = opened("tree = ft.NOT(ft.OR(motor, power, name='Pump stops'))")
    assert builder.code.startswith("pump_stops_2 = ")


@pytest.mark.parametrize(
    ("source", "asks"),
    [
        (STUB, False),
        ("", False),
        ("tree = ft.OR(motor, power)", False),
        ("tree = motor | power", True),
        ("tree = ft.OR(motor, power)  # my reasons", True),
        (f"# my thoughts so far\n{STUB}", True),
    ],
)
def test_typed_code_is_replaced_only_after_a_question(source, asks):
    builder = opened(source)
    for step in ({"step": "delete"}, {"step": "gate", "logic": "AND"}):
        builder.handle(**step)
    builder.handle("add", choice="motor")
    written = {"code": "tree = ft.AND(motor)"}
    assert builder.handle("finish", source=source) == ({"ask": True} if asks else written)
    assert builder.handle("finish", source=source, agreed=True) == written
    assert builder.handle("finish", source=written["code"]) == written
    assert builder.handle("finish", source=f"{written['code']}  # since") == {"ask": True}


def test_an_unfinished_tree_is_not_written_and_the_gap_is_selected():
    builder = opened("tree = motor | power")
    builder.handle("gate", logic="AND")
    builder.handle("select", at=f"{TOP}/0")
    assert builder.handle("finish", source="") == {"refused": True}
    assert "needs inputs" in builder.view["message"]
    assert builder.view["selected"] == f"{TOP}/2"


def test_work_in_the_builder_outlives_a_new_check_and_a_changed_cell():
    builder = opened()
    builder.handle("gate", logic="AND")
    reopen(builder, STUB)
    assert builder.code == "tree = ft.AND(...)"
    exec("tree = motor | power", builder._namespace)
    reopen(builder, "tree = motor | power")
    assert builder.code == "tree = ft.OR(motor, power)"
    builder.handle("undo")
    assert builder.code == "tree = ft.AND(...)"


def test_a_cell_that_failed_does_not_open_with_its_old_tree():
    builder = opened("tree = motor | power", failed=True)
    assert builder.code == "tree = ..." and "gives no tree" in builder.view["message"]


@pytest.mark.parametrize(
    ("typed", "written"),
    [("p_fuse", "p_fuse"), ("0,25", "0.25"), ("5e-5", "5e-5")]
    + [(bad, "...") for bad in ("2", "nan", "", "motor", "print(1)")],
)
def test_an_own_event_takes_a_number_or_a_variable_and_no_code(typed, written):
    builder = opened()
    builder.handle("gate", logic="OR")
    builder.handle("event")
    assert builder.handle("change", field="name", value="Motor") == {"refused": True}
    builder.handle("change", field="name", value="Fuse")
    builder.handle("change", field="p", value=typed)
    assert builder.code == f'Fuse = ft.Event("Fuse", {written})\ntree = ft.OR(Fuse)'


def test_on_its_own_it_hands_a_finished_tree_to_a_callback():
    grid, trees = ft.Event("G", 0.02), []
    builder = TreeBuilder({'events["G"]': grid}, top="Polder floods", on_tree=trees.append)
    builder.handle("finish")
    builder.handle("gate", logic="OR")
    builder.handle("add", choice='events["G"]')
    builder.handle("finish")
    assert [(tree.name, tree.inputs) for tree in trees] == [("Polder floods", (grid,))]
    assert builder.code == 'tree = ft.OR(events["G"], name="Polder floods")'
    builder.start({"other": grid}, top="Road floods")
    assert builder.handle("undo") == {"refused": True} and "Road floods" in builder.view["picture"]
