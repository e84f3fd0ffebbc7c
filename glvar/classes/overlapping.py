"""Sets whose projections overlap: box-like sets, and those that fill the whole cube."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from glvar.arrays import ROUNDING, Floats, Progress
from glvar.carpets.system import filled_axes
from glvar.classes.family import (
    ClosedForms,
    SquareSolver,
    remembered,
)
from glvar.classes.systems import QUICK_BY_FORMULAS, SystemFamily
from glvar.errors import InputError, note_unused
from glvar.formulas import boxlike
from glvar.hausdorff_search.bounds import Hausdorff, known_exactly
from glvar.results.spectra import Outcome

if TYPE_CHECKING:
    from glvar.geometry.lengths import Lengths
    from glvar.variational.stages.derivatives import Derivatives


class BoxLike(SystemFamily):
    """Fraser's formula gives the box dimension, and sometimes the Hausdorff dimension with it."""

    description = "box-like set"
    quick = frozenset({"hausdorff"})

    @remembered
    def closed_forms(self) -> ClosedForms:
        found = boxlike.box_dimension(self.carpet)
        return ClosedForms(found if isinstance(found, str) else (found, found))

    def hausdorff(self) -> Hausdorff:
        status = self.status("hausdorff")
        return known_exactly(self.box_dimension(), status)

    def box_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        from glvar.variational.stages.derivatives import Derivatives

        if isinstance(roots := boxlike.roots(self.carpet), str):
            raise InputError(roots)
        best = max(roots, key=lambda root: root.value)
        tied = [best, *(root for root in roots if root.value >= best.value - ROUNDING)]
        gradients = [
            [np.bincount(labels, root.gradient[:, k]) for (k,), labels in lengths] for root in tied
        ]
        return Derivatives.of_gradients(best.value, best.value, gradients)._replace(held=best.held)

    def hausdorff_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        return self.box_derivatives(lengths)


class Full(SystemFamily):
    """Every dimension and spectrum is the number of axes."""

    description = "set that fills the square or cube"
    remarks = ("The boxes cover the unit interval, square or cube, so the set is all of it.",)
    quick = QUICK_BY_FORMULAS

    def closed_forms(self) -> ClosedForms:
        whole = float(filled_axes(self.carpet))
        return ClosedForms((whole, whole), whole, whole)

    def hausdorff(self) -> Hausdorff:
        return known_exactly(self.box_dimension(), self.status("hausdorff"))

    def method(self, wanted: str | None, *, with_maximiser: bool = False) -> str:
        if wanted is not None or with_maximiser:
            self.status("stages")  # which is refused, as the words are not separated
        return "constant"

    def outcomes(
        self, method: str, thetas: Floats, solver: str | None, progress: Progress | None
    ) -> list[Outcome]:
        note_unused("the solver", solver, "the method constant solves no program")
        whole = self.box_dimension()
        return [Outcome(at, whole, whole) for at in thetas.tolist()]

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        from glvar.variational.lower.constant import ConstantSolver

        return ConstantSolver(self.box_dimension(), solver)
