"""Fractional programs that a user poses in cvxpy: one ratio, or the least of several."""

from collections.abc import Iterable, Sequence
from typing import Any

import cvxpy as cp
import numpy as np

from glvar import limits
from glvar.arrays import TINY
from glvar.errors import ADVICE, InfeasibleError, InputError, SolveError
from glvar.variational.engine.arguments import as_constraints, as_expression, require_values
from glvar.variational.engine.confirmation import assign, require_feasible
from glvar.variational.engine.conic import attempts, duals, solver_name
from glvar.variational.engine.dinkelbach import MOST_STEPS, STILL, iterate
from glvar.variational.engine.solution import Solution, Values


class GeneralisedFractionalProgram:
    """max over a convex set of the least of numerators[j] / denominators[j], compiled once.

    Each argument is a vector expression or a list of scalar ones. The numerators are concave and
    the denominators positive. The denominators are affine, or they are convex and the best ratio
    is not negative. Parameters may change between solves.

    After Crouzeix, Ferland and Schaible, a step maximises min_j (N_j − λD_j) / d_j. Taking for d
    the denominators of the step before keeps convergence fast.

    >>> x = cp.Variable()
    >>> program = GeneralisedFractionalProgram([x, 2 - x], [1 + x, 1 + x], [x >= 0, x <= 2])
    >>> round(program.solve().value, 9)
    0.5
    """

    def __init__(
        self,
        numerators: cp.Expression | Sequence[cp.Expression],
        denominators: cp.Expression | Sequence[cp.Expression],
        constraints: Sequence[cp.Constraint] = (),
        *,
        solver: str | None = None,
    ) -> None:
        tops, bottoms = _vector(numerators, "numerator"), _vector(denominators, "denominator")
        self._tops, self._bottoms, constraints = tops, bottoms, as_constraints(constraints)
        if tops.size != bottoms.size:
            raise InputError(f"there are {tops.size} numerators, but {bottoms.size} denominators")
        if not tops.is_concave():
            raise InputError("each numerator must be concave by cvxpy's rules")
        if not bottoms.is_convex():
            raise InputError("each denominator must be affine or convex by cvxpy's rules")
        if not all(constraint.is_dcp() for constraint in constraints):
            raise InputError("the constraints must be convex by cvxpy's rules")
        self._lambda, self._scales = cp.Parameter(), cp.Parameter(tops.size)
        # A variable for D keeps λD within DPP even when D has parameters of its own.
        levels, least = cp.Variable(tops.size), cp.Variable()
        self._affine, self._own = bottoms.is_affine(), (levels.id, least.id)
        links = [levels == bottoms if self._affine else levels >= bottoms]
        surplus = tops - self._lambda * levels
        if tops.size == 1:
            problem = cp.Problem(cp.Maximize(cp.sum(surplus)), [*links, *constraints])
        else:
            links.append(surplus >= least * self._scales)
            problem = cp.Problem(cp.Maximize(least), [*links, *constraints])
        if problem.is_mixed_integer():
            raise InputError("no variable may be boolean or integer, as the set must be convex")
        self._problem, self._constraints = problem, constraints
        self._solver = solver_name(solver)

    def solve(
        self, start: float = 0.0, *, tol: float = STILL, max_iterations: int = MOST_STEPS
    ) -> Solution[Values]:
        """Iterate from λ = `start`. The solution's `point` maps each variable to its value."""
        limits.require_between("start", start, -1 / TINY, 1 / TINY)
        limits.require_tolerance(tol)
        max_iterations = limits.whole_between("max_iterations", max_iterations, 1, 10**9)
        own = self._lambda.id, self._scales.id
        require_values(given for given in self._problem.parameters() if given.id not in own)
        solution = self._iterated(start, tol, max_iterations)
        if not self._affine and solution.value < -tol:
            raise InputError("a convex denominator needs a ratio that is not negative somewhere")
        assign(solution.point)
        require_feasible(self._constraints)
        return solution

    def _iterated(
        self, start: float, tol: float = STILL, max_iterations: int = MOST_STEPS
    ) -> Solution[Values]:
        """The iterations alone, for a caller that judges the point itself."""
        self._scales.value = np.ones(self._tops.size)
        return iterate(self._step, start, tol, max_iterations)

    def _step(self, parameter: float) -> Solution[Values]:
        self._lambda.value = parameter = parameter if self._affine else max(parameter, 0.0)
        problem, statuses, errors = self._problem, [], list[Exception]()
        for status in attempts(problem, self._solver, errors):
            statuses.append(status)
            if status != cp.OPTIMAL:
                continue
            with np.errstate(all="ignore"):
                tops, bottoms = np.asarray(self._tops.value), np.asarray(self._bottoms.value)
            if not (bottoms > 0).all():
                raise InputError("the denominator must be positive on the whole feasible set")
            # A point that is a rounding error outside a numerator's domain gives it no value.
            surplus = problem.value * (self._scales.value if len(tops) > 1 else 1)
            tops = np.where(np.isfinite(tops), tops, surplus + parameter * bottoms)
            if len(tops) > 1:
                self._scales.value = bottoms
            variables = [v for v in problem.variables() if v.id not in self._own]
            point = Values((variable, np.array(variable.value)) for variable in variables)
            multipliers = duals(self._constraints)
            ratio = float((tops / bottoms).min())
            return Solution(ratio, point, multipliers=multipliers, solver=self._solver)
        failure = f"the solver failed at λ = {parameter:g} ({', '.join(statuses)})"
        need = "The feasible set must be bounded and not empty"
        if cp.INFEASIBLE in statuses:
            raise InfeasibleError(f"{failure}. {need}")
        is_ill_posed = statuses[0].startswith(("infeasible", "unbounded"))
        cause = errors[0] if errors else None
        failure += f": {str(cause).partition('. ')[0]}" if cause else ""
        raise SolveError(f"{failure}. {need if is_ill_posed else ADVICE}") from cause


class FractionalProgram(GeneralisedFractionalProgram):
    """max numerator / denominator subject to convex constraints, compiled once.

    The numerator is concave and the denominator positive. The denominator is affine, or it is
    convex and the best ratio is not negative. Parameters may change between solves.

    >>> x = cp.Variable()
    >>> round(FractionalProgram(cp.log(x), x, [x >= 1, x <= 9]).solve().value, 9)  # 1/e
    0.367879441
    """

    def __init__(
        self,
        numerator: cp.Expression,
        denominator: cp.Expression,
        constraints: Sequence[cp.Constraint] = (),
        *,
        solver: str | None = None,
    ) -> None:
        numerator = as_expression(numerator, "the numerator")
        denominator = as_expression(denominator, "the denominator")
        if not (numerator.is_scalar() and numerator.is_concave()):
            raise InputError("the numerator must be a concave scalar by cvxpy's rules")
        if not (denominator.is_scalar() and denominator.is_convex()):
            raise InputError("the denominator must be an affine or convex scalar by cvxpy's rules")
        super().__init__(numerator, denominator, constraints, solver=solver)


def _vector(given: Any, what: str) -> cp.Expression:
    is_several = isinstance(given, Iterable) and not isinstance(given, cp.Expression)
    parts = [as_expression(part, f"each {what}") for part in (given if is_several else [given])]
    if not parts:
        raise InputError("there must be at least one ratio")
    vector: cp.Expression = cp.hstack([cp.vec(part, order="C") for part in parts])
    return vector
