"""The variational maximiser held against exact counts of squares."""

from dataclasses import dataclass

from glvar import limits
from glvar.api.spectrum import solve
from glvar.arrays import Progress
from glvar.counting.growth import Level, count_levels, extrapolate
from glvar.display import Result
from glvar.errors import InputError
from glvar.geometry.carpet import Carpet, Status
from glvar.geometry.numbers import Number
from glvar.geometry.theta import exact_theta, inner_theta
from glvar.variational.stages.solver import StageMaximum


@dataclass(frozen=True)
class Count(Result):
    """Exact counts, and the exponent extrapolated from them beside the optimiser's value."""

    status: Status  # of `spectrum`
    theta: float
    spectrum: float
    estimate: float
    uncertainty: float | None  # a rough size for the estimate's error, not a bound
    depth: int  # the deepest level reached
    stopped: str  # "converged", "depth", "time", "memory" or "size"
    levels: tuple[Level, ...]


def count(
    carpet: Carpet,
    theta: Number,
    *,
    depth: int | None = None,
    seconds: float = 20,
    megabytes: float = 500,
    progress: Progress | None = None,
) -> Count:
    """Count the r-squares in the R-square that the maximiser describes, for r = R^(1/θ).

    A level's depth is the number of letters in the R-square's prefix. The count goes on to `depth`,
    or by default until the estimate settles, but always within the time and the memory given.
    """
    if carpet.dimension != 2:
        raise InputError("counting squares applies in the plane, and this system is in space")
    if depth is not None:
        limits.require_between("depth", depth, 1, limits.DEPTH)
    limits.require_between("seconds", seconds, 0.01, 10**6)
    limits.require_between("megabytes", megabytes, 1, 10**6)
    best = solve(carpet, inner_theta(theta))
    if isinstance(best, StageMaximum):
        # The first stage is the prefix, and the R-square fixes the projection of the second.
        types = [stage.weights for stage in best.stages if stage.weights is not None]
        pair = types[0], types[min(1, len(types) - 1)]
    else:
        pair = best.v, best.w
    levels, stopped = count_levels(
        carpet, exact_theta(theta), pair, depth, seconds, megabytes, progress
    )
    estimate, uncertainty = extrapolate(levels)
    reached = levels[-1].depth
    return Count(
        carpet.status,
        best.theta,
        best.value,
        estimate,
        uncertainty,
        reached,
        stopped,
        tuple(levels),
    )
