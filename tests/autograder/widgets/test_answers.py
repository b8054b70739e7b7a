"""The workbench of an answer cell, driven with the steps that the browser sends."""

import json
import random

import pytest

import ftlib as ft
from autograder.cases.afsluitdijk import show
from autograder.judging.verdict import Verdict
from autograder.structure_model.model import Part, Structure
from autograder.structures.view.scene import StructureScene
from autograder.widgets import TreeBuilder
from autograder.widgets.workbench.answer import AnswerBench
from autograder.widgets.workbench.draft import TOP

SETUP = """import ftlib as ft
motor, power = ft.Event("Motor", 0.03), ft.Event("Power", 0.02)
p_fuse = 1e-3"""
STUB = "tree = ...  # replace the dots by your answer"
LATER = "later = motor & power\npump_stops = 1\nmake(2) if 0 else 0"


class Notebook:
    """Does with the replies what the browser does."""

    def __init__(self, answer=STUB, draft=None, runs=True):
        self.answer, self.draft, self.variables = answer, draft, {}
        exec("\n".join([SETUP, answer if runs else "", LATER]), self.variables)
        self.bench = AnswerBench("tree", self.variables, None)
        self.open()

    @property
    def view(self):
        return self.bench.shown["view"]

    def open(self, step="open", failed=False):
        cells = {"answer": self.answer, "above": [SETUP], "below": [LATER], "draft": self.draft}
        return self.bench.handle(step, cells=cells, failed=failed)

    def type(self, code):
        self.answer = code
        exec(code, self.variables)
        self.open()

    def take(self, step, **details):
        reply = self.bench.handle(step, **details)
        if change := reply.get("write"):
            assert change["was"] == self.answer
            self.answer, self.draft = change["source"], json.loads(json.dumps(change["draft"]))
        return reply

    def restarted(self):
        return Notebook(self.answer, self.draft)


def test_the_palette_holds_only_what_the_cells_above_give():
    book = Notebook("own = ft.Event('Own', 0.5)\ntree = own | motor")
    events = [choice["key"] for choice in book.view["palette"] if choice["group"] == "Events"]
    assert events == ["motor", "power"]
    assert book.bench.code == 'own = ft.Event("Own", 0.5)\ntree = ft.OR(own, motor)'


def test_a_structures_task_offers_nothing_of_another_structure():
    book = Notebook()
    parts = Part("Power", "grid", 0.02), Part("P", "pump", 0.1, capacity=1)
    book.bench.scene = StructureScene(Structure("Station", parts, demand=1))
    book.bench.own_events = False
    book.open()
    assert [choice["key"] for choice in book.view["palette"]] == ["power"]


def test_a_branch_of_an_earlier_answer_is_written_out_since_its_variable_may_go():
    first = "dead = ft.OR(motor, power, name='Pump stops')\nfirst = ft.NOT(dead)"
    above, variables = [SETUP, first, 'check("first")'], {}
    exec("\n".join(above[:2]), variables)
    bench = AnswerBench("tree", variables, None)
    bench.handle("open", cells={"answer": STUB, "above": above, "below": []}, failed=False)
    offered = {choice["name"]: choice["key"] for choice in bench.shown["view"]["palette"]}
    assert list(offered) == ["first", "motor", "power", "Pump stops"]
    bench.handle("gate", logic="AND")
    for name in ("first", "Pump stops"):
        bench.handle("add", choice=offered[name])
    assert bench.code.splitlines() == [
        'pump_stops = ft.OR(motor, power, name="Pump stops")',
        "tree = ft.AND(first, pump_stops)",
    ]


def test_after_use_twice_the_next_cause_goes_under_the_gate_that_was_clicked():
    book = Notebook("tree = ft.AND(ft.NOT(motor, name='One'), ft.OR(motor, name='Two'))")
    two = f"{TOP}/1"
    book.take("share", at=f"{TOP}/0", to=two, agreed=True)
    book.take("add", choice="power")
    assert 'ft.OR(motor, one, power, name="Two")' in book.answer
    assert book.view["message"] == "Added power under “Two”."


def test_an_unfinished_tree_says_so_in_its_code_and_gets_no_picture():
    book = Notebook("tree = ft.AND(motor, power)")
    book.take("gate", logic="")
    assert book.answer.startswith("# Not finished")
    assert "Finish that task" in repr(show.sliders(book.restarted().variables["tree"]))


def test_the_code_leaves_the_variables_of_other_cells_alone():
    book = Notebook("tree = ft.NOT(ft.OR(motor, power, name='Pump stops'))")
    assert book.bench.code.startswith("pump_stops_2 = ")


@pytest.mark.parametrize(
    ("source", "asks"),
    [
        (STUB, False),
        ("", False),
        ("tree = ft.OR(motor, power)", False),
        ("tree = motor | power", True),
        ("tree = ft.OR(motor, power)  # my reasons", True),
    ],
)
def test_typed_code_is_replaced_only_after_a_question_and_undo_brings_it_back(source, asks):
    book = Notebook(source)
    reply = book.take("change", field="logic", value="AND")
    assert (reply == {"ask": source}) == asks
    if asks:
        assert book.answer == source and not book.view["canUndo"]
        book.take("change", field="logic", value="AND", agreed=True)
    book.take("add", choice="motor")
    assert book.answer.startswith("tree = ft.AND(motor")
    book.take("undo")
    book.take("undo")
    assert book.answer == source


@pytest.mark.parametrize("source", [f"# my thoughts so far\n{STUB}", "tree = 0.3"])
def test_a_cell_that_gives_no_tree_is_left_alone(source):
    book = Notebook(source)
    assert book.take("add", choice="motor", agreed=True) == {"refused": True}
    assert book.answer == source
    book.type("")
    assert book.take("add", choice="motor")["write"]


def test_a_cell_that_failed_or_has_not_run_does_not_open_with_another_tree():
    book = Notebook("tree = motor | power", runs=False)
    assert "gives no tree" in book.view["message"] and "Motor" not in book.view["picture"]
    exec(book.answer, book.variables)
    book.open(failed=True)
    assert "Motor" not in book.view["picture"]
    book.open()
    assert "Motor" in book.view["picture"] and not book.view["canUndo"]


def test_a_function_that_later_cells_use_is_not_replaced():
    book = Notebook("def make(n):\n    return ft.AtLeast(n, motor, power)\ntree = make(1)")
    assert "Later cells use make" in book.view["message"] and "Power" in book.view["picture"]
    assert book.take("delete", agreed=True) == {"refused": True}


def test_every_half_built_tree_runs_and_comes_back_after_a_restart():
    with_gaps = 0
    for seed in range(40):
        rng, book = random.Random(seed), Notebook()
        for _ in range(10):
            places = [str(box.place) for box in book.bench.editor.draft.occurrences()]
            steps = [
                {"step": "add", "choice": rng.choice(book.view["palette"])["key"]},
                {"step": "gate", "logic": rng.choice(["", "OR", "AND", "AtLeast", "NOT"])},
                {"step": "change", "field": "name", "value": rng.choice(["Motor", "a\nb", "x"])},
                {"step": rng.choice(["copy", "event", "above"])},
            ]
            book.take(at=rng.choice(places), **rng.choice(steps))
            again = book.restarted()
            assert again.bench.code == book.bench.code
            gaps = list(book.bench.editor.draft.gaps().values())
            assert list(again.bench.editor.draft.gaps().values()) == gaps
            assert "ask" not in again.take("above")
            with_gaps += bool(gaps)
    assert with_gaps > 100


def test_an_undeveloped_branch_needs_no_metadata():
    book = Notebook()
    for step in ({"step": "gate", "logic": "OR"}, {"step": "gate", "logic": ""}):
        book.take(**step)
    book.take("change", field="name", value="No power")
    assert book.answer.splitlines()[1:] == [
        'no_power = ft.Event("No power", 0, undeveloped=True)',
        "tree = ft.OR(no_power)",
    ]
    again = Notebook(book.answer)
    again.take("gate", logic="OR", at=f"{TOP}/0")
    again.take("add", choice="power")
    assert again.answer.startswith('no_power = ft.OR(power, name="No power")')


@pytest.mark.parametrize(
    "change",
    [
        lambda data: "text",
        lambda data: data | {"format": 2},
        lambda data: data | {"branches": {}},
        lambda data: data | {"branches": {TOP: {"logic": "load", "inputs": [["motor", []]]}}},
        lambda data: data | {"branches": {TOP: {"logic": "OR", "inputs": [[TOP, []]]}}},
        lambda data: data | {"branches": {TOP: {"logic": "AND", "inputs": [["power", []]]}}},
    ],
)
def test_metadata_that_is_damaged_or_not_of_this_code_is_passed_over(change):
    book = Notebook("tree = ft.OR(motor, power)")
    book.take("gate", logic="")
    assert Notebook(book.answer, change(book.draft)).bench.code == Notebook(book.answer).bench.code


def test_a_check_refuses_a_gate_that_is_missing_and_selects_it():
    book = Notebook("tree = ft.OR(motor, power)")
    book.take("gate", logic="")
    assert "refused" not in book.open("check")  # a branch may be undeveloped
    book.take("add", choice="motor")
    book.take("select", at=f"{TOP}/0")
    assert book.open("check") == {"refused": True}
    assert "needs a logic gate" in book.view["message"] and book.view["selected"] == f"{TOP}/2"


def test_a_tree_that_is_typed_over_a_built_one_can_be_undone():
    book = Notebook()
    book.take("gate", logic="AND")
    book.take("add", choice="motor")
    book.type("tree = motor | power")
    assert book.bench.code == "tree = ft.OR(motor, power)"
    book.take("undo", agreed=True)
    assert book.answer == "tree = ft.AND(motor)"


def test_the_mark_follows_its_gate_and_the_verdict_knows_its_tree():
    book = Notebook("tree = ft.OR(motor, ft.AND(motor, power, name='Inner'))")
    tree, shown = book.variables["tree"], book.bench.shown
    book.bench.announce(Verdict("wrong", at=tree.inputs[1]), tree)
    book.open()
    assert not shown["verdict"]["stale"]
    book.take("delete", at=f"{TOP}/0", agreed=True)
    assert shown["verdict"]["stale"]
    assert book.view["picture"].count("Look here") == book.view["picture"].count("here. Inner") == 1
    book.take("undo")
    assert not shown["verdict"]["stale"]


@pytest.mark.parametrize(
    ("typed", "written"),
    [("p_fuse", "p_fuse"), ("0,25", "0.25"), ("5e-5", "5e-5")]
    + [(bad, "0, undeveloped=True") for bad in ("2", "nan", "", "motor", "print(1)")],
)
def test_an_own_event_takes_a_number_or_a_variable_and_no_code(typed, written):
    book = Notebook()
    book.take("gate", logic="OR")
    book.take("event")
    assert book.take("change", field="name", value="Motor") == {"refused": True}
    book.take("change", field="name", value="fuse")
    book.take("change", field="p", value=typed)
    assert book.answer.endswith(f'fuse = ft.Event("fuse", {written})\ntree = ft.OR(fuse)')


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


def test_the_released_builder_of_an_answer_still_gives_its_code_at_the_end():
    from autograder.widgets.builder.answer import AnswerBuilder

    variables, typed = {}, "tree = motor | power"
    exec(f"{SETUP}\n{typed}", variables)
    builder = AnswerBuilder("tree", variables, None)
    builder.handle("open", cells={"answer": typed, "above": [SETUP], "below": []}, failed=False)
    assert builder.handle("change", field="logic", value="AND") == {}
    assert builder.handle("finish", source=typed) == {"ask": True}
    written = {"code": "tree = ft.AND(motor, power)"}
    assert builder.handle("finish", source=typed, agreed=True) == written
