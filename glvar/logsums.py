"""Entropies, logarithms of sums, and Moran roots, for many groups at once."""

import numpy as np

from glvar.arrays import EPSILON, Floats, Indices
from glvar.errors import SolveError

_WEIGHTLESS = 1e-250  # keeps a weight of 0 from dividing, with room left against overflow


def entropy_within(weights: Floats, group: Indices) -> float:
    """−Σ y_i log(y_i / p), where p is the total of y's group."""
    totals = np.bincount(group, weights)[group]
    # A weight that is nearly all of its group has a logarithm that only the others can tell.
    minor = weights <= 0.9 * totals
    others = np.where(minor, totals - weights, np.bincount(group, weights * minor)[group])
    return float(weights.dot(np.log1p(others / (weights + _WEIGHTLESS))))


def log_sum(exponents: Floats, starts: Indices, group: Indices) -> Floats:
    """SciPy's `logsumexp` for many ragged groups at once, along the last axis."""
    if len(starts) == len(group):
        return exponents.copy()
    top = np.maximum.reduceat(exponents, starts, axis=-1)
    below = exponents - top[..., group]
    at_top = below == 0
    # Leaving out the largest term, 1, keeps the precision when the others are tiny.
    rest = np.add.reduceat(np.where(at_top, 0, np.exp(below)), starts, axis=-1)
    ties = np.add.reduceat(at_top, starts, axis=-1, dtype=np.intp) - 1
    total: Floats = top + np.log1p(rest + ties)
    return total


def moran_roots(
    offsets: Floats,
    logs: Floats,
    starts: Indices,
    group: Indices,
    floor: float = -np.inf,
    guess: Floats | float = -np.inf,
) -> Floats:
    """For each group on the last axis, the root s of Σ exp(offset − s · log) = 1, or the `floor`.

    The logarithm of the sum is convex and decreasing. So after its first step Newton's method rises
    to the root, which is above every s at which a single term is 1.
    """
    least = np.maximum(np.maximum.reduceat(offsets / logs, starts, axis=-1), floor)
    roots: Floats = np.maximum(guess, least)
    for count in range(1000):
        exponents = offsets - roots[..., group] * logs
        excess = log_sum(exponents, starts, group)
        slope = np.add.reduceat(np.exp(exponents - excess[..., group]) * logs, starts, axis=-1)
        step = np.maximum(excess / slope, least - roots)
        moving = (step if count else abs(step)) > 2 * EPSILON * abs(roots)
        if not moving.any():
            return roots
        roots = np.where(moving, roots + step, roots)
    raise SolveError("Moran's equation did not converge")


def moran_rows(offsets: Floats, logs: Floats, guess: Floats | float = -np.inf) -> Floats:
    """The root for each row, with all its terms in one group."""
    group = np.zeros(len(logs), dtype=np.intp)
    return moran_roots(offsets, logs, group[:1], group, guess=np.expand_dims(guess, -1))[..., 0]


def moran_root(offsets: Floats, logs: Floats) -> float:
    """The root s of Σ exp(offset − s · log) = 1.

    >>> round(moran_root(np.zeros(2), np.log([3.0, 3.0])), 12)  # the middle-third Cantor set
    0.630929753571
    """
    return float(moran_rows(offsets, logs))
