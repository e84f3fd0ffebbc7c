"""The intermediate dimensions, each value between a path that attains it and a bound above."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVE_NAMES, Status, status_of
from glvar.carpets.system import Kind
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formulas.intermediate import intermediate_dimensions
from glvar.geometry.theta import Thetas
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.routes.covers import Covers, PathStage, beyond_reach, require_within_reach
from glvar.routes.curves import Curve, largest_miss, solved_at, thetas_or_grid, within_limits
from glvar.routes.dimensions import box_dimension
from glvar.routes.table import has_planar_paths, has_published_intermediate

_SPONGE_GAP = 1e-7  # a sponge's tolerance, where its limit on scales stops short of the default


@dataclass(frozen=True, eq=False)
class Intermediate(Curve):
    """Arrays over θ, with NaN where there is no published formula, or no slope is given.

    At a θ beyond reach `value` is NaN, and only the bracket from `lower_bound` to `bound` is known.
    """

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
    # The longest side of the hardest path's cylinders: 0 for columns, 1 for rows, None for squares.
    axis: tuple[int | None, ...] = field(repr=False, default=())
    lower_bound: Floats = field(repr=False, default_factory=lambda: np.empty(0))

    _COLUMNS = ("theta", "value", "bound", "dual", "slope", "axis", "lower_bound", "miss", "status")
    _DETAILS = ("scales", "stages")

    @property
    def miss(self) -> Floats:
        """At each θ, the larger of the distances to the bound and to the formula."""
        return largest_miss(self.bound - self.value, self.dual - self.value)


def intermediate(
    carpet: CarpetLike,
    theta: Thetas | None = None,
    *,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
    brackets: bool = False,
) -> Intermediate:
    """The intermediate dimensions at each θ in [0, 1]: from the Hausdorff to the box dimension.

    A θ beyond reach is refused. With `brackets`, or on the default grid, it gets a bracket.

    >>> found = intermediate("figure-1", 0.5)
    >>> round(float(found.value[0]), 8), len(found.stages[0]), found.status
    (1.26361753, 6, 'conjectural')
    """
    carpet, thetas = as_carpet(carpet), thetas_or_grid(theta)
    require_tolerance(tol)
    if theta is not None and not brackets:
        require_within_reach(carpet, thetas)
    covers, beyond = Covers(carpet, solver), beyond_reach(carpet, thetas)
    with within_limits(carpet):
        asked = np.where(beyond, 0, thetas)  # the Hausdorff dimension is a bracket's lower end
        found = solved_at(asked, covers.at, CURVE_NAMES["intermediate"], progress, descending=True)
    attained, bound, slope = np.array([(x.value, x.bound, x.point.slope) for x in found]).T
    bound[beyond] = bound[asked > 0].min(initial=box_dimension(carpet))
    if not has_planar_paths(carpet) and (bound - attained)[~beyond].max(initial=0) > tol:
        tol = _SPONGE_GAP if tol == DEFAULT_TOLERANCE else tol
        beyond |= (bound - attained > tol) & (theta is None or brackets)
    value, dual = np.where(beyond, np.nan, attained), published_formula(carpet, thetas)
    solved = [None if far else x.point for x, far in zip(found, beyond, strict=True)]
    return Intermediate(
        kind=carpet.kind,
        status=status_of(carpet, "intermediate"),
        tol=tol,
        ok=bool((largest_miss(bound - value, dual - value)[~beyond] <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        dual=dual,
        slope=slope,
        scales=tuple(point.scales if point else np.empty(0) for point in solved),
        stages=tuple(point.stages if point else () for point in solved),
        axis=tuple(point.axis if point else None for point in solved),
        lower_bound=attained,
    )


def published_formula(carpet: Carpet, thetas: Floats) -> Floats:
    """Banaji and Kolossváry's, for equal rectangles, where it is within its limit on steps."""
    values = np.full(len(thetas), np.nan)
    if has_published_intermediate(carpet):
        for n, at in enumerate(thetas.tolist()):
            with suppress(InputError):
                (values[n],) = intermediate_dimensions(carpet, at)
    return values
