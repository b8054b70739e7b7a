"""Where a call's cause comes from: the register's own labels, or rules that read its text.

Its categories tell the calls about flooding from the rest.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError
from ftlib.files.header import fold
from ftlib.files.table import Table
from ftlib.flooding.columns import as_list, commonest, count_cells, some
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN, Rules
from ftlib.flooding.rules_file import starter_rules

MOST_LABELS = 1000
CAUSES = ("cause", "causes", "oorzaak", "oorzaken", "descriptor")
CATEGORIES = ("subcategory", "subcategorie", "category", "categorie", "complaint type", "type")
_CATEGORY = re.compile(
    r"servicename|(sr|service|request|case|issue|problem|call|main|hoofd)((sub)?type|categor(y|ie))"
)

_SAME_AS: dict[str, str] = {
    **dict.fromkeys(map(fold, (UNKNOWN, "unknown", "onbekend", "oorzaak onbekend")), UNKNOWN),
    **dict.fromkeys(map(fold, (NO_PROBLEM, "no problem", "geen probleem gevonden")), NO_PROBLEM),
}
ANY_CAUSE = "flooding"
TEXTS = (
    *("description", "omschrijving", "beschrijving", "text", "tekst", "melding", "meldtekst"),
    *(
        "complaint",
        "klacht",
        "toelichting",
        "details",
        "detail",
        "notes",
        "remarks",
        "comment",
        "comments",
    ),
    *("opmerking", "opmerkingen", "resolution description", "resolution", "finding", "findings"),
    *("bevinding", "bevindingen", "afhandeling"),
)


def choose_sources(
    table: Table, rules: Rules | None, named_cause: str | None, named: str | Sequence[str] | None
) -> tuple[Rules | None, str, list[str], str]:
    """Choose the rules to use, the cause column, the text columns, and a note that says so."""
    no_cause = table.options.column("cause") == ""
    cause = "" if no_cause else table.find(CAUSES, named_cause, False, flag="cause_column=")
    texts = [table.find((), name, flag="text_column=") for name in as_list(named)]
    usual = list(dict.fromkeys(filter(None, (table.find([t], required=False) for t in TEXTS))))
    usual = [name for name in usual if named is None and any(table.frame[name].to_numpy())]
    if not (cause or no_cause or texts or usual):
        # A register's own categories are seldom causes, so they serve only for want of text.
        found = (table.find([name], required=False, flag="cause_column=") for name in CATEGORIES)
        cause = next((name for name in found if name and any(table.frame[name].to_numpy())), "")
    from_column = f"Causes are taken from the column {cause} without change."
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
    """Join the columns `names` into one text for each row."""
    text = table.frame[names[0]]
    for name in names[1:]:
        pairs = zip(text.to_numpy(), table.frame[name].to_numpy(), strict=True)
        joined = [f"{a}; {b}" if a and b else a or b for a, b in pairs]
        text = pd.Series(joined, text.index, dtype=object)
    return text


def few_floods(mentions_flooding: pd.Series) -> list[str]:
    """Give a note if the text is in another language, or about something else."""
    note = (
        f"The rules find flooding in only {mentions_flooding.mean():.0%} of the rows, so "
        'the lower estimate may be far too low. Add rules, or give text_column="" to take every '
        "call as one about flooding."
    )
    return [note] if mentions_flooding.mean() < 0.1 else []


def read_labels(table: Table, column: str, empty: str) -> pd.Categorical[str]:
    """The labels in a column, each in its commonest spelling. A cell may list several."""
    if not column:
        return pd.Categorical.from_codes(np.zeros(len(table.frame), int), pd.Index([empty]))
    codes, cells = pd.factorize(table.frame[column].to_numpy())
    if len(cells) > MOST_LABELS:
        problem = (
            f"has {len(cells):,} different values, so it is free text and not a list of classes. "
            "Name it with text_column= to classify it by keywords."
        )
        raise FileError(table.path, problem, f"column {column}")
    parts = [_parts(cell) for cell in cells]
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


def matching(wanted: Iterable[str], labels: Collection[str], noun: str) -> set[str]:
    """The labels that `wanted` names, in any case; * stands for any letters. Each must fit one."""
    found = set()
    for name in wanted:
        pattern = re.compile(".*".join(map(re.escape, _plain(str(name).strip()).split("*"))))
        fitting = {label for label in labels if pattern.fullmatch(_plain(label))}
        if not fitting:
            known = some([label[:40] for label in labels][:15], len(labels)) or "none"
            raise FaultTreeError(f"The register has no {noun} {name!r}. It has: {known}.")
        found |= fitting
    return found


def category_columns(table: Table) -> list[str]:
    """The headers of the register's own categories, the broadest first."""
    if table.options.column("category") == "":
        return []
    keys = [fold(name) for name in reversed(CATEGORIES)]
    usual = [str(header) for key in keys for header in table.frame if fold(str(header)) == key]
    return usual + [
        h for h in map(str, table.frame) if h not in usual and _CATEGORY.fullmatch(fold(h))
    ]


def choose_categories(
    table: Table, only: Sequence[str], named: str | None, cause_column: str | None
) -> tuple[np.ndarray, list[str]]:
    """Which rows are of a category in `only`, and a note. Without `only` all are."""
    flag = "category_column="
    usual = [
        *category_columns(table),
        table.find(CAUSES, cause_column, False, flag="cause_column="),
    ]
    headers = [table.find((), named, flag=flag)] if named else list(filter(None, usual))
    keep = np.full(len(table.frame), not only)
    if not only:
        for header in headers:
            if 1 < len(seen := count_cells(table.frame[header])) <= MOST_LABELS:
                return keep, [
                    f"All values of the column {header} count as flooding ({commonest(seen)}). "
                    'If some are about other things, keep the right ones with only="NAME".'
                ]
        return keep, []
    if not headers:
        raise FileError(table.path, f"has no column of categories. Name one with {flag}.")
    cells = {cell: _parts(cell) for h in headers for cell in count_cells(table.frame[h]).index}
    try:
        chosen = matching(only, dict.fromkeys(p for c in cells.values() for p in c), "category")
    except FaultTreeError as error:
        raise FileError(table.path, str(error), f"column {', '.join(headers)}") from None
    fitting = [cell for cell, parts in cells.items() if chosen.intersection(parts)]
    for header in headers:
        keep |= table.frame[header].isin(fitting).to_numpy()
    others = count_cells(table.frame[headers[0]][~keep])
    note = f"Only {some(sorted(chosen)[:5], len(chosen))} is kept: {keep.sum():,} of {len(keep):,}"
    return keep, [f"{note} rows. Left out: {commonest(others) or 'no category'}."]


def without_rain(
    causes: Collection[str], rules: Rules | None, named: Sequence[str] | None
) -> tuple[frozenset[str], list[str]]:
    """The causes that need no rain, and a note. Where nobody has said, their names decide."""
    stated = rules.needs_rain if rules else {}
    found = {cause for cause in causes if not stated.get(cause, True)}
    unsaid = [cause for cause in causes if cause not in stated]
    guessed = set()
    if named is None:
        starter = starter_rules()
        for cause, meant in zip(unsaid, starter.classify(unsaid)["cause"], strict=True):
            if not starter.needs_rain.get(meant, True):
                guessed.add(cause)
    found |= guessed | matching(named or (), causes, "cause")
    note = f"Counted in dry weather too, because they need no rain: {'; '.join(sorted(found))}."
    if guessed:
        note += " That was guessed from the names; choose with needs_no_rain=."
    return frozenset(found), [note] if found else []


def _parts(cell: str) -> list[str]:
    return [" ".join(part.split()) for part in re.split(r"[;|]", cell) if fold(part)]
