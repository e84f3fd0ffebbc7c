"""The lengths of a carpet: the sides that can change while its class stays the same.

Maps whose projections coincide on a set that occurs must keep equal sides there, so a column's
width is one length. Axes that every map contracts equally change together.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from glvar.arrays import Indices, Mask, numbered
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes, occurring_sets
from glvar.carpets.reading import Vector
from glvar.carpets.system import SEPARATED, occurring, projected_classes
from glvar.geometry.chains import coordinate_groups, corners_of
from glvar.geometry.projections import projected_maps

_SLIGHTLY = 1 + Fraction(1, 10**30)


class Lengths(NamedTuple):
    """Those along one group of axes, in the order of their first maps."""

    axes: Axes
    labels: Indices  # the length of each listed map

    @property
    def firsts(self) -> Indices:
        return np.unique(self.labels, return_index=True)[1]


def lengths_of(carpet: Carpet) -> list[Lengths]:
    if carpet.kind not in SEPARATED:
        return [Lengths((k,), numbered(projected_maps(carpet, k))) for k in range(carpet.dimension)]
    found, maps = [], np.arange(len(carpet.scales))
    for axes in coordinate_groups(carpet):
        sets = [S for S in occurring(carpet) if axes[0] in S]
        joined = np.hstack([maps, *(_first_alike(projected_classes(carpet, S)) for S in sets)])
        links = sp.csr_array((np.ones(len(joined)), (np.resize(maps, len(joined)), joined)))
        _, labels = connected_components(links, directed=False)
        found.append(Lengths(axes, numbered(_first_alike(labels.astype(np.intp)))))
    return found


def _first_alike(labels: Indices) -> Indices:
    """For each map, the first that has its label."""
    return np.asarray(np.unique(labels, return_index=True)[1][labels])


def leave_the_class(carpet: Carpet, lengths: Lengths, grows: bool) -> Mask:
    """The lengths whose slightest change makes a further set of axes occur, as a square's can."""
    factor = _SLIGHTLY if grows else 1 / _SLIGHTLY
    corners = [carpet.sides[m] for m in corners_of(carpet.logs)]

    def adds_a_set(maps: Iterable[Vector]) -> bool:
        changed = [tuple(x * factor ** (k in lengths.axes) for k, x in enumerate(m)) for m in maps]
        return not {*occurring_sets(corners + changed, carpet.dimension)} <= {*occurring(carpet)}

    leaves = np.zeros(lengths.labels.max() + 1, dtype=bool)
    if carpet.kind in SEPARATED and adds_a_set(corners):
        alone = cache(lambda sides: adds_a_set([sides]))
        leaves[lengths.labels[[alone(sides) for sides in carpet.sides]]] = True
    return leaves
