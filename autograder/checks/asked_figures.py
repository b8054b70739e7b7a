"""Events of a variant whose probability is not given, because a task asks for it."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ftlib import Event, FaultTreeError, Node
from ftlib.model import checked_probability

ASKED = "asked_figures"  # the entry of a variant that lists them, by the name of that answer
_NOT_YET = "no probability yet"


class AskedEvent(Event):
    """Its probability is always what the learner's `answer`, a dictionary, has for it now.

    While that has none, it counts as 0, and its label says so. A tree can thus be built first.
    """

    def __init__(self, event: Event, answer: str, look_up: Callable[[], Any]) -> None:
        super().__init__(event.name, 0, event.label, kind=event.kind)
        self.tags, self.answer, self._look_up, self._entry = event.tags, answer, look_up, event.name
        self._set_by_hand: float | None = None

    @property
    def figure(self) -> float | None:
        """Its probability; None if the learner has given none that lies between 0 and 1."""
        if self._set_by_hand is not None:
            return self._set_by_hand
        with contextlib.suppress(FaultTreeError, LookupError, TypeError, OverflowError):
            return checked_probability(self._look_up()[self._entry], self.name)
        return None

    @property
    def p(self) -> float:
        return self.figure or 0.0

    @p.setter
    def p(self, value: float) -> None:
        self._set_by_hand = checked_probability(value, f"The probability of {self.name}")

    @property
    def label(self) -> str | None:
        if self.figure is not None:
            return self._label
        return f"{self._label or self.name} ({_NOT_YET})"

    @label.setter
    def label(self, text: str | None) -> None:
        self._label = text


def without_figures(given: Mapping[str, Any]) -> dict[str, Any]:
    """Give the variant as it may be released: an event that is asked for has probability 0."""

    def blank(event: Event, answer: str) -> Event:
        twin = Event(event.name, 0, event.label, kind=event.kind)
        twin.tags = event.tags
        return twin

    blanks = _remade(given, blank) if ASKED in given else {}
    return {**given, "events": given["events"] | blanks} if blanks else dict(given)


def connect(given: Mapping[str, Any], variables: Mapping[str, Any]) -> None:
    """Let the events that are asked for take their probability from the notebook's variables."""

    def asked(event: Event, answer: str) -> Event:
        return AskedEvent(event, answer, lambda: variables[answer])

    if ASKED in given:
        given["events"].update(_remade(given, asked))


def asked_in(values: Iterable[object]) -> Iterator[AskedEvent]:
    """Yield the asked events of those values that are trees."""
    for value in values:
        if isinstance(value, Node):
            yield from (node for node in value.nodes() if isinstance(node, AskedEvent))


def _remade(given: Mapping[str, Any], make: Callable[[Event, str], Event]) -> dict[str, Event]:
    events, asked = given.get("events"), given[ASKED]
    if not (
        isinstance(events, dict)
        and isinstance(asked, dict)
        and all(isinstance(events.get(n), Event) for names in asked.values() for n in names)
    ):
        raise FaultTreeError(
            f'Write the variant\'s "{ASKED}" as {{"probabilities": ["G", "D"]}}: the name of an '
            'answer, and events that are in its dictionary "events".'
        )
    return {name: make(events[name], answer) for answer, names in asked.items() for name in names}
