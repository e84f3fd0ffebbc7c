"""Maps that keep the axes, or in the plane exchange them: composition, and the attractor's hull."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, Protocol, TypedDict

from glvar.carpets.reading import Vector

Interval = tuple[Fraction, Fraction]
_End = tuple[int, int]  # an axis, and −1 for its lower end or 1 for its upper
_Extent = tuple[Fraction, Fraction, _End]  # a constant, plus a ratio times another end's extent


class Map(NamedTuple):
    """Coordinate k of the image of x is scale[k] · x[source(k)] + shift[k].

    So the image of the unit cube runs from the shift to the shift plus the scale, turned or not.
    """

    scale: Vector
    shift: Vector
    turns: bool = False

    def source(self, axis: int) -> int:
        return 1 - axis if self.turns else axis

    def after(self, inner: "Map") -> "Map":
        sources = list(map(self.source, range(len(self.scale))))
        scale = tuple(a * inner.scale[k] for a, k in zip(self.scale, sources, strict=True))
        return Map(scale, self.at(inner.shift), self.turns != inner.turns)

    def at(self, point: Vector) -> Vector:
        pairs = enumerate(zip(self.scale, self.shift, strict=True))
        return tuple(a * point[self.source(k)] + c for k, (a, c) in pairs)


class Placed(Protocol):
    @property
    def scales(self) -> tuple[Vector, ...]: ...
    @property
    def shifts(self) -> tuple[Vector, ...] | None: ...
    @property
    def turns(self) -> tuple[bool, ...] | None: ...


class Fields(TypedDict):
    scales: tuple[Vector, ...]
    shifts: tuple[Vector, ...]
    turns: tuple[bool, ...] | None


def maps_of(found: Placed) -> list[Map]:
    """There are none for columns, which have no positions."""
    turns = found.turns or (False,) * len(found.scales)
    return list(map(Map, found.scales, found.shifts or (), turns))


def fields_of(maps: Sequence[Map]) -> Fields:
    scales, shifts, turns = zip(*maps, strict=True)
    return Fields(scales=scales, shifts=shifts, turns=turns if any(turns) else None)


def hull(maps: Sequence[Map]) -> list[Interval]:
    """The attractor's least and greatest coordinate on each axis.

    Each end is the image of an end under some map. Taking the maps that reach furthest and solving
    for the ends widens the box, until it is kept.

    >>> half = Fraction(1, 2)
    >>> [tuple(map(str, ends)) for ends in hull([Map((half,), (half,)), Map((-half,), (0,))])]
    [('-1/2', '1')]
    """
    axes = range(len(maps[0].scale))
    choices = {
        (k, way): [
            (way * c, abs(a), (source, way if a > 0 else -way))
            for a, c, source in {(m.scale[k], m.shift[k], m.source(k)) for m in maps}
        ]
        for k, way in product(axes, (-1, 1))
    }
    chosen = {end: among[0] for end, among in choices.items()}
    extent: dict[_End, Fraction] = {}
    while extent != (extent := {end: _extent(chosen, end) for end in choices}):
        chosen = {
            end: max(among, key=lambda choice: choice[0] + choice[1] * extent[choice[2]])
            for end, among in choices.items()
        }
    return [(-extent[k, -1], extent[k, 1]) for k in axes]


def _extent(chosen: dict[_End, _Extent], end: _End) -> Fraction:
    """Follow the chosen maps until an end repeats, and sum the geometric series."""
    total, factor, seen = Fraction(0), Fraction(1), {}
    while factor and end not in seen:
        seen[end] = total, factor
        constant, ratio, end = chosen[end]
        total, factor = total + factor * constant, factor * ratio
    if not factor:
        return total
    before, earlier = seen[end]
    return before + earlier * (total - before) / (earlier - factor)
