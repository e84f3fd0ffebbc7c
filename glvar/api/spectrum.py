"""The spectrum by a chosen route, held against τ* or against the known bounds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from glvar.api.curves import Curve, largest_miss, solved_at, thetas_or_grid, within_limits
from glvar.api.dimensions import dimensions
from glvar.arrays import TINY, Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVE_NAMES, Status, status_of
from glvar.carpets.system import DOMINATED, GATZOURAS_LALLEY, Kind
from glvar.display import quoted
from glvar.duality import assouad_spectrum
from glvar.duality.comparison import require_tolerance
from glvar.errors import InputError, note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.theta import OrderChange, Thetas, theta_array
from glvar.limits import DEFAULT_TOLERANCE

if TYPE_CHECKING:
    from glvar.variational.stages.solver import StageMaximum
    from glvar.variational.theorem.solver import Maximum

Method = Literal["dinkelbach", "dual", "stages"]


@dataclass(frozen=True, eq=False)
class Spectrum(Curve):
    """Arrays over θ, with NaN (or None) where a quantity does not apply or a region is empty."""

    kind: Kind
    status: Status
    method: Method
    tol: float
    ok: bool  # whether every gap, every excess and every bound − value is within tol
    theta: Floats
    value: Floats
    dual: Floats
    gap: Floats  # |value − dual|
    thin: Floats
    thick: Floats
    excess: Floats = field(repr=False)  # how far the value lies outside the two bounds
    lower_bound: Floats = field(repr=False)  # the box dimension
    upper_bound: Floats = field(repr=False)  # min(box / (1 − θ), Assouad)
    region: tuple[str | None, ...] = field(repr=False)
    order: tuple[str | None, ...] = field(repr=False)
    order_changes: tuple[OrderChange, ...] = field(repr=False)
    bound: Floats  # above the stage programs' maximum, from their multipliers

    _COLUMNS = (
        *("theta", "value", "dual", "gap", "region", "thin", "thick", "order"),
        *("lower_bound", "upper_bound", "excess", "bound", "miss", "status"),
    )

    @property
    def miss(self) -> Floats:
        """At each θ, the largest of the gap, the excess, and the distance to the bound."""
        return largest_miss(self.gap, self.excess, self.bound - self.value)


def choose_method(carpet: Carpet, method: str | None, *, primal: bool = False) -> Method:
    """The route asked for, or the class's default. `primal` rules out the one with no maximiser."""
    status_of(carpet, "assouad_spectrum")
    if method is None:
        return "dinkelbach" if carpet.kind in GATZOURAS_LALLEY else "stages"
    allowed: list[Method] = [name for name in get_args(Method) if not (primal and name == "dual")]
    for name in allowed:
        if name == method:
            return name
    raise InputError(f"method must be one of {', '.join(allowed)}, not {quoted(method)}")


def solve(
    carpet: CarpetLike, theta: Number, *, method: str | None = None, solver: str | None = None
) -> Maximum | StageMaximum:
    """The maximum at one θ, with the measures that attain it.

    >>> import glvar
    >>> round(solve(glvar.load("six-transitions"), 0.27).value, 9)
    0.99148479
    """
    from glvar.api.sharing import stage_solver, theorem_solver

    carpet, (value,) = as_carpet(carpet), theta_array([theta]).tolist()
    with within_limits(carpet):
        if choose_method(carpet, method, primal=True) == "stages":
            return stage_solver(carpet, solver).solve(value)
        return theorem_solver(carpet, solver).solve(value)


def spectrum(
    carpet: CarpetLike,
    theta: Thetas | None = None,
    *,
    method: str | None = None,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Spectrum:
    """The Assouad spectrum at each θ in [0, 1], checked. A failed check sets `ok` to False."""
    carpet, name = as_carpet(carpet), CURVE_NAMES["assouad"]
    thetas, route = thetas_or_grid(theta), choose_method(carpet, method)
    require_tolerance(tol)
    value, bound, dual, thin, thick = np.full((5, len(thetas)), np.nan)
    region: list[str | None] = [None] * len(thetas)
    order = region.copy()
    changes: tuple[OrderChange, ...] = ()
    if route == "dinkelbach":
        from glvar.api.sharing import theorem_solver

        theorem = theorem_solver(carpet, solver)

        # Clearing noise from a pair is worth its time only at the ends, where the limit is exact.
        def values(at: float) -> tuple[float, str, float, float]:
            best = theorem.solve(at, tidy=at in (0, 1))
            thin, thick = (part.value if part else np.nan for part in (best.thin, best.thick))
            return best.value, best.region, thin, thick

        with within_limits(carpet):
            for i, found in enumerate(solved_at(thetas, values, name, progress)):
                value[i], region[i], thin[i], thick[i] = found
    elif route == "stages":
        from glvar.api.sharing import stage_solver
        from glvar.variational.stages.solver import order_changes

        stages = stage_solver(carpet, solver)
        with within_limits(carpet):
            contests = solved_at(thetas, stages.outcome, name, progress)
        for i, point in enumerate(contests):
            value[i], bound[i], order[i] = point.value, point.bound, point.order
        changes = order_changes(contests, stages.outcome, width=1)
    else:
        note_unused("the solver", solver, "the method dual solves no program")
    if route == "dual" or carpet.kind in DOMINATED:
        dual = assouad_spectrum(carpet, thetas)
    gap = abs(value - dual)
    if route == "dual":
        value = dual.copy()

    known = dimensions(carpet)
    lower = np.where(thetas < 1, known.box, known.assouad)
    upper = np.minimum(known.box / np.maximum(1 - thetas, TINY), known.assouad)
    excess = np.maximum(0, np.maximum(lower - value, value - upper))
    return Spectrum(
        kind=carpet.kind,
        status=carpet.status,
        method=route,
        tol=tol,
        ok=bool((largest_miss(gap, excess, bound - value) <= tol).all()),
        theta=thetas,
        value=value,
        dual=dual,
        gap=gap,
        thin=thin,
        thick=thick,
        excess=excess,
        lower_bound=lower,
        upper_bound=upper,
        region=tuple(region),
        order=tuple(order),
        order_changes=changes,
        bound=bound,
    )
