"""What the classes with one system of maps share. `carpets/standings.py` has their theorems."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from glvar import limits
from glvar.arrays import ROUNDING, TINY, Floats
from glvar.blocks import Table
from glvar.carpets import standings
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Standing
from glvar.carpets.system import why_not_among
from glvar.classes.family import (
    ClosedForms,
    Family,
    SpectrumSolver,
    remembered,
)
from glvar.duality import shape
from glvar.errors import InputError, SolveError
from glvar.geometry.chains import ChainDimensions, chain_dimensions
from glvar.geometry.masses import Masses, measure_dimension
from glvar.hausdorff_search.bounds import Hausdorff, by_bernoulli_measures
from glvar.results.transitions import Transitions, of_kinks
from glvar.results.weights import weights_table

if TYPE_CHECKING:
    from glvar.geometry.lengths import Lengths
    from glvar.variational.intermediate.covers import Covers, Ends
    from glvar.variational.stages.derivatives import Derivatives


#: What takes no long search in a class whose Assouad spectrum has a formula.
QUICK_BY_FORMULAS = frozenset(
    {"hausdorff", "assouad_spectrum", "assouad_spectrum transitions", "lower_spectrum transitions"}
)
_EQUAL_EXPONENTS = 1e-8  # relative; a maximiser has no more digits than that


class SystemFamily(Family[Carpet]):
    def standing(self, key: str) -> Standing:
        return standings.standing(self.carpet, key)

    @contextmanager
    def within_limits(self) -> Iterator[None]:
        try:
            yield
        except SolveError as cause:
            if self.carpet.logs.min() >= limits.LEAST_CONTRACTION:
                raise
            raise InputError(
                f"a side is within {limits.LEAST_CONTRACTION:g} of 1, which is past the limit for "
                "the solvers, and this carpet did not solve"
            ) from cause

    def weights_table(self, vectors: Mapping[str, Floats]) -> list[str | Table]:
        return weights_table(self.carpet, vectors)

    def why_not(self, method: str) -> InputError:
        if method == "dual":
            instead = "For this class use the stage programs, which are its default"
            return why_not_among(self.carpet, "the formula τ*", instead)
        instead = "The method stages applies to it"
        return why_not_among(self.carpet, "Theorem 3.1, which needs b < a,", instead)

    def transitions(self, method: str | None) -> Transitions:
        """By Theorem A, or else by a search along the stage programs."""
        if method is None:
            method = "dual" if "assouad_spectrum transitions" in self.quick else "stages"
        return shape.transitions(self.carpet) if method == "dual" else self._searched_transitions()

    @remembered
    def _searched_transitions(self) -> Transitions:
        from glvar.variational.stages.search import transitions

        return transitions(self.carpet)

    @remembered
    def lower_transitions(self) -> Transitions:
        from glvar.variational.engine.differences import VALUE_ERROR

        solver = self.lower_solver(None, VALUE_ERROR)
        status = self.status("lower_spectrum")
        return of_kinks(status, "lower", solver.kinks(), lambda at: solver.solve(at).value)

    def _ends(self) -> Ends:
        """Of the intermediate dimensions. A carpet to which they do not apply is refused."""
        from glvar.variational.intermediate.covers import Ends

        def hausdorff() -> tuple[float, float, tuple[Floats, ...]]:
            found = self.hausdorff()
            return found.value, found.upper_bound, found.maximisers

        self.status("intermediate")
        return Ends(
            hausdorff, self.box_dimension, self.box_measure if self.applies("stages") else None
        )

    def covers(self) -> Covers:
        from glvar.variational.intermediate.covers import LEVEL, Covers

        ends = self._ends()
        is_constant = self.box_dimension() - self.hausdorff().value <= LEVEL
        return Covers(self.carpet, ends) if is_constant else self._varying_covers(ends)

    def _varying_covers(self, ends: Ends) -> Covers:
        """The solver, where the Hausdorff dimension is below the box dimension."""
        raise self.refusal("intermediate dimensions")

    @remembered
    def intermediate_transitions(self, down_to: float | None) -> Transitions:
        from glvar.variational.engine.differences import VALUES_EDGE
        from glvar.variational.intermediate.covers import short_theta

        covers, status = self.covers(), self.status("intermediate")
        if covers.is_constant:
            return of_kinks(status, "intermediate", [], float)
        if down_to is None:
            down_to = max(short_theta(covers.usual_depth), VALUES_EDGE, covers.least_theta)
        covers.require_within_the_limit(np.array([down_to]))
        found, resolution = covers.kinks(down_to)
        return of_kinks(
            status, "intermediate", found, lambda at: covers.at(at).value, resolution, down_to
        )


class Separated(SystemFamily):
    """The classes whose approximate cubes have disjoint interiors, so stage programs count them."""

    def chains(self) -> list[ChainDimensions]:
        """The dimensions along each chain of sets of axes that some word realises."""
        return chain_dimensions(self.carpet)

    @remembered
    def closed_forms(self) -> ClosedForms:
        chains = self.chains()
        box = max(chain.box for chain in chains)
        return ClosedForms(
            (box, box), max(chain.assouad for chain in chains), min(chain.lower for chain in chains)
        )

    def box_measure(self) -> Floats:
        return max(self.chains(), key=lambda chain: chain.box).box_measure

    @remembered
    def hausdorff(self) -> Hausdorff:
        return by_bernoulli_measures(self.carpet, self.status("hausdorff"))

    def solvers(self) -> Mapping[str, Callable[[str | None], SpectrumSolver]]:
        return {"stages": self._by_stages}

    def _by_stages(self, solver: str | None) -> SpectrumSolver:
        from glvar.variational.stages.solver import StageSolver

        return StageSolver(self.carpet, solver)

    def spectrum_derivatives(self, lengths: Sequence[Lengths]) -> Callable[[float], Derivatives]:
        from glvar.variational.stages.derivatives import derivatives
        from glvar.variational.stages.solver import StageSolver

        solver, formula = StageSolver(self.carpet), self.formula()

        def at(theta: float) -> Derivatives:
            found = derivatives(solver, lengths, theta)
            dual = float(formula(np.array([theta]))[0]) if formula else found.value
            return found.held_between(dual, dual)

        return at

    def box_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        from glvar.variational.stages.derivatives import derivatives
        from glvar.variational.stages.solver import StageSolver

        found = derivatives(StageSolver(self.carpet, one_scale=True), lengths, 0.0)
        return found.held_between(*self.box_bounds())

    def hausdorff_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        """Those of D(w) = Σ h_k / χ_k with w held fixed.

        It is the largest of such sums, over the maximisers and the rankings of exponents that tie.
        """
        from glvar.variational.stages.derivatives import Derivatives

        carpet, found, gradients = self.carpet, self.hausdorff(), []
        for w in found.maximisers:
            # The search also lists a peak that is lower by 1e-9, which makes no corner.
            if measure_dimension(carpet, w) < found.value - ROUNDING:
                continue
            chi = w @ carpet.logs
            for terms in Masses(carpet, np.log(np.maximum(w, TINY))).terms(w, _EQUAL_EXPONENTS):
                gradients.append(
                    [terms[k] / chi[k[0]] * np.bincount(labels, w) for k, labels in lengths]
                )
        return Derivatives.of_gradients(found.value, found.upper_bound, gradients)
