"""The one way to solve a linear program:  maximise gains·x  with  rows @ x = totals  and  x ≥ 0."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np

from glvar.arrays import ROUNDING, Floats, Indices
from glvar.variational.engine.conic import DEFAULT_SOLVER, SIMPLEX, attempts, duals
from glvar.variational.engine.solution import Solution

_PADDING = 32  # the number of variables is padded to a multiple of this, so that few shapes occur
_KEPT = 4  # vertices of each shape
_REUSED = 4_000  # entries; a larger matrix is quicker to compile afresh than as a parameter


class _Posed(NamedTuple):
    problem: cp.Problem
    x: cp.Variable
    data: tuple[Any, ...]  # the gains, the rows and the totals

    @classmethod
    def of(cls, gains: Any, rows: Any, totals: Any) -> "_Posed":
        x = cp.Variable(gains.size)
        problem = cp.Problem(cp.Maximize(gains @ x), [rows @ x == totals, x >= 0])
        return cls(problem, x, (gains, rows, totals))


class LinearSolver:
    """Keeps a compiled problem for each small shape, so threads must not share one."""

    def __init__(self, solver: str = SIMPLEX) -> None:
        self._solvers = list(dict.fromkeys([solver, SIMPLEX, DEFAULT_SOLVER]))
        self.latest: str | None = None  # the solver that gave the latest solution
        self._compiled: dict[tuple[int, ...], _Posed] = {}
        self._bases: dict[tuple[int, ...], deque[Indices]] = defaultdict(
            lambda: deque(maxlen=_KEPT)
        )

    def solutions(self, gains: Floats, rows: Floats, totals: Floats) -> Iterator[Solution[Floats]]:
        """One from each solver and each choice of its settings, for the caller to judge.

        They end early if the simplex method finds no point. That alone proves nothing.
        """
        problem, x, _ = self._pose(gains, rows, totals)
        for solver in self._solvers:
            for status in attempts(problem, solver):
                if status == cp.OPTIMAL:
                    point = np.maximum(np.asarray(x.value)[: len(gains)], 0)
                    multipliers = duals(problem.constraints[:1])
                    self.latest = solver
                    yield Solution(float(gains @ point), point, multipliers=multipliers)
                elif status == cp.INFEASIBLE and solver == SIMPLEX:
                    return

    def within(self, gains: Floats, rows: Floats, limits: Floats) -> Iterator[Solution[Floats]]:
        """The same for rows @ x ≤ limits. Each point ends with the slacks.

        The latest vertices are tried first, since a branch and bound poses thousands of programs
        that differ little.
        """
        gains, rows = np.append(gains, np.zeros(len(rows))), np.hstack([rows, np.eye(len(rows))])
        bases = self._bases[rows.shape]
        yield from filter(None, (_at_vertex(gains, rows, limits, basis) for basis in list(bases)))
        for found in self.solutions(gains, rows, limits):
            if len(basis := np.flatnonzero(found.point)) == len(rows):
                bases.appendleft(basis)
            yield found

    def _pose(self, gains: Floats, rows: Floats, totals: Floats) -> _Posed:
        if rows.size > _REUSED:
            return _Posed.of(gains, rows, totals)
        idle = -len(gains) % _PADDING
        data = np.append(gains, -np.ones(idle)), np.pad(rows, ((0, 0), (0, idle))), totals
        if (shape := data[1].shape) not in self._compiled:
            self._compiled[shape] = _Posed.of(*(cp.Parameter(array.shape) for array in data))
        for parameter, array in zip(self._compiled[shape].data, data, strict=True):
            parameter.value = array
        return self._compiled[shape]


def _at_vertex(
    gains: Floats, rows: Floats, totals: Floats, basis: Indices
) -> Solution[Floats] | None:
    """The solution that uses just these variables, if it is feasible and no other would gain."""
    try:
        amounts = np.linalg.solve(rows[:, basis], totals)
        multipliers = np.linalg.solve(rows[:, basis].T, gains[basis])
    except np.linalg.LinAlgError:
        return None
    if not (amounts.min() >= 0 and (gains - multipliers @ rows).max() <= ROUNDING):
        return None
    point = np.bincount(basis, amounts, len(gains)).astype(float)
    return Solution(float(gains @ point), point, multipliers=multipliers.astype(float))
