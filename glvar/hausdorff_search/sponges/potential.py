"""A potential, and the least λ that it is shown to allow on all states, box by box."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval2d

from glvar.arrays import ROUNDING, Floats
from glvar.display import Result
from glvar.hausdorff_search.sponges.states import Sponge, inverse_sides, state_of

_BOXES = 100_000
_WORK = 30_000_000  # boxes times maps
_SMALLEST_BOX = 1e-9  # halving a smaller one would gain less than the slack in λ


@dataclass(frozen=True, eq=False)
class Potential(Result):
    """φ(s) = Σ coefficients[i, j] (s_1 − centre_1)^i (s_2 − centre_2)^j, of the state s."""

    centre: Floats
    coefficients: Floats
    boxes: int = 0  # how many were examined to check it on every state

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1


def derivative(series: Floats, axis: int) -> Floats:
    """A series of the same shape."""
    padding = [(0, 1), (0, 0)] if axis == 0 else [(0, 0), (0, 1)]
    return np.pad(polyder(series, axis=axis), padding)


def _at(points: Floats, series: Floats) -> Floats:
    return np.asarray(polyval2d(points[:, 0], points[:, 1], series))


def _exponent_series(potential: Potential) -> list[Floats]:
    """t_x − λ, t_y and t_z."""
    t_y, t_z = (derivative(potential.coefficients, axis) for axis in (0, 1))
    return [-t_y - t_z, t_y, t_z]


def prices(potential: Potential, states: Floats, level: Floats | float) -> tuple[Floats, Floats]:
    """u and c at each state, for λ = `level`."""
    t = np.column_stack(
        [_at(states - potential.centre, each) for each in _exponent_series(potential)]
    )
    t[:, 0] += level
    return (u := inverse_sides(states)), t * u


def least_level(sponge: Sponge, u: Floats, c: Floats, level: float) -> Floats:
    """For each row, a λ ≥ `level` that leaves no excess, given c at `level`."""
    rise, (excess, chi) = np.zeros(len(u)), sponge.excess(u, c)
    for _ in range(8):  # Newton's method on a convex function stops short of the root
        if not (left := excess > ROUNDING).any():
            break
        rise[left] += excess[left] / chi[left, 0]
        excess[left], chi[left] = sponge.excess(u[left], c[left] + rise[left, None] * (1, 0, 0))
    return np.asarray(level + rise + np.maximum(excess, 0) / sponge.logs[:, 0].min())


def _interpolation_errors(potential: Potential, low: Floats, high: Floats) -> Floats:
    """How far each c_k can lie below its bilinear interpolant in u, on each box."""
    middle, half = (low + high) / 2 - potential.centre, (high - low) / 2
    largest_u, errors = inverse_sides(low), np.zeros((len(low), 3))
    for k, t in enumerate(_exponent_series(potential)):
        for axis in 0, 1:
            # u² ∂²c_k/∂u² = u_k (t'' − t') along k's own axis, and u_k (t'' + t') along the other.
            slope = derivative(t, axis)
            bend = derivative(slope, axis) + (-slope if k == axis + 1 else slope)
            drift = _at(abs(middle) + half, abs(bend)) - _at(abs(middle), abs(bend))
            most = np.maximum(_at(middle, bend) + drift, 0)
            errors[:, k] += most * largest_u[:, k] * np.expm1(2 * half[:, axis]) ** 2 / 8
    return errors


def checked(sponge: Sponge, potential: Potential, level: float) -> tuple[float, int, Floats]:
    """A λ that holds on every state, `level` if it can be shown; the boxes; the states in doubt.

    By convexity the corners of a box speak for all of it. A box that fails is halved.
    """
    states = state_of(sponge.logs)
    low, high = states.min(axis=0)[None], states.max(axis=0)[None]
    count, budget = 0, min(_BOXES, _WORK // len(states))
    while True:
        count += len(low)
        corners = np.vstack([np.where(at, high, low) for at in np.ndindex(2, 2)])
        u, c = prices(potential, corners, level)
        c -= np.tile(_interpolation_errors(potential, low, high), (4, 1))
        fails = ~(sponge.excess(u, c)[0] <= 0)
        failed = fails.reshape(4, -1).any(axis=0)
        if not failed.any():
            return level + ROUNDING, count, np.empty((0, 2))
        low, high = low[failed], high[failed]
        if count + 2 * len(low) > budget or (high - low).max() < _SMALLEST_BOX:
            needed, middles = least_level(sponge, u[fails], c[fails], level), (low + high) / 2
            return (
                float(needed.max()) + ROUNDING,
                count,
                middles[sponge.may_hold_states(middles, middles)],
            )
        longer = np.eye(2, dtype=bool)[(high - low).argmax(axis=1)]
        middle = (low + high) / 2
        low, high = (
            np.vstack([low, np.where(longer, middle, low)]),
            np.vstack([np.where(longer, middle, high), high]),
        )
        kept = sponge.may_hold_states(low, high)
        low, high = low[kept], high[kept]
