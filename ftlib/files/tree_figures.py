"""The figures in a tree's table: probabilities, fractions and rates, with their periods."""

import math
import re
from functools import cache
from typing import NamedTuple

from ftlib.errors import FaultTreeError
from ftlib.files.header import scale_of
from ftlib.files.numbers import fraction
from ftlib.files.options import spelled
from ftlib.files.table import Table, listed
from ftlib.files.units import YEAR, per, period_in

_WITH_UNIT = re.compile(r"(.*?[\d%])\s*((?:/ *[a-z]|(?!e[-+]?\d|in\b|op\b)[a-z]).*)", re.IGNORECASE)
_ON_DEMAND = re.compile(r"demand|vraag", re.IGNORECASE)
_SUCCESS = re.compile(r"succes|reliab|surviv|(?<!un)availab|betrouwbaar", re.IGNORECASE)
_WEEK, _MILLION = 168, 1e6  # hours


class Figure(NamedTuple):
    """A probability, or NaN if `text` is no number, for a period of `hours`; 0 is on demand."""

    text: str
    value: float
    hours: float | None


def read_figures(table: Table, columns: dict[str, str], mission_time: float) -> dict[int, Figure]:
    """By line, for the rows that have one. A rate gives its probability in `mission_time`."""
    figures = _column(table, columns["probability"], columns["unit"])
    rates = _column(table, columns["rate"], columns["unit"])
    figures = {line: rate for line, rate in rates.items() if rate.hours == 0} | figures
    rates = {line: rate for line, rate in rates.items() if line not in figures}
    if columns["rate"] and columns["probability"] and not rates:
        table.use("rate", "")
        table.receipt.unused[columns["rate"]] = "since each event has a probability"
    timed = {line: figure for line, figure in figures.items() if figure.hours}
    if table.options.get("rates"):
        rates = rates | timed or figures
    elif odd := {line: f for line, f in timed.items() if not _WEEK <= (f.hours or 0) < _MILLION}:
        table.receipt.warnings.append(
            f"The figures {_periods(odd)} look like rates, but were used as probabilities, "
            "without conversion. If they are rates, give rates=True."
        )
    if rates:
        table.assume("unit", _periods(rates), f"rates {_periods(rates)}")
        if table.options.get("rates"):
            table.assume("rates", True, "taken as rates")
        table.assume(
            "mission_time", mission_time, f"converted to probabilities in {mission_time:,g} hours"
        )
    elif figures:
        table.assume(
            "unit",
            _periods(timed) or None,
            f"probabilities {_periods(timed) or 'without a period'}",
        )
        table.assume("rates", False, "not taken as rates" * bool(timed))
    for line, (text, rate, hours) in rates.items():
        # A rate below zero must give a probability below zero, which is refused.
        chances = {h: -math.expm1(min(-rate * mission_time / h, 1)) for h in (hours or 1, YEAR)}
        if not hours and not math.isnan(rate):
            readings = {
                spelled(
                    "unit=", per(h)
                ): f"gives this event {chance:.3g} in {mission_time:,g} hours"
                for h, chance in chances.items()
            }
            column = columns["probability" if line in figures else "rate"]
            raise table.ask(
                f"the rate {text} has no unit of time. You can also give another than these.",
                readings,
                line,
                column,
            )
        rates[line] = Figure(text, chances[hours or 1], mission_time)
    return figures | rates


def require_one_period(figures: list[tuple[Table, int, Figure]], mission_time: float) -> None:
    """Gates combine probabilities of one period. One without a period, as on demand, fits any."""
    timed = [(table, line, f.hours) for table, line, f in figures if f.hours]
    for table, line, hours in timed:
        if not math.isclose(hours, timed[0][2], rel_tol=1e-3):
            first = f"{timed[0][0].place(timed[0][1])} has one {per(timed[0][2])}"
            readings = {"rates=True": f"takes all as rates, over {mission_time:,g} hours"}
            if "unit" in table.receipt.columns:
                readings[spelled(table.options.column_flag("unit"), "")] = (
                    "uses the figures as they are"
                )
            problem = f"the periods differ: this is a probability {per(hours)}, and {first}."
            raise table.ask(f"{problem} Convert them to one period.", readings, line)


def _periods(figures: dict[int, Figure]) -> str:
    return " and ".join(map(per, sorted({f.hours for f in figures.values() if f.hours})))


def _column(table: Table, column: str, units: str) -> dict[int, Figure]:
    if not column:
        return {}
    texts = table.frame[column]
    parts = {
        line: _split(text)
        for line, text in zip(texts.index, texts, strict=True)
        if text.strip("-–—")
    }
    table.frame = table.frame.assign(**{column: [parts.get(n, ("",))[0] for n in texts.index]})
    values, figures, scaled, unknown = table.numbers(column, lenient=True), {}, {}, {}
    table.frame = table.frame.assign(**{column: texts})
    usual = _period_given(table.options.get("unit")) or period_in(column)
    usual = usual or (0 if _ON_DEMAND.search(column) else None)
    header_scales, meaning = scale_of(column) != 1, cache(_scale_and_period)
    for line, (number, unit) in parts.items():
        unit = unit or (str(table.frame.at[line, units]).strip("-–—") if units else "")
        value = fraction(number) if math.isnan(values[line]) else values[line]
        scale, hours = meaning(unit)
        if scale != 1 and not header_scales and "%" not in number:
            value, scaled[unit] = value * scale, True
        if unit and hours is None and scale == 1 and unit != "1":
            unknown[unit] = True
        figures[line] = Figure(texts[line], value, usual if hours is None else hours)
    if unknown:
        table.receipt.warnings.append(
            f"Units that were not understood or used: {listed(list(unknown))}."
        )
    if _SUCCESS.search(column):
        table.receipt.warnings.append(
            f"The figures under {column!r} were used as probabilities of failure."
        )
    if not header_scales and scale_of(table.preamble) != 1 and "%" not in "".join(texts):
        table.receipt.warnings.append(
            f"The title has a scale, which was not used. Put it in the header {column!r}."
        )
    if scaled:
        table.notes.append(f"Figures with the unit {listed(list(scaled))} were converted.")
    return figures


def _scale_and_period(unit: str) -> tuple[float, float | None]:
    hours = 0 if _ON_DEMAND.search(unit) else period_in(unit) or period_in(f"per {unit}")
    return scale_of(f"({unit})"), hours


def _split(text: str) -> tuple[str, str]:
    """The number and the unit of "1e-4/h". "1/100 years" is a hundredth per year."""
    if found := _WITH_UNIT.fullmatch(text):
        unit = (
            found[2] if period_in(found[2]) or math.isnan(fraction(found[1])) else f"per {found[2]}"
        )
        if period_in(unit) or unit.lower().startswith(("per ", "/")):
            return found[1], unit
    return text, ""


def _period_given(unit: str | None) -> float | None:
    if unit is None:
        return None
    if not (hours := period_in(unit) or period_in(f"per {unit}")):
        raise FaultTreeError(
            f'{unit!r} is not a period. Write it as unit="per year" or unit="per hour".'
        )
    return hours / scale_of(unit)
