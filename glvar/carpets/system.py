"""A system of maps that send the unit cube to boxes: its checks, its class and its projections."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from itertools import accumulate, combinations
from math import isqrt
from typing import Literal, get_args

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Indices, run_labels
from glvar.carpets import validation
from glvar.carpets.maps import maps_of
from glvar.carpets.numbers import log_ratios, nearest_floats
from glvar.carpets.occurrence import Axes, occurring_sets
from glvar.carpets.reading import Vector
from glvar.errors import GeometryError, InputError

Kind = Literal[
    "self-similar",
    "bedford-mcmullen",
    "gatzouras-lalley",
    "weakly-dominated",
    "baranski",
    "sponge",
    "box-like",
    "full",
]

KINDS: tuple[Kind, ...] = get_args(Kind)
GATZOURAS_LALLEY: tuple[Kind, ...] = ("bedford-mcmullen", "gatzouras-lalley")
DOMINATED: tuple[Kind, ...] = (*GATZOURAS_LALLEY, "weakly-dominated")
#: Those whose approximate cubes have disjoint interiors.
SEPARATED: tuple[Kind, ...] = ("self-similar", *DOMINATED, "baranski", "sponge")

EXCHANGED = (
    "the rectangles are tall and lie in rows, so the axes were exchanged: rows are now columns"
)


@dataclass(frozen=True, repr=False)
class System:
    """The data of a `Carpet`. Weights do not count in comparisons: they are no part of the set."""

    scales: tuple[Vector, ...]
    counts: tuple[int, ...]
    shifts: tuple[Vector, ...] | None = None  # None for columns, whose positions do not matter
    column_sizes: tuple[int, ...] | None = None  # given exactly when shifts is None
    name: str | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)  # what was changed on the way in
    weights: Vector | None = field(default=None, compare=False)  # of each listed map, with sum 1
    weights_fault: str | None = field(default=None, compare=False)  # why given ones were no good
    #: Refuse overlapping projections and bounding boxes, which another reading may yet remove.
    strict: InitVar[bool] = False
    #: Whether each map exchanges the axes of the plane, or None if no map does.
    turns: tuple[bool, ...] | None = field(default=None, kw_only=True)

    kind: Kind = field(init=False, compare=False)
    sides: tuple[Vector, ...] = field(init=False, compare=False)  # the scales without their signs
    reflected: bool = field(init=False, compare=False)  # whether some scale is negative
    # log(1 / side), with a row for each listed map and a column for each axis.
    logs: Floats = field(init=False, compare=False)
    # log(width / side), which as a difference of `logs` would suffer cancellation.
    _aspects: Floats = field(init=False, compare=False)
    _classes: dict[Axes, Indices] = field(init=False, compare=False)
    _obstacle: str | None = field(init=False, compare=False, default=None)  # to separation

    def __post_init__(self, strict: bool) -> None:
        floats = self._take_logarithms()
        if self._aspects.any() and not has_equal_boxes(self):
            limits.require_few_axes(self.dimension, "the system", limits.AXES)
        if self.column_sizes is not None:
            validation.check_columns(
                self.sides, floats, self.counts, self.column_sizes, self._name_of
            )
            columns = run_labels(self.column_sizes)
            self._set(_classes={(0,): columns} if self._aspects.any() else {})
            self._set(kind=self._classify())
        elif self.shifts is not None and set(self.counts) == {1}:
            self._set(kind=self._placed_kind(self.shifts, strict))
        else:
            raise InputError("build a Carpet with from_columns, from_maps or from_grid")

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _take_logarithms(self) -> Floats:
        """Also gives the nearest floats of the sides."""
        floats = np.column_stack([nearest_floats(x) for x in zip(*self.scales, strict=True)])
        sides, reflected, floats = self.scales, bool(np.signbit(floats).any()), abs(floats)
        validation.check_contractions(self.scales, floats, self._name_of)
        if reflected:
            sides = tuple(tuple(map(abs, scale)) for scale in sides)
        if self.turns and (squares := _as_similarities(sides, self.turns)):
            sides, floats = squares, np.array(squares, dtype=float)
        along = [*zip(*sides, strict=True), (Fraction(1),) * len(sides)]
        rough = [*floats.T, np.ones(len(sides))]

        def logs_of(j: int, k: int) -> Floats:
            return log_ratios(along[j], along[k], (rough[j], rough[k]))

        logs = np.column_stack([logs_of(-1, k) for k in range(self.dimension)])
        between = {(j, k): logs_of(j, k) for j, k in combinations(range(self.dimension), 2)}
        lost = [*np.flatnonzero(logs.min(axis=1) < limits.SMALLEST_LOG)] + [
            index
            for (j, k), ratios in between.items()
            for index in np.flatnonzero(abs(ratios) < limits.SMALLEST_LOG)
            if sides[index][j] != sides[index][k]
        ]
        if lost:
            raise InputError(
                f"{self._name_of(lost[0])} has a side within a factor 1 + {limits.SMALLEST_LOG} of "
                "1 or of another side, which is past the limit"
            )
        logs.flags.writeable = False
        aspects = [np.zeros(len(sides)), *(between[0, k] for k in range(1, self.dimension))]
        self._set(sides=sides, reflected=reflected, logs=logs, _aspects=np.column_stack(aspects))
        return floats

    def _placed_kind(self, shifts: tuple[Vector, ...], strict: bool) -> Kind:
        """A system that is not separated may still be the whole cube, or a box-like set."""
        placed, is_disjoint = validation.Placement.of(self.scales, shifts), False
        occurring = occurring_sets(self.sides, self.dimension)
        try:
            placed.require_disjoint(() if occurring or strict else maps_of(self))
            is_disjoint = True
            if self.turns and occurring:
                raise GeometryError(f"map {self.turns.index(True) + 1} exchanges the axes")
            classes = {axes: placed.classes(axes) for axes in occurring}
        except GeometryError as error:
            self._set(_classes={}, _obstacle=str(error).partition(". ")[0])
            if not strict and placed.cover(filled_axes(self)):
                return "full"
            if not strict and is_disjoint and self.dimension == 2:
                return "box-like"
            raise
        if self.dimension == 2 and occurring == ((1,),):
            self._set(
                scales=tuple(scale[::-1] for scale in self.scales),
                shifts=tuple(shift[::-1] for shift in shifts),
                notes=(*self.notes, EXCHANGED),
            )
            self._take_logarithms()
            classes = {(0,): classes[(1,)]}
        self._set(_classes=classes)
        return self._classify()

    def _classify(self) -> Kind:
        if not self._classes:
            return "self-similar"
        if self.dimension > 2:
            return "sponge"
        if len(self._classes) == 2:
            return "baranski"
        if not self._aspects[:, 1].all():
            return "weakly-dominated"
        return "bedford-mcmullen" if has_equal_boxes(self) else "gatzouras-lalley"

    def _name_of(self, index: int) -> str:
        if self.column_sizes is None:
            return f"map {index + 1}"
        starts = list(accumulate(self.column_sizes, initial=0))
        column = bisect_right(starts, index)
        return f"column {column}, map {index - starts[column - 1] + 1}"

    def __hash__(self) -> int:
        # Every route caches by carpet, and hashing a million fractions would take seconds.
        return hash((len(self.scales), self.scales[0], self.scales[-1]))

    @property
    def dimension(self) -> int:
        """The number of axes."""
        return len(self.scales[0])


def _as_similarities(sides: Sequence[Vector], turns: Sequence[bool]) -> tuple[Vector, ...] | None:
    """The sides after a change of units on one axis, if that makes every map a similarity.

    It multiplies the width of each turned map by some c, and divides its height by c.
    """
    a, b = sides[turns.index(True)]
    c = Fraction(*(isqrt(whole) for whole in (b / a).as_integer_ratio()))
    pairs = zip(sides, turns, strict=True)
    changed = tuple((a * c, b / c) if turned else (a, b) for (a, b), turned in pairs)
    return changed if all(a == b for a, b in changed) else None


def filled_axes(carpet: System) -> int:
    """The dimension of a full set: its number of axes, or 1 if it lies on a line."""
    is_on_a_line = carpet.shifts is not None and validation.on_a_line(carpet.scales, carpet.shifts)
    return 1 if is_on_a_line and not carpet.turns else carpet.dimension


def has_equal_boxes(carpet: System) -> bool:
    return all(sides == carpet.sides[0] for sides in carpet.sides)


def occurring(carpet: System) -> tuple[Axes, ...]:
    """The proper sets of coordinates that occur."""
    return tuple(carpet._classes)


def projected_classes(carpet: System, axes: Axes) -> Indices:
    """Labels from 0 that agree where the listed maps agree on a set that occurs, none or all."""
    size = len(carpet.scales)
    if len(axes) == carpet.dimension:
        return np.arange(size)
    return carpet._classes[axes] if axes else np.zeros(size, dtype=np.intp)


def aspects(carpet: System) -> Floats:
    """log(width / side) for each listed map and each side."""
    return carpet._aspects


def why_this_class(carpet: System) -> str:
    """What keeps the carpet from being a Gatzouras–Lalley carpet."""
    if carpet._obstacle:
        return carpet._obstacle
    if carpet.kind == "self-similar":
        return "every map is a similarity, so the spectrum is constant"
    if carpet.dimension > 2:
        return "it is three-dimensional" if carpet.dimension == 3 else "it has over three axes"
    shape = "taller than it is wide" if carpet.kind == "baranski" else "a square (b = a)"
    return f"{carpet._name_of(int(carpet._aspects[:, 1].argmin()))} is {shape}"


def why_not_among(carpet: System, subject: str, instead: str = "") -> InputError:
    """Why the method `subject` does not apply to the carpet's class."""
    return InputError(
        f"{subject} does not apply to a carpet of class {carpet.kind}: {why_this_class(carpet)}"
        + (f". {instead}" if instead and carpet.kind in SEPARATED else "")
    )


def require_class(carpet: System, kinds: Sequence[Kind], subject: str, instead: str = "") -> None:
    if carpet.kind not in kinds:
        raise why_not_among(carpet, subject, instead)
