"""Solving the lower spectrum's program on the few columns that would gain.

The engine's column generation keeps its rows fixed. Here each column that joins brings a term.
"""

from collections.abc import Sequence

import numpy as np

from glvar.arrays import ROUNDING, Floats, Indices
from glvar.errors import SolveError
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.solution import ACCURACY, Solution
from glvar.variational.lower.terms import Terms
from glvar.variational.programs.squares import SquareProgram

_JOINING = 8  # columns in each round


def sparsest(
    terms: Terms, t: float, others: Sequence[Floats], W: float, linear: LinearSolver
) -> Solution[Floats]:
    """Minimise the largest of `others` and of the terms of the words that stop below t.

    The multipliers are ν, and last that of Σy ≤ W.
    """
    dimensions = terms.columns.dimensions
    chosen = np.union1d(_best(others[0][1:]), [terms.least])
    while True:
        rows = np.array([*terms.stopped(t, dimensions[chosen]), *others])
        whole = SquareProgram(rows[:, 0], rows[:, 1:], W)
        widths, nu = _solved(whole._replace(g=whole.g[:, chosen]), linear)
        prices = nu @ whole.g
        joining = np.setdiff1d(_best(prices), chosen)
        if not len(joining) or W * (prices[joining].max() - prices[chosen].max()) <= ROUNDING:
            break
        chosen = np.union1d(chosen, joining)
    y = np.bincount(chosen, widths, len(prices)).astype(float)
    multipliers = np.append(nu, max(prices.max(), 0))
    return Solution(whole.value(y), y, multipliers=multipliers, bound=whole.bound(nu))


def _best(prices: Floats) -> Indices:
    return np.argsort(-prices, kind="stable")[:_JOINING]


def _solved(program: SquareProgram, linear: LinearSolver) -> tuple[Floats, Floats]:
    """The best y and the best ν, from as many solvers as it takes."""
    c, g, W = program
    y, nu = np.zeros(g.shape[1]), np.eye(len(c))[c.argmax()]
    for new_y, new_nu in program.solutions(linear) if W else ():
        y, nu = min(y, new_y, key=program.value), max(new_nu, nu, key=program.bound)
        if program.value(y) - program.bound(nu) <= ACCURACY / 2:
            break
    if not (gap := program.value(y) - program.bound(nu)) <= DEFAULT_TOLERANCE * max(1, *abs(c)):
        raise SolveError(f"a linear program stalled, {gap:.1e} from its bound")
    return y, nu
