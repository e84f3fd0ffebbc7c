"""The L^q spectrum of a Bernoulli measure by optimisation, and its multifractal spectrum."""

from dataclasses import dataclass, field, replace

import numpy as np

from glvar import limits
from glvar.api.curves import Curve, largest_miss, solved_at, within_limits
from glvar.api.weights import Weights, weighted
from glvar.arrays import Floats, Progress
from glvar.carpets.numbers import exact
from glvar.carpets.standings import Status, standing, status_of, together
from glvar.carpets.system import Kind
from glvar.display import Result
from glvar.duality.comparison import require_tolerance
from glvar.duality.peaks import peaks
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.masses import allowance, measure_dimension
from glvar.geometry.theta import Thetas, one_or_several
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.measures.moments import MomentSolver

DEFAULT_REACH = 5  # of the default grid of q

_SEARCHED = 20.0  # kinks are sought for |q| up to this, or up to the largest that is asked for
_TOUCHING = (
    "pieces or their projections touch, so T for q < 0 and the multifractal spectrum describe the "
    "approximate cubes, and may fail for balls"
)


@dataclass(frozen=True)
class Kink(Result):
    """The slope of the L^q spectrum jumps here."""

    q: float
    value: float


@dataclass(frozen=True, eq=False)
class Multifractal(Curve):
    """Arrays over q. `beta`, `alpha` and `f` are NaN for a sponge of unequal boxes."""

    kind: Kind
    status: Status  # of everything together
    tol: float
    ok: bool
    weights: Floats = field(repr=False)
    separated: bool
    notes: tuple[str, ...]
    q: Floats
    lq: Floats  # T(q)
    bound: Floats
    lq_status: tuple[Status, ...] = field(repr=False)
    source: str | None  # of the theorem for q ≥ 0, if there is one
    beta: Floats
    beta_bound: Floats = field(repr=False)
    alpha: Floats
    f: Floats
    beta_status: Status | None
    measures: tuple[Floats | None, ...] = field(repr=False)  # of dimension f, where μ has α
    # The point of the Legendre transform of T at which its slope is q.
    legendre_alpha: Floats = field(repr=False)
    legendre_f: Floats = field(repr=False)
    transitions: tuple[Kink, ...]
    searched: float  # for kinks, up to this size of q

    _COLUMNS = (
        *("q", "lq", "bound", "beta", "beta_bound", "alpha", "f", "legendre_alpha", "legendre_f"),
        *("miss", "lq_status", "beta_status"),
    )

    @property
    def miss(self) -> Floats:
        """At each q, the largest of the distances to the bounds, and of β's excess over T."""
        excess = np.maximum(self.beta - self.bound, 0)
        return largest_miss(self.bound - self.lq, self.beta_bound - self.beta, excess)


def q_array(q: Thetas | None) -> Floats:
    """One q or several; by default, halves up to the default reach."""
    if q is None:
        return np.linspace(-DEFAULT_REACH, DEFAULT_REACH, 4 * DEFAULT_REACH + 1)
    values = [exact(value, "q") for value in one_or_several(q, "q")]
    if max(map(abs, values)) > limits.LARGEST_Q:
        raise InputError(f"q must lie between {-limits.LARGEST_Q:,} and {limits.LARGEST_Q:,}")
    return np.array(values, dtype=float)


def multifractal(
    carpet: CarpetLike,
    q: Thetas | None = None,
    *,
    weights: Weights = None,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Multifractal:
    """T(q), with Σ μ(Q)^q ≈ δ^−T(q); and β(q) = f − qα, with the point (α, f) of the spectrum.

    `weights` are as for `bernoulli`.

    >>> found = multifractal("fraser", 2)
    >>> round(float(found.lq[0]), 8), [round(kink.q, 3) for kink in found.transitions]
    (-0.95662444, [0.237])
    """
    carpet, qs = as_carpet(carpet), q_array(q)
    require_tolerance(tol)
    measure, searched = weighted(carpet, weights), max(_SEARCHED, float(abs(qs).max()) + 1)
    support, notes = measure.support, [*measure.notes, *[_TOUCHING] * (not measure.separated)]
    statuses = {key: status_of(support, key) for key in ("lq", "negative_lq")}
    lq_status = tuple(statuses["lq" if at >= 0 else "negative_lq"] for at in qs.tolist())
    moments = MomentSolver(measure.masses, solver)
    with within_limits(support):
        kinks = tuple(Kink(at, moments.solve(at).value) for at in moments.kinks(searched))
        lq, bound, slope = np.array(solved_at(qs, moments.solve, "L^q spectrum", progress)).T

    beta_status, _, reason = standing(support, "multifractal")
    (beta, beta_bound, alpha, f), measures = np.full((4, len(qs)), np.nan), list[Floats | None]()
    for n, peak in enumerate([] if reason else peaks(measure.masses, qs)):
        w, beta[n], beta_bound[n] = peak.measures[0], peak.value, peak.bound
        alpha[n], f[n] = measure.masses.local_dimension(w), measure_dimension(support, w)
        measures.append(measure.on_listed_maps(w))
    found = Multifractal(
        kind=carpet.kind,
        status=together([*lq_status, beta_status]),
        tol=tol,
        ok=True,
        weights=measure.weights,
        separated=measure.separated,
        notes=(*notes, reason) if reason else tuple(notes),
        q=qs,
        lq=lq,
        bound=bound,
        lq_status=lq_status,
        source=standing(support, "lq").source,
        beta=beta,
        beta_bound=beta_bound,
        alpha=alpha,
        f=f,
        beta_status=beta_status,
        measures=tuple(measures) or (None,) * len(qs),
        legendre_alpha=-slope,
        legendre_f=lq - qs * slope,
        transitions=kinks,
        searched=searched,
    )
    return replace(found, ok=bool((found.miss <= tol * np.vectorize(allowance)(lq)).all()))
