"""What a drawing shows, for those who cannot see it."""

from collections.abc import Iterator, Sequence

from autograder.structure_model.model import SUPPLIES, Need, Part, Structure
from autograder.structure_model.words import capital, fault, flow, listed, titles
from autograder.structures.schematic.lines import LOOKS
from autograder.structures.schematic.network import by_supply, drawn_needs, two_way_ties
from autograder.structures.schematic.states import Shown


def text_alternative(shown: Shown, summary: str) -> str:
    """That of a dossier says what is connected, and not what each part needs."""
    structure, state = shown.structure, shown.state
    parts = [part for part in structure.parts if not part.is_cause]
    lines = [f"Schematic: {structure.title}. {summary}".strip()]
    for way in structure.passages:
        now = "" if not shown.live else " open." if way.name in state.open_passages else " closed."
        inside = ", ".join(structure[name].title for name in (*way.gates, *way.walls))
        order = ", one behind the other from the sea" if structure.dossier and way.gates[1:] else ""
        gates = titles(structure[name] for name in way.gates) + order
        if structure.dossier:
            inside = ", and ".join([gates, *(structure[name].title for name in way.walls)])
        lines.append(f"{way.name}:{now} It has {inside}.")
    lines += _rooms(structure, parts)
    if structure.dossier:
        lines += _connections(structure)
        lines += [f"{part.title}: {word}." for part in parts if (word := shown.status(part))]
    else:
        lines += [_needs(part, shown.status(part)) for part in parts]
    occurred = [part for part in structure.parts if part.is_cause and part.name in state.failed]
    lines += [f"{fault(part)} ({part.name})." for part in occurred]
    return "\n".join(map(capital, lines))


def _needs(part: Part, status: str) -> str:
    facts = [flow(part.capacity)] if part.capacity else []
    for need in part.needs:
        choice = f"{need.count} of " if len(need.suppliers) > 1 else ""
        verb = "through" if need.supply == "water" else "from"
        facts.append(f"{need.supply} {verb} {choice}{', '.join(need.suppliers)}")
    facts += filter(None, [status])
    return part.title + (f": {'; '.join(facts)}." if facts else ".")


def _rooms(structure: Structure, parts: Sequence[Part]) -> list[str]:
    lines = [f"In the {room}: {titles(own)}." for room, own in structure.rooms.items() if own]
    outside = [part for part in parts if not part.room]
    if outside and (lines or structure.dossier):
        lines.append(f"{'In no room' if lines else 'The parts'}: {titles(outside)}.")
    return lines


def _connections(structure: Structure) -> Iterator[str]:
    ties = two_way_ties(structure, ())
    needs = drawn_needs(structure, (), {tie for _, tie, _ in ties})
    for pump in structure.of_kind("pump"):
        own = needs[pump.name]
        piped = [need for need in own if need.supply == "water" and len(need.suppliers) == 1]
        needs[pump.name] = [need for need in own if need not in piped]
        yield _waterway(pump, [structure[need.suppliers[0]] for need in piped])

    users: dict[tuple[str, str], list[str]] = {}
    voters: dict[tuple[Need, ...], list[str]] = {}
    for user, own in needs.items():
        for alike in by_supply(own):
            if len(alike) > 1 or alike[0].count > 1:
                voters.setdefault(tuple(alike), []).append(user)
                continue
            for supplier in alike[0].suppliers:
                users.setdefault((alike[0].supply, supplier), []).append(user)
    for supply in SUPPLIES:
        for part in structure.parts:
            if ends := users.get((supply, part.name)):
                line = f"{LOOKS[supply].word} line"
                yield f"{line} from {part.title} to {titles(map(structure.__getitem__, ends))}."
    for inputs, ends in voters.items():
        line = f"{LOOKS[inputs[0].supply].word} line"
        yield f"{line} to {titles(map(structure.__getitem__, ends))} from {_voter(inputs)}."
    for one, tie, other in ties:
        between = titles([structure[one], structure[other]])
        yield f"{structure[tie].title} lies between {between}, and carries power either way."


def _waterway(pump: Part, passed: Sequence[Part]) -> str:
    # As they are drawn: racks before the pump, then valves, then mains.
    order = {"rack": 0, "pump": 1, "valve": 2}
    way = sorted([pump, *passed], key=lambda part: order.get(part.kind, 3))
    route = f" Its water passes {', then '.join(part.title for part in way)}." if passed else ""
    return f"{pump.title}: {flow(pump.capacity)}.{route}"


def _voter(needs: Sequence[Need]) -> str:
    if len(needs) > 1:
        inputs = "; ".join(_voter([need]) for need in needs)
        return f'a "{len(needs)} of {len(needs)}" voter, with these lines into it: {inputs}'
    names, count = needs[0].suppliers, needs[0].count
    if count > 1:
        return f'a "{count} of {len(names)}" voter on the lines from {listed(names)}'
    return f"the joined lines from {listed(names)}" if names[1:] else f"the line from {names[0]}"
