"""The scaling of a path, whose stages grow geometrically.

Row j of its program is in units of a guess at σ_j, and stage j in units of a guess at its length.
"""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from glvar.arrays import Floats


class Units:
    """The program's sums over stages. The units are parameters, so it is compiled only once."""

    def __init__(self, rows: int) -> None:
        self._carry, self._own, self._next, self._after = (cp.Parameter(rows) for _ in range(4))
        #: The equations that define the running sums.
        self.links: list[cp.Constraint] = []

    def set(self, scales: Floats, lengths: Floats) -> None:
        self._carry.value = np.append(0, scales[:-1]) / scales
        self._own.value = lengths[:-2] / scales
        self._next.value = lengths[1:-1] / scales
        self._after.value = lengths[2:] / scales

    def so_far(self, each: cp.Expression) -> cp.Variable:
        """From every stage but the last two."""
        sums = cp.Variable(each.size)
        before = sp.eye_array(each.size, k=-1) @ sums
        self.links.append(sums == cp.multiply(self._carry, before) + cp.multiply(self._own, each))
        return sums

    def next_two(self, each: cp.Expression) -> cp.Expression:
        """From every stage but the first."""
        both: cp.Expression = cp.multiply(self._next, each[:-1]) + cp.multiply(
            self._after, each[1:]
        )
        return both
