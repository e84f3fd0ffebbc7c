"""Self-similar sets, on which every dimension and spectrum is the root of Moran's equation."""

from __future__ import annotations

from glvar.classes.family import SquareSolver
from glvar.classes.systems import QUICK_BY_FORMULAS, Separated


class SelfSimilar(Separated):
    description = "self-similar set"
    quick = QUICK_BY_FORMULAS

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        from glvar.variational.lower.constant import ConstantSolver

        return ConstantSolver(self.box_dimension(), solver)
