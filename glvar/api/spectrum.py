"""The spectrum by a chosen route, held against τ* or against the known bounds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from glvar.arrays import TINY, Floats, Progress
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVE_NAMES, Status
from glvar.carpets.system import Kind, filled_axes
from glvar.duality import assouad_spectrum
from glvar.errors import note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.theta import Thetas, theta_array
from glvar.geometry.transitions import OrderChange
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.routes.curves import Curve, largest_miss, solved_at, thetas_or_grid, within_limits
from glvar.routes.dimensions import box_dimension, closed_forms
from glvar.routes.spectra import Method, assouad_solver, choose_method
from glvar.routes.table import has_tau

if TYPE_CHECKING:
    from glvar.variational.stages.solver import StageMaximum
    from glvar.variational.theorem.solver import Maximum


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
    bound: Floats  # above the programs' maximum, from their multipliers

    _COLUMNS = (
        *("theta", "value", "dual", "gap", "region", "thin", "thick", "order"),
        *("lower_bound", "upper_bound", "excess", "bound", "miss", "status"),
    )

    @property
    def miss(self) -> Floats:
        """At each θ, the largest of the gap, the excess, and the distance to the bound."""
        return largest_miss(self.gap, self.excess, self.bound - self.value)


def solve(
    carpet: CarpetLike, theta: Number, *, method: str | None = None, solver: str | None = None
) -> Maximum | StageMaximum:
    """The maximum at one θ, with the measures that attain it.

    >>> import glvar
    >>> round(solve(glvar.load("six-transitions"), 0.27).value, 9)
    0.99148479
    """
    carpet, (value,) = as_carpet(carpet), theta_array([theta]).tolist()
    with within_limits(carpet):
        return assouad_solver(carpet, method, solver).solve(value)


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
    thetas, chosen = thetas_or_grid(theta), choose_method(carpet, method)
    require_tolerance(tol)
    value, bound, dual, thin, thick = np.full((5, len(thetas)), np.nan)
    region: list[str | None] = [None] * len(thetas)
    order = region.copy()
    changes: tuple[OrderChange, ...] = ()
    if chosen == "dinkelbach":
        from glvar.variational.theorem.solver import TheoremSolver

        theorem = TheoremSolver(carpet, solver)

        def values(at: float) -> tuple[float, float, str, float, float]:
            best = theorem.solve(at)
            thin, thick = (part.value if part else np.nan for part in (best.thin, best.thick))
            return best.value, best.bound, best.region, thin, thick

        with within_limits(carpet):
            for i, found in enumerate(solved_at(thetas, values, name, progress)):
                value[i], bound[i], region[i], thin[i], thick[i] = found
    elif chosen == "stages":
        from glvar.variational.stages.solver import StageSolver, order_changes

        stages = StageSolver(carpet, solver)
        with within_limits(carpet):
            outcomes = solved_at(thetas, stages.outcome, name, progress)
        for i, point in enumerate(outcomes):
            value[i], bound[i], order[i] = point.value, point.bound, point.order
        changes = order_changes(outcomes, stages.outcome, width=1)
    else:
        note_unused("the solver", solver, f"the method {chosen} solves no program")
    if chosen == "constant":
        value[:] = bound[:] = filled_axes(carpet)
    if chosen == "dual" or has_tau(carpet):
        dual = assouad_spectrum(carpet, thetas)
    gap = abs(value - dual)
    if chosen == "dual":
        value = dual.copy()

    # Only closed forms check a value: a sponge's box dimension may itself come from the engine.
    assouad, box = closed_forms(carpet)["assouad"], box_dimension(carpet)
    least, most = _general_bounds(thetas, closed_forms(carpet)["box"], assouad)
    excess = np.maximum(0, np.maximum(least - value, value - most))
    lower, upper = _general_bounds(thetas, (box, box), assouad)
    return Spectrum(
        kind=carpet.kind,
        status=carpet.status,
        method=chosen,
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


def _general_bounds(
    thetas: Floats, box: tuple[float, float], assouad: float
) -> tuple[Floats, Floats]:
    """box ≤ spectrum ≤ min(box / (1 − θ), Assouad), for a box dimension between two bounds."""
    upper = np.minimum(box[1] / np.maximum(1 - thetas, TINY), assouad)
    return np.where(thetas < 1, box[0], assouad), upper
