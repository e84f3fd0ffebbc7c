"""The search for the best periodic words of a sofic carpet, and for a polytope that bounds them.

The polytope is begun from the best words in hand, with a little slack. Either it closes, or one of
its vectors was made by a better word, which joins the others. The problem is hard in general, so
the work has a limit, past which the slack is widened until a polytope does close.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from glvar.arrays import EPSILON, ROUNDING, Floats
from glvar.duality.general import Minimum, Support, minimum
from glvar.duality.polytope import generations
from glvar.duality.words import Loop, least_of, loops_of, product, tangents
from glvar.geometry.graphs import Graph, Word, periodic
from glvar.geometry.perron import perron
from glvar.progress import metered

SLACK = 2e-9  # between the formula on the words found and its bound
LONGEST_WORD = 64
WORK = 3_000_000  # entries of linear programs, for each slack that is tried

_WIDER = 100  # the factor from each slack to the next
_STEP_WORK = 5_000  # what a step of the polytope costs, beside its linear program
_MOST_WORDS = 40  # that may join, for each slack
_LARGEST_PHI = 1e3  # a larger φ(θ) would allow a slack in g that is of no further use


class Bracket(NamedTuple):
    """The formula on the best words found, and a bound above the formula on all words."""

    minimum: Minimum[Loop]
    bound: float


class WordSearch:
    """The words that have been found on one graph. Each search begins from them."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._work = graph, 0
        words = dict.fromkeys(graph.extreme_words)
        self._loops = [loop for word in words for loop in loops_of(graph, word)]

    def at_theta(self, theta: float) -> Bracket:
        constants = self._graph.constants
        phi = constants.phi(theta)
        found = self._minimum(theta)

        def trial(slack: float) -> tuple[Sequence[Loop], float, float]:
            """Half the slack raises t, and half lowers α."""
            nonlocal found
            found = self._minimum(theta)
            least = found.at.g if found.at.g < -ROUNDING else 0
            return found.owners, found.at.t + slack / 2, least - min(phi, _LARGEST_PHI) * slack / 2

        slack = self._closed(trial)
        # Each product that was checked is rounded, which a slightly larger t makes up for.
        rounding = 4 * self._graph.size * EPSILON / self._graph.B.min()
        return Bracket(found, min(found.value + slack + float(rounding), 2.0))

    def at_t(self, t: float) -> tuple[Support[Loop], float]:
        """The best word at t, and by how much g can be lower than its ψ."""
        best = least_of(self._graph, self._loops)(t)

        def trial(slack: float) -> tuple[Sequence[Loop], float, float]:
            nonlocal best
            each = tangents(self._graph, self._loops, t)
            best = min(each, key=lambda tangent: tangent.g)
            return [x.owner for x in each if x.g <= best.g + slack], t, best.g - slack

        slack = self._closed(trial)
        return best, slack

    def _minimum(self, theta: float) -> Minimum[Loop]:
        """Only the loops that are the least somewhere on the way need to be evaluated often."""
        active = self._loops[-1:]
        while True:
            found = minimum(least_of(self._graph, active), self._graph.constants, theta)
            least = least_of(self._graph, self._loops)(found.at.t)
            if least.g >= found.at.g - EPSILON or least.owner in active:
                return found
            active.append(least.owner)

    def _closed(self, trial: Callable[[float], tuple[Sequence[Loop], float, float]]) -> float:
        """The least slack at which a polytope closes. `trial` gives its first loops, t and α."""
        slack = SLACK
        with metered("words and their polytope") as meter:
            while slack < 1:
                self._work = 0
                for _ in range(_MOST_WORDS):
                    meter(min(self._work / WORK, 1))
                    if (better := self._polytope(*trial(slack))) is None:
                        return slack
                    if not better:
                        break
                    self._loops += better
                slack *= _WIDER
        trial(slack)
        return np.inf

    def _polytope(self, best: Sequence[Loop], t: float, alpha: float) -> list[Loop] | None:
        """None if it closes. Otherwise some better loops, or none if the work ran out."""
        graph = self._graph
        N = graph.matrices(np.exp(alpha * graph.A - t * graph.B))
        # A word is better if its ψ is nearer to α than to that of the best words.
        level = (alpha - min(tangent.g for tangent in tangents(graph, best, t))) / 2
        tried: set[Word] = set()
        for words, work in generations(N, np.array([_eigenvector(N, loop) for loop in best])):
            self._work += min(work, WORK) + _STEP_WORK // 2
            if self._work > WORK:
                return []
            if better := self._better(N, words, level, tried):
                return better
        return None

    def _better(
        self, N: Floats, words: Sequence[Word], level: float, tried: set[Word]
    ) -> list[Loop]:
        """The loops of the ending of these words that grows fastest, if that is above the level."""
        best, fastest = Word(), level
        for word in words:
            matrix, log_scale, endings, matrices, scales = np.eye(N.shape[1]), 0.0, [], [], []
            for length in range(1, min(len(word), LONGEST_WORD) + 1):
                matrix = N[word[-length]] @ matrix
                matrix, log_scale = matrix / (largest := matrix.max()), log_scale + np.log(largest)
                if (ending := word[-length:]) not in tried:
                    endings.append(ending)
                    matrices.append(matrix)
                    scales.append(log_scale)
            tried.update(endings)
            self._work += len(endings) * matrix.size
            radii = abs(np.linalg.eigvals(matrices)).max(axis=1) if endings else []
            for ending, radius, scale in zip(endings, radii, scales, strict=True):
                A = self._graph.column_A[list(ending)].sum()
                if radius > 0 and (growth := (np.log(radius) + scale) / A) > fastest + EPSILON:
                    if any(loop.word == periodic(ending) for loop in self._loops):
                        continue
                    best, fastest = ending, growth
        return loops_of(self._graph, periodic(best)) if best else []


def _eigenvector(N: Floats, loop: Loop) -> Floats:
    """The loop's leading left eigenvector, with 0 at the other vertices."""
    rows, _ = product(N, loop.word, loop.vertices)
    vector = np.zeros(N.shape[1])
    vector[list(loop.vertices)] = perron(rows[:, loop.vertices].T)[1]
    return vector
