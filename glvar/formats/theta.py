"""The parameter θ, as users give it, and intervals of it."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.numbers import Number, brief, exact
from glvar.errors import InputError

Thetas = Number | Iterable[Number]

DEFAULT_POINTS = 19
_ENDLESS = 1e150  # stands for ρ at θ = 1; its square is still a float


def exact_theta(theta: Number) -> Fraction:
    """One θ in [0, 1], exactly."""
    value = exact(theta, "theta")
    if not 0 <= value <= 1:
        raise InputError(f"theta must lie between 0 and 1, not at {brief(value)}")
    return value


def one_or_several(values: Thetas, name: str) -> list[Number]:
    if isinstance(values, np.ndarray):
        values = values.ravel().tolist()
    given = (
        [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
    )
    limits.require_between(f"the number of values of {name}", len(given), 1, limits.POINTS)
    return given


def theta_array(theta: Thetas) -> Floats:
    """One θ or several, each in [0, 1], as a one-dimensional array."""
    given = one_or_several(theta, "theta")
    return np.array(
        [x if isinstance(x, float) and 0 <= x <= 1 else float(exact_theta(x)) for x in given]
    )


def inner_theta(theta: Number) -> float:
    """One θ strictly between 0 and 1, where Theorem 3.1 is posed."""
    value = float(theta_array([theta])[0])
    if not limits.SMALLEST_LOG <= value < 1:
        raise InputError(
            f"theta must lie strictly between 0 and 1 here (and be at least "
            f"{limits.SMALLEST_LOG}), not at {value:g}. The ends are limits: the box and the "
            "Assouad dimension"
        )
    return value


def theta_grid(points: int) -> Floats:
    """An even grid inside (0, 1).

    >>> theta_grid(3).tolist()
    [0.25, 0.5, 0.75]
    """
    points = limits.whole_between("points", points, 1, limits.POINTS)
    return np.arange(1, points + 1) / (points + 1)


def at_and_between(marks: Iterable[float], between: int) -> Floats:
    """The marks inside (0, 1), and so many even steps in each gap that they leave.

    >>> at_and_between([0.5, 0.25], 1).tolist()
    [0.125, 0.25, 0.375, 0.5, 0.75]
    """
    edges = np.unique([0, *marks, 1])
    return np.unique(np.linspace(edges[:-1], edges[1:], between + 2))[1:-1]


def rho_of(theta: float) -> float:
    """ρ = θ/(1−θ). At the ends it is so small, or so large, that a program equals its limit."""
    return max(theta / (1 - theta), 1 / _ENDLESS) if theta < 1 else _ENDLESS


def thetas_or_grid(theta: Thetas | None) -> Floats:
    return theta_grid(DEFAULT_POINTS) if theta is None else theta_array(theta)
