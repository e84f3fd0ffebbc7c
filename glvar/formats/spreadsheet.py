"""CSV: one map to a row, under a header that says what the numbers are."""

import math
import re
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from glvar import limits
from glvar.carpets.builders import NEEDS_AXES, linear_part
from glvar.carpets.numbers import exact, is_number
from glvar.display import quoted
from glvar.errors import GeometryError, InputError
from glvar.formats.csv_rows import Row, cells_of, holds_a_map, rows_of
from glvar.formats.files import note_lines
from glvar.formats.patterns import UnknownHeaderError, parse_lists, parse_pattern
from glvar.formats.printed import refuse_a_bitmap

_MATRIX = ("a", "b", "c", "d", "e", "f")
_ANGLES = ("r", "s", "theta", "phi", "e", "f")
_SYNONYMS = {"θ": "theta", "φ": "phi", "ϕ": "phi"} | dict.fromkeys(
    ("prob", "probability", "weight"), "p"
)
#: Pairs of columns that make each map an edge of a graph.
_ENDS = ("from", "to"), ("source", "target"), ("src", "dst")
_RADIANS = 0.01  # an angle this near to ±π or ±π/2 was not meant in degrees
_FORMS = (_MATRIX, _ANGLES, ("a", "b", "c", "d"), ("width", "height", "x", "y"), ("scale", "shift"))
_SEPARATORS = ",;\t| "
_HEADER_LINES = 200
# Ignoring one of these columns would change the carpet.
_MEANINGFUL = {"e", "f", "z", "depth", "count", "counts", "chance"}
_DECIMAL_COMMA = re.compile(r"[-−+]?(0,\d+|\d+,(\d{1,2}|\d{4,})|\d+,\d+[eE].*)")
_PI = re.compile(r"(?i)^([-−]?)(\d?)(?:pi|π)(/2)?$")
_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}(\.\d{3})+")


class _Header(NamedTuple):
    line: int
    separator: str
    names: list[str]
    form: tuple[str, ...]  # the names that matter

    @property
    def ends(self) -> tuple[str, ...]:
        return next((pair for pair in _ENDS if set(pair) <= set(self.names)), ())

    def cell(self, row: Row, name: str) -> str:
        at = self.names.index(name)
        return row.cells[at] if at < len(row.cells) else ""

    def numbers(self, row: Row) -> list[str]:
        cells = [self.cell(row, name) for name in self.form]
        if self.form == _ANGLES:
            cells[2:4] = (_PI.sub(_in_degrees, x).rstrip("°") for x in cells[2:4])
        return cells


def _in_degrees(angle: re.Match[str]) -> str:
    return f"{angle[1]}{int(angle[2] or 1) * (90 if angle[3] else 180)}"


def parse_csv(text: str, notes: list[str]) -> dict[str, Any]:
    """The table in the maps form, or with no header as a pattern. `notes` gets what is left out."""
    text = text.rstrip()
    limits.require_few_maps(text.count("\n") - _HEADER_LINES)
    refuse_a_bitmap(text)
    if re.search(rf"(?m)^.{{{limits.CSV_LINE + 1}}}", text):
        raise InputError(f"has a line past the limit of {limits.CSV_LINE:,} characters")
    lines = text.split("\n")
    if (header := _find_header(lines)) is None:
        return _without_a_header(lines, notes)
    _check_names(header, notes)
    separator, size = header.separator, len(header.form)
    above = [n for n in range(1, header.line) if holds_a_map(lines[n - 1], separator, size)]
    note_lines(notes, "lines of numbers skipped, above the header", above)

    rows = _without_remarks(list(rows_of(lines, header.line, separator, size)), header, notes)
    if not rows:
        raise InputError("has a header but no maps")
    for row in rows:
        if [_name(cell) for cell in row.cells[: len(header.names)]] == header.names:
            raise InputError(f"line {row.line} repeats the header; put each carpet in its own file")
        if any(row.cells[len(header.names) :]):
            raise InputError(
                f"line {row.line} has more cells than the header. If its commas are decimal "
                "commas, quote the numbers or separate the cells with semicolons"
            )
    continued = [n for row in rows for n in range(row.line + 1, row.last_line + 1)]
    note_lines(notes, "lines that continue a quoted cell", continued)

    table = {row.line: header.numbers(row) for row in rows}
    commas = any(_DECIMAL_COMMA.fullmatch(cell) for cells in table.values() for cell in cells)
    maps: list[dict[str, Any]] = []
    for number, (line, cells) in enumerate(table.items(), 1):
        numbers = [
            _number(cell, f"line {line}, column {name}", commas)
            for name, cell in zip(header.form, cells, strict=True)
        ]
        half, where = len(numbers) // 2, f"map {number} (line {line})"
        if header.form in (_MATRIX, _ANGLES):
            a, b, c, d = (
                numbers[:4] if header.form == _MATRIX else _matrix(*numbers[:4], where=where)
            )
            maps.append({"scale": linear_part([[a, b], [c, d]], where), "shift": numbers[4:]})
        else:
            maps.append({"scale": numbers[:half], "shift": numbers[half:]})
    for own, row in zip(maps, rows, strict=True) if header.ends else ():
        own |= {
            key: header.cell(row, name) for key, name in zip(_ENDS[0], header.ends, strict=True)
        }
    _refuse_false_repeats(header, rows, maps)
    weights = [header.cell(row, "p") for row in rows] if header.names.count("p") == 1 else []
    weights = [cell.replace(",", ".") if commas else cell for cell in weights]
    return {"maps": maps, "p": weights if any(weights) else None}


def _without_a_header(lines: list[str], notes: list[str]) -> dict[str, Any]:
    forms = " or ".join(f"'{','.join(form)}'" for form in _FORMS)
    try:
        pattern = parse_lists("\n".join(lines), notes) or parse_pattern(lines, notes)
    except UnknownHeaderError as error:
        raise InputError(
            f"{error}. A table of maps has the columns {forms}, and a pattern has no header. If "
            "that line is a title, delete it"
        ) from None
    if pattern is None:
        raise InputError(f"has no header with the columns {forms}, and is no table of 0 and 1")
    return pattern


def _refuse_false_repeats(header: _Header, rows: list[Row], maps: list[dict[str, Any]]) -> None:
    """Equal maps are merged later. Those that only an ignored column tells apart must not be."""
    ignored = [
        n for n, name in enumerate(header.names) if name not in (*header.form, *header.ends, "p")
    ]
    seen: dict[tuple[object, ...], Row] = {}
    for row, found in zip(rows, maps, strict=True) if ignored else ():
        numbers = *np.ravel(found["scale"]).tolist(), *found["shift"]
        first = seen.setdefault((*map(exact, numbers), *(found.get(key) for key in _ENDS[0])), row)
        for n in ignored:
            if first.cells[n : n + 1] != row.cells[n : n + 1]:
                name = quoted(header.names[n]) if header.names[n] else n + 1
                raise InputError(
                    f"lines {first.line} and {row.line} differ only in the column {name}, which "
                    f"is not among {','.join(header.form)} and is not read. If it belongs to the "
                    "maps, use a header that has it. If they are one map, delete a line"
                )


def _matrix(r: str, s: str, theta: str, phi: str, *, where: str) -> list[str]:
    """By rows: (r cos θ, −s sin φ) and (r sin θ, s cos φ), for right angles in degrees."""
    first, second = exact(theta), exact(phi)
    for degrees in first, second:
        if degrees % 90:
            in_radians = min(abs(abs(degrees) - Fraction(math.pi / n)) for n in (1, 2)) < _RADIANS
            hint = ". Angles are in degrees" * in_radians
            raise GeometryError(f"{where} rotates or shears; {NEEDS_AXES}{hint}")

    def times_cosine(ratio: str, degrees: Fraction) -> str:
        negated = ratio[1:] if ratio[0] in "-−" else f"-{ratio.removeprefix('+')}"
        return [ratio, "0", negated, "0"][degrees // 90 % 4]

    entries = (r, first), (s, second + 90), (r, first - 90), (s, second)
    return [times_cosine(*entry) for entry in entries]


def _number(cell: str, where: str, decimal_commas: bool) -> str:
    if not cell:
        raise InputError(f"{where} is empty. Start a line with # if it is a remark")
    if decimal_commas and _GROUPED.fullmatch(cell):
        raise InputError(
            f"{where}: {quoted(cell)} is ambiguous, as the file also has decimal commas"
        )
    text = cell.replace(",", ".") if decimal_commas else cell
    exact(text, where)
    return text


def _name(cell: str) -> str:
    name = cell.lstrip("#").strip().lower().removesuffix("_i")
    return _SYNONYMS.get(name, name)


def _find_header(lines: list[str]) -> _Header | None:
    """The last header before the numbers begin: a title or a remark may look like one too."""
    found = None
    for number, line in enumerate(lines[:_HEADER_LINES], 1):
        header = _as_header(number, line[:10_000])
        if header is not None and (found is None or not line.lstrip().startswith("#")):
            found = header
        elif found and not line.startswith("#") and holds_a_map(line, found.separator, 1):
            break
    return found


def _as_header(number: int, line: str) -> _Header | None:
    for separator in _SEPARATORS:
        names = [_name(cell) for cell in cells_of(line.lstrip("# "), separator)]
        while names and not names[-1]:
            names.pop()
        for form in _FORMS:
            # With spaces between cells, a sentence could pass for a header.
            if set(form) <= set(names) and (
                separator != " " or set(names) <= {*form, *chain(*_ENDS), "p"}
            ):
                return _Header(number, separator, names, form)
    return None


def _check_names(header: _Header, notes: list[str]) -> None:
    if not header.ends and set(_ENDS[0]) & set(header.names):
        raise InputError(
            f"line {header.line} has only one of the columns 'from' and 'to', and a graph needs "
            "both"
        )
    for name in header.names:
        if name in _MEANINGFUL and name not in header.form:
            raise InputError(
                f"line {header.line} has a column '{name}', which cannot go with "
                f"{','.join(header.form)}. The columns are a,b,c,d for (ax + c, by + d), or "
                "a,b,c,d,e,f for (ax + by + e, cx + dy + f); use TOML or JSON for other forms"
            )
        if name in (*header.form, *header.ends) and header.names.count(name) > 1:
            raise InputError(f"line {header.line} has the column '{name}' twice")
    read = *header.form, *header.ends, *["p"] * (header.names.count("p") == 1)
    if others := [name for name in header.names if name and name not in read]:
        notes.append(f"ignored the columns {', '.join(map(quoted, others[:10]))}")


def _without_remarks(rows: list[Row], header: _Header, notes: list[str]) -> list[Row]:
    """The rows that are maps. Where labels come first, a # may begin a label and not a remark."""
    labels = [row.cells[0] for row in rows if not row.hashed]
    kept: list[Row] = []
    remarks: list[int] = []
    for row in rows:
        if not row.hashed:
            kept.append(row)
        elif header.names[0] in header.form or not all(map(is_number, header.numbers(row))):
            remarks += range(row.line, row.last_line + 1)
        elif row.quoted or not labels:
            kept.append(row)
        elif all(map(is_number, [row.cells[0].lstrip("#"), *labels])):
            remarks.append(row.line)  # the rows are numbered, and this one is struck out
        else:
            raise InputError(
                f"line {row.line} is ambiguous: it holds a map, but its label "
                f"{quoted(row.cells[0])} begins as a remark does. Quote it, or delete the line"
            )
    note_lines(notes, "lines skipped as remarks", remarks)
    return kept
