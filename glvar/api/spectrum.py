"""The spectrum by a chosen route, held against τ* or against the known bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glvar.arrays import TINY, Floats, Progress
from glvar.carpets.standings import Status
from glvar.classes import family_of
from glvar.classes.family import Family
from glvar.display import optional
from glvar.errors import note_unused
from glvar.formats.loading import SetLike, as_set
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.results.curves import Curve, largest_miss
from glvar.results.spectra import Outcome, Words, order_changes
from glvar.results.transitions import OrderChange


@dataclass(frozen=True, eq=False)
class Spectrum(Curve):
    """Arrays over θ, with NaN (or None) where a quantity does not apply or a region is empty."""

    kind: str
    status: Status
    method: str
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
    upper_bound: Floats = field(repr=False)  # min(box / (1 − θ), quasi-Assouad)
    region: tuple[str | None, ...] = field(repr=False)
    order: tuple[str | None, ...] = field(repr=False)
    order_changes: tuple[OrderChange, ...] = field(repr=False)
    bound: Floats  # above the programs' maximum, from their multipliers or from a polytope
    words: tuple[Words | None, ...] | None = optional()  # the best, on a sofic carpet
    holds: str | None = optional()
    _COLUMNS = (
        *("theta", "value", "dual", "gap", "region", "thin", "thick", "order"),
        *("lower_bound", "upper_bound", "excess", "bound", "miss", "status"),
    )
    _OPTIONAL = "words", "holds"

    @property
    def miss(self) -> Floats:
        """At each θ, the largest of the gap, the excess, and the distance to the bound."""
        return largest_miss(self.gap, self.excess, self.bound - self.value)


def spectrum(
    carpet: SetLike,
    theta: Thetas | None = None,
    *,
    method: str | None = None,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Spectrum:
    """The Assouad spectrum at each θ in [0, 1], checked. A failed check sets `ok` to False."""
    family, thetas = family_of(as_set(carpet)), thetas_or_grid(theta)
    chosen = family.method(method)
    require_tolerance(tol)
    if (found := family.outcomes(chosen, thetas, solver, progress)) is None:
        note_unused("the solver", solver, f"the method {chosen} solves no program")
    return checked(family, chosen, thetas, found, tol)


def checked(
    family: Family[Any], method: str, thetas: Floats, found: Sequence[Outcome] | None, tol: float
) -> Spectrum:
    """The solver's outcomes beside all that checks them; or with none, the dual formula alone."""
    value, bound, gap, thin, thick = np.full((5, len(thetas)), np.nan)
    regions = orders = (None,) * len(thetas)
    if found:
        value, bound, thin, thick = np.array([(x.value, x.bound, x.thin, x.thick) for x in found]).T
        regions, orders = zip(*((x.region, x.order) for x in found), strict=True)
    dual = family.dual(thetas, found)
    if method != "dual":
        gap = abs(value - dual)
    elif not found:
        value = dual.copy()

    # Only closed forms check a value: a sponge's box dimension may itself come from the engine.
    box, limit = family.box_dimension(), family.limit_bounds()
    least, most = _general_bounds(thetas, family.box_bounds(), limit)
    excess = np.maximum(0, np.maximum(least - value, value - most))
    lower, upper = _general_bounds(thetas, (box, box), limit)
    return Spectrum(
        kind=family.carpet.kind,
        status=family.status("assouad_spectrum"),
        method=method,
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
        region=regions,
        order=orders,
        order_changes=order_changes(found or ()),
        bound=bound,
        words=tuple(x.words for x in found) if found and found[0].words else None,
        holds=family.holds,
    )


def _general_bounds(
    thetas: Floats, box: tuple[float, float], limit: tuple[float, float]
) -> tuple[Floats, Floats]:
    """box ≤ spectrum ≤ min(box / (1 − θ), quasi-Assouad), for dimensions between two bounds."""
    upper = np.minimum(box[1] / np.maximum(1 - thetas, TINY), limit[1])
    return np.where(thetas < 1, box[0], limit[0]), upper
