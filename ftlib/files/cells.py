"""Splitting delimited text into a header and columns of cells."""

import csv
import io
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ftlib.errors import FileError, FilePath
from ftlib.files.header import SEARCHED_ROWS, find_header
from ftlib.files.memory import require_memory
from ftlib.notation import counted

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE)
# Excel's way to keep leading zeros in a CSV.
_KEPT_AS_TEXT = re.compile(r'^="(.*)"$')
LONGEST = 1_000_000  # characters in a line or a cell; a gate may list thousands of inputs
_PIECE = 500_000  # characters that are split at once
_PIECES_PER_ESTIMATE = 32  # of the memory that the rest needs
_WORK_PER_CHARACTER, _WORK_PER_ROW = 40, 150  # bytes: to split a piece, and to use the table


class AmbiguousError(Exception):
    """A column can be read in several ways. `readings` says what each gives; `line` shows why."""

    def __init__(self, line: int, problem: str, readings: dict[str, str] | None = None) -> None:
        self.line, self.problem, self.readings = line, problem, readings or {}


@dataclass
class Grid:
    """The cells of a table, with the line on which each row starts.

    `merged` lists, by a column's position, the lines that repeat a merged cell above them.
    """

    header: list[str]
    columns: list[np.ndarray]
    lines: np.ndarray
    preamble: str
    separator: str | None = None
    skipped: dict[int, str] = field(default_factory=dict)
    sheet: str = ""
    merged: dict[int, list[int]] = field(default_factory=dict)
    header_row: int = 0


def tidy(text: str) -> str:
    """Text with accents in one form, and without the characters that show as nothing."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\xa0", " ")


def to_columns(rows: Sequence[list[str]], width: int) -> list[np.ndarray]:
    """Rows as `width` columns; short rows end in empty cells."""
    block = np.full((len(rows), width), "", dtype=object)
    for at, row in enumerate(rows):
        block[at, : len(row)] = row[:width]
    return list(block.T)


def read_delimited(
    text: str,
    path: FilePath,
    expected: set[str],
    header: Sequence[str] | None = None,
    keep: Callable[[str], bool] | None = None,
    header_row: int | None = None,
    separator: str | None = None,
) -> Grid:
    """The cells of CSV or TSV text; see `read_table` for the arguments."""
    if not text or text.isspace():
        raise FileError(path, "is empty. It needs a row of headers, with the data below it.")
    _require_short_lines(text, path)
    grid, lines_above = _head(text[:1_000_000], expected, 0 if header else header_row, separator)
    grid.header = list(header or grid.header)
    start = sum(len(line) + 1 for line in text[:1_000_000].split("\n")[:lines_above])
    kept = [at for at, name in enumerate(grid.header) if keep is None or keep(name)]
    columns: list[list[np.ndarray]] = [[] for _ in kept]
    lines, line, done = [], lines_above + 1, start
    # A piece at a time, so that only the cells stay in memory, and we can see if the rest will fit.
    for number, piece in enumerate(_pieces(text, start, grid)):
        done += len(piece)
        content = (piece := tidy(piece)).encode()
        signs = np.frombuffer(content, np.uint8)
        ends = int(np.count_nonzero(signs == ord("\n")))
        if not _split_quickly(content, ends + (not piece.endswith("\n")), line, grid):
            _split_carefully(piece, line, grid)
        is_clean = piece.isascii() and not _has_padding(signs, str(grid.separator))
        for parts, at in zip(columns, kept, strict=True):
            parts.append(
                grid.columns[at] if is_clean else _cleaned(grid.columns[at], '="' in piece)
            )
        lines.append(grid.lines)
        line += ends
        if done < len(text) and number % _PIECES_PER_ESTIMATE == 0:
            size = sum(_size(parts[-1]) for parts in columns) / max(len(piece), 1)
            rows = line * len(text) / done
            work = _WORK_PER_CHARACTER * _PIECE + _WORK_PER_ROW * rows
            require_memory(path, size * (len(text) - done) + work)
    grid.header, grid.lines = [grid.header[at] for at in kept], np.concatenate(lines)
    grid.columns = [np.concatenate(columns.pop(0)) for _ in kept]
    return grid


def _require_short_lines(text: str, path: FilePath) -> None:
    start = 0
    while len(text) - start > LONGEST:
        if (end := text.rfind("\n", start, start + LONGEST + 1)) < 0:
            problem = f"has over {LONGEST:,} characters, which is the limit. Shorten its cells."
            line = text.count("\n", 0, start) + 1
            raise FileError(path, problem, f"line {line}")
        start = end + 1


def _head(
    text: str, expected: set[str], header_row: int | None, separator: str | None
) -> tuple[Grid, int]:
    """A grid with only the header and the separator, and the number of lines above the data."""
    first = header_row - 1 if header_row else len(text) - len(text.lstrip("\n"))
    head = tidy(text).split("\n", first + 2 * SEARCHED_ROWS)[first : first + 2 * SEARCHED_ROWS]
    declared = _DECLARED.match(head[0].strip(" ")) if head else None
    if declared:
        head[0] = ""
    choices = []
    for sign in separator or (declared[1] if declared else _SEPARATORS):
        records = list(_records(head or [""], sign))[:SEARCHED_ROWS]
        at, score = find_header([row for _, _, row in records], expected)
        choices.append((score, sign, records[0 if header_row else at], records))
    _, sign, (start, end, header), records = max(choices, key=lambda choice: choice[0])
    if header_row == 0:
        start, end, header = 0, bool(declared), [""] * max(len(row) for _, _, row in records)
    header = [" ".join(name.lstrip("#").split()) or name for name in header]
    grid = Grid(header, [], np.empty(0, int), "\n".join(head[:start]), sign)
    grid.header_row = 0 if header_row == 0 else first + start + 1
    return grid, first + end


def _pieces(text: str, start: int, grid: Grid) -> Iterator[str]:
    """The text from `start`, cut between rows and not inside a cell of several lines."""
    while len(text) - start > _PIECE and (end := text.find("\n", start + _PIECE) + 1):
        if text.find('"', start, end) >= 0:
            end = _between_rows(text, start, end, grid)
        yield text[start:end]
        start = end
    yield text[start:]


def _between_rows(text: str, start: int, end: int, grid: Grid) -> int:
    """The end of a line, at `end` or soon after it, that is most surely outside quotes."""
    quotes, cuts = text.count('"', start, end), []
    for line in text[end : end + 100_000].split("\n", 200)[:-1]:
        end, quotes = end + len(line) + 1, quotes + line.count('"')
        whole = line.count(str(grid.separator)) >= len(grid.header) - 1
        # A stray quote spoils the count, so a line that looks like a whole row weighs more.
        cuts.append((whole and line.count('"') % 2 == 0, quotes % 2 == 0, end))
        if all(cuts[-1]):
            break
    return max(cuts)[2] if cuts else end


def _has_padding(signs: np.ndarray, separator: str) -> bool:
    """Whether a cell of this ASCII text may need `_cleaned`. Spaces after a separator do not."""
    before, after = signs[:-1], signs[1:]
    ends, quotes = (signs == ord(separator)) | (signs == ord("\n")), signs == ord('"')
    padded = (before == ord(" ")) & (ends | quotes)[1:]
    if quotes.any():
        padded |= (quotes[:-1] & (after == ord(" "))) | ((before == ord("=")) & quotes[1:])
    return bool(padded.any() or ((signs < ord(" ")) > ends).any() or ord(" ") in signs[-1:])


def _cleaned(column: np.ndarray, from_excel: bool) -> np.ndarray:
    """The cells without spaces around them. Equal cells share one text, to save memory."""
    codes, texts = pd.factorize(column)
    cleaned: Iterator[str] = map(str.strip, texts)
    if from_excel:
        cleaned = (_KEPT_AS_TEXT.sub(r"\1", cell) for cell in cleaned)
    return np.fromiter(cleaned, object, len(texts))[codes]


def _size(column: np.ndarray) -> int:
    """About how many bytes these cells take."""
    distinct = pd.unique(column)
    sample = distinct[:: len(distinct) // 100 + 1]
    each = sum(map(sys.getsizeof, sample)) // max(len(sample), 1) + 8
    return column.nbytes + each * len(distinct)


def _split_quickly(content: bytes, lines: int, first_line: int, grid: Grid) -> bool:
    """Let pandas do it, which is right when each line is one row and none is too wide."""
    width = len(grid.header)
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=grid.separator,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return False
    if frame.shape != (lines, width):
        return False
    grid.columns = [column.to_numpy() for _, column in frame.items()]
    grid.lines = np.arange(first_line, first_line + len(frame))
    return True


def _split_carefully(body: str, first_line: int, grid: Grid) -> None:
    width, rows, lines = len(grid.header), [], []
    for start, _, row in _records(body.split("\n"), str(grid.separator)):
        if any(row[width:]):
            problem = f"has {len(row)} cells under {counted(width, 'header')}."
            grid.skipped[first_line + start] = problem
        elif row:
            rows.append(row)
            lines.append(first_line + start)
    grid.columns, grid.lines = to_columns(rows, width), np.array(lines, dtype=int)


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row, with the range of its lines. A stray quote does not swallow the rows below."""
    start = 0
    while start < len(lines):
        offset = start
        rest = (lines[at] + "\n" for at in range(offset, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield start, offset + reader.line_num, [cell.strip() for cell in row]
                start = offset + reader.line_num
        except csv.Error:
            yield start, start + 1, [cell.strip() for cell in _alone(lines[start], separator)]
            start += 1


def _alone(line: str, separator: str) -> list[str]:
    if line.count('"') % 2:
        return line.split(separator)
    usual = csv.field_size_limit(LONGEST)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    finally:
        csv.field_size_limit(usual)
