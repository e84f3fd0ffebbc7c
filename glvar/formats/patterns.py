"""A plain table of 0 and 1, or of probabilities, with no header."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any

from glvar import limits
from glvar.carpets.numbers import exact, is_number
from glvar.display import quoted
from glvar.errors import InputError
from glvar.formats.csv_rows import cells_of
from glvar.formats.files import note_lines

_SEPARATORS = (";", "\t", "|", ",")
_RUN = re.compile("[01]{2,}")
_CHECKPOINTS = 100, 10_000  # rows, after which a long table of something else is given up
_NEARLY_ONE = Fraction(1, 50)  # rounded probabilities; other numbers could be a list of maps


def parse_pattern(lines: list[str], notes: list[str]) -> dict[str, Any] | None:
    """The table in the pattern form, or None if its numbers are not those of a pattern."""
    rows, doubtful, skipped = dict[int, list[str]](), dict[int, list[str]](), []
    for number, line in enumerate(lines, 1):
        cells = _cells(line)
        words = [cell for cell in cells if cell and not _is_entry(cell)]
        is_title = not rows and len(words) > sum(map(_is_entry, cells)) - 1 and words
        if line.lstrip('" ').startswith("# ") or (words[:1] == cells[:1] and is_title):
            skipped += [number] * bool(words)
            if any(map(_is_entry, cells)) and not line.lstrip('" ').startswith("# "):
                doubtful[number] = cells
        elif any(cells):
            rows[number] = cells
            if len(rows) in _CHECKPOINTS and not _may_be_a_pattern(
                chain(*rows.values()), whole=False
            ):
                return None
    entries = Counter(cell for cells in rows.values() for cell in cells if _is_entry(cell))
    limits.require_few_maps(entries.total())
    if not entries or not _may_be_a_pattern(entries.elements(), whole=True):
        return None
    values = {cell: _value(cell) for cell in entries}

    used = [[n for n, cell in enumerate(cells) if cell] for cells in rows.values()]
    start, end = min(places[0] for places in used), max(places[-1] for places in used) + 1
    # A line as wide as the pattern, with a number in it, is more likely a damaged row than a title.
    rows = {
        n: cells for n, cells in doubtful.items() if sum(map(bool, cells)) == end - start
    } | rows
    if start or any(len(cells) > end for cells in rows.values()):
        notes.append("columns with no entry at all were left out; write 0 in an empty column")
    pattern = []
    for number, cells in rows.items():
        row = (cells + [""] * end)[start:end]
        for cell in row:
            if cell not in values:
                problem = f"has {quoted(cell)}" if cell else "is short, or has an empty cell"
                raise InputError(f"line {number} {problem}; a pattern needs a 0 or a 1 in each")
        pattern.append([values[cell] for cell in row])
    note_lines(notes, "lines skipped as a title or remarks", skipped)
    if not set(values.values()) <= {0, 1}:
        notes.append("the table has no header and adds up to 1, so it is a pattern of weights")
    return {"pattern": pattern}


def _value(cell: str) -> Fraction:
    return exact(cell.replace(",", "."))


def _may_be_a_pattern(cells: Iterable[str], whole: bool) -> bool:
    """Whether the numbers are marks, or probabilities: all of them, or some."""
    entries = [(_value(cell), times) for cell, times in Counter(cells).items() if _is_entry(cell)]
    if all(value in (0, 1) for value, _ in entries):
        return True
    excess = sum((value * times for value, times in entries), Fraction(-1))
    return (
        all(value >= 0 for value, _ in entries)
        and (abs(excess) if whole else excess) <= _NEARLY_ONE
    )


@lru_cache(maxsize=64)
def _is_entry(cell: str) -> bool:
    return is_number(cell)


def _cells(line: str) -> list[str]:
    line = line.strip(" \u00a0")
    if _RUN.fullmatch(line):
        return list(line)
    separator = next((mark for mark in _SEPARATORS if mark in line), None)
    return cells_of(line, separator) if separator else line.split()
