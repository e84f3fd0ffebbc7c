"""The bound that multipliers put on the program of L periods, in closed form.

Weigh ratio j by ν_j ≥ 0, and let p_i = Σ_(j ≥ i) ν_j. If no stage has a profit, then every path has

    Σ_j ν_j (E_j − λσ_j)  ≤  αθ + βσ_2L.

Given p, β and λ, the other multipliers are chosen from the last stage back, each as well as it can
be. So any p and β give a true bound, whatever the solver did.
"""

from dataclasses import dataclass, replace

import numpy as np

from glvar.arrays import Floats
from glvar.geometry.columns import Columns
from glvar.logsums import moran_roots

_GRID = np.linspace(-1, 1, 33)  # NumPy prices so many values of β about as fast as one
_ZOOMS = 10


@dataclass(frozen=True, eq=False)
class Prices:
    """Where each stage breaks even. A row is one choice of multipliers, and a column one stage.

    The stage's best measure is proportional to b^t within a column, and gives the column the weight
    a^s (Σ b^t)^power.
    """

    t: Floats
    s: Floats
    power: Floats

    @classmethod
    def of(cls, c: Columns, log_p: Floats, beta: Floats, level: Floats) -> "Prices":
        """With p_2L = 1 and λ = `level`. The first three stages share the s of the first."""
        choices, stages = log_p.shape
        power = np.zeros((choices, stages + 2))
        power[:, :-2] = np.exp(log_p - log_p[:, np.maximum(np.arange(stages) - 2, 0)])
        t, s = np.zeros_like(power), np.full_like(power, c.projection)
        net = level[:, None] + beta[:, None] * np.exp(-log_p)
        for i in reversed(range(0, stages, 2)):
            period = slice(i, i + 2)
            t[:, period] = net[:, period] - s[:, i + 2 : i + 4]
            fibres = c.log_sums(-t[:, period, None] * c.B)
            s[:, period] = _roots(power[:, period, None] * fibres, c.column_A)
        s[:, 0] = np.maximum(s[:, 1], s[:, 2])
        t[:, 0] = _roots(c.log_count - s[:, :1] * c.A, c.B)
        return cls(t, s, power)

    def log_weights(self, c: Columns) -> tuple[Floats, Floats]:
        """The logarithms of the best measures: of the columns, and within the columns."""
        exponents = -self.t[..., None] * c.B
        fibres = c.log_sums(exponents)
        across = self.power[..., None] * fibres - self.s[..., None] * c.column_A
        return across, exponents + c.log_count - fibres[..., c.fibre]


def _roots(offsets: Floats, logs: Floats) -> Floats:
    """Moran's root along the last axis."""
    group = np.arange(offsets.size) // len(logs)
    starts = np.arange(0, offsets.size, len(logs))
    roots = moran_roots(offsets.ravel(), np.resize(logs, offsets.size), starts, group)
    return roots.reshape(offsets.shape[:-1])


@dataclass(frozen=True, eq=False)
class Multipliers:
    columns: Columns
    log_p: Floats  # decreasing to 0
    beta: float

    @classmethod
    def of(cls, columns: Columns, nu: Floats, beta: float) -> "Multipliers":
        p = np.cumsum(nu[::-1])[::-1]
        return cls(columns, np.log(p / p[-1]), float(beta / p[-1]))

    @property
    def periods(self) -> int:
        return len(self.log_p) // 2

    def stretched(self, periods: int) -> "Multipliers":
        """A guess at the multipliers of another number of periods."""
        old, new = len(self.log_p), 2 * periods
        log_p = np.interp(np.linspace(0, 1, new), np.linspace(0, 1, old), self.log_p)
        return replace(self, log_p=log_p)

    def bound(
        self, theta: float, level: float, least_beta: float = -np.inf
    ) -> tuple[float, "Multipliers"]:
        """A bound above the value, not below `level`, and the multipliers that give it.

        β is moved until the bound is `level`, if it can be. The bound is convex in β. With β ≥ 0 it
        needs only σ_2L ≤ 1, and so holds for every greater L too.
        """
        beta, radius = self.beta, 1.0 + abs(self.beta)
        for _ in range(_ZOOMS):
            betas = np.maximum(beta + radius * _GRID, least_beta)
            log_p = np.tile(self.log_p, (len(betas), 1))
            prices = Prices.of(self.columns, log_p, betas, np.full(len(betas), level))
            # This is λ + (αθ + β) / θp_1, and Σ ν_j σ_j is at least θp_1.
            ends = betas * np.exp(-self.log_p[0]) * (1 - theta) / theta
            bounds = prices.t[:, 0] + prices.s[:, 0] + ends
            best = int(bounds.argmin())
            beta, bound = float(betas[best]), float(bounds[best])
            if bound <= level:
                break
            at_edge = best in (0, len(betas) - 1) and beta > least_beta
            radius *= 4 if at_edge else 2 / (len(betas) - 1)
        return max(bound, level), replace(self, beta=beta)

    def slope(self, theta: float, scales: Floats) -> float:
        """α / Σ ν_j σ_j, the derivative in θ by the envelope theorem. At the maximum αθ + β = 0."""
        nu = -np.diff(np.exp(self.log_p), append=0)
        return float(-self.beta / (theta * (nu @ scales)))
