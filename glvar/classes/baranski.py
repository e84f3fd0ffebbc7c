"""Barański carpets, which have wide maps and tall ones. Only their own bounds check the solvers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from glvar.classes.family import (
    SquareSolver,
    remembered,
)
from glvar.classes.systems import Separated
from glvar.results.transitions import Resolution, Transitions, of_kinks

if TYPE_CHECKING:
    from glvar.variational.intermediate.covers import Covers, Ends


class Baranski(Separated):
    description = "Barański carpet"
    quick = frozenset({"hausdorff", "assouad_spectrum"})

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        from glvar.variational.lower.solver import LowerSolver

        return LowerSolver(self.carpet, solver, tol)

    @remembered
    def lower_transitions(self) -> Transitions:
        """The solver gives no slopes here, so kinks are sought from the values alone."""
        from glvar.variational.engine import differences

        solver, edge = self.lower_solver(None, differences.VALUE_ERROR), differences.VALUES_EDGE

        def value(theta: float) -> float:
            return solver.solve(theta).value

        found = differences.by_values(lambda at: (1 - at) * value(at), edge, 1 - edge)
        least_jump = 10 * differences.VISIBLE_JUMP
        resolution = Resolution(differences.NOISE, differences.NARROWEST, least_jump, edge)
        return of_kinks(self.status("lower_spectrum"), "lower", found, value, resolution)

    def _varying_covers(self, ends: Ends) -> Covers:
        from glvar.variational.intermediate.covers import PlanarCovers

        return PlanarCovers(self.carpet, ends, reaches_squares=True)
