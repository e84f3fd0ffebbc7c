"""The letters on which the regions of Theorem 3.1 are posed, for each class that has them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.errors import InputError
from glvar.geometry.choices import Choices
from glvar.geometry.columns import Columns
from glvar.geometry.constants import Constants
from glvar.geometry.graphs import Graph
from glvar.geometry.unrolled import Unrolled
from glvar.logsums import entropy_within
from glvar.variational.engine.program import SMALL_RATIO
from glvar.variational.programs.regions import Maps, Prefixes


class Alphabet(NamedTuple):
    """What w and v may weight, and how each then weights the listed maps."""

    maps: Maps
    prefixes: Prefixes
    projection: float
    w_on_maps: Callable[[Floats], Floats]
    v_on_maps: Callable[[Floats], Floats]

    def fibre_entropy(self, w: Floats) -> float:
        used = np.flatnonzero(w)  # few, on a large carpet
        return float(w @ self.maps.log_count) + entropy_within(w[used], self.maps.column[used])


def of_columns(c: Columns, *, every_prefix: bool = False) -> Alphabet:
    """An ordinary carpet. Equal maps of one column are one letter."""
    chosen = np.arange(len(c.B))
    if not every_prefix and 2 * len(c.B) + 4 > SMALL_RATIO:
        # v enters only through Γ(v), and the two extremes between them give it every value.
        chosen = np.unique([(c.E / c.A).argmin(), (c.E / c.A).argmax()])
    return Alphabet(
        Maps(c.A, c.B, c.fibre, c.log_count, c.t_min),
        Prefixes(c.A[chosen], c.B[chosen], c.E[chosen]),
        c.projection,
        c.expand,
        lambda v: c.expand(np.bincount(chosen, v, len(c.B)).astype(float)),
    )


def of_choices(choices: Choices) -> Alphabet:
    """A random carpet: the maps of all the carpets, where w gives each carpet its chance."""
    c, chances = choices.columns, choices.chances
    others = np.delete(np.arange(len(chances)), chances.argmax())  # Σw = 1 fixes the last share
    shares = (choices.carpet_of_entry == others[:, None]) - chances[others, None]
    maps = Maps(c.A, c.B, c.fibre, c.log_count, choices.constants.t_min)
    return _between_extremes(maps, shares, choices.constants, c.expand)


def of_words(graph: Graph, letters: Unrolled) -> Alphabet:
    """A sofic carpet: w is a flow on the graph unrolled along some words.

    The entropy is conditioned on the node, which fixes the column.
    """
    edge, nodes = letters.edge, letters.free_nodes
    if len(edge) * len(nodes) > limits.FLOW_ENTRIES:
        raise InputError(
            f"the flows over the best words have {len(edge):,} letters and {len(nodes):,} "
            f"constraints, and the limit on their product is {limits.FLOW_ENTRIES:,}. The method "
            "dual needs no flow"
        )
    flows = 1.0 * (letters.source == nodes[:, None]) - (letters.target == nodes[:, None])
    A, B = graph.A[edge], graph.B[edge]
    maps = Maps(A, B, letters.source, np.zeros(len(edge)), graph.constants.t_min)
    return _between_extremes(maps, flows, graph.constants, partial(graph.on_listed_maps, edge))


def _between_extremes(
    maps: Maps, balance: Floats, constants: Constants, w_on_maps: Callable[[Floats], Floats]
) -> Alphabet:
    """v mixes the least and the most eccentric prefix. So it meets the constraints as they do."""
    ends = constants.least, constants.most
    A, E = np.array([(end.A, end.E) for end in ends]).T
    weights = np.array([end.weights for end in ends])
    return Alphabet(
        maps._replace(balance=balance if len(balance) else None),
        Prefixes(A, A + E, E),
        constants.projection,
        w_on_maps,
        lambda v: v @ weights,
    )
