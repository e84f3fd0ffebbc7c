"""Changes of units along each axis, which alter no dimension."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from glvar.carpets.builders import Description
from glvar.carpets.maps import Interval, Map, fields_of, hull, maps_of
from glvar.carpets.numbers import brief
from glvar.carpets.validation import AXES

_UNIT = Fraction(0), Fraction(1)


def sticks_out(found: Description) -> bool:
    """Whether some image leaves the unit square."""
    maps = maps_of(found)
    return any(_leaves(maps, axis) for axis in range(len(found.scales[0])))


def rescalings(found: Description) -> Iterator[Description]:
    """The same system in other units, changing the least first.

    First the axes on which some image leaves [0, 1] are fitted to the attractor, then all axes.
    Its bounding box is the least box that the maps keep, so it separates them if any box does.
    Last, an axis along which the attractor has no extent is dropped.
    """
    maps = maps_of(found)
    if not maps or not _contract(maps):
        return
    hulls, every = hull(maps), range(len(maps[0].scale))
    outside = [k for k in every if _leaves(maps, k)]
    off = [k for k in every if k in outside or hulls[k][1] - hulls[k][0] not in (0, 1)]
    solid = [k for k in every if hulls[k][0] < hulls[k][1]] or [*every]
    tried: list[tuple[list[int], list[int]]] = [([], [*every])]
    for moved, kept in (outside, [*every]), (off, [*every]), (off, solid):
        if (moved, kept) not in tried:
            tried.append((moved, kept))
            boxes = {k: _with_extent(hulls[k], maps, k) for k in moved if k in kept}
            yield _rescaled(found, boxes, kept)


def _contract(maps: Sequence[Map]) -> bool:
    """In some units. Those can lengthen one side of each turned map, as they shorten the other."""
    turned = [m.scale for m in maps if m.turns]
    twice = math.prod(max(map(abs, along)) for along in zip(*turned, strict=True)) if turned else 0
    return twice < 1 and all(abs(ratio) < 1 for m in maps if not m.turns for ratio in m.scale)


def _leaves(maps: Sequence[Map], k: int) -> bool:
    return any(not (0 <= m.shift[k] <= 1 and 0 <= m.shift[k] + m.scale[k] <= 1) for m in maps)


def _with_extent(ends: Interval, maps: Sequence[Map], axis: int) -> Interval:
    """In place of a point, any interval will do that the maps keep."""
    if ends[0] < ends[1]:
        return ends
    low = ends[0] - Fraction(any(m.scale[axis] < 0 or m.turns for m in maps), 2)
    return low, low + 1


def in_the_box(maps: Sequence[Map], box: Sequence[Interval]) -> list[Map]:
    """The maps, in the units in which this box is the unit cube."""
    corner, size = tuple(low for low, _ in box), tuple(high - low for low, high in box)

    def moved(m: Map) -> Map:
        scale = m.scale
        if m.turns:
            scale = scale[0] * size[1] / size[0], scale[1] * size[0] / size[1]
        shift = tuple((x - c) / w for x, c, w in zip(m.at(corner), corner, size, strict=True))
        return Map(scale, shift, m.turns)

    return list(map(moved, maps))


def _rescaled(found: Description, boxes: dict[int, Interval], kept: list[int]) -> Description:
    every = range(len(found.scales[0]))
    notes = [
        f"the attractor has no extent along {AXES[k]}, so that axis was dropped"
        for k in every
        if k not in kept
    ]
    notes += [
        f"rescaled {AXES[k]} from [{brief(low)}, {brief(high)}] to [0, 1]"
        for k, (low, high) in boxes.items()
    ]
    maps = [
        Map(tuple(m.scale[k] for k in kept), tuple(m.shift[k] for k in kept), m.turns)
        for m in in_the_box(maps_of(found), [boxes.get(k, _UNIT) for k in every])
    ]
    return found._replace(**fields_of(maps), notes=(*found.notes, *notes))
