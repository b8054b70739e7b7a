"""What the commands share in reading a table: its flags, and errors that name those."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ftlib.errors import FaultTreeError, FileError
from ftlib.files.options import SHARED, as_flags, role_and_header

DATE_ORDERS = ("dmy", "mdy", "ymd")
TIME_ROLES = "date, year, month, day, time, minute, offset"
TABLE = ("sheet", "header_row", "separator", "encoding", "columns")
RECORD = (*TABLE, "date_column", "date_order", "first_year", "time_as", "zone")

_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {
        "action": "append",
        "metavar": "NAME",
        "help": "the sheet to read, in an Excel workbook (can be repeated)",
    },
    "header_row": {"type": int, "metavar": "N", "help": "the row with the headers; 0 for none"},
    "separator": {"metavar": "SIGN", "help": "between the cells: a sign, or tab, comma, space"},
    "encoding": {"metavar": "NAME", "help": "the encoding of an old text file, such as cp1250"},
    "columns": {
        "action": "append",
        "metavar": "ROLE=HEADER",
        "help": "the column for a role, or with ROLE= none (can be repeated). The roles: {roles}",
    },
    "decimal": {"choices": (".", ","), "metavar": ".|,", "help": "the decimal separator"},
    "date_column": {"metavar": "C", "help": "the column with the dates"},
    "date_order": {
        "choices": DATE_ORDERS,
        "help": "the order of day, month and year, for dates such as 1-2-2024",
    },
    "first_year": {
        "type": int,
        "metavar": "YEAR",
        "help": "the first of the hundred years that a year of two digits can mean",
    },
    "time_as": {
        "choices": ("clock", "hour", "minute", "second", "hhmm", "fraction"),
        "help": "how a column gives the time of day",
    },
    "zone": {"help": "the zone in which the times are written: UTC, UTC-5 or Europe/Amsterdam"},
}


def add_flags(
    add: Callable[..., Any], names: tuple[str, ...], roles: str, prefix: str = ""
) -> None:
    """Add the flags for these arguments of a reader. `given` takes them out again."""
    for name in names:
        flag = "--" + _attribute(name, prefix).replace("_", "-").replace("columns", "column")
        details = _FLAGS[name] | {"help": _FLAGS[name]["help"].format(roles=roles)}
        add(flag, dest=_attribute(name, prefix), **details)


def given(args: argparse.Namespace, names: tuple[str, ...], prefix: str = "") -> dict[str, Any]:
    """The arguments for a reader."""
    found = {name: getattr(args, _attribute(name, prefix), None) for name in names}
    return found | {"columns": dict(map(role_and_header, found["columns"] or ()))}


@contextmanager
def flags_in_errors(prefix: str = "") -> Iterator[None]:
    try:
        yield
    except FileError as error:
        problem = as_flags(error.problem, prefix)
        raise FileError(error.path, problem, error.place, error.sample) from error
    except FaultTreeError as error:
        raise FaultTreeError(as_flags(str(error), prefix)) from error


def _attribute(name: str, prefix: str) -> str:
    return prefix.replace("-", "_") + name if name in SHARED else name
