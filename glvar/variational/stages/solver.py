"""The spectrum as the largest value of the stage programs, over the orders of events.

For a class other than Gatzouras–Lalley and self-similar, that it is the spectrum is conjectural.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet, Status
from glvar.display import Result
from glvar.errors import InputError, SolveError
from glvar.geometry.fibres import Fibres
from glvar.geometry.theta import OrderChange
from glvar.variational.engine.brackets import Bracket, brackets
from glvar.variational.engine.conic import ACCURACY, ADVICE
from glvar.variational.engine.forms import Forms
from glvar.variational.stages.orders import axis_names, order_name, orders
from glvar.variational.stages.program import Line, OrderProgram, PosedOrder

#: Orders whose values are this near count as tied, and the first of them is named.
TIE = 2e-9
_SETTLED = 5 * ACCURACY  # an order is solved until its bound is this near the best value
_EDGE = 1e-9  # nearer to 0 or 1, a line is lost to rounding


@dataclass(frozen=True, eq=False)
class Stage(Result):
    """A stretch of the extremal word. Only its weights' projection on `seen` matters."""

    event: str  # that ends it
    fixed: str  # the sides above R
    seen: str  # the sides above r
    length: float  # in letters, per unit of log(1/r)
    gain: float  # its part of the value
    weights: Floats | None  # None for a stage of length 0


@dataclass(frozen=True, eq=False)
class StageMaximum(Result):
    """The best value over all orders, a bound above it, the order that wins, and its stages."""

    theta: float
    value: float
    status: Status
    order: str
    tied_orders: tuple[str, ...]
    stages: tuple[Stage, ...]
    bound: float  # above every order's program, from the multipliers

    @property
    def v(self) -> Floats:
        """The measure of the first stage that has any length: the prefix of the R-cube."""
        return self._measures[0]

    @property
    def w(self) -> Floats:
        """The measure of the next such stage, which plays the part of w in Theorem 3.1."""
        return self._measures[:2][-1]

    @property
    def _measures(self) -> list[Floats]:
        return [stage.weights for stage in self.stages if stage.weights is not None]


@dataclass(frozen=True, eq=False)
class Contest:
    """The outcome at one θ. The winner is the first of the tied orders."""

    theta: float
    value: float
    bound: float
    tied: tuple[str, ...]
    winner: PosedOrder
    point: Floats
    line: Line | None  # which touches the highest order's curve here

    @property
    def order(self) -> str:
        return self.tied[0]


class StageSolver:
    """Every order of one carpet. Each solve leaves a line that bounds its order at every θ."""

    def __init__(self, carpet: Carpet, solver: str | None = None) -> None:
        self._status, self._forms = carpet.status, Forms(solver)
        fibres = cache(partial(Fibres.of, carpet))
        self.programs = [
            OrderProgram(order, [fibres(step.fixed, step.seen) for step in order])
            for order in orders(carpet)
        ]
        size = max(len(stage.fibre) for program in self.programs for stage in program.fibres)
        if size > limits.STAGE_MAPS:
            raise InputError(
                f"the stage programs are limited to {limits.STAGE_MAPS:,} distinct maps, "
                f"and this carpet has {size:,}"
            )
        #: For each order, a row (at_0, at_1) for each of its lines.
        self.lines = [np.empty((0, 2)) for _ in self.programs]

    def solve(self, theta: float) -> StageMaximum:
        """The maximum at θ in [0, 1], with its stages and every tied order."""
        found = self.contest(theta, all_ties=True)
        stages = tuple(
            Stage(step.event, axis_names(step.fixed), axis_names(step.seen), *parts)
            for step, parts in zip(
                found.winner.of.order, found.winner.stages(found.point), strict=True
            )
        )
        return StageMaximum(
            theta, found.value, self._status, found.order, found.tied, stages, found.bound
        )

    def contest(self, theta: float, *, all_ties: bool = False) -> Contest:
        """Solve the order with the highest bound, until no bound is above the best value."""
        field = [n for n, program in enumerate(self.programs) if program.can_occur(theta)]
        if not field:
            raise SolveError(f"no order of events was found feasible at θ = {theta!r}. {ADVICE}")
        bounds = {n: self._ceiling(n, theta) for n in field}
        posed: dict[int, PosedOrder] = {}
        retries: dict[int, Iterator[Bracket]] = {}
        known: dict[int, Bracket] = {}
        value, hopeful = -np.inf, set(field)

        def improve(n: int) -> None:
            nonlocal value
            if n not in posed:
                posed[n] = self.programs[n].pose(theta)
                retries[n] = brackets(posed[n].program, self._forms, any_fibres=True)
            if (found := next(retries[n], None)) is None:
                hopeful.remove(n)
            else:
                known[n] = found
                value, bounds[n] = max(value, found.value), min(bounds[n], found.bound)

        while unsettled := [n for n in field if n in hopeful and bounds[n] > value + _SETTLED]:
            improve(max(unsettled, key=bounds.__getitem__))
        tied: list[int] = []
        for n in field:
            if n not in known and bounds[n] >= value - TIE and (all_ties or not tied):
                improve(n)
            if n in known and known[n].value >= value - TIE:
                tied.append(n)
        tied = [n for n in tied if known[n].value >= value - TIE]

        highest = max(field, key=bounds.__getitem__)
        if not bounds[highest] <= value + self._forms.worst_error:
            raise SolveError(
                f"at θ = {theta!r} the solver stalled on the order "
                f"'{order_name(self.programs[highest].order)}', which may be the best. {ADVICE}"
            )
        lines = {
            n: posed[n].line(found.multipliers)
            for n, found in known.items()
            if found.multipliers is not None and _EDGE <= theta <= 1 - _EDGE
        }
        for n, line in lines.items():
            self.lines[n] = np.vstack([self.lines[n], line])
        names, point = tuple(order_name(self.programs[n].order) for n in tied), known[tied[0]].point
        assert point is not None  # a value comes with its point
        bound = max(bounds[highest], value) if bounds[highest] > value - 1e-13 else bounds[highest]
        touching = lines.get(max(tied, key=lambda n: known[n].value))
        return Contest(theta, value, bound, names, posed[tied[0]], point, touching)

    def _ceiling(self, n: int, theta: float) -> float:
        """The least bound that earlier solves put on an order's value."""
        if theta > 1 - _EDGE:
            return np.inf
        return float((self.lines[n] @ (1, theta / (1 - theta))).min(initial=np.inf))


def order_changes(
    found: Sequence[Contest | StageMaximum], solve: Callable[[float], Contest], width: float
) -> tuple[OrderChange, ...]:
    """Where neighbouring results name different orders, bisect to brackets this narrow."""

    def between(left: Contest | StageMaximum, right: Contest | StageMaximum) -> list[OrderChange]:
        if left.order == right.order:
            return []
        if right.theta - left.theta <= width:
            return [OrderChange(left.theta, right.theta, left.order, right.order)]
        middle = solve((left.theta + right.theta) / 2)
        return between(left, middle) + between(middle, right)

    ascending = sorted(found, key=lambda point: point.theta)
    return tuple(change for pair in pairwise(ascending) for change in between(*pair))
