"""The lower spectrum of a sponge of equal boxes.

Side k passes the scale σ after σ/L_k letters, whatever they are, so one order of events holds.
Each stage adds its length times the log of the fewest π_V-classes in a π_U-fibre. That is a stage
program whose letters lose that logarithm, so its multipliers give the bound.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.validation import AXES
from glvar.geometry.fibres import Fibres
from glvar.variational.engine.solution import Solution
from glvar.variational.lower.solver import Block, Square
from glvar.variational.stages.solver import StageSolver

_LEAST_SHARE = 1e-9  # a stage with a smaller share of the word is the solver's noise
_STRAIGHT = 1e-8  # a smaller jump in the slope of (1 − θ) · value is the solver's noise


class EqualBoxSolver:
    def __init__(self, carpet: Carpet, solver: str | None = None) -> None:
        def losses(fixed: Axes, seen: Axes) -> Fibres:
            fibres = Fibres.of(carpet, fixed, seen)
            sizes = fibres.log_sums(np.zeros(len(fibres.fibre)))
            return replace(fibres, log_count=-sizes[fibres.fibre])

        self._logs, self._stages = carpet.logs[0], StageSolver(carpet, solver, losses)

    def solve(self, theta: float) -> Solution[Square]:
        best = self._stages.solve(theta)
        runs = []  # of one map each: its share is in log-sides for now
        for stage in best.stages[1:]:
            if stage.fixed and stage.weights is not None:
                speed = sum(self._logs[AXES.index(axis)] for axis in stage.fixed)
                runs.append(
                    Block(int(stage.weights.argmax()) + 1, stage.length * speed, stage.fixed)
                )
        whole = sum(run.share for run in runs)
        blocks = tuple(
            replace(run, share=float(run.share / whole))
            for run in runs
            if run.share > _LEAST_SHARE * whole
        )
        square = Square(int(self._logs.argmin()), 1, blocks)
        return Solution(0.0 - best.value, square, bound=0.0 - best.bound)

    def kinks(self) -> list[float]:
        """(1 − θ) · value is linear between the ratios of the L_k, where the order changes."""
        thetas = np.unique([0, 1, *(a / b for a, b in combinations(np.unique(self._logs), 2))])
        heights = (1 - thetas) * [self._stages.best(at).value for at in thetas.tolist()]
        jumps = np.diff(np.diff(heights) / np.diff(thetas))
        return list(thetas[1:-1][abs(jumps) > _STRAIGHT].tolist())
