"""The concave program of one order of events, as in docs/stages.md.

    maximise    Σ_j H(π_V y_j | π_U y_j) + gains · y_j
    subject to  L_k · (y_1 + … + y_j) = ρ or ρ + 1,  where stage j ends as side k passes R or r

Lengths are in units of log(R/r), in which R is at ρ = θ/(1 − θ). So the maximum is the exponent
itself. In an order with no event at R, every side passes the one scale r at 1.

To keep their precision, the equations are posed as differences. An event at r is measured from the
same side's event at R, and each later event at the first scale from the one before it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats, Indices, Mask
from glvar.carpets.numbers import Number
from glvar.errors import InfeasibleError, InputError
from glvar.formats.theta import rho_of, theta_array
from glvar.variational.engine.arguments import as_constraints
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.solution import Solution, Values
from glvar.variational.programs.letters import StagedLetters


@dataclass(frozen=True, eq=False)
class StageProgram(StagedLetters):
    """One order, with the `Letters` of each stage. `constraints(y)` gives more for each y_j."""

    constraints: Callable[[cp.Expression], Iterable[cp.Constraint]] | None = None
    solver: str | None = None

    def pose(self, rho: cp.Expression, linear: cp.Expression | float = 0.0) -> EntropyProgram:
        """The program in `y`, which holds all the y_j, with a further `linear` term."""
        y = self.y
        events = self.rows @ y == self.totals(rho)
        own: list[cp.Constraint] = []
        if self.constraints:
            if not callable(self.constraints):
                raise InputError("constraints must be a function, from a stage's y to constraints")
            own = [c for y_j in self.stages for c in as_constraints(self.constraints(y_j))]
        entropy = Entropy(y, self.fibre, self._labels("of"))
        return EntropyProgram(
            [entropy], [events, *own], linear=self.gains @ y + linear, solver=self.solver
        )

    def solve(self, theta: Number) -> Solution[Values] | None:
        """The maximum with its bound, or None if the events cannot come in this order at θ."""
        try:
            return self.pose(cp.Constant(rho_of(float(theta_array([theta])[0])))).solve()
        except InfeasibleError:
            return None

    @cached_property
    def at_R(self) -> Mask:
        """Whether each event is at R."""
        return np.array([step.passes_R for step in self.order])

    @cached_property
    def sides(self) -> Floats:
        """For each event, how far each letter takes its side: down to R, or from R down to r."""
        logs = np.vstack([np.asarray(letters.logs, dtype=float) for letters in self.letters])
        axes = [step.passing[0] for step in self.order]
        return np.asarray(logs.T[axes] * self.during[:, self.stage])

    @cached_property
    def during(self) -> Mask:
        """For each event, the stages in which its side is on the way to its scale."""
        return np.array(
            [
                [k in stage.seen and (k in stage.fixed) == event.passes_R for stage in self.order]
                for event in self.order
                for k in event.passing[:1]
            ]
        )

    @cached_property
    def rows(self) -> Floats:
        """`sides`, with each `relative` event less the one before it at its scale.

        Nearly parallel rows, as of nearly square maps, would lose that difference.
        """
        rows = self.sides.copy()
        aspects = np.vstack(
            [each.logs if each.aspects is None else each.aspects for each in self.letters]
        )
        for before, j in pairwise(self.at_first_scale):
            axis, other = self.order[j].passing[0], self.order[before].passing[0]
            shared = self.stage <= before
            rows[j, shared] = (aspects[:, axis] - aspects[:, other])[shared]
        return rows

    def totals(self, rho: Any) -> Any:
        """R is at ρ, and r is 1 beyond it. `rows` measures each event from an earlier one."""
        return rho * (self.first & self.at_R) + 1.0 * (~self.at_R & ~self.relative)

    @cached_property
    def first(self) -> Mask:
        return np.asarray(np.arange(len(self.order)) == 0)

    @cached_property
    def relative(self) -> Mask:
        """The events at the same scale as the first, after it."""
        return np.asarray((self.at_R == self.at_R[0]) & ~self.first)

    @cached_property
    def at_first_scale(self) -> Indices:
        """The first event, and then the `relative` ones."""
        return np.flatnonzero(self.first | self.relative)

    def changes(self, axis: int) -> Floats:
        """The derivative of `rows` in each letter's log(1/side) along an axis."""
        own = 1.0 * self.during * [[axis in step.passing] for step in self.order]
        own[self.at_first_scale[1:]] = np.diff(own[self.at_first_scale], axis=0)
        return np.asarray(own[:, self.stage])
