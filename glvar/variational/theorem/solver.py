"""Theorem 3.1 of arXiv:2401.07168: the larger of the thin and the thick region's maximum."""

from dataclasses import dataclass, field

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.errors import ADVICE, SolveError
from glvar.formats.theta import rho_of
from glvar.geometry.columns import Columns
from glvar.limits import REGION_TIE
from glvar.results.spectra import Explained, Outcome
from glvar.variational.engine.conic import worst_error
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.program import SMALL_RATIO
from glvar.variational.engine.solution import Iteration, Solution, Values
from glvar.variational.programs.regions import REGIONS, Maps, Prefixes
from glvar.variational.theorem.objective import (
    RegionName,
    evaluate,
    extreme_map,
    offset_of,
    rho_in,
    theorem_columns,
)
from glvar.variational.theorem.region import RegionMaximum

_POLISHED = 2e-12  # how near the two bounds come when Newton's method arrives


@dataclass(frozen=True, eq=False)
class Maximum(Explained):
    """The best pair found, with value f(θ, v, w). An empty region is None.

    `region` is "thin" whenever the thin region attains the maximum, as both do on their border.
    """

    theta: float
    value: float
    v: Floats
    w: Floats
    region: RegionName
    history: tuple[Iteration, ...]
    thin: RegionMaximum | None = field(repr=False)
    thick: RegionMaximum | None = field(repr=False)
    status: Status = "theorem"  # of the claim that this is the spectrum
    bound: float = np.inf  # above f on both regions, from the multipliers

    def outcome(self) -> Outcome:
        thin, thick = (part.value if part else np.nan for part in (self.thin, self.thick))
        return Outcome(self.theta, self.value, self.bound, None, self.region, thin, thick)


class TheoremSolver:
    """Both regions of one carpet, compiled once. It is fastest on θ in ascending order."""

    def __init__(self, carpet: Carpet, solver: str | None = None) -> None:
        columns, linear = theorem_columns(carpet), LinearSolver()
        self._status = carpet.status
        self._thin = _RegionSolver("thin", columns, solver, linear)
        self._thick = _RegionSolver("thick", columns, solver, linear)

    def solve(self, theta: float) -> Maximum:
        """The maximum at θ in [0, 1]."""
        in_thin, in_thick = self._thin.solve(theta), self._thick.solve(theta)
        found = [maximum for maximum in (in_thin, in_thick) if maximum]
        best = max(found, key=lambda maximum: maximum.value)
        is_thin = in_thin is not None and in_thin.value >= best.value - REGION_TIE
        return Maximum(
            theta=theta,
            value=best.value,
            v=best.v,
            w=best.w,
            region="thin" if is_thin else "thick",
            history=best.history,
            thin=in_thin,
            thick=in_thick,
            status=self._status,
            bound=max(maximum.bound for maximum in found),
        )

    def outcome(self, theta: float) -> Outcome:
        return self.solve(theta).outcome()


class _RegionSolver:
    """At a region's end its two constraints are parallel, so one map's entry of x is eliminated."""

    def __init__(
        self, name: RegionName, c: Columns, solver: str | None, linear: LinearSolver
    ) -> None:
        self._name, self._columns, self._linear = name, c, linear
        self._offset = offset_of(name, c)
        self._extreme, self._prefixes = extreme_map(c, name), np.arange(len(c.B))
        if 2 * len(c.B) + 4 > SMALL_RATIO:
            # x enters only through Γ(v), and the two extremes between them give it every value.
            self._prefixes = np.unique([extreme_map(c, "thin"), extreme_map(c, "thick")])
        self._rho = cp.Parameter(nonneg=True)
        self._program, self._x, self._w = REGIONS[name](
            Maps(c.A, c.B, c.fibre, c.log_count, c.t_min),
            Prefixes(c.B[self._prefixes], c.E[self._prefixes]),
            self._rho,
            solver,
        )
        self._latest: tuple[float, Solution[Values] | None] = 0.0, None

    def solve(self, theta: float) -> RegionMaximum | None:
        """The region's maximum, or None if it is empty."""
        if (rho := rho_in(self._columns, self._name, theta)) is None:
            return None
        self._rho.value, (before, latest) = rho, self._latest
        found = self._program.bounded(
            self._linear,
            start=latest if before <= rho <= 1e3 * before else None,
            accuracy=_POLISHED,
            pivot=(self._x, int(np.searchsorted(self._prefixes, self._extreme))),
        )
        if not found.is_within(worst_error(self._program.solver)):
            raise SolveError(
                f"in the {self._name} region at θ = {theta!r} the solver stalled. {ADVICE}"
            )
        self._latest = rho, found
        c, x, w = self._columns, found.point[self._x], found.point[self._w]
        v = np.bincount(self._prefixes, x / x.sum(), len(w)).astype(float)
        value = evaluate(c, rho_of(theta), v, w, c.fibre_entropy(w))
        bound = max(self._offset + found.bound, value)
        v, w = c.expand(v), c.expand(w)
        return RegionMaximum(
            value, v, w, found.history, bound, self._offset, found.polish, found.notes
        )
