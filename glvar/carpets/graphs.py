"""Labelled graphs, exactly: their components, the subset construction, and the smallest one.

A graph *spells* the words of labels along its paths. It is *deterministic* if the edges that leave
one vertex have different labels.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import Indices
from glvar.errors import InputError

Subset = frozenset[int]


class Edge(NamedTuple):
    source: int
    target: int
    label: int


def components(
    count: int, sources: Sequence[int] | Indices, targets: Sequence[int] | Indices
) -> Indices:
    """For each of so many vertices, the number of its strongly connected component."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    ends = np.array([sources, targets], dtype=np.intp)
    links = csr_array((np.ones(ends.shape[1]), (ends[0], ends[1])), shape=(count, count))
    return connected_components(links, connection="strong")[1].astype(np.intp)


def components_of(count: int, edges: Sequence[Edge]) -> Indices:
    return components(count, [e.source for e in edges], [e.target for e in edges])


def subset_construction(
    edges: Iterable[Edge], starts: Iterable[int]
) -> tuple[list[Subset], list[Edge]]:
    """The sets of vertices at which one word's paths from one start can end, and their graph."""
    leaving = defaultdict(list)
    for edge in edges:
        leaving[edge.source].append(edge)
    subsets = [frozenset([start]) for start in starts]
    numbers, found, work = {subset: n for n, subset in enumerate(subsets)}, [], 0
    for source, subset in enumerate(subsets):  # the list grows as new sets are reached
        ends = defaultdict(set)
        for vertex in subset:
            work += len(leaving[vertex])
            for edge in leaving[vertex]:
                ends[edge.label].add(edge.target)
        for label, end in sorted(ends.items()):
            if (target := frozenset(end)) not in numbers:
                numbers[target] = len(subsets)
                subsets.append(target)
            found.append(Edge(source, numbers[target], label))
        if len(subsets) > limits.SUBSETS or work > limits.SUBSET_WORK:
            raise InputError(
                f"the subset construction on this graph is past its limit of {limits.SUBSETS:,} "
                f"sets of vertices, or of {limits.SUBSET_WORK:,} steps"
            )
    return subsets, found


def smallest_graph(edges: Sequence[Edge]) -> tuple[list[Subset], list[Edge]]:
    """The smallest deterministic graph that spells the words of a strongly connected one.

    This is Fischer's cover. Each of its vertices is given as a set of the old ones.
    """
    subsets, edges = subset_construction(edges, [min(edge.source for edge in edges)])
    # From any set, every word can be spelt after some detour. So any component that no edge leaves
    # spells them all.
    component = components_of(len(subsets), edges)
    left = {component[e.source] for e in edges if component[e.source] != component[e.target]}
    last = next(number for number in component if number not in left)
    edges = [edge for edge in edges if component[edge.source] == last]

    vertices = sorted({edge.source for edge in edges}, key=lambda n: sorted(subsets[n]))
    merged = _alike(vertices, edges)
    first = {merged[vertex]: subsets[vertex] for vertex in reversed(vertices)}
    found = {Edge(merged[e.source], merged[e.target], e.label) for e in edges}
    return [first[n] for n in range(len(first))], sorted(found, key=lambda e: (e.source, e.label))


def _alike(vertices: Sequence[int], edges: Sequence[Edge]) -> dict[int, int]:
    """Numbers that agree where two vertices begin the same words, by Moore's refinement."""
    leaving = defaultdict(list)
    for edge in edges:
        leaving[edge.source].append(edge)
    classes = dict.fromkeys(vertices, 0)
    while True:
        numbers: dict[object, int] = {}
        keys = (tuple((e.label, classes[e.target]) for e in leaving[v]) for v in vertices)
        refined = [numbers.setdefault(key, len(numbers)) for key in keys]
        if refined == list(classes.values()):
            return classes
        classes = dict(zip(vertices, refined, strict=True))
