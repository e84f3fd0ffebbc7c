"""The box dimension of disjoint rectangles whose projections may overlap (Fraser 2012, 2016).

Let p_x and p_y be the dimensions of the projections. A rectangle of width a and height b adds
a^p_x b^(γ − p_x) to the first row of a 2 × 2 matrix, and b^p_y a^(γ − p_y) to the second: on the
diagonal, or off it if its map exchanges the axes. The dimension is the γ at which the spectral
radius is 1. If no map exchanges them, an axis along which no rectangle is the longer is left out.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from glvar.arrays import EPSILON, Floats, Mask
from glvar.carpets.carpet import Carpet
from glvar.carpets.maps import Interval, Map, hull, maps_of
from glvar.carpets.occurrence import Axes, occurring_sets
from glvar.carpets.pieces import undivided_pair
from glvar.carpets.rescaling import in_the_box
from glvar.carpets.validation import AXES
from glvar.geometry.projections import projected_maps
from glvar.roots import root_between


class Root(NamedTuple):
    """With its derivatives in log(side), indexed [map, axis]."""

    value: float
    gradient: Floats
    held: float = 0.0  # p · ∂γ/∂p, for a projection whose dimension p is taken as fixed


@lru_cache(maxsize=8)
def roots(carpet: Carpet) -> tuple[Root, ...] | str:
    """One for each part of the matrix that stands alone; or why the dimension is not known."""
    found = []
    for rows in [(0, 1)] if carpet.turns else occurring_sets(carpet.sides, 2):
        if (p := _projection(carpet, rows)) is None:
            names = " and ".join(AXES[k] for k in rows)
            return (
                f"the box dimension needs that of the projection on {names}, which is not known: "
                "its pieces overlap, and leave gaps"
            )
        every = np.isin([[0, 1]] * len(carpet.scales), rows)
        gamma, weights = _radius_one(
            carpet, every, p.value * carpet.logs, carpet.logs[:, ::-1], p.value
        )
        # A side has the power p in its own row, and γ − p in the other.
        slope = (weights * carpet.logs[:, ::-1]).sum()
        by_p = 1 - (weights * carpet.logs).sum() / slope
        direct = (p.value * weights + (gamma - p.value) * weights[:, ::-1]) / slope
        found.append(Root(gamma, direct + by_p * p.gradient, by_p * p.held))
    return tuple(found)


def box_dimension(carpet: Carpet) -> float | str:
    """The dimension, or why it is not known."""
    found = roots(carpet)
    return found if isinstance(found, str) else max(root.value for root in found)


def _projection(carpet: Carpet, axes: Axes) -> Root | None:
    """The dimension of the projection on an axis, or on both. None if it has overlaps and gaps."""
    maps, distinct = maps_of(carpet), np.zeros(carpet.logs.shape, dtype=bool)
    box, gaps = hull(maps), []
    for k in axes:
        distinct[projected_maps(carpet, k), k] = True
        gaps += _gaps([maps[m] for m in np.flatnonzero(distinct[:, k])], box, k)
    if box[axes[0]][0] == box[axes[0]][1]:
        return Root(0.0, 0 * carpet.logs)
    if max(gaps) <= 0:
        return Root(1.0, 0 * carpet.logs, 1.0)
    if min(gaps) < 0:
        if carpet.turns:
            return None
        (k,) = axes
        line = sorted({Map(m.scale[k : k + 1], m.shift[k : k + 1]) for m in maps})
        if undivided_pair(in_the_box(line, box[k : k + 1])):
            return None
    p, weights = _radius_one(carpet, distinct, 0 * carpet.logs, carpet.logs, 0.0)
    return Root(p, p * weights / (weights * carpet.logs).sum())


def _gaps(maps: Sequence[Map], box: Sequence[Interval], axis: int) -> list[Fraction]:
    """Before each image of the box on this axis. An overlap is a negative gap."""
    corners = tuple(zip(*box, strict=True))
    images = sorted(sorted(m.at(corner)[axis] for corner in corners) for m in maps)
    reached = accumulate((end for _, end in images), max)
    return [start - end for (start, _), end in zip(images[1:], reached, strict=False)]


def _radius_one(
    carpet: Carpet, counted: Mask, costs: Floats, rates: Floats, start: float
) -> tuple[float, Floats]:
    """The γ at which the terms exp(−cost − (γ − start) · rate) give the spectral radius 1.

    Arrays are indexed [map, row]. Also gives each term's share of the radius.
    """
    turns = np.array(carpet.turns or [False] * len(costs))[:, None]

    def shares(gamma: float) -> tuple[float, Floats]:
        terms = np.where(counted, -costs - (gamma - start) * rates, -np.inf)
        on, off = (logsumexp(np.where(turns == way, terms, -np.inf), axis=0) for way in (0, 1))
        top = max(*on, off.mean())
        # Conjugating by a diagonal matrix makes this one symmetric.
        matrix = np.diag(np.exp(on - top)) + np.exp(off.mean() - top) * (1 - np.eye(2))
        values, vectors = np.linalg.eigh(matrix)
        radius, v = top + np.log(values[-1]), abs(vectors[:, -1])
        balance = off.mean() - off if turns.any() else 0.0
        weights = np.exp(terms + turns * balance - radius) * np.where(turns, v.prod(), v**2)
        return float(radius), weights

    gamma = root_between(lambda at: shares(at)[0], -1, 3, EPSILON)
    return max(gamma, 0.0), shares(gamma)[1]
