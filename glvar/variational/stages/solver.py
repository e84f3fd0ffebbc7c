"""The spectrum as the largest value of the stage programs, over the orders of events.

For a class other than Gatzouras–Lalley and self-similar, that it is the spectrum is conjectural.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.standings import Status, status_of
from glvar.display import Result
from glvar.errors import ADVICE, InputError, SolveError
from glvar.geometry.chains import corners_of
from glvar.geometry.fibres import Fibres
from glvar.geometry.theta import OrderChange
from glvar.progress import metered
from glvar.variational.engine.brackets import WHOLE
from glvar.variational.engine.forms import Forms
from glvar.variational.stages.entrants import LINE_EDGE, SETTLED, TIE, Entrant, Neighbour
from glvar.variational.stages.orders import axis_names, orders
from glvar.variational.stages.program import Line, OrderProgram, PosedOrder

_ROUNDING = 1e-13  # a bound this little below the value is the value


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


class Outcome(NamedTuple):
    """A contest without its arrays, so that a long grid on a large carpet stays small."""

    theta: float
    value: float
    bound: float
    order: str


def _bound(entrant: Entrant) -> float:
    return entrant.bound


def require_few_entries(*stages: Fibres) -> None:
    if (size := max(len(stage.fibre) for stage in stages)) > limits.STAGE_MAPS:
        raise InputError(
            f"the stage programs are limited to {limits.STAGE_MAPS:,} distinct maps, "
            f"and this carpet has {size:,}"
        )


class StageSolver:
    """Every order of one carpet. Each solve leaves a line that bounds its order at every θ.

    With `gains(U, V)` a letter gains the `log_count` of those entries in place of the entropy.
    """

    def __init__(
        self,
        carpet: Carpet,
        solver: str | None = None,
        gains: Callable[[Axes, Axes], Fibres] | None = None,
    ) -> None:
        self._status, self._forms = status_of(carpet, "assouad_spectrum"), Forms(solver)
        fibres, corners = cache(gains or partial(Fibres.of, carpet)), corners_of(carpet.logs)
        self.programs = [
            OrderProgram(order, [fibres(s.fixed, s.seen) for s in order], corners, gains is None)
            for order in orders(carpet)
        ]
        require_few_entries(*(stage for program in self.programs for stage in program.fibres))
        #: For each order, a row (at_0, at_1) for each of its lines.
        self.lines = [np.empty((0, 2)) for _ in self.programs]
        self._neighbours: dict[int, Neighbour] = {}
        self._winner: int | None = None  # the latest, which is tried first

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

    def outcome(self, theta: float) -> Outcome:
        found = self.contest(theta)
        return Outcome(theta, found.value, found.bound, found.order)

    def contest(
        self, theta: float, *, all_ties: bool = False, among: Iterable[int] | None = None
    ) -> Contest:
        """Solve the order with the highest bound, until no bound is above the best value.

        `among` has the numbers of the orders that can win, if the others are known to lose.
        """
        entrants = [
            Entrant(
                n,
                self.programs[n],
                theta,
                self._forms,
                self._ceiling(n, theta),
                self._neighbours.get(n),
            )
            for n in (range(len(self.programs)) if among is None else among)
            if self.programs[n].can_occur(theta)
        ]
        if not entrants:
            raise SolveError(f"no order of events was found feasible at θ = {theta!r}. {ADVICE}")
        leader = next((e for e in entrants if e.number == self._winner), max(entrants, key=_bound))
        value = leader.improve(-np.inf)
        with metered("orders of events", leader.program.size > WHOLE) as meter:
            while unsettled := [e for e in entrants if e.bound > value + SETTLED and e.hopeful]:
                meter(1 - len(unsettled) / len(entrants))
                if not (rival := max(unsettled, key=_bound)).yields_to(leader):
                    value = rival.improve(value)
                    leader = max(leader, rival, key=lambda entrant: entrant.value)
        for entrant in entrants:
            if entrant.found is None and entrant.bound >= value - TIE:
                value = entrant.improve(value)
            if entrant.value >= value - TIE and not all_ties:
                break
        tied = [entrant for entrant in entrants if entrant.value >= value - TIE]

        highest = max(entrants, key=_bound)
        if not highest.bound <= value + self._forms.worst_error:
            raise SolveError(
                f"at θ = {theta!r} the solver stalled on the order '{highest.name}', which may be "
                f"the best. {ADVICE}"
            )
        for entrant in entrants:
            if entrant.neighbour and (entrant in tied or entrant.program.size <= WHOLE):
                self._neighbours[entrant.number] = entrant.neighbour
            if drawn := [line for line in (entrant.line, entrant.borrowed) if line]:
                self.lines[entrant.number] = np.vstack([self.lines[entrant.number], *drawn])
        bound = max(highest.bound, value) if highest.bound > value - _ROUNDING else highest.bound
        winner, touching = tied[0], max(tied, key=lambda entrant: entrant.value).line
        self._winner = winner.number
        assert winner.found is not None
        assert winner.found.point is not None  # a value comes with its point
        names = tuple(entrant.name for entrant in tied)
        return Contest(theta, value, bound, names, winner.posed(), winner.found.point, touching)

    def _ceiling(self, n: int, theta: float) -> float:
        """The least bound that earlier solves put on an order's value."""
        if theta > 1 - LINE_EDGE:
            return np.inf
        return float((self.lines[n] @ (1, theta / (1 - theta))).min(initial=np.inf))


def order_changes(
    found: Sequence[Outcome | StageMaximum], solve: Callable[[float], Outcome], width: float
) -> tuple[OrderChange, ...]:
    """Where neighbouring results name different orders, bisect to brackets this narrow."""

    def between(left: Outcome | StageMaximum, right: Outcome | StageMaximum) -> list[OrderChange]:
        if left.order == right.order:
            return []
        if right.theta - left.theta <= width:
            return [OrderChange(left.theta, right.theta, left.order, right.order)]
        middle = solve((left.theta + right.theta) / 2)
        return between(left, middle) + between(middle, right)

    ascending = sorted(found, key=lambda point: point.theta)
    return tuple(change for pair in pairwise(ascending) for change in between(*pair))
