"""Calling `Problem.solve`: the choice of solver, and the settings that are tried in turn."""

import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from functools import cache
from typing import Any

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.display import quoted
from glvar.errors import InputError
from glvar.limits import DEFAULT_TOLERANCE

DEFAULT_SOLVER = "CLARABEL"
SIMPLEX = "HIGHS"  # for linear programs; it ends on a vertex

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
    SIMPLEX: [
        dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-10)
        | {"small_matrix_value": 1e-12}
    ],
}

_SCS_INTERRUPTED = -5  # scs.SIGINT
_PRINTING = threading.Lock()  # standard output belongs to the whole process


def solver_name(solver: str | None) -> str:
    """The cvxpy name of an installed solver that has exponential cones."""
    name = str(solver or DEFAULT_SOLVER).upper()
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
    return DEFAULT_TOLERANCE if solver == DEFAULT_SOLVER else 1e-5


def attempts(
    problem: cp.Problem, solver: str, errors: list[Exception] | None = None, **options: Any
) -> Iterator[str]:
    """Solve with each choice of settings in turn, and give the status.

    After `cp.OPTIMAL` the variables and the constraints hold the answer. What a solver raises is
    added to `errors`.
    """
    for settings in SETTINGS.get(solver, [{}]):
        # Answers are judged by their bounds. `catch_warnings` would not be safe among threads.
        for opening in "Solution may be inaccurate", "You are solving a parameterized problem":
            warnings.filterwarnings("ignore", opening, module=__name__)
        try:
            if solver == "SCS":
                _solve_by_scs(problem, dict(settings))
            else:
                problem.solve(solver=solver, warm_start=False, **settings, **options)
        except (cp.SolverError, ValueError) as error:  # cvxpy has the latter for an unknown status
            if errors is not None:
                errors.append(error)
            yield cp.SOLVER_ERROR
            continue
        is_near = problem.status == cp.OPTIMAL_INACCURATE and solver == DEFAULT_SOLVER
        yield cp.OPTIMAL if is_near else problem.status


def _solve_by_scs(problem: cp.Problem, settings: dict[str, Any]) -> None:
    """SCS prints even when told not to. It also catches Ctrl-C, and reports it as a failure."""
    data, chain, inverse = problem.get_problem_data("SCS", solver_opts=settings)
    with _PRINTING, redirect_stdout(io.StringIO()):
        raw = chain.solve_via_data(problem, data, solver_opts=settings)
    if raw["info"]["status_val"] == _SCS_INTERRUPTED:
        raise KeyboardInterrupt
    problem.unpack_results(raw, chain, inverse)


def duals(constraints: Iterable[cp.Constraint]) -> Floats:
    """The multipliers of the latest solve, end to end. A cone has a list of them."""
    found = [constraint.dual_value for constraint in constraints]
    parts = [part for value in found for part in (value if isinstance(value, list) else [value])]
    return np.hstack([np.empty(0), *(np.ravel(part) for part in parts if part is not None)])
