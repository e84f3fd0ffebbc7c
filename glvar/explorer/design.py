"""What the user has drawn or typed. It is kept as text, whether or not it makes a carpet."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, cast

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.grids import LENGTHS
from glvar.carpets.numbers import brief, exact
from glvar.carpets.weighing import numbers_in
from glvar.display import counted, quoted
from glvar.errors import InputError
from glvar.explorer import lines
from glvar.formats.schema import draft, tidy

FORMS = ("grid", "columns", "maps")
NOUNS = ("column", "row", "layer")

Cell = tuple[int, int, int]

_NOT_IN_A_WEIGHT = re.compile(r"(?i)[×x@:;]|turned")  # on a line these would change the map


def in_reading_order(cells: Mapping[Cell, str]) -> tuple[tuple[Cell, str], ...]:
    return tuple((at, cells[at]) for at in sorted(cells, key=lambda at: (at[2], -at[1], at[0])))


@dataclass(frozen=True)
class Design:
    """A weight stays with its map: in a cell of the grid, or on the map's line of the text."""

    form: str = "grid"
    name: str = "carpet"
    sizes: Cell = (2, 3, 1)
    cells: tuple[tuple[Cell, str], ...] = ()  # in reading order, each with its weight or ""
    lengths: tuple[str, ...] = ("", "", "")  # along each axis; empty for equal ones
    text: str = ""  # of the columns or the maps, one to a line
    measure: str = ""  # a name such as hausdorff, in place of weights

    def toggled(self, cell: Cell) -> Self:
        """If the others have weights, a new cell gets what they lack of 1, or else their mean."""
        cells = dict(self.cells)
        if cells.pop(cell, None) is None:
            weight = ""
            with suppress(InputError):
                if given := [exact(text) for text in cells.values()]:
                    total = sum(given, Fraction(0))
                    weight = brief(1 - total if total < 1 else total / len(given))
            cells[cell] = weight.removeprefix("≈")
        return replace(self, cells=in_reading_order(cells))

    def with_lengths(self, axis: int, text: str) -> Self:
        return replace(self, lengths=(*self.lengths[:axis], text, *self.lengths[axis + 1 :]))

    def resized(self, axis: int, change: int) -> Self:
        """With a last column, row or layer more or less. Given lengths keep their total."""
        size, most = self.sizes[axis] + change, limits.EXPLORED_GRID[axis]
        if not 1 <= size <= most:
            raise InputError(f"a grid here has from 1 to {most} {NOUNS[axis]}s")
        sizes = cast(Cell, (*self.sizes[:axis], size, *self.sizes[axis + 1 :]))
        cells = tuple(pair for pair in self.cells if pair[0][axis] < size)
        found = replace(self, sizes=sizes, cells=cells)
        if old := self._given(axis):
            new = [*old, sum(old) / len(old)][:size]
            return found.with_lengths(axis, ", ".join(str(x * sum(old) / sum(new)) for x in new))
        return found

    def _given(self, axis: int) -> list[Fraction]:
        """The lengths that were typed, if they are as many as are needed, and positive."""
        with suppress(InputError):
            lengths = [exact(word) for word in lines.lengths_in(self.lengths[axis])]
            if len(lengths) == self.sizes[axis] and min(lengths) > 0:
                return lengths
        return []

    def shares(self, axis: int) -> list[float]:
        """How wide to draw each column, or how high each row."""
        lengths = self._given(axis) or [Fraction(1)] * self.sizes[axis]
        return [float(length / sum(lengths)) for length in lengths]

    @property
    def weights(self) -> list[str]:
        """One for each listed map, and "" for a map that has none."""
        if self.form == "grid":
            return [weight for _, weight in self.cells]
        return [own.weight for own in lines.read(self.form, self.text)]

    def with_weights(self, typed: str) -> Self:
        """From a number for each map, or the name of a measure, or nothing."""
        is_named, count = typed.strip()[:1].isalpha(), len(self.weights)
        weights = numbers_in(typed) if typed.strip() and not is_named else [""] * count
        if len(weights) == 1 < count:
            weights = typed.split()
        if len(weights) != count:
            have = counted(len(weights), "weight"), counted(count, "map")
            raise InputError(f"the weights were not taken: that is {have[0]} for {have[1]}")
        weights = ["".join(weight.replace(",", ".").split()).strip("?") for weight in weights]
        for weight in filter(_NOT_IN_A_WEIGHT.search, weights):
            raise InputError(f"the weights were not taken: {quoted(weight)} is not one number")
        found = replace(self, measure=typed.replace(" ", "").replace(",", ".") * is_named)
        if self.form == "grid":
            return replace(found, cells=tuple(zip(dict(self.cells), weights, strict=True)))
        pairs = zip(lines.read(self.form, self.text), weights, strict=True)
        text = lines.written([own._replace(weight=weight) for own, weight in pairs])
        return replace(found, text=text)

    def to_dict(self) -> dict[str, Any]:
        """In the file schema."""
        data = self._grid() if self.form == "grid" else lines.to_dict(self.form, self.text)
        weights = {"p": [weight or None for weight in self.weights]} if any(self.weights) else {}
        return {"name": self.name, **weights, **data}

    def _grid(self) -> dict[str, Any]:
        if not self.cells:
            raise InputError("no cell is chosen; click one")
        (across, up, back), cells = map(range, self.sizes), dict(self.cells)
        layers = [[[int((i, j, k) in cells) for i in across] for j in reversed(up)] for k in back]
        data: dict[str, Any] = {"pattern": layers if len(layers) > 1 else layers[0]}
        for axis, size in enumerate(self.sizes if len(layers) > 1 else self.sizes[:2]):
            data[LENGTHS[axis]] = lines.lengths_in(self.lengths[axis]) or [f"1/{size}"] * size
        return data

    def build(self, snap: str | None = None, rescale: bool = False) -> Carpet:
        return within_limits(draft(tidy(self.to_dict())).build(snap, "asked" if rescale else "no"))

    @cached_property
    def outcome(self) -> Carpet | str:
        """The carpet, or why this is none."""
        try:
            return self.build()
        except InputError as refusal:
            return str(refusal)

    def __post_init__(self) -> None:
        texts = (
            self.name,
            self.text,
            self.measure,
            *self.lengths,
            "".join(dict(self.cells).values()),
        )
        if max(map(len, texts)) > limits.EXPLORED_TEXT:
            raise InputError(f"a field here holds at most {limits.EXPLORED_TEXT:,} characters")


def within_limits(carpet: Carpet) -> Carpet:
    if len(carpet.scales) > limits.EXPLORED_MAPS:
        raise InputError(
            f"the page is limited to {limits.EXPLORED_MAPS} maps, not {len(carpet.scales):,}"
        )
    if carpet.dimension > len(NOUNS):
        raise InputError(f"the page is limited to three axes, not {carpet.dimension}")
    return carpet
