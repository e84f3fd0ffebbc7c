"""Turning points of functions built from the ψ_j, on intervals short enough to miss none.

If log(1/b) spans a range R within a column, then Σ b^t has no zero for |Im t| < π/R, so ψ is
analytic there. On an interval no longer than 1/R, its Chebyshev interpolants converge like
6^−degree, so one of degree 20 is exact to rounding, and so are its turning points.
"""

import numpy as np
from numpy.polynomial import chebyshev

from glvar.arrays import Floats
from glvar.geometry.columns import Columns

_DEGREE = 20
_POINTS = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, _DEGREE))
_LOST_TERM = 100  # a term below e^−100 of its column's sum is beyond rounding
_LEAST_COEFFICIENT = 1e-15  # smaller coefficients are noise, and would add false roots


def safe_length(columns: Columns, start: float) -> float:
    """1/R for an interval that begins at `start`.

    A thin map that is negligible at the start stays so, and does not count towards R.
    """
    exponents = -start * columns.B
    log_weights = columns.log_count + exponents - columns.log_sums(exponents)[columns.fibre]
    least = np.minimum.reduceat(columns.B, columns.starts)[columns.fibre]
    spread = (columns.B - least)[log_weights > -_LOST_TERM].max()
    return 1 / max(float(spread), 1.0)


def nodes(start: float, end: float) -> Floats:
    """The interpolation points of the interval, ascending, with both ends."""
    inner = start + (end - start) * (_POINTS[1:-1] + 1) / 2
    return np.concatenate([[start], inner, [end]])


def turning_points(values: Floats, start: float, end: float) -> Floats:
    """Points between which the function with these values at `nodes` is monotone."""
    series = _TO_COEFFICIENTS @ values
    slope = chebyshev.chebder(chebyshev.chebtrim(series, _LEAST_COEFFICIENT * abs(series).max()))
    if abs(slope[0]) >= abs(slope[1:]).sum():
        return np.empty(0)
    # A spare point does no harm, so a root that rounding made complex is kept too.
    roots = np.real(chebyshev.chebroots(slope))
    return np.sort(start + (end - start) * (roots[abs(roots) < 1] + 1) / 2)


def lower_bounds(values: Floats) -> Floats:
    """For each column of values at `nodes`, a bound below the function on the whole interval."""
    series = _TO_COEFFICIENTS @ values
    return np.asarray(series[0] - abs(series[1:]).sum(axis=0))
