"""The best path over every number of periods, with a bound above them all."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glvar.arrays import Floats
from glvar.errors import SolveError
from glvar.geometry.columns import Columns
from glvar.variational.engine.conic import ADVICE
from glvar.variational.engine.dinkelbach import iterate_least
from glvar.variational.engine.forms import Forms
from glvar.variational.intermediate.bound import Multipliers
from glvar.variational.intermediate.path import Path
from glvar.variational.intermediate.polish import polish
from glvar.variational.intermediate.program import PathProgram, box_measure

_SETTLED = 2e-10  # a program is solved until its bound is this near the best value
_MARGIN = 1e-11  # a bound is sought so far above the best value, to be clear of rounding
_STILL = 1e-11  # a step of Dinkelbach's method that gains less is the last


@dataclass(frozen=True, eq=False)
class Candidate:
    """A path, and the multipliers of the step that found it."""

    theta: float
    path: Path
    multipliers: Multipliers
    polished: bool = False

    @cached_property
    def value(self) -> float:
        return self.path.value(self.theta)

    @property
    def scales(self) -> Floats:
        return self.path.heights[:-2]

    @property
    def periods(self) -> int:
        return len(self.scales) // 2

    @property
    def slope(self) -> float:
        return self.multipliers.slope(self.theta, self.scales)

    def beats(self, other: "Candidate") -> bool:
        """Of two that tie, a polished one has the better multipliers."""
        return self.value + _STILL * self.polished > other.value + _STILL * other.polished

    def improved(self, most_periods: int) -> "Candidate":
        exact = polish(self.multipliers, self.theta, self.value, most_periods)
        if exact is None and self.periods > 1:
            even = np.linspace(self.multipliers.log_p[0], 0, 2 * self.periods)
            exact = polish(
                replace(self.multipliers, log_p=even), self.theta, self.value, most_periods
            )
        found = Candidate(self.theta, *exact, polished=True) if exact else self
        return found if found.beats(self) else self


class IntermediateSolver:
    """A carpet with every b < a. Multipliers found at one θ rule programs out at the next."""

    def __init__(self, columns: Columns, most_periods: int, solver: str | None = None) -> None:
        self._columns, self._most, self._forms = columns, most_periods, Forms(solver)
        self._multipliers: dict[int, Multipliers] = {}
        self._latest: Candidate | None = None

    def solve(self, theta: float) -> tuple[Candidate, float]:
        """The best path at θ in (0, 1), and a bound above every path."""
        c = self._columns
        fewest, most = periods_at(theta, c.kappa_max), periods_at(theta, c.kappa_min)
        box = c.projection + c.t_min
        level, gamma = box, float(np.divide(*box_measure(c) @ c.logs[:, ::-1]))
        if latest := self._latest:
            level, gamma = latest.value, latest.path.heights[-3] / latest.path.widths[-3]
        first = min(max(periods_at(theta, gamma), fewest), most, self._most)
        best, bounds = self._maximise(PathProgram(c, theta, first), level), []
        first = min(max(best.periods, fewest), most)
        if best.polished and best.value >= box - _SETTLED:
            return best, max(box, best.value)  # covering at one scale is always allowed
        for periods in range(first, most + 1):
            if periods > self._most:
                raise SolveError(
                    f"at θ = {theta!r} the best path may need over {self._most} periods"
                )
            best, bound = self._settle(PathProgram(c, theta, periods), best)
            bounds.append(bound)
            if periods > best.periods:
                onwards, _ = self._multipliers[periods].bound(theta, best.value + _MARGIN, 0.0)
                if onwards <= max(bound, best.value + _SETTLED):
                    bounds.append(onwards)
                    break
        for periods in reversed(range(fewest, first)):
            best, bound = self._settle(PathProgram(c, theta, periods), best)
            bounds.append(bound)
        bound = min(max(bounds), box)
        if not bound <= best.value + self._forms.worst_error:
            raise SolveError(
                f"at θ = {theta!r} the solver stalled, with the intermediate dimension between "
                f"{best.value!r} and {bound!r}. {ADVICE}"
            )
        if not best.polished:  # its own multipliers may come from a λ that was still far off
            best = replace(best, multipliers=self._multipliers[best.periods])
        self._latest = best
        return best, max(bound, best.value)

    def _maximise(self, program: PathProgram, start: float) -> Candidate:
        """Dinkelbach's method. It ends early once a step can be polished into the maximum."""
        last: Candidate | None = None

        def step(parameter: float, d: Floats) -> tuple[float, Floats, Candidate]:
            nonlocal last
            if not (last and last.polished):
                tried = next(program.tries(self._forms, parameter, d), None)
                if tried is None:
                    raise SolveError(f"at θ = {program.theta!r} the solver gave no path. {ADVICE}")
                last = Candidate(program.theta, *tried).improved(self._most)
            return last.value, last.scales, last

        best = iterate_least(step, start, program.scales, _STILL).point
        self._multipliers[best.periods] = best.multipliers
        return best

    def _settle(self, program: PathProgram, best: Candidate) -> tuple[Candidate, float]:
        """Show that the program does no better than `best`, or find the path that does."""
        theta, periods, known = program.theta, program.periods, self._multipliers
        nearest = known[min(known, key=lambda other: abs(other - periods))]
        bound, known[periods] = nearest.stretched(periods).bound(theta, best.value + _MARGIN)
        d = best.scales if best.periods == periods else program.scales
        tries = program.tries(self._forms, best.value, d)
        while bound > best.value + _SETTLED and (tried := next(tries, None)):
            found = Candidate(theta, *tried)
            latest, multipliers = found.multipliers.bound(theta, best.value + _MARGIN)
            if latest > best.value + _SETTLED:
                found = found.improved(self._most)
                gains = found.value > best.value + _SETTLED
                if gains and not found.polished:
                    further = self._maximise(program, found.value)
                    found = further if further.beats(found) else found
                if found.beats(best):
                    best, known[found.periods] = found, found.multipliers
                if gains:  # the tries that are left would take the step at the old λ
                    return self._settle(program, best)
                multipliers = found.multipliers if found.periods == periods else multipliers
                latest, multipliers = multipliers.bound(theta, best.value + _MARGIN)
            if latest < bound:
                bound, known[periods] = latest, multipliers
        return best, bound


def periods_at(theta: float, gamma: float) -> int:
    """The periods from θ to 1, if the log-height is always `gamma` times the log-width."""
    return max(1, math.ceil(-math.log(theta) / max(math.log(gamma), 1e-17)))
