"""Sofic carpets, on which a periodic word of columns takes the part of a column: docs/sofic.md."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.blocks import Table
from glvar.carpets.sofic import SoficCarpet
from glvar.carpets.sofic_shapes import has_equal_rectangles, is_on_a_grid, is_similar
from glvar.carpets.standings import CURVE_NAMES, TABLE, Standing, not_listed
from glvar.classes.family import ClosedForms, Family, SpectrumSolver, remembered
from glvar.duality.general import Minimum
from glvar.duality.word_transitions import CURVED_STEPS, word_transitions
from glvar.duality.words import Loop, on_words
from glvar.errors import InputError, note_unused
from glvar.geometry.graphs import Graph, graph_of
from glvar.geometry.perron import graph_root
from glvar.hausdorff_search.bounds import Hausdorff, between_bounds, known_exactly
from glvar.hausdorff_search.memory import hausdorff_bounds
from glvar.limits import DEFAULT_TOLERANCE
from glvar.progress import solved_at
from glvar.results.known import FORMULA_ERROR
from glvar.results.spectra import Outcome
from glvar.results.transitions import Resolution, Transitions
from glvar.results.weights import listed_weights
from glvar.witnesses.words import Bracket, WordSearch

_MAULDIN_AND_WILLIAMS = "Mauldin and Williams (1988)"
_KENYON_AND_PERES = "Kenyon and Peres (1996)"


class Sofic(Family[SoficCarpet]):
    description = "sofic carpet"
    bounded_by = "the polytope"

    @property
    def _graph(self) -> Graph:
        return graph_of(self.carpet)

    def standing(self, key: str) -> Standing:
        similar = is_similar(self.carpet)
        if key == "hausdorff" and not (similar or has_equal_rectangles(self.carpet)):
            why = "its rectangles are not all equal, and we know no formula then"
            return Standing(None, reason=not_listed(TABLE[key].name, self.carpet.kind, why))
        if key in ("hausdorff", "box") and similar:
            return Standing("theorem", _MAULDIN_AND_WILLIAMS)
        if key in ("hausdorff", "box") and is_on_a_grid(self.carpet):
            return Standing("theorem", _KENYON_AND_PERES)
        if key in ("hausdorff", "box", "assouad", "assouad_spectrum") or (
            key == "lower" and similar
        ):
            return Standing("conjectural")
        return super().standing(key)

    @remembered
    def closed_forms(self) -> ClosedForms:
        graph = self._graph
        if is_similar(self.carpet):
            root = graph_root(graph.source, graph.target, np.zeros(len(graph.A)), graph.A)
            return ClosedForms((root, root), root, root)
        constants, top = graph.constants, self._at_one()
        box, named = constants.projection + constants.t_min, constants.by_name()
        if top.bound - top.minimum.value > DEFAULT_TOLERANCE:
            return ClosedForms((box, box), constants=named)
        return ClosedForms((box, box), top.minimum.value, None, named | {"t_max": top.minimum.at.t})

    @remembered
    def _at_one(self) -> Bracket:
        return WordSearch(self._graph).at_theta(1.0)

    def limit_bounds(self) -> tuple[float, float]:
        if is_similar(self.carpet):
            return self.box_bounds()
        return self._at_one().minimum.value, self._at_one().bound

    @remembered
    def hausdorff(self) -> Hausdorff:
        status, box = self.status("hausdorff"), self.box_dimension()
        if is_similar(self.carpet):
            return known_exactly(box, status)
        low, high = hausdorff_bounds(self._graph)
        # It lies between the dimension of the projection and the box dimension.
        least = max(low, self._graph.constants.projection)
        return between_bounds(least, min(high, box), status)

    def solvers(self) -> Mapping[str, Callable[[str | None], SpectrumSolver]]:
        return {} if is_similar(self.carpet) else {"dinkelbach": partial(_OnBestWords, self.carpet)}

    def method(self, wanted: str | None, *, with_maximiser: bool = False) -> str:
        if is_similar(self.carpet):
            if wanted or with_maximiser:
                raise InputError(
                    "the maps of this set of class sofic are similarities, so its spectrum is "
                    "constant, and there is no program to solve or method to choose"
                )
            return "constant"
        if wanted == "dual" and not with_maximiser:
            return wanted
        return super().method(wanted, with_maximiser=with_maximiser)

    def outcomes(
        self, method: str, thetas: Floats, solver: str | None, progress: Progress | None
    ) -> list[Outcome] | None:
        if method in self.solvers():
            return super().outcomes(method, thetas, solver, progress)
        note_unused("the solver", solver, f"the method {method} solves no program")
        if method == "constant":
            return [Outcome(at, *self.box_bounds()) for at in thetas.tolist()]
        search = WordSearch(self._graph)

        def by_the_formula(theta: float) -> Outcome:
            found, bound = search.at_theta(theta)
            words = tuple(dict.fromkeys(tuple(n + 1 for n in x.word) for x in found.owners))
            return Outcome(theta, found.value, bound, words=words)

        return solved_at(thetas, by_the_formula, CURVE_NAMES["assouad"], progress)

    def dual(self, thetas: Floats, found: Sequence[Outcome] | None) -> Floats:
        if is_similar(self.carpet):
            return super().dual(thetas, found)
        return np.array([self._on_its_words(outcome).value for outcome in found or ()])

    def multiplier(self, found: Outcome) -> float:
        return self._on_its_words(found).at.t

    def _on_its_words(self, found: Outcome) -> Minimum[Loop]:
        words = [tuple(n - 1 for n in word) for word in found.words or ()]
        return on_words(self._graph, words, found.theta)

    def weights_table(self, vectors: Mapping[str, Floats]) -> list[str | Table]:
        sides = {m: own.scale for m, own in zip(self.carpet.owners, self.carpet.maps, strict=True)}
        return listed_weights(list(sides.values()), vectors)

    def transitions(self, method: str | None) -> Transitions:
        if method == "stages":
            raise self.why_not(method)
        return self._transitions()

    @remembered
    def _transitions(self) -> Transitions:
        shape = partial(Transitions, self.status("assouad_spectrum"), parts=(), curvature=())
        least_rise, most_rise = (end - self.box_dimension() for end in self.limit_bounds())
        if least_rise <= FORMULA_ERROR and most_rise <= DEFAULT_TOLERANCE:
            return shape(None, None, transitions=(), complete=is_similar(self.carpet))
        search, top = WordSearch(self._graph), self._at_one().minimum
        found, slack, jump = word_transitions(self._graph, search.at_t, top.at.t)
        first, last = (found[0].theta, found[-1].theta) if found else (None, None)
        if has_equal_rectangles(self.carpet) and found:  # then every ψ has the slope κ
            return shape(first, last, transitions=found, complete=True)
        least = Resolution(slack, 1 / CURVED_STEPS, jump, 0.0)
        return shape(first, last, transitions=found, resolution=least, complete=False)


class _OnBestWords:
    """The search proposes words and bounds all others. The two regions are then solved on them."""

    def __init__(self, carpet: SoficCarpet, solver: str | None) -> None:
        from glvar.variational.theorem.flows import FlowSolver

        self._search = WordSearch(graph_of(carpet))
        self._flows = FlowSolver(carpet, Sofic(carpet).status("assouad_spectrum"), solver)

    def solve(self, theta: float) -> Any:
        found, bound = self._search.at_theta(theta)
        return self._flows.solve(theta, [loop.word for loop in found.owners], bound)

    def outcome(self, theta: float) -> Outcome:
        outcome: Outcome = self.solve(theta).outcome()
        return outcome
