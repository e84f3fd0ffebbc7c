"""The extremes of log(μ(Q_R)/μ(Q_r)) / log(R/r): stage programs that are linear."""

from dataclasses import replace
from functools import cache

from glvar.arrays import Floats
from glvar.carpets.occurrence import Axes
from glvar.geometry.fibres import Fibres
from glvar.geometry.masses import Masses
from glvar.variational.engine.solution import Solution
from glvar.variational.stages.solver import StageSolver


class RatioSolver:
    """With `sign` 1 the Assouad spectrum of the measure, and with −1 its lower spectrum."""

    def __init__(self, masses: Masses, sign: int, solver: str | None = None) -> None:
        carpet, on = masses.carpet, cache(masses.on)
        self._sign = sign

        def gains(fixed: Axes, seen: Axes) -> Fibres:
            gain = sign * (on(fixed) - on(seen))
            fibres = Fibres.of(carpet, (), seen, gain)
            return replace(fibres, log_count=fibres.on_entries(gain))

        self._stages = StageSolver(carpet, solver, gains)

    def solve(self, theta: float) -> Solution[Floats]:
        """The value at θ in [0, 1], and a bound from the other side."""
        found = self._stages.best(theta)
        value, bound = self._sign * found.value + 0.0, self._sign * found.bound + 0.0
        return replace(found.solution, value=value, bound=bound)
