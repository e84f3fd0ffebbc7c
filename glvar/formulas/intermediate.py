"""Intermediate dimensions of Bedford–McMullen carpets: Banaji and Kolossváry, arXiv:2111.05625.

With I the rate function of log N_j over the M columns, t_1 = (d − log M / log m) log n and
t_(l+1) = t_1 + γ I(t_l), the dimension at γ^−L < θ ≤ γ^−(L−1) is the d with

    γ^L θ log N − (γ^L θ − 1) t_L + γ (1 − γ^(L−1) θ)(log M − I(t_L)) = d log n.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from glvar import limits
from glvar.arrays import EPSILON, TINY, Floats
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, theta_array
from glvar.geometry.columns import Columns, columns_of
from glvar.roots import root_between

_POWER_ERROR = 1e-9  # the rate is stationary in λ, and so errs by the square of this


def intermediate_dimensions(carpet: CarpetLike, theta: Thetas) -> Floats:
    """Banaji and Kolossváry's formula at each θ; the Hausdorff dimension at 0, and the box at 1.

    >>> import glvar
    >>> intermediate_dimensions(glvar.load("two-by-three"), [0.25, 0.75]).round(9).tolist()
    [1.357788101, 1.365272601]
    """
    carpet = as_carpet(carpet, "formula for equal rectangles")
    if carpet.kind != "bedford-mcmullen":
        raise InputError(
            f"Banaji and Kolossváry's formula does not apply to a carpet of class {carpet.kind}: "
            "it needs equal rectangles that are not squares. Use glvar.intermediate"
        )
    return np.array([_dimension(columns_of(carpet), at) for at in theta_array(theta).tolist()])


def _dimension(columns: Columns, theta: float) -> float:
    log_m, log_n = float(columns.A[0]), float(columns.B[0])
    gamma, log_gamma = log_n / log_m, math.log1p(columns.E[0] / log_m)
    logs = columns.log_sums(np.zeros(len(columns.B)))
    log_M, log_N = math.log(len(logs)), float(np.logaddexp.reduce(logs))
    hausdorff = float(np.logaddexp.reduce(logs / gamma)) / log_m
    box = log_M / log_m + (log_N - log_M) / log_n
    if theta in (0, 1) or logs.min() == logs.max():
        return box if theta else hausdorff
    L = math.floor(-math.log(theta) / log_gamma) + 1
    limits.require_between(f"the formula's number of steps at θ = {theta:g}", L, 1, limits.STEPS)
    reach = math.exp(L * log_gamma + math.log(theta))  # γ^L θ
    rate_at = _rate_function(logs)

    @cache
    def excess(d: float) -> float:
        t = first = (d - log_M / log_m) * log_n
        rate, power = rate_at(t, 1 / gamma)
        for _ in range(L - 1):
            t = min(first + gamma * rate, log_N)  # past log N the sign is settled
            rate, power = rate_at(t, power)
        last = (gamma - reach) * (log_M - rate)
        return reach * log_N - (reach - 1) * t + last - d * log_n

    if not excess(hausdorff) > 0 > excess(box):  # the root is within rounding of an end
        return box if excess(box) >= 0 else hausdorff
    return root_between(excess, hausdorff, box, 4 * EPSILON)


def _rate_function(logs: Floats) -> Callable[[float, float], tuple[float, float]]:
    """I(t) = sup [λt − log mean N_j^λ], and that λ, by Newton's method from a guess.

    At the root λ is in [0, 1], so it is kept there. It changes little from step to step.
    """
    top = float(logs.max())
    below = logs - top
    monomials = np.vander(below, 3, increasing=True) / len(logs)

    def rate(t: float, power: float) -> tuple[float, float]:
        t, low, high = t - top, 0.0, 1.0
        while True:
            total, first, second = np.exp(power * below).dot(monomials).tolist()
            mean = first / total
            low, high = (power, high) if mean < t else (low, power)
            step = (t - mean) / max(second / total - mean**2, TINY)
            if min(abs(step), high - low) <= _POWER_ERROR:
                return power * t - math.log(total), power
            trial = min(max(power + step, 0.0), 1.0)
            untried_end = trial in (0, 1) and low <= trial <= high and trial != power
            is_safe = low < trial < high or (untried_end and high - low > 0.5)
            power = trial if is_safe else (low + high) / 2

    return rate
