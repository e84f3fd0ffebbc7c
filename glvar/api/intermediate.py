"""The intermediate dimensions, each value between a path that attains it and a bound above."""

from dataclasses import dataclass, field

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.carpets.standings import CURVE_NAMES, Status
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.formats.loading import SetLike, as_carpet
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.progress import solved_at
from glvar.results.curves import Curve, largest_miss
from glvar.variational.intermediate.covers import PathStage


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
    carpet: SetLike,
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
    carpet, thetas = as_carpet(carpet, "intermediate dimensions"), thetas_or_grid(theta)
    require_tolerance(tol)
    family = family_of(carpet)
    covers, formula = family.covers(), family.intermediate_formula()
    if theta is not None and not brackets:
        covers.require_within_the_limit(thetas)
    covers.use(solver)
    beyond = covers.too_small(thetas)
    with family.within_limits():
        asked = np.where(beyond, 0, thetas)  # the Hausdorff dimension is a bracket's lower end
        found = solved_at(asked, covers.at, CURVE_NAMES["intermediate"], progress, descending=True)
    attained, bound, slope = np.array([(x.value, x.bound, x.point.slope) for x in found]).T
    bound[beyond] = bound[asked > 0].min(initial=family.box_dimension())
    if covers.wider_tolerance and (bound - attained)[~beyond].max(initial=0) > tol:
        tol = covers.wider_tolerance if tol == DEFAULT_TOLERANCE else tol
        beyond |= (bound - attained > tol) & (theta is None or brackets)
    value = np.where(beyond, np.nan, attained)
    dual = formula(thetas) if formula else np.full(len(thetas), np.nan)
    solved = [None if far else x.point for x, far in zip(found, beyond, strict=True)]
    return Intermediate(
        kind=carpet.kind,
        status=family.status("intermediate"),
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
