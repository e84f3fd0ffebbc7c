"""The Markov measures of a sofic carpet: from a flow, and as tables for people."""

from collections.abc import Iterable, Sequence

import numpy as np

from glvar.arrays import Floats
from glvar.blocks import WEIGHT, Advice, Table, Verbatim
from glvar.display import present
from glvar.geometry.graphs import Graph
from glvar.geometry.unrolled import Unrolled
from glvar.results.measures import MarkovMeasure, MarkovStep
from glvar.results.weights import MOST_SHOWN

_NO_SHARE = 1e-11  # a word or a node with less of w is the solver's rounding
_COLUMNS = {
    "position": ("position", "d"),
    "column": ("column", "d"),
    "from": ("source", ""),
    "map": ("map", "d"),
    "to": ("target", ""),
    "probability": ("probability", WEIGHT),
    "weight": ("weight", WEIGHT),
}


def markov_measures(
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


def spelt(word: Sequence[int]) -> str:
    """The columns in a row, with spaces if any has two digits.

    >>> spelt([1, 1, 2]), spelt([1, 12]), spelt([12])
    ('112', '1 12', '(12)')
    """
    if len(word) == 1 and word[0] > 9:
        return f"({word[0]})"
    return (" " if max(word) > 9 else "").join(map(str, word))


def markov_tables(measures: Iterable[MarkovMeasure] | None) -> list[str | Table]:
    blocks: list[str | Table] = []
    for measure in measures or ():
        blocks += [
            f"Over the periodic word of columns {spelt(measure.word)}, w has the share "
            f"{measure.share:.6f}, and is this Markov measure.",
            Table(_COLUMNS, [_row(step) for step in measure.steps[:MOST_SHOWN]]),
        ]
        if hidden := measure.steps[MOST_SHOWN:]:
            blocks += [
                f"{len(hidden):,} more steps are left out.",
                Advice("--format json has all."),
            ]
    return blocks


def _row(step: MarkovStep) -> dict[str, object]:
    return present(step) | {"source": Verbatim(step.source), "target": Verbatim(step.target)}
