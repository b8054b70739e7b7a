"""The pictures and widgets of the lesson on developing a tree. Its structures are synthetic."""

from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any

import ftlib as ft
from autograder.cases.waiting import needs
from autograder.structure_model.development import Step
from autograder.structure_model.model import from_rate
from autograder.structures.display import beside, block
from autograder.structures.display import whole_tree as whole_tree
from autograder.structures.problem import Problem

__all__ = [
    "colleagues_tree",
    "half_finished",
    "step_by_step",
    "try_out",
    "waiting_part",
    "whole_tree",
]

if TYPE_CHECKING:
    from ftlib.drawing import Diagram

# The rule of the craft that each step of the polder's derivation shows.
_RULES = {
    "The flow is below 10 m³/s": (
        "Take a small step. Only pumps move water, so only pumps stand here. The grid and the "
        "sensors matter too, but not directly: their turn will come."
    ),
    "No flow from one of P1 and P2": (
        "Put a named event between any two gates. If you cannot word it, you do not yet know what "
        "the gate means."
    ),
    "Pump P3 gives no flow": (
        "Ask the same of every part: has it failed itself, or is it sound but left without a "
        "supply or a command? Follow every line that enters it."
    ),
    "Pump P1 gives no flow": (
        "Use the same event again. There is one trash rack, so R here is the very same R as under "
        "pump P3, and no copy."
    ),
    "Pump P2 gives no flow": "Finish a level before you go down. That way no branch is forgotten.",
    "Switchboard B is dead": (
        'Word each event as a precise fault. "Is dead" has several causes; "burns out" is one of '
        "them, and has a probability of its own."
    ),
    "P1, P2 and P3 get no signal": (
        "Turn success into failure. The text says controller or operator, about what must work. "
        "So the tree says AND, about what must fail."
    ),
    "Switchboard A is dead": (
        "Stop at the boundary. Why the grid fails is not our question, so G is a basic event."
    ),
    "Switchboard B gets no power": "A back-up gives an AND gate. Here is the same G once more.",
    "Controller C gives no signal": (
        "Supports need support too. This is the step that is most often skipped, and the one that "
        "ties branches together."
    ),
    "Changeover switch S passes no power": (
        "A back-up is a chain with links of its own. The diesel is no use if the switch sticks."
    ),
    "Controller C gets too few signals": (
        "Count failures. If k of n must work, it takes n − k + 1 to fail. For two of three that "
        "happens to be two again; for two of four it is three."
    ),
}


def step_by_step(problem: Problem, rules: Mapping[str, str] = _RULES) -> Any:
    """The derivation, one question at a time, beside the schematic."""
    import ipywidgets  # slow to load, and grading shows no pictures

    from autograder.structures.schematic import draw

    steps, schematic = problem.derivation(), draw(problem.structure)
    view = ipywidgets.HTML(layout={"min_width": "0"})
    back = ipywidgets.Button(description="Back", icon="arrow-left")
    onward = ipywidgets.Button(button_style="primary")
    place = 0  # each step has two places: its question, and its answer

    def move(by: int) -> None:
        nonlocal place
        place = min(max(place + by, 0), 2 * len(steps) - 1)
        number, answered = divmod(place, 2)
        step = steps[number]
        text = (
            f"<div>Step {number + 1} of {len(steps)}</div>"
            f"<p><strong>{escape(str(step.gate.name))}.</strong> What directly causes this?</p>"
        )
        if answered:
            rule = escape(rules.get(str(step.gate.name), ""))
            text += f"<p>{escape(step.reason)}</p>{_one_gate(step).html}<p><em>{rule}</em></p>"
        else:
            text += (
                "<p>Look at the drawing. Which events, and which gate? Decide before you go on.</p>"
            )
        view.value = block(beside(schematic, f'<div role="status">{text}</div>'))
        onward.description = "Next question" if answered else "Show the answer"
        back.disabled, onward.disabled = place == 0, place == 2 * len(steps) - 1

    back.on_click(lambda _: move(-1))
    onward.on_click(lambda _: move(1))
    move(0)
    return ipywidgets.VBox([ipywidgets.HBox([back, onward]), view])


def _one_gate(step: Step) -> "Diagram":
    inputs = [_undeveloped(node) if node.inputs else node for node in step.gate.inputs]
    return step.gate.with_inputs(inputs).draw(numbers=False)


def _undeveloped(gate: ft.Node) -> ft.Event:
    return ft.Event(str(gate.name), 0, undeveloped=True)


def half_finished(problem: Problem, *open_ends: str) -> "Diagram":
    """The model tree, with a diamond for each of these intermediate events."""
    gates = [problem.solution(event) for event in open_ends]
    tree = problem.solution().replace(lambda node: _undeveloped(node) if node in gates else None)
    return tree.draw(numbers=False)


def colleagues_tree(polder: Problem) -> ft.Node:
    """A tidy tree of the polder's pumping station, with a flaw."""
    e = polder.events
    sensors = ft.AtLeast(2, e["L1"], e["L2"], e["L3"], name="No level reading")
    automatic = ft.OR(e["C"], sensors, name="No automatic start")
    start = ft.AND(automatic, e["M"], name="The pumps are not started")
    small = ft.OR(e["P1"], e["P2"], e["A"], e["G"], name="A small pump cannot run")
    stand_by = ft.OR(e["D"], e["S"], name="No stand-by power")
    power = ft.AND(e["G"], stand_by, name="Switchboard B gets no power")
    large = ft.OR(e["P3"], e["B"], power, name="The large pump cannot run")
    pumps = ft.AND(small, large, name="Too few pumps can run")
    return ft.OR(e["R"], start, pumps, name=polder.wording())


@needs("tree")
def try_out(tree: ft.Node, problem: Problem) -> Any:
    """The structure beside a tree. Click parts to make them fail."""
    from autograder.structures.view import SideBySide  # loads ipywidgets

    return SideBySide(problem.structure, tree)


def waiting_part(rate: float = 1e-5) -> Any:
    """The chance that a stand-by part is down, through two years of tests."""
    from ftlib.drawing import Axis, Chart  # slow to load, and grading shows no pictures
    from ftlib.notation import scientific
    from ftlib.widgets import Explorer, slider

    month, months_shown = 730, 24

    def render(months: int) -> Any:
        mean = from_rate(rate, interval=months * month)
        teeth = [(0.0, 0.0)]
        for start in range(0, months_shown, months):
            length = min(months, months_shown - start)
            waits = [length * step / 6 for step in range(7)]
            teeth += [(start + wait, from_rate(rate, hours=wait * month)) for wait in waits]
        chart = Chart(
            Axis(0, months_shown, "Months", ticks={n: str(n) for n in range(0, 25, 3)}),
            Axis(0, 0.1, "Chance that the part is down"),
            "The chance that the part is down rises between tests, and each test resets it.",
            height=280,
        )
        chart.curve(teeth)
        chart.level(mean, "mean")
        return [chart, f"T = {months * month:,} hours, and the mean is {scientific(mean)}."]

    return Explorer({"months": slider("T, in months", 6, 1, 12)}, render)
