"""The transitions of a sofic carpet's spectrum, from the words that are the best somewhere.

As for columns, a word on which ψ is affine gives a transition of order 1, and any other gives one
of order 2 at each end of its interval. There may be infinitely many such words.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from glvar.duality.general import Support
from glvar.duality.words import Loop, tangents
from glvar.geometry.graphs import Graph
from glvar.progress import metered
from glvar.results.transitions import Transition
from glvar.roots import root_between

#: At a t, the best word, and by how much g can be lower than its ψ.
Best = Callable[[float], tuple[Support[Loop], float]]

LEAST_JUMP = 1e-5  # in the slope of the spectrum, of a kink that is listed
CURVED_STEPS = 32  # where g is curved, the best word is sought at so many values of t

_MOST_SEARCHES = 300
_AFFINE = 1e-11  # the relative fall of the slope of ψ, between t = 0 and t = 1
_TIED = 1e-13  # between two ψ


class Found(NamedTuple):
    transitions: tuple[Transition, ...]
    slack: float  # the most by which g can be lower, where the best word was sought
    jump: float  # the largest kink that a search which was left undone could have found


def word_transitions(graph: Graph, best: Best, t_max: float) -> Found:
    search = _Search(graph, best, t_max)
    search.run()
    found = {round(x.theta, 11): x for x in sorted(search.transitions(), key=lambda x: -x.order)}
    return Found(tuple(x for _, x in sorted(found.items())), search.slack, search.jump)


class _Search:
    def __init__(self, graph: Graph, best: Best, t_max: float) -> None:
        self._graph, self._best, self._constants = graph, best, graph.constants
        self._ends = graph.constants.t_min, t_max
        self._owners: dict[float, Loop] = {}  # the best word at each t that was tried
        self.slack, self.jump = 0.0, LEAST_JUMP

    def run(self) -> None:
        """Two neighbouring words meet in a corner of g, or have a better one between them."""
        start, end = self._ends
        self._seek(end, self._seek(start))
        gaps = deque([self._ends])
        with metered("transitions") as meter:
            while gaps and len(self._owners) < _MOST_SEARCHES:
                meter(len(self._owners) / _MOST_SEARCHES)
                a, b = gaps.popleft()
                left, right = self._owners[a], self._owners[b]
                is_curved = not (self._is_affine(left) and self._is_affine(right))
                if is_curved and b - a > 1.01 * (end - start) / CURVED_STEPS:
                    self._seek(t := (a + b) / 2, left, right)
                elif left == right or not a < (t := self._crossing(a, b)) < b:
                    continue
                elif self._seek(t, left, right) in (left, right):
                    del self._owners[t]  # it is the corner, where neither word is the better
                    continue
                gaps += [(a, t), (t, b)]
        for a, b in gaps:
            steepest, flattest = (self._tangent(self._owners[t], t).slope for t in (a, b))
            self.jump = max(self.jump, self._jump(steepest * (b - a), flattest))

    def _seek(self, t: float, *known: Loop) -> Loop:
        """The best word at t. One that is known keeps its place if it is as good."""
        best, slack = self._best(t)
        self.slack = max(self.slack, slack)
        tied = (loop for loop in known if self._tangent(loop, t).g <= best.g + _TIED)
        self._owners[t] = next(tied, best.owner)
        return self._owners[t]

    def _tangent(self, loop: Loop, t: float) -> Support[Loop]:
        return tangents(self._graph, [loop], t)[0]

    def _is_affine(self, loop: Loop) -> bool:
        first, last = (self._tangent(loop, t).slope for t in (0.0, 1.0))
        return first - last <= _AFFINE * first

    def _crossing(self, a: float, b: float) -> float:
        """Where the word that is the best at a gives way to that at b."""

        def excess(t: float) -> float:
            left, right = tangents(self._graph, [self._owners[a], self._owners[b]], t)
            return left.g - right.g

        if excess(a) >= -_TIED:
            return a
        return b if excess(b) <= _TIED else root_between(excess, a, b)

    def _jump(self, rise: float, slope: float) -> float:
        """Of the spectrum's slope in θ, where g rises by so much with this slope."""
        return rise * self._constants.flatness / (1 - self._constants.theta_at(slope)) ** 2

    def transitions(self) -> Iterator[Transition]:
        tried = sorted(self._owners)
        runs = [list(run) for _, run in groupby(tried, self._owners.__getitem__)]
        corners = [self._crossing(left[-1], right[0]) for left, right in pairwise(runs)]
        edges = pairwise([tried[0], *corners, tried[-1]])
        for run, ends in zip(runs, edges, strict=True):
            first, last = (self._tangent(self._owners[run[0]], t) for t in ends)
            if not self._is_affine(first.owner):
                yield from (self._transition(at, 2) for at in (first, last) if first.t < last.t)
            elif self._jump(last.g - first.g, last.slope) >= LEAST_JUMP:
                yield self._transition(last, 1)

    def _transition(self, at: Support[Loop], order: int) -> Transition:
        value = self._constants.projection + at.t - at.g / at.slope
        word = tuple(column + 1 for column in at.owner.word)
        return Transition(self._constants.theta_at(at.slope), order, value, word=word)
