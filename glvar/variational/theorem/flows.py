"""The two regions on a sofic carpet, with w a flow over some periodic words of columns."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.sofic import SoficCarpet
from glvar.carpets.standings import Status
from glvar.geometry.graphs import Graph, Word, graph_of
from glvar.geometry.unrolled import Unrolled, unrolled
from glvar.results.measures import MarkovMeasure, MarkovStep
from glvar.variational.theorem.alphabets import of_words
from glvar.variational.theorem.solver import Maximum, TheoremSolver

_NO_SHARE = 1e-11  # a word or a node with less of w is the solver's rounding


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
        markov = _markov_measures(self._graph, self._vertices, letters, flow)
        used = tuple(measure.word for measure in markov)
        return replace(found, thin=thin, thick=thick, bound=bound, words=used, markov=markov)


def _markov_measures(
    graph: Graph, vertices: Sequence[str], letters: Unrolled, flow: Floats
) -> tuple[MarkovMeasure, ...]:
    """The flow's part over each word that it uses. All numbers count from 1."""
    through, found = np.bincount(letters.source, flow)[letters.source], []
    for number, word in enumerate(letters.words):
        own = np.flatnonzero((letters.word == number) & (through > _NO_SHARE) & (flow > 0))
        share = float(flow[own].sum())
        steps = tuple(
            MarkovStep(
                int(letters.position[n]) + 1,
                int(graph.column[edge]) + 1,
                vertices[graph.source[edge]],
                vertices[graph.target[edge]],
                int(graph.owner[edge]) + 1,
                float(flow[n] / through[n]),
                float(flow[n] / share),
            )
            for n, edge in zip(own, letters.edge[own], strict=True)
        )
        if steps:
            found.append(MarkovMeasure(tuple(column + 1 for column in word), share, steps))
    return tuple(found)
