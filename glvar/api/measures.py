"""The maximising measures along θ: the solver's beside the exact ones, or the stages'."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Progress
from glvar.carpets.standings import Status
from glvar.display import Result
from glvar.duality.maximisers import Maximiser, maximisers_along
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.measure import Measure, measure
from glvar.geometry.theta import Thetas, inner_theta, theta_array
from glvar.geometry.transitions import OrderChange
from glvar.routes.curves import Curve, solved_at
from glvar.routes.spectra import choose_method
from glvar.variational import objective
from glvar.variational.stages.solver import StageMaximum, StageSolver, order_changes
from glvar.variational.theorem.solver import TheoremSolver


@dataclass(frozen=True, eq=False)
class Pair(Result):
    """A pair with its statistics, and f(θ, v, w)."""

    value: float
    v: Measure
    w: Measure


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """At one θ: the solver's pair, an exact pair, and the description of all maximisers."""

    theta: float
    solver: Pair
    exact: Pair
    maximisers: Maximiser


@dataclass(frozen=True, eq=False)
class MeasurePath(Curve):
    """The maximisers of Theorem 3.1. Weight arrays have a row for each θ."""

    status: Status
    theta: Floats
    t: Floats
    solver_v: Floats
    solver_w: Floats
    exact_v: Floats
    exact_w: Floats
    points: tuple[Comparison, ...] = field(repr=False)

    _COLUMNS = ("theta", "t", "solver_v", "solver_w", "exact_v", "exact_w", "status")


@dataclass(frozen=True, eq=False)
class StagePath(Curve):
    """The best order and its stages at each θ, and where between them the order changes."""

    status: Status
    theta: Floats = field(repr=False)
    points: tuple[StageMaximum, ...]
    order_changes: tuple[OrderChange, ...]

    _COLUMNS = ("theta", "value", "bound", "order", "status")

    def _columns(self) -> dict[str, Any]:
        return {name: [getattr(point, name) for point in self.points] for name in self._COLUMNS}


def measures(
    carpet: CarpetLike,
    theta: Thetas,
    *,
    method: str | None = None,
    solver: str | None = None,
    bracket: float = 1e-6,
    progress: Progress | None = None,
) -> MeasurePath | StagePath:
    """The measures that attain the spectrum at each θ strictly between 0 and 1.

    For the stage programs, each change of the best order is narrowed to a `bracket` in θ.
    """
    limits.require_between("bracket", bracket, 1e-12, 1)
    carpet = as_carpet(carpet)
    thetas = np.array([inner_theta(value) for value in theta_array(theta).tolist()])
    if choose_method(carpet, method, primal=True) == "stages":
        stages = StageSolver(carpet, solver)
        found = tuple(solved_at(thetas, stages.solve, "maximisers", progress))
        return StagePath(
            carpet.status, thetas, found, order_changes(found, stages.outcome, bracket)
        )
    theorem = TheoremSolver(carpet, solver)
    formula = dict(zip(thetas.tolist(), maximisers_along(carpet, thetas), strict=True))

    def compare(at: float) -> Comparison:
        def pair(v: Floats, w: Floats) -> Pair:
            return Pair(objective(carpet, at, v, w), measure(carpet, v), measure(carpet, w))

        best, exact = theorem.solve(at), formula[at]
        return Comparison(at, pair(best.v, best.w), pair(exact.v, exact.w), exact)

    points = tuple(solved_at(thetas, compare, "maximisers", progress))
    return MeasurePath(
        carpet.status,
        thetas,
        t=np.array([point.maximisers.t for point in points]),
        solver_v=np.array([point.solver.v.weights for point in points]),
        solver_w=np.array([point.solver.w.weights for point in points]),
        exact_v=np.array([point.exact.v.weights for point in points]),
        exact_w=np.array([point.exact.w.weights for point in points]),
        points=points,
    )
