"""The largest D(w) − q α(w) over the wide measures of a planar carpet, by branch and bound.

Let λ(u, t) solve Σ_j a_j^λ P_j^q (Σ_i (p_i/P_j)^q b_i^t)^u = 1. By Gibbs' inequality every w with
1/Γ(w) = u has D(w) − q α(w) ≤ t + λ(u, t), for every t. As λ is convex in u, its values at the ends
of an interval bound the whole interval. The measures that make Gibbs' inequality an equality give
the value from below. At q = 0 this is the Hausdorff dimension. All q are searched together.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from glvar.arrays import BLOCK, EPSILON, RESIDUAL, TINY, Floats, Indices
from glvar.geometry.columns import Columns
from glvar.logsums import moran_rows
from glvar.progress import tracked

GAP = 1e-9  # between the value and the bound at which the search stops

_LEVELS = 60  # of halving
_USUAL = 14  # each level quarters the gap, so few searches go further
_MOST_INTERVALS = 3_000  # for each q
_NEWTON_STEPS = 200
_FAR = 1e12  # stands for no limit on t


class Slices(NamedTuple):
    """The bound t + λ(u, t) with its derivatives, and the value of its measure if that is wide."""

    t: Floats
    bound: Floats
    by_t: Floats
    by_tt: Floats
    by_u: Floats
    value: Floats


@dataclass(frozen=True, eq=False)
class Slicer:
    columns: Columns
    within: Floats  # log(p_i / P_j), for one copy of each entry
    across: Floats  # log P_j

    @cached_property
    def span(self) -> tuple[float, float]:
        """The u that wide measures have."""
        return 1 / self.columns.kappa_max, min(1.0, 1 / self.columns.kappa_min)

    @cached_property
    def aspects(self) -> Floats:
        """log(a/b). For nearly square maps t is huge, and log b would cost t + λ its digits."""
        return self.columns.B - self.columns.column_A[self.columns.fibre]

    def _gibbs(self, q: Floats, u: Floats, t: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """t + λ, the columns' log-sums with b/a for b, their weights, and the weights within."""
        c = self.columns
        exponents = np.outer(q, self.within) - np.outer(t, self.aspects)
        sums = c.log_sums(exponents)
        offsets = np.outer(q, self.across) + u[:, None] * sums + np.outer(t * (1 - u), c.column_A)
        root = moran_rows(offsets, c.column_A)
        shares = np.exp(offsets - np.outer(root, c.column_A))
        inside = np.exp(c.log_count + exponents - sums[:, c.fibre])
        inside /= c.totals(inside)[:, c.fibre]
        return root, sums, shares / shares.sum(axis=1)[:, None], inside

    def measure(self, q: float, u: float, t: float) -> Floats:
        """On the listed maps."""
        _, _, (shares,), (inside,) = self._gibbs(*np.array([[q], [u], [t]]))
        return self.columns.expand(shares[self.columns.fibre] * inside)

    def at(self, q: Floats, u: Floats, t: Floats) -> Slices:
        c = self.columns
        if (blocks := min(len(q), 1 + len(q) * len(c.B) // BLOCK)) > 1:
            pieces = map(self.at, *(np.array_split(x, blocks) for x in (q, u, t)))
            return Slices(*map(np.concatenate, zip(*pieces, strict=True)))
        bound, sums, shares, inside = self._gibbs(q, u, t)
        means = c.totals(inside * self.aspects)
        chi1, aspect = shares @ c.column_A, (shares * means).sum(axis=1)
        spread = u[:, None] * (means - np.outer(aspect / chi1, c.column_A)) ** 2
        spread += c.totals(inside * (self.aspects - means[:, c.fibre]) ** 2)
        by_t, by_u = 1 - u - u * aspect / chi1, (shares * sums).sum(axis=1) / chi1 - t
        is_wide = (aspect >= -100 * RESIDUAL * chi1) | (c.kappa_min >= 1)
        value = np.where(is_wide, bound + by_t * by_u * chi1 / (chi1 + aspect), -np.inf)
        return Slices(t, bound, by_t, u * (shares * spread).sum(axis=1) / chi1, by_u, value)

    def limits(self, q: Floats) -> tuple[Floats, Floats]:
        """A range of t that is enough: at a peak off the diagonal, t is a mean of these ratios."""
        c = self.columns
        ratios = np.outer(q, [(self.within / c.B).min(), (self.within / c.B).max()])
        low = ratios.min(axis=1) if c.kappa_min >= 1 else np.full(len(q), -_FAR)
        return low, ratios.max(axis=1) + c.t_max

    def best(self, q: Floats, u: Floats, t: Floats) -> Slices:
        """The least bound over t, by Newton's method from `t`, kept inside a bracket."""
        low, high = self.limits(q)
        t, radius = np.clip(t, low, high), np.ones(len(q))
        flat = min(RESIDUAL, GAP / 10 * abs(self.aspects).max())  # t may be as large as 1/aspect
        found, left = np.empty((len(Slices._fields), len(q))), np.arange(len(q))
        for _ in range(_NEWTON_STEPS):
            found[:, left] = now = self.at(q[left], u[left], t[left])
            rising = now.by_t > 0
            high[left[rising]], low[left[~rising]] = now.t[rising], now.t[~rising]
            step = -now.by_t / np.maximum(now.by_tt, abs(now.by_t) / radius[left] + TINY)
            radius[left] = np.maximum(radius[left], 3 * abs(step))
            trial, width = now.t + step, (high - low)[left]
            inside = (low[left] < trial) & (trial < high[left])
            t[left] = np.where(inside, trial, (low + high)[left] / 2)
            least = 4 * EPSILON * (1 + abs(now.t))
            left = left[(abs(now.by_t) > flat) & (np.minimum(width, abs(step)) > least)]
            if not len(left):
                break
        return Slices(*found)

    def search(self, q: Floats) -> tuple[Floats, list[list[Floats]]]:
        """For each q: a bound above every wide measure, and the measures at the highest peaks."""
        owner, start = np.arange(len(q)), self.limits(q)[1]
        low, high = (np.full(len(q), end) for end in self.span)
        tried = [(owner, u, self.best(q, u, start)) for u in (low, high)]
        value = np.maximum(tried[0][2].value, tried[1][2].value)
        t, leaves = start, []
        levels = range(_LEVELS + 1)
        for level in chain(tracked(levels[:_USUAL], "the best measure"), levels[_USUAL:]):
            middle = (low + high) / 2
            tried.append((owner, middle, inner := self.best(q[owner], middle, t)))
            np.maximum.at(value, owner, inner.value)
            bound = np.maximum(*(self.at(q[owner], u, inner.t).bound for u in (low, high)))
            done = (bound <= value[owner] + GAP) | (middle == low) | (middle == high)
            done |= (np.bincount(owner)[owner] > _MOST_INTERVALS) | (level == _LEVELS)
            leaves.append(np.array([owner, low, high, inner.t, bound])[:, done])
            if done.all():
                break
            owner, t = np.tile(owner[~done], 2), np.tile(inner.t[~done], 2)
            low, high = np.append(low[~done], middle[~done]), np.append(middle[~done], high[~done])

        owners, low, high, t, bound = np.hstack(leaves)
        owner, upper = owners.astype(np.intp), np.full(len(q), -np.inf)
        np.maximum.at(upper, owner, bound)
        near = bound >= value[owner] - GAP
        peaks = self._peaks(q, owner[near], low[near], high[near], t[near])
        return upper, self._measures(q, value, [[peaks, *tried[:2]], tried[2:]])

    def _peaks(
        self, q: Floats, owner: Indices, low: Floats, high: Floats, t: Floats
    ) -> tuple[Indices, Floats, Slices]:
        """Where, in these intervals, the least bound stops rising with u."""

        def slope(u: Floats, q: Floats, t: Floats) -> Floats:
            return self.best(q, u, t).by_u

        turns = (slope(low, q[owner], t) >= 0) & (slope(high, q[owner], t) <= 0) & (low < high)
        owner, u, t = owner[turns], low[turns], t[turns]
        if turns.any():
            root = find_root(
                slope, (u, high[turns]), args=(q[owner], t), tolerances={"xrtol": RESIDUAL}
            )
            u = np.where(np.isfinite(root.x), root.x, u)
        return owner, u, self.best(q[owner], u, t) if turns.any() else Slices(*[u] * 6)

    def _measures(
        self, q: Floats, value: Floats, ranks: list[list[tuple[Indices, Floats, Slices]]]
    ) -> list[list[Floats]]:
        """Those of the peaks and ends that attain the value; failing those, the best one tried."""
        peaks, others = (
            np.hstack([[owner, u, found.t, found.value] for owner, u, found in rank])
            for rank in ranks
        )
        measures = []
        for n, (at, height) in enumerate(zip(q.tolist(), value.tolist(), strict=True)):
            chosen = peaks[:, (peaks[0] == n) & (peaks[3] >= height - GAP)]
            if not chosen.size:
                own = others[:, others[0] == n]
                chosen = own[:, [own[3].argmax()]]
            chosen = chosen[:, np.argsort(-chosen[3], kind="stable")[:8]]
            measures.append([self.measure(at, u, t) for _, u, t, _ in chosen.T])
        return measures
