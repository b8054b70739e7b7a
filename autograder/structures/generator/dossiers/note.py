"""The operating note: what the owner tells of a structure. It leaves the lines to the drawing."""

from collections.abc import Iterator, Sequence

from autograder.structure_model.model import WARNINGS, Part, Structure
from autograder.structure_model.words import capital, clause, flow, grouped, listed, number, titles
from autograder.structures.dice import Dice
from autograder.structures.generator.dossiers.causes import COMMON, FLOOD
from autograder.structures.generator.dossiers.figures import Year

Sentences = Iterator[str]


def write(structure: Structure, year: Year, dice: Dice) -> str:
    """Paragraphs with a blank line between them. Only the first has a fixed place."""
    owner = _Owner(structure, dice)
    first = owner.passages() if structure.passages else owner.pumps()
    rest = [owner.control(), owner.power(), owner.keeper(), owner.history(), owner.norm(year)]
    paragraphs = (" ".join(map(capital, text)) for text in (first, *dice.shuffled(rest)))
    return "\n\n".join(filter(None, paragraphs))


class _Owner:
    def __init__(self, structure: Structure, dice: Dice) -> None:
        self.structure, self.dice = structure, dice
        self.is_tunnel = structure.family == "tunnel"

    def say(self, *wordings: str) -> str:
        return self.dice.pick(wordings)

    def labelled(self, label: str) -> list[Part]:
        return [part for part in self.structure.parts if part.label == label]

    def pumps(self) -> Sentences:
        demand = flow(self.structure.demand)
        harm = "the road floods" if self.is_tunnel else "the water keeps rising"
        yield self.say(
            f"In a heavy storm we have to pump {demand}. With less, {harm}.",
            f"With {demand} we just keep up with a heavy storm. Below that, {harm}.",
            f"A heavy storm brings in {demand}. If we pump less than that, {harm}.",
        )
        yield self.say(
            "The pumps all get their order at the same time.",
            "The pumps run side by side.",
            "The flows of the pumps add up.",
        )
        for pump in self.labelled("diesel pump"):
            yield f"{pump.name} has an engine of its own."
        if self.is_tunnel:
            yield self.say(
                "What we fear is a flooded road that is still open to traffic.",
                "Water on the road is a nuisance, but no disaster as long as the traffic stops.",
            )
            warnings = listed((part.title for part in self.structure.of_kind(*WARNINGS)), "or")
            yield f"Every driver stops for {warnings}."

    def passages(self) -> Sentences:
        passages, tolerated = self.structure.passages, self.structure.tolerated
        yield self.say("On a normal day all gates stand open.", "The gates are normally open.")
        if len(passages[0].gates) > 1:
            yield self.say(
                "Once one gate of a passage is shut, no water gets through there.",
                "The gates of a passage stand one behind the other. Each can hold the sea alone.",
            )
        if tolerated:
            yield self.say(
                "The area behind us can store what one open passage lets in, but not two.",
                "One passage that stays open does no harm. Two are too many.",
            )
        elif passages[1:]:
            yield self.say(
                "Even one open passage lets in more than we can accept.",
                "We count the closure as failed if any passage stays open.",
            )
        if flaps := self.labelled("flap gate"):
            yield f"The sea itself pushes {titles(flaps)} shut."
        if drops := self.labelled("drop gate"):
            yield f"{clause(drops, 'falls')} shut by gravity, once the order comes."

    def control(self) -> Sentences:
        structure = self.structure
        controllers = structure.of_kind("controller")
        order = "the order to close" if structure.passages else "the order to start"
        if controllers[1:]:
            yield self.say(
                f"{titles(controllers)} each give {order}, and the first one counts.",
                f"We have two controllers, so that one can give {order} if the other does not.",
            )
        else:
            yield self.say(
                f"Normally nobody has to do anything: {controllers[0].title} gives {order}.",
                f"{order} comes from {controllers[0].title}.",
            )
        if self.is_tunnel and not self.labelled("float switch"):
            yield "One order starts the pumps and switches on the warning for the traffic."
        it = "each controller" if controllers[1:] else "the controller"
        sensors = controllers[0].suppliers("signal")
        if not sensors:
            yield f"The level gauge is built into {it}."
        elif len(sensors) == 1:
            yield self.say(
                f"{it} acts when the sensor on its line reports high water.",
                f"{it} reads the water level from a sensor.",
            )
        elif len(sensors) == 2:
            yield self.say(
                f"{it} acts as soon as {listed(sensors, 'or')} reports high water.",
                f"We fitted two sensors, so that {it} still acts if one of them fails.",
            )
        else:
            yield self.say(
                f"After some false alarms, we let {it} wait until two sensors report high water.",
                f"The sensors vote: {it} follows the majority.",
            )
        for keeper in structure.of_kind("operator"):
            if any(
                len(n.suppliers) > 1 and keeper.name in n.suppliers
                for n in structure.users_by_need()
            ):
                yield self.say(
                    f"If no order comes, {keeper.title} gives it by hand.",
                    f"{keeper.title} can also give the order, with a push button.",
                )
        for switch in self.labelled("float switch"):
            yield self.say(
                f"The warning for the traffic is switched on by {switch.title} alone.",
                f"The traffic is warned when {switch.title} finds water on the road.",
            )

    def power(self) -> Sentences:
        structure = self.structure
        if structure.of_kind("grid")[1:]:
            yield "Our two grid cables come from different towns."
        diesels = [part for part in structure.of_kind("diesel") if not part.label]
        if diesels[1:] and structure.users(diesels[0].name) == structure.users(diesels[1].name):
            yield f"In a power cut {titles(diesels)} start automatically. Each is large enough."
        elif diesels:
            diesel = "each diesel" if diesels[1:] else diesels[0].title
            yield self.say(
                f"{diesel} starts automatically when a board that it feeds has no other power.",
                f"A storm can bring down the grid. {capital(diesel)} starts by itself, "
                "as soon as a switchboard asks for its power.",
            )
        for tank in structure.of_kind("tank"):
            yield self.say(
                f"Our fixed engines hold no fuel themselves. We fill {tank.title} twice a year.",
                f"The fuel for our fixed engines is stored in {tank.title}.",
            )
        for tie in structure.of_kind("tie"):
            yield self.say(
                f"A switchboard without power is fed at once by the other, through {tie.name}.",
                f"{tie.title} closes by itself, so that either switchboard can feed the other.",
            )
            yield "A board that has burnt out stays dead, and passes nothing on."
        for battery in structure.of_kind("battery"):
            yield self.say(
                f"{battery.title} takes over in a power cut, and lasts longer than any storm.",
                f"A charged battery lasts for days, so {battery.name} covers any power cut.",
            )
        sources = structure.of_kind("diesel")
        if len(sources) == 1 and (sources[0].too_small_for or self.dice.chance(40)):
            yield from self.loads(sources[0])

    def loads(self, source: Part) -> Sentences:
        """The source can carry all the light motors together, and no more."""
        structure, heavy = self.structure, source.too_small_for
        fed = structure.motors_on(source.name)
        light = [motor for motor in fed if motor.name not in heavy]
        if not fed:
            return
        motors = [m for m in structure.of_kind("pump", "gate", "hydraulic") if m.suppliers("power")]
        unit = self.dice.pick((100, 150, 200) if structure.demand > 1 else (20, 30, 40))
        smallest = min(motor.capacity for motor in motors)

        def load(motor: Part) -> int:
            if motor.capacity:
                return round(unit * motor.capacity / smallest)
            return unit * (2 if motor.kind == "hydraulic" else 1)

        rating = sum(map(load, light)) + unit // 5 if light else min(map(load, fed)) * 7 // 10
        loads = listed(
            f"{listed(m.name for m in alike)} {'use' if alike[1:] else 'uses'} {kw} kW"
            + (" each" if alike[1:] else "")
            for kw, alike in grouped(motors, lambda motor: str(load(motor))).items()
        )
        yield self.say(
            f"{source.title} gives at most {rating} kW.",
            f"{source.title} is older than our motors, and can give {rating} kW.",
        )
        yield f"{loads}. The other electric parts use almost nothing."
        if any(load(structure[name]) < rating for name in heavy):
            yield f"We never run {listed(heavy, 'or')} on {source.name}, whatever else has failed."

    def keeper(self) -> Sentences:
        structure, dice = self.structure, self.dice
        for keeper in structure.of_kind("operator"):
            limit, travel = dice.pick((60, 75, 90, 120)), dice.pick((20, 25, 30, 35))
            yield self.say(
                f"One person is on duty: {keeper.title}.",
                f"{keeper.title} is on call, and there is nobody else.",
            )
            yield self.say(
                f"The weather service raises the alarm, and {travel} minutes later the "
                f"{keeper.noun} is here and can see the water.",
                f"After the alarm from the weather service, the {keeper.noun} takes {travel} "
                "minutes to get here, and then watches the water in person.",
            )
            by_hand = [p for p in structure.users(keeper.name) if p.suppliers() == (keeper.name,)]
            if by_hand:
                left = limit - travel
                # Alone, the work may well fit in the time: the journey has to be added.
                late = left + dice.pick((10, 10, 15, 25))
                in_time = max(10, (left - dice.pick((10, 15, 20))) // len(by_hand) // 5 * 5)
                yield from self.recovery(keeper, by_hand, late if by_hand[0].late else in_time)
            if self.is_tunnel:
                yield "One time limit holds for the pumps and for the warning."
            done = "shut" if structure.passages else "working"
            yield self.say(
                f"Whatever is not {done} {limit} minutes after the alarm comes too late.",
                f"From the alarm we have {limit} minutes. After that nothing helps any more.",
            )

    def recovery(self, keeper: Part, parts: Sequence[Part], minutes: int) -> Sentences:
        part = parts[0]
        moved = listed(
            user.name for tool in parts for user in self.structure.users(tool.name) or [tool]
        )
        work = {
            "handpump": f"close {moved} with {part.title}",
            "crank": f"close {moved} by hand with {titles(parts)}",
            "gate": f"lower {part.title} into the passage",
            "diesel": f"bring {part.title}, which has its own fuel, and connect it",
            "pump": f"set up {part.title}, which has its own engine, fuel and hoses",
            "boom": f"unlock {part.title} and close the road with it",
        }[part.kind]
        yield self.say(
            f"As a last resort, the {keeper.noun} can {work}.",
            f"When all else fails, the {keeper.noun} will {work}.",
            f"Our emergency plan tells the {keeper.noun} to {work}.",
        )
        each = " for each gate, one after the other" if parts[1:] else ""
        yield self.say(
            f"That work can start on arrival, and takes {minutes} minutes{each}.",
            f"Counted from arrival, that job takes {minutes} minutes{each}.",
        )

    def history(self) -> Sentences:
        structure = self.structure
        for cause in self.dice.shuffled(structure.of_kind("hazard", "cause")):
            when = self.say("Many years ago,", "Long ago,", "In one storm,", "On one bad day,")
            if cause.label == FLOOD:
                yield self.say(
                    f"{when} the {cause.room} was full of water, up to the ceiling.",
                    f"The {cause.room} lies below ground, and fills up when its drain is blocked.",
                )
            elif cause.kind == "hazard":
                yield self.say(
                    f"{when} a fire destroyed the {cause.room}. It did not spread.",
                    f"A fire could start in the {cause.room}, but thick walls would keep it there.",
                )
            else:
                yield from self.likeness(cause, when)
        for lamp in structure.of_kind("lighting"):
            yield self.say(
                f"{lamp.title} is old, but nobody here depends on it.",
                f"{lamp.title} is there for visitors and for upkeep.",
            )

    def likeness(self, cause: Part, when: str) -> Sentences:
        alike = [self.structure[name] for name in cause.strikes]
        them = "both" if len(alike) == 2 else f"all {number(len(alike))}"
        yield self.say(
            f"{titles(alike)} are identical.",
            f"We bought {titles(alike)} together, and they are identical.",
        )
        yield f"{when} {COMMON[alike[0].kind][cause.label].history.format(them)} at the same time."
        if others := [part for part in self.structure.of_kind(alike[0].kind) if part not in alike]:
            yield f"That cannot happen to {listed((part.name for part in others), 'or')}."

    def norm(self, year: Year) -> Sentences:
        structure, demands = self.structure, year.demands
        if structure.passages:
            yield self.say(
                f"We have to close {demands} times a year, on average.",
                f"An average year has {demands} tides for which we must close.",
            )
            failure, harm = "the closure fails", "the land behind us floods"
        else:
            yield self.say(
                f"We get {demands} heavy storms a year, on average.",
                f"An average year has {demands} heavy storms.",
            )
            failure, harm = "we pump too little", "houses flood"
            if self.is_tunnel:
                failure, harm = (
                    "the road floods while it is open",
                    "the water traps a car",
                )
        yield self.say(
            f"When {failure}, {harm} in 1 case out of {year.one_in}.",
            f"If {failure}, the chance that {harm} is {100 / year.one_in:g} %.",
        )
        whole = "road" if self.is_tunnel else "area"
        yield self.say(
            f"The norm allows such a flood once in {round(1 / year.norm):,} years.",
            f"The norm for the whole {whole} is one such flood in {year.period:,} years, and this "
            f"structure may use {year.percent} % of that.",
        )
