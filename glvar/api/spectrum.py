"""The spectrum by a chosen route, held against τ* or against the known bounds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeVar, get_args

import numpy as np

from glvar.api.dimensions import dimensions
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import DOMINATED, GATZOURAS_LALLEY, Carpet, Kind, Status
from glvar.carpets.numbers import Number
from glvar.display import Result, quoted
from glvar.duality import assouad_spectrum
from glvar.duality.comparison import DEFAULT_TOLERANCE, require_tolerance
from glvar.errors import InputError
from glvar.geometry.theta import OrderChange, Thetas, theta_array

if TYPE_CHECKING:
    from glvar.variational.stages.solver import StageMaximum
    from glvar.variational.theorem.solver import Maximum

Method = Literal["dinkelbach", "dual", "stages"]
Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Spectrum(Result):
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

    @property
    def miss(self) -> Floats:
        """At each θ, the largest of the gap, the excess, and the distance to the bound."""
        return largest_miss(self.gap, self.excess, self.bound - self.value)


def largest_miss(*misses: Floats) -> Floats:
    """At each θ, the largest in size of those that apply."""
    return np.asarray(np.fmax.reduce(np.abs(misses)))


def choose_method(carpet: Carpet, method: str | None, *, primal: bool = False) -> Method:
    """The route asked for, or the class's default. `primal` rules out the one with no maximiser."""
    if method is None:
        return "dinkelbach" if carpet.kind in GATZOURAS_LALLEY else "stages"
    allowed: list[Method] = [name for name in get_args(Method) if not (primal and name == "dual")]
    for name in allowed:
        if name == method:
            return name
    raise InputError(f"method must be one of {', '.join(allowed)}, not {quoted(method)}")


def in_ascending_order(
    thetas: Floats, solve_at: Callable[[float], Found], progress: Progress | None
) -> Iterator[tuple[int, Found]]:
    """Solve at each θ, starting from its neighbour; each result comes with its index."""
    for index in np.argsort(thetas, kind="stable").tolist():
        yield index, solve_at(float(thetas[index]))
        if progress:
            progress()


def solve(
    carpet: Carpet, theta: Number, *, method: str | None = None, solver: str | None = None
) -> Maximum | StageMaximum:
    """The maximum at one θ, with the measures that attain it.

    >>> import glvar
    >>> round(solve(glvar.load("six-transitions"), 0.27).value, 9)
    0.99148479
    """
    from glvar.variational.stages.solver import StageSolver
    from glvar.variational.theorem.solver import TheoremSolver

    (value,) = theta_array([theta]).tolist()
    if choose_method(carpet, method, primal=True) == "stages":
        return StageSolver(carpet, solver).solve(value)
    return TheoremSolver(carpet, solver).solve(value)


def spectrum(
    carpet: Carpet,
    theta: Thetas,
    *,
    method: str | None = None,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Spectrum:
    """The Assouad spectrum at each θ in [0, 1], checked. A failed check sets `ok` to False."""
    thetas, route = theta_array(theta), choose_method(carpet, method)
    require_tolerance(tol)
    value, bound, dual, thin, thick = np.full((5, len(thetas)), np.nan)
    region: list[str | None] = [None] * len(thetas)
    order = region.copy()
    changes: tuple[OrderChange, ...] = ()
    if route == "dinkelbach":
        from glvar.variational.theorem.solver import TheoremSolver

        theorem = TheoremSolver(carpet, solver)
        # Clearing noise from a pair is worth its time only at the ends, where the limit is exact.
        for i, best in in_ascending_order(
            thetas, lambda at: theorem.solve(at, tidy=at in (0, 1)), progress
        ):
            value[i], region[i] = best.value, best.region
            thin[i], thick[i] = (part.value if part else np.nan for part in (best.thin, best.thick))
    elif route == "stages":
        from glvar.variational.stages.solver import StageSolver, order_changes

        stages = StageSolver(carpet, solver)
        found = dict(in_ascending_order(thetas, stages.contest, progress))
        for i, point in found.items():
            value[i], bound[i], order[i] = point.value, point.bound, point.order
        changes = order_changes(list(found.values()), stages.contest, width=1)
    if route == "dual" or carpet.kind in DOMINATED:
        dual = assouad_spectrum(carpet, thetas)
    gap = abs(value - dual)
    if route == "dual":
        value = dual.copy()

    known = dimensions(carpet)
    lower = np.where(thetas < 1, known.box, known.assouad)
    upper = np.minimum(known.box / np.maximum(1 - thetas, 1e-300), known.assouad)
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
