"""A cvxpy problem compiled once and solved many times, through cvxpy's documented interface."""

import io
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from typing import Any

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.display import quoted
from glvar.errors import InputError

DEFAULT_SOLVER = "CLARABEL"
#: A solve is retried while its point may be further than this from the maximum.
ACCURACY = 2e-10

_TOLERANCES = ("tol_gap_abs", "tol_gap_rel", "tol_feas")
# The reduced tolerances are those that Clarabel's "almost solved" still meets.
_TIGHT: dict[str, Any] = (
    dict.fromkeys(_TOLERANCES, 1e-12)
    | {f"reduced_{name}": 1e-9 for name in _TOLERANCES}
    # One thread and one factorisation keep results the same on any number of cores.
    | {"max_threads": 1, "direct_solve_method": "qdldl"}
)
#: For each solver, the choices of settings to try in turn.
SETTINGS: dict[str, list[dict[str, Any]]] = {
    "CLARABEL": [
        _TIGHT,
        _TIGHT | {"max_step_fraction": 0.8},
        _TIGHT | {"max_step_fraction": 0.9, "equilibrate_enable": False},
        _TIGHT | {"max_step_fraction": 0.6, "min_switch_step_length": 0.01, "max_iter": 500},
    ],
    "SCS": [
        {"eps_abs": 1e-10, "eps_rel": 1e-10, "max_iters": 20_000},
        {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iters": 100_000, "acceleration_lookback": 0},
        {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iters": 100_000},
    ],
    "ECOS": [{"abstol": 1e-11, "reltol": 1e-11, "feastol": 1e-11, "max_iters": 300}, {}],
    "HIGHS": [
        dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-10)
        | {"small_matrix_value": 1e-12}
    ],
}

_SCS_INTERRUPTED = -5  # scs.SIGINT
_PRINTING = threading.Lock()  # standard output belongs to the whole process

Values = Mapping[cp.Parameter, Floats | float]


@dataclass(frozen=True, eq=False)
class Answer:
    """What one call of the solver returned."""

    claimed: float  # the solver's own figure for the maximum
    value_of: Callable[[cp.Variable], Floats]
    dual_of: Callable[[cp.Constraint], Floats]


#: The solver's status, and its answer if a point came back.
Attempt = tuple[str, Answer | None]


def solver_name(solver: str | None) -> str:
    """The cvxpy name of an installed solver that has exponential cones."""
    name = (solver or DEFAULT_SOLVER).upper()
    if name != DEFAULT_SOLVER and name not in _able_solvers():
        raise InputError(
            f"{quoted(solver)} is not an installed solver with exponential cones. "
            f"Choose from {', '.join(_able_solvers())}"
        )
    return name


@cache
def _able_solvers() -> list[str]:
    able = []
    for name in cp.installed_solvers():
        try:
            cp.Problem(cp.Maximize(cp.entr(cp.Variable()))).get_problem_data(name)
        except (cp.SolverError, ValueError):
            continue
        able.append(name)
    return able


def worst_error(solver: str) -> float:
    """A result that may be further than this from the maximum counts as a failed solve."""
    return 1e-8 if solver == DEFAULT_SOLVER else 1e-5


class ConicProgram:
    """A maximisation problem. `seconds` adds up the time spent in the solver itself."""

    def __init__(self, problem: cp.Problem, solver: str) -> None:
        self.problem, self.solver = problem, solver
        self.seconds = 0.0

    def attempts(self, values: Values) -> Iterator[Attempt]:
        """Solve with each choice of settings in turn, for as long as the caller is unsatisfied.

        Other values may be solved for between two attempts.
        """
        problem = self.problem
        for settings in SETTINGS.get(self.solver, [{}]):
            for parameter, value in values.items():
                parameter.value = value
            try:
                self._solve(dict(settings))
            except cp.SolverError:
                yield "solver_error", None
                continue
            nearly = problem.status == cp.OPTIMAL_INACCURATE and self.solver == DEFAULT_SOLVER
            if problem.status != cp.OPTIMAL and not nearly:
                yield problem.status, None
                continue
            point = {v.id: v.value for v in problem.variables()}
            duals = {c.id: c.dual_value for c in problem.constraints}
            yield problem.status, Answer(problem.solution.opt_val, _by_id(point), _by_id(duals))

    def _solve(self, settings: dict[str, Any]) -> None:
        """The steps of `Problem.solve`, but for its warning that an answer may be inaccurate.

        Answers are judged by their bounds, and to silence a warning is not safe among threads.
        """
        problem = self.problem
        data, chain, inverse = problem.get_problem_data(self.solver, solver_opts=settings)
        if self.solver != "SCS":
            raw = chain.solve_via_data(problem, data, solver_opts=settings)
        else:
            # SCS prints even when told not to. It also catches Ctrl-C, and reports it as a failure.
            with _PRINTING, redirect_stdout(io.StringIO()):
                raw = chain.solve_via_data(problem, data, solver_opts=settings)
            if raw["info"]["status_val"] == _SCS_INTERRUPTED:
                raise KeyboardInterrupt
        solution = chain.invert(raw, inverse)
        if solution.status in cp.settings.ERROR or solution.status == cp.settings.UNKNOWN:
            raise cp.SolverError(solution.status)
        problem.unpack(solution)
        self.seconds += solution.attr.get(cp.settings.SOLVE_TIME) or 0.0


def _by_id(values: Mapping[int, Any]) -> Callable[[cp.Variable | cp.Constraint], Floats]:
    return lambda item: np.array(values[item.id])
