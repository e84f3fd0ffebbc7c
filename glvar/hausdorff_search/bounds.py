"""The Hausdorff dimension: a Bernoulli measure or a cycle from below, and a bound from above."""

from dataclasses import dataclass, replace

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.display import Result, optional
from glvar.errors import InputError, SolveError, unless_it_fails
from glvar.geometry.masses import Masses, measure_dimension
from glvar.geometry.measure import log_counts
from glvar.hausdorff_search.cycle_search import best_cycle
from glvar.hausdorff_search.cycles import Cycle
from glvar.hausdorff_search.peaks import highest, peaks
from glvar.hausdorff_search.sponges.potential import Potential
from glvar.hausdorff_search.sponges.search import both_bounds
from glvar.hausdorff_search.sponges.states import Sponge
from glvar.hausdorff_search.tiling import tile
from glvar.limits import GAP_ERROR

_MEETING = 1e-7  # bounds that are this near have met
_PLANAR_ERROR = 1e-5  # in the plane they always meet, so a wider gap is a failed search


@dataclass(frozen=True, eq=False)
class Hausdorff(Result):
    """The dimension lies between `lower_bound` and `upper_bound`.

    `value` is the best Bernoulli measure's dimension, which each of `maximisers` attains. It is the
    set's dimension if `ends_meet`. If not, a `cycle` may be better than every Bernoulli measure.
    A set of another class has no `maximisers`, and its `value` is the middle of the two bounds.
    """

    value: float
    upper_bound: float
    maximisers: tuple[Floats, ...]
    status: Status
    ends_meet: bool = True
    potential: Potential | None = None  # behind `upper_bound`, for a sponge of unequal boxes
    lower_bound: float = np.nan  # the better of `value` and the cycle's
    has_gap: bool | None = False  # None if that is undecided
    cycle: Cycle | None = None
    holds: str | None = optional()


def known_exactly(value: float, status: Status) -> Hausdorff:
    """A dimension that a closed form gives, with no measure."""
    return Hausdorff(value, value, (), status, lower_bound=value)


def between_bounds(low: float, high: float, status: Status) -> Hausdorff:
    """A dimension that is enclosed with no measure. Its `value` is the middle."""
    if low > high + _MEETING / 100:
        raise SolveError(f"the bounds {low} and {high} on the Hausdorff dimension cross")
    low, high = sorted((low, high))
    return Hausdorff((low + high) / 2, high, (), status, high - low <= _MEETING, lower_bound=low)


def by_bernoulli_measures(carpet: Carpet, status: Status) -> Hausdorff:
    """In the plane, and for similarities or equal boxes, a Bernoulli measure attains it."""
    ((value, bound, measures),) = peaks(Masses(carpet, log_counts(carpet)), np.zeros(1))
    if not -_PLANAR_ERROR <= value <= carpet.dimension + _PLANAR_ERROR:
        raise SolveError("the search for the Hausdorff dimension lost its precision")
    if abs(bound - value) > _PLANAR_ERROR:
        raise SolveError(f"the Hausdorff dimension could only be placed in [{value}, {bound}]")
    return Hausdorff(value, max(bound, value), measures, status, lower_bound=value)


def by_a_potential(carpet: Carpet, degree: int, status: Status) -> Hausdorff:
    """For a sponge: the best measure or cycle, below a potential of at most this degree."""
    if len(carpet.scales) > limits.POTENTIAL_MAPS:
        raise InputError(
            "the Hausdorff dimension of a sponge of unequal boxes is limited to "
            f"{limits.POTENTIAL_MAPS:,} maps"
        )
    maxima, bound, potential = both_bounds(Sponge.of(carpet), degree)
    value, _, measures = highest([(measure_dimension(carpet, w), w) for w in maxima.weights], bound)
    if not bound >= value:
        raise SolveError(f"a measure of dimension {value} breaks the potential's bound {bound}")
    found = Hausdorff(value, bound, measures, status, True, potential, value)
    return found if bound - value <= _MEETING else with_a_cycle(carpet, found, maxima.weights)


def with_a_cycle(carpet: Carpet, found: Hausdorff, peaks: Floats) -> Hausdorff:
    """A gap is reported only if a tiling shows that no Bernoulli measure reaches the cycle."""
    undecided, cycle = replace(found, ends_meet=False, has_gap=None), best_cycle(carpet, peaks)
    if cycle.value <= found.value + 2 * GAP_ERROR:
        return undecided
    if cycle.value > found.upper_bound:
        raise SolveError(f"a cycle of dimension {cycle.value} breaks the bound {found.upper_bound}")
    undecided = replace(undecided, lower_bound=cycle.value, cycle=cycle)
    with unless_it_fails("a bound above every Bernoulli measure"):
        weights, value, _ = tile(Sponge.of(carpet, grouped=True), found.maximisers[0], GAP_ERROR)
        if value > found.value + GAP_ERROR / 10:
            undecided = replace(undecided, value=value, maximisers=(weights,))
        if cycle.value > value + 2 * GAP_ERROR:
            return replace(undecided, has_gap=True)
    return replace(undecided, lower_bound=max(undecided.value, cycle.value))
