"""The linear program of the lower spectrum, on a working set of columns.

    minimise  the largest of the terms  c_k − g_k·y    subject to  y ≥ 0,  Σy ≤ W

Any probability ν on the terms bounds it from below, by  ν·c − W max(0, max_j ν·g_j).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from glvar.arrays import TINY, Floats, Indices
from glvar.errors import InfeasibleError, SolveError
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.solution import ACCURACY, Solution
from glvar.variational.lower.terms import Terms, largest

_EXACT = 1e-13  # a gap that only rounding explains
_JOINING = 8


def sparsest(
    terms: Terms, t: float, others: Sequence[Floats], W: float, linear: LinearSolver
) -> Solution[Floats]:
    """Minimise the largest of `others` and of the terms of the words that stop below t.

    The multipliers are ν, and last that of Σy ≤ W. They price every column, and the most
    profitable join until none would gain.
    """
    dimensions = terms.columns.dimensions
    chosen = np.union1d(_best(others[0][1:]), [terms.least])
    while True:
        rows = np.array([*terms.stopped(t, dimensions[chosen]), *others])
        y, nu = _restricted(rows, chosen, W, linear)
        prices = nu @ rows[:, 1:]
        joining = np.setdiff1d(_best(prices), chosen)
        if not len(joining) or W * (prices[joining].max() - prices[chosen].max()) <= _EXACT:
            break
        chosen = np.union1d(chosen, joining)
    price = max(prices.max(), 0.0)
    bound = float(nu @ rows[:, 0] - W * price)
    return Solution(largest(list(rows), y), y, multipliers=np.append(nu, price), bound=bound)


def _best(prices: Floats) -> Indices:
    return np.argsort(-prices, kind="stable")[:_JOINING]


def _restricted(
    rows: Floats, chosen: Indices, W: float, linear: LinearSolver
) -> tuple[Floats, Floats]:
    """The best word on the chosen columns, and the best ν, from as many tries as it takes."""
    c, g = rows[:, 0], W * rows[:, 1 + chosen]
    x, nu = np.zeros(len(chosen)), np.eye(len(c))[c.argmax()]

    def value(x: Floats) -> float:
        return float((c - g @ x).max())

    def bound(nu: Floats) -> float:
        return float(nu @ c - max((nu @ g).max(), 0))

    for new_x, new_nu in _tries(c, g, linear) if W else ():
        x, nu = min(x, new_x, key=value), max(new_nu, nu, key=bound)
        if value(x) - bound(nu) <= ACCURACY / 2:
            break
    if not value(x) - bound(nu) <= DEFAULT_TOLERANCE * max(1, abs(c).max()):
        raise SolveError(f"a linear program stalled, {value(x) - bound(nu):.1e} from its bound")
    y = np.zeros(rows.shape[1] - 1)
    y[chosen] = W * x
    return y, nu


def _tries(c: Floats, g: Floats, linear: LinearSolver) -> Iterator[tuple[Floats, Floats]]:
    """Each solver's y/W and ν. The terms are scaled to their spread."""
    count, width = g.shape
    spread = max(float(np.ptp(c)), _EXACT)
    units = 1 / np.maximum(1, abs(g).max(axis=0) / spread)
    # The variables are x in these units, the slack of each term and of Σx ≤ 1, and the fall of the
    # largest term from its value at x = 0.
    rows = np.block([[g * units / spread], [-units]])
    rows = np.column_stack([rows, -np.eye(count + 1), np.append(-np.ones(count), 0)])
    totals, gains = np.append((c - c.max()) / spread, -1), np.eye(rows.shape[1])[-1]
    with suppress(InfeasibleError):  # x = 0 is feasible, so this is the solver's failure
        for found in linear.solutions(gains, rows, totals, reuse=True):
            x = found.point[:width] * units
            nu = np.maximum(-np.asarray(found.multipliers)[:count], 0) + TINY
            yield x / max(x.sum(), 1), nu / nu.sum()
