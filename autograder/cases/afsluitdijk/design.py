"""A proposal for part 2: which parts get a twin, and how many sluice gates a culvert has."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from ftlib import Event, FaultTreeError

DUPLICABLE = ("Cp", "Ep", "Cc", "Ec", "Cg", "Eg")
MOST_GATES = 5
_WHY_NOT = {
    "Jg": "A jam belongs to the gate itself, so its only cure is another gate: raise `gates`.",
    "HE": "Human error is not a part that can be bought twice.",
    "CC": "A second culvert structure would be another culvert, and there are always three.",
}


@dataclass(frozen=True, init=False)
class Design:
    """`Design(duplicate=["Cg", "Ec"], gates=2)`. Symbols may be text or the events themselves.

    A design against the rules can be written down, so that its check can explain the rule.
    """

    duplicate: tuple[str, ...]
    gates: Any

    def __init__(self, duplicate: Iterable[str | Event] | str | Event = (), gates: int = 2) -> None:
        several = isinstance(duplicate, Iterable) and not isinstance(duplicate, str)
        parts: Any = duplicate if several else [duplicate]
        texts = [part.kind if isinstance(part, Event) else str(part) for part in parts]
        # Quotes around the whole list, as in ["Cg, Ec"], can mean only one thing.
        symbols = re.findall(r"[^\s,;]+", " ".join(texts))
        order = {symbol: place for place, symbol in enumerate(DUPLICABLE)}
        symbols.sort(key=lambda symbol: order.get(symbol, len(order)))
        object.__setattr__(self, "duplicate", tuple(symbols))
        object.__setattr__(self, "gates", gates)

    def require_legal(self) -> None:
        for symbol in self.duplicate:
            if symbol not in DUPLICABLE:
                why = _WHY_NOT.get(symbol, "Mind the capitals: `Cc` and `CC` are different parts.")
                raise FaultTreeError(
                    f"`{symbol}` cannot be duplicated: only control and power can "
                    f"({', '.join(DUPLICABLE)}). {why}"
                )
            if self.duplicate.count(symbol) > 1:
                raise FaultTreeError(
                    f"`{symbol}` is listed twice. Name it once: that gives it one twin, in every "
                    "culvert and gate."
                )
        whole = isinstance(self.gates, Integral) and not isinstance(self.gates, bool)
        if not whole or not 1 <= self.gates <= MOST_GATES:
            raise FaultTreeError(
                f"`gates` is the number of sluice gates in each culvert, a whole number from 1 to "
                f"{MOST_GATES}, not {self.gates!r}."
            )

    def as_choice(self) -> str:
        """What a check compares; see `autograder.checks.choices`."""
        self.require_legal()
        return repr(self)

    def __repr__(self) -> str:
        symbols = ", ".join(f'"{symbol}"' for symbol in self.duplicate)
        return f"Design(duplicate=[{symbols}], gates={self.gates})"
