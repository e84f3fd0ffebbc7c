"""The root of a function of one variable, with glvar's own error if the search fails."""

from collections.abc import Callable

from scipy.optimize import brentq

from glvar.arrays import EPSILON, TINY
from glvar.errors import ADVICE, GlvarError, SolveError

_STEPS = 5_000  # Brent's method can need the square of the number that bisection needs


def root_between(
    f: Callable[[float], float], start: float, end: float, error: float = TINY
) -> float:
    """A change of sign of f, to within `error` or rounding.

    >>> round(root_between(lambda x: x * x - 2, 1, 2), 12)
    1.414213562373
    """
    try:
        return float(brentq(f, start, end, xtol=error, rtol=4 * EPSILON, maxiter=_STEPS))
    except GlvarError:
        raise
    except (RuntimeError, ValueError) as cause:
        raise SolveError(f"no root was found between {start!r} and {end!r}. {ADVICE}") from cause
