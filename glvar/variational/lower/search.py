"""Barański carpets: branch and bound over t, with linear programs for bounds.

The wide term is convex in t, so on an interval it lies above its tangent at the middle, and that
is least at one of the two ends. The tall term needs no search over u; see `cases`.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.variational.engine.solution import Solution
from glvar.variational.lower.terms import Terms

_MOST_INTERVALS = 20_000

#: The terms that must be kept down, given the wide one.
Case = Callable[[Floats], list[Floats]]
#: `sparsest`, with its solver chosen.
Solve = Callable[[Terms, float, Sequence[Floats], float], Solution[Floats]]


class ColumnWord(NamedTuple):
    """A word of columns, with the t at which its value was taken."""

    value: float
    terms: Terms
    y: Floats
    t: float


def cases(terms: Terms, W: float) -> Iterator[Case]:
    """The tall term G(u) is convex. So its least value for u ≥ s_y is G(s_y) if G'(s_y) ≥ 0, and
    is below the wide term otherwise. Each case overstates it, and one of them is exact.
    """
    tall, slope = terms.tall()
    if slope[0] > 0:
        yield lambda wide: [wide, tall]
    if slope[0] <= W * slope[1:].max():
        reach = (terms.s_y or 0.0) - terms.s_min  # G(s_y) ≤ G(t) + reach · G'(s_y)⁺, by convexity
        yield lambda wide: [wide, wide + reach * slope]


def branch_and_bound(
    sides: Sequence[tuple[Terms, float]], best: ColumnWord, solve: Solve, gap: float
) -> tuple[ColumnWord, float]:
    """The sparsest word of either side with its W, and a bound below every word's value."""
    heap: list[tuple[float, int, Terms, float, Case, float, float]] = []
    serial = count()

    def examine(terms: Terms, W: float, case: Case, start: float, end: float) -> None:
        nonlocal best
        middle, bounds = (start + end) / 2, []
        wide, slope = terms.wide(middle)
        for t in start, end:
            found = solve(terms, start, case(wide + (t - middle) * slope), W)
            bounds.append(found.bound)
            y = terms.filled(found.point, W)
            if (value := terms.value(y, t)) < best.value:
                best = ColumnWord(value, terms, y, t)
        bound = max(min(bounds), terms.floor)
        heapq.heappush(heap, (bound, next(serial), terms, W, case, start, end))

    for terms, W in sides:
        for case in cases(terms, W):
            ends = terms.s_min, terms.columns.t_max
            heapq.heappush(heap, (terms.floor, next(serial), terms, W, case, *ends))
    while heap[0][0] < best.value - gap and len(heap) < _MOST_INTERVALS:
        *_, terms, W, case, start, end = heapq.heappop(heap)
        cut = _cut(terms, start, end)
        examine(terms, W, case, start, cut)
        examine(terms, W, case, cut, end)
    return best, heap[0][0]


def _cut(terms: Terms, start: float, end: float) -> float:
    """Where to split: at t_min, where the wide term has a corner; then where a term joins."""
    if start < terms.columns.t_min < end:
        return terms.columns.t_min
    dimensions = terms.columns.dimensions
    inside = np.unique(dimensions[(start < dimensions) & (dimensions < end)])
    return float(inside[len(inside) // 2]) if len(inside) else (start + end) / 2
