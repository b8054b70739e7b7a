"""Changing the name, gate or probability of the selected box, from what the learner types."""

import math
from dataclasses import replace

from autograder.widgets.builder.code import number_code
from autograder.widgets.builder.draft import LOGICS, Branch, Draft, OwnEvent
from autograder.widgets.builder.palette import Stock


class Refused(Exception):
    """A step that cannot be taken, and why."""


def change(draft: Draft, stock: Stock, field: str, value: str) -> str:
    value, use = value.strip(), draft.use(draft.selected)
    part = draft.parts[use.part]
    if isinstance(part, Branch) and field == "logic":
        part = replace(part, logic=checked_logic(value))
    elif isinstance(part, Branch) and field == "k":
        if not value.isdecimal() or len(value) > 3:
            raise Refused("k counts the inputs that occur: a whole number, such as 2.")
        part = replace(part, k=int(value))
    elif isinstance(part, Branch) and field == "name":
        part = replace(part, name=value, label="", variable="")
    elif isinstance(part, OwnEvent) and field == "name":
        if not value or value in event_names(draft, stock) - {part.name}:
            raise Refused("An event needs a name that no other event has.")
        part = replace(part, name=value, variable="")
    elif isinstance(part, OwnEvent) and field == "label":
        part = replace(part, label=value)
    elif isinstance(part, OwnEvent) and field == "p":
        p = _probability(value, stock)
        part = replace(part, p=p, p_code=value if value in stock.numbers else number_code(p))
    else:
        raise Refused(f"{draft.title(use)} has no {field} to change.")
    draft.parts[use.part] = part
    return ""


def _probability(text: str, stock: Stock) -> float:
    try:
        p = stock.numbers[text] if text in stock.numbers else float(text.replace(",", "."))
    except ValueError:
        p = math.nan
    if not 0 <= p <= 1:
        raise Refused(
            "A probability is a number from 0 to 1, such as 2.4e-3, or a variable above that "
            "holds one."
        )
    return p


def checked_logic(logic: str) -> str:
    if logic not in ("", *LOGICS):
        raise Refused(f"There is no logic gate {logic}.")
    return logic


def event_names(draft: Draft, stock: Stock) -> set[str]:
    own = (draft.parts[key] for key in draft.below())
    given = {name for node in stock.given.values() for name in node.events()}
    return given | {part.name for part in own if isinstance(part, OwnEvent)}
