"""The approximate R-cube in which to count; in the plane, a square.

It follows a word until every side of the cylinder is at most R, and of each letter it fixes the
projection on the sides that are still above R. Sizes are logarithms: log(1/side).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes

UNUSED_WEIGHT = 1e-9  # a solver's trace on a letter that the cube type does not use


class Segment(NamedTuple):
    """Letters in these proportions, for this share of all the sides' way down to R."""

    weights: Floats
    share: float


@dataclass(frozen=True, eq=False)
class CubeType:
    """A cube of any size: a prefix in these proportions, with shortest side R; then segments."""

    prefix: Floats
    segments: Sequence[Segment]

    def ends(self) -> list[float]:
        """How much of the way is done when each segment ends."""
        shares = np.cumsum([segment.share for segment in self.segments])
        return [*(shares[:-1] / shares[-1]).tolist(), 1.0]


class Run(NamedTuple):
    """So many letters, perhaps not a whole number, of which the cube fixes the projection."""

    fixed: Axes
    weights: Floats
    letters: float


class Outline(NamedTuple):
    """A cube's word after the prefix, and each side's way left to r when the cube lets it go."""

    runs: Sequence[Run]
    left: Floats


def evenly(shares: Floats) -> Iterator[int]:
    """Indices without end, each as near to its share so far as whole letters allow."""
    wanted = {int(j): float(shares[j]) for j in np.flatnonzero(shares > UNUSED_WEIGHT)}
    owed = dict.fromkeys(wanted, 0.0)
    while True:
        for j, share in wanted.items():
            owed[j] += share
        letter = max(owed, key=owed.__getitem__)
        owed[letter] -= 1
        yield letter


def outline(carpet: Carpet, cube_type: CubeType, theta: float, log_ratio: float) -> Outline:
    """The cube with this log(R/r), whose letters come in exactly their proportions."""
    sizes, R = cube_type.prefix @ carpet.logs, log_ratio * theta / (1 - theta)
    way = R * (1 - sizes / sizes.max())  # of each side, down to R
    whole, runs = way.sum(), []
    for segment, end in zip(cube_type.segments, cube_type.ends(), strict=True):
        speeds = segment.weights @ carpet.logs
        while way.any():
            fixed = np.flatnonzero(way)
            arrivals = (way / speeds)[fixed]
            allowed = (way.sum() - whole * (1 - end)) / speeds[fixed].sum() if end < 1 else np.inf
            letters = float(min(arrivals.min(), max(allowed, 0)))
            runs.append(Run(tuple(fixed.tolist()), segment.weights, letters))
            way = np.maximum(way - letters * speeds, 0)
            way[fixed[arrivals <= letters]] = 0
            if allowed <= letters:
                break
    return Outline(runs, np.full(carpet.dimension, log_ratio))
