"""The spectrum as the largest value of the stage programs, over the orders of events.

For a class other than Gatzouras–Lalley and self-similar, that it is the spectrum is conjectural.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from glvar import limits
from glvar.arrays import FLOOR, Floats, allowance, runs
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.standings import Status, status_of
from glvar.display import Result
from glvar.errors import ADVICE, InputError, SolveError
from glvar.formats.theta import rho_of
from glvar.geometry.chains import corners_of
from glvar.geometry.fibres import Fibres
from glvar.geometry.symmetries import symmetries
from glvar.progress import metered, tracked
from glvar.results.spectra import Explained, Outcome
from glvar.variational.engine.conic import solver_name, worst_error
from glvar.variational.engine.largest import highest_first
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.solution import ACCURACY, Solution
from glvar.variational.programs.letters import Letters
from glvar.variational.programs.orders import (
    Order,
    axis_names,
    one_scale_orders,
    order_name,
    orders,
    permuted,
)
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.order import Line, OrderSolver, letters_of, rises

#: Orders whose values are this near count as tied, and the first of them is named.
ORDER_TIE = 2e-9
_SETTLED = 5 * ACCURACY  # an order whose bound is this near the best value needs no solve
_MANY = 100  # orders; with more, one θ takes long enough for a progress bar
_LINES_EDGE = 1e-9  # nearer to 0 or 1, a line is lost to rounding
_NEARBY = 0.3  # of the distance to 0 or 1; from further off, Newton's method seldom arrives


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
class StageMaximum(Explained):
    """The best value over all orders, a bound above it, the best order, and its stages."""

    theta: float
    value: float
    status: Status
    order: str
    tied_orders: tuple[str, ...]
    stages: tuple[Stage, ...]
    bound: float  # above every order's program, from the multipliers
    #: The bound on each order that can occur at this θ.
    order_bounds: dict[str, float] = field(default_factory=dict, repr=False)

    def outcome(self) -> Outcome:
        return Outcome(self.theta, self.value, self.bound, self.order)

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
class BestOrder:
    """The largest value over the orders at one θ. The first of the tied orders is the one named."""

    theta: float
    value: float
    bound: float
    tied: tuple[OrderSolver, ...]
    solution: Solution[Floats]  # of the first
    line: Line | None  # which touches the highest order's curve here
    bounds: dict[OrderSolver, float]  # of the orders that can occur

    @property
    def order(self) -> str:
        return self.tied[0].name


@dataclass
class _AtTheta:
    """What is known so far at one θ."""

    theta: float
    bounds: dict[OrderSolver, float]
    solved: dict[OrderSolver, Solution[Floats]] = field(default_factory=dict)
    lines: dict[OrderSolver, Line] = field(default_factory=dict)
    value: float = -np.inf

    def level(self, error: float) -> float:
        """The best value, moved by an error that is relative to its size."""
        return (
            self.value + error * float(allowance(self.value)) if self.value > -np.inf else -np.inf
        )

    def unsolved_above(self, error: float) -> list[OrderSolver]:
        level = self.level(error)
        return [o for o, bound in self.bounds.items() if bound > level and o not in self.solved]

    @property
    def highest(self) -> OrderSolver:
        return max(self.solved, key=lambda order: self.solved[order].value)

    @property
    def tied(self) -> list[OrderSolver]:
        level = self.level(-ORDER_TIE)
        return [o for o in self.bounds if o in self.solved and self.solved[o].value >= level]


class StageSolver:
    """Every order of one carpet. Each solve leaves a line that bounds its order at every θ.

    With `gains(U, V)`, a stage has those entries, and a letter gains its `log_count` alone. With
    `one_scale` there is no R-cube, and the maximum at θ = 0 is the box dimension.
    Of the orders that a symmetry exchanges only the first is kept, unless `by_symmetry` is false.
    """

    def __init__(
        self,
        carpet: Carpet,
        solver: str | None = None,
        gains: Callable[[Axes, Axes], Fibres] | None = None,
        *,
        one_scale: bool = False,
        by_symmetry: bool = True,
    ) -> None:
        status_of(carpet, "stages")
        self._status, self._solver = status_of(carpet, "assouad_spectrum"), solver_name(solver)
        self.fibres = cache(gains or (lambda fixed, seen: Fibres.of(carpet, fixed, seen)))
        self._has_entropy = gains is None
        corners, linear = carpet.logs[corners_of(carpet.logs)], LinearSolver()
        self._letters, self.orders = cache(self._stage_letters), []
        self._listed = listed = list((one_scale_orders if one_scale else orders)(carpet))
        if len(listed) * len(carpet.scales) > limits.STAGE_WORK:
            raise InputError(
                f"the stage programs are limited to {limits.STAGE_WORK:,} for maps times orders of "
                f"events, and this carpet has {len(carpet.scales):,} and {len(listed):,}"
            )
        #: A symmetry carries an order to another of the same value, so one of them is solved.
        self.symmetries = symmetries(carpet)[: 1 if gains or not by_symmetry else None]
        self._first_alike: dict[Order, Order] = {}
        for order in listed:
            if order in self._first_alike:
                continue
            self._first_alike |= {permuted(order, axes): order for axes, _ in self.symmetries}
            letters = [self._letters(step.fixed, step.seen) for step in order]
            program = StageProgram(order, letters, solver=solver)
            self.orders.append(OrderSolver(program, StageProgram.pose, corners, linear))
        #: For each order, a row (at_0, at_1) for each of its lines.
        self.lines = {order: np.empty((0, 2)) for order in self.orders}
        self._latest: dict[OrderSolver, tuple[float, Solution[Floats]]] = {}
        self._named: OrderSolver | None = None  # at the last θ; it is tried first

    def _stage_letters(self, fixed: Axes, seen: Axes) -> Letters:
        """Before the first side passes R, the R-cube fixes every letter, and nothing is gained."""
        fibres = self.fibres(fixed, seen)
        if fixed == seen:
            return letters_of(fibres, np.zeros(len(fibres.fibre)), entropy=False)
        return letters_of(fibres, entropy=self._has_entropy)

    def solve(self, theta: float) -> StageMaximum:
        """The maximum at θ in [0, 1], with its stages and every tied order."""
        found, stages = self.best(theta, all_ties=True), []
        program = found.tied[0].program
        for step, run in zip(program.order, runs(program.sizes), strict=True):
            fibres, y = self.fibres(step.fixed, step.seen), found.solution.point[run]
            gain = float(program.gains[run] @ y)
            if self._has_entropy and step.fixed != step.seen:
                gain = fibres.fibre_entropy(y)
            names = step.event, axis_names(step.fixed), axis_names(step.seen)
            length = y.sum() / (1 + rho_of(theta))
            weights = fibres.expand(y / y.sum()) if y.any() else None
            stages.append(Stage(*names, float(length) * bool(length > FLOOR), gain, weights))
        solved = {order.order for order in found.tied}
        tied = tuple(order_name(o) for o in self._listed if self._first_alike[o] in solved)
        of_first = {order.order: bound for order, bound in found.bounds.items() if bound > -np.inf}
        bounds = {
            order_name(order): of_first[self._first_alike[order]]
            for order in self._listed
            if self._first_alike[order] in of_first
        }
        return StageMaximum(
            theta, found.value, self._status, found.order, tied, tuple(stages), found.bound, bounds
        )

    def outcome(self, theta: float) -> Outcome:
        found = self.best(theta)
        return Outcome(theta, found.value, found.bound, found.order)

    def best(
        self, theta: float, *, all_ties: bool = False, among: Collection[OrderSolver] | None = None
    ) -> BestOrder:
        """Solve the order with the highest bound, until no bound is above the best value.

        `among` has the orders that can be the best, if the others are known to be lower.
        """
        is_slow = self.orders[0].is_large or len(self.orders) > _MANY
        candidates = tracked(among or self.orders, "where each order can occur", may_last=is_slow)
        possible = [order for order in candidates if order.can_occur(theta)]
        known = _AtTheta(theta, {order: self._ceiling(order, theta) for order in possible})
        if self._named in known.bounds:
            self._solve_order(self._named, known, _SETTLED)
        with metered("orders of events", is_slow) as meter:
            unsolved = [order for order in possible if order not in known.solved]
            for order, left in highest_first(unsolved, known.bounds, lambda: known.level(_SETTLED)):
                meter(1 - left / len(possible))
                self._solve_order(order, known, _SETTLED)
        for order in tracked(possible, "orders that tie", may_last=is_slow):
            if order not in known.solved and known.bounds[order] > known.level(-ORDER_TIE):
                self._solve_order(order, known, -ORDER_TIE)
            if not all_ties and order in known.solved and order in known.tied:
                break  # the first order that ties is the one to name

        bound = max(known.bounds.values(), default=np.inf)
        if not -np.inf < bound <= known.level(worst_error(self._solver)):
            names = [order.name for order in possible if known.bounds[order] == bound]
            raise SolveError(
                f"at θ = {theta!r} the solver stalled on the order '{''.join(names[:1])}', which "
                f"may be the best. {ADVICE}"
            )
        self._named, *_ = tied = known.tied
        solution, line = known.solved[tied[0]], known.lines.get(known.highest)
        bound = max(bound, known.value)
        return BestOrder(theta, known.value, bound, tuple(tied), solution, line, known.bounds)

    def _solve_order(self, order: OrderSolver, known: _AtTheta, error: float) -> None:
        """Its multipliers then bound the orders that are still above the best value by `error`."""
        theta, (before, start) = known.theta, self._latest.get(order, (np.inf, None))
        is_near = abs(theta - before) <= _NEARBY * min(theta, 1 - theta, before, 1 - before)
        found = order.solve(rho_of(theta), start if is_near else None, known.level(-ORDER_TIE))
        known.solved[order], known.value = found, max(known.value, found.value)
        known.bounds[order] = min(known.bounds[order], found.bound)
        if found.multipliers is not None and _LINES_EDGE <= theta <= 1 - _LINES_EDGE:
            known.lines[order] = self._keep(order, order.line(found.multipliers))
            self._bound_others(order.by_event(found.multipliers), known, error)
        if order.is_large and found.value < known.level(-ORDER_TIE):
            known.solved[order] = replace(found, point=np.empty(0))  # to save the memory
        elif found.is_within(_SETTLED):
            self._latest[order] = theta, found

    def rises(self, by_event: dict[str, float]) -> Callable[[OrderSolver], float]:
        """For each order, by how much these multipliers must rise to bound it."""
        return rises(by_event, self.orders[0].order, self._letters)

    def _bound_others(self, by_event: dict[str, float], known: _AtTheta, error: float) -> None:
        rise_for = self.rises(by_event)
        for order in known.unsolved_above(error):
            line = order.line_from(by_event, rise_for(order))
            if (bound := line.at(known.theta) / (1 - known.theta)) < known.bounds[order]:
                known.bounds[order] = bound
                self._keep(order, line)

    def _keep(self, order: OrderSolver, line: Line) -> Line:
        self.lines[order] = np.vstack([self.lines[order], line])
        return line

    def _ceiling(self, order: OrderSolver, theta: float) -> float:
        """The least bound that earlier solves put on an order's value."""
        if theta > 1 - _LINES_EDGE:
            return np.inf
        return float((self.lines[order] @ (1, rho_of(theta))).min(initial=np.inf))
