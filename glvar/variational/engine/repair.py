"""Moving a solver's point onto its equality constraints, clearing its noise, and polishing it."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.special import rel_entr

from glvar.arrays import FLOOR, Floats
from glvar.variational.engine.entropy import EntropyProgram

_EXACT = 1e-14  # a residual that only rounding explains
_ROW_RIDGE = 1e-15  # a few units in the last place
_POINT_RIDGE = 1e-6  # small beside the entropy's own curvature, which is 1
_MOST_GROWTH = 1e6  # of an entry in one step
_AFFORDABLE = 2e-12  # of the objective, which the solver has only to about this
_TRACES = (1e-3, 1e-5, 1e-7, 1e-9, 1e-11)  # sizes below which entries may be noise, tried in turn


def repair(rows: Floats, targets: Floats, point: Floats) -> Floats | None:
    """A nearby point ≥ 0 with rows @ point = targets to rounding, or None if there is none.

    Each entry changes in proportion to its size, so that zeros stay zero. Entropy is smooth under
    such changes, and the objective loses almost nothing.
    """
    point, rounding = np.maximum(point, 0.0), _EXACT * abs(rows)
    for _ in range(8):
        residual = targets - rows.dot(point)
        if all(abs(residual) <= rounding.dot(point)):
            return point
        normal = (rows * point).dot(rows.T)
        # The ridge keeps the system solvable when a row has lost all its support.
        multipliers = _solve(normal, _ROW_RIDGE * normal.diagonal(), residual)
        if multipliers is None:
            return None
        point *= np.minimum(np.maximum(1.0 + multipliers.dot(rows), 0.0), _MOST_GROWTH)
    return None


def _solve(matrix: Floats, diagonal: Floats, right: Floats) -> Floats | None:
    """Add to the end of the matrix's diagonal, and solve. None if it is singular.

    These systems are so small that the checks in `np.linalg.solve` cost more than LAPACK does.
    """
    entries = matrix.reshape(-1)[:: len(matrix) + 1]
    entries += FLOOR
    entries[-len(diagonal) :] += diagonal
    *_, solution, singular = dgesv(matrix, right)
    return None if singular else solution


def newton_step(program: EntropyProgram, point: Floats, charges: Floats) -> Floats | None:
    """One step towards the maximum of the objective less charges·z, on the point's support.

    The step is taken in the logarithms. None if it is not short.
    """
    rows, targets, fibre, count = program.rows, program.totals, program.fibre, len(program.fibre)
    gains, y = program.gains - charges, program.masses * point[:count]
    totals = np.bincount(fibre, y).astype(float)
    # The Hessian is diagonal but for one term for each fibre, which enters as a further row.
    bordered = np.zeros((len(rows) + len(totals), len(point)))
    bordered[: len(rows)] = rows * point
    bordered[len(rows) + fibre, np.arange(count)] = y
    # The ridge holds the point still in directions along which the maximiser is not unique.
    diagonal, gradient = _POINT_RIDGE * point + FLOOR, gains * point
    diagonal[:count] += y
    gradient[:count] -= rel_entr(y, totals[fibre])
    divided = bordered / diagonal
    right = divided.dot(gradient)
    right[: len(rows)] += rows.dot(point) - targets
    multipliers = _solve(divided.dot(bordered.T), -totals, right)
    if multipliers is None:
        return None
    step = gradient / diagonal - multipliers.dot(divided)
    return repair(rows, targets, point * np.exp(step)) if abs(step).max() < 10 else None


def without_noise(
    program: EntropyProgram,
    point: Floats,
    sizes: Floats,
    objective: Callable[[Floats], float],
) -> Floats:
    """The point with its entries of small size set to zero, as far as the objective allows.

    An interior-point solver leaves a trace on every variable. A true weight, however small, shows
    itself by the feasibility or the value that is lost without it.
    """
    least = objective(point) - _AFFORDABLE
    for threshold in _TRACES:
        cleared = repair(program.rows, program.totals, np.where(sizes < threshold, 0, point))
        if cleared is not None and objective(cleared) >= least:
            return cleared
    return point
