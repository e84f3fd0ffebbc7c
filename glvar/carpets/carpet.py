"""The carpet: diagonal maps x ↦ scale · x + shift of the unit square or cube."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, Literal, Self, TypeVar

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Indices
from glvar.carpets import builders, validation
from glvar.carpets.layout import sketch
from glvar.carpets.mending import Draft
from glvar.carpets.numbers import Number, exact_text, log_ratio
from glvar.carpets.occurrence import Axes, occurring_sets
from glvar.carpets.reading import NumberReader, Vector, is_list, listed
from glvar.display import counted
from glvar.errors import InputError

Kind = Literal[
    "self-similar", "bedford-mcmullen", "gatzouras-lalley", "weakly-dominated", "baranski", "sponge"
]
Status = Literal["theorem", "conjectural"]

GATZOURAS_LALLEY: tuple[Kind, ...] = ("bedford-mcmullen", "gatzouras-lalley")
DOMINATED: tuple[Kind, ...] = (*GATZOURAS_LALLEY, "weakly-dominated")

_TURNED = (
    "the rectangles are tall and lie in rows, so the axes were exchanged: rows are now columns"
)


@dataclass(frozen=True, repr=False)
class Carpet:
    """An exact, validated, immutable system of diagonal maps.

    Build one with `from_columns`, `from_maps`, `from_grid` or `glvar.load`.

    >>> Carpet.from_columns([("1/3", ["1/4", "1/10"]), ("1/2", ["1/3", "1/4"])])
    <Carpet: gatzouras-lalley, 4 maps>
    """

    scales: tuple[Vector, ...]
    counts: tuple[int, ...]
    shifts: tuple[Vector, ...] | None = None  # None for columns, whose positions do not matter
    column_sizes: tuple[int, ...] | None = None  # given exactly when shifts is None
    name: str | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)  # what was changed on the way in

    kind: Kind = field(init=False, compare=False)
    sides: tuple[Vector, ...] = field(init=False, compare=False)  # the scales without their signs
    reflected: bool = field(init=False, compare=False)  # whether some scale is negative
    # log(1 / side), with a row for each listed map and a column for each axis.
    logs: Floats = field(init=False, compare=False)
    # log(width / side), which as a difference of `logs` would suffer cancellation.
    _aspects: Floats = field(init=False, compare=False)
    _classes: dict[Axes, Indices] = field(init=False, compare=False)

    @classmethod
    def from_columns(
        cls,
        columns: Iterable[Sequence[Any]],
        *,
        name: str | None = None,
        snap: Number | None = None,
    ) -> Self:
        """From `(width, heights)` or `(width, heights, counts)` for each column.

        In every builder, `snap` takes the simplest fraction within that distance of each decimal.
        """
        return columns_draft(cls, columns, name).build(snap)

    @classmethod
    def from_maps(
        cls,
        maps: Iterable[Sequence[Any]],
        *,
        name: str | None = None,
        snap: Number | None = None,
        rescale: bool = False,
    ) -> Self:
        """From `(scale, shift)` for each map, on a line, in the plane or in space.

        A scale is a vector or a diagonal matrix. `rescale` allows a system in other units.
        """
        return maps_draft(cls, maps, name).build(snap, "asked" if rescale else "no")

    @classmethod
    def from_grid(
        cls,
        pattern: Iterable[Any],
        widths: Iterable[Number] | None = None,
        heights: Iterable[Number] | None = None,
        depths: Iterable[Number] | None = None,
        *,
        name: str | None = None,
        snap: Number | None = None,
    ) -> Self:
        """From rows of 0 and 1, top row first; or from layers of such rows, from z = 0 up.

        Widths run left to right, and heights bottom to top.
        """
        return grid_draft(cls, pattern, [widths, heights, depths], name).build(snap)

    def __post_init__(self) -> None:
        validation.check_contractions(self.scales, self._name_of)
        self._take_logarithms()
        if self.column_sizes is not None:
            validation.check_columns(self.sides, self.counts, self.column_sizes, self._name_of)
            columns = np.repeat(np.arange(len(self.column_sizes)), self.column_sizes)
            self._set(_classes={(0,): columns} if self._aspects.any() else {})
        elif self.shifts is not None:
            occurring = occurring_sets(self.sides, self.dimension)
            classes = validation.check_positions(self.scales, self.shifts, occurring)
            if self.dimension == 2 and occurring == ((1,),):
                self._set(
                    scales=tuple(scale[::-1] for scale in self.scales),
                    shifts=tuple(shift[::-1] for shift in self.shifts),
                    notes=(*self.notes, _TURNED),
                )
                self._take_logarithms()
                classes = {(0,): classes[(1,)]}
            self._set(_classes=classes)
        else:
            raise InputError("build a Carpet with from_columns, from_maps or from_grid")
        self._set(kind=self._classify())

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _take_logarithms(self) -> None:
        one, sides = Fraction(1), self.scales
        reflected = any(ratio.numerator < 0 for scale in sides for ratio in scale)
        if reflected:
            sides = tuple(tuple(map(abs, scale)) for scale in sides)
        logs = np.array([[log_ratio(one, x) for x in scale] for scale in sides])
        aspects = np.array([[0.0] + [log_ratio(s[0], x) for x in s[1:]] for s in sides])
        lost = [*np.flatnonzero(logs.min(axis=1) < limits.SMALLEST_LOG)] + [
            index
            for index, axis in np.argwhere(abs(aspects[:, 1:]) < limits.SMALLEST_LOG)
            if sides[index][0] != sides[index][axis + 1]
        ]
        if lost:
            raise InputError(
                f"{self._name_of(lost[0])} has a side within a factor 1 + {limits.SMALLEST_LOG} of "
                "1 or of another side, which is past the limit"
            )
        logs.flags.writeable = False
        self._set(sides=sides, reflected=reflected, logs=logs, _aspects=aspects)

    def _classify(self) -> Kind:
        if not self._classes:
            return "self-similar"
        if self.dimension == 3:
            return "sponge"
        if len(self._classes) == 2:
            return "baranski"
        if not self._aspects[:, 1].all():
            return "weakly-dominated"
        uniform = all(sides == self.sides[0] for sides in self.sides)
        return "bedford-mcmullen" if uniform else "gatzouras-lalley"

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
        """The dimension of the space: 2 or 3."""
        return len(self.scales[0])

    @property
    def status(self) -> Status:
        """Whether the spectrum that glvar computes for this class has a published proof."""
        return standing(self, GATZOURAS_LALLEY)

    def to_dict(self) -> dict[str, Any]:
        """The carpet in the file schema, with every number as an exact string."""

        def texts(numbers: Iterable[Fraction]) -> list[str]:
            return [exact_text(number) for number in numbers]

        data: dict[str, Any] = {} if self.name is None else {"name": self.name}
        if self.shifts is not None:
            pairs = zip(self.scales, self.shifts, strict=True)
            return data | {"maps": [{"scale": texts(a), "shift": texts(c)} for a, c in pairs]}
        data["columns"] = []
        for start, end in pairwise(accumulate(self.column_sizes or (), initial=0)):
            column = {
                "width": exact_text(self.scales[start][0]),
                "heights": texts(height for _, height in self.scales[start:end]),
            }
            if max(self.counts[start:end]) > 1:
                column["counts"] = [str(count) for count in self.counts[start:end]]
            data["columns"].append(column)
        return data

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<Carpet{name}: {self.kind}, {counted(sum(self.counts), 'map')}>"

    def _repr_html_(self) -> str:
        return sketch(self, repr(self)[1:-1])


Built = TypeVar("Built", bound=Carpet)


def _draft(
    cls: type[Built], describe: Callable[[NumberReader], builders.Description], name: str | None
) -> Draft[Built]:
    return Draft(describe, lambda found: cls(**found._asdict(), name=name))


def columns_draft(cls: type[Built], columns: object, name: str | None) -> Draft[Built]:
    return _draft(
        cls, partial(builders.describe_columns, builders.items_of(columns, "column")), name
    )


def maps_draft(cls: type[Built], maps: object, name: str | None) -> Draft[Built]:
    return _draft(cls, partial(builders.describe_maps, builders.items_of(maps, "map")), name)


def grid_draft(
    cls: type[Built], pattern: object, lengths: Sequence[object], name: str | None
) -> Draft[Built]:
    lengths = [listed(x, "the grid's lengths") if is_list(x) else x for x in lengths]
    return _draft(
        cls, partial(builders.describe_grid, builders.marked_cells(pattern), lengths), name
    )


def standing(carpet: Carpet, proved: Sequence[Kind]) -> Status:
    """The status of a result that is published for these classes, without reflections.

    Every dimension of a separated self-similar set is known, whatever its signs.
    """
    if carpet.kind == "self-similar" or (carpet.kind in proved and not carpet.reflected):
        return "theorem"
    return "conjectural"


def grid_standing(carpet: Carpet) -> Status:
    """The status of a result that is published for equal cells of a grid, with sides 1/n."""
    sides = carpet.sides[0]
    on_grid = all(side.numerator == 1 for side in sides) and set(carpet.sides) == {sides}
    return standing(carpet, [carpet.kind] if on_grid else [])


def with_notes(carpet: Carpet, notes: Iterable[str]) -> Carpet:
    """The same carpet, with these notes before its own."""
    noted = copy(carpet)  # `dataclasses.replace` would validate it all again
    noted._set(notes=(*notes, *carpet.notes))
    return noted


def occurring(carpet: Carpet) -> tuple[Axes, ...]:
    """The proper sets of coordinates that occur."""
    return tuple(carpet._classes)


def projected_classes(carpet: Carpet, axes: Axes) -> Indices:
    """Labels from 0 that agree where the listed maps agree on a set that occurs, none or all."""
    size = len(carpet.scales)
    if len(axes) == carpet.dimension:
        return np.arange(size)
    return carpet._classes[axes] if axes else np.zeros(size, dtype=np.intp)


def aspects(carpet: Carpet) -> Floats:
    """log(width / side) for each listed map and each side."""
    return carpet._aspects


def require_class(carpet: Carpet, kinds: Sequence[Kind], subject: str, instead: str = "") -> None:
    """Say why `subject` does not apply to the carpet, unless its class is among `kinds`."""
    if carpet.kind in kinds:
        return
    why = "it is three-dimensional"
    if carpet.dimension == 2:
        index = int(carpet._aspects[:, 1].argmin())
        shape = "taller than it is wide" if carpet.kind == "baranski" else "a square (b = a)"
        why = f"{carpet._name_of(index)} is {shape}"
    if carpet.kind == "self-similar":
        why = "every map is a similarity, so the spectrum is constant"
    raise InputError(
        f"{subject} does not apply to a carpet of class {carpet.kind}: {why}"
        + (f". {instead}" if instead else "")
    )
