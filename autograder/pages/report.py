"""One page on how the class did. A group counts once, as its submission does."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from autograder.course import clock
from autograder.judging.verdict import Verdict
from autograder.learning import skills
from autograder.pages import markup
from autograder.results import needs_review
from autograder.results.findings import Findings
from autograder.results.mark_sheet import Result, Sheet
from autograder.results.questions import Question
from autograder.roster import records
from ftlib.drawing.chart import Axis, Chart
from ftlib.notation import scientific

OUTCOMES = {
    "right": "Right",
    "partial": "Part of the marks",
    "wrong": "Wrong",
    "blank": "Not attempted",
    "waiting": "Not marked yet",
}
_SKILL_OUTCOMES = {
    frozenset({"right"}): "right",
    frozenset({"right", "wrong"}): "partial",
    frozenset({"wrong"}): "wrong",
    frozenset(): "blank",
}
_SKILL_WORDS = {
    "right": "Shown, with no mistake",
    "partial": "Shown, but also a mistake",
    "wrong": "Only mistakes",
    "blank": "No evidence",
}
_DESIGN_WORDS = {"right": "Cheapest that passes", "partial": "Passes", "wrong": "Fails"}
# Each chart is drawn at both widths, in pixels, since its text would shrink with it.
_WIDE, _NARROW = 720, 328


@dataclass
class Tally:
    question: Question
    outcomes: Counter[str] = field(default_factory=Counter)
    points: list[float] = field(default_factory=list)
    # By the id of a rubric's item: whether it was ticked, for each answer that was judged on it.
    items: dict[int, list[bool]] = field(default_factory=dict)


@dataclass
class Mistake:
    title: str
    diagnosis: str
    questions: dict[str, None] = field(default_factory=dict)
    teams: list[str] = field(default_factory=list)


@dataclass
class SkillTally:
    """Who has shown a skill, and who has not. Each team counts once."""

    name: str
    outcomes: Counter[str] = field(default_factory=Counter)
    mistakes: Counter[str] = field(default_factory=Counter)
    lacking: list[str] = field(default_factory=list)

    def add(self, team: str, verdicts: Iterable[Verdict]) -> None:
        judged = [(skills.results(verdict).get(self.name), verdict) for verdict in verdicts]
        results = frozenset(result for result, _ in judged if result)
        self.outcomes[_SKILL_OUTCOMES[results]] += 1
        self.mistakes.update({v.mistake for r, v in judged if r == "wrong" and v.mistake})
        self.lacking += [team] * ("wrong" in results)

    @property
    def tested(self) -> int:
        return self.outcomes.total() - self.outcomes["blank"]


def page(sheet: Sheet) -> str:
    record = records.read(sheet.course, sheet.assignment)
    tallies = [Tally(question) for question in sheet.questions]
    mistakes: dict[str, Mistake] = {}
    by_skill = [SkillTally(name) for name in skills.SKILLS]
    proposals: dict[tuple[float, ...], Proposal] = {}
    looks = [("Not collected", needs_review.not_collected(sheet.assignment, record))]
    looks.append(("Not for this resit", sheet.not_named))
    looks.append(("Rubrics", list(_rubric_warnings(sheet))))
    findings = Findings(sheet)
    for result in sheet.results:
        work = sheet.work(result) if result.graded else {}
        if result.graded:
            findings.add(result, work)
        looks.append((result.team.name, list(needs_review.reasons(sheet, result, work, record))))
        made: set[str] = set()
        verdicts = []
        for tally in tallies if result.graded and result.has_score else []:
            question = tally.question
            verdict = work[question.notebook].verdicts.get(question.cell)
            outcome = _outcome(question, result, verdict)
            tally.outcomes[outcome] += 1
            # Overruled by a marker, or about another variant, a verdict says nothing of a skill.
            if verdict and not (question.place in result.by_marker or work[question.notebook].fits):
                verdicts.append(verdict)
            if outcome != "waiting":
                tally.points.append(result.points.get(question.place) or 0.0)
            if question.place in result.items and (ticks := sheet.ticks(result, question.place)):
                for item in ticks.met + ticks.missed:
                    tally.items.setdefault(item, []).append(item in ticks.met)
            if verdict and verdict.mistake:
                found = Mistake(verdict.mistake, verdict.message)
                found = mistakes.setdefault(verdict.mistake, found)
                found.questions[question.label] = None
                if verdict.mistake not in made:
                    found.teams.append(result.team.name)
                made.add(verdict.mistake)
            if verdict and (place := _place(verdict)):
                proposal = proposals.setdefault(place, Proposal(*place, verdict.outcome))
                proposal.teams.append(result.team.name)
                if verdict.answer not in proposal.designs:
                    proposal.designs.append(verdict.answer)
        for skill in by_skill if result.graded and result.has_score else []:
            skill.add(result.team.name, verdicts)
    graded = [result for result in sheet.results if result.graded and result.has_score]
    scores = [result.score for result in graded]
    unit = "submission" if any(result.team.group for result in graded) else "student"
    designs = [proposals[place] for place in sorted(proposals)]
    return markup.render(
        "report.html",
        sheet=sheet,
        when=lambda moment: clock.show(sheet.course, moment),
        graded=graded,
        unit=unit,
        missing=[result.team.name for result in sheet.results if result.is_missing],
        unmarked=sum(len(result.unmarked) for result in graded),
        scores=scores,
        median=scores and statistics.median(scores),
        spread=lambda width: Markup(spread(scores, sheet.max_score, unit, width).html),
        outcomes=OUTCOMES,
        tallies=[tally for tally in tallies if tally.question.points],
        mistakes=sorted(mistakes.values(), key=lambda mistake: -len(mistake.teams)),
        skills=sorted((s for s in by_skill if s.tested), key=lambda s: -len(s.lacking) / s.tested),
        skill_words=_SKILL_WORDS,
        taught=skills.SKILLS,
        designs=designs,
        design_words=_DESIGN_WORDS,
        plot=lambda width: Markup(points_plot(designs, width).html),
        widths={"wide": _WIDE, "narrow": _NARROW},
        scientific=scientific,
        findings=findings.all(),
        looks=[(name, reasons) for name, reasons in looks if reasons],
    )


def _rubric_warnings(sheet: Sheet) -> Iterator[str]:
    for question in sheet.questions:
        if not (rubric := sheet.rubrics.get(question.place)):
            continue
        if warning := rubric.warning(question.points):
            yield f"`{question.label}`: {warning}"
        for result in sheet.results:
            ticks = sheet.ticks(result, question.place)
            if ticks and rubric.is_out_of_step(ticks, question.points):
                yield (
                    f"`{question.label}`: the mark of {result.team.name} is not the sum of its "
                    "items. Open it on the marking page, and save it again."
                )


def _outcome(question: Question, result: Result, verdict: Verdict | None) -> str:
    points = result.points.get(question.place)
    if points is None or question.place in result.unmarked:
        return "waiting"
    if points:
        return "right" if points >= question.points else "partial"
    untouched = verdict.outcome == "blank" if verdict else question.by_hand
    return "blank" if untouched and question.place not in result.by_marker else "wrong"


def _place(verdict: Verdict) -> tuple[float, float, float] | None:
    """A design's points, probability and norm."""
    try:
        cost, chance, norm = (float(verdict.detail[k]) for k in ("points", "probability", "norm"))
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    sound = math.isfinite(cost) and abs(cost) < 1e9 and 1e-99 < chance <= 1 and 1e-99 < norm <= 1
    return (cost, chance, norm) if sound else None


@dataclass
class Proposal:
    """A place on the points plot, and who chose it."""

    points: float
    probability: float
    norm: float
    outcome: str
    designs: list[str] = field(default_factory=list)
    teams: list[str] = field(default_factory=list)


def spread(scores: Sequence[float], most: float, unit: str, width: int = _WIDE) -> Chart:
    top = max(1, math.ceil(max([most, *scores])))
    span = math.ceil(top / (16 if width >= _WIDE else 8))
    bins = top // span + 1
    counts = Counter(int(score // span) for score in scores)
    highest = max(counts.values())
    step = next(s for s in (1, 2, 5, 10, 20, 50, 100, highest) if highest / s <= 6)
    levels = range(0, highest + step, step)
    edges = {float(n * span): str(n * span) for n in range(bins)}
    chart = Chart(
        Axis(0, bins * span, "Points; a bar runs up to the next figure", ticks=edges),
        Axis(0, levels[-1], f"Number of {unit}s", ticks={float(n): str(n) for n in levels}),
        f"The spread of marks, from {min(scores):g} to {max(scores):g} out of {most:g} points.",
        width=width,
        height=260,
    )
    for number, count in counts.items():
        chart.bar(((number + 0.04) * span, 0), ((number + 0.96) * span, count))
    return chart


def points_plot(proposals: Sequence[Proposal], width: int = _WIDE) -> Chart:
    """Plot each proposal with its number in the list. Its dot's area grows with its teams."""
    norm, costs = proposals[0].norm, [proposal.points for proposal in proposals]
    chart = Chart(
        Axis(min(0, *costs) - 1, max(10, *costs) + 2, "Investment points"),
        Axis.decades([norm, *(p.probability for p in proposals)], "Probability of a flood"),
        "The class's designs: their points against their probability of failure, and the norm.",
        width=width,
        height=380,
    )
    chart.level(norm, f"Norm, {scientific(norm, 2)}")
    colours = {"right": "green", "partial": "blue"}
    crowd = max(len(proposal.teams) for proposal in proposals)
    line = chart.at(0, norm)[1]
    taken: list[tuple[float, float]] = []
    for number, proposal in enumerate(proposals, 1):
        radius = 4 + 7 * math.sqrt(len(proposal.teams) / crowd)
        colour = colours.get(proposal.outcome, "orange")
        chart.dot(proposal.points, proposal.probability, colour, radius)
        x, y = chart.at(proposal.points, proposal.probability)
        x += radius + 4
        if abs(y - line) < 8:
            y = line - 8 if y < line else line + 8
        start = x
        while any(abs(x - a) < 16 and abs(y - b) < 13 for a, b in taken):
            x, y = (x + 17, y) if x + 34 < width else (start, y - 14)
        taken.append((x, y))
        chart.write(x, y, str(number), 13, align="left")
    return chart
