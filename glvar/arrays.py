"""Array types, runs of indices, and the progress callback, that every layer shares."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Progress = Callable[[], object]  # called once for each finished unit of work

EPSILON = float(np.finfo(float).eps)
RESIDUAL = 1e-14  # of an equation in numbers near 1; only rounding explains a smaller one
ROUNDING = 1e-13  # the same, of a value that comes from several sums and roots
NUDGE = 1e-7  # of the differences that give a Jacobian; about the square root of RESIDUAL
FLOOR = 1e-100  # keeps a quantity from 0, where products of three must not underflow
TINY = 1e-300  # stands for 0 where one divides or takes a logarithm
BLOCK = 2**20  # the most numbers in one array of exponents
ORDINARY = 100.0  # errors are absolute for values up to this size, and relative beyond


def allowance(value: Floats | float) -> Floats:
    """By how much a tolerance is multiplied at each value."""
    return np.asarray(np.maximum(1.0, np.abs(value) / ORDINARY))


def runs(sizes: Iterable[int]) -> list[slice]:
    """Consecutive runs of these sizes, from 0."""
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


def run_labels(sizes: Sequence[int]) -> Indices:
    """For each place in such runs, the number of its run."""
    return np.repeat(np.arange(len(sizes)), sizes)


def run_starts(labels: Indices) -> Indices:
    """Where each label first stands. They must ascend from 0, with no gaps."""
    return labels.searchsorted(np.arange(labels[-1] + 1))


def numbered(labels: ArrayLike) -> Indices:
    """Labels of any kind, or rows of them, as numbers from 0 with no gaps."""
    given = np.asarray(labels)
    return np.unique(given, axis=0 if given.ndim > 1 else None, return_inverse=True)[1].ravel()
