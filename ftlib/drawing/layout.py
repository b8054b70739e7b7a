"""Placing boxes side by side: subtrees as close as their outlines allow, gates in the middle."""

from ftlib.drawing.folding import Box

_APART = 0.12  # extra room between boxes under different gates, in columns


def arrange(rows: list[list[Box]]) -> float:
    """Set each box's x, in columns from 0, and return the number of columns."""
    outlines: dict[Box, list[tuple[float, float]]] = {}  # leftmost and rightmost x at each level
    for box in (box for row in reversed(rows) for box in row):
        outline: list[tuple[float, float]] = []
        for child in box.children:
            own = outlines.pop(child)
            needs = (
                right - left + 1 + (_APART if level else 0)
                for level, ((_, right), (left, _)) in enumerate(zip(outline, own, strict=False))
            )
            child.x = max(needs, default=0)
            moved = [(left + child.x, right + child.x) for left, right in own]
            both = [(old[0], new[1]) for old, new in zip(outline, moved, strict=False)]
            outline = both + outline[len(both) :] + moved[len(both) :]
        middle = _middle([child.x for child in box.children])
        for child in box.children:
            child.x -= middle
        outlines[box] = [(0, 0), *((left - middle, right - middle) for left, right in outline)]
    top = rows[0][0]
    top.x = -min(left for left, _ in outlines[top])
    for box in (box for row in rows for box in row):
        for child in box.children:
            child.x += box.x
    return top.x + max(right for _, right in outlines[top]) + 1


def _middle(places: list[float]) -> float:
    if not places:
        return 0
    middle = (places[0] + places[-1]) / 2
    # Straight above an input that is nearly in the middle, or its line would get a small kink.
    return next((x for x in places if abs(x - middle) < 0.3), middle)
