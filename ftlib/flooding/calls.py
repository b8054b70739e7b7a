"""Reading a register of calls, and classing each call by cause and consequence."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files.header import fold
from ftlib.files.tables import Table, read_table
from ftlib.flooding import columns
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN, Rules
from ftlib.flooding.rules_file import read_rules, starter_rules

ANY_CAUSE = "flooding"
MOST_LABELS = 1000

DATES = (
    *("created date", "call date", "report date", "date reported", "reported", "date received"),
    *("received", "created", "created at", "created on", "opened", "melddatum", "meldingsdatum"),
    *("datum melding", "gemeld op", "aanmaakdatum", "ontvangen", *columns.DATES),
)
_CAUSES = ("cause", "causes", "oorzaak", "oorzaken", "descriptor")
# A register's own categories are seldom causes, so they serve only where there is no text.
_CATEGORIES = ("subcategory", "subcategorie", "category", "categorie", "complaint type", "type")
_CONSEQUENCES = ("consequence", "consequences", "gevolg", "gevolgen")
_LOCATIONS = (
    *("location", "locatie", "address", "adres", "incident address", "street", "street name"),
    *("straat", "straatnaam", "postcode"),
)
_TEXTS = (
    *("description", "omschrijving", "beschrijving", "text", "tekst", "melding", "meldtekst"),
    *("complaint", "klacht", "toelichting", "details", "notes", "remarks", "comment", "comments"),
    *("opmerking", "opmerkingen", "resolution description", "resolution", "finding", "findings"),
    *("bevinding", "bevindingen", "afhandeling"),
)
_COUNTS = ("count", "aantal", "calls", "number of calls", "aantal meldingen")
_SAME_AS: dict[str, str] = {
    **dict.fromkeys(map(fold, (UNKNOWN, "unknown", "onbekend", "oorzaak onbekend")), UNKNOWN),
    **dict.fromkeys(map(fold, (NO_PROBLEM, "no problem", "geen probleem gevonden")), NO_PROBLEM),
}


@dataclass(repr=False)
class Calls:
    r"""A register of calls, as `read_calls` gives it. Print it to see how the file was read.

    Attributes:
        table: A row per call, indexed by its line in the file: date, count, cause, consequence,
            flooding (whether the call mentions it), and location and text if the file has them.
        unread: For each line that could not be read, the reason.
        notes: Which columns were used, and what was left out.
        groups: For a cause, the label of the gate above it in the tree.
        name: The name of the file.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-calls.csv").write_text("date,description\n2024-01-13,Wet feet\n")
    >>> flooding.read_calls("example-calls.csv").unknown["text"].tolist()
    ['Wet feet']
    """

    table: pd.DataFrame
    unread: pd.Series
    notes: list[str]
    groups: dict[str, str]
    name: str

    @property
    def unknown(self) -> pd.DataFrame:
        """The calls that got no cause: read these to improve the rules."""
        return self.table[(self.table["cause"] == UNKNOWN) & (self.table["count"] > 0)]

    def __repr__(self) -> str:
        dates, calls = self.table["date"], columns.counted(self.table["count"].sum(), "call")
        headline = f"{calls} from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}."
        return "\n".join([headline, *self.notes])


def read_calls(
    path: str | os.PathLike[str],
    rules: Rules | str | os.PathLike[str] | None = None,
    *,
    date_column: str | None = None,
    cause_column: str | None = None,
    consequence_column: str | None = None,
    text_column: str | Sequence[str] | None = None,
    location_column: str | None = None,
    count_column: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
) -> Calls:
    r"""Read a register of calls from a CSV or xlsx file, and give each a cause. Gives `Calls`.

    A row is one call, or has a count of calls. Only a date is required. Columns are found by
    their usual names; name one only to overrule that choice.

    Args:
        path: The file.
        rules: Keyword `Rules`, or a file of them, that find the causes in the text. Without
            them, causes come from a cause column, or else from `starter_rules()`.
        date_column: The header of the dates.
        cause_column: The header of the causes. With `rules` and no `text_column`, the rules
            read this column alone.
        consequence_column: The header of what was flooded.
        text_column: The header of the free text, or a list of several.
        location_column: The header of the addresses.
        count_column: The header of the number of calls in a row.
        date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024.
        sheet: The sheet of a workbook.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-calls.csv").write_text("date,description\n2024-01-13,Gully blocked\n")
    >>> flooding.read_calls("example-calls.csv").table["cause"].tolist()
    ['Gully pot blocked']
    """
    texts = [text_column] if isinstance(text_column, str) else list(text_column or ())
    named = [name for name in (date_column, cause_column, count_column, *texts) if name]
    expect = [*named, *DATES, *_CAUSES, *_CONSEQUENCES, *_LOCATIONS, *_TEXTS, *_COUNTS]
    table = read_table(path, expect, sheet=sheet, lenient=True)
    dates, dated_by = columns.read_dates(table, DATES, date_column, date_order)
    rules = rules if rules is None or isinstance(rules, Rules) else read_rules(rules)
    rules, cause, texts, whose = _sources(table, rules, cause_column, texts)
    used = {
        "date": dated_by,
        "cause": cause,
        "text": " + ".join(texts),
        "consequence": table.find(
            _CONSEQUENCES, consequence_column, False, flag="consequence_column="
        ),
        "location": table.find(_LOCATIONS, location_column, False, flag="location_column="),
        "count": table.find(_COUNTS, count_column, False, flag="count_column="),
    }
    frame = pd.DataFrame({"date": dates, "count": 1})
    reasons = [(dates.isna(), dated_by, "is no date")]
    if used["count"]:
        counts = _counts(table, used["count"])
        frame["count"] = counts.fillna(0).astype(int)
        reasons.insert(0, (counts.isna(), used["count"], "is no number of calls"))
    frame["cause"] = _labels(table, cause, UNKNOWN if cause else ANY_CAUSE)
    frame["consequence"] = _labels(table, used["consequence"], "")
    frame["flooding"] = True
    if used["location"]:
        frame["location"] = table.frame[used["location"]]
    if texts:
        frame["text"] = _joined(table, texts)
    if rules:
        classed = rules.classify(frame["text"])
        for name in ("cause", "consequence", "flooding"):
            frame[name] = frame[name] if used.get(name) else classed[name]
    unread = columns.unread_rows(table, reasons)
    frame = frame[~frame.index.isin(unread.index)] if len(unread) else frame
    if frame.empty:
        raise FileError(path, f"has no row that can be used. {columns.unread_note(unread)[0]}")
    listed = "; ".join(f"{role} = {name}" for role, name in used.items() if name)
    notes = [f"Columns: {listed}.", whose, *columns.unread_note(unread)]
    return Calls(frame, unread, notes, rules.groups if rules else {}, Path(path).name)


def _sources(
    table: Table, rules: Rules | None, named_cause: str | None, named_texts: list[str]
) -> tuple[Rules | None, str, list[str], str]:
    """The rules to use, the cause column, the text columns, and a note that says so."""
    cause = table.find(_CAUSES, named_cause, False, flag="cause_column=")
    texts = [table.find((), name, flag="text_column=") for name in named_texts]
    usual = list(dict.fromkeys(filter(None, (table.find([t], required=False) for t in _TEXTS))))
    usual = [name for name in usual if table.frame[name].to_numpy().any()]
    if not cause and not texts and not usual:
        cause = table.find(_CATEGORIES, required=False, flag="cause_column=")
    from_column = f"Causes are taken from the column {cause} as they stand."
    if rules is None and cause and (named_cause or not texts):
        return starter_rules() if texts else None, cause, texts or usual, from_column
    if rules is None and not texts and not usual:
        note = f"No cause or text column was found, so all calls have the one cause {ANY_CAUSE!r}."
        return None, "", [], note
    if rules is None:
        note = "Causes come from the starter rules. Check them on a sample of your calls."
        return starter_rules(), "", texts or usual, note
    if cause and not rules.has("cause"):
        return rules, cause, texts or usual or [cause], from_column
    texts = texts or ([cause] if named_cause else [*filter(None, [cause]), *usual])
    texts = texts or [table.find(_TEXTS, flag="text_column=")]
    return rules, "", texts, "Causes come from the given rules."


def _counts(table: Table, column: str) -> pd.Series:
    # A count has no decimals, so the sign in 1,234 or 1.234 groups thousands.
    cells = table.frame[column].str.replace(r"(?<=\d)[.,](?=\d{3}([.,]|$))", "", regex=True)
    counts = Table(table.path, cells.to_frame()).numbers(column, ".", lenient=True)
    return counts.where(counts.between(0, 1e9) & (counts % 1 == 0))


def _joined(table: Table, names: list[str]) -> pd.Series:
    text = table.frame[names[0]]
    for name in names[1:]:
        pairs = zip(text.to_numpy(), table.frame[name].to_numpy(), strict=True)
        joined = [f"{a}; {b}" if a and b else a or b for a, b in pairs]
        text = pd.Series(joined, text.index, dtype=object)
    return text


def _labels(table: Table, column: str, empty: str) -> pd.Categorical[str]:
    """The labels in a column, each in its commonest spelling. A cell may list several."""
    if not column:
        return pd.Categorical.from_codes(np.zeros(len(table.frame), int), pd.Index([empty]))
    codes, cells = pd.factorize(table.frame[column].to_numpy())
    if len(cells) > MOST_LABELS:
        problem = (
            f"has {len(cells):,} different values, so it is free text and not a list of classes. "
            "Name it with text_column= to class it by keywords."
        )
        raise FileError(table.path, problem, f"column {column}")
    parts: list[list[str]]
    parts = [[" ".join(p.split()) for p in re.split(r"[;|]", cell) if fold(p)] for cell in cells]
    spelling: dict[str, str] = {}
    for at in np.lexsort((cells, -np.bincount(codes))):
        for part in parts[at]:
            same = _SAME_AS.get(fold(part)) if empty == UNKNOWN else None
            spelling.setdefault(_plain(part), same or part)
    labels = [JOIN.join(sorted({spelling[_plain(p)] for p in cell})) or empty for cell in parts]
    return pd.Categorical(labels).take(codes)


def _plain(label: str) -> str:
    # Not `fold`: the signs in "< 10 cm" and "> 10 cm" tell two classes apart.
    return unicodedata.normalize("NFKC", label).casefold().rstrip(" .")
