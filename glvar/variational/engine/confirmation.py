"""A user's own cvxpy expressions, evaluated to confirm an answer before it is returned.

A feasible point with the right value proves only the lower bound. The upper bound is true if the
engine's table is the user's program, so the two are also compared at a point in general position.
"""

from collections.abc import Iterable, Sequence

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from glvar.arrays import Floats
from glvar.errors import SolveError
from glvar.variational.engine.solution import Values

_SAME_NUMBER = 1e-9  # relative; the table and cvxpy add the same terms in different orders
_VIOLATION = 1e-5  # relative; the least accurate conic solver meets its constraints this well


def assign(point: Values) -> None:
    """Give each variable its value at the point."""
    for variable, entries in point.items():
        variable.value = variable.project(entries)


def require_equal(what: str, stated: ArrayLike, computed: ArrayLike, size: ArrayLike) -> None:
    """cvxpy's value must be the engine's, up to the rounding of terms of this size."""
    with np.errstate(invalid="ignore"):
        is_near = abs(np.subtract(stated, computed)) <= _SAME_NUMBER * np.add(size, 1)
    if not is_near.all():
        raise SolveError(f"glvar misread {what}, so it gives no answer. Please report the program")


def require_feasible(constraints: Sequence[cp.Constraint]) -> None:
    """Each constraint must hold at the variables' present values, up to the size of its terms."""
    for number, constraint in enumerate(constraints, 1):
        with np.errstate(all="ignore"):
            try:
                residual = np.asarray(constraint.residual, dtype=float)
            except NotImplementedError:  # cvxpy measures no distance to some cones
                continue
        # A point that is a rounding error outside an atom's domain gives it no value.
        violation = float(np.max(residual, where=np.isfinite(residual), initial=0))
        if violation > _VIOLATION and violation > _VIOLATION * _largest_term(constraint.args):
            raise SolveError(f"the solver's point breaks constraint {number} by {violation:.1e}")


def _largest_term(sides: Iterable[cp.Expression]) -> float:
    terms: list[Floats] = []
    for side in sides:
        terms.append(np.ravel(np.asarray(side.value)))
        for variable, gradient in side.grad.items() if side.variables() else ():
            if gradient is not None:
                terms.append(np.ravel(abs(gradient).max() * np.abs(variable.value)))
    sizes = abs(np.hstack(terms))
    return float(sizes.max(where=np.isfinite(sizes), initial=0))
