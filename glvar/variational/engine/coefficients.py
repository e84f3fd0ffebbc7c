"""From a program in cvxpy to a `StandardForm`, and from its answer back.

The numbers in an affine expression are its gradient and its value at 0. By cvxpy's rules they are
affine in the parameters, so they are read once, with each parameter at 0 and at 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Inequality

from glvar.arrays import Floats, Indices, run_labels, runs
from glvar.errors import InputError
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import Solution, Values

Entry = tuple[cp.Variable, int]


class Coefficients:
    """A table with a row for each objective and each constraint's left side less its right.

    It has a column for each entry of a variable, in the order of the fibres; then one for the slack
    of each inequality; and last the constants.
    """

    def __init__(
        self,
        variables: Sequence[cp.Variable],
        entropies: Sequence[Entropy],
        objectives: Sequence[cp.Expression],
        constraints: Sequence[cp.Constraint],
    ) -> None:
        self.places = dict(
            zip((v.id for v in variables), runs(v.size for v in variables), strict=True)
        )
        self.variables, self.count = variables, sum(variable.size for variable in variables)
        labels = np.arange(self.count)
        for entropy in entropies:
            place = self.places[entropy.y.variables()[0].id]
            labels[place] = place.start + entropy.fibre
        self.order = np.argsort(labels, kind="stable")

        sizes = [1] * len(objectives) + [constraint.size for constraint in constraints]
        has_slack = [False] * len(objectives) + [isinstance(c, Inequality) for c in constraints]
        self.slack_rows = np.flatnonzero(np.array(has_slack)[run_labels(sizes)])
        labels = np.append(labels[self.order], self.count + np.arange(len(self.slack_rows)))
        self.fibre: Indices = np.cumsum(np.diff(labels, prepend=labels[0]) != 0)

        self._base = np.zeros((sum(sizes), len(labels) + 1))
        self._base[self.slack_rows, self.count + np.arange(len(self.slack_rows))] = 1
        self._slopes: dict[int, tuple[cp.Parameter, Floats]] = {}
        sides = [[objective] for objective in objectives] + [c.args for c in constraints]
        for rows, expressions in zip(runs(sizes), sides, strict=True):
            for sign, expression in zip((1, -1), expressions, strict=False):
                self._add(rows, sign, expression)

    def now(self) -> Floats:
        """The table at the parameters' present values."""
        table = self._base
        for parameter, slope in self._slopes.values():
            if parameter.value is None:
                raise InputError(f"the parameter {parameter.name()} has no value")
            table = table + parameter.value * slope
        return table

    def _add(self, rows: slice, sign: int, expression: cp.Expression) -> None:
        parameters = expression.parameters()
        if not (expression.is_affine() and expression.is_dpp() and expression.ndim <= 1):
            raise InputError("each constraint and linear term must be an affine scalar or vector")
        if any(parameter.shape for parameter in parameters):
            raise InputError("each parameter must be a scalar")
        given = [parameter.value for parameter in parameters]
        for parameter in parameters:
            parameter.value = 0.0
        at_zero = self._read(expression)
        self._base[rows] += sign * at_zero
        for parameter in parameters:
            parameter.value = 1.0
            _, slope = self._slopes.setdefault(parameter.id, (parameter, 0 * self._base))
            slope[rows] += sign * (self._read(expression) - at_zero)
            parameter.value = 0.0
        for parameter, value in zip(parameters, given, strict=True):
            parameter.value = value

    def _read(self, expression: cp.Expression) -> Floats:
        table = np.zeros((expression.size, self._base.shape[1]))
        for variable in expression.variables():
            variable.value = np.zeros(variable.shape)
        table[:, -1] = expression.value
        for variable, gradient in expression.grad.items() if expression.variables() else ():
            dense = np.asarray(gradient) if np.isscalar(gradient) else gradient.toarray()
            table[:, self.places[variable.id]] = dense.T
        table[:, : self.count] = table[:, self.order]
        return table


@dataclass(frozen=True, eq=False)
class Translation:
    """A program at the present values of its parameters.

    A ratio is made a plain maximum, after Charnes and Cooper. The constraint that fixes the size
    of the variables, such as Σw = 1, gives way to: the denominator is 1.
    """

    coefficients: Coefficients
    table: Floats
    scaling: Scaling
    normalising: int | None  # that constraint's row in the table

    @classmethod
    def of(cls, coefficients: Coefficients, is_ratio: bool, pivot: Entry | None) -> "Translation":
        table, column, normalising = coefficients.now(), None, None
        if pivot is not None:
            entry = coefficients.places[pivot[0].id].start + pivot[1]
            column = int(np.argmax(coefficients.order == entry))
        gains, rows, totals = table[0, :-1], table[1:, :-1], -table[1:, -1]
        if is_ratio:
            normalising = _normalising_row(table)
            others = np.delete(table, normalising, axis=0)
            if others[:, -1].any():
                others -= np.outer(others[:, -1] / table[normalising, -1], table[normalising])
            gains, rows, totals = others[0, :-1], others[1:, :-1], np.eye(len(others) - 1)[0]
        scaling = Scaling.of(gains, rows, totals, coefficients.fibre, column)
        return cls(coefficients, table, scaling, normalising)

    @property
    def constant(self) -> float:
        """Of the objective, which the standard form leaves out."""
        return float(self.table[0, -1]) if self.normalising is None else 0.0

    def scaled(self, found: Solution[Values]) -> tuple[Floats, Floats]:
        """A point and multipliers of the stated program, as those of the standard form."""
        read, multipliers = self.coefficients, np.asarray(found.multipliers)
        y = np.ones(self.table.shape[1])
        y[: read.count] = np.hstack([found.point[v] for v in read.variables])[read.order]
        y[read.count : -1] = 0
        y[read.count : -1] = -self.table[read.slack_rows] @ y
        if self.normalising is not None:
            y /= self.table[1] @ y
            multipliers = np.append(found.value, np.delete(multipliers, self.normalising - 2))
        return np.maximum(y[:-1], 0) / self.scaling.units, self.scaling.scaled(multipliers)

    def stated(self, found: Solution[Floats]) -> Solution[Values]:
        read, worth, table = self.coefficients, self.scaling.worth, self.table
        value, bound = (self.constant + worth * end for end in (found.value, found.bound))
        multipliers = None if found.multipliers is None else self.scaling.stated(found.multipliers)
        if (row := self.normalising) is not None and multipliers is not None:
            multipliers = np.insert(multipliers, row - 1, 0)
            multipliers[row - 1] = (table[0, -1] - multipliers @ table[1:, -1]) / table[row, -1]
            multipliers = multipliers[1:]
        if value == -np.inf:
            return Solution(value, Values(), multipliers=multipliers, bound=bound)
        y, entries = found.point * self.scaling.units, np.empty(read.count)
        if row is not None:
            y *= -table[row, -1] / (table[row, :-1] @ y)
        entries[read.order] = y[: read.count]
        point = Values((v, entries[read.places[v.id]].reshape(v.shape)) for v in read.variables)
        return Solution(value, point, multipliers=multipliers, bound=bound)


def _normalising_row(table: Floats) -> int:
    for row in range(2, len(table)):
        if table[row, -1] and (table[row, :-1] * table[row, -1] <= 0).all():
            return row
    raise InputError("a ratio needs a constraint that fixes a size, such as sum(p) == 1")
