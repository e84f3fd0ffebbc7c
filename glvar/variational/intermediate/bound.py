"""The bound that multipliers put on the program of L periods, in closed form.

Weigh ratio j by ν_j ≥ 0, and let p_i = Σ_(j ≥ i) ν_j. If no stage has a profit, then every path has

    Σ_j ν_j (E_j − λσ_j)  ≤  αθ + βσ_2L.

Given p, β and λ, the other multipliers are chosen from the last stage back, each as well as it can
be. So any p and β give a true bound, whatever the solver did.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.geometry.columns import Columns
from glvar.logsums import moran_rows

_ZOOMS = 14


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
    def of(
        cls, c: Columns, log_p: Floats, beta: Floats, level: Floats, first: Indices | int = 0
    ) -> "Prices":
        """With p_2L = 1 and λ = `level`. The first three stages share the s of the first.

        A row with fewer stages begins at `first`, and repeats its first log p before that.
        """
        choices, stages = log_p.shape
        power = np.zeros((choices, stages + 2))
        power[:, :-2] = np.exp(log_p - log_p[:, np.maximum(np.arange(stages) - 2, 0)])
        t, s = np.zeros_like(power), np.full_like(power, c.projection)
        net = level[:, None] + beta[:, None] * np.exp(-log_p)
        for i in reversed(range(0, stages, 2)):
            period = slice(i, i + 2)
            t[:, period] = net[:, period] - s[:, i + 2 : i + 4]
            fibres = c.log_sums(-t[:, period, None] * c.B)
            s[:, period] = moran_rows(
                power[:, period, None] * fibres, c.column_A, s[:, i + 2 : i + 4]
            )
        row = np.arange(choices)
        s[row, first] = shared = np.maximum(s[row, first + 1], s[row, first + 2])
        t[row, first] = moran_rows(c.log_count - shared[:, None] * c.A, c.B, level - shared)
        return cls(t, s, power)

    def log_weights(self, c: Columns) -> tuple[Floats, Floats]:
        """The logarithms of the best measures: of the columns, and within the columns."""
        exponents = -self.t[..., None] * c.B
        fibres = c.log_sums(exponents)
        across = self.power[..., None] * fibres - self.s[..., None] * c.column_A
        return across, exponents + c.log_count - fibres[..., c.fibre]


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
        """A bound above the value, not below `level`, and the multipliers that give it."""
        return bounds([self], theta, level, least_beta)[0]

    def slope(self, theta: float, scales: Floats) -> float:
        """α / Σ ν_j σ_j, the derivative in θ by the envelope theorem. At the maximum αθ + β = 0."""
        nu = -np.diff(np.exp(self.log_p), append=0)
        # A larger θ only takes scales away from the cover, so a fall is the solver's noise.
        return max(0.0, float(-self.beta / (theta * (nu @ scales))))


def bounds(
    choices: Sequence[Multipliers],
    theta: float,
    level: float,
    least_beta: float = -np.inf,
    zooms: int = _ZOOMS,
) -> list[tuple[float, Multipliers]]:
    """`Multipliers.bound` for programs of several lengths at once.

    β is moved until the bound is `level`, if it can be. The bound is convex in β. With β ≥ 0 it
    needs only σ_2L ≤ 1, and so holds for every greater L too.
    """
    first = np.array([-len(choice.log_p) for choice in choices])
    first -= first.min()
    log_p = np.array([np.pad(x.log_p, (n, 0), "edge") for x, n in zip(choices, first, strict=True)])
    beta = np.array([choice.beta for choice in choices])
    radius, found = 1 + abs(beta), np.full(len(choices), np.inf)
    grid = np.zeros(1)  # the given β often does
    for _ in range(1 + zooms):
        if not len(left := np.flatnonzero(found > level)):
            break
        betas = np.maximum(beta[left, None] + radius[left, None] * grid, least_beta)
        rows, flat = np.repeat(left, len(grid)), betas.ravel()
        levels = np.full(len(rows), level)
        prices = Prices.of(choices[0].columns, log_p[rows], flat, levels, first[rows])
        # This is λ + (αθ + β) / θp_1, and Σ ν_j σ_j is at least θp_1.
        tried = (prices.t + prices.s)[np.arange(len(rows)), first[rows]]
        tried = (tried + flat * np.exp(-log_p[rows, 0]) * (1 - theta) / theta).reshape(betas.shape)
        best = tried.argmin(axis=1)
        beta[left], found[left] = betas[range(len(left)), best], tried.min(axis=1)
        if len(grid) > 1:
            at_edge = np.isin(best, (0, len(grid) - 1)) & (beta[left] > least_beta)
            radius[left] *= np.where(at_edge, 4, 2 / (len(grid) - 1))
        grid = np.linspace(-1, 1, 17 if len(choices) == 1 else 7)
    return [
        (max(bound, level), replace(choice, beta=moved))
        for bound, choice, moved in zip(found.tolist(), choices, beta.tolist(), strict=True)
    ]
