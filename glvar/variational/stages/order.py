"""One order of events of a carpet: where it can occur, and the bounds that its solves leave."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import cvxpy as cp
import numpy as np

from glvar import limits
from glvar.arrays import EPSILON, Floats, Indices, run_starts
from glvar.carpets.occurrence import Axes
from glvar.errors import InputError
from glvar.geometry.fibres import Fibres
from glvar.logsums import log_sum, moran_roots
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.maximum import SMALL
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.solution import ACCURACY, Solution, Values, with_point
from glvar.variational.programs.letters import Letters
from glvar.variational.programs.orders import Order, order_name
from glvar.variational.programs.passages import theta_range
from glvar.variational.programs.stages import StageProgram

_RANGE_ERROR = 1e-7  # of the linear program that gives an order's range of θ


class Line(NamedTuple):
    """A bound above (1 − θ) · value that holds at every θ, by its heights at the two ends."""

    at_0: float
    at_1: float

    @property
    def slope(self) -> float:
        return self.at_1 - self.at_0

    def at(self, theta: float) -> float:
        return self.at_0 * (1 - theta) + self.at_1 * theta

    def raised(self, rise: float, order: Order) -> "Line":
        """With each multiplier so much higher. The rows' totals add up to the number of sides."""
        return Line(self.at_0 + rise * len(order) / 2, self.at_1 + rise * len(order) / 2)


def letters_of(fibres: Fibres, gains: Floats | None = None, *, entropy: bool = True) -> Letters:
    """A carpet's entries as a stage's letters. By default each gains the entropy of its copies."""
    if len(fibres.fibre) > limits.STAGE_MAPS:
        raise InputError(
            f"the stage programs are limited to {limits.STAGE_MAPS:,} distinct maps, "
            f"and this carpet has {len(fibres.fibre):,}"
        )
    given = fibres.fibre if entropy else np.arange(len(fibres.fibre))
    return Letters(
        fibres.logs, given, None, fibres.log_count if gains is None else gains, fibres.aspects
    )


class OrderSolver:
    """`pose(program, parameter)` states the program, with one parameter such as ρ."""

    def __init__(
        self,
        program: StageProgram,
        pose: Callable[[StageProgram, cp.Parameter], EntropyProgram],
        corners: Floats,
        linear: LinearSolver,
    ) -> None:
        self._program, self._pose, self._corners, self._linear = program, pose, corners, linear
        self.order: Order = program.order
        self.name, self.is_large = order_name(program.order), sum(program.sizes) > SMALL
        self._parameter = cp.Parameter()
        self._kept: EntropyProgram | None = None

    @property
    def program(self) -> StageProgram:
        """A large one is made anew for each use, so that the arrays of many do not pile up."""
        return replace(self._program) if self.is_large else self._program

    def solve(
        self,
        parameter: float,
        start: Solution[Floats] | None,
        floor: float = -np.inf,
        accuracy: float = ACCURACY,
    ) -> Solution[Floats]:
        """The point is y. Newton's method begins from `start`, a nearby parameter's solution."""
        program = self.program
        posed = self._kept or self._pose(program, self._parameter)
        self._kept, self._parameter.value = None if self.is_large else posed, parameter
        begun = None
        if start:
            point = Values([(program.y, start.point)])
            begun = Solution(start.value, point, multipliers=start.multipliers)
        found = posed.bounded(self._linear, start=begun, floor=floor, accuracy=accuracy)
        y = found.point.get(program.y, np.empty(0))
        return with_point(found, y)

    @cached_property
    def theta_range(self) -> tuple[float, float]:
        """The θ at which the order can occur. They form an interval, as θ enters linearly."""
        return theta_range(self._corners, self.order, self._linear)

    def can_occur(self, theta: float) -> bool:
        return self.theta_range[0] - _RANGE_ERROR <= theta <= self.theta_range[1] + _RANGE_ERROR

    def raised(self, multipliers: Floats) -> float:
        """By how much the multiplier of each row of `sides` must rise, to leave no profit."""
        program = self.program
        net = program.gains - multipliers @ program.rows
        return _least_rise(net, program.sides.sum(axis=0), program.fibre, multipliers)

    def line(self, multipliers: Floats) -> Line:
        """Their bound at every θ, once raised."""
        heights = Line(float(multipliers[~self._program.at_R].sum()), float(multipliers[0]))
        return heights.raised(self.raised(multipliers), self.order)

    def by_event(self, multipliers: Floats) -> dict[str, float]:
        """The multiplier of each event's row of `sides`, which means the same in every order."""
        own, program = multipliers.copy(), self._program
        own[program.at_first_scale[:-1]] -= multipliers[program.relative]
        return dict(zip((step.event for step in self.order), own.tolist(), strict=True))

    def by_row(self, by_event: dict[str, float]) -> Floats:
        """The inverse of `by_event`."""
        own = np.array([by_event[step.event] for step in self.order])
        backwards = self._program.at_first_scale[::-1]
        own[backwards] = own[backwards].cumsum()
        return own

    def line_from(self, by_event: dict[str, float], rise: float) -> Line:
        """The bound from any order's multipliers, which must rise so much to bound this one."""
        heights = np.bincount(
            self._program.at_R, [by_event[step.event] for step in self.order], minlength=2
        )
        return Line(*heights.tolist()).raised(rise, self.order)


def rises(
    by_event: dict[str, float], steps: Order, letters: Callable[[Axes, Axes], Letters]
) -> Callable[[OrderSolver], float]:
    """For any order, by how much these multipliers must rise until no stage of it has a profit.

    `steps` has each event once. A stage's costs depend only on its U and V, so a few stages settle
    all the orders.
    """
    mu = np.array([by_event[step.event] for step in steps])
    axes, at_R = [step.passing[0] for step in steps], [step.passes_R for step in steps]

    @cache
    def of_a_stage(fixed: Axes, seen: Axes) -> float:
        stage = letters(fixed, seen)
        during = [k in seen and (k in fixed) == is_R for k, is_R in zip(axes, at_R, strict=True)]
        sides = np.asarray(stage.logs)[:, axes] * during
        net = np.asarray(stage.gains) - sides @ mu
        return _least_rise(net, sides.sum(axis=1), np.asarray(stage.given), mu)

    return lambda order: max(of_a_stage(step.fixed, step.seen) for step in order.order)


def _least_rise(net: Floats, sizes: Floats, fibre: Indices, multipliers: Floats) -> float:
    """The least price for a unit of size that leaves no fibre a profit, and a part for rounding."""
    starts, rounding = run_starts(fibre), 4 * EPSILON * abs(multipliers).max()
    if log_sum(net, starts, fibre).max() <= 0:
        return float(rounding)
    return float(rounding + moran_roots(net, sizes, starts, fibre, floor=0).max())
