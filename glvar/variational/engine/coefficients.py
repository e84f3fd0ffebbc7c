"""From a program in cvxpy to a table of numbers, and from the table's answer back.

The numbers in an affine expression are its gradient and its value at 0. By cvxpy's rules they are
affine in the parameters, so they are read once, with each parameter at 0 and at 1.
"""

from collections.abc import Sequence

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Inequality

from glvar.arrays import Floats, Indices, run_labels, runs
from glvar.errors import InputError
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.solution import Solution, Values, with_point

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
        for variable in variables:  # with these values, an entropy's letters name their entries
            variable.value = 1.0 * labels[self.places[variable.id]].reshape(variable.shape)
        for entropy in entropies:
            entries = np.asarray(entropy.y.value, dtype=np.intp)
            labels[entries] = entries[entropy.fibre]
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

    def column(self, entry: Entry) -> int:
        variable, index = entry
        return int(np.argmax(self.order == self.places[variable.id].start + index))

    def as_array(self, found: Solution[Values], table: Floats) -> Solution[Floats]:
        """The same solution, with an entry for each column of the table but the last."""
        entries = np.hstack([found.point[variable] for variable in self.variables])[self.order]
        inequalities = table[self.slack_rows]
        slacks = -(inequalities[:, : self.count] @ entries + inequalities[:, -1])
        return with_point(found, np.maximum(np.append(entries, slacks), 0))

    def as_values(self, found: Solution[Floats]) -> Solution[Values]:
        if found.value == -np.inf:
            return with_point(found, Values())
        entries = np.empty(self.count)
        entries[self.order] = found.point[: self.count]
        parts = ((v, entries[self.places[v.id]].reshape(v.shape)) for v in self.variables)
        return with_point(found, Values(parts))

    def _add(self, rows: slice, sign: int, expression: cp.Expression) -> None:
        parameters = expression.parameters()
        if not (expression.is_affine() and expression.is_dpp() and expression.ndim <= 1):
            raise InputError("each constraint and linear term must be an affine scalar or vector")
        for parameter in parameters:
            if parameter.shape or any(parameter.project(x) != x for x in (0.0, 1.0)):
                raise InputError("each parameter must be a scalar that can be both 0 and 1")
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
