"""Where the intermediate dimensions have kinks."""

from collections.abc import Callable, Hashable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.progress import tracked
from glvar.variational.engine.differences import NARROWEST, STEP, Values, corner
from glvar.variational.engine.tangents import (
    crossing,
    distinct,
    subdivide,
    towards_kink,
    with_clearances,
)

SLOPE_NOISE = 1e-7  # of a path's multipliers
_LINKS = 8  # in a chain of a sponge's scales
_PLACED = 2e-4  # the part of a step to which a kink is narrowed, before tangents place it


class PathTangent(NamedTuple):
    x: float  # θ
    value: float
    slope: float
    shape: Hashable  # the curve is smooth for as long as this stays the same


def by_shapes(at: Callable[[float], PathTangent], thetas: Floats) -> list[float]:
    """Where a planar carpet's hardest path changes its shape, and the slope jumps. θ descends."""
    closest = _PLACED * (1 - thetas[1] / thetas[0])

    def between(right: PathTangent, left: PathTangent) -> PathTangent | None:
        is_narrow = right.x - left.x <= closest * right.x
        return None if left.shape == right.shape or is_narrow else at(towards_kink(left, right))

    found = []
    for right, left in pairwise(
        subdivide(list(map(at, tracked(thetas.tolist(), "paths"))), between)
    ):
        if left.shape != right.shape:
            beside = at(2 * left.x - right.x)
            bend = abs(left.slope - beside.slope) * (beside.shape == left.shape)
            if right.slope - left.slope > SLOPE_NOISE / right.x + 3 * bend:
                found.append(min(max(crossing(left, right), left.x), right.x))
    return distinct(found, lambda theta: 2 * closest * theta)


def at_ratios_of_sides(value: Values, logs: Floats, depth: float) -> list[float]:
    """A sponge's kinks: the candidates at which its values show a jump in slope."""
    pairs = tracked(with_clearances(_ratios_of_sides(logs, depth).tolist()), "kinks")
    return [at for at, gap in pairs if corner(value, at, min(3 * STEP * at, gap / 4)) is not None]


def _ratios_of_sides(logs: Floats, depth: float) -> Floats:
    """Each θ ≥ e^−depth that a short chain of scales, from 1, can be the first to reach.

    Two scales are linked if one side passes the first just as another side passes the second.
    """
    links = np.log(np.outer(logs, 1 / logs)).ravel()
    chains, reached = {(0.0, 0.0)}, set()  # where each has come to, and the furthest it has been
    for _ in range(_LINKS):
        moved = ((round(x + link, 12), far) for x, far in chains for link in links.tolist())
        chains = {(x, max(x, far)) for x, far in moved if -NARROWEST < x < depth}
        reached |= {far for _, far in chains}
    depths = np.array(sorted(reached))
    return np.asarray(np.exp(-depths[1:][np.diff(depths) > NARROWEST])[::-1])
