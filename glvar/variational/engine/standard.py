"""An entropy program as arrays: its value, the prices of its fibres, and its bound.

    maximise  gains·z + h(masses · z)    subject to  rows @ z = totals,  z ≥ 0

Here h is the entropy within fibres, −Σ y_i log(y_i / the total of i's fibre). A variable with no
entropy is a fibre by itself.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from glvar.arrays import EPSILON, FLOOR, RESIDUAL, Floats, Indices, run_starts
from glvar.logsums import entropy_within, log_sum, moran_roots

Guess = tuple[Floats, Floats]  # a point, which need not be feasible, and multipliers

_LEFT_OVER = 1e-9  # a solver may leave this residual, which only raising a zero entry can clear
_RIDGE = 1e-15  # keeps a system solvable when a row has lost all its support
_MOST_GROWTH = 1e6  # of an entry in one step of a repair


@dataclass(frozen=True, eq=False)
class StandardForm:
    rows: Floats
    totals: Floats
    gains: Floats
    masses: Floats
    fibre: Indices  # ascending from 0, with no gaps
    size: float  # the most that the rows allow of Σz

    @cached_property
    def starts(self) -> Indices:
        return run_starts(self.fibre)

    def value(self, z: Floats) -> float:
        used = np.flatnonzero(z)  # few, in a large program
        y = self.masses[used] * z[used]
        return float(self.gains[used] @ z[used]) + entropy_within(y, self.fibre[used])

    def amounts(self, z: Floats) -> Floats:
        """Σz over each fibre."""
        return np.add.reduceat(z, self.starts)

    def restricted(self, fibres: Indices) -> tuple[Self, Indices]:
        """The program on these fibres alone, which must ascend; and the variables that it keeps."""
        is_kept = np.zeros(len(self.starts), dtype=bool)
        is_kept[fibres] = True
        kept = np.flatnonzero(is_kept[self.fibre])
        arrays = {name: getattr(self, name)[..., kept] for name in ("rows", "gains", "masses")}
        return replace(self, fibre=np.searchsorted(fibres, self.fibre[kept]), **arrays), kept

    def price(self, multipliers: Floats) -> tuple[Floats, Floats]:
        """Each fibre's best profit for a unit of Σz, and the z that earns it.

        By Gibbs' inequality the profit is the root s of Σ exp((gain − cost − s) / mass) = 1.
        """
        fibre, starts, net = self.fibre, self.starts, self.gains - multipliers @ self.rows
        # Roots are measured from the best letter: if it has little mass, the first steps are tiny.
        most = np.maximum.reduceat(net, starts)
        offsets = (net - most[fibre]) / self.masses
        extra = moran_roots(offsets, 1 / self.masses, starts, fibre, floor=0)
        exponents = offsets - extra[fibre] / self.masses
        z = np.exp(exponents - np.maximum.reduceat(exponents, starts)[fibre]) / self.masses
        return most + extra, z / self.amounts(z)[fibre]

    def profitable(self, multipliers: Floats) -> Indices:
        """The fibres whose profit is positive. That takes no root."""
        exponents = (self.gains - multipliers @ self.rows) / self.masses
        return np.flatnonzero(log_sum(exponents, self.starts, self.fibre) > 0)

    def bound(self, multipliers: Floats) -> float:
        """A bound above the maximum, by Lagrangian duality. Any multipliers give one.

        It is −∞ if they show, by Farkas's lemma, that the rows have no solution.
        """
        rounding = EPSILON * self.size * abs(multipliers).max()  # large for large multipliers
        level = float(multipliers @ self.totals + rounding)
        if level + self.size * max(-(multipliers @ self.rows).min(), 0) < -rounding:
            return -np.inf
        if not len(gaining := self.profitable(multipliers)):
            return level
        profits, _ = self.restricted(gaining)[0].price(multipliers)
        return level + self.size * max(float(profits.max()), 0)

    def repaired(self, z: Floats) -> Floats | None:
        """A nearby point that meets the rows to rounding, or None if there is none.

        Each entry changes in proportion to its size, so that zeros stay zero. Entropy is smooth
        under such changes, and the objective loses almost nothing. If that cannot clear a tiny
        residual, every entry is first raised by about as much.
        """
        if (point := self._rescaled(z)) is not None:
            return point
        residual = abs(self.totals - self.rows @ z).max()
        return self._rescaled(z + max(residual, EPSILON)) if residual < _LEFT_OVER else None

    def _rescaled(self, z: Floats) -> Floats | None:
        used = np.flatnonzero(z > 0)
        rows, point = self.rows[:, used], z[used]
        for _ in range(8):
            residual = self.totals - rows @ point
            if (abs(residual) <= RESIDUAL * abs(rows) @ point).all():
                return np.bincount(used, point, len(z)).astype(float)
            normal = (rows * point) @ rows.T
            normal += np.diag(_RIDGE * normal.diagonal() + FLOOR)
            try:
                growth = 1 + np.linalg.solve(normal, residual) @ rows
            except np.linalg.LinAlgError:
                break
            point = point * np.clip(growth, 0, _MOST_GROWTH)
        return None
