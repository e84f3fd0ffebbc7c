"""The path that is hardest to cover at each θ, and the least θ that the limit on stages allows."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import TINY, Floats, Mask
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import aspects, occurring
from glvar.display import Result
from glvar.errors import InputError, note_unused
from glvar.geometry.columns import columns_of
from glvar.geometry.nesting import equal_box_nest
from glvar.results.transitions import Resolution
from glvar.variational.engine.differences import (
    NARROWEST,
    NOISE,
    STEP,
    VALUE_ERROR,
    VALUES_EDGE,
    VISIBLE_JUMP,
)
from glvar.variational.engine.solution import Solution
from glvar.variational.intermediate.equal_boxes import hardest_cover
from glvar.variational.intermediate.kinks import (
    SLOPE_NOISE,
    PathTangent,
    at_ratios_of_sides,
    by_shapes,
)
from glvar.variational.intermediate.solver import IntermediateSolver

LEVEL = 2e-10  # a Hausdorff and a box dimension that are this near make the function constant
_USUAL_DEPTH = 3.0  # kinks are sought down to about e^−3 = 0.05,
_PERIODS = 4.5, 8.5  # but over no fewer and no more periods than these
_SPONGE_GAP = 1e-7  # a sponge's tolerance, where its limit on scales stops short of the default
_NEAR_THE_DIAGONAL = 8  # a path is taken to flatten at least 1/8 as fast as the box measure does


@dataclass(frozen=True, eq=False)
class PathStage(Result):
    """A stretch of the path that is hardest to cover."""

    length: float  # in letters, per unit of the finest log-scale
    weights: Floats


def scales_reached(carpet: Carpet, stages: Iterable[PathStage]) -> Floats:
    """The log-scale of the shortest side, at the end of each stage."""
    steps = [stage.length * stage.weights @ carpet.logs for stage in stages]
    return np.asarray(np.cumsum(steps, axis=0).max(axis=1))


@dataclass(frozen=True, eq=False)
class HardestPath:
    slope: float  # of the value, in θ
    scales: Floats
    stages: tuple[PathStage, ...]
    axis: int | None  # along which the path's cylinders are longest; None if no side is

    @property
    def shape(self) -> tuple[int | None, int]:
        """A planar curve is smooth for as long as this stays the same."""
        return (self.axis, len(self.scales)) if len(self.scales) > 1 else (None, 0)


_NO_PATH = HardestPath(0.0, np.empty(0), (), None)  # the words of a full set are not separated


class Ends(NamedTuple):
    """The two ends of the curve, which other routes give when they are first needed."""

    hausdorff: Callable[[], tuple[float, float, tuple[Floats, ...]]]  # value, bound and maximisers
    box: Callable[[], float]
    box_measure: Callable[[], Floats] | None  # None if the words are not separated


class Covers:
    """The solver of a constant function, and what the other solvers share with it.

    Each solve starts from the last, so take θ downwards.
    """

    is_constant = True
    has_slopes = True  # whether a path has a slope, and scales that its cover uses
    reaches_squares = False  # whether a Bernoulli measure on squares can be the hardest path
    #: The tolerance that stands for the default one, if the bounds may stay further apart.
    wider_tolerance: float | None = None

    def __init__(self, carpet: Carpet, ends: Ends) -> None:
        self._carpet, self._ends = carpet, ends

    def use(self, solver: str | None) -> None:
        """Choose the conic solver, before any solve."""
        note_unused("the solver", solver, "the function is constant")

    def at(self, theta: float) -> Solution[HardestPath]:
        if theta == 1 and self._ends.box_measure:
            box = self._ends.box()
            return Solution(box, self._steady(self._ends.box_measure()), bound=box)
        return self._at_zero() if theta == 0 else self._inside(theta)

    def kinks(self, down_to: float) -> tuple[list[float], Resolution | None]:
        """Those above this θ, and what the search can miss."""
        return [], None

    def _inside(self, theta: float) -> Solution[HardestPath]:
        return self._at_zero()

    def _at_zero(self) -> Solution[HardestPath]:
        value, bound, maximisers = self._ends.hausdorff()
        path = self._steady(maximisers[0].copy()) if maximisers else _NO_PATH
        return Solution(value, path, bound=max(bound, self.is_constant * self._ends.box()))

    def _steady(self, weights: Floats) -> HardestPath:
        """Where one measure and one scale suffice."""
        chi = weights @ self._carpet.logs
        stage = PathStage(float(1 / chi.min()), weights)
        axis = None if np.allclose(chi, chi[0], rtol=LEVEL, atol=0) else int(chi.argmin())
        return HardestPath(0.0 if self.is_constant else np.nan, np.ones(1), (stage,), axis)

    @property
    def most_periods(self) -> int:
        return limits.PERIODS

    @property
    def period(self) -> float:
        """About how far log σ moves in one period of a path."""
        return min(self._periods_of_the_ends())

    def _periods_of_the_ends(self) -> list[float]:
        """|log Γ| for the measures of Hausdorff and box dimension, which the path joins."""
        assert self._ends.box_measure
        ends = np.array([self._ends.hausdorff()[2][0], self._ends.box_measure()])
        spreads = np.ptp(ends @ aspects(self._carpet), axis=1)
        return list(np.log1p(spreads / (ends @ self._carpet.logs).min(axis=1)).tolist())

    @property
    def least_theta(self) -> float:
        """The least positive θ within the limit on stages, rounded up to a short decimal."""
        return 0.0 if self.is_constant else short_theta(self.most_periods * self.period)

    def theta_for(self, share: float) -> float:
        """The θ whose path takes this share of the limit. The longest paths take minutes."""
        periods = max(self.most_periods * share, 2)
        return 0.0 if self.is_constant else short_theta(periods * self.period)

    @property
    def usual_depth(self) -> float:
        """−log of the least θ that is searched for kinks by default."""
        return float(np.clip(_USUAL_DEPTH, *np.multiply(_PERIODS, self.period)))

    def too_small(self, thetas: Floats) -> Mask:
        """Which of these θ need more stages than the limit."""
        inside = (thetas > 0) & (thetas < 1)
        return inside & (thetas < self.least_theta) if inside.any() else inside

    def require_within_the_limit(self, thetas: Floats) -> None:
        if (beyond := self.too_small(thetas)).any():
            raise InputError(
                f"θ = {float(thetas[beyond].min())!r} needs a path of more than "
                f"{2 * self.most_periods + 2} stages, the limit for this carpet. The least θ "
                f"within reach is {self.least_theta!r}, and θ = 0 gives the Hausdorff dimension; "
                "the value lies between those two"
            )

    def _require_few_maps(self) -> None:
        if self.most_periods < 2:
            most = limits.PATH_WORK // 2
            raise InputError(f"the intermediate dimensions are limited to {most:,} distinct maps")


class PlanarCovers(Covers):
    """The paths on the columns, and on the rows if some map is tall."""

    is_constant = False

    def __init__(self, carpet: Carpet, ends: Ends, reaches_squares: bool) -> None:
        super().__init__(carpet, ends)
        self.reaches_squares, self._sides = reaches_squares, dict[int, IntermediateSolver]()
        sides = {axis: columns_of(carpet, axis) for (axis,) in occurring(carpet)}
        self._columns = dict(sorted(sides.items(), key=lambda x: -x[1].projection - x[1].t_min))
        self._require_few_maps()

    def use(self, solver: str | None) -> None:
        # The limit on θ is judged from steady paths, and the best one may need a few more periods.
        most = 2 * self.most_periods + 2
        self._sides = {k: IntermediateSolver(c, most, solver) for k, c in self._columns.items()}

    @property
    def most_periods(self) -> int:
        entries = max(len(columns.B) for columns in self._columns.values())
        return min(limits.PERIODS, limits.PATH_WORK // entries)

    @property
    def period(self) -> float:
        of_hausdorff, of_box = self._periods_of_the_ends()
        if len(self._columns) > 1:
            return max(min(of_hausdorff, of_box), of_box / _NEAR_THE_DIAGONAL, TINY)
        return min(of_hausdorff, of_box)

    def _inside(self, theta: float) -> Solution[HardestPath]:
        """A path that meets the diagonal gains nothing on the Hausdorff dimension."""
        if not self._sides:
            self.use(None)
        best, bounds = None, []
        if self.reaches_squares:
            best = self._at_zero()
            best = replace(best, point=replace(best.point, slope=0.0))
            bounds.append(best.bound)
        for axis, paths in self._sides.items():
            found = paths.solve(theta, best.value if best else -np.inf)
            bounds.append(found.bound)
            if candidate := found.point:
                expand = self._columns[axis].expand
                types = [y for y in candidate.path.types if y.any()]
                stages = tuple(PathStage(float(y.sum()), expand(y / y.sum())) for y in types)
                path = HardestPath(candidate.slope, candidate.scales, stages, axis)
                best = Solution(found.value, path, multipliers=found.multipliers)
        assert best is not None
        return replace(best, bound=max(bounds))

    def kinks(self, down_to: float) -> tuple[list[float], Resolution | None]:
        def tangent(theta: float) -> PathTangent:
            found = self.at(theta)
            return PathTangent(theta, found.value, found.point.slope, found.point.shape)

        first, periods = 1 - min(VALUES_EDGE, self.period / 100), -math.log(down_to) / self.period
        thetas = np.geomspace(first, down_to, 4 + math.ceil(2 * periods))
        found = by_shapes(tangent, thetas) if first > down_to else []
        return found, Resolution(VALUE_ERROR, NARROWEST, SLOPE_NOISE, VALUES_EDGE)


class SpongeCovers(Covers):
    """The paths of a sponge of equal boxes."""

    is_constant, has_slopes, wider_tolerance = False, False, _SPONGE_GAP

    def __init__(self, carpet: Carpet, ends: Ends) -> None:
        super().__init__(carpet, ends)
        self._require_few_maps()

    def use(self, solver: str | None) -> None:
        note_unused("the solver", solver, "a sponge's cover is found by Newton's method")

    @property
    def most_periods(self) -> int:
        return min(limits.SPONGE_PERIODS, limits.PATH_WORK // len(self._carpet.scales))

    def theta_for(self, share: float) -> float:
        return super().theta_for(min(1, 3 * share))  # the limit allows few periods in space

    @property
    def usual_depth(self) -> float:
        # With three different sides, the scales beyond one period are linked without end.
        return 1.01 * self.period if len(set(self._carpet.logs[0])) > 2 else super().usual_depth

    def _inside(self, theta: float) -> Solution[HardestPath]:
        nest, logs, _ = equal_box_nest(self._carpet)
        found = hardest_cover(nest, logs, theta)
        cover, axis = found.point, int(self._carpet.logs[0].argmin())
        stages = tuple(map(PathStage, cover.lengths.tolist(), np.exp(cover.path.log_weights)))
        path = HardestPath(np.nan, cover.scales[cover.nu > 0], stages, axis)
        return Solution(found.value, path, multipliers=found.multipliers, bound=found.bound)

    def kinks(self, down_to: float) -> tuple[list[float], Resolution | None]:
        logs, depth = np.unique(self._carpet.logs[0]), -math.log(down_to)
        found = at_ratios_of_sides(lambda theta: self.at(theta).value, logs, depth)
        return found, Resolution(NOISE, STEP, 10 * VISIBLE_JUMP, VALUES_EDGE)


def short_theta(depth: float) -> float:
    """e^−depth, rounded up to a decimal that is short, and yet tells it from 1."""
    depth = min(depth, -math.log(limits.SMALLEST_LOG))
    digits = 2 + max(0, math.ceil(-math.log10(depth)))
    return float(Context(digits, ROUND_CEILING).plus(Decimal(math.exp(-depth))))
