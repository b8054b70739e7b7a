"""The measures that the owner of a dossier's structure is offered, and their budget."""

from autograder.structure_model.model import Measure, Part, Structure
from autograder.structure_model.words import titles
from autograder.structures.dice import Dice
from autograder.structures.generator.dossiers.causes import COMMON, FLOOD
from autograder.structures.improvements import CLEAR_LEAD, work_on
from ftlib import Node

_OFFERS, _CANDIDATES, _TRIES = 4, 7, 60
_FACTORS = (1.5, 2, 3, 5, 10)
_PRICES = (40, 45, 50, 55, 60, 65, 70)
# Of these kinds, an offer that would be the best is kept so many times in a hundred.
_USUAL_WINNERS = {"grid": 8, "operator": 12, "sensor": 15, "hazard": 25, "hydraulic": 30}
_USUAL_WINNERS |= {"switchboard": 40, "controller": 50, "rack": 50}
_WORTH_IT = 0.05  # the best measure takes away at least this share of the risk


def measures(
    structure: Structure, tree: Node, dice: Dice
) -> tuple[tuple[Measure, ...], int] | None:
    """Offers of which one is clearly the best within the budget, and also the best for its price.

    They are all for events that matter much, so that what is offered does not give the best away.
    """
    risk = tree.probability()
    # Rounded, so that the last digit, which may differ between platforms, orders nothing.
    shares = {name: round(1 - tree.probability({name: 0}) / risk, 9) for name in tree.events()}
    ranked = sorted(shares, key=lambda name: -shares[name])
    # Like parts would make like offers, of which none can be the best.
    candidates = list({shares[name]: name for name in ranked}.values())[:_CANDIDATES]
    if len(candidates) < _OFFERS:
        return None
    budget = dice.pick((70, 75, 80, 90))
    for _ in range(_TRIES):
        names = dice.shuffled(candidates)[:_OFFERS]
        factors = {name: dice.pick(_FACTORS) for name in names}
        prices = {name: dice.pick(_PRICES) for name in names}
        falls = {name: shares[name] * (1 - 1 / factors[name]) for name in names}
        best, *others = sorted(names, key=falls.__getitem__, reverse=True)
        if dice.chance(55):
            costly = best if dice.chance(75) else dice.pick(others)
            best, *others = (name for name in (best, *others) if name != costly)
            break_even = prices[best] * falls[costly] / max(falls[best], _WORTH_IT)
            prices[costly] = 10 * round(max(budget + 20, 1.5 * break_even) / 10)
            if prices[costly] > 5 * budget:
                continue
        gain = max(falls[name] / prices[name] for name in names if name != best)
        rival = max(gain * prices[best], *(falls[name] for name in others))
        is_clear = falls[best] > max(CLEAR_LEAD * rival, _WORTH_IT)
        if is_clear and dice.chance(_odds(structure, factors, best, others)):
            offers = (
                Measure(n, _work(structure, structure[n]), factors[n], prices[n]) for n in names
            )
            return tuple(offers), budget
    return None


def _odds(structure: Structure, factors: dict[str, float], best: str, others: list[str]) -> int:
    """The chance in a hundred of keeping these offers. It is low where a guess would pay."""
    odds = _USUAL_WINNERS.get(structure[best].kind, 100)
    if all(factors[best] >= factors[name] for name in others):
        odds = odds * 3 // 5
    if all(structure[best].p >= structure[name].p for name in others):
        odds = odds * 3 // 4
    return odds


def _work(structure: Structure, part: Part) -> str:
    struck = [structure[name] for name in part.strikes]
    if part.kind == "hazard":
        is_flood = part.label == FLOOD
        return f"Seal the {part.room}" if is_flood else f"Fit fire protection in the {part.room}"
    if part.kind == "cause":
        return COMMON[struck[0].kind][part.label].measure.format(titles(struck))
    if part.kind == "mode":
        return f"Improve the cooling of {struck[0].title}"
    if part.kind == "operator":
        return f"Put a colleague on call with {part.title}"
    if part.interval:
        return f"Test {part.title} more often"
    return f"Renew {part.title}" if part.kind in ("switchboard", "diesel") else work_on(part)
