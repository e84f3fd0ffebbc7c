"""One order of events at one θ, as it competes with the others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.variational.engine.brackets import WHOLE, Bracket, brackets
from glvar.variational.engine.conic import ACCURACY
from glvar.variational.engine.forms import Forms
from glvar.variational.stages.orders import order_name
from glvar.variational.stages.program import Line, OrderProgram, PosedOrder

#: Orders whose values are this near count as tied, and the first of them is named.
TIE = 2e-9
SETTLED = 5 * ACCURACY  # an order is solved until its bound is this near the best value
LINE_EDGE = 1e-9  # nearer to 0 or 1, a line is lost to rounding
_NEARBY = 0.3  # of the distance to 0 or 1


class Neighbour(NamedTuple):
    """An order's latest solution, from which Newton's method can reach that of a nearby θ."""

    theta: float
    prices: Floats
    point: Floats

    def start_for(self, posed: PosedOrder) -> Bracket | None:
        if abs(posed.theta - self.theta) > _NEARBY * min(self.theta, 1 - self.theta):
            return None
        return Bracket(point=self.point, multipliers=self.prices * posed.norms)


@dataclass(eq=False)
class Entrant:
    """One order at one θ, and what is known of it so far."""

    number: int
    program: OrderProgram
    theta: float
    forms: Forms
    bound: float
    neighbour: Neighbour | None = None
    found: Bracket | None = None
    line: Line | None = None
    borrowed: Line | None = None  # from another order's prices
    prices: Mapping[str, float] | None = None  # behind its own line, for each event
    hopeful: bool = True  # whether there are tries left
    _small: tuple[PosedOrder, Iterator[Bracket]] | None = None

    @property
    def name(self) -> str:
        return order_name(self.program.order)

    @property
    def value(self) -> float:
        return self.found.value if self.found else -np.inf

    def posed(self) -> PosedOrder:
        if self._small:
            return self._small[0]
        return self._own_program().pose(self.theta)

    def _own_program(self) -> OrderProgram:
        """A copy keeps its own arrays, so that those of ninety large orders do not pile up."""
        return replace(self.program) if self.program.size > WHOLE else self.program

    def yields_to(self, leader: "Entrant") -> bool:
        """Whether the leader's prices settle this order too. They do if the two tie."""
        if leader.prices is None or self.found:
            return False
        program = self._own_program()
        line = program.line(program.from_events(leader.prices), quick=True)
        if (bound := line.at(self.theta) / (1 - self.theta)) <= leader.value + SETTLED:
            self.borrowed, self.bound = line, min(self.bound, bound)
        return self.borrowed is line

    def improve(self, best: float) -> float:
        """Try once more, and give the best value. A large order is tried until it is settled."""
        posed, large = self.posed(), self.program.size > WHOLE
        start = self.neighbour.start_for(posed) if self.neighbour else None
        _, tries = self._small or (
            posed,
            brackets(posed.program, self.forms, any_fibres=True, start=start),
        )
        self._small, self.hopeful = None if large else (posed, tries), False
        for self.found in tries:
            best, self.bound = max(best, self.found.value), min(self.bound, self.found.bound)
            lost, solved = self.bound < best - TIE, self.bound <= self.found.value + SETTLED
            if lost or solved or not (large or self.found.statuses[-1] == "newton"):
                self.hopeful = not large
                break
        if (
            self.found
            and self.found.multipliers is not None
            and LINE_EDGE <= self.theta <= 1 - LINE_EDGE
        ):
            prices = posed.prices(self.found.multipliers)
            self.line, self.prices = posed.of.line(prices), posed.of.by_event(prices)
            if self.found.point is not None and self.found.error <= SETTLED:
                self.neighbour = Neighbour(
                    self.theta, self.found.multipliers / posed.norms, self.found.point
                )
        if self.found and self.found.value < best - TIE:
            self.found = replace(self.found, point=None)
        return best
