"""A ratio N/D of an entropy program, in the form that gives its bound.

One constraint, such as Σw = 1, fixes the size of the variables, and the ratio does not depend on
that size. After Charnes and Cooper, that constraint gives way to D = 1. The ratio is then a plain
maximum, and Dinkelbach's λ is the multiplier of D = 1.
"""

from dataclasses import replace

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.errors import InputError, SolveError
from glvar.variational.engine.dinkelbach import iterate
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.maximum import maximise
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import Solution
from glvar.variational.engine.standard import Guess


class Ratio:
    """From a table whose first two rows are N and D."""

    def __init__(self, table: Floats, fibre: Indices, pivot: int | None) -> None:
        self._table, self._sizing = table, _sizing_row(table)
        homogeneous = np.delete(table, self._sizing, axis=0)
        if homogeneous[:, -1].any():
            size = table[self._sizing] / table[self._sizing, -1]
            homogeneous -= np.outer(homogeneous[:, -1], size)
        homogeneous[1, -1] = -1
        self._scaling = Scaling.of(homogeneous, fibre, pivot)
        self.form, self.level = self._scaling.form, self._scaling.level

    def scaled(self, found: Solution[Floats]) -> Guess:
        denominator = self._table[1] @ np.append(found.point, 1)
        others = np.delete(np.asarray(found.multipliers), self._sizing - 2)
        multipliers = np.append(found.value, others)
        return self._scaling.scaled(
            replace(found, point=found.point / denominator, multipliers=multipliers)
        )

    def stated(self, found: Solution[Floats]) -> Solution[Floats]:
        found, table, row = self._scaling.stated(found), self._table, self._sizing
        y, multipliers = found.point, found.multipliers
        if found.value > -np.inf:
            y = y * -table[row, -1] / (table[row, :-1] @ y)
        if multipliers is not None:
            multipliers = np.insert(multipliers, row - 1, 0)
            multipliers[row - 1] = (table[0, -1] - multipliers @ table[1:, -1]) / table[row, -1]
            multipliers = multipliers[1:]
        return replace(found, point=y, multipliers=multipliers)

    def by_columns(
        self, start: Solution[Floats] | None, linear: LinearSolver, rounds: int | None
    ) -> Solution[Floats]:
        """Dinkelbach's method from a nearby solution, with column generation in each step.

        A step fixes the size of the scaled variables z by Σz = 1, in place of D = 1.
        """
        form = self.form
        denominator, first_row = form.rows[0] / form.totals[0], np.eye(len(form.totals))[0]
        rows = np.vstack([np.ones_like(denominator), form.rows[1:]])
        latest: Guess | None = None
        if start:
            z, multipliers = self.scaled(start)
            latest = z / z.sum(), multipliers * (1 - first_row)

        def step(parameter: float) -> Solution[Floats]:
            nonlocal latest
            gains = form.gains - self.level(parameter) * denominator
            surplus = replace(form, gains=gains, rows=rows, totals=first_row, size=1)
            found = maximise(surplus, [], linear, start=latest, rounds=rounds)
            if found.multipliers is None or not denominator @ found.point > 0:
                raise SolveError(f"no point was found at λ = {parameter:g}")
            latest = found.point, found.multipliers
            z = found.point / (denominator @ found.point)
            ratio = form.value(z)
            multipliers = np.append(ratio / form.totals[0], found.multipliers[1:])
            return self.stated(Solution(ratio, z, multipliers=multipliers, solver=found.solver))

        return iterate(step, start.value if start else 0.0)


def _sizing_row(table: Floats) -> int:
    for row in range(2, len(table)):
        if table[row, -1] and (table[row, :-1] * table[row, -1] <= 0).all():
            return row
    raise InputError("a ratio needs a constraint that fixes a size, such as sum(p) == 1")
