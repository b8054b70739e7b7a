"""Drawing one box of a tree, its symbol, and the lines to its inputs."""

from collections.abc import Container

from ftlib.drawing import symbols
from ftlib.drawing.captions import Caption
from ftlib.drawing.folding import Box
from ftlib.drawing.lettering import text_width
from ftlib.drawing.sketch import Sketch
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, House, Node, Voting

COLUMN, GAP, MARGIN = 118, 12, 6  # a box is as wide as its column, less the gap
LINE, STRIP, BELOW_BOX, _STEM = 14, 21, 62, 7


def centre(box: Box, column: float = COLUMN) -> float:
    return MARGIN + (box.x + 0.5) * column


def box_height(words: Caption, numbers: bool) -> float:
    return words.lines() * LINE + 9 + (STRIP if numbers else 0)


def draw_box(
    sketch: Sketch,
    box: Box,
    y: float,
    height: float,
    words: Caption,
    number: str,
    failed: bool = False,
    column: float = COLUMN,
) -> None:
    x, width, stroke = centre(box, column), column - GAP, "red" if failed else "ink"
    left, right = x - width / 2, x + width / 2
    strip = y + height - (STRIP if number else 0)
    for shift in (3, 6) if len(box.nodes) > 1 else ():
        edge = [(left + shift, y + height + shift - 3), (left + shift, y + height + shift)]
        edge += [(right + shift, y + height + shift), (right + shift, y + shift)]
        sketch.line([*edge, (right + shift - 3, y + shift)], stroke, 0.8)
    sketch.box(
        left, strip, width, y + height - strip, "none", "red-tint" if failed else "grey-tint"
    )
    weight = 2 if box.level == 0 or failed else 1.1
    sketch.box(left, y, width, height, stroke, "red-tint" if failed else "none", weight)
    draw_caption(sketch, x, (y + strip) / 2, words)
    size = min(12.5, 12.5 * (width - 12) / max(text_width(number, 12.5), 1))
    sketch.write(x, strip + STRIP / 2 + 1, number, size, bold=True)


def draw_caption(sketch: Sketch, x: float, middle: float, words: Caption) -> None:
    y = sketch.write(x, middle - (words.lines() - 1) * LINE / 2, "\n".join(words.title), 12)
    sketch.write(x, y, "\n".join(words.name), 11, "muted")


def symbol_of(node: Node) -> tuple[symbols.Symbol, str, str]:
    """Give the symbol of a node, the word in it, and its tint."""
    if isinstance(node, Voting):
        return _VOTING, f"{'≥' if isinstance(node, AtLeast) else '='}{node.k}", "purple-tint"
    if isinstance(node, Event) and node.undeveloped:
        return _UNDEVELOPED, "", "green-tint"
    return next(look for sort, look in _LOOKS.items() if isinstance(node, sort))


def draw_symbol(
    sketch: Sketch, box: Box, y: float, failed: bool = False, column: float = COLUMN
) -> None:
    if not box.nodes:
        return
    x, node, stroke = centre(box, column), box.nodes[0], "red" if failed else "ink"
    symbol, word, tint = symbol_of(node)
    if box.fold:
        symbol = _SIMILAR if box.fold == "similar" else _TRANSFER
        word, tint = box.letter or "+", "grey-tint"
    sketch.line([(x, y + 6 if len(box.nodes) > 1 else y), (x, y + _STEM + 2)], stroke)
    y += _STEM + 2
    sketch.place(symbol, x, y, stroke, "red-tint" if failed else tint)
    sketch.write(x, y + symbol.middle, word, 11.5 if word[:1] in "≥=+" else 10, bold=True)
    if isinstance(node, Voting) and not box.fold:
        sketch.write(x + 22, y + symbol.middle, f"of {len(node.inputs)}", 11.5, align="left")
    if box.letter and not box.fold:
        sketch.line([(x - 12, y + 6), (x - 40, y + 6)], stroke)
        sketch.place(_TRANSFER, x - 40, y + 6, stroke, "grey-tint")
        sketch.write(x - 40, y + 6 + _TRANSFER.middle, box.letter, 10, bold=True)


def draw_links(
    sketch: Sketch, box: Box, y: float, lit: Container[Box] = (), column: float = COLUMN
) -> None:
    if not box.children:
        return
    foot = y + _STEM + 2 + symbol_of(box.nodes[0])[0].foot if box.nodes else y
    x, bus = centre(box, column), y + BELOW_BOX - 10
    for child in sorted(box.children, key=lambda child: child in lit):
        end = centre(child, column)
        path = [(x, foot), (x, bus), (end, bus), (end, y + BELOW_BOX)]
        sketch.line(path, "red" if child in lit else "grey", 2.5 if child in lit else 1.3)


_LOOKS = {
    Event: (symbols.BasicEvent(), "", "green-tint"),
    House: (symbols.HouseEvent(), "", "green-tint"),
    AND: (symbols.AndGate(), "AND", "blue-tint"),
    OR: (symbols.OrGate(), "OR", "orange-tint"),
    XOR: (symbols.XorGate(), "XOR", "purple-tint"),
    NOT: (symbols.NotGate(), "NOT", "purple-tint"),
}
_VOTING, _UNDEVELOPED = symbols.OrGate(), symbols.UndevelopedEvent()
_TRANSFER, _SIMILAR = symbols.Transfer(), symbols.SimilarTransfer()
