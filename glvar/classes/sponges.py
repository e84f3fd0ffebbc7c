"""Sponges, which have three or more axes. Closed forms bound what the solvers find."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.system import has_equal_boxes
from glvar.classes.family import (
    ClosedForms,
    SquareSolver,
    remembered,
)
from glvar.classes.systems import Separated
from glvar.errors import SolveError
from glvar.geometry.chains import ChainDimensions, chain_dimensions, corners_of
from glvar.geometry.masses import Masses, measure_dimension
from glvar.hausdorff_search.bounds import Hausdorff, by_a_potential
from glvar.hausdorff_search.sponges.search import HIGHEST_DEGREE
from glvar.limits import DEFAULT_TOLERANCE

if TYPE_CHECKING:
    from glvar.variational.intermediate.covers import Covers, Ends


class Sponges(Separated):
    description = "sponge"
    quick = frozenset({"lower_spectrum transitions"})

    def chains(self) -> list[ChainDimensions]:
        """On four axes it can take a linear program to tell whether a word realises a chain."""
        chains = chain_dimensions(self.carpet)
        if all(chain.is_known_to_occur for chain in chains):
            return chains
        from glvar.variational.programs.passages import pass_strictly

        corners = self.carpet.logs[corners_of(self.carpet.logs)]
        return [
            chain
            for chain in chains
            if chain.is_known_to_occur
            or pass_strictly(corners, [k for k, *_ in chain.groups[::-1]])
        ]

    @remembered
    def closed_forms(self) -> ClosedForms:
        """A chain whose measures leave it gives only two bounds on the box dimension."""
        chains = self.chains()
        least = most = max(chain.box for chain in chains)
        if len(chains) > 1:
            least = max(
                chain.box
                if chain.box_attained
                else measure_dimension(self.carpet, chain.box_measure)
                for chain in chains
            )
        assouad, lower = max(c.assouad for c in chains), min(c.lower for c in chains)
        return ClosedForms((min(least, most), most), assouad, lower)

    @remembered
    def box_dimension(self) -> float:
        """Where the closed forms leave it open, it is T(0) by the stage programs at one scale."""
        least, most = self.box_bounds()
        if least == most:
            return most
        from glvar.variational.measures.moments import MomentSolver

        box = MomentSolver(Masses(self.carpet, np.zeros(len(self.carpet.scales)))).solve(0.0).value
        if not least - DEFAULT_TOLERANCE <= box <= most + DEFAULT_TOLERANCE:
            raise SolveError(f"the box dimension {box} is outside its bounds [{least}, {most}]")
        return box

    def box_measure(self) -> Floats:
        if (best := max(self.chains(), key=lambda chain: chain.box)).box_attained:
            return best.box_measure
        stages = self._by_stages(None).solve(0.0).stages
        return np.asarray(next(s.weights for s in stages if s.weights is not None and s.length))

    def hausdorff(self) -> Hausdorff:
        is_by_formula = has_equal_boxes(self.carpet)  # that of Kenyon and Peres
        return super().hausdorff() if is_by_formula else self._by_a_potential(HIGHEST_DEGREE)

    def hausdorff_by_a_potential(self) -> Callable[[int], Hausdorff]:
        return self._by_a_potential

    @remembered
    def _by_a_potential(self, degree: int) -> Hausdorff:
        status = self.status("hausdorff")
        self.status("tiling")
        return by_a_potential(self.carpet, degree, status)

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        from glvar.variational.lower.equal_boxes import EqualBoxSolver

        self.status("lower_spectrum")
        return EqualBoxSolver(self.carpet, solver)

    def _varying_covers(self, ends: Ends) -> Covers:
        from glvar.variational.intermediate.covers import SpongeCovers

        return SpongeCovers(self.carpet, ends)
