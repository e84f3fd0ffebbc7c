"""The two regions on a sofic carpet, with w a flow over some periodic words of columns."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from glvar.carpets.sofic import SoficCarpet
from glvar.carpets.standings import Status
from glvar.geometry.graphs import Word, graph_of
from glvar.geometry.unrolled import Unrolled, unrolled
from glvar.results.markov import markov_measures
from glvar.variational.theorem.alphabets import of_words
from glvar.variational.theorem.solver import Maximum, TheoremSolver


class FlowSolver:
    def __init__(self, carpet: SoficCarpet, status: Status, solver: str | None) -> None:
        self._graph, self._vertices = graph_of(carpet), carpet.vertices

        @lru_cache(maxsize=4)
        def posed(words: tuple[Word, ...]) -> tuple[Unrolled, TheoremSolver]:
            letters = unrolled(self._graph, words)
            return letters, TheoremSolver(of_words(self._graph, letters), status, solver)

        self._posed = posed

    def solve(self, theta: float, words: Iterable[Word], bound: float) -> Maximum:
        """The maximum over these words. `bound` is above that over all words.

        The two extreme words join them, so that a region is empty only if it is for all words.
        """
        letters, regions = self._posed(tuple(sorted({*words, *self._graph.extreme_words})))
        found = regions.solve(theta)
        thin, thick = (x and replace(x, bound=bound) for x in (found.thin, found.thick))
        flow = next(x._on_letters for x in (thin, thick) if x and x.w is found.w)
        assert flow is not None
        markov = markov_measures(self._graph, self._vertices, letters, flow)
        used = tuple(measure.word for measure in markov)
        return replace(found, thin=thin, thick=thick, bound=bound, words=used, markov=markov)
