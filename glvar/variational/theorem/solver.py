"""Theorem 3.1 of arXiv:2401.07168: the larger of the thin and the thick region's maximum."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import get_args

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.display import Result
from glvar.errors import SolveError
from glvar.geometry.theta import rho_of
from glvar.variational.engine.dinkelbach import Iteration
from glvar.variational.engine.forms import Forms
from glvar.variational.theorem.objective import evaluate, theorem_columns
from glvar.variational.theorem.regions import RegionMaximum
from glvar.variational.theorem.scaled import RegionName
from glvar.variational.theorem.working_set import RegionSolution, RegionSolver

#: Regions whose maxima are this near both count as attaining the maximum.
TIE = 5e-10


@dataclass(frozen=True, eq=False)
class Maximum(Result):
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


class TheoremSolver:
    """Both regions of one carpet, compiled once. It is fastest on θ in order.

    One that `remembers` keeps the solutions at every θ.
    """

    def __init__(self, carpet: Carpet, solver: str | None = None, remembers: bool = False) -> None:
        self._columns = columns = theorem_columns(carpet)
        self._status, self._forms = carpet.status, Forms(solver)
        self._regions: dict[RegionName, Callable[[float], RegionSolution | None]] = {}
        for region in get_args(RegionName):
            solve = RegionSolver(columns, region, self._forms).solve
            self._regions[region] = cache(solve) if remembers else solve

    @property
    def seconds(self) -> float:
        """The time spent inside the conic solver, for a carpet small enough to solve whole."""
        return self._forms.seconds

    def solve(self, theta: float, *, tidy: bool = True) -> Maximum:
        """The maximum at θ in [0, 1].

        `tidy` clears the solver's noise from both pairs. Without it, only the better is polished.
        """
        solved = [self._solve_region(region, theta) for region in self._regions]
        leader = max(filter(None, solved), key=lambda solution: solution.value)
        thin, thick = (
            self._evaluated(solution, theta, tidy or solution is leader, tidy) if solution else None
            for solution in solved
        )
        best = max((found for found in (thin, thick) if found), key=lambda found: found.value)
        region: RegionName = "thin" if thin and thin.value >= best.value - TIE else "thick"
        return Maximum(
            theta, best.value, best.v, best.w, region, best.history, thin, thick, self._status
        )

    def _solve_region(self, region: RegionName, theta: float) -> RegionSolution | None:
        try:
            return self._regions[region](rho_of(theta))
        except SolveError as error:
            raise SolveError(f"in the {region} region at θ = {theta!r}: {error}") from None

    def _evaluated(
        self, solution: RegionSolution, theta: float, polish: bool, tidy: bool
    ) -> RegionMaximum:
        columns, (v, w) = self._columns, solution.pair(polish=polish, tidy=tidy)
        value = evaluate(columns, rho_of(theta), v, w, columns.fibre_entropy(w))
        return RegionMaximum(value, columns.expand(v), columns.expand(w), solution.history)
