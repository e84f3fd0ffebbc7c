"""Solving `programs/scales.py`: Newton's method on ν, and more scales until the two bounds meet.

F is convex, and its gradient is E at the scales. A path is worst at a corner of E, which is a scale
times a ratio of two L_k, so those join the scales. Over a thousand can be needed, each with three
stages, and that is too many for exponential cones.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular
from scipy.optimize import nnls

from glvar.arrays import EPSILON, ROUNDING, Floats
from glvar.geometry.nesting import Nest
from glvar.variational.engine.solution import Solution
from glvar.variational.programs.scales import Cover

_COVER_GAP = 2e-9  # at which the search stops; a fifth of the default tolerance
_GROWTH = 1.5
_SEED = 0.01  # the part of the weight that is spread evenly when scales join
_NEWTON_STEPS = 40
_JOINING = 60
_MOST_SCALES = 1_200
_PIVOTS = 12
_SAME_SCALE = 1e-11  # in log σ
_HESSIAN_RIDGE = 1e-11  # of its diagonal, as F is linear in some directions


def hardest_cover(nest: Nest, logs: Floats, theta: float) -> Solution[Cover]:
    """At θ in (0, 1): the cover whose path has the highest value found, and the least bound."""
    scales = np.array([theta, 1.0])
    best = cover = Cover(nest, logs, scales, 1 / scales)
    bound, size = cover.bound, 0
    while bound - best.value > _COVER_GAP and size < len((cover := _widened(cover)).scales):
        cover, size = _optimised(cover, _COVER_GAP / 10), len(cover.scales)
        best, bound = max(best, cover, key=lambda found: found.value), min(bound, cover.bound)
    return Solution(best.value, best, multipliers=best.nu, bound=max(bound, best.value))


def _optimised(cover: Cover, error: float) -> Cover:
    for _ in range(_NEWTON_STEPS):
        if cover.bound - (cover.entropy(cover.scales) / cover.scales).min() <= error:
            break
        if cover is (cover := _stepped(cover)):
            break
    return cover


def _stepped(cover: Cover) -> Cover:
    """Newton's step on F(ν) − log Σ ν_j σ_j over ν ≥ 0, which is least where the bound is."""
    nu = cover.nu / (cover.bound * (cover.nu @ cover.scales))
    here, pull = replace(cover, nu=nu), cover.scales * cover.bound
    gradient, hessian = here.entropy(cover.scales) - pull, _hessian(here) + np.outer(pull, pull)
    hessian /= np.outer(pull, pull)
    hessian[np.diag_indices(len(nu))] *= 1 + _HESSIAN_RIDGE
    wanted = _least_quadratic(hessian, hessian @ (nu * pull) - gradient / pull) / pull
    for share in 0.5 ** np.arange(20):
        trial = replace(cover, nu=nu + share * (wanted - nu))
        if trial.bound <= cover.bound * (1 + 8 * EPSILON):
            return trial
    return cover


def _hessian(cover: Cover) -> Floats:
    size, ahead = len(cover.scales), cover.first_ahead
    curved = cover.lengths[:, None, None] * cover.nest.hessians(cover.prices)
    table = np.zeros((size + 1, size + 1))
    np.add.at(table, (ahead[:, :, None], ahead[:, None, :]), curved)
    return table.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]


def _least_quadratic(matrix: Floats, right: Floats) -> Floats:
    """The x ≥ 0 that makes ½ x·matrix·x − right·x least. Most often no entry of it is 0."""
    free = np.ones(len(right), dtype=bool)
    for _ in range(_PIVOTS):
        x = np.zeros(len(right))
        x[free] = cho_solve(cho_factor(matrix[np.ix_(free, free)]), right[free])
        wrong = np.where(free, x < 0, matrix @ x - right < -ROUNDING)
        if not wrong.any():
            return x
        free ^= wrong
    factor = cholesky(matrix)
    return nnls(factor, solve_triangular(factor, right, trans="T"), maxiter=50 * len(x))[0]


def _widened(cover: Cover) -> Cover:
    """Half as many scales again: the corners of E, then theirs, while any are new."""
    known, links = np.log(cover.scales), np.log(np.outer(cover.logs, 1 / cover.logs)).ravel()
    latest, wanted = known, min(_GROWTH * len(known) + _JOINING, _MOST_SCALES)
    while len(latest) and len(known) < wanted:
        latest = np.sort(np.add.outer(latest, links), axis=None)
        is_first = np.diff(latest, prepend=-np.inf) > _SAME_SCALE
        latest = latest[is_first & (known[0] < latest) & (latest < 0)]
        after = np.searchsorted(known, latest)
        distances = np.minimum(known[after] - latest, latest - known[after - 1])
        latest = latest[distances > _SAME_SCALE]
        known = np.union1d(known, latest)
    scales, nu = np.exp(known), np.zeros(len(known))
    old = np.searchsorted(known, np.log(cover.scales))
    scales[old], nu[old] = cover.scales, cover.nu
    return replace(cover, scales=scales, nu=nu + _SEED * cover.nu.sum() / len(nu))
