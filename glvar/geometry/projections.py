"""A label on each axis for each map, so that entropy is defined on every set of axes.

On a set that occurs these labels tell just which projections coincide. On any other they are only a
device, which makes the entropy submodular. Then a sum of h_k/χ_k is largest in the sorted order.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats, Indices, numbered
from glvar.carpets.carpet import Carpet
from glvar.carpets.maps import maps_of
from glvar.carpets.occurrence import Axes
from glvar.carpets.separation import ranks
from glvar.carpets.system import projected_classes
from glvar.geometry.chains import coordinate_groups
from glvar.geometry.measure import log_counts


class Projection(NamedTuple):
    """On a group of axes that every map contracts equally."""

    axis: int  # one of them
    labels: Indices
    parts_copies: bool  # whether it tells apart the copies of a map that has a count


def projections(carpet: Carpet, groups: list[Axes] | None = None) -> list[Projection]:
    """One for each group; by default, the groups are as large as they can be."""
    groups, size = groups or coordinate_groups(carpet), len(carpet.scales)
    if len(groups) == 1:
        return [Projection(0, np.arange(size), True)]
    if carpet.shifts is None:  # columns with no positions: each map is taken to have its own row
        return [
            Projection(0, projected_classes(carpet, (0,)), False),
            Projection(1, np.arange(size), True),
        ]
    maps = carpet.scales, carpet.shifts
    return [
        Projection(
            axes[0], joint([ranks([row[k] for row in rows]) for k in axes for rows in maps]), False
        )
        for axes in groups
    ]


def joint(labels: Sequence[Indices | Floats]) -> Indices:
    """Labels from 0 that agree where all these do."""
    return numbered(np.column_stack(labels))


def projected_maps(carpet: Carpet, axis: int) -> Indices:
    """For each map, the first that does the same on this axis."""
    first: dict[tuple[Fraction, Fraction, bool], int] = {}
    keys = ((m.scale[axis], m.shift[axis], m.turns) for m in maps_of(carpet))
    return np.array([first.setdefault(key, n) for n, key in enumerate(keys)])


def blocks_of(carpet: Carpet) -> Indices:
    """Maps of one block have equal sides, and on any axes agree with equally many of each block.

    Sharing a block's weight evenly then keeps every exponent, and lowers no projection's entropy.
    """
    axes = [projection.labels for projection in projections(carpet)]
    classes = [
        joint(list(some)) for size in range(1, len(axes)) for some in combinations(axes, size)
    ]
    blocks = joint([*carpet.logs.T, log_counts(carpet)])
    while True:
        refined = joint([blocks, *(_neighbours(labels, blocks) for labels in classes)])
        if refined.max() == blocks.max():
            return blocks
        blocks = refined


def _neighbours(labels: Indices, blocks: Indices) -> Indices:
    """Labels that agree where two maps' classes hold equally many maps of each block."""
    order = np.lexsort([blocks, labels])
    members = np.split(blocks[order], np.flatnonzero(np.diff(labels[order])) + 1)
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(x.tobytes(), len(numbers)) for x in members])[labels]
