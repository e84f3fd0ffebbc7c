"""The carpet: maps x ↦ scale · x + shift of the unit square or cube, some perhaps turned."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np

from glvar.arrays import runs
from glvar.carpets import builders, operations
from glvar.carpets.draft import Draft
from glvar.carpets.grids import describe_digits, describe_grid, doubts_about, marked_cells
from glvar.carpets.layout import Boxes, Construction, as_svg, boxes, labelled_boxes
from glvar.carpets.maps import Map, maps_of
from glvar.carpets.numbers import Number, exact_text
from glvar.carpets.reading import NumberReader, is_list, listed
from glvar.carpets.standings import Status, standing
from glvar.carpets.system import SEPARATED, System
from glvar.display import counted
from glvar.errors import InputError


class Carpet(System):
    """An exact, validated, immutable system of maps.

    Build one with `from_columns`, `from_maps`, `from_grid` or `glvar.load`.

    >>> Carpet.from_columns([("1/3", ["1/4", "1/10"]), ("1/2", ["1/3", "1/4"])])
    <Carpet: gatzouras-lalley, 4 maps>
    """

    @classmethod
    def from_columns(
        cls,
        columns: Iterable[Sequence[Any]],
        *,
        name: str | None = None,
        snap: Number | None = None,
        p: Iterable[Number] | None = None,
    ) -> Self:
        """From `(width, heights)` or `(width, heights, counts)` for each column.

        In every builder, `snap` takes the simplest fraction within that distance of each decimal,
        and `p` has a probability for each listed map.
        """
        return columns_draft(cls, columns, name, p).build(snap)

    @classmethod
    def from_maps(
        cls,
        maps: Iterable[Sequence[Any]],
        *,
        name: str | None = None,
        snap: Number | None = None,
        rescale: bool = False,
        p: Iterable[Number] | None = None,
    ) -> Self:
        """From `(scale, shift)` or a matrix [A | t] for each map.

        A scale is a vector or a matrix, which is diagonal or exchanges the axes of the plane.
        `rescale` allows a system in other units.
        """
        return maps_draft(cls, maps, name, p).build(snap, "asked" if rescale else "no")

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
        p: Iterable[Number] | None = None,
    ) -> Self:
        """From rows of 0 and 1, top row first; or from layers of such rows, from z = 0 up.

        Widths run left to right, and heights bottom to top. Weights may stand in place of the ones.
        """
        return grid_draft(cls, pattern, [widths, heights, depths], name, p).build(snap)

    @classmethod
    def from_digits(
        cls,
        bases: Iterable[int],
        digits: Iterable[Any],
        *,
        name: str | None = None,
        p: Iterable[Number] | None = None,
    ) -> Self:
        """From the bases (m, n), and each cell's column and row, counted from 0 at the bottom left.

        >>> Carpet.from_digits((2, 5), [(0, 0), (0, 4), (1, 2)])
        <Carpet: bedford-mcmullen, 3 maps>
        """
        return digits_draft(cls, bases, digits, name, p).build()

    def iterate(self, n: int) -> Self:
        """The system of all compositions of n maps, with product weights. It has the same set."""
        return self._of(operations.iterated(self, n), f"iterate {n}")

    def transposed(self) -> Self:
        """The mirror image with x and y exchanged. One with no wide map is turned back, as ever."""
        return self._of(operations.transposed(self), "transposed")

    def placed(self) -> Self:
        """The same maps, each listed by itself with its `shifts`, where the pictures put them."""
        return self._of(operations.placed(self), None)

    def _of(self, found: builders.Description, how: str | None) -> Self:
        name = f"{self.name}, {how}" if self.name and how else self.name
        return type(self)(**found._asdict(), name=name)

    @property
    def status(self) -> Status:
        """Whether a published proof gives the Assouad spectrum of this class."""
        return standing(self, "assouad_spectrum").status or "conjectural"

    @property
    def map_count(self) -> int:
        """The number of maps, with every copy counted."""
        return sum(self.counts)

    def rectangles(self) -> dict[str, Boxes]:
        """The images of the unit square, in floating point, under the heading of their picture."""
        return {"Maps": labelled_boxes(self)}

    def construction(self, seed: int) -> Construction:
        """The attractor, as that of a graph with one vertex. Nothing is random."""
        ends = np.zeros(len((found := boxes(self)).owners), dtype=np.intp)
        return Construction(found, ends, ends, ends[:1], "Attractor")

    def to_dict(self) -> dict[str, Any]:
        """The carpet in the file schema, with every number as an exact string."""

        def texts(numbers: Iterable[Fraction]) -> list[str]:
            return [text(number) for number in numbers]

        # Decimals that overlap could be taken for rounded ones, and fractions never are.
        text: Callable[[Fraction], str] = exact_text if self.kind in SEPARATED else str
        data: dict[str, Any] = {} if self.name is None else {"name": self.name}
        if self.weights is not None:
            data["p"] = texts(self.weights)
        if self.shifts is not None:
            return data | {"maps": [written(own, text) for own in maps_of(self)]}
        data["columns"] = []
        for run in runs(self.column_sizes or ()):
            column = {
                "width": exact_text(self.scales[run.start][0]),
                "heights": texts(height for _, height in self.scales[run]),
            }
            if max(self.counts[run]) > 1:
                column["counts"] = [str(count) for count in self.counts[run]]
            data["columns"].append(column)
        return data

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<Carpet{name}: {self.kind}, {counted(self.map_count, 'map')}>"

    def _repr_html_(self) -> str:
        return as_svg(self, repr(self)[1:-1])


def written(own: Map, text: Callable[[Fraction], str]) -> dict[str, Any]:
    """A map in the file schema."""
    scale = [*map(text, own.scale)]
    matrix = [["0", scale[0]], [scale[1], "0"]]
    return {"scale": matrix if own.turns else scale, "shift": [*map(text, own.shift)]}


Built = TypeVar("Built", bound=Carpet)


def _draft(
    cls: type[Built],
    describe: Callable[[NumberReader], builders.Description],
    name: str | None,
    p: object,
) -> Draft[Built]:
    def validate(found: builders.Description, strict: bool) -> Built:
        return cls(**found._asdict(), name=name, strict=strict)

    return Draft(describe, validate, list(p) if isinstance(p, Iterator) else p)


def columns_draft(cls: type[Built], columns: object, name: str | None, p: object) -> Draft[Built]:
    describe = partial(builders.describe_columns, builders.items_of(columns, "column"))
    return _draft(cls, describe, name, p)


def maps_draft(cls: type[Built], maps: object, name: str | None, p: object) -> Draft[Built]:
    pairs = builders.as_pairs(builders.items_of(maps, "map"))
    return _draft(cls, partial(builders.describe_maps, pairs), name, p)


def grid_draft(
    cls: type[Built], pattern: object, lengths: Sequence[object], name: str | None, p: object
) -> Draft[Built]:
    lengths = [listed(x, "the grid's lengths") if is_list(x) else x for x in lengths]
    marks, weights = marked_cells(pattern)
    if weights is not None and p is not None:
        raise InputError("the pattern holds weights, so it cannot have 'p' too")
    found = _draft(cls, partial(describe_grid, marks, lengths), name, weights or p)
    return replace(found, notes=(*doubts_about(pattern, marks, weights),))


def digits_draft(
    cls: type[Built], bases: object, digits: object, name: str | None, p: object
) -> Draft[Built]:
    found = describe_digits(bases, digits)
    return _draft(cls, lambda _: found, name, p)
