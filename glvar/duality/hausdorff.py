"""The Hausdorff dimension of a planar carpet, by branch and bound over u = 1/Γ.

The dimension is the maximum of Φ(p) = H(ηp)/χ1 + h(p)/χ2 over Bernoulli measures with χ1 ≤ χ2,
and of its mirror image over the others. Let λ(u, t) solve Σ_j a_j^λ (Σ_i b_i^t)^u = 1. Gibbs'
inequality gives H(ηp) + u (h − tχ2) ≤ λχ1, so Φ(p) ≤ t + λ(1/Γ(p), t) for every p and t.

λ is convex in u, so on an interval of u its values at the ends bound Φ from above. The measures
p_i ∝ a_i^λ b_i^t (Σ b^t)^(u−1), which make Gibbs' inequality an equality, bound it from below.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from glvar.arrays import Floats
from glvar.carpets.carpet import (
    DOMINATED,
    GATZOURAS_LALLEY,
    Carpet,
    Status,
    grid_standing,
    occurring,
    projected_classes,
    require_class,
    standing,
)
from glvar.display import Result
from glvar.duality.pressure import conditional_weights
from glvar.errors import SolveError
from glvar.geometry.chains import coordinate_groups, union
from glvar.geometry.columns import Columns, columns_of
from glvar.geometry.measure import log_counts, measure
from glvar.logsums import moran_root

_GAP = 5e-9  # between the value and the bound at which the search stops
_EQUAL_PEAKS = 1e-9
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Hausdorff(Result):
    """The dimension, a numerical bound above it, and each Bernoulli measure found to attain it."""

    value: float
    upper_bound: float
    maximisers: tuple[Floats, ...]
    status: Status  # of the formula; the published proofs that we know need b < a, or a grid


def hausdorff(carpet: Carpet) -> Hausdorff:
    """The Hausdorff dimension and the Bernoulli measures of maximal dimension.

    >>> import glvar
    >>> round(hausdorff(glvar.load("two-peaks")).value, 10)
    0.1789682767
    """
    if carpet.kind == "self-similar":
        offsets, logs = log_counts(carpet), carpet.logs[:, 0]
        value = moran_root(offsets, logs)
        return Hausdorff(value, value + _ROUNDING, (np.exp(offsets - value * logs),), "theorem")
    if carpet.kind == "sponge" and len(set(carpet.sides)) == 1:
        return _of_equal_boxes(carpet)
    why = "With unequal boxes the dimension can exceed that of every Bernoulli measure"
    require_class(carpet, (*DOMINATED, "baranski"), "the Hausdorff dimension formula", why)
    searches = [_search(columns_of(carpet, axis)) for (axis,) in occurring(carpet)]
    peaks = [(_dimension(carpet, p), p) for _, found in searches for p in found]
    value = max(height for height, _ in peaks)
    bound = max(value, *(upper for upper, _ in searches)) + _ROUNDING
    if bound - value > 1e-5:
        raise SolveError(f"the Hausdorff dimension could only be placed in [{value}, {bound}]")
    maximisers: list[Floats] = []
    for height, p in sorted(peaks, key=lambda peak: -peak[0]):
        if height >= value - _EQUAL_PEAKS and all(abs(p - q).sum() > 1e-6 for q in maximisers):
            maximisers.append(p)
    status = standing(carpet, (*GATZOURAS_LALLEY, "baranski"))
    return Hausdorff(value, bound, tuple(maximisers), status)


def _of_equal_boxes(carpet: Carpet) -> Hausdorff:
    """Kenyon and Peres's formula, for a sponge whose boxes are all alike.

    Forget the shortest side, and then the next. Each time, a class adds up the sizes of those
    within it. Its own size is that sum to the power of the ratio of the two sides' logarithms.
    """
    logs = carpet.logs[0]
    groups = sorted(coordinate_groups(carpet), key=lambda group: logs[group[0]])
    sizes, weights, within = (np.ones(len(carpet.sides)) for _ in range(3))
    for kept in reversed(range(len(groups))):
        classes = projected_classes(carpet, union(groups[:kept]))
        sums = np.bincount(classes, sizes / within)[classes]
        weights = weights * sizes / sums
        within = np.bincount(classes)[classes].astype(float)  # each class is to count once
        sizes = sums ** (logs[groups[max(kept - 1, 0)][0]] / logs[groups[kept][0]])
    value = float(np.log(sizes[0]) / logs.min())
    return Hausdorff(value, value + _ROUNDING, (weights,), grid_standing(carpet))


def _dimension(carpet: Carpet, p: Floats) -> float:
    """The dimension of the Bernoulli measure, from its definition."""
    statistics = measure(carpet, p)
    axis = int(statistics.gamma < 1 and (1,) in occurring(carpet))
    columns = columns_of(carpet, axis)
    w = np.bincount(columns.entry_of, statistics.weights).astype(float)
    h = columns.fibre_entropy(w)
    return float((statistics.entropy - h) / (columns.A @ w) + h / (columns.B @ w))


@dataclass(frozen=True, eq=False)
class _Slice:
    """The Gibbs measure at (u, t), and the bound t + λ(u, t) with its two partial derivatives."""

    t: float
    bound: float
    p: Floats
    by_t: float
    by_u: float


def _slice(columns: Columns, u: float, t: float) -> _Slice:
    log_sums = columns.log_sums(-t * columns.B)
    exponent = moran_root(u * log_sums, columns.column_A)
    q = np.exp(u * log_sums - exponent * columns.column_A)
    p = q[columns.fibre] * conditional_weights(columns, t)
    chi1 = q @ columns.column_A
    by_t, by_u = 1 - u * (columns.B @ p) / chi1, (q @ log_sums) / chi1
    return _Slice(t, t + exponent, p, float(by_t), float(by_u))


def _best_slice(columns: Columns, u: float) -> _Slice:
    """The least bound over t in [0, 1]. That range is enough, as t = h/χ2 at every peak."""
    low, high = _slice(columns, u, 0.0), _slice(columns, u, 1.0)
    if low.by_t >= 0 or high.by_t <= 0:
        return low if low.by_t >= 0 else high
    return _slice(columns, u, brentq(lambda t: _slice(columns, u, t).by_t, 0, 1, xtol=1e-15))


def _search(columns: Columns) -> tuple[float, list[Floats]]:
    """A bound above Φ where χ1 ≤ χ2, and the measures at the peaks that come near it."""
    at = cache(lambda u: _best_slice(columns, u))

    def interval(start: float, end: float) -> tuple[float, float, float]:
        # The column dimensions' mean t_min makes the bound exact when the fibres are uniform.
        choices = {at(start).t, at(end).t, at((start + end) / 2).t, columns.t_min}
        upper = min(max(_slice(columns, u, t).bound for u in (start, end)) for t in choices)
        return -upper, start, end

    best = max(at(0.0).bound, at(1.0).bound)
    heap = [interval(0.0, 1.0)]
    while -heap[0][0] > best + _GAP and len(heap) < 5000:
        _, start, end = heapq.heappop(heap)
        middle = (start + end) / 2
        best = max(best, at(middle).bound)
        heapq.heappush(heap, interval(start, middle))
        heapq.heappush(heap, interval(middle, end))
    contenders = [(start, end) for bound, start, end in heap if -bound >= best - _GAP]
    return -heap[0][0], [columns.expand(peak.p) for peak in _peaks(at, contenders)]


def _peaks(at: Callable[[float], _Slice], spans: list[tuple[float, float]]) -> Iterator[_Slice]:
    for start, end in spans:
        if at(start).by_u >= 0 >= at(end).by_u:
            yield at(brentq(lambda u: at(u).by_u, start, end, xtol=1e-300, maxiter=2000))
        if end == 1 and at(end).by_u > 0:
            yield at(end)
        if start == 0 and at(start).by_u < 0:
            yield at(start)
