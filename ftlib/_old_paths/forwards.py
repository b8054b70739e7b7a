"""Thin forwards for released functions that ftlib itself no longer has."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from ftlib.files.cells import Grid
    from ftlib.flooding.incidents import Incidents


def read_workbook(
    content: bytes, path: str | os.PathLike[str], expected: set[str], sheet: str | None
) -> Grid:
    from ftlib.files.workbook import read_sheets  # loads openpyxl

    return read_sheets(content, path, expected, sheet, join=False)[0][0]


def save_report(
    found: Incidents, path: str | os.PathLike[str], floods: pd.DataFrame | None
) -> None:
    found.save_report(path, floods)


def against_rain(found: Incidents) -> pd.DataFrame:
    return found.against_rain()


def against_model(
    found: Incidents, floods: str | os.PathLike[str] | Iterable[Any], date_order: str | None
) -> pd.DataFrame:
    return found.against_model(floods, date_order)


def left_out(found: Incidents) -> list[str]:
    return found._left_out_notes()


def warnings(found: Incidents) -> list[str]:
    return found._weekend_notes()
