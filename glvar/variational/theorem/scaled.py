"""The two programs of `regions`, in units that keep them well scaled.

With x = n·v and y = m·w scaled by the lengths of their words, ρ = θ/(1−θ) and Σy = 1:

    thin:   maximise  h(y) / B·x               with  B·y = B·x,  A·y ≤ ρ (B−A)·x
    thick:  maximise  (h(y) − t_min B·y) / B·x   with  B·y ≤ B·x,  A·y = ρ (B−A)·x

As θ nears 1/κ_max (thin) or 1/κ_min (thick) the region shrinks to a face of the simplex, and as θ
nears 0 the vector x grows like 1/θ. Two exact changes keep the solver's problem well scaled.

1. Let e_i = 1 − 1/κ_i, let e be its value at that extreme κ, and let δ_i = |e − e_i|. Taking ρe
   times the first constraint from the second, and adding a slack z ≥ 0, leaves a budget:

       Σ δ_i B_i y_i + ρ Σ δ_i B_i x_i + price · z = σ B·y,    σ = ±(ρe − 1/κ).

   Every term is positive, so the region is empty exactly when σ < 0.
2. Each variable is measured in units of the most that the budget allows it.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from glvar.arrays import EPSILON, Floats
from glvar.errors import ADVICE, SolveError
from glvar.geometry.columns import Columns
from glvar.variational.engine.brackets import brackets
from glvar.variational.engine.conic import ACCURACY
from glvar.variational.engine.dinkelbach import Solution, iterate
from glvar.variational.engine.entropy import EntropyProgram
from glvar.variational.engine.forms import Forms
from glvar.variational.engine.repair import newton_step, without_noise

RegionName = Literal["thin", "thick"]

#: The right-hand sides of Σy, of B·y − B·x, and of the budget.
_TOTALS = np.array([1.0, 0.0, 0.0])
_NOISE = 1e-6  # what an interior-point solver leaves on a variable that should be 0
_LAMBDA_TOLERANCE = 1e-11
_ROUGH_STEP = 1e-4  # far from the end, a step need only be accurate to this part of its size


class Budget:
    """What a region's constraints owe to the carpet alone."""

    def __init__(self, columns: Columns, region: RegionName) -> None:
        self.thin = region == "thin"
        self.offset = 0.0 if self.thin else columns.t_min
        self._sign = 1 if self.thin else -1
        flatness, squareness = columns.E / columns.B, columns.A / columns.B
        # These add up to 1, and the smaller is the one known to full precision.
        near_square = (flatness.max() if self.thin else flatness.min()) < 0.5
        order = self._sign * (flatness if near_square else -squareness)
        self.extreme, self.opposite = int(order.argmax()), int(order.argmin())
        self.e, self._inverse_kappa = flatness[self.extreme], squareness[self.extreme]
        self.delta: Floats = order[self.extreme] - order
        self.delta[self.delta <= 8 * EPSILON * abs(order[self.extreme])] = 0
        self._reach = columns.flatness * columns.kappa_min

    def sigma(self, rho: float) -> float | None:
        """σ, or None if the region is empty. A θ within rounding of 1/κ counts as 1/κ."""
        sigma = self._sign * (rho * self.e - self._inverse_kappa)
        rounding = 4 * EPSILON * self._inverse_kappa * min(1 + rho, 1e7)
        return None if sigma < -rounding else max(float(sigma), 0.0)

    def length(self, rho: float) -> float:
        """The size to expect of B·x / B·y. The program's ratio and λ are multiplied by it."""
        return 1.0 if self.thin else max(1.0, 1 / (rho * self._reach))


class Prices(NamedTuple):
    """The multipliers of a solve."""

    per_height: float  # for a unit of B·y
    per_budget: float  # for the whole budget
    error: float  # how far the solver's own bound lay from its ratio


@dataclass(frozen=True, eq=False)
class ScaledRegion:
    """One region at one θ. A point is a feasible (y, Bx, z) in the program's units."""

    columns: Columns
    budget: Budget
    length: float
    units: Floats
    numerator: EntropyProgram
    denominator: Floats

    def ratio(self, point: Floats) -> float:
        return self.numerator.value(point) / float(self.denominator.dot(point))

    def solve(self, start: float, forms: Forms) -> tuple[Solution[Floats], Prices]:
        """The best ratio, and the prices of the last step: an earlier one has the wrong λ."""
        prices = []

        def step(parameter: float) -> tuple[float, Floats]:
            ratio, point, latest = self._step(parameter, forms)
            prices.append(latest)
            return ratio, point

        return iterate(step, start, _LAMBDA_TOLERANCE), prices[-1]

    def _step(self, parameter: float, forms: Forms) -> tuple[float, Floats, Prices]:
        """Maximise N − λD, retrying until the point is as good as the solver's own bound."""
        error, move = np.inf, 0.0
        for found in brackets(self.numerator, forms, parameter * self.denominator, checked=False):
            if found.point is not None:
                size = float(self.denominator.dot(found.point))
                error, move = found.error / size / self.length, found.value / size
                if error <= max(ACCURACY, _ROUGH_STEP * abs(move) / self.length):
                    break
        else:
            move = move if error <= forms.worst_error else np.nan
        if found.point is None or found.multipliers is None or np.isnan(move):
            raise SolveError(f"{forms.solver} stalled ({', '.join(found.statuses)}). {ADVICE}")
        _, first, second = found.multipliers.tolist()
        prices = Prices(self.budget.offset + first / self.length - second, second, error)
        return parameter + move, found.point, prices

    def polished(self, best: Solution[Floats]) -> Floats:
        """The point after a Newton step on the columns that it uses, if that is no worse.

        An interior-point solver leaves the weights good to about 1e-6, and the step squares that.
        """
        columns, ratio, start = self.columns, best.value, best.point.copy()
        size = len(columns.B)
        in_columns = columns.totals(start[:size] * _sizes(columns))[columns.fibre]
        start[np.concatenate([in_columns, start[size:]]) < _NOISE] = 0
        moved = newton_step(self.numerator, start, ratio * self.denominator)
        if moved is not None and self.ratio(moved) >= ratio * (1 - 4 * EPSILON):
            return moved
        return best.point

    def tidied(self, point: Floats) -> Floats:
        """The point with the columns, and the entries of x, that hold only noise emptied."""
        x, y = self.vectors(point)
        in_columns = self.columns.totals(y)[self.columns.fibre]
        for part, weights in (slice(len(y)), in_columns), (slice(len(y), -1), x / x.sum()):
            sizes = np.ones(len(point))
            sizes[part] = weights
            point = without_noise(
                self.numerator, point, sizes, lambda z: self.ratio(z) / self.length
            )
        return point

    def vectors(self, point: Floats) -> tuple[Floats, Floats]:
        """Bx and y."""
        values, size = point * self.units, len(self.columns.B)
        return values[size:-1], values[:size]


def scaled_region(
    columns: Columns, budget: Budget, deltas: tuple[Floats, Floats], rho: float, sigma: float
) -> ScaledRegion:
    """Pose a region that is not empty. `deltas` holds δ for the entries of y and of x."""
    (y_delta, x_delta), length, sizes = deltas, budget.length(rho), _sizes(columns)
    y_units, y_uses = _units(y_delta, sigma, 1.0)
    x_units, x_uses = _units(rho * np.concatenate([x_delta, [budget.e]]), sigma, length)
    y_units, y_uses = y_units / sizes, y_uses / sizes
    units, y = np.concatenate([y_units, x_units]), slice(len(y_units))

    rows, (gains, denominator) = np.zeros((3, len(units))), np.zeros((2, len(units)))
    gains[y] = y_units * (columns.log_count - budget.offset * columns.B)
    denominator[y.stop : -1] = x_units[:-1] / length
    rows[0, y] = y_units * sizes
    rows[1, y] = columns.B * y_units / length
    rows[1] -= denominator
    rows[2] = np.concatenate([columns.B * (y_uses - y_units), x_uses])
    # The slack z is that of the region's inequality: the second for thin, the first for thick.
    rows[1:, -1] = (0, 1) if budget.thin else (x_units[-1] / length, x_uses[-1])
    most = 10 * max(1, columns.B.max())  # Σx is near B·y, and Σy near 1
    numerator = EntropyProgram(rows, _TOTALS, gains, y_units, columns.fibre, most)
    return ScaledRegion(columns, budget, length, units, numerator, denominator)


def _sizes(columns: Columns) -> Floats:
    """A map of height near 1 counts for less in Σy = 1, or B·y could be as small as its B."""
    return np.minimum(1, 10 * columns.B)


def _units(costs: Floats, budget: float, most: float) -> tuple[Floats, Floats]:
    """The most of each variable that the budget buys, and the part of the budget that it uses."""
    if budget > 0:
        scale = np.maximum(costs, budget / most)
        return budget / scale, costs / scale
    return np.where(costs > 0, 0.0, most), np.sign(costs)
