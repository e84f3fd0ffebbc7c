"""The Hausdorff dimension: the best Bernoulli measure from below, and a bound from above."""

from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status, status_of
from glvar.carpets.system import has_equal_boxes
from glvar.display import Result
from glvar.duality.peaks import highest, peaks
from glvar.duality.sponges.potential import Potential
from glvar.duality.sponges.search import HIGHEST_DEGREE, both_ends
from glvar.duality.sponges.states import Sponge
from glvar.errors import InputError, SolveError, note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.masses import Masses, measure_dimension
from glvar.geometry.measure import log_counts

_MEETING = 1e-7  # ends that are this near have met
_PLANAR_ERROR = 1e-5  # in the plane they always meet, so a wider gap is a failed search


@dataclass(frozen=True, eq=False)
class Hausdorff(Result):
    """The dimension lies between `value`, which each of `maximisers` attains, and `upper_bound`.

    `value` is the dimension only if `ends_meet`. For a sponge they need not.
    """

    value: float
    upper_bound: float
    maximisers: tuple[Floats, ...]
    status: Status
    ends_meet: bool = True
    potential: Potential | None = None  # behind `upper_bound`, for a sponge of unequal boxes


def hausdorff(carpet: CarpetLike, *, degree: int | None = None) -> Hausdorff:
    """The Hausdorff dimension and the Bernoulli measures of maximal dimension.

    For a sponge, `degree` is the highest that the potential may have. With it, equal boxes get a
    potential too, in place of Kenyon and Peres's formula.

    >>> round(hausdorff("two-peaks").value, 10)
    0.1789682767
    """
    carpet = as_carpet(carpet)
    if degree is not None:
        limits.require_between("degree", degree, 1, HIGHEST_DEGREE)
    if carpet.kind != "sponge":
        note_unused("the degree", degree, "only a sponge has a potential")
    return deepcopy(_hausdorff(carpet, degree))  # a caller may change the arrays


@lru_cache(maxsize=8)
def _hausdorff(carpet: Carpet, degree: int | None) -> Hausdorff:
    status = status_of(carpet, "hausdorff")
    if carpet.kind == "sponge" and (degree or not has_equal_boxes(carpet)):
        return _of_a_sponge(carpet, degree or HIGHEST_DEGREE, status)
    ((value, bound, measures),) = peaks(Masses(carpet, log_counts(carpet)), np.zeros(1))
    if abs(bound - value) > _PLANAR_ERROR:
        raise SolveError(f"the Hausdorff dimension could only be placed in [{value}, {bound}]")
    return Hausdorff(value, max(bound, value), measures, status)


def _of_a_sponge(carpet: Carpet, degree: int, status: Status) -> Hausdorff:
    if len(carpet.scales) > limits.POTENTIAL_MAPS:
        raise InputError(
            "the Hausdorff dimension of a sponge of unequal boxes is limited to "
            f"{limits.POTENTIAL_MAPS:,} maps"
        )
    summits, bound, potential = both_ends(Sponge.of(carpet), degree)
    value, _, measures = highest(
        [(measure_dimension(carpet, w), w) for w in summits.weights], bound
    )
    if not bound >= value:
        raise SolveError(f"a measure of dimension {value} breaks the potential's bound {bound}")
    return Hausdorff(value, bound, measures, status, bound - value <= _MEETING, potential)
