"""Keyword rules as a table that one can edit in a spreadsheet."""

import os
import re
from pathlib import Path

from ftlib.errors import FaultTreeError, FileError
from ftlib.files.tables import read_table
from ftlib.flooding.rules import Rules

FORMAT = 2  # format 1 has no column needs_rain
STARTER_FILE = Path(__file__).with_name("starter_rules.csv")

_LABEL = ("label", "cause", "oorzaak")
_KEYWORDS = ("keywords", "keyword", "trefwoorden", "trefwoord")
_OPTIONAL = (
    *(("together with", "samen met"), ("kind", "soort"), ("group", "groep")),
    ("needs rain", "regen nodig"),
)
_YES_OR_NO = {
    "": None,
    **dict.fromkeys(("yes", "y", "true", "1", "ja", "j", "waar"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nee", "onwaar"), False),
}


def read_rules(path: str | os.PathLike[str]) -> Rules:
    r"""Read keyword rules from a CSV or xlsx file. Gives `Rules`.

    Args:
        path: A table with a row per rule. Its columns are the arguments of `Rules.add`; only
            label and keywords are required.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-rules.csv").write_text("label,keywords\nTree roots,root | wortel*\n")
    >>> flooding.read_rules("example-rules.csv").classify("Roots in the pipe")["cause"].tolist()
    ['Tree roots']
    """
    table = read_table(path, [*_LABEL, *_KEYWORDS])
    version = re.search(r"\bformat (\d+)", table.preamble, re.IGNORECASE)
    if version and int(version[1]) > FORMAT:
        problem = f"has format {version[1]}, from a newer release. Upgrade fault-tree-course."
        raise FileError(path, problem)
    wanted = [table.find(_LABEL), table.find(_KEYWORDS)]
    wanted += [table.find(aliases, required=False) for aliases in _OPTIONAL]
    if table.frame.empty:
        raise FileError(path, "has no rules. Add a row such as: Gully pot blocked, gully | kolk")
    rules = Rules()
    for line, row in table.frame.iterrows():
        label, keywords, together_with, kind, group, rain = (row.get(name, "") for name in wanted)
        if rain.lower() not in _YES_OR_NO:
            raise table.error(int(str(line)), wanted[-1], f"{rain!r} is neither yes nor no.")
        try:
            kind, rain = kind.lower() or "cause", _YES_OR_NO[rain.lower()]
            rules = rules.add(
                label, keywords, together_with, kind=kind, group=group, needs_rain=rain
            )
        except FaultTreeError as error:
            raise FileError(path, str(error), f"line {line}") from None
    return rules


def starter_rules() -> Rules:
    """Dutch and English `Rules` for the usual causes and consequences, to start from.

    >>> from ftlib import flooding
    >>> flooding.starter_rules().classify("Kolk verstopt")["cause"].tolist()
    ['Gully pot blocked']
    """
    return read_rules(STARTER_FILE)
