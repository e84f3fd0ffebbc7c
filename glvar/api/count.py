"""The optimiser's extremal square, held against counts of the small squares in it."""

import math
import time
from dataclasses import dataclass

from glvar import limits
from glvar.api.squares import densest_cube_type, sparsest_cube_type, with_one_prefix_map
from glvar.arrays import Progress
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVES, Status, status_of
from glvar.counting import growth
from glvar.counting.budget import Budget
from glvar.counting.exact import CubeCounter
from glvar.counting.growth import DeepLevel, Level
from glvar.display import Result
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import exact_theta, inner_theta
from glvar.progress import metered

_EXACT_SHARE = 0.15  # of the time, when deep counts follow


@dataclass(frozen=True)
class Count(Result):
    """Counts, and the exponent extrapolated from them beside the optimiser's value."""

    status: Status  # of `spectrum`
    theta: float
    spectrum: float  # the Assouad spectrum, or with `lower` the lower spectrum
    estimate: float
    uncertainty: float | None  # a rough size for the estimate's error, not a bound
    depth: int  # the deepest exact level reached, or 0
    stopped: str  # why the exact levels ended: "converged", "depth", "time", "memory" or "size"
    levels: tuple[Level, ...]
    lower: bool
    deep_levels: tuple[DeepLevel, ...]
    drift: float | None  # between log N in floating point and exactly, on one square
    ok: bool  # whether the drift is less than one letter's worth


def count(
    carpet: CarpetLike,
    theta: Number,
    *,
    lower: bool = False,
    depth: int | None = None,
    seconds: float = 20,
    megabytes: float = 500,
    progress: Progress | None = None,
) -> Count:
    """Count the r-squares in the densest R-square, or the sparsest if `lower`, for r = R^(1/θ).

    A level's depth is the number of letters in the R-square's prefix. With `depth`, exact counts go
    on to there. Without it, deep counts in floating point follow them until the estimate settles.
    All stay within the time and the memory given.
    """
    if depth is not None:
        depth = limits.whole_between("depth", depth, 1, limits.DEPTH)
    limits.require_between("seconds", seconds, 0.01, 10**6)
    limits.require_between("megabytes", megabytes, 1, 10**6)
    carpet = as_carpet(carpet, "count of cubes")
    status = status_of(carpet, CURVES["lower" if lower else "assouad"])
    status_of(carpet, "count")
    at, exactly, counter = inner_theta(theta), exact_theta(theta), CubeCounter(carpet)
    value, cube_type = (sparsest_cube_type if lower else densest_cube_type)(carpet, at)
    if depth is None:
        cube_type = with_one_prefix_map(carpet, cube_type)

    began = time.monotonic()
    budget = Budget(began + seconds, megabytes * 1e6)
    early = budget if depth else Budget(began + _EXACT_SHARE * seconds, budget.memory)
    with metered("counting, within the budget of time") as meter:

        def advance() -> None:
            meter((time.monotonic() - began) / seconds)
            if progress:
                progress()

        levels, stopped = growth.exact_levels(counter, cube_type, exactly, depth, early, advance)
        deep, drift = [], None
        if depth is None:
            drift = growth.drift(carpet, counter, cube_type, exactly, levels, budget)
            deep = growth.deep_levels(carpet, cube_type, at, budget, advance)
    estimates = [growth.extrapolate_deep(deep)] if deep else []
    estimates += [growth.extrapolate(levels)] if levels else []
    if not estimates:
        raise InputError(
            f"not even the first level fits the limit on {stopped} at θ = {at:g}. Try a larger θ"
        )
    estimate, uncertainty = min(estimates, key=lambda pair: pair[1] or math.inf)
    return Count(
        status=status,
        theta=at,
        spectrum=value,
        estimate=estimate,
        uncertainty=uncertainty,
        depth=levels[-1].depth if levels else 0,
        stopped=stopped,
        levels=tuple(levels),
        lower=lower,
        deep_levels=tuple(deep),
        drift=drift,
        ok=drift is None or drift <= 1 + math.log(sum(carpet.counts)),
    )
