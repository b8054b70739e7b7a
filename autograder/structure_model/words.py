"""Parts, lists and events as they read in a sentence."""

from collections.abc import Callable, Iterable, Sequence

from autograder.structure_model.model import FLOW, KINDS, TOP, WARNING, Part, Structure

_NUMBERS = ("none", "one", "two", "three", "four", "five", "six")


def number(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def flow(cubic_metres: float) -> str:
    return f"{cubic_metres:g} m³/s"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: Iterable[str], word: str = "and") -> str:
    """Join names, as in "A, B and C"."""
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last


def titles(parts: Iterable[Part]) -> str:
    """Name parts, as in "controller C and pumps P1 and P2"."""
    return listed(
        f"{plural(noun) if alike[1:] else noun} {listed(part.name for part in alike)}"
        for noun, alike in grouped(parts, lambda part: part.noun).items()
    )


def grouped(parts: Iterable[Part], by: Callable[[Part], str]) -> dict[str, list[Part]]:
    groups: dict[str, list[Part]] = {}
    for part in parts:
        groups.setdefault(by(part), []).append(part)
    return groups


def clause(parts: Sequence[Part], predicate: str) -> str:
    """Make a clause such as "pumps P1 and P2 give no flow", from "gives no flow"."""
    return f"{titles(parts)} {agreeing(predicate, len(parts))}"


def clauses(parts: Iterable[Part], predicate: Callable[[Part], str]) -> list[str]:
    """Say the predicate of each part that has one, in one clause for the parts that share it."""
    return [clause(alike, said) for said, alike in grouped(parts, predicate).items() if said]


def agreeing(predicate: str, subjects: int) -> str:
    """Suit a predicate's first word, a verb in the singular, to so many subjects."""
    if subjects == 1:
        return predicate
    verb, space, rest = predicate.partition(" ")
    irregular = {"is": "are", "has": "have", "does": "do", "passes": "pass", "crashes": "crash"}
    return irregular.get(verb, verb.removesuffix("s")) + space + rest


def fault(part: Part) -> str:
    """Word a part's basic event."""
    return part.fault or capital(f"{part.title} {KINDS[part.kind].breaks}")


def happening(part: Part) -> str:
    """Word a part's basic event for the middle of a sentence, with its name."""
    words = fault(part)
    if words[1:2].islower():
        words = words[0].lower() + words[1:]
    return words if part.name in words.split() else f"{words} ({part.name})"


def outcomes(structure: Structure, event: str = TOP) -> tuple[str, str]:
    """Say in words that the event occurs, and that it does not."""
    if event in structure.by_name:
        part = structure[event]
        return f"{part.title} {KINDS[part.kind].is_out}", f"{part.title} {KINDS[part.kind].is_in}"
    if event == WARNING:
        return "the traffic is not warned", "the traffic is warned"
    if event == FLOW or (event == TOP and structure.family == "pumping"):
        return f"the flow is below {flow(structure.demand)}", "the flow is enough"
    if event != TOP:
        return f"{event} stays open", f"{event} is shut"
    if structure.family == "tunnel" and structure.dossier:  # its operator may well notice
        return "the road floods while it is open", "the road is dry or closed"
    if structure.family == "tunnel":
        return "the road floods unnoticed", "the road does not flood unnoticed"
    if structure.conditions:
        return "too much sea water flows in", "little or no sea water flows in"
    if len(structure.passages) == 1:
        return outcomes(structure, structure.passages[0].name)
    if not structure.tolerated:
        return "at least one passage stays open", "every passage is shut"
    most = "at most one passage stays" if structure.tolerated == 1 else "few enough passages stay"
    too_many = f"at least {number(structure.tolerated + 1)}"
    if structure.tolerated + 1 == len(structure.passages):
        too_many = "both" if structure.tolerated == 1 else f"all {number(len(structure.passages))}"
    return f"{too_many} passages stay open", f"{most} open"


def plural(noun: str) -> str:
    if noun.endswith("y") and not noun.endswith(("ay", "ey", "oy")):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("ch", "sh", "s", "x")) else "s")
