"""The path that is hardest to cover at each θ, on any class, and how small a θ is within reach."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property, lru_cache

import numpy as np

from glvar import limits
from glvar.arrays import TINY, Floats, Mask
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import applies, status_of
from glvar.carpets.system import aspects, occurring
from glvar.display import Result
from glvar.errors import InputError, note_unused
from glvar.geometry.columns import columns_of
from glvar.geometry.nesting import equal_box_nest
from glvar.routes.dimensions import box_dimension, measure_of_box_dimension
from glvar.routes.hausdorff import hausdorff_of
from glvar.routes.table import has_planar_paths, reaches_squares, route
from glvar.variational.engine.solution import Solution
from glvar.variational.intermediate.equal_boxes import hardest_cover
from glvar.variational.intermediate.kinks import PathTangent
from glvar.variational.intermediate.solver import IntermediateSolver

_UNIFORM = 1e-13  # columns whose dimensions are this near make the function constant
_LEVEL = 2e-10  # so do a Hausdorff and a box dimension that are this near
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


class Covers:
    """One carpet's solvers. Each solve starts from the last, so take θ downwards."""

    def __init__(self, carpet: Carpet, solver: str | None = None) -> None:
        require_intermediate(carpet)
        self._carpet, self._sides = carpet, {}
        if is_constant(carpet):
            note_unused("the solver", solver, "the function is constant")
        elif not has_planar_paths(carpet):
            note_unused("the solver", solver, "a sponge's cover is found by Newton's method")
        else:
            # The reach is judged from steady paths, and the best one may need a few more periods.
            most = 2 * most_periods(carpet) + 2
            self._sides = {
                axis: IntermediateSolver(columns_of(carpet, axis), most, solver)
                for axis in _axes(carpet)
            }

    def at(self, theta: float) -> Solution[HardestPath]:
        if theta == 1 and applies(self._carpet, "stages"):
            return self._box
        if theta == 0 or is_constant(self._carpet):
            return self._hausdorff
        return (
            self._in_the_plane(theta) if has_planar_paths(self._carpet) else self._in_space(theta)
        )

    def tangent(self, theta: float) -> PathTangent:
        found = self.at(theta)
        return PathTangent(theta, found.value, found.point.slope, found.point.shape)

    def _in_the_plane(self, theta: float) -> Solution[HardestPath]:
        """A path that meets the diagonal gains nothing on the Hausdorff dimension."""
        best, bounds = None, []
        if reaches_squares(self._carpet):
            best = replace(self._hausdorff, point=replace(self._hausdorff.point, slope=0.0))
            bounds.append(best.bound)
        for axis, paths in self._sides.items():
            found = paths.solve(theta, best.value if best else -np.inf)
            bounds.append(found.bound)
            if candidate := found.point:
                expand = columns_of(self._carpet, axis).expand
                types = [y for y in candidate.path.types if y.any()]
                stages = tuple(PathStage(float(y.sum()), expand(y / y.sum())) for y in types)
                path = HardestPath(candidate.slope, candidate.scales, stages, axis)
                best = Solution(found.value, path, multipliers=found.multipliers)
        assert best is not None
        return replace(best, bound=max(bounds))

    def _in_space(self, theta: float) -> Solution[HardestPath]:
        nest, logs, _ = equal_box_nest(self._carpet)
        found = hardest_cover(nest, logs, theta)
        cover, axis = found.point, int(self._carpet.logs[0].argmin())
        stages = tuple(map(PathStage, cover.lengths.tolist(), np.exp(cover.path.log_weights)))
        path = HardestPath(np.nan, cover.scales[cover.nu > 0], stages, axis)
        return Solution(found.value, path, multipliers=found.multipliers, bound=found.bound)

    @cached_property
    def _hausdorff(self) -> Solution[HardestPath]:
        found = hausdorff_of(self._carpet)
        bound = max(found.upper_bound, is_constant(self._carpet) * box_dimension(self._carpet))
        path = self._steady(found.maximisers[0].copy()) if found.maximisers else _NO_PATH
        return Solution(found.value, path, bound=bound)

    @cached_property
    def _box(self) -> Solution[HardestPath]:
        box = box_dimension(self._carpet)
        return Solution(box, self._steady(measure_of_box_dimension(self._carpet)), bound=box)

    def _steady(self, weights: Floats) -> HardestPath:
        """Where one measure and one scale suffice."""
        chi = weights @ self._carpet.logs
        stage = PathStage(float(1 / chi.min()), weights)
        slope = 0.0 if is_constant(self._carpet) else np.nan
        axis = None if np.allclose(chi, chi[0], rtol=_LEVEL, atol=0) else int(chi.argmin())
        return HardestPath(slope, np.ones(1), (stage,), axis)


def _axes(carpet: Carpet) -> list[int]:
    """The axes of a planar carpet that occur, the more promising first."""
    sides = {axis: columns_of(carpet, axis) for (axis,) in occurring(carpet)}
    return sorted(sides, key=lambda axis: -sides[axis].projection - sides[axis].t_min)


@lru_cache(maxsize=8)
def is_constant(carpet: Carpet) -> bool:
    if route(carpet, "intermediate").method == "paths":
        return bool(np.ptp(columns_of(carpet).dimensions) <= _UNIFORM)
    return box_dimension(carpet) - hausdorff_of(carpet).value <= _LEVEL


def _entries(carpet: Carpet) -> int:
    if not has_planar_paths(carpet):
        return len(carpet.scales)
    return max(len(columns_of(carpet, axis).B) for axis in _axes(carpet))


def most_periods(carpet: Carpet) -> int:
    most = limits.PERIODS if has_planar_paths(carpet) else limits.SPONGE_PERIODS
    return min(most, limits.PATH_WORK // _entries(carpet))


def require_intermediate(carpet: Carpet) -> None:
    """Say why, if glvar gives this carpet no intermediate dimensions."""
    status_of(carpet, "intermediate")
    if not is_constant(carpet) and most_periods(carpet) < 2:
        most = limits.PATH_WORK // 2
        raise InputError(f"the intermediate dimensions are limited to {most:,} distinct maps")


@lru_cache(maxsize=8)
def period(carpet: Carpet) -> float:
    """About how far log σ moves in one period of a path.

    It is the smaller |log Γ| of the measures of Hausdorff and box dimension, which the path joins.
    """
    ends = np.array([hausdorff_of(carpet).maximisers[0], measure_of_box_dimension(carpet)])
    spreads = np.ptp(ends @ aspects(carpet), axis=1) / (ends @ carpet.logs).min(axis=1)
    of_hausdorff, of_box = np.log1p(spreads).tolist()
    if len(occurring(carpet)) > 1 and has_planar_paths(carpet):
        return max(min(of_hausdorff, of_box), of_box / _NEAR_THE_DIAGONAL, TINY)
    return float(min(of_hausdorff, of_box))


def least_theta(carpet: Carpet) -> float:
    """The least positive θ within the limit on stages, rounded up to a short decimal."""
    if is_constant(carpet):
        return 0.0
    return short_theta(most_periods(carpet) * period(carpet))


def short_theta(depth: float) -> float:
    """e^−depth, rounded up to a decimal that is short, and yet tells it from 1."""
    depth = min(depth, -math.log(limits.SMALLEST_LOG))
    digits = 2 + max(0, math.ceil(-math.log10(depth)))
    return float(Context(digits, ROUND_CEILING).plus(Decimal(math.exp(-depth))))


def beyond_reach(carpet: Carpet, thetas: Floats) -> Mask:
    inside = (thetas > 0) & (thetas < 1)
    return inside & (thetas < least_theta(carpet)) if inside.any() else inside


def require_within_reach(carpet: Carpet, thetas: Floats) -> None:
    require_intermediate(carpet)
    if (beyond := beyond_reach(carpet, thetas)).any():
        raise InputError(
            f"θ = {float(thetas[beyond].min())!r} needs a path of more than "
            f"{2 * most_periods(carpet) + 2} stages, the limit for this carpet. The least θ "
            f"within reach is {least_theta(carpet)!r}, and θ = 0 gives the Hausdorff dimension; "
            "the value lies between those two"
        )
