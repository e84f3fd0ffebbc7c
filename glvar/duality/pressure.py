"""The column functions ψ_j(t) = log Σ b_i^t / log a_j, and the parameter change φ."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from glvar.arrays import BLOCK, Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import DOMINATED, require_class
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, theta_array
from glvar.geometry.columns import Columns, columns_of


def dominated_columns(carpet: Carpet, subject: str = "the formula τ*") -> Columns:
    """The columns of a carpet with b ≤ a, to which the dual side applies."""
    instead = "For this class use the stage programs, which are its default"
    require_class(carpet, DOMINATED, subject, instead)
    return columns_of(carpet)


def only(columns: Columns, *chosen: int | Indices) -> Columns:
    """Some of the columns, in ascending order."""
    return columns.restricted(np.unique(np.hstack(chosen)))


def conditional_weights(columns: Columns, t: float) -> Floats:
    """b_i^t / Σ b^t within each column: z(t, p) of section 4.3 without the factor p."""
    exponents = -t * columns.B
    return np.exp(columns.log_count + exponents - columns.log_sums(exponents)[columns.fibre])


def jet(columns: Columns, t: ArrayLike, order: int) -> Floats:
    """ψ_j and its derivatives up to `order`, indexed [derivative, t, column].

    The k-th derivative is (−1)^(k+1) / log(1/a_j) times the k-th cumulant of log(1/b) under the
    conditional weights.
    """
    times = np.asarray(t, dtype=float).ravel()
    blocks = -(-len(times) * len(columns.B) // BLOCK)
    if min(blocks, len(times)) > 1:
        pieces = np.array_split(times, min(blocks, len(times)))
        return np.concatenate([jet(columns, piece, order) for piece in pieces], axis=1)
    exponents = -times[:, None] * columns.B
    cumulants = [columns.log_sums(exponents)]
    if order >= 1:
        weights = np.exp(columns.log_count + exponents - cumulants[0][:, columns.fibre])
        weights /= columns.totals(weights)[:, columns.fibre]
        cumulants.append(columns.totals(weights * columns.B))
    if order >= 2:
        centred = columns.B - cumulants[1][:, columns.fibre]
        moments = {n: columns.totals(weights * centred**n) for n in range(2, order + 1)}
        for n in moments:
            lower = (comb(n - 1, m - 1) * cumulants[m] * moments[n - m] for m in range(2, n - 1))
            cumulants.append(moments[n] - sum(lower))
    signs = -((-1.0) ** np.arange(order + 1))
    derivatives: Floats = signs[:, None, None] * np.array(cumulants) / columns.column_A
    return derivatives


def psi(carpet: CarpetLike, t: ArrayLike) -> Floats:
    """ψ_j(t) for every column j, which is the last axis."""
    carpet = as_carpet(carpet, "column function")
    columns = dominated_columns(carpet)
    return jet(columns, t, 0).reshape(*np.shape(t), len(columns.starts))


def g(carpet: CarpetLike, t: ArrayLike) -> Floats:
    """g(t) = min_j ψ_j(t)."""
    return np.asarray(psi(carpet, t).min(axis=-1))


def column_pressure(carpet: CarpetLike, t: ArrayLike) -> Floats:
    """τ(t): g on [t_min, t_max], and −∞ elsewhere."""
    carpet = as_carpet(carpet, "column function")
    columns, times = dominated_columns(carpet), np.asarray(t, dtype=float)
    return np.where((columns.t_min <= times) & (times <= columns.t_max), g(carpet, t), -np.inf)


def phi(carpet: CarpetLike, theta: ArrayLike | Thetas) -> Floats:
    """φ(θ) = (1/θ − 1) / (1 − 1/κ_max), infinite at θ = 0."""
    carpet = as_carpet(carpet, "column function")
    given = np.asarray(theta)
    thetas = given.astype(float) if given.dtype.kind in "iuf" else theta_array(given)
    thetas = thetas.reshape(given.shape)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray((1 - thetas) / (thetas * dominated_columns(carpet).flatness))


def phi_inverse(columns: Columns, slope: ArrayLike) -> Floats:
    """The θ with φ(θ) = slope."""
    return np.asarray(1 / (1 + np.asarray(slope, dtype=float) * columns.flatness))
