"""The dual formula for any concave, increasing function g:

spectrum(θ) = s + min over t ≥ t_min of (t + max(−g(t), 0) / φ(θ)).
"""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from glvar.arrays import EPSILON, ROUNDING
from glvar.errors import SolveError
from glvar.geometry.constants import Constants

Owner = TypeVar("Owner")

_MOST_TANGENTS = 200


class Support(NamedTuple, Generic[Owner]):
    """A tangent to g, and whose ψ is the least there."""

    t: float
    g: float
    slope: float
    owner: Owner


class Minimum(NamedTuple, Generic[Owner]):
    value: float
    at: Support[Owner]
    owners: tuple[Owner, ...]  # two, if the minimum is at a corner of g


def zero_of(g: Callable[[float], Support[Owner]], t_min: float) -> Support[Owner]:
    """The tangent at t_max, the least t ≥ t_min with g(t) ≥ 0. Newton's method rises to it."""
    now = g(t_min)
    for _ in range(_MOST_TANGENTS):
        if not (step := -now.g / now.slope) > 2 * EPSILON * now.t:
            return now
        now = g(now.t + step)
    raise SolveError("the zero of g was not found")


def minimum(
    g: Callable[[float], Support[Owner]],
    constants: Constants,
    theta: float,
    ends: tuple[Support[Owner], Support[Owner]] | None = None,
) -> Minimum[Owner]:
    """It lies where the slope of g passes φ(θ). `ends` are the tangents at t_min and t_max."""
    phi = constants.phi(theta)
    left, right = ends or (g(constants.t_min), zero_of(g, constants.t_min))
    if right.slope >= phi or right.t == left.t:
        return Minimum(constants.projection + right.t, right, (right.owner,))
    if left.slope > phi:
        left, right = _narrowed(g, phi, left, right)
    else:
        right = left
    best = min(left, right, key=lambda end: end.t - end.g / phi)
    value = constants.projection + best.t + max(-best.g, 0) / phi
    return Minimum(value, best, tuple(dict.fromkeys((left.owner, right.owner))))


def _narrowed(
    g: Callable[[float], Support[Owner]], phi: float, left: Support[Owner], right: Support[Owner]
) -> tuple[Support[Owner], Support[Owner]]:
    """Tangents cross near a corner of g, and where g is smooth a secant of its slope is better."""
    for step in range(_MOST_TANGENTS):
        fall, width = left.slope - right.slope, right.t - left.t
        crossing = (right.g - left.g - right.slope * width) / fall
        secant = width * (left.slope - phi) / fall
        is_smooth = left.owner == right.owner and step % 3 < 2
        t = left.t + (secant if is_smooth else crossing)
        if not left.t < t < right.t:
            break
        middle = g(t)
        if abs(middle.slope - phi) <= ROUNDING * phi:
            return middle, middle
        left, right = (middle, right) if middle.slope > phi else (left, middle)
    return left, right
