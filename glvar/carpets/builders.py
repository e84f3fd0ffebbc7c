"""Columns and maps, each read into exact scales, shifts and counts."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from glvar import limits
from glvar.carpets.maps import Map, fields_of
from glvar.carpets.numbers import brief, exact
from glvar.carpets.reading import NumberReader, Vector, is_list, listed
from glvar.errors import GeometryError, InputError
from glvar.progress import tracked

NEEDS_AXES = "glvar needs diagonal maps, or in the plane maps that exchange the axes"


class Description(NamedTuple):
    """The fields of a `Carpet`, not yet checked against the definition, and perhaps on a line."""

    scales: tuple[Vector, ...]
    counts: tuple[int, ...]
    shifts: tuple[Vector, ...] | None = None
    column_sizes: tuple[int, ...] | None = None
    notes: tuple[str, ...] = ()
    weights: Vector | None = None
    weights_fault: str | None = None
    turns: tuple[bool, ...] | None = None


def describe_columns(columns: Sequence[Sequence[Any]], read: NumberReader) -> Description:
    """From (width, heights) or (width, heights, counts) for each column."""
    scales: list[Vector] = []
    counts: list[int] = []
    sizes = []
    for number, parts in enumerate(tracked(columns, "reading the columns"), 1):
        where = f"column {number}"
        if len(parts) not in (2, 3):
            raise InputError(f"{where} must be (width, heights) or (width, heights, counts)")
        width = read.measurement(parts[0], f"{where}, width", length=True)
        heights = read.measurements(parts[1], f"{where}, heights", length=True)
        given = read.numbers(parts[2], f"{where}, counts") if parts[2:] else ()
        copies = given or (1,) * len(heights)
        if len(copies) != len(heights):
            raise InputError(f"{where} has {len(heights)} heights but {len(copies)} counts")
        for count in given:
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


def as_pairs(maps: list[list[Any]]) -> list[list[Any]]:
    """Each map as (scale, shift), if the maps are matrices [A | t], perhaps with a row 0 … 0 1.

    Two rows of three could also be a scale and a shift in space, but no scale has a zero.
    """

    def is_matrix(rows: list[Any]) -> bool:
        width = len(rows[0]) if is_list(rows[0]) else 0
        return width in (len(rows) + 1, max(len(rows), 3)) and all(
            is_list(row) and len(row) == width and not any(map(is_list, row)) for row in rows
        )

    if not all(map(is_matrix, maps)):
        return maps
    if len(maps[0]) == 2:
        tops = [[exact(x, f"map {n}") for x in rows[0]] for n, rows in enumerate(maps, 1)]
        if all(all(top[1:]) for top in tops) and any(top[0] for top in tops):
            return maps
    pairs = []
    for number, rows in enumerate(maps, 1):
        if len(rows) == len(rows[0]):
            *rows, last = rows
            if [exact(x, f"map {number}") for x in last] != [0] * len(rows) + [1]:
                raise InputError(f"map {number}: a square matrix must end with the row 0 … 0 1")
        scale = linear_part([row[:-1] for row in rows], f"map {number}, as a matrix [A | t],")
        pairs.append([scale, [row[-1] for row in rows]])
    return pairs


def describe_maps(maps: Sequence[Sequence[Any]], read: NumberReader) -> Description:
    """From (scale, shift) for each map. A scale may be a matrix."""
    found = []
    for number, parts in enumerate(tracked(maps, "reading the maps"), 1):
        where = f"map {number}"
        if len(parts) != 2:
            raise InputError(f"{where} must be (scale, shift)")
        scale, shift = (part if is_list(part) else [part] for part in parts)
        scale = linear_part(scale, where) if is_list(scale[0]) else scale
        if turns := is_list(scale[0]):
            scale = [scale[0][1], scale[1][0]]
        if len(shift) > 1 and not is_list(parts[0]):  # one ratio: a similarity
            scale = scale * len(shift)
        if is_list(shift[0]):  # a column vector
            shift = [entry for row in shift for entry in listed(row, f"{where}, shift")]
        limits.require_few_axes(len(scale), where)
        ratios = read.measurements(scale, f"{where}, scale", length=True)
        start = read.measurements(shift, f"{where}, shift", length=False)
        found.append(Map(ratios, start, turns))
        size = len(found[0].scale)
        if not len(scale) == len(shift) == size:
            raise InputError(f"{where}: scale and shift must each have {size} entries")
    return Description(counts=(1,) * len(found), **fields_of(found))


def linear_part(matrix: Sequence[Any], where: str) -> list[Any]:
    """The diagonal of a diagonal matrix; or the rows of a planar one that exchanges the axes."""
    rows = [listed(row, f"{where}, each row of the matrix") for row in matrix]
    if any(len(row) != len(rows) for row in rows):
        raise InputError(f"{where}: the matrix must be square")
    if not any(exact(x, where) for i, row in enumerate(rows) for j, x in enumerate(row) if j != i):
        return [row[i] for i, row in enumerate(rows)]
    if len(rows) == 2 and not (exact(rows[0][0], where) or exact(rows[1][1], where)):
        return rows
    raise GeometryError(f"{where} rotates or shears; {NEEDS_AXES}")


def in_the_plane(found: Description) -> Description:
    """A system on a line becomes one of similarities along the x-axis, with the same attractor."""
    if found.shifts is None or len(found.scales[0]) > 1:
        return found
    return found._replace(
        scales=tuple((ratio, abs(ratio)) for (ratio,) in found.scales),
        shifts=tuple((shift, Fraction(0)) for (shift,) in found.shifts),
        notes=(*found.notes, "the set lies on a line, which was taken as the x-axis of the plane"),
    )
