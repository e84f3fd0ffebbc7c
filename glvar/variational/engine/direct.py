"""A short cut to Clarabel, which is used only while it agrees with cvxpy's documented interface.

cvxpy turns a DPP problem into a linear map from parameter values to conic data. On programs as
small as ours, `Problem.solve` spends several times longer around Clarabel than inside it, so that
map is applied here. The map is private to cvxpy, and this is the one module that touches it.
"""

import time
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from glvar.arrays import Floats
from glvar.variational.engine.conic import (
    DEFAULT_SOLVER,
    SETTINGS,
    Answer,
    Attempt,
    ConicProgram,
    Values,
)

_DENSE = 20_000  # entries; a sparse product costs more to set up than so small a dense one
_FEW = 1_000  # entries; Clarabel drops zeros too, but is slow to read in more
_DUAL_RESIDUAL = 1e-7  # with a larger one, Clarabel's figure for the maximum means nothing
_SAME_DATA = 1e-9  # the two paths add up the same terms in another order
_SAME_ANSWER = 1e-4  # an interior-point solver leaves variables and multipliers good to about 1e-6


def compile_program(problem: cp.Problem, solver: str) -> ConicProgram:
    """The fastest sound way to solve one of glvar's own programs with this solver."""
    if solver == DEFAULT_SOLVER:
        try:
            _check_a_solve()
            return DirectProgram(problem)
        except Exception as error:  # a private part of cvxpy may change in any way
            warnings.warn(
                f"glvar's short cut to Clarabel does not work with cvxpy {cp.__version__} "
                f"({type(error).__name__}), so the slower Problem.solve is used",
                stacklevel=1,
            )
    return ConicProgram(problem, solver)


class DirectProgram(ConicProgram):
    """For a linear objective, with variables and parameters that have no attributes."""

    def __init__(self, problem: cp.Problem) -> None:
        super().__init__(problem, DEFAULT_SOLVER)
        draw = np.random.default_rng(0).uniform
        trial = {parameter: draw(1, 2, parameter.shape) for parameter in problem.parameters()}
        for parameter, value in trial.items():
            parameter.value = value
        # The COO backend is the one that copes with many parameters.
        data, _, _ = problem.get_problem_data(DEFAULT_SOLVER, enforce_dpp=True, canon_backend="COO")
        height, width = data["A"].shape
        dims, compiled = data["dims"], data[cp.settings.PARAM_PROB]
        self._cones = [clarabel.ZeroConeT(dims.zero), clarabel.NonnegativeConeT(dims.nonneg)]
        self._cones += [clarabel.ExponentialConeT() for _ in range(dims.exp)]
        self._variable_at = {v.id: compiled.var_id_to_col[v.id] for v in problem.variables()}
        self._parameter_at = compiled.param_id_to_col
        self._vector = np.ones(compiled.total_param_size + 1)  # the last entry is the constant
        starts = np.cumsum([0] + [constraint.size for constraint in compiled.constraints])
        self._constraint_at = {
            c.id: at for c, at in zip(compiled.constraints, starts, strict=False)
        }

        # The tensor's rows are the entries of [−A | b], column by column.
        tensor = sp.coo_array(compiled.A)
        entries, entry = np.unique(tensor.row, return_inverse=True)
        packed = sp.csr_array((tensor.data, (entry, tensor.col)), (len(entries), tensor.shape[1]))
        stacked = sp.vstack([compiled.q, packed], format="csr")
        self._map = stacked.toarray() if np.prod(stacked.shape) <= _DENSE else stacked
        columns, rows = np.divmod(entries, height)
        pointers = np.searchsorted(columns, np.arange(width + 1))
        used = pointers[-1]
        self._A = sp.csc_array((np.ones(used), rows[:used], pointers), (height, width))
        self._P = sp.csc_array((width, width))
        self._b_rows = rows[used:]

        costs, _, self._A.data, b = self._data(trial)
        _require_equal(dims.zero + dims.nonneg + 3 * dims.exp, height)
        _require_equal(costs, data["c"])
        _require_equal(b, data["b"])
        _require_equal((self._A - data["A"]).data, 0.0)

    def _data(self, values: Values) -> tuple[Floats, float, Floats, Floats]:
        """The costs, the objective's constant, the entries of A, and b."""
        for parameter, value in values.items():
            start = self._parameter_at[parameter.id]
            flat = np.asarray(value).ravel("F")
            self._vector[start : start + len(flat)] = flat
        (height, width), used = self._A.shape, len(self._A.data)
        data = self._map.dot(self._vector)
        entries, b = data[width + 1 :], np.zeros(height)
        b[self._b_rows] = entries[used:]
        return data[:width], data[width], -entries[:used], b

    def attempts(self, values: Values) -> Iterator[Attempt]:
        costs, offset, entries, b = self._data(values)
        for settings in clarabel_settings():
            self._A.data = entries
            A = self._A if len(entries) <= _FEW else _without_zeros(self._A)
            began = time.perf_counter()
            solver = clarabel.DefaultSolver(self._P, costs, A, b, self._cones, settings)
            found = solver.solve()
            self.seconds += time.perf_counter() - began
            yield self._attempt(found, offset)

    def _attempt(self, found: Any, offset: float) -> Attempt:
        x, status = np.array(found.x), str(found.status)
        if "Infeasible" in status or not np.isfinite(x).all() or not found.r_dual < _DUAL_RESIDUAL:
            return status, None

        def value_of(variable: cp.Variable) -> Floats:
            start = self._variable_at[variable.id]
            return x[start : start + variable.size].reshape(variable.shape, order="F")

        def dual_of(constraint: cp.Constraint) -> Floats:
            start = self._constraint_at[constraint.id]
            return np.array(found.z[start : start + constraint.size])

        return status, Answer(-(found.obj_val_dual + offset), value_of, dual_of)


def _without_zeros(matrix: "sp.csc_array[np.float64]") -> "sp.csc_array[np.float64]":
    matrix = matrix.copy()
    matrix.eliminate_zeros()
    return matrix


@cache
def clarabel_settings() -> list[Any]:
    choices = []
    for changes in SETTINGS[DEFAULT_SOLVER]:
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.input_sparse_dropzeros = True  # a parameter may be mostly zeros
        for name, value in changes.items():
            setattr(settings, name, value)
        choices.append(settings)
    return choices


def _require_equal(
    direct: Floats | float, public: Floats | float, error: float = _SAME_DATA
) -> None:
    if not np.allclose(direct, public, rtol=error, atol=error):
        raise ValueError("the direct path and the public one disagree")


@cache
def _check_a_solve() -> None:
    """Solve one problem both ways, to confirm where the variables and the multipliers lie."""

    def results(make: type[ConicProgram], *solver: str) -> Floats:
        x, y, gains = cp.Variable((2, 2)), cp.Variable(2), cp.Parameter((2, 2))
        constraints = [y <= np.array([1.0, 2.0]), cp.sum(x, axis=0) == 1 + y]
        objective = cp.sum(cp.entr(x) + cp.multiply(gains, x)) + cp.sum(y) + 1
        program = make(cp.Problem(cp.Maximize(objective), constraints), *solver)
        _, answer = next(program.attempts({gains: np.array([[1.0, 2.0], [0.5, 3.0]])}))
        if answer is None:
            raise ValueError("the trial problem was not solved")
        parts = [answer.value_of(x).ravel(), answer.value_of(y), *map(answer.dual_of, constraints)]
        return np.hstack([answer.claimed, *parts])

    _require_equal(results(DirectProgram), results(ConicProgram, DEFAULT_SOLVER), _SAME_ANSWER)
