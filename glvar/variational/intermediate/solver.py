"""The best wide path over every number L of periods, with a bound above them all.

1. Open with a good path: from the last θ by Newton's method, or else by a step of the program.
2. Go up in L, settling each program, until one's bound covers every greater L.
3. Bound all smaller L at once, and settle those that this leaves open.

To settle a program is to take Dinkelbach's steps until its bound meets the best value.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from glvar.arrays import EPSILON, Floats
from glvar.errors import ADVICE, SolveError
from glvar.geometry.columns import Columns, box_measure
from glvar.variational.engine.conic import solver_name, worst_error
from glvar.variational.engine.dinkelbach import iterate
from glvar.variational.engine.solution import ACCURACY, Solution
from glvar.variational.intermediate.bound import Multipliers, bounds
from glvar.variational.intermediate.path import Path
from glvar.variational.intermediate.polish import polish
from glvar.variational.intermediate.step import PathProgram
from glvar.variational.programs.paths import PathProblem

_AIM_ABOVE = 1e-11  # a bound is sought so far above the best value, to be clear of rounding
_PATH_TIE = 1e-11  # paths whose values are nearer are tied
_SCREENING = 3  # zooms on β, when many programs are bounded at once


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

    def solution(self, bound: float) -> "Solution[Candidate | None]":
        """Its multipliers are log p and then β."""
        own = np.append(self.multipliers.log_p, self.multipliers.beta)
        return Solution(self.value, self, multipliers=own, bound=max(bound, self.value))

    def beats(self, other: "Candidate") -> bool:
        """Of two that tie, a polished one has the better multipliers."""
        return self.value + _PATH_TIE * self.polished > other.value + _PATH_TIE * other.polished

    def improved(self, most_periods: int) -> "Candidate":
        exact = polish(self.multipliers, self.theta, self.value, most_periods)
        found = Candidate(self.theta, *exact, polished=True) if exact else self
        return found if found.beats(self) else self


@dataclass(frozen=True, eq=False)
class Search:
    """What is known at one θ."""

    theta: float
    floor: float  # a value that something else attains, so that no lower path matters
    best: Candidate | None = None
    #: For each L that was tried, its bound and the multipliers that give it.
    bounds: Mapping[int, tuple[float, Multipliers]] = field(default_factory=dict)

    @property
    def level(self) -> float:
        return max(self.floor, self.best.value) if self.best else self.floor

    @property
    def aim(self) -> float:
        return self.level + _AIM_ABOVE

    def is_settled(self, periods: int, error: float = ACCURACY) -> bool:
        return periods in self.bounds and self.bounds[periods][0] <= self.level + error

    def with_path(self, found: Candidate | None) -> "Search":
        better = found is not None and (self.best is None or found.beats(self.best))
        return replace(self, best=found) if better else self

    def with_bounds(self, found: Iterable[tuple[float, Multipliers]]) -> "Search":
        known = dict(self.bounds)
        for bound, multipliers in found:
            if bound < known.get(multipliers.periods, (np.inf,))[0]:
                known[multipliers.periods] = bound, multipliers
        return replace(self, bounds=known)

    def bounded_by(self, multipliers: Multipliers) -> "Search":
        return self.with_bounds([multipliers.bound(self.theta, self.aim)])

    def guess(self, periods: int) -> Multipliers | None:
        """The multipliers of the nearest program that has any, stretched to this one."""
        known = {other: multipliers for other, (_, multipliers) in self.bounds.items()}
        if self.best and (self.best.polished or not known):
            known[self.best.periods] = self.best.multipliers
        nearest = min(known, key=lambda other: abs(other - periods), default=None)
        return None if nearest is None else known[nearest].stretched(periods)


class IntermediateSolver:
    """The paths that are wide at every scale, for columns of which some map is wide."""

    def __init__(self, columns: Columns, most_periods: int, solver: str | None = None) -> None:
        self._columns, self._most, self._solver = columns, most_periods, solver_name(solver)
        self._compiled = lru_cache(maxsize=64)(partial(PathProblem, columns))
        self.box = columns.projection + columns.t_min  # no wide path has more, at σ = 1
        self.worst_error = worst_error(self._solver)
        self._latest: Candidate | None = None

    def solve(self, theta: float, floor: float = -np.inf) -> Solution[Candidate | None]:
        """At θ in (0, 1): the best path, if any beats `floor`, and a bound above every path."""
        if self.box <= floor + ACCURACY:
            return Solution(floor, None, bound=self.box)
        c = self._columns
        fewest, most = periods_at(theta, c.kappa_max), periods_at(theta, c.kappa_min)
        likely = min(max(self._likely_periods(theta), fewest), most, self._most)
        search = Search(theta, floor).with_path(self._continued(theta, likely))
        if search.best is None and likely >= fewest:
            search = search.with_path(self._opening(self._program(theta, likely), floor))
        if search.best and search.best.polished and search.best.value >= self.box - ACCURACY:
            return search.best.solution(self.box)

        first = min(max(search.best.periods if search.best else likely, fewest), most + 1)
        search, last, onwards = self._go_up(search, first, most)
        search = self._go_down(search, range(fewest, first))
        tried = (search.bounds.get(periods, (np.inf,))[0] for periods in range(fewest, last + 1))
        return self._conclusion(search, min(max([onwards, *tried]), self.box))

    def _program(self, theta: float, periods: int) -> PathProgram:
        return PathProgram(self._columns, theta, periods, self._compiled, self._solver)

    def _likely_periods(self, theta: float) -> int:
        if latest := self._latest:
            stretch = math.log(theta) / math.log(latest.theta)
            # The last of its periods may have barely begun, which tells little of a far θ.
            if stretch < latest.periods + 0.5:
                return math.ceil((latest.periods - 0.5) * stretch)
        c = self._columns
        gamma = float(np.divide(*box_measure(c) @ c.logs[:, ::-1]))
        return periods_at(theta, gamma if gamma > 1 else c.kappa_max)

    def _continued(self, theta: float, periods: int) -> Candidate | None:
        if not (self._latest and self._latest.polished):
            return None
        start = self._latest.multipliers.stretched(periods)
        exact = polish(start, theta, self._latest.value, self._most)
        return Candidate(theta, *exact, polished=True) if exact else None

    def _opening(self, program: PathProgram, floor: float) -> Candidate | None:
        level = max(self._latest.value, floor) if self._latest else self.box
        tried = next(program.tries(level, program.scales), None)
        return Candidate(program.theta, *tried).improved(self._most) if tried else None

    def _go_up(self, search: Search, first: int, most: int) -> tuple[Search, int, float]:
        """Also gives the last L that was settled, and the bound on all beyond it."""
        for periods in range(first, most + 1):
            if periods > self._most:
                raise SolveError(
                    f"at θ = {search.theta!r} the best path may need over {self._most} periods"
                )
            search = self._settle(search, periods)
            leads = search.best and search.best.periods >= periods and search.level > search.floor
            if periods < most and not leads and periods in search.bounds:
                bound, multipliers = search.bounds[periods]
                onwards, _ = multipliers.bound(search.theta, search.aim, least_beta=0.0)
                if onwards <= max(bound, search.level + ACCURACY):
                    return search, periods, onwards
        return search, most, -np.inf

    def _go_down(self, search: Search, smaller: range) -> Search:
        guesses = [guess for periods in smaller if (guess := search.guess(periods))]
        if guesses:
            found = bounds(guesses, search.theta, search.aim, zooms=_SCREENING)
            search = search.with_bounds(pair for pair in found if pair[0] <= search.aim)
        for periods in reversed(smaller):
            search = self._settle(search, periods)
        return search

    def _settle(self, search: Search, periods: int) -> Search:
        """Show that the program does no better than the best path, or find the path that does."""
        program = self._program(search.theta, periods)

        def step(level: float) -> Solution[None]:
            """λ is the best value of any path so far, which the search holds."""
            nonlocal search
            if not search.is_settled(periods) and (guess := search.guess(periods)):
                search = search.bounded_by(guess)
            if not search.is_settled(periods):
                search = self._step(search, program)
            bound = search.bounds.get(periods, (np.inf,))[0]
            return Solution(max(search.level, level), None, bound=bound)

        iterate(step, max(search.level, 0.0), ACCURACY / 2)
        return search

    def _step(self, search: Search, program: PathProgram) -> Search:
        """One of Dinkelbach's steps, tried until it gains or it settles the program."""
        level, best = search.level, search.best
        d = best.scales if best and best.periods == program.periods else program.scales

        def is_open() -> bool:
            return not search.is_settled(program.periods, self.worst_error / 2)

        for path, multipliers in program.tries(max(level, 0.0), d, is_open):
            search = search.bounded_by(multipliers) if level > -np.inf else search
            if search.is_settled(program.periods):
                break
            found = Candidate(search.theta, path, multipliers).improved(self._most)
            search = search.with_path(found).bounded_by(found.multipliers)
            if search.level > level + ACCURACY or search.is_settled(program.periods):
                break
        return search

    def _conclusion(self, search: Search, bound: float) -> Solution[Candidate | None]:
        if not bound <= search.level + self.worst_error:
            raise SolveError(
                f"at θ = {search.theta!r} the solver stalled, with the intermediate dimension "
                f"between {search.level!r} and {bound!r}. {ADVICE}"
            )
        best = search.best
        if best and not best.polished and best.periods in search.bounds:
            # Its own multipliers come from a λ that may still have been far off.
            best = replace(best, multipliers=search.bounds[best.periods][1])
        self._latest = best
        if best and best.value > search.floor:
            return best.solution(bound)
        return Solution(search.floor, None, bound=max(bound, search.floor))


def periods_at(theta: float, gamma: float) -> int:
    """The periods from θ to 1, if the log-height is always `gamma` times the log-width."""
    return max(1, math.ceil(-math.log(theta) / math.log(max(gamma, 1 + EPSILON))))
