"""SciPy's SLSQP, for the one kind of problem that the searches in space give it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from glvar.arrays import Floats


def highest_level(
    margins: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    start: Floats,
    *,
    steps: int,
    error: float,
    penalty: float = 0.0,
    **options: Any,
) -> Floats:
    """A local maximiser x = (z, m) of m − penalty · |z|² at which no margin is negative.

    If the search breaks down, the answer is `start`.
    """

    def cost(x: Floats) -> tuple[float, Floats]:
        return float(penalty * x[:-1] @ x[:-1] - x[-1]), np.append(2 * penalty * x[:-1], -1)

    options |= {"jac": True, "method": "SLSQP", "options": {"maxiter": steps, "ftol": error}}
    options["constraints"] = {"type": "ineq", "fun": margins, "jac": jacobian}
    found = np.asarray(minimize(cost, start, **options).x)
    return found if np.isfinite(found).all() else start


def widest_margin(
    margins: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    start: Floats,
    **options: Any,
) -> Floats:
    """A local maximiser of the least of the `margins`."""
    return highest_level(
        lambda x: margins(x[:-1]) - x[-1],
        lambda x: np.pad(jacobian(x[:-1]), ((0, 0), (0, 1)), constant_values=-1),
        np.append(start, margins(start).min()),
        **options,
    )[:-1]
