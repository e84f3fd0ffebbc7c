"""The program of the intermediate dimensions for a sponge of equal boxes.

Side k passes the scale σ after σ/L_k letters, so E(σ) = Σ_k ∫ h_k up to that time. Weigh finitely
many scales by ν ≥ 0, and let P_k(t) be the weight of those that side k has yet to pass. Then

    min over σ of E(σ)/σ  ≤  F(ν) / Σ ν_j σ_j,   where F(ν) = ∫ max_w Σ_k P_k(t) h_k(w) dt,

for every path, and the program minimises the right side. The path of the maximisers w, judged at
all scales, bounds the dimension from below.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.geometry.nesting import Gibbs, Nest

_LEAST_PRICE = 1e-12  # keeps the last stage's measure defined, whatever ν is


@dataclass(frozen=True, eq=False)
class Cover:
    """Weights on some scales, and the path that is best for them."""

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
    def first_ahead(self) -> Indices:
        """For each stage and side, the first scale that it has yet to pass."""
        return np.column_stack([np.searchsorted(self.scales / x, self.times) for x in self.logs])

    @cached_property
    def prices(self) -> Floats:
        ahead = np.append(np.cumsum(self.nu[::-1])[::-1], 0)
        return np.asarray(ahead[self.first_ahead] + _LEAST_PRICE * self.nu.sum())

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
