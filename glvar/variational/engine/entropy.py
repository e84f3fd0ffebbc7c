"""The concave program behind the regions and the stages, as an immutable value.

    maximise  gains·z + h(masses · z)    subject to  rows @ z = totals,  z ≥ 0

Here h is the entropy within fibres, −Σ y_i log(y_i / the total of i's fibre).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlogy

from glvar.arrays import EPSILON, TINY, Floats, Indices, run_starts
from glvar.logsums import entropy_within, log_sum, moran_roots

IN_USE = 1e-7  # a smaller amount of a fibre is the solver's noise
_NO_MASS = 1e-30  # the entropy of so little is far below rounding


@dataclass(frozen=True, eq=False)
class EntropyProgram:
    """Each z is in units of about the most that the rows allow of it."""

    rows: Floats
    totals: Floats
    gains: Floats
    masses: Floats  # of the first variables; the others have no entropy
    fibre: Indices  # of those variables: ascending from 0, with no gaps
    size: float  # the most that the rows allow of Σz

    def value(self, z: Floats) -> float:
        y = self.masses * z[: len(self.masses)]
        return float(self.gains.dot(z)) + entropy_within(y, self.fibre)

    @cached_property
    def shares(self) -> Floats:
        """Each mass, over the largest in its fibre."""
        masses = self.masses + TINY  # in a fibre with no mass, all are equal
        shares: Floats = masses / np.maximum.reduceat(masses, run_starts(self.fibre))[self.fibre]
        return shares

    @cached_property
    def cone_gains(self) -> Floats:
        """The gains once each entropy is written in terms of z and its fibre's Σ shares · z."""
        gains = self.gains.copy()
        gains[: len(self.masses)] -= xlogy(self.masses, self.shares)
        return gains

    @cached_property
    def groups(self) -> tuple[Indices, Indices, Floats]:
        """The variables by fibre, each without entropy being alone; their group; their mass."""
        has_mass = np.zeros(len(self.gains), dtype=bool)
        has_mass[: len(self.masses)] = self.masses > _NO_MASS
        live, alone = np.flatnonzero(has_mass), np.flatnonzero(~has_mass)
        opens = np.append(np.diff(self.fibre[live], prepend=-1) > 0, np.ones(len(alone), bool))
        masses = np.append(self.masses[live], np.ones(len(alone)))
        return np.append(live, alone), np.cumsum(opens, dtype=np.intp) - 1, masses

    @cached_property
    def starts(self) -> Indices:
        """Where each of the `groups` begins."""
        return run_starts(self.groups[1])

    def price(self, costs: Floats, floor: float = -np.inf) -> tuple[Floats, Floats]:
        """Each group's best profit for a unit of Σz, and the log-weights of y that earn it.

        A profit below the `floor` is given as the floor, which is quicker.
        """
        order, group, masses = self.groups
        net, starts = (self.gains - costs)[order], self.starts
        # Roots are measured from the best letter: if it has little mass, the first steps are tiny.
        most = np.maximum(np.maximum.reduceat(net, starts), floor)
        offsets = (net - most[group]) / masses
        extra = moran_roots(offsets, 1 / masses, starts, group, floor=0)
        exponents = offsets - extra[group] / masses
        return most + extra, exponents - log_sum(exponents, starts, group)[group]

    def near_price(self, costs: Floats) -> tuple[Floats, Floats]:
        """`price` by one Newton step from 0: right in sign, and to second order in the profit."""
        order, group, masses = self.groups
        exponents, starts = (self.gains - costs)[order] / masses, self.starts
        excess = np.logaddexp.reduceat(exponents, starts)
        profits = excess / np.add.reduceat(np.exp(exponents - excess[group]) / masses, starts)
        exponents -= profits[group] / masses
        return profits, exponents - np.maximum.reduceat(exponents, starts)[group]

    def bound(self, multipliers: Floats, charges: Floats | float = 0.0) -> float:
        """A bound above the maximum, less charges·z, by Lagrangian duality. Any multipliers do."""
        profit = self.price(multipliers @ self.rows + charges, floor=0)[0].max()
        rounding = EPSILON * abs(multipliers).max()  # which wild multipliers would make large
        return float(multipliers @ self.totals + self.size * profit + rounding)
