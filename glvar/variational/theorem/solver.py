"""Theorem 3.1 of arXiv:2401.07168: the larger of the thin and the thick region's maximum."""

from dataclasses import dataclass, field, replace

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.display import optional
from glvar.errors import ADVICE, SolveError
from glvar.formats.theta import rho_of
from glvar.limits import REGION_TIE
from glvar.results.measures import CarpetWeights, MarkovMeasure
from glvar.results.spectra import Explained, Outcome
from glvar.variational.engine.conic import worst_error
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.solution import ACCURACY, Iteration, Solution, Values
from glvar.variational.programs.regions import REGIONS
from glvar.variational.theorem.alphabets import Alphabet, of_columns
from glvar.variational.theorem.objective import (
    RegionName,
    evaluate,
    extreme_prefix,
    offset_of,
    rho_in,
    theorem_columns,
)
from glvar.variational.theorem.region import RegionMaximum

_POLISHED = 2e-12  # how near the two bounds come when Newton's method arrives
_ROOMS = 1e-10, 2e-9, 4e-8  # relative, in ρ; each is tried if the one before it stalls
_FAR = 10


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
    bound: float = np.inf  # above f on both regions, from the multipliers or from a polytope
    words: tuple[tuple[int, ...], ...] | None = optional()  # that w lies over, if it is sofic
    markov: tuple[MarkovMeasure, ...] | None = optional()  # and its part over each of them
    by_carpet: tuple[CarpetWeights, ...] | None = optional()  # v and w, for a random carpet
    holds: str | None = optional()

    def outcome(self) -> Outcome:
        thin, thick = (part.value if part else np.nan for part in (self.thin, self.thick))
        return Outcome(
            self.theta, self.value, self.bound, None, self.region, thin, thick, self.words
        )


class TheoremSolver:
    """Both regions on some letters, compiled once. It is fastest on θ in ascending order."""

    def __init__(self, letters: Alphabet, status: Status, solver: str | None = None) -> None:
        self._status, linear = status, LinearSolver()
        self._thin = _RegionSolver("thin", letters, solver, linear)
        self._thick = _RegionSolver("thick", letters, solver, linear)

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


def theorem_solver(carpet: Carpet, solver: str | None = None) -> TheoremSolver:
    """Of an ordinary carpet."""
    return TheoremSolver(of_columns(theorem_columns(carpet)), carpet.status, solver)


class _RegionSolver:
    """At a region's end its two constraints are parallel, so one map's entry of x is eliminated."""

    def __init__(
        self, name: RegionName, letters: Alphabet, solver: str | None, linear: LinearSolver
    ) -> None:
        self._name, self._letters, self._linear = name, letters, linear
        self._rho = cp.Parameter(nonneg=True)
        self._program, self._x, self._w = REGIONS[name](
            letters.maps, letters.prefixes, self._rho, solver
        )
        self._latest: tuple[float, Solution[Values] | None] = 0.0, None

    def solve(self, theta: float) -> RegionMaximum | None:
        """The region's maximum, or None if it is empty."""
        letters, name = self._letters, self._name
        if (exact := rho_in(letters.prefixes, name, theta)) is None:
            return None
        for rho in dict.fromkeys(self._posed_at(exact, room) for room in _ROOMS):
            self._rho.value, (before, latest) = rho, self._latest
            found = self._program.bounded(
                self._linear,
                start=latest if before <= rho <= 1e3 * before else None,
                accuracy=_POLISHED if letters.maps.balance is None else ACCURACY,
                pivot=(self._x, extreme_prefix(letters.prefixes, name)),
            )
            if found.is_within(worst_error(self._program.solver)):
                break
        else:
            raise SolveError(f"in the {name} region at θ = {theta!r} the solver stalled. {ADVICE}")
        self._latest = rho, found
        v, w = found.point[self._x] / found.point[self._x].sum(), found.point[self._w]
        value = evaluate(letters, rho_of(theta), v, w, letters.fibre_entropy(w))
        offset = offset_of(name, letters)
        factor = exact / rho if name == "thick" else 1.0  # there the ratio is proportional to ρ
        bound = max(offset + factor * found.bound, value)
        history = tuple(
            replace(step, parameter=factor * step.parameter, ratio=factor * step.ratio)
            for step in found.history
        )
        pair = letters.v_on_maps(v), letters.w_on_maps(w)
        return RegionMaximum(value, *pair, history, bound, offset, found.polish, found.notes, w)

    def _posed_at(self, rho: float, room: float) -> float:
        """Under further constraints, the ρ at which the program is solved. f is still taken at θ.

        A region with no interior need have no multipliers, so it is made a little larger. Far past
        the other region's end, ρ no longer changes the maximiser, and is kept to a moderate size.
        """
        if self._letters.maps.balance is None:
            return rho
        ends = self._letters.prefixes.A / self._letters.prefixes.E
        if self._name == "thin":
            return float(np.clip(rho, ends.min() * (1 + room), ends.max() * _FAR))
        return float(np.clip(rho, ends.min() / _FAR, ends.max() * (1 - room)))
