"""Linear programs that decide in which orders the sides of a cylinder can pass the scales.

Stage j has the letter counts y_j ≥ 0, and ends as side k passes its scale σ:

    L_k · (y_1 + … + y_j) = σ.

Only the `corners` are needed as letters: some maps' L, of which every other map's is a sum.
"""

from collections.abc import Sequence

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats
from glvar.errors import SolveError
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.maximum import maximise
from glvar.variational.engine.program import EntropyProgram
from glvar.variational.engine.standard import StandardForm
from glvar.variational.programs.orders import Order

_TOGETHER = 1e-9  # sides that pass within so small a part of the word pass together


def pass_strictly(corners: Floats, axes: Sequence[int]) -> bool:
    """Whether along some word these sides pass one scale in this order, and no two together."""
    L = corners.T / corners.max(axis=1)
    y, shortest = [cp.Variable(len(corners), nonneg=True) for _ in axes], cp.Variable(nonneg=True)
    events = [L[k] @ sum(y[: j + 1]) == 1 for j, k in enumerate(axes)]
    lengths = [cp.sum(y_j) >= shortest for y_j in y[1:]]
    found = EntropyProgram([], events + lengths, linear=shortest).bounded(LinearSolver())
    if found.value <= _TOGETHER < found.bound:
        raise SolveError("no solver could tell in which orders the sides can pass a scale")
    return found.value > _TOGETHER


def theta_range(corners: Floats, order: Order, linear: LinearSolver) -> tuple[float, float]:
    """Bounds on the θ at which an order can occur, with σ = θ at R and σ = 1 at r.

    They come from multipliers, so an order is never dropped on a solver's word alone.
    """
    at_R = np.array([step.passes_R for step in order])
    L = corners.T[[step.passing[0] for step in order]]
    events = np.hstack([L * passed[:, None] for passed in np.tri(len(order)).T])
    rows = np.column_stack([events / events.max(axis=0), -1.0 * at_R])  # the last variable is θ
    totals, count = 1.0 - at_R, rows.shape[1]
    gains = np.outer([-1.0, 1.0], np.eye(count)[-1] * at_R.any())
    size = len(order) + 1  # θ ≤ 1, and every other variable has the coefficient 1 in some row
    ends = [StandardForm(rows, totals, g, np.ones(count), np.arange(count), size) for g in gains]
    # One program with two copies of the variables finds both ends.
    for found in linear.solutions(gains.ravel(), np.kron(np.eye(2), rows), np.tile(totals, 2)):
        below, above = map(StandardForm.bound, ends, np.split(np.asarray(found.multipliers), 2))
        return -below, above
    below, above = (maximise(end, [], linear).bound for end in ends)
    return -below, above
