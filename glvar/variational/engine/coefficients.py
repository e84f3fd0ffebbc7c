"""From a program in cvxpy to a table of numbers, and from the table's answer back.

The numbers in an affine expression are its gradient and its value at 0. If they are affine in the
parameters too, they are read once, with each parameter at 0 and at 1. Otherwise they are read again
for each solve, at the parameters' present values.
"""

from collections.abc import Sequence
from typing import NamedTuple

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats, Indices, run_labels, runs
from glvar.errors import InputError
from glvar.logsums import entropy_within
from glvar.variational.engine.arguments import is_inequality, require_values
from glvar.variational.engine.confirmation import assign, require_equal
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.solution import Solution, Values, with_point

Entry = tuple[cp.Variable, int]


class _Side(NamedTuple):
    """An objective, or one side of a constraint, and its place in the table."""

    rows: slice
    sign: int
    expression: cp.Expression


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
        has_slack = [False] * len(objectives) + [is_inequality(c) for c in constraints]
        self.slack_rows = np.flatnonzero(np.array(has_slack)[run_labels(sizes)])
        labels = np.append(labels[self.order], self.count + np.arange(len(self.slack_rows)))
        self.fibre: Indices = np.cumsum(np.diff(labels, prepend=labels[0]) != 0)

        self._base = np.zeros((sum(sizes), len(labels) + 1))
        self._base[self.slack_rows, self.count + np.arange(len(self.slack_rows))] = 1
        self._slopes: dict[int, tuple[cp.Parameter, Floats]] = {}
        self._entropies, self._read_each_time = entropies, list[_Side]()
        pairs = [[objective] for objective in objectives] + [c.args for c in constraints]
        self._sides = [
            _Side(rows, sign, expression)
            for rows, pair in zip(runs(sizes), pairs, strict=True)
            for sign, expression in zip((1, -1), pair, strict=False)
        ]
        for side in self._sides:
            self._add(side)

    def now(self) -> Floats:
        """The table at the parameters' present values."""
        require_values(parameter for parameter, _ in self._slopes.values())
        table = self._base.copy()
        for parameter, slope in self._slopes.values():
            table += np.where(slope != 0, np.asarray(parameter.value), 0) * slope  # ∞ · 0 is 0 here
        for rows, sign, expression in self._read_each_time:
            require_values(expression.parameters())
            table[rows] += sign * self._read(expression)
        return table if np.isfinite(table).all() else self._without_infinite_bounds(table)

    def _without_infinite_bounds(self, table: Floats) -> Floats:
        """An inequality such as p ≤ ∞ always holds, so its row only says that its slack is 1."""
        idle = self.slack_rows[table[self.slack_rows, -1] == -np.inf]
        table[idle, : self.count], table[idle, -1] = 0, -1
        if not np.isfinite(table).all():
            raise InputError(
                "each number in the program must be finite, but for a bound that always holds, "
                "as in p <= inf"
            )
        return table

    def confirm(self, point: Values) -> None:
        """Hold the table and the fibres against the user's own expressions at a point."""
        table = np.delete(self.now(), np.s_[self.count : -1], axis=1)  # without the slacks
        assign(point)
        entries = np.hstack([point[variable] for variable in self.variables])[self.order]
        stated = np.zeros(len(table))
        for rows, sign, expression in self._sides:
            stated[rows] += sign * np.asarray(expression.value)
        terms = (table * np.append(entries, 1))[stated != -np.inf]
        size = abs(terms).sum(axis=1)
        require_equal("a linear term", stated[stated != -np.inf], terms.sum(axis=1), size)
        with np.errstate(all="ignore"):
            entropy = sum(np.asarray(each.expression.value) for each in self._entropies)
        computed = entropy_within(entries, self.fibre[: self.count])
        require_equal("an entropy", entropy, computed, entries.sum())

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

    def _add(self, side: _Side) -> None:
        rows, sign, expression = side
        if not (expression.is_affine() and expression.ndim <= 1):
            raise InputError("each constraint and linear term must be an affine scalar or vector")
        parameters = expression.parameters()
        if parameters and not can_be_interpolated(expression):
            self._read_each_time.append(side)
            return
        given = [parameter.value for parameter in parameters]
        for parameter in parameters:
            parameter.value = 0.0
        at_zero = self._read(expression)
        if parameters and not np.isfinite(at_zero).all():
            self._read_each_time.append(side)
        else:
            self._base[rows] += sign * at_zero
            for parameter in parameters:
                parameter.value = 1.0
                _, slope = self._slopes.setdefault(
                    parameter.id, (parameter, np.zeros_like(self._base))
                )
                slope[rows] += sign * (self._read(expression) - at_zero)
                parameter.value = 0.0
        for parameter, value in zip(parameters, given, strict=True):
            parameter.value = value

    def _read(self, expression: cp.Expression) -> Floats:
        table = np.zeros((expression.size, self._base.shape[1]))
        for variable in expression.variables():
            variable.value = np.zeros(variable.shape)
        with np.errstate(all="ignore"):  # `now` refuses a number that is not finite
            table[:, -1] = expression.value
        for variable, gradient in expression.grad.items() if expression.variables() else ():
            dense = np.asarray(gradient) if np.isscalar(gradient) else gradient.toarray()
            table[:, self.places[variable.id]] = dense.T
        table[:, : self.count] = table[:, self.order]
        return table


def can_be_interpolated(expression: cp.Expression) -> bool:
    """Whether the expression is affine in its parameters, and each is a number that can be 0 or 1.

    An expression that is only convex in a parameter follows cvxpy's rules for parameters, but an
    equation with it does not.
    """
    return bool((expression == 0).is_dpp()) and all(
        type(parameter) is cp.Parameter
        and not parameter.shape
        and all(parameter.project(x) == x for x in (0.0, 1.0))
        for parameter in expression.parameters()
    )
