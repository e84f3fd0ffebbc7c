"""The maximising measures along θ: the solver's beside the exact ones, or the stages'."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glvar import limits
from glvar.api.spectrum import Spectrum, checked
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.classes import family_of
from glvar.display import Result, present
from glvar.duality.maximisers import Maximiser
from glvar.formats.loading import SetLike, as_set
from glvar.formats.theta import Thetas, inner_theta, theta_array
from glvar.geometry.measure import measure
from glvar.progress import solved_at
from glvar.results.curves import Curve
from glvar.results.measures import Measure
from glvar.results.spectra import order_changes
from glvar.results.transitions import OrderChange
from glvar.results.weights import MOST_SHOWN
from glvar.variational import objective
from glvar.variational.stages.solver import StageMaximum
from glvar.variational.theorem.solver import Maximum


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


@dataclass(frozen=True, eq=False)
class MaximumPath(Curve):
    """The maximum at each θ, with its check, for a class that has no exact maximisers."""

    status: Status
    theta: Floats = field(repr=False)
    points: tuple[Maximum, ...]
    check: Spectrum

    _COLUMNS = ("theta", "value", "bound", "v", "w", "status")

    def _columns(self) -> dict[str, Any]:
        first = present(self.points[0])
        names = [name for name in (*self._COLUMNS, "words", "holds") if name in first]
        return {name: [getattr(point, name) for point in self.points] for name in names}


def measures(
    carpet: SetLike,
    theta: Thetas,
    *,
    method: str | None = None,
    solver: str | None = None,
    bracket: float = 1e-6,
    progress: Progress | None = None,
) -> MeasurePath | StagePath | MaximumPath:
    """The measures that attain the spectrum at each θ strictly between 0 and 1.

    For the stage programs, each change of the best order is narrowed to a `bracket` in θ.
    """
    limits.require_between("bracket", bracket, 1e-12, 1)
    family = family_of(as_set(carpet))
    thetas = np.array([inner_theta(value) for value in theta_array(theta).tolist()])
    chosen, status = family.solver(method, solver), family.status("assouad_spectrum")
    found = tuple(solved_at(thetas, chosen.solve, "maximisers", progress))
    if isinstance(found[0], StageMaximum):
        outcomes = [point.outcome() for point in found]
        return StagePath(status, thetas, found, order_changes(outcomes, chosen.outcome, bracket))
    if exact := family.exact_maximisers():
        return _beside_the_exact_pairs(family.carpet, thetas, found, exact(thetas))
    outcomes = [point.outcome() for point in found]
    check = checked(family, family.method(method), thetas, outcomes, limits.DEFAULT_TOLERANCE)
    return MaximumPath(status, thetas, found, check)


def _beside_the_exact_pairs(
    carpet: Carpet, thetas: Floats, found: Sequence[Maximum], formula: Sequence[Maximiser]
) -> MeasurePath:
    def compare(at: float, best: Maximum, exact: Maximiser) -> Comparison:
        def pair(v: Floats, w: Floats) -> Pair:
            return Pair(objective(carpet, at, v, w), measure(carpet, v), measure(carpet, w))

        return Comparison(at, pair(best.v, best.w), pair(exact.v, exact.w), exact)

    points = tuple(map(compare, thetas.tolist(), found, formula))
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


def uniqueness(found: Maximiser) -> list[str]:
    """Sentences on where w and v lie, and on whether others would do as well."""
    where = _numbered("column", found.support)
    w = f"w is unique, {'a mixture of' if len(found.support) > 1 else 'on'} {where}."
    if not found.unique:
        condition = {"i": " with Γ(w) ≤ φ(θ)", "iv": " with Γ(w) ≥ φ(θ)", "constant": ""}
        w = (
            f"w is not unique: it is z(t, p) for any p on {_numbered('column', found.columns)}"
            f"{condition.get(found.case, ' with Γ(w) = φ(θ)')}. The exact pair shows one."
        )
    if found.v_free:
        return [w, f"v is free: with this w, any v with Γ(v) ≥ {found.v_gamma_min:.6f} will do."]
    return [w, f"v lies on the most eccentric {_numbered('map', found.eccentric_maps)}."]


def _numbered(noun: str, numbers: Iterable[int]) -> str:
    *most, last = numbers
    if len(most) > MOST_SHOWN:
        return f"{len(most) + 1:,} {noun}s"
    return f"{noun}s {', '.join(map(str, most))} and {last}" if most else f"{noun} {last}"
