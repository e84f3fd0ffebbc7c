"""The L^q spectrum T, with Σ μ(Q)^q ≈ δ^−T(q): the largest stage program at one scale,

    maximise  Σ_j H(π_V y_j) + q y_j · log p^V    subject to  L_k · (y_1 + … + y_j) = 1.

Each order's value is convex in q, so it lies above its tangents and below its chords. It is also
smooth, as its maximiser is unique. So T has a kink only where one order overtakes another.
"""

from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats, allowance
from glvar.errors import ADVICE, SolveError
from glvar.geometry.chains import corners_of
from glvar.geometry.fibres import Fibres
from glvar.geometry.masses import Masses
from glvar.variational.engine.conic import solver_name, worst_error
from glvar.variational.engine.largest import highest_first
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.solution import ACCURACY, Solution
from glvar.variational.engine.tangents import crossing, distinct, subdivide, towards_kink
from glvar.variational.programs.orders import one_scale_orders
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.order import OrderSolver, letters_of

_LEAST_JUMP = 1e-4  # a smaller jump in the slope is not sought
_UNSEEN_RISE = 1e-8  # by which another order may rise above the best one unseen
_TIED_STEP = 0.05  # times 1 + |q|: how finely a stretch is sampled on which orders run together

_NARROWEST_Q = 1e-6  # no interval of q is split further
_PROOF_STEPS = 1e-3, 1e-4, 1e-5, 1e-6  # of the chords that may show two slopes to differ


class Moment(NamedTuple):
    """At q = x: a value that is attained, a bound above, and the slope of the value's line."""

    x: float
    value: float
    bound: float
    slope: float


@dataclass(eq=False)
class _Order:
    solver: OrderSolver
    log_masses: Floats  # what each variable gains for a unit of q
    known: dict[float, Moment] = field(default_factory=dict)
    solved: dict[float, Solution[Floats]] = field(default_factory=dict)

    def at(self, q: float) -> Moment:
        """The value is −∞ if no point was found."""
        if q not in self.known:
            nearest = min(self.solved, key=lambda other: abs(other - q), default=np.nan)
            found = self.solver.solve(q, self.solved.get(nearest))
            slope = float(self.log_masses @ found.point) if len(found.point) else 0.0
            self.known[q] = Moment(q, found.value, max(found.bound, found.value), slope)
            if found.is_within(ACCURACY):
                self.solved[q] = found
        return self.known[q]

    def ceiling(self, q: Floats | float) -> Floats:
        """The chords between the bounds that are known."""
        qs = sorted(self.known)
        bounds = [self.known[at].bound for at in qs]
        return np.asarray(np.interp(q, qs, bounds, left=np.inf, right=np.inf))


def _pose(log_masses: Floats, program: StageProgram, q: cp.Parameter) -> EntropyProgram:
    return program.pose(cp.Constant(0), q * (log_masses @ program.y))


class MomentSolver:
    def __init__(self, masses: Masses, solver: str | None = None) -> None:
        carpet, linear = masses.carpet, LinearSolver()
        on, corners = cache(masses.on), carpet.logs[corners_of(carpet.logs)]
        fibres = cache(lambda seen: Fibres.of(carpet, (), seen, on(seen)))
        self._orders, self._worst_error = [], worst_error(solver_name(solver))
        for order in one_scale_orders(carpet):
            program = StageProgram(
                order, [letters_of(fibres(s.seen)) for s in order], solver=solver
            )
            logs = np.concatenate([fibres(s.seen).on_entries(on(s.seen)) for s in order])
            found = _Order(OrderSolver(program, partial(_pose, logs), corners, linear), logs)
            if found.solver.can_occur(0.0) and found.at(0.0).bound > -np.inf:
                self._orders.append(found)

    def solve(self, q: float) -> Moment:
        best = self._highest(q)[0].at(q)
        return best._replace(bound=max(float(order.ceiling(q)) for order in self._orders))

    def _highest(self, q: float) -> list[_Order]:
        """The orders that tie for the maximum. One whose chord lies lower is not solved."""
        best, ceilings = -np.inf, {order: float(order.ceiling(q)) for order in self._orders}

        def tie() -> float:
            return best - ACCURACY * float(allowance(best))

        for order, _ in highest_first(self._orders, ceilings, tie):
            best = max(best, order.at(q).value)
        solved = [order for order in self._orders if q in order.known]
        bound = max((order.at(q).bound for order in solved), default=np.inf)
        if not Solution(best, None, bound=bound).is_within(self._worst_error):
            raise SolveError(f"at q = {q!r} the solver stalled on the L^q spectrum. {ADVICE}")
        tied = [order for order in solved if order.at(q).value >= tie()]
        return sorted(tied, key=lambda order: -order.at(q).value)

    def kinks(self, limit: float) -> list[float]:
        """Each q with |q| < limit at which the slope is shown to jump."""
        if len(self._orders) == 1:
            return []
        nodes = subdivide([self.solve(q) for q in (-limit, 0.0, 1.0, limit)], self._between)
        # Either two orders tie at a node, or they change places within one of the narrowest steps.
        places = [(node.x, node.x) for node in nodes[1:-1]]
        places += [(a.x, b.x) for a, b in pairwise(nodes) if b.x - a.x <= _NARROWEST_Q]
        found = []
        for start, end in places:
            first = min(self._highest(start), key=lambda order: order.at(start).slope)
            second = max(self._highest(end), key=lambda order: order.at(end).slope)
            left, right = first.at(start), second.at(end)
            if first is not second and right.slope - left.slope > _LEAST_JUMP * allowance(
                left.slope
            ):
                q = crossing(left, right)
                found += [q] if any(_overtakes(first, second, q, h) for h in _PROOF_STEPS) else []
        return distinct(found, lambda _: _LEAST_JUMP)

    def _between(self, left: Moment, right: Moment) -> Moment | None:
        """The next node between two; None if no kink can hide there."""
        start, end = left.x, right.x
        if end - start <= _NARROWEST_Q:
            return None
        before, after = self._highest(start), self._highest(end)
        both = [order for order in before if order in after]
        first = (both or before)[0]
        is_short = end - start <= _TIED_STEP * (1 + min(abs(start), abs(end)))

        def is_parallel(other: _Order) -> bool:
            """Then it can overtake the first here only at too small an angle to count."""
            angles = (abs(other.at(q).slope - first.at(q).slope) for q in (start, end))
            return is_short and max(angles) <= _LEAST_JUMP / 2

        if not both and not is_parallel(after[0]):
            return self.solve(towards_kink(left, right))
        left, right = first.at(start), first.at(end)
        qs = np.array([start, np.clip(np.nan_to_num(crossing(left, right)), start, end), end])
        floor = np.maximum(
            *(tangent.value + tangent.slope * (qs - tangent.x) for tangent in (left, right))
        )
        floor += _UNSEEN_RISE * allowance(floor)
        others = (o for o in self._orders if o is not first and (o.ceiling(qs) > floor).any())
        return None if all(map(is_parallel, others)) else self.solve((start + end) / 2)


def _overtakes(first: _Order, second: _Order, q: float, h: float) -> bool:
    """Whether the bounds show that the second order passes the first at an angle, within h of q.

    By convexity the slope of each, on all of [q − h, q + h], lies between those of its chords on
    the two sides. So two orders that only touch never pass this test.
    """
    most = (first.at(q + 2 * h).bound - first.at(q + h).value) / h
    least = (second.at(q - h).value - second.at(q - 2 * h).bound) / h
    return (
        most < least
        and first.at(q - h).value > second.at(q - h).bound
        and second.at(q + h).value > first.at(q + h).bound
    )
