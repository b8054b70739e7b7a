"""Writing a tree as MEF, such that any program finds the same probability."""

import json
import math
import re
import unicodedata
from html import escape
from typing import Any

from ftlib.distributions import Beta, Distribution, Lognormal, Uniform, checked_distribution
from ftlib.files.mef.expressions import Expression, Parameter, Value
from ftlib.files.mef.notes import FORMAT, Formula, plain_formula
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, Exactly, Gate, House, Node

_GATES = (AND, OR, NOT, XOR, AtLeast, Exactly)
_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def mef_text(tree: Node) -> str:
    return _Writer(tree).text()


class _Identifiers:
    """MEF allows letters, digits, _ and -, so Jg[G1] becomes Jg_G1."""

    def __init__(self, names: list[str | None]) -> None:
        self._reserved = set(names)  # a name that needs no change keeps its spelling
        self._taken: set[str] = set()
        self._numbers: dict[str, int] = {}

    def new(self, name: str | None) -> str:
        plain = unicodedata.normalize("NFKD", name or "gate").encode("ascii", "ignore").decode()
        stem = "_".join(re.findall(r"\w+(?:-\w+)*", plain)) or "event"
        found = stem = f"_{stem}" if stem[0].isdigit() else stem
        while found in self._taken or (found != name and found in self._reserved):
            self._numbers[stem] = self._numbers.get(stem, 1) + 1
            found = f"{stem}_{self._numbers[stem]}"
        self._taken.add(found)
        return found


class _Writer:
    def __init__(self, tree: Node) -> None:
        self.tree, self.nodes, self.events = tree, tree.nodes(), tree.events()
        self.identifiers = _Identifiers([node.name for node in self.nodes])
        self.parameter_identifiers = _Identifiers([])
        self.parameters: dict[tuple[str, Distribution], str] = {}
        self.references: dict[Node, str] = {}
        self.gates: list[list[str]] = []
        self.data: list[str] = []

    def text(self) -> str:
        for node in self.nodes:
            same = self.events[node.name] if isinstance(node, Event) else node
            if same not in self.references:
                self.references[same] = self._define(same)
            self.references[node] = self.references[same]
        if not isinstance(self.tree, Gate):
            self._helper("top", self.references[self.tree])
        name = _Identifiers([]).new(self.tree.name or "tree")
        gates = [line for gate in reversed(self.gates) for line in gate]
        body = [
            *_described({"format": FORMAT}),
            *_element(f'define-fault-tree name="{name}"', gates),
            *_element("model-data", self.data),
        ]
        return "\n".join(
            ['<?xml version="1.0" encoding="UTF-8"?>', *_element("opsa-mef", body), ""]
        )

    def _define(self, node: Node) -> str:
        identifier = self.identifiers.new(node.name)
        notes: dict[str, Any] = {} if identifier == node.name else {"name": node.name}
        if node.tags:
            notes["tags"] = node.tags
        if isinstance(node, Event):
            sort, body = "basic-event", self._probability(node, notes)
        elif isinstance(node, House):
            sort, body = "house-event", [f'<constant value="{str(node.state).lower()}"/>']
        else:
            sort, body = "gate", self._formula(node, notes)
        head = _described(notes, node.label, getattr(node, "undeveloped", False))
        lines = _element(f'define-{sort} name="{identifier}"', head + body)
        if sort == "gate":
            self.gates.append(lines)
        else:
            self.data += lines
        return f'<{sort} name="{identifier}"/>'

    def _formula(self, gate: Node, notes: dict[str, Any]) -> list[str]:
        inputs: dict[str, None] = {}
        for child in gate.inputs:
            reference = self.references[child]
            # MEF allows an input only once at a gate.
            inputs[self._helper("again", reference) if reference in inputs else reference] = None
        sort = next(sort.__name__ for sort in _GATES if isinstance(gate, sort))
        repeats = len(inputs) == 3 and len({self.references[_bare(n)] for n in gate.inputs}) < 3
        formula = plain_formula(sort, getattr(gate, "k", 0), len(inputs), repeats)
        if isinstance(formula, int) or formula[0] != sort.lower():
            notes |= {"gate": sort} | ({"k": gate.k} if hasattr(gate, "k") else {})
        return _formula_lines(formula, list(inputs))

    def _helper(self, name: str, reference: str) -> str:
        identifier = self.identifiers.new(f"{name} gate")
        body = [*_described({"helper": True}), reference]
        self.gates.append(_element(f'define-gate name="{identifier}"', body))
        return f'<gate name="{identifier}"/>'

    def _probability(self, event: Event, notes: dict[str, Any]) -> list[str]:
        if event.kind != event.name:
            notes["kind"] = event.kind
        if event.share != 1:
            notes["share"] = event.share
        if event.is_common_cause:
            notes["common_cause"] = True
        if event.distribution is None:
            return self._value(event.p)
        distribution = checked_distribution(event.distribution, event.name)
        notes["distribution"] = self._parameter(event.kind, distribution)
        # MEF calculates with a distribution's mean. If p is another figure, p comes first.
        if not math.isclose(mean := distribution.mean * event.share, event.p, rel_tol=1e-13):
            return self._value(event.p)
        if mean != event.p:
            notes["p"] = event.p
        # SCRAM refuses a distribution that reaches past 0 or 1; ftlib cuts it off there too.
        lines = [f'<parameter name="{notes["distribution"]}"/>']
        if not isinstance(distribution, Uniform):
            lines = _element("min", self._value(1.0) + lines)
        if not isinstance(distribution, Uniform | Beta | Lognormal):
            lines = _element("max", self._value(0.0) + lines)
        return lines if event.share == 1 else _element("mul", self._value(event.share) + lines)

    def _parameter(self, kind: str, distribution: Distribution) -> str:
        """One parameter for a kind makes other programs, too, sample it once."""
        named = isinstance(distribution, Parameter)
        value = distribution
        if isinstance(distribution, Parameter):
            kind, value = distribution.name, distribution.value
        if (kind, distribution) not in self.parameters:
            identifier = self.parameters[kind, distribution] = self.parameter_identifiers.new(kind)
            notes = {"helper": True} if not named else {} if identifier == kind else {"name": kind}
            body = _described(notes) + self._value(value)
            self.data += _element(f'define-parameter name="{identifier}"', body)
        return self.parameters[kind, distribution]

    def _value(self, value: Value) -> list[str]:
        if isinstance(value, Parameter):
            return [f'<parameter name="{self._parameter("", value)}"/>']
        if isinstance(value, Expression):
            tag, args = value.tag, value.args
        elif isinstance(value, Lognormal) and value.error_factor > 1:
            tag, args = "lognormal-deviate", (value.mean, value.error_factor, 0.95)
        elif isinstance(value, Beta):
            tag, args = "beta-deviate", (value.alpha, value.beta)
        elif isinstance(value, Uniform) and value.low < value.high:
            tag, args = "uniform-deviate", (value.low, value.high)
        else:  # a distribution without any spread is a number to MEF
            return [f'<float value="{getattr(value, "mean", value)!r}"/>']
        return _element(tag, [line for arg in args for line in self._value(arg)])


def _bare(node: Node) -> Node:
    """The node itself, or if it is a gate with only one distinct input, that input."""
    while len(set(node.inputs)) == 1 and isinstance(node, AND | OR | AtLeast):
        node = node.inputs[0]
    return node


def _formula_lines(formula: Formula, inputs: list[str]) -> list[str]:
    if isinstance(formula, int):
        return [inputs[formula]]
    tag, attributes, parts = formula
    tag += "".join(f' {key}="{value}"' for key, value in attributes.items())
    return _element(tag, [line for part in parts for line in _formula_lines(part, inputs)])


def _described(notes: dict[str, Any], label: Any = None, undeveloped: bool = False) -> list[str]:
    plain = " ".join(_NOT_XML.sub(" ", str(label or "")).split())
    if label is not None and label != (plain or None):
        notes = {**notes, "label": str(label)}
    attributes = ['<attribute name="flavor" value="undeveloped"/>'] if undeveloped else []
    if notes:
        value = escape(json.dumps(notes), quote=False).replace("'", "&apos;")
        attributes.append(f"<attribute name=\"ftlib\" value='{value}'/>")
    lines = [f"<label>{escape(plain, quote=False)}</label>"] if plain else []
    return lines + (_element("attributes", attributes) if attributes else [])


def _element(opening: str, lines: list[str]) -> list[str]:
    if not lines:
        return [f"<{opening}/>"]
    return [f"<{opening}>", *(f"  {line}" for line in lines), f"</{opening.split()[0]}>"]
