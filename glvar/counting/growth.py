"""Counts at growing depths, and the exponent that they suggest.

log N = dimension · log(R/r) + smaller terms, so log N / log(R/r) converges slowly. The slope
of log N against log(R/r) over the deepest levels cancels the constant and converges far faster.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.counting.budget import Budget, OverBudget
from glvar.counting.cubes import CubeType, outline
from glvar.counting.deep import DeepCounter
from glvar.counting.exact import CubeCounter
from glvar.display import Result
from glvar.geometry.chains import coordinate_groups

_GROWTH = 1.1
_FITTED = 0.4  # levels whose log(R/r) is at least this part of the largest enter the fit
_ENOUGH = 1e-3  # an uncertainty at which the exact levels stop
_LARGEST_LOG_RATIO = 4000  # keeps a count under the limit on digits

# By the grid's dimension: its sizes, the uncertainty that is enough, and its size for the check.
_PLANE = (128, 192, 288, 432, 648, 972, 1458, 2187, 3281), 1e-4, 800
_DEEP = {1: _PLANE, 2: _PLANE, 3: ((16, 24, 36, 54, 81, 122, 183), 1e-3, 80)}
_STEP = 1.37  # times the typical log(1/side); no simple ratio, so that staircases are smoothed
_CHECKED_LETTERS = 2_000

#: An exponent, and a rough size for its error.
Estimate = tuple[float, float | None]


@dataclass(frozen=True)
class Level(Result):
    """One R-square, whose prefix has `depth` letters, and the r-squares in it."""

    depth: int
    log_ratio: float  # log(R/r)
    log_count: float
    exponent: float  # log_count / log_ratio
    count: int = field(repr=False)


@dataclass(frozen=True)
class DeepLevel(Result):
    """A count in floating point, in a square whose letters have exactly their proportions."""

    log_ratio: float
    log_count: float
    exponent: float


def exact_levels(
    counter: CubeCounter,
    cube_type: CubeType,
    theta: Fraction,
    depth: int | None,
    budget: Budget,
    progress: Progress | None,
) -> tuple[list[Level], str]:
    """The levels that fit the budget, and why the count stopped."""
    levels: list[Level] = []
    for letters in _depths(depth or limits.DEPTH):
        cube = counter.cube(cube_type, letters)
        log_ratio = float(Fraction(max(cube.sizes), counter.unit) * (1 / theta - 1))
        if depth is None and log_ratio < 1 and letters < limits.DEPTH:
            continue
        if log_ratio > _LARGEST_LOG_RATIO:
            return levels, "size"
        try:
            count = counter.count(cube, theta, budget)
        except OverBudget as reason:
            return levels, str(reason)
        levels.append(
            Level(letters, log_ratio, math.log(count), math.log(count) / log_ratio, count)
        )
        if progress:
            progress()
        if depth is None and (extrapolate(levels)[1] or math.inf) <= _ENOUGH:
            return levels, "converged"
    return levels, "depth"


def _depths(deepest: int) -> Iterator[int]:
    depth = 1
    while depth < deepest:
        yield depth
        depth = max(depth + 1, round(depth * _GROWTH))
    yield deepest


def extrapolate(levels: Sequence[Level]) -> Estimate:
    """The fitted slope, and a rough size for its error (None with fewer than four levels).

    The error is three standard errors, for the rounding of scales to whole letters, plus the slope
    of the term log log(R/r) that the method of types leaves over.
    """
    if len(levels) == 1:
        return levels[0].exponent, None
    deepest = levels[-1].log_ratio
    fitted = [level for level in levels[:-4] if level.log_ratio >= _FITTED * deepest]
    x, y = np.array([(level.log_ratio, level.log_count) for level in (*fitted, *levels[-4:])]).T
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    if len(x) < 4:
        return slope, None
    scatter = y - y.mean() - slope * centred
    standard_error = math.sqrt(scatter @ scatter / (len(x) - 2) / (centred @ centred))
    return slope, 3 * standard_error + 1 / float(x.mean())


def deep_levels(
    carpet: Carpet, cube_type: CubeType, theta: float, budget: Budget, progress: Progress | None
) -> list[DeepLevel]:
    """Levels in floating point, until the estimate settles or the next would pass the budget."""
    axes = len(coordinate_groups(carpet))
    sizes, enough, _ = _DEEP[axes]
    # Even the first level must span the longest step, or it would see that map as a constant.
    step = max(_STEP * math.exp(np.log(carpet.logs).mean()), carpet.logs.max() / sizes[0])
    levels: list[DeepLevel] = []
    seconds = 0.0
    for points in sizes:
        began, log_ratio = time.monotonic(), float(step * points)
        try:
            budget.check(seconds=seconds * 1.5**axes)
            counter = DeepCounter(carpet, step, points, budget)
            log_count = counter.log_count(outline(carpet, cube_type, theta, log_ratio))
        except OverBudget:
            break
        seconds = time.monotonic() - began
        levels.append(DeepLevel(log_ratio, log_count, log_count / log_ratio))
        if progress:
            progress()
        if (extrapolate_deep(levels)[1] or math.inf) <= enough:
            break
    return levels


def extrapolate_deep(levels: Sequence[DeepLevel]) -> Estimate:
    """The mean of two slopes, and a rough size for its error (None with fewer than five levels).

    Besides a constant, one allows for the term log log(R/r) of the method of types. The other
    allows for a term √log(R/r), which interpolation adds where log N has a corner.
    """
    x, y = np.array([(level.log_ratio, level.log_count) for level in levels]).T

    def slope(last: int, *terms: Callable[[Floats], Floats]) -> float:
        used = slice(last - len(terms) - 2, last)
        basis = [x[used], np.ones_like(x[used]), *(term(x[used]) for term in terms)]
        return float(np.linalg.solve(np.transpose(basis), y[used])[0])

    if len(x) < 5:
        return (slope(len(x)) if len(x) > 1 else levels[0].exponent), None
    before, now = ([slope(n, np.log), slope(n, np.sqrt)] for n in (len(x) - 1, len(x)))
    spread, moved = np.ptp([*now, slope(len(x))]), abs(np.subtract(now, before)).max()
    return float(np.mean(now)), float(spread + moved + 0.25 / x[-1])


def drift(
    carpet: Carpet,
    counter: CubeCounter,
    cube_type: CubeType,
    theta: Fraction,
    levels: Sequence[Level],
    budget: Budget,
) -> float | None:
    """How far log N in floating point lies from the exact one, on a deep exact level's own cube."""
    points = _DEEP[len(coordinate_groups(carpet))][2]
    for level in reversed(levels):
        cube = counter.cube(cube_type, level.depth)
        if next(islice(counter.word(cube), _CHECKED_LETTERS, None), None) is None:
            try:
                deep = DeepCounter(carpet, level.log_ratio / points, points, budget)
                return abs(deep.log_count(counter.outline(cube, theta)) - level.log_count)
            except OverBudget:
                break
    return None
