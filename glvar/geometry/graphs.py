"""A sofic carpet's graph in floating point, and the constants of docs/sofic.md."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from glvar.arrays import ROUNDING, Floats, Indices
from glvar.carpets.graphs import Edge, smallest_graph
from glvar.carpets.numbers import log_ratio
from glvar.carpets.sofic import SoficCarpet
from glvar.carpets.sofic_shapes import column_numbers
from glvar.geometry.constants import Constants, Prefix
from glvar.geometry.perron import graph_root

#: Columns, from 0. A periodic word is kept as its shortest period, in its least rotation.
Word = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Graph:
    """Arrays run over the edges. A = log(1/a), B = log(1/b) and E = B − A."""

    source: Indices
    target: Indices
    column: Indices
    owner: Indices  # the listed map
    A: Floats
    B: Floats
    E: Floats
    size: int  # the number of vertices
    listed: int  # and that of the listed maps

    @cached_property
    def column_A(self) -> Floats:
        """log(1/a) for each column, or 0 for one that no edge uses."""
        found = np.zeros(self.column.max() + 1)
        found[self.column] = self.A
        return found

    def matrices(self, entries: Floats) -> Floats:
        """For each column, the matrix whose entry (u, v) adds up its edges from u to v."""
        shape = len(self.column_A), self.size, self.size
        places = np.ravel_multi_index((self.column, self.source, self.target), shape)
        return np.bincount(places, entries, int(np.prod(shape))).astype(float).reshape(shape)

    @cached_property
    def constants(self) -> Constants:
        by_column = zip(
            self.source.tolist(), self.target.tolist(), self.column.tolist(), strict=True
        )
        sources, targets, columns = np.array(smallest_graph([Edge(*e) for e in by_column])[1]).T
        s = graph_root(sources, targets, np.zeros(len(columns)), self.column_A[columns])
        t_min = graph_root(self.source, self.target, -s * self.A, self.B)
        least, most = (self._prefix(cycle) for cycle in self.extreme_cycles)
        return Constants(s, t_min, least, most)

    def on_listed_maps(self, edges: Indices, weights: Floats) -> Floats:
        return np.bincount(self.owner[edges], weights, self.listed).astype(float)

    def _prefix(self, cycle: Indices) -> Prefix:
        weights = self.on_listed_maps(cycle, np.full(len(cycle), 1 / len(cycle)))
        return Prefix(weights, float(self.A[cycle].mean()), float(self.E[cycle].mean()))

    @cached_property
    def extreme_cycles(self) -> tuple[Indices, Indices]:
        """The edges of a cycle with the least ΣB/ΣA, and those of one with the largest."""
        return self._best_cycle(-self.E), self._best_cycle(self.E)

    @cached_property
    def extreme_words(self) -> list[Word]:
        """The columns along those two cycles."""
        return [periodic(tuple(self.column[cycle].tolist())) for cycle in self.extreme_cycles]

    def _best_cycle(self, gains: Floats) -> Indices:
        """The largest Σ gains / ΣA. A cycle is better if its Σ (gain − ratio · A) is positive."""
        best = self._heaviest_cycle(gains)
        while True:
            ratio = gains[best].sum() / self.A[best].sum()
            cycle = self._heaviest_cycle(gains - ratio * self.A)
            if not gains[cycle].sum() / self.A[cycle].sum() > ratio + ROUNDING * abs(ratio):
                return best
            best = cycle

    def _heaviest_cycle(self, weights: Floats) -> Indices:
        """A cycle of the largest mean weight, by Karp's algorithm."""
        n, heaviest = self.size, np.zeros((self.size + 1, self.size))
        last_edges = np.zeros((n + 1, n), dtype=np.intp)
        for length in range(1, n + 1):  # the heaviest walk of each length into each vertex
            totals = heaviest[length - 1, self.source] + weights
            order = np.lexsort([-totals, self.target])
            last_edges[length] = order[np.searchsorted(self.target[order], np.arange(n))]
            heaviest[length] = totals[last_edges[length]]
        means = (heaviest[n] - heaviest[:n]) / np.arange(n, 0, -1)[:, None]
        vertex, walk, seen = int(means.min(axis=0).argmax()), list[int](), dict[int, int]()
        while vertex not in seen:  # every cycle on that vertex's walk has the largest mean
            seen[vertex] = len(walk)
            walk.append(last_edges[n - len(walk), vertex])
            vertex = int(self.source[walk[-1]])
        return np.array(walk[seen[vertex] :][::-1])


def periodic(columns: Word) -> Word:
    """The shortest period of the word repeated, in its least rotation.

    >>> periodic((1, 0, 0, 1, 0, 0))
    (0, 0, 1)
    """
    rotations = [columns[n:] + columns[:n] for n in range(1, len(columns) + 1)]
    return min(rotations)[: rotations.index(columns) + 1]


@lru_cache(maxsize=8)
def graph_of(carpet: SoficCarpet) -> Graph:
    source, target, label = np.array(carpet.edges).T
    sides = [(abs(own.scale[0]), abs(own.scale[-1])) for own in carpet.maps]
    logs = [
        (log_ratio(Fraction(1), a), log_ratio(Fraction(1), b), log_ratio(a, b)) for a, b in sides
    ]
    A, B, E = np.array(logs)[label].T
    column, owner = column_numbers(carpet)[label], np.array(carpet.owners)[label]
    return Graph(
        source, target, column, owner, A, B, E, len(carpet.vertices), carpet.owners[-1] + 1
    )
