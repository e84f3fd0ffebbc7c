"""The concave program of one order of events; docs/stages.md derives it.

    maximise    Σ_stages [H(π_V y_j) − H(π_U y_j)] / (1 − θ)
    subject to  L_k · (y_1 + … + y_j) = θ or 1, where stage j ends with that event of side k

A stage lasts at most θ if some side is above R, and at most 1 − θ if some side is between R and
r. Measured in those units the program is well scaled for every θ, and at 0 and 1 is its own limit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint, milp

from glvar.arrays import EPSILON, Floats, Indices, Mask, run_starts
from glvar.geometry.fibres import Fibres
from glvar.geometry.theta import rho_of
from glvar.logsums import moran_roots
from glvar.variational.engine.entropy import EntropyProgram
from glvar.variational.engine.repair import without_noise
from glvar.variational.stages.orders import Order

_MARGIN = 1e-7  # of a linear program's answer


_ONE_SIDED = 1e-30  # stands for a side of an equation that no letter is on


class Line(NamedTuple):
    """A bound above (1 − θ) · value that holds at every θ, by its heights at the two ends."""

    at_0: float
    at_1: float

    @property
    def slope(self) -> float:
        return self.at_1 - self.at_0

    def at(self, theta: float) -> float:
        return self.at_0 * (1 - theta) + self.at_1 * theta

    def crossing(self, other: "Line") -> float:
        """The θ at which two lines meet; infinite if they are parallel."""
        closing = self.slope - other.slope
        return (other.at_0 - self.at_0) / closing if closing else np.inf


@dataclass(frozen=True, eq=False)
class OrderProgram:
    """What an order's program owes to the carpet alone. `fibres[j]` has stage j's variables."""

    order: Order
    fibres: Sequence[Fibres]
    corners: Floats  # some maps' logarithms, of which every other map's are a sum
    entropic: bool = True  # if not, a letter gains its `log_count` alone

    @property
    def size(self) -> int:
        return sum(len(stage.fibre) for stage in self.fibres)

    @cached_property
    def counted(self) -> Mask:
        """Whether each stage has any entropy."""
        return np.array([step.fixed != step.seen for step in self.order])

    @cached_property
    def in_R(self) -> Mask:
        return np.array([step.passes_R for step in self.order])

    @cached_property
    def stage(self) -> Indices:
        """The stage of each variable. Those with entropy come first, as the engine wants."""
        stages = np.argsort(~self.counted, kind="stable")
        return np.repeat(stages, [len(self.fibres[j].fibre) for j in stages])

    def _joined(self, field: str) -> Floats:
        stages = np.argsort(~self.counted, kind="stable")
        return np.concatenate([getattr(self.fibres[j], field) for j in stages])

    @cached_property
    def logs(self) -> Floats:
        return self._joined("logs")

    @cached_property
    def log_count(self) -> Floats:
        return self._joined("log_count") * self.counted[self.stage]

    @cached_property
    def fibre(self) -> Indices:
        """The fibre of each variable, numbered across the stages. One with no entropy is alone."""
        opens = np.diff([self.stage, self._joined("fibre")], prepend=-1).any(axis=0)
        return np.cumsum(opens | ~(self.counted[self.stage] & self.entropic)) - 1

    @cached_property
    def sides(self) -> Floats:
        """For each event, how far each letter takes its side: down to R, or from R down to r."""
        rows = []
        for step in self.order:
            axis = step.passing[0]
            during = [axis in s.seen and (axis in s.fixed) == step.passes_R for s in self.order]
            rows.append(self.logs[:, axis] * np.array(during)[self.stage])
        return np.array(rows)

    @cached_property
    def differences(self) -> Mask:
        """The events at R after the first."""
        return self.in_R & (np.arange(len(self.order)) > 0)

    @cached_property
    def terms(self) -> Floats:
        """`sides`, with each event at R taken from the one before it.

        Nearly parallel rows, as of nearly square maps, would lose the difference.
        """
        terms, aspects, at_R = self.sides.copy(), self._joined("aspects"), np.flatnonzero(self.in_R)
        for previous, j in pairwise(at_R):
            axis, other = self.order[j].passing[0], self.order[previous].passing[0]
            shared = self.stage <= previous
            terms[j, shared] = (aspects[:, axis] - aspects[:, other])[shared]
        return terms

    @cached_property
    def theta_range(self) -> tuple[float, float]:
        """The θ at which the order can occur. They form an interval, as θ enters linearly."""
        sides = self.corners[:, [step.passing[0] for step in self.order]].T
        rows = np.hstack([sides * passed[:, None] for passed in np.tri(len(self.order)).T])
        rows = np.column_stack([rows / rows.max(axis=0), -1.0 * self.in_R])
        # One linear program with two copies of the variables finds both ends.
        totals, theta = np.tile(1.0 - self.in_R, 2), np.arange(rows.shape[1]) == rows.shape[1] - 1
        events = LinearConstraint(np.kron(np.eye(2), rows), totals, totals)
        found = milp(np.kron([1.0, -1.0], theta), constraints=events)
        if found.status == 2:
            return 2.0, 2.0
        if found.x is None or not found.success:  # the order is kept, and the conic solver decides
            return -np.inf, np.inf
        least, most = found.x.reshape(2, -1)[:, -1].tolist()
        return least, most

    def can_occur(self, theta: float) -> bool:
        return self.theta_range[0] - _MARGIN <= theta <= self.theta_range[1] + _MARGIN

    def line(self, prices: Floats, *, quick: bool = False) -> Line:
        """The prices' bound at every θ, once they are raised until no fibre has a profit.

        A `quick` one is as tight only if next to no raise is needed.
        """
        starts, lengths = run_starts(self.fibre), self.sides.sum(axis=0)
        offsets = self.log_count - prices @ self.terms
        if quick:
            raised = max(np.logaddexp.reduceat(offsets, starts).max(), 0) / lengths.min()
        else:
            raised = moran_roots(offsets, lengths, starts, self.fibre, floor=0).max()
        # The sides' rows add up to the number of sides, whatever θ is.
        lift = len(prices) / 2 * (raised + 4 * EPSILON * abs(prices).max())
        return Line(float(prices[~self.in_R].sum() + lift), float(prices[0] + lift))

    def by_event(self, prices: Floats) -> dict[str, float]:
        """The price of each event's own row, which means the same in every order."""
        own = prices.copy()
        own[np.flatnonzero(self.in_R)[:-1]] -= prices[self.differences]
        return dict(zip(self._events, own.tolist(), strict=True))

    def from_events(self, own: Mapping[str, float]) -> Floats:
        prices = np.array([own[event] for event in self._events])
        prices[self.in_R] = np.cumsum(prices[self.in_R][::-1])[::-1]
        return prices

    @cached_property
    def _events(self) -> list[str]:
        return [step.event for step in self.order]

    def pose(self, theta: float) -> "PosedOrder":
        rho, count = rho_of(theta), len(self.order)
        above_R = np.array([bool(step.fixed) for step in self.order])
        both = self.counted & above_R
        lengths = np.where(both, min(theta, 1 - theta), np.where(above_R, theta, 1 - theta))
        # A stage's unit over θ, for the events at R, and over 1 − θ, for the others and the value.
        by_R = np.where(both, min(1.0, 1 / rho), above_R)
        by_r = np.where(both, min(1.0, rho), self.counted)
        factors = np.where(self.in_R[:, None], by_R, by_r)[:, self.stage]
        rows, totals = factors * self.terms, 1.0 - self.differences

        sizes = (factors * self.sides).sum(axis=0)
        units = 1 / sizes
        for row in rows[self.differences]:  # its two sides are equal, so the smaller bounds both
            side = max(min((row / sizes).max(), (-row / sizes).max()), _ONE_SIDED)
            units = 1 / (1 / units + abs(row) / (2 * count * side))
        norms = np.maximum(abs(rows * units).max(axis=1), totals)
        masses, entropic = by_r[self.stage] * units, self.counted[self.stage] & self.entropic
        program = EntropyProgram(
            rows=rows * units / norms[:, None],
            totals=totals / norms,
            gains=masses * self.log_count,
            masses=masses[entropic],
            fibre=self.fibre[entropic],
            size=count + self.differences.sum(),
        )
        return PosedOrder(self, theta, program, units, norms, lengths, by_r)


@dataclass(frozen=True, eq=False)
class PosedOrder:
    """One order at one θ, with the units in which `program` is written."""

    of: OrderProgram
    theta: float
    program: EntropyProgram
    units: Floats  # of each variable, within its stage
    norms: Floats  # by which each row was divided
    lengths: Floats  # the unit of each stage
    weights: Floats  # of each stage's entropy in the value

    def prices(self, multipliers: Floats) -> Floats:
        """The multipliers of the rows of `terms`, free of this θ's units."""
        return np.asarray(
            multipliers / self.norms * np.where(self.of.in_R, 1 / rho_of(self.theta), 1)
        )

    def stages(self, point: Floats) -> list[tuple[float, float, Floats | None]]:
        """Each stage's length, its part of the value, and its measure, cleared of noise."""
        of = self.of
        seen = np.array([np.isin(range(of.logs.shape[1]), step.seen) for step in of.order])
        sizes = point * self.units * (of.logs * seen[of.stage]).max(axis=1)
        types = without_noise(self.program, point, sizes, self.program.value) * self.units
        found = []
        for j, fibres in enumerate(of.fibres):
            y = types[of.stage == j]
            earned = fibres.fibre_entropy(y) if of.entropic else y @ fibres.log_count
            gain = self.weights[j] * earned if of.counted[j] else 0.0
            measure = fibres.expand(y / y.sum()) if y.any() else None
            found.append((float(self.lengths[j] * y.sum()), float(gain), measure))
        return found
