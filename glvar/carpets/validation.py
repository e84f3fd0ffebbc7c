"""The definition of a carpet, as checks whose messages name the map and the cause."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from glvar.arrays import Indices
from glvar.carpets.numbers import brief
from glvar.carpets.occurrence import Axes
from glvar.carpets.reading import Vector
from glvar.carpets.separation import excess_length, first_overlap, ranks
from glvar.errors import GeometryError

AXES = "xyz"
SIDES = ("width", "height", "depth")


def check_contractions(scales: Sequence[Vector], name_of: Callable[[int], str]) -> None:
    """Every scale lies strictly between 0 and 1 in size. A negative one is a reflection."""
    for index, scale in enumerate(scales):
        for side, ratio in zip(SIDES, scale, strict=False):
            if not 0 < abs(ratio.numerator) < ratio.denominator:
                raise GeometryError(
                    f"{name_of(index)} has {side} {brief(ratio)}: "
                    "its size must lie strictly between 0 and 1"
                )


def check_columns(
    sides: Sequence[Vector],
    counts: Sequence[int],
    sizes: Sequence[int],
    name_of: Callable[[int], str],
) -> None:
    """Columns without positions can be laid out in the unit square, and no map is tall."""
    for index, (width, height) in enumerate(sides):
        if height > width:
            raise GeometryError(
                f"{name_of(index)} is taller than it is wide: height {brief(height)} > width "
                f"{brief(width)}. The columns form needs height ≤ width; with tall maps the "
                "positions matter, so give maps or a grid"
            )
    bounds = list(accumulate(sizes, initial=0))
    widths = [sides[start][0] for start in bounds[:-1]]
    require_room(widths, [1] * len(widths), "the columns overlap: their widths")
    for number, (start, end) in enumerate(pairwise(bounds), 1):
        if any(width != widths[number - 1] for width, _ in sides[start:end]):
            raise GeometryError(f"the maps of column {number} must all have the same width")
        heights = [height for _, height in sides[start:end]]
        require_room(
            heights, counts[start:end], f"the maps of column {number} overlap: their heights"
        )


def require_room(lengths: Sequence[Fraction], counts: Sequence[int], subject: str) -> None:
    """The lengths add up to at most 1."""
    excess = excess_length(lengths, counts)
    if excess > 0:
        amount = f", by {float(excess):.6g}" if 1e-300 < excess < 1e300 else ""
        raise GeometryError(f"{subject} add up to more than 1{amount}")


def check_positions(
    scales: Sequence[Vector], shifts: Sequence[Vector], occurring: Sequence[Axes]
) -> dict[Axes, Indices]:
    """The separation condition. Returns, for each set that occurs, each map's projected class.

    The images lie in the unit cube and have disjoint interiors, and on each set of coordinates
    that occurs the projected maps coincide, signs and all, or have disjoint interiors.
    """
    dimension, size = len(scales[0]), len(scales)
    shape = "square" if dimension == 2 else "cube"
    reflects = np.array([[ratio.numerator < 0 for ratio in scale] for scale in scales])
    ends = []
    for axis in range(dimension):
        starts = [shift[axis] for shift in shifts]
        stops = [start + scale[axis] for start, scale in zip(starts, scales, strict=True)]
        for index in np.flatnonzero(reflects[:, axis]):
            starts[index], stops[index] = stops[index], starts[index]
        for number, (start, stop) in enumerate(zip(starts, stops, strict=True), 1):
            if start.numerator < 0 or stop.numerator > stop.denominator:
                raise GeometryError(
                    f"map {number} lies outside the unit {shape}: "
                    f"it covers {AXES[axis]} from {brief(start)} to {brief(stop)}"
                )
        ends.append(ranks(starts + stops))
    low, high = np.transpose(ends)[:size], np.transpose(ends)[size:]

    def spans(index: int, axes: Sequence[int]) -> str:
        pairs = (sorted((shifts[index][k], shifts[index][k] + scales[index][k])) for k in axes)
        return " × ".join(f"[{brief(start)}, {brief(stop)}]" for start, stop in pairs)

    if pair := first_overlap(low, high):
        i, j = pair
        whole = range(dimension)
        overlap = f"map {i + 1} and map {j + 1} overlap: {spans(i, whole)} and {spans(j, whole)}"
        if not occurring and (scales[i], shifts[i]) != (scales[j], shifts[j]):
            overlap = (
                f"the bounding boxes of {overlap}. The similar pieces inside them may be "
                "disjoint, but glvar tests only bounding boxes"
            )
        raise GeometryError(overlap)
    classes = {}
    for axes in occurring:
        shadows = np.hstack([low[:, axes], high[:, axes]])
        _, first, labels = np.unique(shadows, axis=0, return_index=True, return_inverse=True)
        classes[axes] = labels.ravel()  # NumPy 2.0.0 gives a column
        if pair := first_overlap(low[first][:, axes], high[first][:, axes]):
            i, j = sorted(first[list(pair)])
            raise GeometryError(
                f"the {_shadow_name(axes, dimension)} of map {i + 1} and map {j + 1} overlap "
                f"without coinciding: {spans(i, axes)} and {spans(j, axes)}. "
                + _why_needed(axes, scales)
            )
        leaders = first[classes[axes]]
        for j, k in np.argwhere((reflects != reflects[leaders])[:, axes])[:1]:
            raise GeometryError(
                f"the {_shadow_name(axes, dimension)} of map {leaders[j] + 1} and map {j + 1} "
                f"coincide, but their scales along {AXES[axes[k]]} have opposite signs. Such a "
                "reflection mixes the fibres of the two, and no formula here applies"
            )
    return classes


def _shadow_name(axes: Axes, dimension: int) -> str:
    if dimension == 2:
        return ("columns", "rows")[axes[0]]
    return f"projections on {''.join(AXES[k] for k in axes)}"


def _why_needed(axes: Axes, scales: Sequence[Vector]) -> str:
    if len(scales[0]) == 3:
        return "They must be separated, because some cylinders are longest along these axes"
    (axis,) = axes
    index = next(i for i, scale in enumerate(scales) if abs(scale[axis]) > abs(scale[1 - axis]))
    shape = ("wider than it is tall", "taller than it is wide")[axis]
    return f"They must be separated, because map {index + 1} is {shape}"
