"""Cells of a grid, given as a pattern or as a set of digits."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

import numpy as np

from glvar import limits
from glvar.arrays import Mask
from glvar.carpets.builders import Description
from glvar.carpets.numbers import brief, exact
from glvar.carpets.reading import NumberReader, is_list, listed
from glvar.carpets.validation import AXES, require_total_at_most_one
from glvar.display import counted, quoted
from glvar.errors import GeometryError, InputError

LENGTHS = ("widths", "heights", "depths")
_HALF = Fraction(1, 2)
_LEAST_BRIGHT = 127  # an image's channels run to 255
NEARLY_ONE = Fraction(1, 50)  # probabilities that were rounded add up to 1 this nearly


def marked_cells(pattern: object) -> tuple[Mask, list[Fraction] | None]:
    """A row, rows or layers, as marks indexed [layer, row, column]; and weights, if not all 1."""
    cells, weights = 0, list[Fraction | int]()

    def nested(item: object, where: str, levels: tuple[str, ...]) -> list[Any]:
        nonlocal cells
        items = listed(item, where)
        if not levels:
            limits.require_few_maps(cells := cells + len(items))
            values = [_entry(cell, where) for cell in items]
            weights.extend(filter(None, values))
            return list(map(bool, values))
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
    return marks, None if set(weights) == {1} else list(map(Fraction, weights))


def doubts_about(pattern: object, marks: Mask, weights: list[Fraction] | None) -> Iterator[str]:
    """A note for each way in which the pattern may be meant otherwise than it is read."""
    layers, rows, cells = marks.shape
    is_array = getattr(pattern, "ndim", 0) == 3
    has_channels = layers > 1 and cells in (3, 4) and max(weights or [_HALF]) > _LEAST_BRIGHT
    if is_array or has_channels:
        yield (
            f"the pattern has three axes, so it was read as a sponge: {counted(layers, 'layer')} "
            f"of {counted(rows, 'row')} of {counted(cells, 'cell')}. For an image in colour, give "
            "one channel, as in image[:, :, 0] < 128"
        )
    if weights and max(weights) <= 1 and abs(math.fsum(weights) - 1) > NEARLY_ONE:
        yield (
            "the pattern's entries were taken as the weights of a measure, and not as chances that "
            "a cell is kept. Every cell with a positive entry is in the set"
        )


def _entry(cell: object, where: str) -> Fraction | int:
    value = int(cell) if isinstance(cell, int | np.bool_) else exact(cell, where)
    if value < 0:
        raise InputError(f"{where}: {quoted(cell)} is neither 0, 1 nor a weight")
    return value


def describe_grid(marks: Mask, lengths: Sequence[object], read: NumberReader) -> Description:
    """From `marked_cells`, and the widths, heights and depths. The maps come in reading order."""
    across, up, back = (
        _intervals(given, size, key, read)
        for given, size, key in zip(lengths, marks.shape[::-1], LENGTHS, strict=True)
    )
    # An axis of one cell is no part of the set, unless it is given a length.
    axes = [k for k in range(3) if marks.shape[2 - k] > 1 or lengths[k] is not None] or [0, 1]
    cells = [
        tuple(zip(*(cell[2 - k] for k in axes), strict=True))
        for cell, marked in zip(product(back, up[::-1], across), marks.ravel(), strict=True)
        if marked
    ]
    scales, shifts = zip(*cells, strict=True)
    return Description(scales, (1,) * len(cells), shifts)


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
    require_total_at_most_one(lengths, [1] * size, f"the grid leaves the unit square: its {key}")
    starts = accumulate(lengths, lambda start, x: exact(start + x, key), initial=Fraction(0))
    return list(zip(lengths, starts, strict=False))


def with_intervals_halved(found: Description) -> Description:
    """Where every map keeps an axis whole, the set is a product with [0, 1]: two halves make it."""
    for axis, ratios in enumerate(zip(*found.scales, strict=True)):
        whole = found.shifts is not None and not found.turns and all(ratio == 1 for ratio in ratios)
        if not whole or all(ratio == 1 for ratio in found.scales[0]):
            continue
        assert found.shifts is not None
        if any(shift[axis] for shift in found.shifts):
            continue
        limits.require_few_maps(2 * len(found.scales))
        note = f"the set is a product with [0, 1] along {AXES[axis]}, so each map was cut in two"
        found = found._replace(
            scales=tuple((*a[:axis], _HALF, *a[axis + 1 :]) for a in found.scales for _ in "01"),
            shifts=tuple(
                (*c[:axis], n * _HALF, *c[axis + 1 :]) for c in found.shifts for n in (0, 1)
            ),
            counts=found.counts * 2,
            weights=found.weights and tuple(p / 2 for p in found.weights for _ in "01"),
            notes=(*found.notes, note),
        )
    return found


def describe_digits(bases: object, digits: object) -> Description:
    """From a base for each axis, and each cell's digits."""
    sizes = [whole_number(base, "a base") for base in listed(bases, "bases")]
    limits.require_few_axes(len(sizes), "the set of digits")
    if min(sizes) < 2:
        raise InputError("each base must be at least 2")
    shifts = []
    for number, cell in enumerate(listed(digits, "digits"), 1):
        where = f"digit {number}"
        places = [
            whole_number(x, where) for x in (listed(cell, where) if is_list(cell) else [cell])
        ]
        if len(places) != len(sizes):
            raise InputError(f"{where} has {len(places)} entries, but there are {len(sizes)} bases")
        for axis, place, size in zip(AXES, places, sizes, strict=False):
            if not 0 <= place < size:
                raise InputError(
                    f"{where} has {quoted(place)} along {axis}, where the base is {quoted(size)}. "
                    "Digits count from 0: the column, and then the row"
                )
        shifts.append(tuple(map(Fraction, places, sizes)))
    scale = tuple(Fraction(1, size) for size in sizes)
    return Description((scale,) * len(shifts), (1,) * len(shifts), tuple(shifts))


def whole_number(value: object, what: str) -> int:
    if (number := exact(value, what)).denominator != 1:
        raise InputError(f"{what}: {quoted(value)} is not a whole number")
    return number.numerator
