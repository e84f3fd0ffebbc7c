"""The change of units from a program as it is stated to one that is well scaled.

Each variable is measured in units of the most that the rows allow it, and each row is then divided
by its largest entry. So a height of 1e-400, or a θ of 1e-100, gives entries of ordinary size.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from glvar.arrays import EPSILON, TINY, Floats, Indices
from glvar.errors import InputError
from glvar.variational.engine.solution import Solution
from glvar.variational.engine.standard import Guess, StandardForm

_PASSES = 4  # through the rows; each carries what is known of some variables on to others
_TIGHTER = 30  # a row adds to what is known if it bounds some variable this much more tightly
_NOTHING = 1e-30  # a row that allows none of a variable is taken to allow this part of its unit


@dataclass(frozen=True, eq=False)
class Scaling:
    """The stated variables are `units` · z. The objective is `constant` + `factor` · the new."""

    form: StandardForm
    units: Floats
    constant: float
    factor: float
    mixing: Floats  # the new rows are these combinations of the stated ones, over `norms`
    norms: Floats

    @classmethod
    def of(cls, table: Floats, fibre: Indices, pivot: int | None = None) -> Self:
        """The table has the objective and then each equation, with the constants last."""
        gains, rows, totals = table[0, :-1], table[1:, :-1], -table[1:, -1]
        mixing = np.eye(len(rows))
        if pivot is not None:
            mixing, rows = _eliminated(rows, totals, pivot)
        costs, size = _costs(rows, totals)
        units = 1 / costs
        rows = rows * units
        norms = np.maximum(np.maximum(abs(rows).max(axis=1), abs(totals)), TINY)
        has_entropy = np.bincount(fibre)[fibre] > 1
        factor = min(max(abs(gains * units).max(), units.max(where=has_entropy, initial=0)), 1) or 1
        masses = np.where(has_entropy, np.maximum(units / factor, _NOTHING), 1)
        form = StandardForm(
            rows / norms[:, None], totals / norms, gains * units / factor, masses, fibre, size
        )
        return cls(form, units, float(table[0, -1]), float(factor), mixing, norms)

    def level(self, value: float) -> float:
        """A value of the stated objective, as one of the new."""
        return (value - self.constant) / self.factor

    def scaled(self, found: Solution[Floats]) -> Guess:
        multipliers = np.linalg.solve(self.mixing.T, np.asarray(found.multipliers, dtype=float))
        return found.point / self.units, multipliers * self.norms / self.factor

    def stated(self, found: Solution[Floats]) -> Solution[Floats]:
        value, bound = (self.constant + self.factor * end for end in (found.value, found.bound))
        multipliers = found.multipliers
        if multipliers is not None:
            multipliers = (self.factor * multipliers / self.norms) @ self.mixing
        point = found.point * self.units
        return replace(found, value=value, point=point, multipliers=multipliers, bound=bound)


def _eliminated(rows: Floats, totals: Floats, pivot: int) -> tuple[Floats, Floats]:
    """Take the first equation with total 0 that holds this variable from the others that do.

    Two nearly parallel rows then become one row and their small difference, which can be scaled.
    """
    first, *others = np.flatnonzero((rows[:, pivot] != 0) & (totals == 0))
    mixing, rows = np.eye(len(rows)), rows.copy()
    for other in others:
        mixing[other, first] = -rows[other, pivot] / rows[first, pivot]
        difference = rows[other] + mixing[other, first] * rows[first]
        rows[other] = difference * (abs(difference) > 8 * EPSILON * abs(rows[other]))
    return mixing, rows


def _costs(rows: Floats, totals: Floats) -> tuple[Floats, float]:
    """Positive costs c and a number k, with c·y ≤ k for every y ≥ 0 that meets the rows.

    In one row, the terms of one sign add up to the total plus the terms of the other sign. So once
    the latter are bounded, the former are too.
    """
    costs, count = np.zeros(rows.shape[1]), 0
    equations = []
    for row, total in zip(rows, totals.tolist(), strict=True):
        left, right = (
            (places, abs(row[places])) for places in map(np.flatnonzero, (row > 0, row < 0))
        )
        equations += [(left, right, total), (right, left, -total)]
    for _ in range(_PASSES):
        before = count
        for (places, entries), (others, opposite), total in equations:
            if not len(places) or not (known := costs[others]).all():
                continue
            most = total + count * (opposite / known).max(initial=0)
            # If that is negative, no y meets the rows, and any bound is true.
            own, most = costs[places], abs(most) or _NOTHING * entries.max()
            if (entries > _TIGHTER * most * own).any():
                costs[places], count = own + entries / most, count + 1
        if count == before:
            break
    if not costs.all():
        raise InputError("the constraints must bound every variable, one constraint at a time")
    return costs, count
