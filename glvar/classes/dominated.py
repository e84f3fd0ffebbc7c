"""Carpets in columns with every b ≤ a, on which Theorem A of arXiv:2401.07168 is the check."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.classes.family import (
    ClosedForms,
    Formula,
    SpectrumSolver,
    SquareSolver,
    remembered,
)
from glvar.classes.systems import QUICK_BY_FORMULAS, Separated
from glvar.duality.formula import assouad_spectrum, tangency
from glvar.duality.maximisers import Maximiser, maximisers_along
from glvar.duality.pressure import phi
from glvar.errors import InputError
from glvar.formulas.intermediate import intermediate_dimensions
from glvar.geometry.columns import box_measure, columns_of
from glvar.results.spectra import Outcome
from glvar.results.transitions import Transitions, of_kinks

if TYPE_CHECKING:
    from glvar.variational.intermediate.covers import Covers, Ends


_CONSTANTS = "projection", "t_min", "t_max", "kappa_min", "kappa_max"
_UNIFORM = 1e-13  # columns whose dimensions are this near make the intermediate dimensions constant


class Dominated(Separated):
    """Some map may be a square, so Theorem 3.1 does not apply, and the stage programs do."""

    description = "carpet in columns with some squares"
    quick = QUICK_BY_FORMULAS

    @remembered
    def closed_forms(self) -> ClosedForms:
        c = columns_of(self.carpet)
        return ClosedForms(
            box=(c.projection + c.t_min,) * 2,
            assouad=c.projection + c.t_max,
            lower=c.projection + float(c.dimensions.min()),
            constants={name: getattr(c, name) for name in _CONSTANTS},
        )

    def box_measure(self) -> Floats:
        return columns_of(self.carpet).expand(box_measure(columns_of(self.carpet)))

    def formula(self) -> Formula:
        return partial(assouad_spectrum, self.carpet)

    def multiplier(self, found: Outcome) -> float:
        return float(tangency(self.carpet, phi(self.carpet, np.array([found.theta]))).t[0])

    def exact_maximisers(self) -> Callable[[Floats], Sequence[Maximiser]]:
        return partial(maximisers_along, self.carpet)

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        from glvar.variational.lower.solver import LowerSolver

        return LowerSolver(self.carpet, solver, tol)

    def _varying_covers(self, ends: Ends) -> Covers:
        from glvar.variational.intermediate.covers import PlanarCovers

        return PlanarCovers(self.carpet, ends, reaches_squares=True)


class GatzourasLalley(Dominated):
    """Every b < a. The default method solves the two regions of Theorem 3.1."""

    description = "Gatzouras–Lalley carpet"

    def solvers(self) -> Mapping[str, Callable[[str | None], SpectrumSolver]]:
        return {"dinkelbach": self._by_regions, **super().solvers()}

    def _by_regions(self, solver: str | None) -> SpectrumSolver:
        from glvar.variational.theorem.solver import theorem_solver

        return theorem_solver(self.carpet, solver)

    def covers(self) -> Covers:
        from glvar.variational.intermediate.covers import Covers, PlanarCovers

        if np.ptp(columns_of(self.carpet).dimensions) <= _UNIFORM:
            return Covers(self.carpet, self._ends())
        return PlanarCovers(self.carpet, self._ends(), reaches_squares=False)


class BedfordMcMullen(GatzourasLalley):
    """Equal rectangles, for which Banaji and Kolossváry give the intermediate dimensions."""

    description = "Bedford–McMullen carpet"
    quick = GatzourasLalley.quick | {"intermediate transitions"}

    def intermediate_formula(self) -> Formula:
        def formula(thetas: Floats) -> Floats:
            values = np.full(len(thetas), np.nan)
            for n, at in enumerate(thetas.tolist()):
                with suppress(InputError):  # θ is past the limit on the formula's steps
                    (values[n],) = intermediate_dimensions(self.carpet, at)
            return values

        return formula

    @remembered
    def intermediate_transitions(self, down_to: float | None) -> Transitions:
        """There is a kink at each power of log a / log b."""
        from glvar.variational.intermediate.covers import short_theta

        if (covers := self.covers()).is_constant:
            return super().intermediate_transitions(down_to)
        down_to = down_to or short_theta(covers.usual_depth)
        periods = -math.log(down_to) / covers.period
        limits.require_between("the number of kinks", math.floor(periods), 0, limits.PERIODS)
        return of_kinks(
            self.status("intermediate"),
            "intermediate",
            np.exp(-covers.period * np.arange(1, periods)).tolist(),
            lambda at: float(intermediate_dimensions(self.carpet, at)[0]),
            down_to=down_to,
        )
