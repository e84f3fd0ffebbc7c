"""Intermediate dimensions of a sponge of equal boxes, by exchanging scales.

Side k passes the scale σ after σ/L_k letters, so E(σ) = Σ_k ∫ h_k up to that time. Weigh finitely
many scales by ν ≥ 0, and let P_k(t) be the weight of those that side k has yet to pass. Then

    min over σ of E(σ)/σ  ≤  F(ν) / Σ ν_j σ_j,   where F(ν) = ∫ max_w Σ_k P_k(t) h_k(w) dt,

for every path. F is convex, and its gradient is E at the scales, along the path of the maximisers.
That path, judged at all scales, bounds the value from below. Its worst scales join, and so on.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from glvar.arrays import EPSILON, Floats, Indices
from glvar.errors import SolveError
from glvar.geometry.nesting import Gibbs, Nest

_GAP = 2e-9
_ROUNDS = 60
_NEWTON_STEPS = 40
_JOINING = 24
_MOST_SCALES = 400
_SAME_SCALE = 1e-12  # in log σ
_LEAST_PRICE = 1e-12  # keeps the last stage's measure defined, whatever ν is
_RIDGE = 1e-11  # of the Hessian's diagonal, as F is linear in some directions
_WORST_GAP = 1e-7


@dataclass(frozen=True, eq=False)
class Cover:
    """Weights on some scales, and the path that they favour."""

    nest: Nest
    logs: Floats
    scales: Floats  # ascending, from θ to 1
    nu: Floats

    @cached_property
    def times(self) -> Floats:
        """When each stage ends."""
        return np.unique(self.scales[:, None] / self.logs)

    @cached_property
    def lengths(self) -> Floats:
        return np.diff(self.times, prepend=0)

    @cached_property
    def _first_ahead(self) -> Indices:
        """For each stage and side, the first scale that it has yet to pass."""
        return np.column_stack([np.searchsorted(self.scales / x, self.times) for x in self.logs])

    @cached_property
    def prices(self) -> Floats:
        ahead = np.append(np.cumsum(self.nu[::-1])[::-1], 0)
        return np.asarray(ahead[self._first_ahead] + _LEAST_PRICE * self.nu.sum())

    @cached_property
    def path(self) -> Gibbs:
        return self.nest.gibbs(self.prices, np.zeros(len(self.nest.order)))

    @cached_property
    def bound(self) -> float:
        return float(self.lengths @ self.path.value / (self.nu @ self.scales))

    def entropy(self, scales: Floats) -> Floats:
        """E(σ) along the path, from the definition."""
        sums = np.cumsum(self.lengths[:, None] * self.path.entropies, axis=0)
        parts = (
            np.interp(scales / log, np.append(0, self.times), np.append(0, gained))
            for log, gained in zip(self.logs, sums.T, strict=True)
        )
        return np.asarray(sum(parts))

    @cached_property
    def ratios(self) -> tuple[Floats, Floats]:
        """The scales at which E has a corner, and E(σ)/σ at each."""
        corners = np.unique(np.clip(np.outer(self.times, self.logs), self.scales[0], 1))
        corners = np.union1d(corners, self.scales[[0, -1]])
        return corners, self.entropy(corners) / corners

    @property
    def value(self) -> float:
        return float(self.ratios[1].min())

    def _hessian(self) -> Floats:
        size, curved = (
            len(self.scales),
            self.lengths[:, None, None] * self.nest.hessians(self.prices),
        )
        table = np.zeros((size + 1, size + 1))
        np.add.at(table, (self._first_ahead[:, :, None], self._first_ahead[:, None, :]), curved)
        return table.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]

    def stepped(self) -> "Cover":
        """Newton's step on F(ν) − log Σ ν_j σ_j over ν ≥ 0, which is least where the bound is."""
        nu = self.nu / (self.bound * (self.nu @ self.scales))
        here, pull = replace(self, nu=nu), self.scales * self.bound
        gradient, hessian = here.entropy(self.scales) - pull, here._hessian() + np.outer(pull, pull)
        sizes, vectors = np.linalg.eigh(hessian / np.outer(pull, pull))
        radii = np.sqrt(np.maximum(sizes, 0) + _RIDGE * sizes.max())
        factor = radii[:, None] * vectors.T
        target = factor @ (nu * pull) - vectors.T @ (gradient / pull) / radii
        wanted = nnls(factor, target, maxiter=50 * len(nu))[0] / pull
        for share in 0.5 ** np.arange(20):
            trial = replace(self, nu=nu + share * (wanted - nu))
            if trial.bound <= self.bound * (1 + 8 * EPSILON):
                return trial
        return self

    def optimised(self, error: float) -> "Cover":
        cover = self
        for _ in range(_NEWTON_STEPS):
            if cover.bound - (cover.entropy(cover.scales) / cover.scales).min() <= error:
                break
            if cover is (cover := cover.stepped()):
                break
        return cover

    def exchanged(self) -> "Cover":
        """The scales in use, and those at which the path's ratio dips lowest."""
        corners, ratios = self.ratios
        padded = np.pad(ratios, 1, constant_values=np.inf)
        dips = np.flatnonzero((ratios <= padded[:-2]) & (ratios <= padded[2:]))
        dips = dips[np.argsort(ratios[dips])]
        apart = abs(np.log(corners[dips, None] / self.scales)).min(axis=1) > _SAME_SCALE
        joining = corners[dips[apart & (ratios[dips] < self.bound - _GAP / 2)][:_JOINING]]
        kept = (self.nu > 0) | np.isin(self.scales, self.scales[[0, -1]])
        scales = np.append(self.scales[kept], joining)
        nu, order = np.append(self.nu[kept], np.zeros(len(joining))), np.argsort(scales)
        return replace(self, scales=scales[order], nu=nu[order])


def hardest_cover(nest: Nest, logs: Floats, theta: float) -> tuple[Cover, float]:
    """At θ in (0, 1): the cover whose path has the highest value found, and the least bound."""
    count = 2 + math.ceil(-2 * math.log(theta) / math.log(logs[-1] / logs[0]))
    scales = np.geomspace(theta, 1, count)
    best = cover = Cover(nest, logs, scales, 1 / scales)
    bound = cover.bound
    for _ in range(_ROUNDS):
        cover = cover.optimised(max(_GAP / 10, (bound - best.value) / 100))
        best, bound = max(best, cover, key=lambda found: found.value), min(bound, cover.bound)
        if bound - best.value <= _GAP or len(cover.scales) > _MOST_SCALES:
            break
        cover = cover.exchanged()
    if not bound - best.value <= _WORST_GAP:
        raise SolveError(
            f"at θ = {theta!r} the exchange of scales stalled, with the intermediate dimension "
            f"between {best.value!r} and {bound!r}"
        )
    return best, max(bound, best.value)
