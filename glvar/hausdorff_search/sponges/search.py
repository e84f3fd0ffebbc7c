"""The search for the best measure, and for a potential that shows it to be the best.

Nothing here is trusted: a measure is valued from the definition, and a potential by `checked`.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from glvar.arrays import EPSILON, Floats
from glvar.hausdorff_search.margins import highest_level
from glvar.hausdorff_search.sponges.potential import Potential, checked, least_level, prices
from glvar.hausdorff_search.sponges.states import Sponge, inverse_sides, state_of
from glvar.progress import tracked

HIGHEST_DEGREE = 6
SLACK = 4e-9  # the λ to be shown is this far above the best measure

_STARTS = 12  # random measures of each of two spreads, beside one near each extreme shape
_CLIMBS = 600
_SHORTEST_CLIMB = 1e-11  # a climb whose next step is shorter has ended
_SAME_STATE = 1e-4  # climbs that end this near have found one peak
_REFITS = 4
_NEW_SAMPLES = 40  # states that join the samples at each refit
_PINNED = 1e-7  # how well a potential must meet the gradients that the peaks ask of it
_REGULARISATION = 1e-4  # large coefficients cost boxes, so they are charged this much
_LOOSE = 0.05  # of the gap; a bracket's upper end is sought to within this


class Maxima(NamedTuple):
    """Local maxima of D, the highest first."""

    weights: Floats
    states: Floats
    t: Floats

    @property
    def heights(self) -> Floats:
        return np.asarray(self.t.sum(axis=1))


def climb(sponge: Sponge, weights: Floats) -> Maxima:
    """From each measure, move towards the one that is best for its own χ and t. That is uphill."""
    weights, shares = weights.copy(), np.ones(len(weights))
    (chi, t), left = sponge.exponents(weights), np.arange(len(weights))
    for _ in range(_CLIMBS):
        step = shares[left, None] * (
            sponge.favoured(1 / chi[left], (t / chi)[left]) - weights[left]
        )
        new_chi, new_t = sponge.exponents(weights[left] + step)
        up = new_t.sum(axis=1) >= t[left].sum(axis=1) - 4 * EPSILON
        weights[left[up]] += step[up]
        chi[left[up]], t[left[up]] = new_chi[up], new_t[up]
        shares[left[~up]] /= 2
        if not len(left := left[abs(step).sum(axis=1) > _SHORTEST_CLIMB]):
            break
    states, kept = state_of(chi), list[int]()
    for n in np.argsort(-t.sum(axis=1)).tolist():
        if all(abs(states[n] - states[m]).max() > _SAME_STATE for m in kept):
            kept.append(n)
    return Maxima(weights[kept], states[kept], t[kept])


def first_maxima(sponge: Sponge) -> Maxima:
    size = len(sponge.logs)
    states, draw = np.exp(state_of(sponge.logs)), np.random.default_rng(0)
    extreme = [abs(states - corner).sum(axis=1).argmin() for corner in sponge.corners]
    near = np.full((len(extreme), size), 0.3 / size)
    near[range(len(extreme)), extreme] += 0.7
    spread = [0.99 * draw.dirichlet(np.full(size, x), _STARTS) + 0.01 / size for x in (0.7, 0.1)]
    return climb(sponge, np.vstack([near, *spread]))


def fit(
    sponge: Sponge, maxima: Maxima, states: Floats, degree: int, every: bool
) -> Potential | None:
    """The potential with the widest margin m at these states, where λ is to be D − m · slack.

    With `every` its gradient at each highest maximum is one that makes λ = D possible there, and
    the slack shrinks towards the maxima. Without, the slack is 1, so the largest λ is made least.
    """
    centre, top = maxima.states[0], maxima.heights[0]
    radius = max(float(abs(states - centre).max()), _SAME_STATE)
    powers = np.array([(i, n - i) for n in range(1, degree + 1) for i in range(n + 1)])
    units = radius ** (2.0 - powers.sum(axis=1))

    def gradients(at: Floats) -> Floats:
        """Of each monomial, indexed [state, axis, monomial]."""
        lowered = np.maximum(powers - np.eye(2, dtype=np.intp)[:, None], 0)
        return np.asarray(
            units * powers.T * ((at - centre)[:, None, None] ** lowered).prod(axis=-1)
        )

    matched = (maxima.heights >= top - SLACK / 4) & (every | (np.arange(len(maxima.t)) == 0))
    wanted, rows = (
        maxima.t[matched, 1:].ravel(),
        gradients(maxima.states[matched]).reshape(-1, len(powers)),
    )
    base = np.linalg.lstsq(rows, wanted)[0]
    if abs(rows @ base - wanted).max() > _PINNED:
        return None
    free, slack = np.eye(len(powers)), np.ones(len(states))
    if every:
        free, distances = null_space(rows), ((states[:, None] - maxima.states) ** 2).sum(axis=-1)
        slack = (top - maxima.heights + distances).min(axis=1) + SLACK
    u, table = inverse_sides(states), gradients(states)
    sizes = slack * (maxima.weights[0] @ sponge.logs[:, 0])

    @lru_cache(maxsize=1)
    def margins(x: tuple[float, ...]) -> tuple[Floats, Floats]:
        t = table @ (base + free @ x[:-1])
        level = top + SLACK / 2 - x[-1] * slack
        excess, chi = sponge.excess(u, u * np.column_stack([level - t.sum(axis=1), t]))
        by_t = np.einsum("sk,skm->sm", (u * chi)[:, 1:] - chi[:, :1], table) @ free
        return -excess / sizes, np.column_stack([by_t, -slack * chi[:, 0]]) / sizes[:, None]

    x = highest_level(
        lambda x: margins(tuple(x))[0],
        lambda x: margins(tuple(x))[1],
        np.append(np.zeros(free.shape[1]), -1),
        steps=80,
        error=_PINNED,
        penalty=_REGULARISATION if every else _REGULARISATION**2,
    )
    coefficients = np.zeros((degree + 1, degree + 1))
    coefficients[*powers.T] = units * (base + free @ x[:-1])
    return Potential(centre, coefficients)


class Bounds(NamedTuple):
    maxima: Maxima
    bound: float
    potential: Potential


def both_bounds(sponge: Sponge, highest_degree: int, maxima: Maxima | None = None) -> Bounds:
    """Raise the degree until a potential meets the best measure. If none does, give the best."""
    maxima = maxima or first_maxima(sponge)
    top = maxima.heights[0]
    for degree in tracked(
        range(min(2, highest_degree), highest_degree + 1), "potentials that meet"
    ):
        maxima, found = _refit(sponge, maxima, degree, every=True)
        if found:
            return found
    sampled = []
    for degree in tracked(range(1, highest_degree + 1), "potentials for a bracket"):
        maxima, found = _refit(sponge, maxima, degree, every=False)
        sampled += [found] if found else []
        if maxima.heights[0] > top + SLACK:  # a peak had been missed, so the bounds may yet meet
            return both_bounds(sponge, highest_degree, maxima)
    # A high degree fits the samples best, but loses most between them. So a low one is checked too.
    chosen = {
        min(some, key=lambda ends: ends.bound).potential.degree for some in (sampled, sampled[:2])
    }
    proved = [
        _proved(sponge, ends._replace(maxima=maxima))[0]
        for ends in sampled
        if ends.potential.degree in chosen
    ]
    return min(proved, key=lambda ends: ends.bound)


def _proved(sponge: Sponge, fitted: Bounds) -> tuple[Bounds, Floats]:
    """The bound that holds on every state, and the states at which the fitted one is in doubt."""
    bound, boxes, failing = checked(sponge, fitted.potential, fitted.bound)
    return Bounds(fitted.maxima, bound, replace(fitted.potential, boxes=boxes)), failing


def _refit(
    sponge: Sponge, maxima: Maxima, degree: int, every: bool
) -> tuple[Maxima, Bounds | None]:
    """Fit, look for states that object, and fit again with them. They may lead to a missed maximum.

    With `every` the bound is proved on every state. Without, it holds only on the samples so far.
    """
    states = sponge.samples(maxima.states[0], 6)
    for last in [False] * (_REFITS - 1) + [True]:
        if (potential := fit(sponge, maxima, states, degree, every)) is None:
            break
        level = float(maxima.heights[0]) + SLACK
        trial = np.vstack([states, *(sponge.samples(s, 24) for s in maxima.states[:3])])
        needed = least_level(sponge, *prices(potential, trial, level), level)
        fitted, worst = needed[: len(states)].max(), needed.max()
        failing = trial[np.argsort(-needed)[: min(_NEW_SAMPLES, int((needed > level).sum()))]]
        spare = _LOOSE * (worst - level)
        found = Bounds(maxima, float(worst + spare), potential)
        if not every and (last or worst <= fitted + spare):
            return maxima, found
        if worst == level:
            found, failing = _proved(sponge, found)
            if found.bound <= level + SLACK:
                return maxima, found
            failing = failing[:: 1 + len(failing) // _NEW_SAMPLES]
        starts = sponge.favoured(*prices(potential, failing, level))
        known, maxima = maxima, climb(sponge, np.vstack([maxima.weights, starts]))
        is_news = maxima.heights[0] > level or len(maxima.t) > len(known.t)
        if every and fitted > level and not is_news:  # this degree cannot do it
            break
        states = np.vstack(
            [states, failing, sponge.samples(maxima.states[0], 6)[: len(states) * is_news]]
        )
    return maxima, None
