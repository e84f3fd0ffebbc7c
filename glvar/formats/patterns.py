"""A plain table with no header: of 0 and 1, of whole weights, or of probabilities."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any

from glvar import limits
from glvar.carpets.grids import NEARLY_ONE
from glvar.carpets.numbers import exact, is_number
from glvar.display import counted, quoted
from glvar.errors import InputError
from glvar.formats.csv_rows import cells_of
from glvar.formats.files import note_lines
from glvar.formats.printed import nested_lists, without_labels

Rows = Mapping[int, list[str]]  # the cells of each line, by its number

_SEPARATORS = (";", "\t", "|", ",")
_RUN = re.compile("[01]{2,}")
_PHRASE = re.compile("[A-Z][a-z]*( [a-z]{3,})+")
_CHECKPOINTS = 100, 10_000  # rows, after which a long table of something else is given up
_LABELLED_WITHIN = 200  # lines, among which the names of the columns are sought


class UnknownHeaderError(InputError):
    """A line names the table's columns, so the table is no pattern."""


def parse_pattern(lines: list[str], notes: list[str]) -> dict[str, Any] | None:
    """The table in the pattern form, or None if its numbers are not those of a pattern."""
    lines = _unlabelled(lines, notes)
    rows, doubtful, skipped = dict[int, list[str]](), dict[int, list[str]](), []
    for number, line in enumerate(lines, 1):
        cells = _cells(line)
        words = [cell for cell in cells if cell and not _is_entry(cell)]
        is_title = not rows and len(words) > sum(map(_is_entry, cells)) - 1 and words
        if _is_remark(line) or (words[:1] == cells[:1] and is_title):
            skipped += [number] * bool(words)
            if any(map(_is_entry, cells)) and not _is_remark(line):
                doubtful[number] = cells
        elif any(cells):
            if not rows:
                _refuse_a_header({n: lines[n - 1] for n in skipped}, line)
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
    _check_blank_lines(lines, rows, notes)
    _refuse_a_line_of_sizes(pattern, next(iter(rows)))
    _check_numbered_columns(pattern, next(iter(rows)), notes)
    kind = "pattern" if set(values.values()) <= {0, 1} else "pattern of weights"
    notes.append(f"the table has no header, so it was read as a {kind}: {grid_read(pattern)}")
    return {"pattern": pattern}


def parse_lists(text: str, notes: list[str]) -> dict[str, Any] | None:
    """Nested lists in the pattern form, or None if the text is no such lists."""
    if (pattern := nested_lists(text, notes)) is None:
        return None
    if not _may_be_a_pattern(re.findall(r'"([^"]*)"', json.dumps(pattern)), whole=True):
        raise InputError(
            "has lists whose numbers are neither whole nor probabilities, so it is no pattern. "
            "Give maps in a table under a header, or in a JSON file"
        )
    notes.append(f"the file is a bare list, so it was read as a pattern: {grid_read(pattern)}")
    return {"pattern": pattern}


def _unlabelled(lines: list[str], notes: list[str]) -> list[str]:
    """The same lines, without the names that R or pandas gives to the rows and columns."""

    def cells(some: list[str]) -> list[list[str]]:
        return [[cell.strip('"') for cell in _cells(line)] for line in some]

    if without_labels(cells(lines[:_LABELLED_WITHIN]), []) is None:
        return lines
    rows = without_labels(given := cells(lines), notes) or given
    return [
        line if new == old else ";".join(new) + ";" * (len(new) == 1)
        for line, new, old in zip(lines, rows, given, strict=True)
    ]


def _refuse_a_line_of_sizes(pattern: list[list[Fraction]], line: int) -> None:
    """Many formats begin with the numbers of rows and columns, which could pass for two weights."""
    first, *others = pattern
    if others and sorted(first) == sorted([len(others), len(first)]) and max(chain(*others)) <= 1:
        raise InputError(
            f"line {line} is ambiguous: it may give the size of the table, as in the format PBM, "
            "or be a row of weights. Delete it, or give these weights in a JSON file"
        )


def grid_read(pattern: object) -> str:
    """The shape of nested lists, in words.

    >>> grid_read([[1, 0], [0, 1], [1, 0]])
    '3 rows of 2 cells, top row first'
    """
    sizes = []
    while isinstance(pattern, list) and pattern:
        sizes.append(len(pattern))
        pattern = pattern[0]
    levels = [*map(counted, sizes[::-1], ("cell", "row", "layer"))]
    return " of ".join(levels[::-1]) + ", top row first" * (len(levels) > 1)


def _refuse_a_header(above: Mapping[int, str], first_row: str) -> None:
    """A line above the numbers is a header if it has one word for each of their columns."""
    separator, columns = _separator(first_row), sum(map(bool, _cells(first_row)))
    for number, line in above.items():
        # Where only spaces part the cells, a remark or a capitalised phrase is a title.
        is_title = _is_remark(line) or _PHRASE.fullmatch(line.strip())
        if _separator(line) != separator or (separator is None and is_title):
            continue
        names = [cell for cell in _cells(line.lstrip("# ")) if cell]
        if len(names) == columns and not any(map(_is_entry, names)):
            raise UnknownHeaderError(
                f"line {number} has the unknown header {quoted((separator or ' ').join(names))}"
            )


def _check_blank_lines(lines: list[str], rows: Rows, notes: list[str]) -> None:
    """A gap between rows may be an empty row of the grid, or the end of a layer."""
    first, last = min(rows), max(rows)
    gaps = [n for n in range(first, last) if not any(_cells(lines[n - 1]))]
    for number in gaps:
        if _separator(lines[number - 1]):
            raise InputError(
                f"line {number} is a row of empty cells inside the pattern. Write 0 in each cell "
                "if it is a row of the grid, or else delete it"
            )
    blank = set(gaps)
    ends = [place for place, n in enumerate(rows, 1) if n + 1 in blank]
    heights = {end - start for start, end in pairwise([0, *ends, len(rows)])}
    if ends and len(heights) == 1 and heights != {1}:
        raise InputError(
            f"the blank line {gaps[0]} is ambiguous: the table may be a sponge of {len(ends) + 1} "
            f"layers, or a carpet of {len(rows)} rows. For the carpet, delete the blank lines. For "
            "the sponge, give its layers as a list in a JSON file"
        )
    note_lines(notes, "blank lines skipped inside the pattern (write 0s for an empty row)", gaps)


def _check_numbered_columns(pattern: list[list[Fraction]], line: int, notes: list[str]) -> None:
    """pandas and R head the columns of a bare matrix with their numbers."""
    first, *others = pattern
    if not others or len(first) < 2 or first[0] > 1:
        return
    if any(after != before + 1 for before, after in pairwise(first)):
        return
    doubt = f"line {line} counts the columns, so it may be a header and not a row"
    if first[-1] > 1 and set(chain(*others)) <= {0, 1}:
        raise InputError(f"{doubt}. Delete it, or give these weights in a JSON file")
    notes.append(f"{doubt}; it was read as a row, so delete it if it is a header")


def _value(cell: str) -> Fraction:
    return exact(cell.replace(",", "."))


def _may_be_a_pattern(cells: Iterable[str], whole: bool) -> bool:
    """Whether the numbers are whole, or are probabilities: all of them, or some."""
    entries = [(_value(cell), times) for cell, times in Counter(cells).items() if _is_entry(cell)]
    if any(value < 0 for value, _ in entries):
        return False
    if all(value.denominator == 1 for value, _ in entries):
        return True
    excess = sum((value * times for value, times in entries), Fraction(-1))
    return (abs(excess) if whole else excess) <= NEARLY_ONE


@lru_cache(maxsize=64)
def _is_entry(cell: str) -> bool:
    return is_number(cell)


def _is_remark(line: str) -> bool:
    return line.lstrip('" ').startswith("# ")


def _separator(line: str) -> str | None:
    return next((mark for mark in _SEPARATORS if mark in line), None)


def _cells(line: str) -> list[str]:
    line = line.strip(" \u00a0")
    if _RUN.fullmatch(line):
        return list(line)
    separator = _separator(line)
    return cells_of(line, separator) if separator else line.split()
