"""One page on how the class did. A group counts once, as its submission does."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass, field

from markupsafe import Markup

from autograder.checks.verdict import Verdict
from autograder.course import clock
from autograder.pages import charts, markup
from autograder.pages.charts import Proposal
from autograder.results import needs_review
from autograder.results.findings import Findings
from autograder.results.mark_sheet import Result, Sheet
from autograder.results.questions import Question
from autograder.roster import records
from ftlib.notation import scientific

OUTCOMES = {
    "right": "Right",
    "partial": "Part of the marks",
    "wrong": "Wrong",
    "blank": "Not attempted",
    "waiting": "Not marked yet",
}


@dataclass
class Tally:
    question: Question
    outcomes: Counter[str] = field(default_factory=Counter)
    points: list[float] = field(default_factory=list)
    items: dict[str, list[bool]] = field(default_factory=dict)  # of its rubric: met or not


@dataclass
class Mistake:
    title: str
    diagnosis: str
    questions: dict[str, None] = field(default_factory=dict)
    teams: list[str] = field(default_factory=list)


def page(sheet: Sheet) -> str:
    record = records.read(sheet.course, sheet.assignment)
    tallies = [Tally(question) for question in sheet.questions]
    mistakes: dict[str, Mistake] = {}
    proposals: dict[tuple[float, ...], Proposal] = {}
    looks = [("Not collected", needs_review.not_collected(sheet.assignment, record))]
    findings = Findings(sheet)
    for result in sheet.results:
        work = sheet.work(result) if result.graded else {}
        if result.graded:
            findings.add(result, work)
        looks.append((result.team.name, list(needs_review.reasons(sheet, result, work, record))))
        made: set[str] = set()
        for tally in tallies if result.graded and result.has_score else []:
            question = tally.question
            verdict = work[question.notebook].verdicts.get(question.cell)
            outcome = _outcome(question, result, verdict)
            tally.outcomes[outcome] += 1
            if outcome != "waiting":
                tally.points.append(result.points.get(question.key) or 0.0)
            for words, _, met in result.items.get(question.key, ()):
                tally.items.setdefault(words, []).append(met)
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
        spread=scores and Markup(charts.spread(scores, sheet.max_score, unit).html),
        outcomes=OUTCOMES,
        tallies=[tally for tally in tallies if tally.question.points],
        mistakes=sorted(mistakes.values(), key=lambda mistake: -len(mistake.teams)),
        designs=designs,
        plot=designs and Markup(charts.points_plot(designs).html),
        scientific=scientific,
        findings=findings.all(),
        looks=[(name, reasons) for name, reasons in looks if reasons],
    )


def _outcome(question: Question, result: Result, verdict: Verdict | None) -> str:
    points = result.points.get(question.key)
    if points is None or question.key in result.unmarked:
        return "waiting"
    if points:
        return "right" if points >= question.points else "partial"
    untouched = verdict.outcome == "blank" if verdict else question.by_hand
    return "blank" if untouched and question.key not in result.by_marker else "wrong"


def _place(verdict: Verdict) -> tuple[float, float, float] | None:
    """A design's points, probability and norm."""
    try:
        cost, chance, norm = (float(verdict.detail[k]) for k in ("points", "probability", "norm"))
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    sound = math.isfinite(cost) and abs(cost) < 1e9 and 1e-99 < chance <= 1 and 1e-99 < norm <= 1
    return (cost, chance, norm) if sound else None
