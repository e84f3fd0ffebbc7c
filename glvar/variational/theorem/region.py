"""A region of Theorem 3.1 on the listed maps, open to a user's own constraints."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.display import Result
from glvar.errors import InfeasibleError, InputError, SolveError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import inner_theta, rho_of
from glvar.geometry.measure import log_counts
from glvar.variational.engine.arguments import as_constraints
from glvar.variational.engine.fractional import FractionalProgram
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.solution import Iteration, Polish, Solution, Values
from glvar.variational.programs.regions import REGIONS, Maps, Prefixes
from glvar.variational.theorem.alphabets import of_columns
from glvar.variational.theorem.objective import (
    RegionName,
    objective,
    offset_of,
    rho_in,
    theorem_columns,
)

_MOST_ROWS = 600  # of the constraints; with more, no bound is sought
_BOUND_WORK = 5_000_000  # rounds of Newton's method times the cube of the rows, which is their cost


def thin_region(carpet: CarpetLike, theta: Number) -> "Region":
    """The pairs with φ(θ, v) ≤ Γ(w), on which f = s + h(w) / χ2(w).

    >>> round(thin_region("six-transitions", 0.27).solve().value, 7)
    0.9914848
    """
    return _region("thin", as_carpet(carpet, "region of Theorem 3.1"), inner_theta(theta))


def thick_region(carpet: CarpetLike, theta: Number) -> "Region":
    """The pairs with φ(θ, v) ≥ Γ(w), on which f = s + t_min + (h − t_min χ2) / (φ(θ, v) χ1)."""
    return _region("thick", as_carpet(carpet, "region of Theorem 3.1"), inner_theta(theta))


def _region(name: RegionName, carpet: Carpet, theta: float) -> "Region":
    c = theorem_columns(carpet)
    A, B, E = (row[c.entry_of] for row in (c.A, c.B, c.E))
    maps = Maps(A, B, c.fibre[c.entry_of], log_counts(carpet), c.t_min)
    rho = rho_in(prefixes := Prefixes(A, B, E), name, theta)
    program, x, w = REGIONS[name](maps, prefixes, cp.Constant(rho or rho_of(theta)))
    assert program.denominator is not None
    parts = program.numerator, program.denominator, tuple(program.constraints)
    return Region(carpet, theta, x, w, *parts, program, rho is None, offset_of(name, of_columns(c)))


@dataclass(frozen=True, eq=False)
class RegionMaximum(Result):
    """`value` is f(θ, v, w). A ratio in the `history` is f less the `offset`.

    `bound` is above the region's maximum. It is infinite under constraints that are not linear,
    or if the engine cannot close it within its limit on work.
    """

    value: float
    v: Floats
    w: Floats
    history: tuple[Iteration, ...] = field(repr=False)
    bound: float = np.inf
    offset: float = np.nan  # s for the thin region, and s + t_min for the thick
    polish: Polish | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()  # on what failed, and what answered in its place
    _on_letters: Floats | None = field(default=None, repr=False)  # w, as the program had it


@dataclass(frozen=True, eq=False)
class Region:
    """A region as a fractional program in `w`, and in `x`, which is a multiple of v."""

    carpet: Carpet
    theta: float
    x: cp.Variable
    w: cp.Variable
    numerator: cp.Expression
    denominator: cp.Expression
    constraints: tuple[cp.Constraint, ...]
    _posed: EntropyProgram | None = field(default=None, repr=False)
    _is_empty: bool = field(default=False, repr=False)  # under the constraints as they were posed
    _offset: float = field(default=np.nan, repr=False)

    def solve(
        self, constraints: Iterable[cp.Constraint] = (), *, solver: str | None = None
    ) -> RegionMaximum | None:
        """The maximum of f under these further constraints, or None if no pair meets them."""
        if self._is_empty and self._posed and self.constraints == tuple(self._posed.constraints):
            return None
        try:
            best = self._maximum([*self.constraints, *as_constraints(constraints)], solver)
        except InfeasibleError:
            return None
        x, w = (np.maximum(best.point[variable], 0) for variable in (self.x, self.w))
        v, w = x / x.sum(), w / w.sum()
        value = objective(self.carpet, self.theta, v, w)
        bound = value + max(best.bound - best.value, 0)
        return RegionMaximum(
            value, v, w, best.history, bound, self._offset, best.polish, best.notes
        )

    def _maximum(self, constraints: list[cp.Constraint], solver: str | None) -> Solution[Values]:
        """With a bound, if the engine can close one. Any convex constraints will do without."""

        def without_bound() -> Solution[Values]:
            return FractionalProgram(
                self.numerator, self.denominator, constraints, solver=solver
            ).solve()

        rows, posed = sum(constraint.size for constraint in constraints), self._posed
        if not posed or posed.numerator is not self.numerator or rows > _MOST_ROWS:
            return without_bound()
        try:
            return EntropyProgram(
                posed.entropies,
                constraints,
                linear=posed.linear,
                denominator=self.denominator,
                solver=solver,
            )._solved(rounds=1 + _BOUND_WORK // max(rows, 1) ** 3)
        except InfeasibleError:  # but a user's rounded numbers may meet a solver's tolerance
            with suppress(InputError, SolveError):
                return without_bound()
            raise
        except (InputError, SolveError):
            return without_bound()
