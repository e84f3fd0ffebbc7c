"""Bernoulli measures: entropy and Lyapunov exponents (section 3.1.2 of arXiv:2401.07168)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import occurring, projected_classes
from glvar.errors import InputError
from glvar.logsums import entropy_within
from glvar.results.measures import Measure

_ROUNDED = 1e-6  # how far from 1 the sum of a probability vector in floats may be


def probability_vector(carpet: Carpet, weights: ArrayLike, what: str) -> Floats:
    """Check that `weights` has one entry for each listed map, none negative, with sum 1."""
    vector = np.asarray(weights, dtype=float)
    if vector.shape != (len(carpet.scales),):
        raise InputError(f"{what} must have {len(carpet.scales)} entries, one for each listed map")
    if not (vector.min() >= 0 and abs(vector.sum() - 1) <= _ROUNDED):
        raise InputError(f"{what} must be a probability vector: no negative entry, and sum 1")
    normalised: Floats = vector / vector.sum()
    return normalised


def log_counts(carpet: Carpet) -> Floats:
    """The logarithm of each listed map's count."""
    return np.array([math.log(count) for count in carpet.counts])


def measure(carpet: Carpet, weights: ArrayLike) -> Measure:
    """The statistics of a probability vector. An entry with a count is shared by its copies."""
    w = probability_vector(carpet, weights, "weights")
    among_copies = w @ log_counts(carpet)
    column_weights = fibre_entropy = None
    if (0,) in occurring(carpet):
        column = projected_classes(carpet, (0,))
        column_weights = np.bincount(column, w).astype(float)
        fibre_entropy = float(among_copies + entropy_within(w, column))
    chi = (w @ carpet.logs).tolist()
    entropy = float(among_copies + entropy_within(w, np.zeros(len(w), dtype=np.intp)))
    return Measure(w, column_weights, entropy, fibre_entropy, tuple(chi), chi[1] / chi[0])
