"""The definition of a carpet, as checks whose messages name the map and the cause."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from glvar.arrays import Floats, Indices, Mask, runs
from glvar.carpets.maps import Map
from glvar.carpets.numbers import brief
from glvar.carpets.occurrence import Axes
from glvar.carpets.pieces import undivided_pair
from glvar.carpets.reading import Vector
from glvar.carpets.separation import covers, excess_length, first_overlap, ranks
from glvar.errors import GeometryError

AXES = "xyzwvuts"

_CLEARLY_BELOW_ONE = 0.999  # a sum of floats that is this far below 1 needs no exact check
_AN_INTERVAL = ". For a product with an interval, write the map twice, once for each half of it"


def side_name(axis: int) -> str:
    return ("width", "height", "depth")[axis] if axis < 3 else f"{AXES[axis]}-side"


def check_contractions(
    scales: Sequence[Vector], floats: Floats, name_of: Callable[[int], str]
) -> None:
    """Every scale lies strictly between 0 and 1 in size. The `floats` of the sizes clear most."""
    for index in np.flatnonzero(((floats == 0) | (floats >= 1)).any(axis=1)).tolist():
        for axis, ratio in enumerate(scales[index]):
            if not 0 < abs(ratio.numerator) < ratio.denominator:
                raise GeometryError(
                    f"{name_of(index)} has {side_name(axis)} {brief(ratio)}: "
                    "its size must lie strictly between 0 and 1"
                    + (_AN_INTERVAL if ratio == 1 else "")
                )


def check_columns(
    sides: Sequence[Vector],
    floats: Floats,
    counts: Sequence[int],
    sizes: Sequence[int],
    name_of: Callable[[int], str],
) -> None:
    """Columns without positions can be laid out in the unit square, and no map is tall."""
    for index in np.flatnonzero(floats[:, 1] >= floats[:, 0]).tolist():
        width, height = sides[index]
        if height > width:
            raise GeometryError(
                f"{name_of(index)} is taller than it is wide: height {brief(height)} > width "
                f"{brief(width)}. The columns form needs height ≤ width; with tall maps the "
                "positions matter, so give maps or a grid"
            )
    columns = runs(sizes)
    widths = [sides[run.start][0] for run in columns]
    require_total_at_most_one(widths, [1] * len(widths), "the columns overlap: their widths")
    for number, run in enumerate(columns, 1):
        own_widths, heights = zip(*sides[run], strict=True)
        if own_widths.count(widths[number - 1]) < run.stop - run.start:
            raise GeometryError(f"the maps of column {number} must all have the same width")
        if max(counts[run]) == 1 and floats[run, 1].sum() < _CLEARLY_BELOW_ONE:
            continue
        require_total_at_most_one(
            heights, counts[run], f"the maps of column {number} overlap: their heights"
        )


def require_total_at_most_one(
    lengths: Sequence[Fraction], counts: Sequence[int], subject: str
) -> None:
    """The lengths add up to at most 1."""
    excess = excess_length(lengths, counts)
    if excess > 0:
        amount = f", by {float(excess):.6g}" if 1e-300 < excess < 1e300 else ""
        raise GeometryError(f"{subject} add up to more than 1{amount}")


def on_a_line(scales: Sequence[Vector], shifts: Sequence[Vector]) -> bool:
    """Whether the maps are similarities of the plane that keep the x-axis."""
    return len(scales[0]) == 2 and all(
        b == abs(a) and y == 0 for (a, b), (_, y) in zip(scales, shifts, strict=True)
    )


@dataclass(frozen=True, eq=False)
class Placement:
    """The images of the unit cube. `low` and `high` have the ranks of their ends on each axis."""

    scales: Sequence[Vector]
    shifts: Sequence[Vector]
    reflects: Mask
    low: Indices
    high: Indices
    top: Indices  # the rank of 1; that of 0 is 0

    @classmethod
    def of(cls, scales: Sequence[Vector], shifts: Sequence[Vector]) -> Self:
        """Refuses an image that leaves the cube."""
        dimension, size = len(scales[0]), len(scales)
        reflects = np.array([[ratio.numerator < 0 for ratio in scale] for scale in scales])
        ends = []
        for axis in range(dimension):
            starts = [shift[axis] for shift in shifts]
            stops = [start + scale[axis] for start, scale in zip(starts, scales, strict=True)]
            for index in np.flatnonzero(reflects[:, axis]):
                starts[index], stops[index] = stops[index], starts[index]
            for number, (start, stop) in enumerate(zip(starts, stops, strict=True), 1):
                if start.numerator < 0 or stop.numerator > stop.denominator:
                    shape = "interval" if on_a_line(scales, shifts) else "square"
                    raise GeometryError(
                        f"map {number} lies outside the unit {shape if dimension == 2 else 'cube'}"
                        f": it covers {AXES[axis]} from {brief(start)} to {brief(stop)}"
                    )
            ends.append(ranks([*starts, *stops, Fraction(0), Fraction(1)]))
        low, high, (_, top) = np.split(np.transpose(ends), [size, 2 * size])
        return cls(scales, shifts, reflects, low, high, top)

    def spans(self, pair: Iterable[int], axes: Iterable[int]) -> str:
        def box(m: int) -> str:
            ends = (
                sorted((self.shifts[m][k], self.shifts[m][k] + self.scales[m][k])) for k in axes
            )
            return " × ".join(f"[{brief(start)}, {brief(stop)}]" for start, stop in ends)

        return " and ".join(map(box, pair))

    def cover(self, axes: int) -> bool:
        """Whether the images cover the unit cube of the first so many axes."""
        volume = abs(np.array(self.scales, dtype=float)[:, :axes]).prod(axis=1).sum()
        ends = self.low[:, :axes], self.high[:, :axes], self.top[:axes]
        return bool(volume > _CLEARLY_BELOW_ONE) and covers(*ends)

    def require_disjoint(self, look_inside: Sequence[Map] = ()) -> None:
        """The boxes have disjoint interiors; or smaller boxes of these similarities do."""
        pair = first_overlap(self.low, self.high)
        if pair and look_inside:
            pair = undivided_pair(look_inside)
        if pair:
            axes = range(1 if on_a_line(self.scales, self.shifts) else len(self.scales[0]))
            raise GeometryError(
                f"map {pair[0] + 1} and map {pair[1] + 1} overlap: {self.spans(pair, axes)}"
                + ". Their pieces were not found disjoint within the test's limits"
                * bool(look_inside)
            )

    def shadows(self, axes: Axes) -> tuple[Indices, Indices]:
        """One map for each different projected box, and each map's place among those."""
        ends = np.hstack([self.low[:, axes], self.high[:, axes]])
        _, first, labels = np.unique(ends, axis=0, return_index=True, return_inverse=True)
        return first, labels.ravel()  # NumPy 2.0.0 gives a column

    def meeting(self, axes: Axes, *, touching: bool = False) -> list[int]:
        """Two maps whose boxes or different projections overlap, or with `touching` meet."""
        is_whole = len(axes) == len(self.top)
        first = np.arange(len(self.low)) if is_whole else self.shadows(axes)[0]
        low, high = 2 * self.low[first][:, axes], 2 * self.high[first][:, axes] + touching
        return sorted(first[list(first_overlap(low, high) or ())].tolist())

    def classes(self, axes: Axes) -> Indices:
        """Each map's projection, if those coincide, signs and all, or have disjoint interiors."""
        shadows = f"the {_shadow_name(axes, len(self.scales[0]))}"
        if pair := self.meeting(axes):
            raise GeometryError(
                f"{shadows} of map {pair[0] + 1} and map {pair[1] + 1} overlap without coinciding: "
                f"{self.spans(pair, axes)}. {_why_needed(axes, self.scales)}"
            )
        first, labels = self.shadows(axes)
        leaders = first[labels]
        for j, k in np.argwhere((self.reflects != self.reflects[leaders])[:, axes])[:1]:
            raise GeometryError(
                f"{shadows} of map {leaders[j] + 1} and map {j + 1} coincide, but their scales "
                f"along {AXES[axes[k]]} have opposite signs. Such a reflection mixes the fibres "
                "of the two, and no formula here applies"
            )
        return labels


def _shadow_name(axes: Axes, dimension: int) -> str:
    if dimension == 2:
        return ("columns", "rows")[axes[0]]
    return f"projections on {''.join(AXES[k] for k in axes)}"


def _why_needed(axes: Axes, scales: Sequence[Vector]) -> str:
    if len(scales[0]) > 2:
        return "They must be separated, because some cylinders are longest along these axes"
    (axis,) = axes
    index = next(i for i, scale in enumerate(scales) if abs(scale[axis]) > abs(scale[1 - axis]))
    shape = ("wider than it is tall", "taller than it is wide")[axis]
    return f"They must be separated, because map {index + 1} is {shape}"
