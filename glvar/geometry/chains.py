"""Dimensions from Moran's equations along chains of coordinate sets.

A chain ∅ ⊂ S_1 ⊂ … ⊂ all lists the coordinates from a cylinder's longest side to its shortest.
Along one chain, the box dimension is a sum of nested Moran roots, and the Assouad and lower
dimensions add up the largest and the smallest fibre dimension of each step.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import aspects, occurring
from glvar.geometry.fibres import Fibres
from glvar.logsums import moran_root


@dataclass(frozen=True, eq=False)
class ChainDimensions:
    box: float
    box_attained: bool  # if not, the measures behind `box` leave the chain, and it is only a bound
    assouad: float
    lower: float
    box_measure: Floats  # on the listed maps
    groups: tuple[Axes, ...]  # from the longest side down
    is_known_to_occur: bool  # on four axes, only if one map ranks its sides so


def coordinate_groups(carpet: Carpet) -> list[Axes]:
    """The coordinates, with those that every map contracts equally kept together."""
    groups: dict[tuple[bool, ...], list[int]] = {}
    for axis in range(carpet.dimension):
        groups.setdefault(tuple(axis in axes for axes in occurring(carpet)), []).append(axis)
    return [tuple(group) for group in groups.values()]


def union(groups: Iterable[Axes]) -> Axes:
    """The coordinates of several groups, in ascending order."""
    return tuple(sorted(axis for group in groups for axis in group))


def corners_of(logs: Floats) -> Indices:
    """The rows that span the same cone as all do."""
    from scipy.spatial import ConvexHull

    directions, first = np.unique(
        logs[:, 1:] / logs.sum(axis=1)[:, None], axis=0, return_index=True
    )
    if directions.shape[1] == 1:
        return np.asarray(first[[0, -1]])
    if len(first) > logs.shape[1]:  # joggling copes with directions that lie on a line
        first = first[ConvexHull(directions - directions[0], qhull_options="QJ").vertices]
    return np.asarray(first)


def rankings(carpet: Carpet) -> Iterator[tuple[tuple[Axes, ...], list[Axes]]]:
    """Each ranking of the groups from the longest side down whose sets occur, with its chain."""
    groups, sets = coordinate_groups(carpet), {*occurring(carpet), tuple(range(carpet.dimension))}
    found: list[tuple[Axes, ...]] = [()]
    for _ in groups:
        longer = ((*first, group) for first in found for group in groups if group not in first)
        found = [ranking for ranking in longer if union(ranking) in sets]
    for ranking in found:
        yield ranking, [union(ranking[:size]) for size in range(len(groups) + 1)]


def chain_dimensions(carpet: Carpet) -> list[ChainDimensions]:
    """The dimensions along each chain that a word may realise.

    On three axes each does. Between a measure with x > y, z and one with x, y > z, the side x stays
    above z, and y passes from below z to above x unless one of the two already has x > y > z.
    """
    found = []
    for groups, chain in rankings(carpet):
        exponents = np.zeros(carpet.dimension)
        assouad = lower = 0.0
        rates = []
        for (axis, *_), (fixed, seen) in zip(groups, pairwise(chain), strict=True):
            fibres = Fibres.of(carpet, fixed, seen)
            offsets = fibres.log_count - fibres.logs @ exponents
            exponents[axis] = max(0.0, moran_root(offsets, fibres.logs[:, axis]))
            weights = np.exp(offsets - exponents[axis] * fibres.logs[:, axis])
            rates.append(weights @ fibres.logs)
            dimensions = fibres.similarity_dimensions(axis)
            assouad, lower = assouad + dimensions.max(), lower + dimensions.min()
        # Each side must reach the scale just as the last measure that sees it runs out.
        sides = np.triu(np.array(rates)[:, [group[0] for group in groups]].T)
        attained = bool(np.linalg.solve(sides, np.ones(len(groups))).min() >= 0)
        box = float(min(exponents.sum(), assouad))
        ends = float(assouad), float(lower)
        ranked = np.diff(aspects(carpet)[:, [group[0] for group in groups]]) > 0
        occurs = len(groups) <= 3 or bool(ranked.all(axis=1).any())
        found.append(ChainDimensions(box, attained, *ends, fibres.expand(weights), groups, occurs))
    return found
