"""The rows of a CSV text, with no line lost to a stray quote or a remark."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from glvar.carpets.numbers import is_number
from glvar.errors import InputError

# A spreadsheet's error value, such as #N/A or #DIV/0!, begins as a remark does.
_REMARK = re.compile(r'[ "]*#(?!(?:[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0._]+[!?]?|##+)"? *[,;\t|])')


class Row(NamedTuple):
    line: int
    last_line: int  # later than `line` if a quoted cell runs on
    cells: list[str]
    hashed: bool  # whether it begins with #, as a remark does
    quoted: bool  # whether it begins with a quote


def cells_of(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line, read by itself."""
    return _trimmed(next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))


def _trimmed(cells: list[str]) -> list[str]:
    return [cell.strip().strip("'") for cell in cells]


def holds_a_map(line: str, separator: str, numbers: int) -> bool:
    """Whether the line has enough numbers for a map, whatever its quotes mean."""
    return sum(map(is_number, _trimmed(line.replace('"', "").split(separator)[:200]))) >= numbers


def rows_of(lines: list[str], start: int, separator: str, numbers: int) -> Iterator[Row]:
    """The rows that are not empty, from the line with index `start`. A map has so many numbers."""
    while start < len(lines):
        line, end = lines[start], start + 1
        hashed, opens = bool(_REMARK.match(line)), line.lstrip().startswith('"')
        if '"' not in line or (hashed and not opens):
            cells = cells_of(line, separator)
        else:
            cells, end = _quoted_row(lines, start, separator, numbers)
        if any(cells):
            yield Row(start + 1, end, cells, hashed, opens)
        start = end


def _quoted_row(
    lines: list[str], start: int, separator: str, numbers: int
) -> tuple[list[str], int]:
    """The cells of the row that begins here, and the index of the line after it."""

    def read(strict: bool) -> tuple[list[str], int]:
        rest = (lines[index] + "\n" for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=strict)
        return _trimmed(next(reader)), start + reader.line_num

    advice = 'Close it, or write a quote that is text (such as a ditto mark) as """"'
    try:
        cells, end = read(strict=False)
        # Only a cell that is properly closed may run over lines, or over a map's own numbers.
        if end > start + 1 or len(cells) < numbers:
            read(strict=True)
    except csv.Error:
        raise InputError(
            f"line {start + 1} has an open quote that is not closed. {advice}"
        ) from None
    if end > start + 1:
        held = [n for n in range(start, end) if holds_a_map(lines[n], separator, numbers)]
        if len(held) > 1:
            raise InputError(
                f"line {start + 1} has an open quote that swallows the map on line {held[1] + 1}. "
                f"{advice}"
            )
    return cells, end
