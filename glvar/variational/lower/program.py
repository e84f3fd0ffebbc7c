"""The linear program of the lower spectrum, on a working set of columns.

    minimise  the largest of the terms  c_k − g_k·y    subject to  y ≥ 0,  Σy ≤ W

Any probability ν on the terms bounds it from below, by  ν·c − W max(0, max_j ν·g_j).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from glvar.arrays import TINY, Floats, Indices
from glvar.errors import SolveError
from glvar.variational.engine.forms import Forms
from glvar.variational.lower.game import exact_game
from glvar.variational.lower.terms import Terms

_EXACT = 1e-13  # a gap that only rounding explains
_ACCURACY = 1e-10  # a solve with a larger gap is tried again
_JOINING = 8


class _Form:
    """The program for so many columns. The variable x_j is y_j in units of `units[j]` · W."""

    def __init__(self, forms: Forms, size: int, solver: str) -> None:
        self.x, level = cp.Variable(size), cp.Variable()
        self.c, self.g = cp.Parameter(size + 2), cp.Parameter((size + 2, size))
        self.units = cp.Parameter(size)
        self.terms = self.c - self.g @ self.x <= level
        constraints = [self.terms, self.x >= 0, self.units @ self.x <= 1]
        self.program = forms.compile(cp.Problem(cp.Maximize(-level), constraints), solver)


@dataclass(frozen=True, eq=False)
class Saddle:
    """A word, and the line `height − fall · W` that lies below the least value."""

    y: Floats
    height: float
    fall: float

    def bound(self, W: float) -> float:
        return self.height - self.fall * W


def sparsest(
    terms: Terms, t: float, others: Sequence[Floats], W: float, forms: Forms, solvers: Sequence[str]
) -> Saddle:
    """Minimise the largest of `others` and of the terms of the words that stop below t.

    The multipliers price every column, and the most profitable join until none would gain.
    """
    dimensions = terms.columns.dimensions
    chosen = np.union1d(_best(others[0][1:]), [terms.least])
    while True:
        rows = np.array([*terms.stopped(t, dimensions[chosen]), *others])
        y, nu = _restricted(rows, chosen, W, forms, solvers)
        prices = nu @ rows[:, 1:]
        found = Saddle(y, float(nu @ rows[:, 0]), max(prices.max(), 0.0))
        joining = np.setdiff1d(_best(prices), chosen)
        if not len(joining) or W * (prices[joining].max() - prices[chosen].max()) <= _EXACT:
            return found
        chosen = np.union1d(chosen, joining)


def _best(prices: Floats) -> Indices:
    return np.argsort(-prices, kind="stable")[:_JOINING]


def _restricted(
    rows: Floats, chosen: Indices, W: float, forms: Forms, solvers: Sequence[str]
) -> tuple[Floats, Floats]:
    """The best word on the chosen columns, and the best ν, from as many tries as it takes."""
    c, g = rows[:, 0], W * rows[:, 1 + chosen]
    x, nu = np.zeros(len(chosen)), np.eye(len(c))[c.argmax()]

    def value(x: Floats) -> float:
        return float((c - g @ x).max())

    def bound(nu: Floats) -> float:
        return float(nu @ c - max((nu @ g).max(), 0))

    for new_x, new_nu in _tries(c, g, forms, solvers) if W else ():
        x, nu = min(x, new_x, key=value), max(new_nu, nu, key=bound)
        if value(x) - bound(nu) <= _ACCURACY:
            break
    if not value(x) - bound(nu) <= forms.worst_error * max(1, abs(c).max()):
        raise SolveError(f"a linear program stalled, {value(x) - bound(nu):.1e} from its bound")
    y = np.zeros(rows.shape[1] - 1)
    y[chosen] = W * x
    return y, nu


def _tries(
    c: Floats, g: Floats, forms: Forms, solvers: Sequence[str]
) -> Iterator[tuple[Floats, Floats]]:
    """Each solver's y/W and ν, and last the exact ones. The terms are scaled to their spread."""
    count, width = g.shape
    size = max(4, 1 << (width - 1).bit_length())
    spread = max(float(np.ptp(c)), _EXACT)
    units = 1 / np.maximum(1, abs(g).max(axis=0) / spread)
    padded = np.zeros((size + 2, size))
    padded[:count, :width] = g * units / spread
    for solver in solvers:
        form = forms.get(_Form, size, solver)
        values = {
            form.c: np.append((c - c.min()) / spread, np.full(size + 2 - count, -1e3)),
            form.g: padded,
            form.units: np.append(units, np.ones(size - width)),
        }
        for _, answer in form.program.attempts(values):
            if answer is not None:
                x = np.maximum(answer.value_of(form.x)[:width], 0) * units
                nu = np.maximum(answer.dual_of(form.terms)[:count], 0) + TINY
                yield x / max(x.sum(), 1), nu / nu.sum()
    x, nu = exact_game(c[:, None] - np.column_stack([g, np.zeros(count)]))
    yield x[:-1], nu
