"""The three ways to describe a carpet, each read into exact scales, shifts and counts."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, product
from typing import Any, NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import Mask
from glvar.carpets.numbers import brief, exact
from glvar.carpets.reading import NumberReader, Vector, is_list, listed
from glvar.carpets.validation import require_room
from glvar.display import quoted
from glvar.errors import GeometryError, InputError


class Description(NamedTuple):
    """The fields of a `Carpet`, not yet checked against the definition, and perhaps on a line."""

    scales: tuple[Vector, ...]
    counts: tuple[int, ...]
    shifts: tuple[Vector, ...] | None = None
    column_sizes: tuple[int, ...] | None = None
    notes: tuple[str, ...] = ()


def describe_columns(columns: Sequence[Sequence[Any]], read: NumberReader) -> Description:
    """From (width, heights) or (width, heights, counts) for each column."""
    scales: list[Vector] = []
    counts: list[int] = []
    sizes = []
    for number, parts in enumerate(columns, 1):
        where = f"column {number}"
        if len(parts) not in (2, 3):
            raise InputError(f"{where} must be (width, heights) or (width, heights, counts)")
        width = read.measurement(parts[0], f"{where}, width", length=True)
        heights = read.measurements(parts[1], f"{where}, heights", length=True)
        copies = read.numbers(parts[2], f"{where}, counts") if parts[2:] else (1,) * len(heights)
        if len(copies) != len(heights):
            raise InputError(f"{where} has {len(heights)} heights but {len(copies)} counts")
        for count in copies:
            if count.denominator != 1 or count < 1:
                raise InputError(
                    f"{where}, counts: {brief(Fraction(count))} is not a positive whole number"
                )
        scales += [(width, height) for height in heights]
        counts += map(int, copies)
        sizes.append(len(heights))
        limits.require_few_maps(len(scales))
    return Description(tuple(scales), tuple(counts), column_sizes=tuple(sizes))


def items_of(values: object, noun: str) -> list[list[Any]]:
    """The parts of each column or map, as lists, so that they can be read more than once."""
    items = []
    for number, item in enumerate(listed(values, f"{noun}s"), 1):
        where = f"{noun} {number}"
        items.append([listed(x, where) if is_list(x) else x for x in listed(item, where)])
    return items


def describe_maps(maps: Sequence[Sequence[Any]], read: NumberReader) -> Description:
    """From (scale, shift) for each map. A scale may be a diagonal matrix."""
    scales, shifts = [], []
    for number, parts in enumerate(maps, 1):
        where = f"map {number}"
        if len(parts) != 2:
            raise InputError(f"{where} must be (scale, shift)")
        scale, shift = (part if is_list(part) else [part] for part in parts)
        if is_list(scale[0]):
            scale = diagonal(scale, where)
        if len(shift) > 1 and not is_list(parts[0]):  # one ratio: a similarity
            scale = scale * len(shift)
        if is_list(shift[0]):  # a column vector
            shift = [entry for row in shift for entry in listed(row, f"{where}, shift")]
        scales.append(read.measurements(scale, f"{where}, scale", length=True))
        shifts.append(read.measurements(shift, f"{where}, shift", length=False))
        if len(scale) > 3:
            raise InputError(
                f"{where} is in dimension {len(scale)}; glvar works in dimensions 2 and 3, "
                "and on a line"
            )
        if not len(scale) == len(shift) == len(scales[0]):
            raise InputError(f"{where}: scale and shift must each have {len(scales[0])} entries")
    return Description(tuple(scales), (1,) * len(scales), tuple(shifts))


def diagonal(matrix: Sequence[Any], where: str) -> list[Any]:
    """The diagonal of a square matrix that has nothing off it."""
    rows = [listed(row, f"{where}, each row of the matrix") for row in matrix]
    if any(len(row) != len(rows) for row in rows):
        raise InputError(f"{where}: the matrix must be square")
    for i, row in enumerate(rows):
        if any(exact(entry, where) for j, entry in enumerate(row) if j != i):
            raise GeometryError(f"{where} rotates or shears; glvar needs diagonal maps")
    return [row[i] for i, row in enumerate(rows)]


def marked_cells(pattern: object) -> Mask:
    """A row, rows or layers of 0 and 1, as an array indexed [layer, row, column]."""
    cells = 0

    def nested(item: object, where: str, levels: tuple[str, ...]) -> list[Any]:
        nonlocal cells
        items = listed(item, where)
        if not levels:
            limits.require_few_maps(cells := cells + len(items))
            return [_is_marked(cell, where) for cell in items]
        inner = [nested(x, f"{where}, {levels[0]} {n}", levels[1:]) for n, x in enumerate(items, 1)]
        for number, part in enumerate(inner, 1):
            if np.shape(part) != np.shape(inner[0]):
                has, wanted = (" × ".join(map(str, np.shape(x))) for x in (part, inner[0]))
                raise InputError(
                    f"{where}, {levels[0]} {number} has {has} cells; {levels[0]} 1 has {wanted}"
                )
        return inner

    top = listed(pattern, "pattern")
    levels: tuple[str, ...] = ()
    if is_list(top[0]):
        top[0] = listed(top[0], "pattern, row 1")
        levels = ("layer", "row") if is_list(top[0][0]) else ("row",)
    marks = np.array(nested(top, "pattern", levels), ndmin=3)
    if not marks.any():
        raise InputError("pattern has no cell marked 1")
    return marks


def describe_grid(marks: Mask, lengths: Sequence[object], read: NumberReader) -> Description:
    """From `marked_cells`, and the widths, heights and depths. The maps come in reading order."""
    across, up, back = (
        _intervals(given, size, key, read)
        for given, size, key in zip(
            lengths, marks.shape[::-1], ("widths", "heights", "depths"), strict=True
        )
    )
    # An axis that is not divided does not contract, and is no part of the set.
    axes = [k for k, cells in enumerate((across, up, back)) if cells[0][0] < 1] or [0, 1]
    cells = [
        tuple(zip(*(cell[2 - k] for k in axes), strict=True))
        for cell, marked in zip(product(back, up[::-1], across), marks.ravel(), strict=True)
        if marked
    ]
    scales, shifts = zip(*cells, strict=True)
    return Description(scales, (1,) * len(cells), shifts)


def _is_marked(cell: object, where: str) -> bool:
    value = cell if isinstance(cell, int | np.bool_) else exact(cell, where)
    if value not in (0, 1):
        raise InputError(f"{where}: {quoted(cell)} is neither 0 nor 1")
    return bool(value)


def _intervals(
    given: object, size: int, key: str, read: NumberReader
) -> list[tuple[Fraction, Fraction]]:
    """The length and start of each of a grid's columns, rows or layers."""
    lengths = read.measurements(
        [Fraction(1, size)] * size if given is None else given, key, length=True
    )
    if len(lengths) != size:
        raise InputError(f"{key} has {len(lengths)} entries, but the pattern needs {size}")
    if min(lengths) <= 0:
        raise GeometryError(f"{key} must be positive, not {brief(min(lengths))}")
    require_room(lengths, [1] * size, f"the grid leaves the unit square: its {key}")
    starts = accumulate(lengths, lambda start, x: exact(start + x, key), initial=Fraction(0))
    return list(zip(lengths, starts, strict=False))


def in_the_plane(found: Description) -> Description:
    """A system on a line becomes one of similarities along the x-axis, with the same attractor."""
    if found.shifts is None or len(found.scales[0]) > 1:
        return found
    return found._replace(
        scales=tuple((ratio, abs(ratio)) for (ratio,) in found.scales),
        shifts=tuple((shift, Fraction(0)) for (shift,) in found.shifts),
        notes=(*found.notes, "the set lies on a line, which was taken as the x-axis of the plane"),
    )
