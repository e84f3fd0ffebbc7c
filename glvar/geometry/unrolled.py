"""A graph unrolled along periodic words of columns.

A *node* is a word, a position in it, and a vertex. A *letter* is an edge in that position's column.
It leads from the node of its source to that of its target, at the next position.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glvar.arrays import Indices
from glvar.carpets.graphs import components
from glvar.geometry.graphs import Graph, Word


class Unrolled(NamedTuple):
    """The letters that lie on a cycle, in the order of their sources."""

    words: tuple[Word, ...]
    word: Indices
    position: Indices
    edge: Indices
    source: Indices  # a node
    target: Indices
    free_nodes: Indices  # all but one of each component: a flow that balances here balances there


def unrolled(graph: Graph, words: Sequence[Word]) -> Unrolled:
    rows, start = [], 0
    for number, word in enumerate(words):
        for position, column in enumerate(word):
            here, after = (start + at % len(word) * graph.size for at in (position, position + 1))
            rows += [
                (number, position, edge, here + graph.source[edge], after + graph.target[edge])
                for edge in np.flatnonzero(graph.column == column)
            ]
        start += len(word) * graph.size
    table = np.array(sorted(rows, key=lambda row: row[3]))
    component = components(start, table[:, 3], table[:, 4])
    owner, place, edge, *ends = table[component[table[:, 3]] == component[table[:, 4]]].T
    nodes = np.unique(ends[0])
    source, target = np.searchsorted(nodes, ends)
    firsts = np.unique(component[nodes], return_index=True)[1]
    free = np.delete(np.arange(len(nodes)), firsts)
    return Unrolled(tuple(words), owner, place, edge, source, target, free)
