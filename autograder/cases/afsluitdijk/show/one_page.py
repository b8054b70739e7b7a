"""One page of A4 to present: the tree of part 1, or the design of part 2."""

from autograder.cases.afsluitdijk.case import Case, Design
from autograder.cases.afsluitdijk.show.choosing import DesignPlot, Model
from autograder.cases.waiting import Waiting, after_an_attempt, needs
from autograder.checks.lesson import outcome_of
from ftlib import OR, FaultTreeError, Node
from ftlib.drawing import Axis, Chart, Diagram, Sketch
from ftlib.drawing.gauge import against_norm, gauge
from ftlib.drawing.lettering import wrap
from ftlib.notation import scientific

_WIDTH, _HEIGHT = 841.89, 595.28  # A4 on its side: a pixel of a sketch is a point in a PDF
_LEFT, _TABLE, _RIGHT, _FOOT = 24, 606, 818, 478
_MOST_BRANCHES, _MOST_KINDS = 5, 12
_POINTS, _AFTER = 290, 392  # where the columns of a design's table end


class _Page(Sketch):
    def __init__(self, title: str, text: str) -> None:
        super().__init__(_WIDTH, _HEIGHT, text)
        self.write(_LEFT, 32, title, 18, align="left")
        self.line([(_LEFT, 50), (_RIGHT, 50)], "grey")
        self.line([(_LEFT, _FOOT), (_RIGHT, _FOOT)], "grey")
        self.write(_LEFT, _FOOT + 20, "Verdict", 14, align="left", bold=True)

    @property
    def html(self) -> str:
        # At its full size, the page is taller than a notebook on a laptop.
        return f'<div style="max-width:730px">{super().html}</div>'


def doubt_about(tree: Node) -> str:
    """Why a verdict must not be drawn from this system tree; empty if the checks accept it."""
    if outcome_of(system=tree) not in ("right", None):
        return "This tree is not right yet, so its number proves nothing. Look at its check."
    if outcome_of(system=tree, p_system=tree.probability()) not in ("right", None):
        return "A probability in this tree is not right yet. Look at your result for one culvert."
    return ""


@needs("tree of the system")
@after_an_attempt
def summary(tree: Node, case: Case) -> Diagram:
    """One page to present. Add `.save("summary.pdf")` to print it."""
    p, drawn, doubt = tree.probability(), tree.draw(), doubt_about(tree)
    verdict = f"The probability of a flood is {scientific(p)}, {against_norm(p, case.norm)}."
    title = "Afsluitdijk: flooding through culverts that do not close"
    page = _Page(title, f"{doubt or verdict}\n{drawn.text}")
    zoom = min(1, 572 / drawn.width, 412 / drawn.height)
    page.inset(drawn, _LEFT + (572 - zoom * drawn.width) / 2, 60, zoom)

    branches = sorted(tree.inputs, key=lambda branch: -branch.probability())[:_MOST_BRANCHES]
    rows = []
    for branch in branches:
        share = f" ({branch.probability() / p:.0%})" if isinstance(tree, OR) and p else ""
        inside = dict.fromkeys(event.kind for event in branch.events().values())
        name = branch.label or branch.name or f"With {', '.join(inside)}"
        rows.append((name, scientific(branch.probability()) + share))
    y = _table(page, 72, "Under the top event", rows)
    kinds = {event.kind: event for event in tree.events().values()}
    rows = [(f"{kind}: {e.label or ''}".strip(": "), scientific(e.p)) for kind, e in kinds.items()]
    _table(page, y + 16, "Basic events", rows[:_MOST_KINDS])

    if doubt:
        page.write(_RIGHT, 32, "✗ NOT RIGHT YET", 18, "red", "right", bold=True)
        page.box(110, _FOOT + 12, _RIGHT - 110, 76, "red", "red-tint", 2)
        page.write(126, _FOOT + 37, f"None yet. This tree gives {scientific(p)}.", 14, align="left")
        page.write(126, _FOOT + 62, doubt, 14, align="left", bold=True)
    else:
        page.inset(gauge(p, p, case.norm, 740), 90, _FOOT + 8)
    return page


def _table(page: Sketch, y: float, title: str, rows: list[tuple[str, str]]) -> float:
    page.write(_TABLE, y, title, 12, align="left", bold=True)
    for name, number in rows:
        y += 21
        page.line([(_TABLE, y - 10), (_RIGHT, y - 10)], "grey-tint", 1)
        room = _RIGHT - _TABLE - 6 - 5 * len(number)
        page.write(_TABLE, y, "".join(wrap(name, room, 10.5, 1)), 10.5, align="left")
        page.write(_RIGHT, y, number, 10.5, align="right")
    return y + 16


@needs("design", lambda answer: isinstance(answer, Design))
def design_summary(design: Design, dam: Model, case: Case) -> Diagram | Waiting:
    """Your design on one page, to present. Add `.save("design.pdf")` to print it."""
    try:
        design.require_legal()
    except FaultTreeError as error:
        return Waiting(f"This design breaks a rule. {error}")
    plot, steps = DesignPlot(dam, case), _steps(design, dam, case)
    places = [plot.place(step) for step in steps.values()]
    points, p = places[-1]
    verdict = f"For {points:g} points, the probability of a flood is {scientific(p)}"
    text = f"{verdict}, {against_norm(p, case.norm)}.\n{'; '.join(steps)}."
    page = _Page("Afsluitdijk: our design for the culverts", text)
    page.write(_RIGHT, 32, f"Points: {_signed(points, '')}", 18, align="right", bold=True)
    _changes(page, dict(zip(steps, places, strict=True)))
    # An assessed lesson gives no outcome. There, the other designs would give the answer away.
    others = case.designs() if outcome_of(design=design) else []
    page.inset(_points_plot(plot, places, others, case.norm), 416, 62)
    page.inset(gauge(p, places[0][1], case.norm, 740), 90, _FOOT + 8)
    return page


def _steps(design: Design, dam: Model, case: Case) -> dict[str, Design]:
    """From the dam as built to this design: the sluice gates, and then the best twin first."""
    steps, twins = {"As built": Design()}, list[str]()
    if design.gates == 1:
        steps["Remove the second sluice gate"] = Design(gates=1)
    elif design.gates > 2:
        steps[f"Use {design.gates} sluice gates"] = Design(gates=design.gates)
    alone = {symbol: dam(Design(symbol, design.gates)).probability() for symbol in design.duplicate}
    for symbol in sorted(alone, key=alone.__getitem__):
        twins.append(symbol)
        part = str(case.event(symbol).label).removesuffix(" fails").lower()
        steps[f"Duplicate {symbol}: {part}"] = Design(twins, design.gates)
    return steps


def _changes(page: Sketch, places: dict[str, tuple[float, float]]) -> None:
    """The table of changes: what each costs, and the probability once it is made."""

    def row(y: float, name: str, points: str, p: str, bold: bool = False) -> None:
        page.write(_LEFT + 20, y, "".join(wrap(name, 215, 14, 1)), 14, align="left", bold=bold)
        page.write(_POINTS, y, points, 14, align="right", bold=bold)
        page.write(_AFTER, y, p, 14, align="right", bold=bold)

    y, paid = 74.0, 0.0
    row(y, "Change", "Points", "Probability", bold=True)
    for number, (name, (points, p)) in enumerate(places.items()):
        y += 32
        page.line([(_LEFT, y - 16), (_AFTER, y - 16)], "grey-tint", 1)
        if number:
            page.write(_LEFT + 6, y, str(number), 14, "orange", bold=True)
        row(y, name, _signed(points - paid, "+") if number else "", scientific(p))
        paid = points
    page.line([(_LEFT, y + 16), (_AFTER, y + 16)], "grey")
    row(y + 32, "Our design", _signed(paid, ""), scientific(p), bold=True)
    note = (
        "Each probability is that of a flood, with all changes so far.\n"
        "A change is made in all three culverts.\n"
        "We assume that all parts fail independently, twins too.\n"
        "On the bar below, the grey ring is the design as built."
    )
    page.write(_LEFT, _FOOT - 66, note, 13, "muted", "left")


def _points_plot(
    plot: DesignPlot, places: list[tuple[float, float]], others: list[Design], norm: float
) -> Chart:
    """The design's steps, among the `others` that cost about as much."""
    costs = [cost for cost, _ in places]
    left, right = min(-5, *costs) - 1, max(15, *costs) + 3
    spots = [spot for spot in map(plot.place, others) if left <= spot[0] <= right]
    chart = Chart(
        Axis(left, right, "Investment points"),
        Axis.decades([norm, *(p for _, p in places + spots)], "Probability of a flood"),
        "Points against probability.",
        _RIGHT - 416,
        404,
        right=2,
    )
    chart.legend({"Our steps": "orange"} | ({"Other designs": "grey"} if spots else {}))
    for spot in spots:
        chart.dot(*spot, "grey", 1.8)
    chart.level(norm, "")
    # Under the line on the left, no dot runs through the words: cheap designs miss the norm.
    under = chart.at(left, norm)[1] + 18
    chart.write(chart.left + 6, under, f"norm {scientific(norm)}", 12, "red", "left")
    chart.curve(places, "orange", 2)
    for number, place in enumerate(places):
        x, y = chart.at(*place)
        chart.circle(x, y, 8 if number else 4, "orange", "paper" if number else "orange", 2)
        if number:
            chart.write(x, y, str(number), 12, bold=True)
        else:
            chart.write(x - 8, y, "as built", 12, align="right")
    return chart


def _signed(points: float, plus: str) -> str:
    return f"{points:{plus}g}".replace("-", "−")
