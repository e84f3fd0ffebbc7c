"""A sponge's states s = (log X_y/X_x, log X_z/X_x), and a potential's condition at one.

With u = 1/X and c = t/X, the excess is the largest of Σ u_k h_k(w) − c·χ(w) over the measures w,
where the h_k run along the axes in decreasing order of u. It is convex in (u, c) together.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Self

import numpy as np

from glvar.arrays import BLOCK, TINY, Floats, Indices, Mask
from glvar.carpets.carpet import Carpet
from glvar.geometry.chains import corners_of
from glvar.geometry.measure import log_counts
from glvar.geometry.nesting import Nest
from glvar.geometry.projections import projections

_OUTSIDE = 1e-12  # a box is dropped only if it is this far, relatively, from every state


@dataclass(frozen=True, eq=False)
class Sponge:
    logs: Floats
    nests: dict[tuple[int, ...], Nest]  # for each order of the axes

    @classmethod
    def of(cls, carpet: Carpet, *, grouped: bool = False) -> Self:
        """With `grouped`, axes that every map contracts equally count as one."""
        axes = projections(carpet, None if grouped else [(k,) for k in range(carpet.dimension)])
        labels, copies = [axis.labels for axis in axes], log_counts(carpet)
        nests = {
            o: Nest.of([labels[k] for k in o[:-1]], copies) for o in permutations(range(len(axes)))
        }
        return cls(carpet.logs[:, [axis.axis for axis in axes]], nests)

    def _by_order(self, u: Floats) -> Iterator[tuple[Indices, Indices, Nest]]:
        """Blocks of the rows in which u has one order; that order; and its nest."""
        orders = np.argsort(-u, axis=1, kind="stable")
        codes = orders @ u.shape[1] ** np.arange(u.shape[1])
        for code in np.unique(codes):
            rows = np.flatnonzero(codes == code)
            for block in np.array_split(rows, 1 + len(rows) * len(self.logs) // BLOCK):
                yield block, orders[rows[0]], self.nests[tuple(orders[rows[0]].tolist())]

    def excess(self, u: Floats, c: Floats) -> tuple[Floats, Floats]:
        """For each row: the excess, and χ of the measure that attains it."""
        excess, chi = np.empty(len(u)), np.empty(u.shape)
        for rows, order, nest in self._by_order(u):
            found = nest.gibbs(u[rows][:, order], -c[rows] @ self.logs.T)
            excess[rows], chi[rows] = found.value, np.exp(found.log_weights) @ self.logs
        return excess, chi

    def favoured(self, u: Floats, c: Floats) -> Floats:
        """For each row, the measure that attains the excess."""
        weights = np.empty((len(u), len(self.logs)))
        for rows, order, nest in self._by_order(u):
            weights[rows] = np.exp(
                nest.gibbs(u[rows][:, order], -c[rows] @ self.logs.T).log_weights
            )
        return weights

    def exponents(self, weights: Floats) -> tuple[Floats, Floats]:
        """For each measure: χ, and the t_k = h_k/χ_k, which add up to its dimension."""
        chi, h = weights @ self.logs, np.empty((len(weights), self.logs.shape[1]))
        for rows, order, nest in self._by_order(1 / chi):
            h[rows[:, None], order] = nest.entropies(weights[rows])
        return chi, h / chi

    @cached_property
    def corners(self) -> Floats:
        """Those of the polygon of all e^s, in order."""
        return np.exp(state_of(self.logs[corners_of(self.logs)]))

    @cached_property
    def walls(self) -> tuple[Floats, Floats]:
        """Normals n and levels b with n·e^s ≤ b at every state."""
        edges = (self.corners - np.roll(self.corners, 1, axis=0))[:, ::-1] * (1, -1)
        normals, points = np.vstack([edges, -edges]), np.exp(state_of(self.logs))
        return normals, (points @ normals.T + _OUTSIDE * points @ abs(normals.T)).max(axis=0)

    def may_hold_states(self, low: Floats, high: Floats) -> Mask:
        normals, levels = self.walls
        least = np.exp(low) @ np.maximum(normals.T, 0) + np.exp(high) @ np.minimum(normals.T, 0)
        return np.asarray((least <= levels).all(axis=1))

    def samples(self, centre: Floats, count: int) -> Floats:
        """States on the way from one to the edge of them all, in about `count` steps each way."""
        ends, shares = np.roll(self.corners, 1, axis=0), np.linspace(0, 1, count + 1)[1:]
        along = shares[:: -max(1, len(ends) // 4)]
        edge = np.vstack([_between(self.corners, ends, share) for share in along])
        middle = np.tile(np.exp(centre), (len(edge), 1))
        inside = [_between(middle, edge, share) for share in (0.01, 0.3 / count, *shares)]
        return np.log(np.unique(np.vstack(inside), axis=0))


def _between(starts: Floats, ends: Floats, share: float) -> Floats:
    """Points of segments, spaced evenly in the logarithm of the coordinate that changes most."""
    growth = np.log(ends / starts)
    most = growth[np.arange(len(growth)), abs(growth).argmax(axis=1), None] + TINY
    return np.asarray(starts + np.expm1(share * most) / np.expm1(most) * (ends - starts))


def state_of(chi: Floats) -> Floats:
    return np.log(chi[..., 1:] / chi[..., :1])


def inverse_sides(states: Floats) -> Floats:
    """u, in the units in which X_x = 1."""
    return np.exp(-np.pad(states, ((0, 0), (1, 0))))
