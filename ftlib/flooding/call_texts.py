"""Where a call's cause comes from: a column of causes, or rules that read its text."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ftlib.files.tables import Table
from ftlib.flooding.columns import as_list
from ftlib.flooding.labels import CATEGORIES, CAUSES
from ftlib.flooding.rules import Rules
from ftlib.flooding.rules_file import starter_rules

ANY_CAUSE = "flooding"
TEXTS = (
    *("description", "omschrijving", "beschrijving", "text", "tekst", "melding", "meldtekst"),
    *("complaint", "klacht", "toelichting", "details", "notes", "remarks", "comment", "comments"),
    *("opmerking", "opmerkingen", "resolution description", "resolution", "finding", "findings"),
    *("bevinding", "bevindingen", "afhandeling"),
)


def choose_sources(
    table: Table, rules: Rules | None, named_cause: str | None, named: str | Sequence[str] | None
) -> tuple[Rules | None, str, list[str], str]:
    """The rules to use, the cause column, the text columns, and a note that says so."""
    cause = table.find(CAUSES, named_cause, False, flag="cause_column=")
    texts = [table.find((), name, flag="text_column=") for name in as_list(named)]
    usual = list(dict.fromkeys(filter(None, (table.find([t], required=False) for t in TEXTS))))
    usual = [name for name in usual if named is None and table.frame[name].to_numpy().any()]
    if not cause and not texts and not usual:
        # A register's own categories are seldom causes, so they serve only for want of text.
        cause = table.find(CATEGORIES, required=False, flag="cause_column=")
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
    texts = texts or [table.find(TEXTS, flag="text_column=")]
    return rules, "", texts, "Causes come from the given rules."


def joined_text(table: Table, names: list[str]) -> pd.Series:
    text = table.frame[names[0]]
    for name in names[1:]:
        pairs = zip(text.to_numpy(), table.frame[name].to_numpy(), strict=True)
        joined = [f"{a}; {b}" if a and b else a or b for a, b in pairs]
        text = pd.Series(joined, text.index, dtype=object)
    return text


def few_floods(mentions_flooding: pd.Series) -> list[str]:
    """A note if the text is in another language, or about something else."""
    note = (
        f"The rules find a word of flooding in only {mentions_flooding.mean():.0%} of the rows, so "
        'the lower estimate may be far too low. Add rules, or give text_column="" to take every '
        "call as one about flooding."
    )
    return [note] if mentions_flooding.mean() < 0.1 else []
