"""The function g of a random carpet: the root of E max_j (log Σ_(i in j) b_i^t + g A_j) = 0."""

from functools import lru_cache, partial

import numpy as np

from glvar.arrays import EPSILON
from glvar.carpets.random import RandomCarpet
from glvar.duality.general import Minimum, Support, minimum, zero_of
from glvar.geometry.choices import Choices, best_of_each, choices_of

Selection = tuple[int, ...]  # one column of each carpet


def _tangent(choices: Choices, t: float) -> Support[Selection]:
    """The best columns at a trial g give a lower g, until it is the root."""
    c, chances = choices.columns, choices.chances
    sums = c.log_sums(-t * c.B)
    means = c.totals(c.B * np.exp(c.log_count - t * c.B - sums[c.fibre]))
    best = Support(t, np.inf, np.nan, tuple[int, ...]())
    while True:
        trial = best.g if best.owner else 0.0
        chosen = best_of_each(sums + trial * c.column_A, choices.carpet_of_column)
        A = chances @ c.column_A[chosen]
        g = float(-chances @ sums[chosen] / A)
        if best.owner and not g < best.g - EPSILON * abs(g):
            return best
        best = Support(t, g, float(chances @ means[chosen] / A), tuple(chosen.tolist()))


@lru_cache(maxsize=8)
def ends_of(carpet: RandomCarpet) -> tuple[Support[Selection], Support[Selection]]:
    """The tangents at t_min and at t_max."""
    choices = choices_of(carpet)
    g = partial(_tangent, choices)
    return g(choices.constants.t_min), zero_of(g, choices.constants.t_min)


def random_minimum(carpet: RandomCarpet, theta: float) -> Minimum[Selection]:
    choices = choices_of(carpet)
    return minimum(partial(_tangent, choices), choices.constants, theta, ends_of(carpet))
