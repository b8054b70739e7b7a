"""From a tree to its decision diagrams, one for each module, made once and kept."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from ftlib import model
from ftlib.engine import limits
from ftlib.engine.bdd import Row
from ftlib.engine.building import build
from ftlib.engine.formula import Term, find_modules, translate
from ftlib.engine.simplify import simplify
from ftlib.errors import NotAnEventError
from ftlib.model import Event, Node

_LOGIC = ("name", "inputs", "k", "state")  # a change to one of these needs new diagrams


class Layer(NamedTuple):
    """The nodes that test one variable: where each leads if it is false, and if it is true."""

    variable: Term
    lows: list[int]
    highs: list[int]


class Module(NamedTuple):
    """A diagram over events and earlier modules.

    Nodes 0 and 1 are false and true; the others are numbered on through `layers`, bottom first.
    `roots` gives the node of `top`, and of any other term that was kept.
    """

    top: Term
    layers: list[Layer]
    roots: dict[Term, int]
    size: int


class Compiled(NamedTuple):
    """`modules` ends with that of the top event. `outputs` are the terms that were asked for."""

    events: dict[str, Event]
    variables: dict[str, Term]
    modules: list[Module]
    outputs: list[Term]


class _Kept:
    """What has been compiled for one tree, which holds for as long as its `logic` stays."""

    def __init__(self, logic: list[object]) -> None:
        self.logic, self.edits = logic, model.edit_count
        self.compiled: dict[bool, Compiled] = {}
        self.refused_at = 0  # a node limit that was too low: no need to wait for that twice


_kept: WeakKeyDictionary[Node, _Kept] = WeakKeyDictionary()


def compile_tree(tree: Node, *, every_node: bool = False) -> Compiled:
    """The diagrams of the top event, or those of all of `tree.nodes()`."""
    kept = _kept.get(checked_tree(tree))
    if kept is None or kept.edits != model.edit_count:
        logic: list[object] = [[*map(vars(node).get, _LOGIC)] for node in tree.nodes()]
        if kept is None or kept.logic != logic:
            kept = _Kept(logic)
        else:
            tree.events()  # a changed probability may clash with another of the same name
        kept.edits = model.edit_count
        if tree.inputs:  # a lone event would keep itself alive through `events`
            _kept[tree] = kept
    if every_node not in kept.compiled:
        if kept.refused_at >= limits.node_limit:
            raise limits.too_large()
        try:
            kept.compiled[every_node] = _compile(tree, every_node)
        except limits.TooLargeError:
            kept.refused_at = kept.refused_at if every_node else limits.node_limit
            raise
    return kept.compiled[every_node]


def checked_tree(tree: object) -> Node:
    if not isinstance(tree, Node):
        if hasattr(tree, "by_level"):
            raise NotAnEventError(
                "This needs a tree, not a result under a load. To use a result in a larger tree, "
                "give its .probability to one event that stands for it."
            )
        found = "`...`" if tree is Ellipsis else f"a {type(tree).__name__}"
        raise NotAnEventError(f"This must be a tree, not {found}. Pass its top gate.")
    return tree


def _compile(tree: Node, every_node: bool) -> Compiled:
    events = tree.events()
    with limits.long_work(depth=len(events)) as progress:
        terms, variables = translate(tree.nodes())
        outputs = terms if every_node else [simplify(terms[-1])]
        tops = dict.fromkeys(find_modules(outputs[-1]))
        modules, room = [], limits.node_limit
        for top in tops:
            nodes, order, roots = build(top, tops, room, progress)
            modules.append(_extract(top, nodes, order, roots if every_node else {top: roots[top]}))
            room -= modules[-1].size
    return Compiled(events, variables, modules, outputs)


def _extract(top: Term, nodes: list[Row], order: list[Term], roots: dict[Term, int]) -> Module:
    """Keep only the nodes that the roots lead to: most were needed only along the way."""
    needed = bytearray(len(nodes))
    for node in roots.values():
        needed[node] = 1
    levels: list[list[int]] = [[] for _ in order]
    for node in range(len(nodes) - 1, 1, -1):  # a node comes after those it leads to
        if needed[node]:
            level, low, high = nodes[node]
            needed[low] = needed[high] = 1
            levels[level].append(node)
    number = [0, 1] + [0] * (len(nodes) - 2)
    layers, count = [], 2
    for variable in reversed(order):
        lows, highs = [], []
        for node in levels.pop():
            _, low, high = nodes[node]
            lows.append(number[low])
            highs.append(number[high])
            number[node] = count
            count += 1
        if lows:
            layers.append(Layer(variable, lows, highs))
    nodes.clear()
    return Module(top, layers, {term: number[node] for term, node in roots.items()}, count - 2)
