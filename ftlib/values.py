"""Matching what a user gives by name or by kind to a tree's events."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from numbers import Real
from typing import Any

from ftlib.errors import FaultTreeError
from ftlib.model import Event, House, Node, checked_probability


def suggestion(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the `known` names, or else the first few."""
    names = list(dict.fromkeys(known))
    # Copy tags in another order, such as Jg[C1][G1], come nearest of all.
    parts = sorted(str(name).split("["))
    if reordered := [other for other in names if sorted(other.split("[")) == parts]:
        return f"Did you mean {reordered[0]!r}?"
    folded = {other.casefold(): other for other in reversed(names)}
    if close := get_close_matches(str(name).casefold(), folded, 1, 0.5):
        return f"Did you mean {folded[close[0]]!r}?"
    return f"Choose from: {first_few(names, 12)}." if names else ""


def first_few(words: list[str], most: int) -> str:
    """Words with commas between them, cut off with "…" after the first `most`."""
    return ", ".join(words if len(words) <= most else [*words[:most], "…"])


def printable(text: str) -> str:
    """Replace control characters, so that a file's text cannot act as terminal commands."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def switch_houses(tree: Node, values: Any) -> tuple[Node, Any]:
    """The tree with the house events that `values` names switched, and the values that are left."""
    houses = [] if values is None else [node for node in tree.nodes() if isinstance(node, House)]
    if not houses:
        return tree, values
    of_events = {key for event in tree.events().values() for key in (event.name, event.kind)}
    check_keys(tree.events(), values, [house.name for house in houses])
    left = {key: value for key, value in values.items() if key in of_events}
    named = [house for house in houses if house.name in values and house.name not in left]
    switched: dict[Node, Node] = {h: House(h.name, values[h.name], h.label) for h in named}
    return tree.replace(switched.get) if switched else tree, left


def check_keys(events: Mapping[str, Event], given: Any, houses: Iterable[str] = ()) -> None:
    """Refuse a key that is neither the name nor the kind of one of `events`, nor in `houses`."""
    if not hasattr(given, "items"):
        raise FaultTreeError(
            f'Give a dictionary by name or kind, such as {{"Jg": …}}, not a {type(given).__name__}.'
        )
    known = dict.fromkeys([*(event.kind for event in events.values()), *events, *houses])
    seen = set()
    for key, _ in given.items():
        if isinstance(key, Event):
            raise FaultTreeError(f"Use the event's name as the key, in quotes: {key.name!r}.")
        if key not in known:
            raise FaultTreeError(
                f"The tree has no event or kind {key!r}. {_mend(key, events, known)}"
            )
        if key in seen:  # a pandas table can have two columns of one name
            raise FaultTreeError(f"{key} is given twice. Remove one of the two.")
        seen.add(key)


def _mend(key: object, events: Mapping[str, Event], known: Iterable[str]) -> str:
    if not isinstance(key, str):
        return "A name is text: put it in quotes."
    for event in events.values():
        if event.label == key:
            return f"That is a label. Use the event's name or kind, such as {event.name!r}."
    return suggestion(key, known)


def group_members(events: Mapping[str, Event], group: object) -> list[Event]:
    """The events of a kind, or of a list of events, names and kinds."""
    chosen = list(group) if isinstance(group, Iterable) and not isinstance(group, str) else [group]
    keys = [item.name if isinstance(item, Event) else item for item in chosen]
    for key in keys:
        if not isinstance(key, str):
            raise FaultTreeError(
                f'A group is a kind, such as "Jg", or a list of basic events, not {key!r}.'
            )
    check_keys(events, dict.fromkeys(keys))
    # In a list, Jg is that one event if the tree has it, and else all its copies.
    kinds = {key for key in keys if len(keys) == 1 or key not in events}
    return [event for event in events.values() if event.name in keys or event.kind in kinds]


def label_of(events: Iterable[Event]) -> str:
    """The label of one event or of a kind's events, without what a common cause has added."""
    parts = list(events)
    if len(parts) > 1:
        own = [event for event in parts if not event.is_common_cause]
        labels = [str(event.label).removesuffix(": alone") for event in own if event.label]
        return first_few(list(dict.fromkeys(labels)), 3)
    return str(parts[0].label or "")


def event_probabilities(
    events: Mapping[str, Event], values: Mapping[str, Any] | None
) -> dict[str, Any]:
    """Each event's probability, a float or an array: by its name, by its kind, or its own."""
    if values is None:
        return {name: event.p for name, event in events.items()}
    check_keys(events, values)
    given = {
        key: checked_array(value, f"The probability of {key}") for key, value in values.items()
    }
    arrays = {key: value.shape for key, value in given.items() if type(value) is not float}
    if len(set(arrays.values())) > 1:
        _check_shapes(arrays)
    found, split = {}, split_kinds(events)
    for name, event in events.items():
        key = name if name in given else event.kind
        found[name] = given.get(key, event.p)
        if key == event.kind and key in given and key in split:
            found[name] = event_share(event, given[key])
    return found


def single_values(tree: Node, values: Any, result: str) -> tuple[Node, dict[str, float]]:
    """The tree with its house events switched, and one probability for each event, by name."""
    tree, values = switch_houses(tree, values)
    found = event_probabilities(tree.events(), values)
    for name, p in found.items():
        if type(p) is not float:
            raise FaultTreeError(
                f"{result} needs one probability for each event, but {name} has a list. Give one "
                "number. For the levels of a load, use ft.under_load."
            )
    return tree, found


def split_kinds(events: Mapping[str, Event]) -> set[str]:
    """Find the kinds whose value is that of a whole part, which a common cause takes a share of.

    The cause of parts of several kinds has a kind of its own, and gets a value for that in full.
    """
    return {event.kind for event in events.values() if not event.is_common_cause}


def event_share(event: Event, whole: Any) -> Any:
    """Give the event's probability, a float or an array, if its part fails with `whole` in all."""
    if event.share == 1:
        return whole
    if event.is_common_cause:
        return whole * event.share
    # A part that is out is out: 0.9 OR 0.1 would come to only 0.91.
    return whole * event.share * (whole < 1) + (whole >= 1)


def part_probability(event: Event, p: Any = None) -> Any:
    """Give the probability of the part that this event has a share of; 0 if it has no share.

    `p` is a float or an array to use in place of the event's own probability.
    """
    return capped((event.p if p is None else p) / event.share) if event.share else 0.0


def capped(p: Any) -> Any:
    """A float or an array, with 1 in place of anything higher."""
    return p.clip(max=1.0) if hasattr(p, "clip") else float(min(p, 1.0))


def checked_array(value: Any, subject: str) -> Any:
    """`value` as a float or an array of floats, if all of it lies between 0 and 1."""
    if isinstance(value, Real | str) or not hasattr(value, "__len__") | hasattr(value, "dtype"):
        return checked_probability(value, subject)
    import numpy as np

    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError) as error:
        comma = ' Write 0.25 for 0,25, or read your table with decimal=",".'
        problem = f"{subject} must be a number or an array of numbers."
        raise FaultTreeError(problem + comma * bool(re.search(r"'\d+,\d", str(error)))) from None
    if array.size:
        checked_probability(array.min(), subject)
        checked_probability(array.max(), subject)
    return array if array.ndim else float(array)


def _check_shapes(shapes: dict[str, tuple[int, ...]]) -> None:
    import numpy as np

    try:
        np.broadcast_shapes(*set(shapes.values()))
    except ValueError:
        examples = {shape: key for key, shape in shapes.items()}
        found = ", ".join(f"{key} has shape {shape}" for shape, key in examples.items())
        raise FaultTreeError(f"The arrays do not fit: {found}. Give them one length.") from None
