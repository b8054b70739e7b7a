"""Numbers as people write them. The whole column decides what a comma means."""

import math
import re

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.cells import AmbiguousError

_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACED = re.compile(r"(?<=\d)[ '’\u202f\u2009](?=\d{3}(?!\d))")
_POWER = re.compile(r" ?[·×x*] ?10(?:\^|(?=-))")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_FRACTION = re.compile(r"([\d.,]+) *(?:[/:]|in|op) *(\d[\d.,e]*)")


def parse(
    cells: pd.Series, decimal: str | None, separator: str | None, scale: float = 1
) -> pd.Series:
    """Floats, with NaN for what is no number. `scale` applies to those without their own %."""
    return read(cells, decimal, separator, scale)[0]


def read(
    cells: pd.Series, decimal: str | None, separator: str | None, scale: float = 1
) -> tuple[pd.Series, str | None]:
    """As `parse`, with the decimal sign if the column has one."""
    if decimal not in (None, ".", ","):
        raise FaultTreeError(f'The decimal separator must be "." or ",", not {decimal!r}.')
    codes, texts = pd.factorize(cells.to_numpy())
    point, comma = (np.fromiter((_number(t, sign, scale) for t in texts), float) for sign in ".,")
    if decimal is None:
        only_point, only_comma = (
            (~np.isnan(a) & np.isnan(b)).any() for a, b in ((point, comma), (comma, point))
        )
        doubtful = np.flatnonzero((point != comma) & ~np.isnan(point + comma))
        if only_point != only_comma:
            decimal = "." if only_point else ","
        elif len(doubtful):
            decimal = None if only_point else _usual_sign(texts[doubtful], separator)
            if decimal is None:
                at = doubtful[0]
                problem = f"{texts[at]!r} can mean {point[at]:g} or {comma[at]:g}."
                readings = {".": f"{point[at]:g}", ",": f"{comma[at]:g}"}
                raise AmbiguousError(cells.index[int(np.argmax(codes == at))], problem, readings)
    first, second = (comma, point) if decimal == "," else (point, comma)
    values = np.where(np.isnan(first), second, first)[codes]
    return pd.Series(values, cells.index, name=cells.name), decimal


def fraction(text: str) -> float:
    """The value of "1/100", "1:10.000" or "1 in 100"; NaN for any other text."""
    if not (found := _FRACTION.fullmatch(_SPACED.sub("", text.lower().lstrip("'=")))):
        return math.nan
    # Nobody writes 1/1.000 for one, so a sign before three digits groups thousands.
    below = re.sub(r"[.,](?=\d{3}(?!\d))", "", found[2])
    top, bottom = (_number(part.replace(",", "."), ".", 1) for part in (found[1], below))
    return top / bottom if bottom else math.nan


def _usual_sign(doubtful: np.ndarray, separator: str | None) -> str | None:
    """Spreadsheets separate with semicolons where the decimal sign is a comma."""
    sign = "," if separator == ";" else "."
    return sign if all(sign in text for text in doubtful) else None


def _number(text: str, decimal: str, scale: float) -> float:
    text = _SPACED.sub("", text.lower().replace("−", "-").replace("–", "-").lstrip("'"))
    text = (
        _POWER.sub("e", re.sub("⁻[⁰¹²³⁴-⁹]+", lambda m: m[0].translate(_RAISED), text))
        if "10" in text
        else text
    )
    scale = 0.01 if text.endswith("%") else scale
    text, thousands = text.removesuffix("%").strip(), "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(text):
        text = text.replace(thousands, "")
    if thousands in text or not _PLAIN.fullmatch(text := text.replace(",", ".")):
        return math.nan
    # Rounded, so that 0.7 % is the same number as 0.007.
    value = float(text) if scale == 1 else float(f"{float(text) * scale:.15g}")
    return value if math.isfinite(value) else math.nan
