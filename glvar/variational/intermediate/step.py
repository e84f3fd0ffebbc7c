"""Solving one step of `programs/paths.py`, and reading its path and its multipliers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.geometry.columns import Columns, box_measure
from glvar.variational.engine.conic import attempts
from glvar.variational.intermediate.bound import Multipliers
from glvar.variational.intermediate.mixtures import IDLE, mixed_paths
from glvar.variational.intermediate.path import Path
from glvar.variational.programs.paths import PathProblem

_CONES_LOSE = 1e-4  # the entropy of a map whose width is nearer to 1 is lost to cancellation


@dataclass(frozen=True, eq=False)
class PathProgram:
    columns: Columns
    theta: float
    periods: int
    compiled: Callable[[int], PathProblem]  # for so many periods
    solver: str

    @cached_property
    def scales(self) -> Floats:
        """The guess at each σ_j."""
        return np.geomspace(self.theta, 1, 2 * self.periods)

    @cached_property
    def lengths(self) -> Floats:
        """The guess at each stage's number of letters."""
        c, growth = self.columns, 1 - self.theta ** (1 / self.periods)
        typical = box_measure(c)
        heights, widths = self.scales * growth, self.scales[-2:] * growth
        heights[0] = self.theta
        if self.periods == 1:
            widths[0] = self.theta * c.flatness
        return np.append(heights / (typical @ c.B), widths / (typical @ c.A))

    def tries(
        self,
        parameter: float,
        d: Floats,
        is_needed: Callable[[], bool] = lambda: True,
    ) -> Iterator[tuple[Path, Multipliers]]:
        """The step's path and multipliers: from each of the solver's settings, then by mixtures.

        Those are slow on a long path, so they are tried only if still `is_needed`.
        """
        if self.columns.A.min() > _CONES_LOSE:
            yield from self._cone_tries(parameter, d)
        if is_needed():
            yield from mixed_paths(self.columns, self.scales, parameter, d)

    def _cone_tries(self, parameter: float, d: Floats) -> Iterator[tuple[Path, Multipliers]]:
        form, scales = self.compiled(self.periods), self.scales
        form.units.set(scales, self.lengths)
        form.d.value, form.parameter.value = d / scales, parameter
        # The COO backend is the one that copes with many parameters.
        for status in attempts(form.problem, self.solver, canon_backend="COO"):
            if status == cp.OPTIMAL:
                nu = np.maximum(form.ratios.dual_value, IDLE) / scales
                beta = np.asarray(form.end.dual_value).item()
                path = self._path(np.asarray(form.y.value), np.asarray(form.eta_y.value)[-2:])
                yield path, Multipliers.of(self.columns, nu, beta)

    def _path(self, y: Floats, last: Floats) -> Path:
        """Share the last stages' columns evenly among their maps."""
        c = self.columns
        even = np.exp(c.log_count - c.log_sums(np.zeros(len(c.B)))[c.fibre])
        types = np.maximum(np.vstack([y, last[:, c.fibre] * even]), 0)
        return Path.reaching_one(c, types * self.lengths[:, None])
