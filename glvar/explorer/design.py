"""What the user has drawn or typed. It is kept as text, whether or not it makes a carpet."""

import itertools
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Self, cast

import numpy as np

from glvar import limits
from glvar.arrays import run_labels
from glvar.carpets.carpet import Carpet
from glvar.carpets.grids import LENGTHS
from glvar.carpets.numbers import exact, exact_text
from glvar.carpets.system import DOMINATED, projected_classes
from glvar.errors import InputError
from glvar.formats.schema import from_dict

FORMS = ("grid", "columns", "maps")

_SEPARATOR = re.compile(r"[\s,;]+")
_COPIES = re.compile(r"\s*×\s*|\s*x\s*(?=\d+(?:[\s,;]|$))")

Cell = tuple[int, int, int]


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATOR.split(text) if word]


@dataclass(frozen=True)
class Design:
    form: str = "grid"
    name: str = "carpet"
    sizes: Cell = (2, 3, 1)
    cells: frozenset[Cell] = frozenset({(0, 0, 0), (1, 1, 0), (0, 2, 0)})
    lengths: tuple[str, ...] = ("", "", "")  # along each axis; empty for equal ones
    text: str = ""  # of the columns or the maps, one to a line
    weights: str = ""

    def toggled(self, cell: Cell) -> Self:
        return replace(self, cells=self.cells ^ {cell})

    def with_lengths(self, axis: int, text: str) -> Self:
        return replace(
            self, lengths=tuple(text if k == axis else old for k, old in enumerate(self.lengths))
        )

    def resized(self, axis: int, change: int) -> Self:
        """With a last column, row or layer more or less. Given lengths keep their total."""
        size, most = self.sizes[axis] + change, limits.EXPLORED_SIDE
        if not 1 <= size <= most:
            raise InputError(
                f"a grid here has from 1 to {most} {('columns', 'rows', 'layers')[axis]}"
            )
        sizes = cast(Cell, tuple(size if k == axis else old for k, old in enumerate(self.sizes)))
        found = replace(
            self, sizes=sizes, cells=frozenset(cell for cell in self.cells if cell[axis] < size)
        )
        if old := self._given(axis):
            new = [*old, sum(old) / len(old)][:size]
            return found.with_lengths(axis, ", ".join(str(x * sum(old) / sum(new)) for x in new))
        return found

    def _given(self, axis: int) -> list[Fraction]:
        """The lengths that were typed, if they are as many as are needed, and positive."""
        with suppress(InputError):
            lengths = [exact(word) for word in _words(self.lengths[axis])]
            if len(lengths) == self.sizes[axis] and min(lengths) > 0:
                return lengths
        return []

    def edges(self, axis: int) -> list[float]:
        """Where to draw the grid's lines."""
        lengths = self._given(axis) or [Fraction(1)] * self.sizes[axis]
        return [float(edge / sum(lengths)) for edge in accumulate(lengths, initial=Fraction(0))]

    def to_dict(self) -> dict[str, Any]:
        """In the file schema."""
        if max(map(len, (self.text, self.weights, *self.lengths))) > limits.EXPLORED_TEXT:
            raise InputError(f"a field here holds at most {limits.EXPLORED_TEXT:,} characters")
        data: dict[str, Any] = {"name": self.name}
        if self.weights.strip()[:1] in tuple("0123456789."):
            data["p"] = _words(self.weights)
        if self.form == "grid":
            return data | self._grid()
        lines = [line.partition(":") for line in self.text.splitlines() if line.strip()]
        if self.form == "maps":
            return data | {"maps": [{"scale": _words(a), "shift": _words(c)} for a, _, c in lines]}
        columns = []
        for width, _, rest in lines:
            heights = [word.partition("×") for word in _words(_COPIES.sub("×", rest))]
            counts = [count or "1" for *_, count in heights]
            columns.append(
                {"width": width.strip(), "heights": [h for h, *_ in heights], "counts": counts}
            )
        return data | {"columns": columns}

    def _grid(self) -> dict[str, Any]:
        if not self.cells:
            raise InputError("no cell is chosen; click one")
        across, up, back = map(range, self.sizes)
        layers = [
            [[int((i, j, k) in self.cells) for i in across] for j in reversed(up)] for k in back
        ]
        data: dict[str, Any] = {"pattern": layers if len(layers) > 1 else layers[0]}
        for key, text, size in list(zip(LENGTHS, self.lengths, self.sizes, strict=True))[
            : 2 + (len(layers) > 1)
        ]:
            data[key] = _words(text) or [str(Fraction(1, size))] * size
        return data

    def carpet(self) -> Carpet:
        return _within_limits(from_dict(self.to_dict()))


def _within_limits(carpet: Carpet) -> Carpet:
    if len(carpet.scales) > limits.EXPLORED_MAPS:
        raise InputError(
            f"the page is limited to {limits.EXPLORED_MAPS} maps, not {len(carpet.scales):,}"
        )
    return carpet


def design_of(carpet: Carpet, form: str | None = None) -> Design | None:
    """The carpet in this form, if it has one; by default in the handiest form that it has."""
    _within_limits(carpet)
    if form is None:
        return design_of(carpet, "grid" if carpet.shifts else "columns") or design_of(
            carpet, "maps"
        )
    if form != "columns" and sum(carpet.counts) > limits.EXPLORED_MAPS:
        return None
    found = {"grid": _as_grid, "columns": _as_columns, "maps": _as_maps}[form](carpet)
    return found and replace(found, form=form, name=(carpet.name or "carpet")[:200])


def _listed(numbers: Iterable[Fraction]) -> str:
    return ", ".join(map(str, numbers))


def _weights(carpet: Carpet, order: Iterable[int]) -> str:
    return _listed(carpet.weights[m] for m in order) if carpet.weights else ""


def _as_maps(carpet: Carpet) -> Design:
    carpet = carpet.placed()
    lines = [
        f"{_listed(a)} : {_listed(c)}"
        for a, c in zip(carpet.scales, carpet.shifts or (), strict=True)
    ]
    return Design(text="\n".join(lines), weights=_weights(carpet, range(len(lines))))


def _as_columns(carpet: Carpet) -> Design | None:
    if carpet.reflected or (carpet.kind not in DOMINATED and carpet.column_sizes is None):
        return None
    sizes = carpet.column_sizes
    labels = run_labels(sizes) if sizes else projected_classes(carpet, (0,))
    columns = [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]
    lines = [
        f"{exact_text(carpet.sides[column[0]][0])} : "
        + ", ".join(
            exact_text(carpet.sides[m][1]) + f" ×{carpet.counts[m]}" * (carpet.counts[m] > 1)
            for m in column
        )
        for column in columns
    ]
    return Design(text="\n".join(lines), weights=_weights(carpet, itertools.chain(*columns)))


def _as_grid(carpet: Carpet) -> Design | None:
    carpet, places, sizes, lengths = carpet.placed(), [], [1, 1, 1], ["", "", ""]
    for axis in range(carpet.dimension):
        spans = [
            (c[axis], c[axis] + a[axis])
            for a, c in zip(carpet.scales, carpet.shifts or (), strict=True)
        ]
        edges = sorted({Fraction(0), Fraction(1), *itertools.chain(*spans)})
        if (
            side := carpet.sides[0][axis]
        ).numerator == 1 and side.denominator <= limits.EXPLORED_SIDE:
            even = [n * side for n in range(side.denominator + 1)]
            edges = even if set(spans) <= set(pairwise(even)) else edges
        cells = list(pairwise(edges))
        if not set(spans) <= set(cells) or len(cells) > limits.EXPLORED_SIDE:
            return None
        places.append([cells.index(span) for span in spans])
        steps = [end - start for start, end in cells]
        sizes[axis], lengths[axis] = len(cells), _listed(steps) * (len(set(steps)) > 1)
    chosen = [cast(Cell, (*cell, 0)[:3]) for cell in zip(*places, strict=True)]
    reading = sorted(range(len(chosen)), key=lambda m: (chosen[m][2], -chosen[m][1], chosen[m][0]))
    return Design(
        sizes=cast(Cell, tuple(sizes)),
        cells=frozenset(chosen),
        lengths=tuple(lengths),
        weights=_weights(carpet, reading),
    )


#: What a form starts from, if the present carpet cannot be put into it.
STARTERS = {
    "grid": Design(),
    "columns": Design("columns", text="1/3 : 1/4, 1/10\n1/2 : 1/3, 1/4"),
    "maps": Design("maps", text="1/2, 1/3 : 0, 0\n1/2, 1/3 : 1/2, 2/3"),
}
