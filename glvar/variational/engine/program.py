"""A program in cvxpy whose maximum comes with a bound: entropies and linear terms, over a polytope.

cvxpy solves the program as it is stated. The engine reads its coefficients, and with them polishes
the answer and bounds the maximum in NumPy. Where cvxpy's answer falls short, or the program is too
large for it, column generation takes over.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality

from glvar.arrays import Floats
from glvar.errors import ADVICE, GlvarError, InfeasibleError, InputError, SolveError
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.engine.coefficients import Coefficients, Entry
from glvar.variational.engine.conic import attempts, duals, solver_name, worst_error
from glvar.variational.engine.entropy import Entropy, told_apart
from glvar.variational.engine.fractional import FractionalProgram
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.maximum import SMALL, maximise
from glvar.variational.engine.ratio import Ratio
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import ACCURACY, Iteration, Solution, Values

SMALL_RATIO = 128  # variables; a ratio takes several conic solves, so it leaves them sooner
_LARGEST = 1e12  # a conic solver is not given a program with a larger coefficient


class EntropyProgram:
    """max (Σ entropies + linear) / denominator, subject to linear constraints.

    The variables are vectors declared `nonneg=True`, and each entropy is of a variable of its own.
    The constraints must bound them. Scalar parameters may change between solves.

    >>> p = cp.Variable(2, nonneg=True)
    >>> entropy, chi = Entropy(p, given=[0, 0]), np.log([2, 4]) @ p
    >>> found = EntropyProgram([entropy], [cp.sum(p) == 1], denominator=chi).solve()
    >>> round(found.value, 12), round(found.bound, 12)  # Moran's root for the ratios 1/2 and 1/4
    (0.694241913631, 0.694241913631)
    """

    def __init__(
        self,
        entropies: Sequence[Entropy],
        constraints: Sequence[cp.Constraint],
        *,
        linear: cp.Expression | float = 0.0,
        denominator: cp.Expression | None = None,
        solver: str | None = None,
    ) -> None:
        self.entropies, links = told_apart(entropies)
        self.constraints = [*constraints, *links]
        self.linear = linear if isinstance(linear, cp.Expression) else cp.Constant(linear)
        self.denominator, self.solver = denominator, solver_name(solver)
        if not all(isinstance(c, Equality | Inequality) for c in self.constraints):
            raise InputError("each constraint must be written with ==, <= or >=")
        terms: list[Any] = [
            *(e.y for e in self.entropies),
            self.linear,
            *self.constraints,
            denominator,
        ]
        found = {v.id: v for term in terms if term is not None for v in term.variables()}
        self.variables: list[cp.Variable] = list(found.values())
        for variable in self.variables:  # the engine must see `bounds=`, beside nonneg
            self.constraints += variable.domain if len(variable.domain) > 1 else []

    @cached_property
    def numerator(self) -> cp.Expression:
        return sum((entropy.expression for entropy in self.entropies), self.linear)

    def solve(self) -> Solution[Values]:
        """The maximum. With no point it raises `InfeasibleError`, and on a stall `SolveError`."""
        found = self.bounded(LinearSolver())
        if found.is_infeasible:
            raise InfeasibleError("no point meets the constraints")
        if not found.is_within(worst_error(self.solver)):
            raise SolveError(
                f"the solver stalled, with the maximum between {found.value!r} and "
                f"{found.bound!r}. {ADVICE}"
            )
        return found

    def bounded(
        self,
        linear: LinearSolver,
        *,
        start: Solution[Values] | None = None,
        floor: float = -np.inf,
        accuracy: float = ACCURACY,
        pivot: Entry | None = None,
    ) -> Solution[Values]:
        """The nearest bounds that the engine reaches, for the caller to judge.

        `start` is the solution at nearby parameters. A ratio begins Dinkelbach's method at its
        value, and any other program begins with Newton's method from it. The work stops once the
        bound is below the `floor`. The entry `pivot` is eliminated from all but one constraint.
        """
        read = self._coefficients
        table, column = read.now(), pivot and read.column(pivot)
        begun = read.as_array(start, table) if start and start.point else None
        posed = (Scaling.of if self.denominator is None else Ratio)(table, read.fibre, column)
        answers: Iterable[Solution[Floats]] = ()
        history: tuple[Iteration, ...] = ()
        if not isinstance(posed, Ratio):
            answers = self._answers(table, begun)
        elif answer := self._by_dinkelbach(posed, table, begun, linear):
            answers, history = [answer], answer.history
        found = maximise(
            posed.form,
            map(posed.scaled, answers),
            linear,
            start=posed.scaled(begun) if begun else None,
            floor=posed.level(floor),
            accuracy=accuracy,
        )
        found = posed.stated(found)
        if self.denominator is not None and not _ends_at(history, found.value):
            history += (Iteration(found.value, found.value),)  # the bound confirms this step
        return read.as_values(replace(found, history=history))

    def _answers(self, table: Floats, start: Solution[Floats] | None) -> Iterator[Solution[Floats]]:
        """The nearby solution; and cvxpy's own, if Newton's method does not arrive from there."""
        if start:
            yield start
        if _suits_cones(table, SMALL) and cp.OPTIMAL in attempts(self._problem, self.solver):
            point = Values((variable, np.asarray(variable.value)) for variable in self.variables)
            answer = Solution(self._problem.value, point, multipliers=duals(self.constraints))
            yield self._coefficients.as_array(answer, table)

    def _by_dinkelbach(
        self, ratio: Ratio, table: Floats, start: Solution[Floats] | None, linear: LinearSolver
    ) -> Solution[Floats] | None:
        """With cones in each step, or else with column generation. None if both fail."""
        if _suits_cones(table, SMALL_RATIO):
            with suppress(GlvarError):
                answer = self._ratio.solve(start.value if start else 0.0)
                return self._coefficients.as_array(answer, table)
        with suppress(SolveError):
            return ratio.by_columns(start, linear)
        return None

    @cached_property
    def _coefficients(self) -> Coefficients:
        if not all(v.is_nonneg() and v.ndim <= 1 for v in self.variables):
            raise InputError("each variable must be a vector, declared with nonneg=True")
        if not all(map(_is_continuous, self.variables)):
            raise InputError("no variable may be boolean, integer or sparse")
        objectives = [self.linear, *([] if self.denominator is None else [self.denominator])]
        return Coefficients(self.variables, self.entropies, objectives, self.constraints)

    @cached_property
    def _problem(self) -> cp.Problem:
        return cp.Problem(cp.Maximize(self.numerator), self.constraints)

    @cached_property
    def _ratio(self) -> FractionalProgram:
        assert self.denominator is not None
        return FractionalProgram(
            self.numerator, self.denominator, self.constraints, solver=self.solver
        )


def _ends_at(history: Sequence[Iteration], ratio: float) -> bool:
    return bool(history) and abs(history[-1].ratio - ratio) <= DEFAULT_TOLERANCE


def _suits_cones(table: Floats, most_variables: int) -> bool:
    return table.shape[1] - 1 <= most_variables and bool(abs(table).max() <= _LARGEST)


def _is_continuous(variable: cp.Variable) -> bool:
    """A sparse variable shows itself by dropping some entries of its value."""
    variable.value = given = variable.project(np.ones(variable.shape))
    is_integer = cp.Problem(cp.Minimize(cp.sum(variable))).is_mixed_integer()
    return not is_integer and np.array_equal(np.asarray(variable.value), given)
