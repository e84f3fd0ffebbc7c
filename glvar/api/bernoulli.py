"""The dimensions of a Bernoulli measure, and its Assouad and lower spectra."""

from dataclasses import dataclass, field

import numpy as np

from glvar.api.weights import Weights, weighted
from glvar.arrays import Floats, Progress, allowance
from glvar.carpets.standings import Status, standing, status_of
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.display import Result
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.progress import solved_at
from glvar.results.curves import Curve, largest_miss
from glvar.variational.measures.ratios import RatioSolver

_TOUCHING = (
    "pieces or their projections touch, so the lower, box and Assouad dimensions and both spectra "
    "describe the approximate cubes, and may fail for balls"
)
#: The key of each dimension in the table of standings.
MEASURE_KEYS = {
    "lower": "measure_lower",
    "frostman": "measure_ends",
    "hausdorff": "measure_hausdorff",
    "box": "measure_ends",
    "assouad": "measure_assouad",
}


@dataclass(frozen=True)
class MeasureDimensions(Result):
    """In ascending order. `hausdorff` is also the information dimension, and `box` Minkowski's."""

    lower: float
    frostman: float
    hausdorff: float
    box: float
    assouad: float


@dataclass(frozen=True, eq=False)
class Bernoulli(Curve):
    """The two spectra over θ. Each bound lies beyond its value, on the side of the extreme."""

    kind: Kind
    status: Status  # of everything together
    tol: float
    ok: bool
    weights: Floats = field(repr=False)
    separated: bool
    dimensions: MeasureDimensions
    dimension_bounds: dict[str, float] = field(repr=False)  # all but `hausdorff`, a closed form
    dimension_status: dict[str, Status]
    curve_status: dict[str, Status]
    sources: dict[str, str]
    notes: tuple[str, ...]
    theta: Floats
    lower: Floats
    assouad: Floats
    lower_bound: Floats
    assouad_bound: Floats

    _COLUMNS = ("theta", "lower", "assouad", "lower_bound", "assouad_bound", "miss", "status")

    @property
    def miss(self) -> Floats:
        """At each θ, the larger distance to a bound."""
        return largest_miss(self.lower - self.lower_bound, self.assouad - self.assouad_bound)


def bernoulli(
    carpet: CarpetLike,
    theta: Thetas | None = None,
    *,
    weights: Weights = None,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Bernoulli:
    """The five dimensions of the measure, and its spectra at each θ in [0, 1].

    `weights` are numbers, or "uniform", "hausdorff", "box", "v@θ" or "w@θ"; or else the carpet's.

    >>> round(bernoulli("anttila", 0.5).dimensions.assouad, 9)
    2.554340758
    """
    carpet, thetas = as_carpet(carpet, "spectra of a measure"), thetas_or_grid(theta)
    require_tolerance(tol)
    measure = weighted(carpet, weights)
    status = status_of(measure.support, "measure_spectra")
    sparse, dense = (RatioSolver(measure.masses, sign, solver) for sign in (-1, 1))

    def both(at: float) -> tuple[float, ...]:
        least, most = sparse.solve(at), dense.solve(at)
        return least.value, least.bound, most.value, most.bound

    with family_of(measure.support).within_limits():
        found = np.array(
            [*solved_at(thetas, both, "spectra of the measure", progress), both(0), both(1)]
        )
    values, bounds = found[:, ::2], found[:, 1::2]
    ends = ("frostman", "box", "lower", "assouad")
    information = measure.masses.local_dimension(np.exp(measure.masses.log_weights)) + 0.0
    standings = {name: standing(measure.support, key) for name, key in MEASURE_KEYS.items()}
    return Bernoulli(
        kind=carpet.kind,
        status=status,
        tol=tol,
        ok=bool((abs(bounds - values) <= tol * allowance(values)).all()),
        weights=measure.weights,
        separated=measure.separated,
        dimensions=MeasureDimensions(
            hausdorff=information, **dict(zip(ends, values[-2:].ravel().tolist(), strict=True))
        ),
        dimension_bounds=dict(zip(ends, bounds[-2:].ravel().tolist(), strict=True)),
        dimension_status={name: found.status or status for name, found in standings.items()},
        curve_status={"lower": status, "assouad": status},
        sources={name: found.source for name, found in standings.items() if found.source},
        notes=(*measure.notes, *[_TOUCHING] * (not measure.separated)),
        theta=thetas,
        lower=values[:-2, 0],
        assouad=values[:-2, 1],
        lower_bound=bounds[:-2, 0],
        assouad_bound=bounds[:-2, 1],
    )
