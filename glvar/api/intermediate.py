"""The intermediate dimensions, each value between a path that attains it and a bound above."""

import math
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context, Decimal
from functools import cache, lru_cache, partial

import numpy as np

from glvar import limits
from glvar.api.dimensions import dimensions
from glvar.api.spectrum import largest_miss
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import GATZOURAS_LALLEY, Carpet, Kind, Status, grid_standing
from glvar.display import Result
from glvar.duality.comparison import DEFAULT_TOLERANCE, require_tolerance
from glvar.duality.hausdorff import hausdorff
from glvar.duality.intermediate import intermediate_dimensions
from glvar.errors import InputError
from glvar.geometry.columns import columns_of
from glvar.geometry.theta import Thetas, theta_array
from glvar.variational.intermediate.program import box_measure
from glvar.variational.intermediate.solver import IntermediateSolver

_UNIFORM = 1e-13  # columns whose dimensions are this near leave the function no room to vary

_WHY_NOT = {
    "weakly-dominated": "along its square maps the width never falls behind the height, so no "
    "finite number of stages need reach from one scale to the other",
    "baranski": "a path may pass between wide and tall cylinders any number of times, and we know "
    "no reduction to finitely many stages",
    "sponge": "three sides pass each scale, in orders that change along a path, and we know no "
    "reduction to finitely many stages",
}


@dataclass(frozen=True, eq=False)
class PathStage(Result):
    """A stretch of the path that is hardest to cover."""

    length: float  # in letters, per unit of the finest log-scale
    weights: Floats


@dataclass(frozen=True, eq=False)
class Intermediate(Result):
    """Arrays over θ, with NaN where there is no published formula, or no slope is given."""

    kind: Kind
    status: Status
    tol: float
    ok: bool  # whether every value is within tol of its bound, and of the published formula
    theta: Floats
    value: Floats
    bound: Floats
    dual: Floats
    slope: Floats
    scales: tuple[Floats, ...] = field(repr=False)
    stages: tuple[tuple[PathStage, ...], ...] = field(repr=False)

    @property
    def miss(self) -> Floats:
        """At each θ, the larger of the distances to the bound and to the formula."""
        return largest_miss(self.bound - self.value, self.dual - self.value)


@dataclass(frozen=True, eq=False)
class _Point:
    value: float
    bound: float
    slope: float
    scales: Floats
    stages: tuple[PathStage, ...]


def intermediate(
    carpet: Carpet,
    theta: Thetas,
    *,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Intermediate:
    """The intermediate dimensions at each θ in [0, 1]: from the Hausdorff to the box dimension.

    >>> import glvar
    >>> found = intermediate(glvar.load("figure-1"), 0.5)
    >>> round(float(found.value[0]), 8), len(found.stages[0]), found.status
    (1.26361753, 6, 'conjectural')
    """
    thetas = theta_array(theta)
    require_tolerance(tol)
    _require_within_reach(carpet, thetas)
    paths = None
    if not _is_constant(carpet):
        # The reach is judged from steady paths, and the best one may need a few more periods.
        paths = IntermediateSolver(columns_of(carpet), 2 * _most_periods(carpet) + 2, solver)
    steady = cache(partial(_steady, carpet))
    found: dict[float, _Point] = {}
    for at in np.sort(thetas)[::-1].tolist():
        if at not in found:
            found[at] = _solve(carpet, paths, at) if paths and 0 < at < 1 else steady(at == 0)
        if progress:
            progress()
    points = [found[at] for at in thetas.tolist()]
    value, bound, slope = np.array([(p.value, p.bound, p.slope) for p in points]).T
    dual = np.full(len(thetas), np.nan)
    if carpet.kind == "bedford-mcmullen":
        dual = intermediate_dimensions(carpet, thetas)
    return Intermediate(
        kind=carpet.kind,
        status=grid_standing(carpet),  # Banaji and Kolossváry, arXiv:2111.05625
        tol=tol,
        ok=bool((largest_miss(bound - value, dual - value) <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        dual=dual,
        slope=slope,
        scales=tuple(point.scales for point in points),
        stages=tuple(point.stages for point in points),
    )


def _solve(carpet: Carpet, paths: IntermediateSolver, theta: float) -> _Point:
    best, bound = paths.solve(theta)
    stages = tuple(
        PathStage(float(y.sum()), columns_of(carpet).expand(y / y.sum()))
        for y in best.path.types
        if y.any()
    )
    return _Point(best.value, bound, best.slope, best.scales, stages)


def _steady(carpet: Carpet, at_zero: bool) -> _Point:
    """Where one measure and one scale suffice: at the two ends, and for a constant function."""
    if at_zero or carpet.kind == "self-similar":
        found = hausdorff(carpet)
        value, bound, weights = found.value, found.upper_bound, found.maximisers[0]
    else:
        value = bound = dimensions(carpet).box
        weights = columns_of(carpet).expand(box_measure(columns_of(carpet)))
    stage = PathStage(float(1 / (weights @ carpet.logs[:, 0])), weights)
    return _Point(value, bound, 0.0 if _is_constant(carpet) else np.nan, np.ones(1), (stage,))


def _is_constant(carpet: Carpet) -> bool:
    return carpet.kind == "self-similar" or bool(np.ptp(columns_of(carpet).dimensions) <= _UNIFORM)


def _most_periods(carpet: Carpet) -> int:
    return min(limits.PERIODS, limits.PATH_WORK // len(columns_of(carpet).B))


def require_intermediate(carpet: Carpet) -> None:
    """Say why, if glvar gives this carpet no intermediate dimensions."""
    if carpet.kind not in (*GATZOURAS_LALLEY, "self-similar"):
        raise InputError(
            f"the intermediate dimensions are not computed for a carpet of class {carpet.kind}: "
            f"{_WHY_NOT[carpet.kind]}"
        )
    if not _is_constant(carpet) and _most_periods(carpet) < 2:
        most = limits.PATH_WORK // 2
        raise InputError(f"the intermediate dimensions are limited to {most:,} distinct maps")


def least_theta(carpet: Carpet) -> float:
    """The least positive θ within the limit on stages, rounded up to a short decimal."""
    if _is_constant(carpet):
        return 0.0
    depth = min(_most_periods(carpet) * _growth(carpet), -math.log(limits.SMALLEST_LOG))
    digits = 2 + max(0, math.ceil(-math.log10(depth)))
    return float(Context(digits, ROUND_CEILING).plus(Decimal(math.exp(-depth))))


@lru_cache(maxsize=8)
def _growth(carpet: Carpet) -> float:
    """The smaller log Γ of the measures of Hausdorff and box dimension, which the path joins."""
    columns = columns_of(carpet)
    ends = np.bincount(columns.entry_of, hausdorff(carpet).maximisers[0]), box_measure(columns)
    return min(math.log1p((w @ columns.E) / (w @ columns.A)) for w in ends)


def _require_within_reach(carpet: Carpet, thetas: Floats) -> None:
    require_intermediate(carpet)
    smallest = float(thetas[thetas > 0].min(initial=1))
    if smallest < 1 and smallest < (least := least_theta(carpet)):
        raise InputError(
            f"θ = {smallest!r} needs a path of more than {2 * _most_periods(carpet) + 2} stages, "
            f"which is the limit for this carpet. The least θ within reach is {least!r}, and θ = 0 "
            "gives the Hausdorff dimension; the value lies between those two"
        )
