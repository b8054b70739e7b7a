"""From a tree to a draft: finding the notebook's variables, and the copies, in it."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from hashlib import blake2b

import ftlib as ft
from autograder.judging.unfinished import is_open
from autograder.widgets.workbench.code import number_code, text_code
from autograder.widgets.workbench.draft import (
    LOGICS,
    MOST_BOXES,
    TOP,
    Branch,
    Draft,
    Given,
    OwnEvent,
    Part,
    Use,
)

_MOST_NODES, _MOST_LEVELS = 5000, 40
_TOO_LARGE = "This tree is too large to change here. Change it in its code."


def read(
    tree: ft.Node,
    given: Mapping[str, ft.Node],
    variables: Mapping[str, ft.Node] | None = None,
    numbers: Mapping[str, float] | None = None,
) -> Draft:
    """`variables` are those of the code that made the tree, and `numbers` those that it used."""
    if len(tree.nodes()) > _MOST_NODES:
        raise ft.FaultTreeError(_TOO_LARGE)
    reader = _Reader(given, variables or {}, numbers or {})
    draft = reader.draft
    if is_open(tree):
        draft.parts[TOP] = Branch(name=tree.name or "")
    elif isinstance(tree, ft.Gate) and reader.shape(tree) not in reader.given:
        draft.parts[TOP] = reader.branch(tree, 0)
    else:
        draft.parts[TOP] = Branch("OR", inputs=(reader.use(tree, 0),))
    if len(draft.occurrences()) > MOST_BOXES:
        raise ft.FaultTreeError(_TOO_LARGE)
    return draft


def graft(draft: Draft, branch: ft.Node, given: Mapping[str, ft.Node]) -> Use:
    """Add the parts of this branch, apart from those that the draft has already."""
    return _Reader(given, {}, {}, draft).use(branch, 0)


def shapes(tree: ft.Node) -> dict[ft.Node, int]:
    """For each node a number that equal ones share: running a cell again makes new objects."""
    found: dict[ft.Node, int] = {}
    for node in tree.nodes():
        facts = [getattr(node, fact, None) for fact in ("name", "label", "k", "p", "kind", "state")]
        shape = repr((type(node).__name__, facts, [found[child] for child in node.inputs]))
        found[node] = int.from_bytes(blake2b(shape.encode(), digest_size=8).digest())
    return found


class _Reader:
    def __init__(
        self,
        given: Mapping[str, ft.Node],
        variables: Mapping[str, ft.Node],
        numbers: Mapping[str, float],
        draft: Draft | None = None,
    ) -> None:
        self.draft = draft or Draft()
        self._shape_of: dict[ft.Node, int] = {}
        present = draft.nodes().items() if draft else ()
        self._uses = {self.shape(node): Use(key) for key, node in present if key != TOP}
        self._numbers = {value: name for name, value in numbers.items()}
        self._variables = {self.shape(node): name for name, node in variables.items()}
        # Of two expressions for one event, `pump_1` reads better than `pumps[0]`.
        by_length = sorted(given.items(), key=lambda pair: -len(pair[0]))
        self.given = {self.shape(node): Given(code, node) for code, node in by_length}

    def shape(self, tree: ft.Node) -> int:
        if tree not in self._shape_of:
            self._shape_of |= shapes(tree)
        return self._shape_of[tree]

    def use(self, node: ft.Node, level: int) -> Use:
        shape = self.shape(node)
        if shape not in self._uses:
            if shape in self.given:
                self._uses[shape] = Use(self.draft.add(self.given[shape]))
            elif (original := _original(node)) is not None:
                part, tags = self.use(original, level)
                self._uses[shape] = Use(part, (*tags, node.tags[-1]))
            else:
                self._uses[shape] = Use(self.draft.add(self._part(node, level)))
        return self._uses[shape]

    def branch(self, gate: ft.Node, level: int) -> Branch:
        if level > _MOST_LEVELS:
            raise ft.FaultTreeError(_TOO_LARGE)
        logic = next(name for name in LOGICS if isinstance(gate, getattr(ft, name)))
        inputs = tuple(self.use(child, level + 1) for child in gate.inputs)
        return Branch(logic, getattr(gate, "k", 2), gate.name or "", gate.label or "", inputs)

    def _part(self, node: ft.Node, level: int) -> Part:
        variable = self._variables.get(self.shape(node), "")
        if isinstance(node, ft.House):
            label = f", {text_code(node.label)}" if node.label else ""
            return Given(f"ft.House({text_code(node.name)}, {node.state}{label})", node)
        if is_open(node):
            return Branch(name=node.name or "", variable=variable)
        if isinstance(node, ft.Event):
            p_code = self._numbers.get(node.p) or number_code(node.p)
            kind = "" if node.kind == node.name else node.kind
            label = node.label or ""
            return OwnEvent(node.name, node.p, p_code, label, kind, node.undeveloped, variable)
        return replace(self.branch(node, level), variable=variable)


def _original(twin: ft.Node) -> ft.Node | None:
    """The tree of which this is a whole `.copy(tag)`, if it is one."""
    if not twin.tags:
        return None
    made: dict[ft.Node, ft.Node] = {}
    for node in twin.nodes():
        if isinstance(node, ft.House):
            made[node] = node
            continue
        if node.tags[-1:] != twin.tags[-1:]:
            return None
        if isinstance(node, ft.Gate):
            made[node] = node.with_inputs(made[child] for child in node.inputs)
        else:
            made[node] = copy.copy(node)
        made[node].name = node.name and node.name.removesuffix(f"[{node.tags[-1]}]")
        made[node].tags = node.tags[:-1]
    return made[twin]
