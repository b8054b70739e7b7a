"""One synthetic record, written in random dialects, units and zones, always reads the same."""

import csv
import io
import random
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ftlib import FileError
from ftlib.flooding import Incidents, Rain, read_calls, read_rain

SEEDS = range(42)
# Each unit with the mm that it stands for in a step of half an hour.
UNITS = {
    **{"mm": 1, "millimetres": 1, "l/m²": 1, "kg m-2": 1, "cm": 10, "m": 1000, "0.1 mm": 0.1},
    **{"in": 25.4, "inches": 25.4, "mm/h": 0.5, "mm h⁻¹": 0.5, "mm per hour": 0.5, "in/hr": 12.7},
    **{"mm/min": 30, "mm/30min": 1, "mm/s": 1800, "kg m-2 s-1": 1800, "l/s/ha": 0.18},
}
DAYS = {
    **{"%Y-%m-%d": "ymd", "%Y/%m/%d": "ymd", "%Y%m%d": "ymd", "%y-%m-%d": "ymd"},
    **{"%d-%m-%Y": "dmy", "%d.%m.%y": "dmy", "%d %b %Y": "dmy", "%d-%b-%y": "dmy"},
    **{"%m/%d/%Y": "mdy", "%m/%d/%y": "mdy", "%B %d, %Y": "mdy"},
}
ZONES = ["UTC", "Europe/Amsterdam", "America/New_York", "Australia/Sydney", "Asia/Kolkata"]
# Each of these weeks has a change of the clocks, but the one of 1968.
STARTS = ["2023-10-25", "2023-11-01", "2024-04-03", "2024-03-27", "2024-03-06", "1968-12-28"]
CAUSES = ["Gully", "Égout", "Pump"]


class Record:
    """A week of showers and calls, in UTC. The first day has no rain and no call."""

    def __init__(self, seed):
        chance = np.random.default_rng(seed)
        times = pd.date_range(STARTS[seed % len(STARTS)], periods=7 * 48, freq="30min", tz="UTC")
        mm = np.zeros(len(times))
        for start in chance.choice(np.arange(48, len(times) - 54, 8), 9, replace=False):
            length = chance.integers(1, 6)
            mm[start : start + length] = chance.integers(1, 60, length) / 10
        self.mm = pd.Series(mm, times)
        wet = pd.Series(times[mm > 0]).sample(12, replace=True, random_state=seed)
        any_time = pd.Series(times[48:-48]).sample(6, random_state=seed)
        # No zone has these at midnight, where a time counts as not given.
        self.calls = pd.DatetimeIndex(pd.concat([wet, any_time])) + pd.Timedelta(minutes=7)
        for zone in ZONES:  # in the hour that comes twice, a time alone does not tell which it is
            local = self.calls.tz_convert(zone).tz_localize(None)
            self.calls = self.calls[local.tz_localize(zone, ambiguous="NaT").notna()]
        self.causes = list(chance.choice(CAUSES, len(self.calls)))


class Dialect:
    """One way to write a table. `truth` has the answer to each question, and `told` the rest."""

    def __init__(self, chance, folder):
        self.chance, self.folder, self.pick = chance, folder, chance.choice
        self.separator = self.pick(",;\t|")
        self.decimal = self.pick(".,")
        self.truth, self.told = {"decimal": self.decimal}, {}

    def number(self, value):
        return f"{value:.12g}".replace(".", self.decimal)

    def times(self, utc, forms):
        """The columns of date, time and zone."""
        zone, day = self.pick(ZONES), self.pick(list(DAYS))
        local, self.truth["date_order"] = utc.tz_convert(zone), DAYS[day]
        where, form = self.pick(["cell", "column", "name", "argument"]), self.pick(forms)
        minutes = 60 * local.hour + local.minute
        header, clock = {
            "clock": (self.pick(["time", "Uhrzeit", "Tijd"]), local.strftime("%H:%M")),
            "am": ("Time", local.strftime("%I:%M:%S %p")),
            "minute": ("minute of day", minutes.astype(str)),
            "hhmm": (self.pick(["time", "HHMM"]), local.strftime("%H%M")),
            "fraction": ("time", [self.number(minute / 1440) for minute in minutes]),
        }[form]
        self.truth["time_as"] = form.replace("am", "clock")
        offsets, columns = local.strftime("%z").str.replace(r"(\d\d)$", r":\1", regex=True), {}
        if where == "cell" and form in ("clock", "am"):
            clock += offsets
        elif where == "argument":
            self.told["zone"] = zone
        else:
            columns[self.pick(["UTC offset", "timezone"])] = (
                [zone] * len(utc) if where == "name" else offsets
            )
        name = self.pick(["date", "Datum", "DATE"])
        if form in ("clock", "am") and self.pick([True, False]):
            return {name: local.strftime(day) + " " + clock} | columns
        return {name: local.strftime(day), header: clock} | columns

    def write(self, name, columns):
        order = self.chance.sample(list(columns), len(columns))
        rows = list(zip(*(list(columns[header]) for header in order), strict=True))
        title = self.pick([[], [["Synthetic record"], []]])
        rows = [*title, order, *rows[:: self.pick([1, -1])]]
        if self.chance.random() < 0.1:
            book = openpyxl.Workbook()
            for row in (["Date:", "2024-01-31"], ["Station:", "Quay"], ["Description:", "Made up"]):
                book.active.append(row)
            sheet = book.create_sheet("Data")
            for row in rows:
                sheet.append(row)
            book.save(path := self.folder / f"{name}.xlsx")
            return path
        text, quoting = io.StringIO(), self.pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        ending = self.pick(["\n", "\r\n"])
        csv.writer(
            text, delimiter=self.separator, quoting=quoting, lineterminator=ending
        ).writerows(rows)
        encoding = self.pick(
            ["utf-8", "utf-8-sig", "utf-16", *["cp1252"] * ("⁻" not in text.getvalue())]
        )
        (path := self.folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
        return path

    def read(self, reader, path):
        """Read it, and answer each question. The true answer must be among those offered."""
        while True:
            try:
                return reader(path, **self.told)
            except FileError as error:
                offered = re.findall(r'^  (\w+)="(.*?)"  ', error.problem, re.MULTILINE)
                assert len(offered) > 1 and error.sample, error
                name = offered[0][0]
                assert name not in self.told and (name, self.truth[name]) in offered, error
                self.told[name] = self.truth[name]


def rain_in(dialect, record):
    unit = dialect.pick(list(UNITS))
    columns = dialect.times(record.mm.index, ["clock", "clock", "am", "minute", "hhmm", "fraction"])
    values, dialect.truth["overlap"] = record.mm, "add"
    if unit in ("mm", "cm", "in", "0.1 mm") and dialect.pick([True, False]):
        days = (values.index - pd.Timedelta(hours=dialect.pick([0, 9]))).normalize()
        counters = [values.groupby(days).cumsum(), 250 + values.cumsum()]
        values, dialect.truth["overlap"] = dialect.pick(counters), "subtract"
    cells = [dialect.number(value / UNITS[unit]) for value in values]
    word = dialect.pick(["rain", "Precipitation", "Neerslag", "rainfall gauge A"])
    columns |= dialect.pick(
        [
            {f"{word} ({unit})": cells},
            {f"{word} [{unit}]": cells},
            {word: cells, "unit": [unit] * len(cells)},
        ]
    )
    columns |= dialect.pick([{}, {"temperature": [dialect.number(11.5)] * len(cells)}])
    return dialect.read(read_rain, dialect.write("rain", columns))


def calls_in(dialect, record):
    rows = [*range(len(record.calls)), *dialect.pick([[], [2, 2, 5]])]
    columns = dialect.times(record.calls[rows], ["clock", "am", "minute"])
    columns |= {"cause": [record.causes[n] for n in rows], "case number": [f"C{n}" for n in rows]}
    return dialect.read(read_calls, dialect.write("calls", columns))


@pytest.mark.parametrize("seed", SEEDS)
def test_any_dialect_gives_the_same_result_or_a_question(tmp_path, seed):
    record, chance = Record(seed), random.Random(seed)
    rain = rain_in(Dialect(chance, tmp_path), record)
    standard = pd.Timedelta(seconds=rain.clock.offsets.min())
    assert list(rain.mm.index - standard) == list(record.mm.index.tz_convert(None))
    assert rain.mm.to_numpy() == pytest.approx(record.mm.to_numpy(), abs=1e-5)

    found = Incidents(calls_in(Dialect(chance, tmp_path), record), rain)
    plain = pd.DataFrame({"date": record.calls.tz_convert(None), "cause": record.causes})
    plain.to_csv(tmp_path / "plain.csv", index=False)
    expected = Incidents(read_calls(tmp_path / "plain.csv"), Rain(record.mm.tz_convert(None)))
    counts = ["calls", "incidents", "incidents_max"]
    assert found.causes[counts].equals(expected.causes[counts])
