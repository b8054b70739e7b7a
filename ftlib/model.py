"""Events and gates. A tree is its top node.

The engine, the drawing and the file formats load on first use, to keep `import ftlib` quick.
"""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NoReturn, Self
from weakref import WeakKeyDictionary, WeakSet

from ftlib.errors import FaultTreeError, NotAnEventError
from ftlib.notation import counted

if TYPE_CHECKING:
    from ftlib.cutsets import CutSets
    from ftlib.drawing import Diagram

# Small gates look for clashing names at once, so the error points at the learner's line.
# Larger ones leave it to `events()`: doing it at every gate takes quadratic time.
_EAGER_EVENTS = 48
_automatic_tags = itertools.count(1)
edit_count = 0  # of changes to existing nodes, so that the engine knows when to look again
# `a | b | c` is one gate, into which the gate `a | b` has been merged. If someone still holds that
# one and changes it, it takes its own place again. These keep the relation in both directions.
_merged_into: WeakKeyDictionary[Node, WeakSet[Node]] = WeakKeyDictionary()
_merged_from: WeakKeyDictionary[Node, WeakSet[Node]] = WeakKeyDictionary()


def _checked(check: Callable[[Any, Any], object]) -> Any:
    """An attribute that passes through `check(node, value)`, at first and on every change."""

    class Attribute:  # it has no __get__, so reading is as quick as for any attribute
        def __set_name__(self, owner: type, name: str) -> None:
            self.name = name

        def __set__(self, node: Node, value: object) -> None:
            global edit_count
            if self.name in vars(node):
                edit_count += 1
                _unmerge(node)
            vars(node)[self.name] = check(node, value)

    return Attribute()


class Node:
    """An event or a gate. A tree is its top node, so every node is a tree as well.

    Make nodes with `Event`, `House` and the gates. Join them with a gate, or with the operators
    `&` (AND), `|` (OR), `~` (NOT) and `^` (XOR).

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> a | b
    OR(a, b)
    """

    name: str | None = _checked(lambda node, name: _checked_name(node, name))
    label: str | None = _checked(lambda node, label: label)
    inputs: tuple[Node, ...] = ()
    tags: tuple[str, ...] = ()
    _few_events: dict[str, Event] | None = None

    def probability(self, values: Mapping[str, Any] | None = None, *, method: str = "exact") -> Any:
        """The probability that this event occurs: a number, or an array if `values` has arrays.

        Args:
            values: Probabilities for this call only, as {name or kind: probability}. A house
                event takes True or False. The tree itself does not change.
            method: "exact", or a calculation gate by gate, as by hand: "add" adds at OR gates;
                "exclusive", "independent" and "dependent" assume this of each gate's inputs.

        >>> import ftlib as ft
        >>> tree = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.2))
        >>> round(tree.probability(), 2)
        0.28
        >>> round(tree.probability({"Pump": 0.5}), 2)
        0.6
        >>> round(tree.probability(method="add"), 2)
        0.3
        """
        from ftlib.probability import probability

        return probability(self, values, method=method)

    def cut_sets(
        self, limit: int | None = None, values: Mapping[str, float] | None = None
    ) -> CutSets:
        """The minimal cut sets: groups of failures that cause this event, with every one needed.

        The most probable comes first.

        Args:
            limit: How many to keep. None keeps them all.
            values: Other probabilities to use, by name or kind, as in `probability`.

        >>> import ftlib as ft
        >>> pump = ft.Event("Pump", 0.1)
        >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
        >>> list(tree.cut_sets())
        [{'Power'}, {'Pump[1]', 'Pump[2]'}]
        """
        from ftlib.cutsets import cut_sets

        return cut_sets(self, limit, values)

    def draw(self, **options: Any) -> Diagram:
        """A picture of the tree, with the probability of each event and gate.

        Args:
            options: `values`, `depth`, `top` and `numbers`, as in `ft.drawing.draw`.

        >>> import ftlib as ft
        >>> tree = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.2), name="No water")
        >>> tree.draw()  # a notebook shows the picture, and a terminal this outline
        No water [OR]: 0.28
          Pump: 0.1
          Pipe: 0.2
        """
        from ftlib.drawing import draw

        return draw(self, **options)

    def save(self, path: str | os.PathLike[str], *, page: str | None = None) -> None:
        """Write the tree to a file. In a notebook, it says where the file is.

        Args:
            path: The file. With .xml it is an Open-PSA model, which `ft.load` reads back. With
                .svg, .png or .pdf it is a picture.
            page: For a report: "A4", "A3" or "Letter", or one of these with "portrait" or
                "landscape" after it. The whole tree is divided over numbered pages, with text of
                7 points or more. A PDF holds all pages. SVG and PNG get a file for each, such as
                tree-1.svg and tree-2.svg.

        >>> import ftlib as ft
        >>> from tempfile import TemporaryDirectory
        >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
        >>> with TemporaryDirectory() as folder:
        ...     ft.OR(a, b).save(f"{folder}/tree.xml")
        ...     ft.load(f"{folder}/tree.xml")
        OR(a, b)
        """
        from ftlib.files import save

        save(self, path, page=page)

    def nodes(self) -> list[Node]:
        """A list with every event and gate once. Inputs come before the gates that use them.

        >>> import ftlib as ft
        >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
        >>> ft.OR(a, b).nodes()
        [Event('a', 0.1), Event('b', 0.2), OR(a, b)]
        """
        order: list[Node] = []
        seen = {self}
        stack = [(self, iter(self.inputs))]
        while stack:
            for child in stack[-1][1]:
                if child not in seen:
                    seen.add(child)
                    stack.append((child, iter(child.inputs)))
                    break
            else:
                order.append(stack.pop()[0])
        return order

    def events(self) -> dict[str, Event]:
        """The basic events from left to right, as {name: event}.

        >>> import ftlib as ft
        >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
        >>> ft.OR(a, b).events()
        {'a': Event('a', 0.1), 'b': Event('b', 0.2)}
        """
        found: dict[str, Event] = {}
        _add_events(found, (node for node in self.nodes() if isinstance(node, Event)))
        return found

    def replace(self, swap: Callable[[Node], Node | None]) -> Node:
        """A new tree in which some nodes are replaced. This tree does not change.

        Args:
            swap: A function that gets each node, and returns its replacement or None to keep it.

        >>> import ftlib as ft
        >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
        >>> ft.OR(a, b).replace(lambda node: ft.Event("c", 0.5) if node is b else None)
        OR(a, c)
        """
        made: dict[Node, Node] = {}
        for node in self.nodes():
            new = swap(node)
            if new is None and isinstance(node, Gate):
                new = node.with_inputs([made[child] for child in node.inputs])
            made[node] = node if new is None else new
        return made[self]

    def copy(self, tag: str | int | None = None, *, shared: Iterable[Node] = ()) -> Self:
        """A second part of the same design, which fails independently of this one.

        Every event gets a new name and keeps its kind: `Jg` becomes `Jg[tag]`.

        Args:
            tag: What is added to the names, such as "left" or 2. Without one, it gets a number.
            shared: Events or gates that are not copied, because both parts depend on them.

        >>> import ftlib as ft
        >>> motor, power = ft.Event("Motor", 0.1), ft.Event("Power", 0.02)
        >>> ft.OR(motor, power).copy("spare", shared=[power])
        OR(Motor[spare], Power)
        """
        tag = f"#{next(_automatic_tags)}" if tag is None else str(tag)
        keep = {name for node in shared for name in node.events()}
        made: dict[Node, Any] = {}
        for node in self.nodes():
            if isinstance(node, Gate):
                twin: Node = node.with_inputs([made[child] for child in node.inputs])
            elif isinstance(node, Event) and node.name not in keep:
                twin = _clone(node)
            else:
                made[node] = node
                continue
            twin.name = node.name and f"{node.name}[{tag}]"
            twin.tags = (*node.tags, tag)
            made[node] = twin
        return made[self]

    def __or__(self, other: Node) -> OR:
        return _chain(OR, self, other)

    def __ror__(self, other: Node) -> OR:
        return _chain(OR, other, self)

    def __and__(self, other: Node) -> AND:
        return _chain(AND, self, other)

    def __rand__(self, other: Node) -> AND:
        return _chain(AND, other, self)

    def __xor__(self, other: Node) -> XOR:
        return XOR(self, other)

    def __invert__(self) -> NOT:
        return NOT(self)

    def __bool__(self) -> NoReturn:
        raise NotAnEventError(
            "An event is neither true nor false, so Python's `and`, `or`, `not` and `if` do not "
            "work on it. Write a & b or ft.AND(a, b), a | b or ft.OR(a, b), and ft.NOT(a)."
        )

    def _not_a_number(self, other: object) -> NoReturn:
        raise NotAnEventError(
            "An event is not a number. Combine events with ft.OR(a, b) or ft.AND(a, b), "
            "or calculate with a.probability()."
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _not_a_number
    __pow__ = __truediv__ = __lt__ = __le__ = __gt__ = __ge__ = _not_a_number

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.draw()._repr_mimebundle_(**options)


class Event(Node):
    """A basic event: a failure with a known probability, at the bottom of a tree.

    Args:
        name: A short name. Events with the same name are the same physical event.
        p: The probability, from 0 to 1. You can set `.p` later, and every tree with this event
            follows. Copies that were made before are other events, and keep their own.
        label: A description, which a drawing shows in the event's box.
        kind: The sort of part, so that equal parts can be changed together. By default, the name.
        undeveloped: True if the tree does not show its causes. It is then drawn as a diamond.
        distribution: How uncertain `p` is, such as an `ft.Lognormal`. See `ft.uncertainty`.

    >>> import ftlib as ft
    >>> jam = ft.Event("Jg", 2.4e-3, label="The gate jams")
    >>> jam.probability()
    0.0024
    """

    name: str
    p: float = _checked(lambda event, p: checked_probability(p, f"The probability of {event.name}"))
    # A common cause splits a part's probability over two events of its kind. Each takes its
    # `share` of a value that is given for the kind, and of its distribution: see ftlib.values.
    share = 1.0
    is_common_cause = False

    def __init__(
        self,
        name: str,
        p: float,
        label: str | None = None,
        *,
        kind: str | None = None,
        undeveloped: bool = False,
        distribution: Any = None,
    ) -> None:
        self.name, self.p, self.label, self.kind = name, p, label, kind or name
        self.undeveloped, self.distribution = undeveloped, distribution

    def __repr__(self) -> str:
        return f"Event({self.name!r}, {self.p!r})"


class House(Node):
    """A house event: a condition that is switched on or off, and has no probability.

    Args:
        name: A short name.
        state: True if the condition holds. You can set `.state` later, and every tree with this
            house event follows.
        label: A description, which a drawing shows in the event's box.

    >>> import ftlib as ft
    >>> storm = ft.House("Storm", False)
    >>> flood = ft.AND(storm, ft.Event("Gate open", 0.01))
    >>> flood.probability(), flood.probability({"Storm": True})
    (0.0, 0.01)
    """

    name: str

    def __init__(self, name: str, state: bool, label: str | None = None) -> None:
        self.name, self.state, self.label = name, state, label
        self._few_events = {}

    def _checked_state(self, state: Any) -> bool:
        if getattr(state, "ndim", 0) or state not in (0, 1):
            raise FaultTreeError(
                f"The house event {self.name} is True or False, not {state!r}. "
                "For a probability, use ft.Event."
            )
        return bool(state)

    state: bool = _checked(_checked_state)

    def __repr__(self) -> str:
        return f"House({self.name!r}, {self.state})"


class Gate(Node):
    """An event that follows from its inputs. `AND`, `OR` and the other gates are kinds of it.

    Args:
        inputs: Events or gates, one by one or as one list.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> gate = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.2), name="No water")
    >>> isinstance(gate, ft.Gate), gate.inputs
    (True, (Event('Pump', 0.1), Event('Pipe', 0.2)))
    """

    _arity: int | None = None
    _chained = False

    def __init__(
        self, *inputs: Node | Iterable[Node], name: str | None = None, label: str | None = None
    ) -> None:
        self.name, self.label, self.inputs = name, label, _unpacked(inputs)

    @property
    def p(self) -> NoReturn:
        """A gate has no `p` of its own. Calculate its probability instead:

        >>> import ftlib as ft
        >>> ft.NOT(ft.Event("Rain", 0.25)).probability()
        0.75
        """
        raise AttributeError("Only a basic event has .p. For a gate, use its .probability().")

    def with_inputs(self, inputs: Iterable[Node]) -> Self:
        """A new gate of the same type, name and label, over other inputs.

        Args:
            inputs: A list of events or gates.

        >>> import ftlib as ft
        >>> a, b, c = ft.Event("a", 0.1), ft.Event("b", 0.2), ft.Event("c", 0.5)
        >>> ft.AND(a, b).with_inputs([a, c])
        AND(a, c)
        """
        gate = _clone(self)
        del vars(gate)["inputs"]  # a new gate, and not a change to one that trees use
        gate.inputs = tuple(inputs)
        return gate

    def _checked_inputs(self, given: Iterable[Node]) -> tuple[Node, ...]:
        gate, inputs = type(self).__name__, _unpacked((given,))
        if not inputs:
            raise FaultTreeError(f"{gate} has no inputs. Give it at least one event.")
        for position, child in enumerate(inputs, 1):
            if not isinstance(child, Node):
                raise NotAnEventError(f"Input {position} of {gate} {_not_an_event(child)}")
        if self._arity and self._arity != len(inputs):
            raise FaultTreeError(
                f"{gate} takes {counted(self._arity, 'input')}, not {len(inputs)}. "
                "Join them first with ft.OR or ft.AND, or count failures with ft.Exactly."
            )
        if "inputs" in vars(self) and any(self in child.nodes() for child in inputs):
            raise FaultTreeError(f"{self!r} cannot depend on itself. Remove that input.")
        _check_count(gate, vars(self).get("k", 0), len(inputs))
        self._few_events = _few_events(inputs)
        return inputs

    inputs: tuple[Node, ...] = _checked(_checked_inputs)

    def __repr__(self) -> str:
        # One level only: a full listing is exponential in a tree with shared gates.
        parts = [child.name or f"{type(child).__name__}(…)" for child in self.inputs]
        if isinstance(self, Voting):
            parts.insert(0, str(self.k))
        if self.name:
            parts.append(f"name={self.name!r}")
        return f"{type(self).__name__}({', '.join(parts)})"


class AND(Gate):
    """A gate that occurs when all its inputs occur: a parallel system. Also written `a & b`.

    Args:
        inputs: Events or gates, one by one or as one list.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> round(ft.AND(a, b, name="Both fail").probability(), 2)
    0.02
    """


class OR(Gate):
    """A gate that occurs when at least one input occurs: a series system. Also written `a | b`.

    Args:
        inputs: Events or gates, one by one or as one list.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> round(ft.OR(a, b, name="Either fails").probability(), 2)
    0.28
    """


class NOT(Gate):
    """A gate that occurs when its input does not. Also written `~a`.

    Args:
        inputs: One event or gate.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> ft.NOT(ft.Event("Rain", 0.25), name="Dry").probability()
    0.75
    """

    _arity = 1


class XOR(Gate):
    """A gate that occurs when one of its two inputs occurs, but not both. Also written `a ^ b`.

    Args:
        inputs: Two events or gates.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> round(ft.XOR(a, b).probability(), 2)
    0.26
    """

    _arity = 2


class Voting(Gate):
    """What `AtLeast` and `Exactly` have in common: they count how many inputs occur."""

    def __init__(
        self,
        k: int,
        *inputs: Node | Iterable[Node],
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        self.k = k
        super().__init__(*inputs, name=name, label=label)

    def _checked_k(self, k: Any) -> int:
        gate = type(self).__name__
        if isinstance(k, bool) or not isinstance(k, Integral) or k < 0:
            raise FaultTreeError(
                f"{gate} starts with k, a whole number of failures from 0 up, not {k!r}. "
                f"Write it as ft.{gate}(2, a, b, c)."
            )
        if "inputs" in vars(self):
            _check_count(gate, int(k), len(self.inputs))
        return int(k)

    k: int = _checked(_checked_k)


class AtLeast(Voting):
    """A gate that occurs when k or more of its inputs occur.

    Args:
        k: How many inputs must occur.
        inputs: Events or gates, one by one or as one list.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> a, b, c = ft.Event("a", 0.1), ft.Event("b", 0.2), ft.Event("c", 0.5)
    >>> round(ft.AtLeast(2, a, b, c).probability(), 2)
    0.15
    """


class Exactly(Voting):
    """A gate that occurs when k of its inputs occur, and the others do not.

    Args:
        k: How many inputs must occur.
        inputs: Events or gates, one by one or as one list.
        name: A short name for the gate.
        label: A description, which a drawing shows in the gate's box.

    >>> import ftlib as ft
    >>> a, b, c = ft.Event("a", 0.1), ft.Event("b", 0.2), ft.Event("c", 0.5)
    >>> round(ft.Exactly(2, a, b, c).probability(), 2)
    0.14
    """


def checked_probability(value: object, subject: str) -> float:
    """`value` as a float, or an error about `subject` if it is not a probability."""
    if type(value) is not float:
        if isinstance(value, Node):
            raise FaultTreeError(f"{subject} must be a number. Use .probability() of that event.")
        if hasattr(value, "probability"):
            raise FaultTreeError(f"{subject} must be a number. Use .probability of that result.")
        if value is Ellipsis:
            raise FaultTreeError(f"{subject} is still `...`. Fill in the earlier answer first.")
        if not isinstance(value, Real):
            raise FaultTreeError(f"{subject} must be a number such as 2.4e-3, not {value!r}.")
        value = float(value)
    if value != value:
        raise FaultTreeError(f"{subject} is NaN (not a number). Look for a missing value or 0/0.")
    if not 0 <= value <= 1:
        mend = (
            "Divide a percentage by 100, and turn a rate into a probability first."
            if value > 1
            else "A small number has its minus sign in the exponent, as in 2.4e-3."
        )
        raise FaultTreeError(f"{subject} is {value:g}, but it must lie between 0 and 1. {mend}")
    return value


def _checked_name(node: Node, name: object) -> str | None:
    if (isinstance(name, str) and name.strip()) or (name is None and isinstance(node, Gate)):
        return name
    example = 'ft.Event("Jg", 2.4e-3)' if isinstance(node, Event) else 'name="Gate open"'
    raise FaultTreeError(f"A name must be text, not {name!r}. Write it as {example}.")


def _check_count(gate: str, k: int, n: int) -> None:
    if k > n:
        raise FaultTreeError(
            f"{gate} asks for k = {k} failures out of only n = {counted(n, 'input')}, which cannot "
            'happen. Lower k or add inputs; make independent copies with .copy("1"), .copy("2").'
        )


def _unpacked(inputs: tuple[Any, ...]) -> tuple[Any, ...]:
    """A gate's inputs, whether they were given one by one or as one list."""
    listed = len(inputs) == 1 and isinstance(inputs[0], Iterable) and not isinstance(inputs[0], str)
    return tuple(inputs[0]) if listed else inputs


def _not_an_event(value: object) -> str:
    if value is Ellipsis:
        return "is still `...`. Fill in the earlier answer first, and run its cell."
    if isinstance(value, Real):
        return (
            f"is the number {value}, but must be an event. Pass the event itself, not its "
            f'probability, or make one: ft.Event("name", {value}).'
        )
    if isinstance(value, str):
        return (
            f"is the text {value!r}, but must be an event. Leave out the quotes; or, if it is "
            "the gate's name, write name= before it."
        )
    if callable(value):
        return 'is a function, but must be an event. Add its brackets, as in .copy("G1").'
    return f"is a {type(value).__name__}, but must be an event. Unpack a list with *."


def _add_events(found: dict[str, Event], events: Iterable[Event]) -> None:
    for event in events:
        first = found.setdefault(event.name, event)
        if first.p != event.p:
            raise FaultTreeError(
                f"The name {event.name} has two probabilities, {first.p!r} and {event.p!r}. One "
                "name is one physical event: give them the same probability, or different names."
            )


def _few_events(inputs: tuple[Node, ...]) -> dict[str, Event] | None:
    """The events under `inputs`, checked for clashing names; None if there are too many."""
    found: dict[str, Event] = {}
    for child in inputs:
        if isinstance(child, Event):
            _add_events(found, (child,))
        elif child._few_events is None:
            return None
        else:
            _add_events(found, child._few_events.values())
        if len(found) > _EAGER_EVENTS:
            return None
    return found


def _clone(node: Any) -> Any:
    twin = object.__new__(type(node))
    twin.__dict__.update(node.__dict__)
    return twin


def _chain(gate_type: Any, left: Node, right: Node) -> Any:
    """Join two nodes so that a | b | c is one gate with three inputs, as it would be drawn."""
    merge = type(left) is gate_type and _is_bare_chain(left)
    gate = gate_type(*(left.inputs if merge else (left,)), right)
    gate._chained = True
    if merge:
        _merged_from[gate] = WeakSet([left, *_merged_from.get(left, ())])
        for part in _merged_from[gate]:
            _merged_into.setdefault(part, WeakSet()).add(gate)
    return gate


def _is_bare_chain(gate: Node) -> bool:
    """Whether an operator made this gate, and it has nothing but its inputs to lose."""
    given = {key for key, value in vars(gate).items() if value is not None and key[0] != "_"}
    return getattr(gate, "_chained", False) and given == {"inputs"}


def _unmerge(part: Node) -> None:
    """Make `part` an input of each gate that it was merged into. The logic stays the same."""
    count = len(part.inputs)
    for gate in _merged_into.pop(part, ()):
        if gate.inputs[:count] == part.inputs:
            vars(gate)["inputs"] = (part, *gate.inputs[count:])
