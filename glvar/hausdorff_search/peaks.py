"""β(q), the largest D(w) − q α(w) over Bernoulli measures w, in the plane and for equal boxes."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from glvar.arrays import ROUNDING, Floats
from glvar.carpets.system import has_equal_boxes, occurring
from glvar.geometry.columns import columns_of, marked_columns
from glvar.geometry.masses import Masses, measure_dimension
from glvar.geometry.measure import log_counts
from glvar.geometry.nesting import equal_box_nest
from glvar.hausdorff_search.slices import GAP, Slicer
from glvar.logsums import moran_rows

_SAME_MEASURE = 1e-4  # in total variation; a peak is flat to the search's GAP for nearly that far


class Peaks(NamedTuple):
    """The maximum, a bound above it, and each measure found to attain it, the best first."""

    value: float
    bound: float
    measures: tuple[Floats, ...]


def peaks(masses: Masses, q: Floats) -> list[Peaks]:
    """At each q. Every value is that of its measure, from the definition."""
    carpet = masses.carpet
    each = masses.on(tuple(range(carpet.dimension)))
    if carpet.kind == "self-similar":
        offsets = log_counts(carpet) + np.outer(q, each)
        bounds = moran_rows(offsets, carpet.logs[:, 0])
        candidates = [[w / w.sum()] for w in np.exp(offsets - np.outer(bounds, carpet.logs[:, 0]))]
    elif has_equal_boxes(carpet):
        bounds, candidates = _of_equal_boxes(masses, q)
    else:
        searches = [_slicer(masses, axis, q).search(q) for (axis,) in occurring(carpet)]
        bounds = np.max([upper for upper, _ in searches], axis=0)
        candidates = [list(chain(*found)) for found in zip(*(m for _, m in searches), strict=True)]
    return [
        highest(
            [(measure_dimension(carpet, w) - at * masses.local_dimension(w), w) for w in measures],
            bound,
        )
        for at, bound, measures in zip(q.tolist(), bounds.tolist(), candidates, strict=True)
    ]


def highest(candidates: Sequence[tuple[float, Floats]], bound: float) -> Peaks:
    """The different measures among those of the highest value."""
    value = max(height for height, _ in candidates)
    measures: list[Floats] = []
    for height, w in sorted(candidates, key=lambda pair: -pair[0]):
        if height >= value - GAP and all(
            abs(w - other).sum() > _SAME_MEASURE for other in measures
        ):
            measures.append(w)
    return Peaks(value, bound + ROUNDING * max(1, abs(bound)), tuple(measures))


def _slicer(masses: Masses, axis: int, q: Floats) -> Slicer:
    carpet, across = masses.carpet, masses.on((axis,))
    within = masses.on((0, 1)) - across
    columns = marked_columns(carpet, axis, within) if q.any() else columns_of(carpet, axis)
    return Slicer(columns, columns.on_entries(within), columns.on_entries(across)[columns.starts])


def _of_equal_boxes(masses: Masses, q: Floats) -> tuple[Floats, list[list[Floats]]]:
    """χ is the same for every measure, so one nested sum is the maximum (Kenyon and Peres)."""
    nest, logs, sets = equal_box_nest(masses.carpet)
    gains = (1 / logs) @ np.diff([masses.on(axes) for axes in sets], axis=0)
    found = nest.gibbs(np.tile(1 / logs, (len(q), 1)), np.outer(q, gains))
    return found.value, [[w / w.sum()] for w in np.exp(found.log_weights)]
