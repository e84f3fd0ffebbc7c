"""A program in cvxpy whose maximum comes with a bound: entropies and linear terms, over a polytope.

cvxpy solves the program as it is stated. The engine reads its coefficients, and with them polishes
the answer and bounds the maximum in NumPy. Where cvxpy's answer falls short, or the program is too
large for it, column generation takes over.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np

from glvar.arrays import ROUNDING, Floats
from glvar.errors import ADVICE, GlvarError, InfeasibleError, InputError, SolveError
from glvar.variational.engine.arguments import (
    as_constraints,
    as_list,
    as_scalar,
    is_comparison,
    is_integer,
)
from glvar.variational.engine.coefficients import Coefficients, Entry
from glvar.variational.engine.confirmation import require_equal, require_feasible
from glvar.variational.engine.conic import attempts, duals, solver_name, worst_error
from glvar.variational.engine.entropy import Entropy, told_apart
from glvar.variational.engine.fractional import FractionalProgram
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.maximum import SMALL, maximise
from glvar.variational.engine.ratio import Ratio
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import ACCURACY, Iteration, Solution, Values

#: Ratio programs change to column generation at a smaller size, in variables, since each needs
#: several conic solves.
SMALL_RATIO = 128
_FEW_ROWS = 20  # with more, column generation needs so many rounds that cones are often quicker
_VARIABLES_PER_ROW = 50  # up to which they then are
_LARGEST = 1e12  # a conic solver is not given a program with a larger coefficient
_NOT_POSITIVE = "the denominator must be positive on the whole feasible set"


class EntropyProgram:
    """max (Σ entropies + linear) / denominator, subject to linear constraints.

    The variables are vectors declared `nonneg=True`, and each entropy is of a variable of its own.
    The constraints must bound them. Parameters may change between solves.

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
        denominator: cp.Expression | float | None = None,
        solver: str | None = None,
    ) -> None:
        self.entropies, links = told_apart(as_list(entropies, Entropy, "entropy"))
        self.constraints = [*as_constraints(constraints), *links]
        self.linear, self.solver = as_scalar(linear, "the linear term"), solver_name(solver)
        self.denominator = (
            None if denominator is None else as_scalar(denominator, "the denominator")
        )
        self._errors: list[Exception] = []  # that cvxpy raised in the latest solve
        if not all(map(is_comparison, self.constraints)):
            raise InputError("each constraint must be written with ==, <= or >=")
        terms: list[Any] = [
            *(e.y for e in self.entropies),
            self.linear,
            *self.constraints,
            self.denominator,
        ]
        found = {v.id: v for term in terms if term is not None for v in term.variables()}
        self.variables: list[cp.Variable] = list(found.values())
        if not self.variables:
            raise InputError("the program has no variable")
        for variable in self.variables:  # the engine must see `bounds=`, beside nonneg
            self.constraints += variable.domain if len(variable.domain) > 1 else []

    @cached_property
    def numerator(self) -> cp.Expression:
        return sum((entropy.expression for entropy in self.entropies), self.linear)

    def solve(self) -> Solution[Values]:
        """The maximum. With no point it raises `InfeasibleError`, and on a stall `SolveError`."""
        return self._solved(None)

    def _solved(self, rounds: int | None) -> Solution[Values]:
        generic = np.random.default_rng(0)
        self._coefficients.confirm(
            Values((v, v.project(generic.uniform(1, 2, v.shape))) for v in self.variables)
        )
        self._require_positive_denominator()
        found = self.bounded(LinearSolver(), rounds=rounds)
        if found.is_infeasible:
            if self.denominator is not None and self._linear_maximum(0.0).point:
                raise InputError(_NOT_POSITIVE)
            raise InfeasibleError("no point meets the constraints")
        if not found.is_within(worst_error(self.solver)):
            raise SolveError(
                f"the solver stalled, with the maximum between {found.value!r} and "
                f"{found.bound!r}. {ADVICE}"
            ) from (self._errors[0] if self._errors else None)
        self._confirm(found)
        return found

    def _require_positive_denominator(self) -> None:
        """The ratio is bounded only where the denominator is positive, so it must be everywhere."""
        if self.denominator is None:
            return
        row = self._coefficients.now()[1]
        may_be_negative = (row < 0).any()
        if not row.any() or (
            may_be_negative and self._linear_maximum(-self.denominator).value > ROUNDING
        ):
            raise InputError(_NOT_POSITIVE)

    def _linear_maximum(self, linear: cp.Expression | float) -> Solution[Values]:
        return EntropyProgram([], self.constraints, linear=linear).bounded(LinearSolver())

    def _confirm(self, found: Solution[Values]) -> None:
        """The point must meet the user's own constraints, and give their objective its value."""
        self._coefficients.confirm(found.point)
        require_feasible(self.constraints)
        denominator = 1.0 if self.denominator is None else np.asarray(self.denominator.value)
        with np.errstate(all="ignore"):
            stated = np.asarray(self.numerator.value) / denominator
        point = self._coefficients.as_array(found, table := self._coefficients.now()).point
        size = ((abs(table[0, :-1]) + 1) @ point + abs(table[0, -1])) / denominator
        require_equal("the objective", stated, found.value, size)

    def bounded(
        self,
        linear: LinearSolver,
        *,
        start: Solution[Values] | None = None,
        floor: float = -np.inf,
        accuracy: float = ACCURACY,
        pivot: Entry | None = None,
        rounds: int | None = None,
    ) -> Solution[Values]:
        """The nearest bounds that the engine reaches, for the caller to judge.

        `start` is the solution at nearby parameters. A ratio begins Dinkelbach's method at its
        value, and any other program begins with Newton's method from it. The work stops once the
        bound is below the `floor`. The entry `pivot` is eliminated from all but one constraint.
        `rounds` limits the answers that are polished, in the whole solve or in each step of it.
        """
        read, self._errors = self._coefficients, []
        table, column = read.now(), pivot and read.column(pivot)
        begun = read.as_array(start, table) if start and start.point else None
        posed = (Scaling.of if self.denominator is None else Ratio)(table, read.fibre, column)
        answers: Iterable[Solution[Floats]] = ()
        history: tuple[Iteration, ...] = ()
        notes: list[str] = []
        if not isinstance(posed, Ratio):
            answers = self._answers(table, begun)
        elif answer := self._by_dinkelbach(posed, table, begun, linear, rounds, notes):
            answers, history = [answer], answer.history
        found = maximise(
            posed.form,
            map(posed.scaled, answers),
            linear,
            start=posed.scaled(begun) if begun else None,
            floor=posed.level(floor),
            accuracy=accuracy,
            rounds=rounds,
        )
        found = posed.stated(found)
        return read.as_values(replace(found, history=history, notes=tuple(notes)))

    def _answers(self, table: Floats, start: Solution[Floats] | None) -> Iterator[Solution[Floats]]:
        """The nearby solution; and cvxpy's own, if Newton's method does not arrive from there."""
        if start:
            yield start
        if self._suits_cones(table, SMALL) and (
            cp.OPTIMAL in attempts(self._problem, self.solver, self._errors)
        ):
            point = Values((variable, np.asarray(variable.value)) for variable in self.variables)
            answer = Solution(self._problem.value, point, multipliers=duals(self.constraints))
            yield self._coefficients.as_array(answer, table)

    def _by_dinkelbach(
        self,
        ratio: Ratio,
        table: Floats,
        start: Solution[Floats] | None,
        linear: LinearSolver,
        rounds: int | None,
        notes: list[str],
    ) -> Solution[Floats] | None:
        """With cones in each step, or else with column generation. None if both fail.

        Each failure is added to `notes`.
        """
        if self._suits_cones(table, SMALL_RATIO):
            try:
                answer = self._ratio._iterated(start.value if start else 0.0)
                return self._coefficients.as_array(answer, table)
            except GlvarError as error:
                self._errors.append(error)
                notes.append(
                    f"Dinkelbach's method failed with {self.solver}, and began again with column "
                    "generation in each step"
                )
        try:
            return ratio.by_columns(start, linear, rounds)
        except SolveError:
            notes.append(
                "Dinkelbach's method failed, so column generation answered, with the denominator "
                "fixed at 1"
            )
        return None

    @staticmethod
    def _suits_cones(table: Floats, most_variables: int) -> bool:
        """Whether to give the program to the conic solver, and not only to column generation."""
        rows, variables = table.shape[0], table.shape[1] - 1
        if rows > _FEW_ROWS:
            most_variables = max(most_variables, _VARIABLES_PER_ROW * rows)
        return variables <= most_variables and bool(abs(table).max() <= _LARGEST)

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


def _is_continuous(variable: cp.Variable) -> bool:
    """A sparse variable shows itself by dropping some entries of its value."""
    variable.value = given = variable.project(np.ones(variable.shape))
    return not is_integer(variable) and np.array_equal(np.asarray(variable.value), given)
