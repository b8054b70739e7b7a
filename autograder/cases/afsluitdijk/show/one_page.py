"""The result of part 1 on one page of A4: tree, tables and verdict."""

from autograder.cases.afsluitdijk.case import Case
from autograder.cases.waiting import after_an_attempt, needs
from autograder.checks.lesson import outcome_of
from ftlib import OR, Node
from ftlib.drawing import Diagram, Sketch
from ftlib.drawing.gauge import against_norm, gauge
from ftlib.drawing.lettering import wrap
from ftlib.notation import scientific

_WIDTH, _HEIGHT = 841.89, 595.28  # A4 on its side: a pixel of a sketch is a point in a PDF
_LEFT, _TABLE, _RIGHT, _FOOT = 24, 606, 818, 478
_MOST_BRANCHES, _MOST_KINDS = 5, 12


def doubt_about(tree: Node) -> str:
    """Why a verdict must not be drawn from this system tree; empty if the checks accept it."""
    if outcome_of(system=tree) not in ("right", None):
        return 'This tree is not right yet, so its number proves nothing. See check("system").'
    if outcome_of(system=tree, p_system=tree.probability()) not in ("right", None):
        return 'A probability in this tree is not right yet. See check("p_culvert").'
    return ""


@needs("tree of the system")
@after_an_attempt
def summary(tree: Node, case: Case) -> Diagram:
    """One page to present. Add `.save("summary.pdf")` to print it."""
    p, drawn, doubt = tree.probability(), tree.draw(), doubt_about(tree)
    verdict = f"The probability of a flood is {scientific(p)}, {against_norm(p, case.norm)}."
    page = Sketch(_WIDTH, _HEIGHT, f"{doubt or verdict}\n{drawn.text}")
    title = "Afsluitdijk: flooding through culverts that do not close"
    page.write(_LEFT, 32, title, 18, align="left")
    page.line([(_LEFT, 50), (_RIGHT, 50)], "grey")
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

    page.line([(_LEFT, _FOOT), (_RIGHT, _FOOT)], "grey")
    page.write(_LEFT, _FOOT + 20, "Verdict", 14, align="left", bold=True)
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
