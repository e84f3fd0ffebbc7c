"""Intermediate dimensions of a sponge of equal boxes, by exchanging scales.

Side k passes the scale σ after σ/L_k letters, so E(σ) = Σ_k ∫ h_k up to that time. Weigh finitely
many scales by ν ≥ 0, and let P_k(t) be the weight of those that side k has yet to pass. Then

    min over σ of E(σ)/σ  ≤  F(ν) / Σ ν_j σ_j,   where F(ν) = ∫ max_w Σ_k P_k(t) h_k(w) dt,

for every path. F is convex, and its gradient is E at the scales, along the path of the maximisers.
That path, judged at all scales, bounds the value from below. It is worst at a corner of E, which is
a scale times a ratio of two L_k. So those join, and so on.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular
from scipy.optimize import nnls

from glvar.arrays import EPSILON, Floats, Indices
from glvar.geometry.nesting import Gibbs, Nest
from glvar.variational.engine.solution import Solution

_GAP = 2e-9
_GROWTH = 1.5
_SEED = 0.01  # the part of the weight that is spread evenly when scales join
_NEWTON_STEPS = 40
_JOINING = 60
_MOST_SCALES = 1_200
_PIVOTS = 12
_FLAT = 1e-13
_SAME_SCALE = 1e-11  # in log σ
_LEAST_PRICE = 1e-12  # keeps the last stage's measure defined, whatever ν is
_RIDGE = 1e-11  # of the Hessian's diagonal, as F is linear in some directions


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
        size = len(self.scales)
        curved = self.lengths[:, None, None] * self.nest.hessians(self.prices)
        table = np.zeros((size + 1, size + 1))
        np.add.at(table, (self._first_ahead[:, :, None], self._first_ahead[:, None, :]), curved)
        return table.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]

    def stepped(self) -> "Cover":
        """Newton's step on F(ν) − log Σ ν_j σ_j over ν ≥ 0, which is least where the bound is."""
        nu = self.nu / (self.bound * (self.nu @ self.scales))
        here, pull = replace(self, nu=nu), self.scales * self.bound
        gradient, hessian = here.entropy(self.scales) - pull, here._hessian() + np.outer(pull, pull)
        hessian /= np.outer(pull, pull)
        hessian[np.diag_indices(len(nu))] *= 1 + _RIDGE
        wanted = _least_quadratic(hessian, hessian @ (nu * pull) - gradient / pull) / pull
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

    def widened(self) -> "Cover":
        """Half as many scales again: the corners of E, then theirs, while any are new."""
        known, links = np.log(self.scales), np.log(np.outer(self.logs, 1 / self.logs)).ravel()
        latest, wanted = known, min(_GROWTH * len(known) + _JOINING, _MOST_SCALES)
        while len(latest) and len(known) < wanted:
            latest = np.sort(np.add.outer(latest, links), axis=None)
            is_first = np.diff(latest, prepend=-np.inf) > _SAME_SCALE
            latest = latest[is_first & (known[0] < latest) & (latest < 0)]
            after = np.searchsorted(known, latest)
            distances = np.minimum(known[after] - latest, latest - known[after - 1])
            latest = latest[distances > _SAME_SCALE]
            known = np.union1d(known, latest)
        scales, nu = np.exp(known), np.zeros(len(known))
        old = np.searchsorted(known, np.log(self.scales))
        scales[old], nu[old] = self.scales, self.nu
        return replace(self, scales=scales, nu=nu + _SEED * self.nu.sum() / len(nu))


def _least_quadratic(matrix: Floats, right: Floats) -> Floats:
    """The x ≥ 0 that makes ½ x·matrix·x − right·x least. Most often no entry of it is 0."""
    free = np.ones(len(right), dtype=bool)
    for _ in range(_PIVOTS):
        x = np.zeros(len(right))
        x[free] = cho_solve(cho_factor(matrix[np.ix_(free, free)]), right[free])
        wrong = np.where(free, x < 0, matrix @ x - right < -_FLAT)
        if not wrong.any():
            return x
        free ^= wrong
    factor = cholesky(matrix)
    return nnls(factor, solve_triangular(factor, right, trans="T"), maxiter=50 * len(x))[0]


def hardest_cover(nest: Nest, logs: Floats, theta: float) -> Solution[Cover]:
    """At θ in (0, 1): the cover whose path has the highest value found, and the least bound."""
    scales = np.array([theta, 1.0])
    best = cover = Cover(nest, logs, scales, 1 / scales)
    bound, size = cover.bound, 0
    while bound - best.value > _GAP and size < len((cover := cover.widened()).scales):
        cover, size = cover.optimised(_GAP / 10), len(cover.scales)
        best, bound = max(best, cover, key=lambda found: found.value), min(bound, cover.bound)
    return Solution(best.value, best, multipliers=best.nu, bound=max(bound, best.value))
