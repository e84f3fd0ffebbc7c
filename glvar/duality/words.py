"""The function ψ of a periodic word of columns, and the dual formula on some such words.

    ψ_ω(t) = −log ρ(M_ω1(t) ⋯ M_ωn(t)) / ΣA

Here ρ is the spectral radius. The least ψ over some words is at least g, so the formula on those
words is at most the spectrum.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.graphs import components
from glvar.duality.general import Minimum, Support, minimum
from glvar.errors import InputError
from glvar.geometry.graphs import Graph, Word
from glvar.geometry.perron import perron


class Loop(NamedTuple):
    """A word, and a set of vertices on which the product of its matrices is irreducible."""

    word: Word
    vertices: tuple[int, ...]


def loops_of(graph: Graph, word: Word) -> list[Loop]:
    """There are none if no path spells the word for ever."""
    links, joined = graph.matrices(np.ones(len(graph.A))), np.eye(graph.size)
    for column in word:
        joined = 1.0 * (joined @ links[column] > 0)
    sources, targets = np.nonzero(joined)
    component = components(graph.size, sources, targets)
    recurrent = np.unique(component[sources[component[sources] == component[targets]]])
    return [Loop(word, tuple(np.flatnonzero(component == n).tolist())) for n in recurrent]


def product(matrices: Floats, word: Word, rows: Sequence[int]) -> tuple[Floats, float]:
    """These rows of the product along the word, divided by e to the power of the second result."""
    found, log_scale = np.eye(matrices.shape[1])[list(rows)], 0.0
    for column in word:
        found = found @ matrices[column]
        found, log_scale = found / (largest := found.max()), log_scale + np.log(largest)
    return found, log_scale


def tangents(graph: Graph, loops: Iterable[Loop], t: float) -> list[Support[Loop]]:
    """Each loop's ψ at t, with its slope."""
    n, weights = graph.size, np.exp(-t * graph.B)
    M = graph.matrices(weights)
    # The product of these blocks holds the product of the M, and beside it minus its derivative.
    blocks = np.block([[M, graph.matrices(graph.B * weights)], [0 * M, M]])
    found = []
    for loop in loops:
        rows, log_scale = product(blocks, loop.word, loop.vertices)
        P, rate = rows[:, loop.vertices], rows[:, np.add(loop.vertices, n)]
        (radius, right), (_, left) = perron(P), perron(P.T)
        A = graph.column_A[list(loop.word)].sum()
        slope = left @ rate @ right / (radius * left @ right)
        found.append(Support(t, float(-(np.log(radius) + log_scale) / A), float(slope / A), loop))
    return found


def least_of(graph: Graph, loops: Sequence[Loop]) -> Callable[[float], Support[Loop]]:
    return lambda t: min(tangents(graph, loops, t), key=lambda tangent: tangent.g)


def on_words(graph: Graph, words: Iterable[Word], theta: float) -> Minimum[Loop]:
    loops = []
    for word in words:
        is_word = bool(word) and all(0 <= column < len(graph.column_A) for column in word)
        if not (own := is_word and loops_of(graph, word)):
            raise InputError(f"no path spells the columns {[n + 1 for n in word]} for ever")
        loops += own
    if not loops:
        raise InputError("the formula for a sofic carpet needs words, such as those of glvar.solve")
    return minimum(least_of(graph, loops), graph.constants, theta)
