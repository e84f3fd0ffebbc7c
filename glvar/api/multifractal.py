"""The L^q spectrum of a Bernoulli measure by optimisation, and its multifractal spectrum."""

from dataclasses import dataclass, field, replace

import numpy as np

from glvar import limits
from glvar.api.weights import Weights, weighted
from glvar.arrays import Floats, Progress, allowance
from glvar.carpets.numbers import Number, exact
from glvar.carpets.standings import Status, standing, status_of, together
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.display import Result
from glvar.errors import InputError, unless_it_fails
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, one_or_several
from glvar.geometry.masses import Masses, measure_dimension
from glvar.hausdorff_search.peaks import peaks
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.progress import solved_at
from glvar.results.curves import Curve, largest_miss
from glvar.variational.measures.moments import MomentSolver
from glvar.variational.measures.ratios import RatioSolver

DEFAULT_REACH = 5  # of the default grid of q

_SEARCHED = 20.0  # kinks are sought for |q| up to this, or up to the largest that is asked for
_NEAR_ONE = 1e-5  # nearer, the quotient D_q loses more digits than the trapezium rule does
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
    lq_sources: tuple[str | None, ...] = field(repr=False)  # of the theorem at each q
    dq: Floats  # the generalised dimension T(q)/(1 − q), with its limits at 1 and ±∞
    dq_bound: Floats = field(repr=False)  # the same of `bound`: above dq for q < 1, below for q > 1

    _COLUMNS = (
        *("q", "lq", "bound", "beta", "beta_bound", "alpha", "f", "legendre_alpha", "legendre_f"),
        *("dq", "dq_bound", "miss", "lq_status", "beta_status"),
    )
    _DETAILS = ("measures",)

    @property
    def miss(self) -> Floats:
        """At each q, the largest of the distances to the bounds, and of β's excess over T."""
        excess = np.maximum(self.beta - self.bound, 0)
        at_infinity = np.where(np.isinf(self.q), self.dq_bound - self.dq, 0)
        return largest_miss(self.bound - self.lq, self.beta_bound - self.beta, excess, at_infinity)


def q_array(q: Thetas | None) -> Floats:
    """One q or several; by default, halves up to the default reach."""
    if q is None:
        return np.linspace(-DEFAULT_REACH, DEFAULT_REACH, 4 * DEFAULT_REACH + 1)
    return np.array([_one_q(value) for value in one_or_several(q, "q")])


def _one_q(given: Number) -> float:
    name = str(given).strip().lower().replace("−", "-")
    if name.lstrip("+-") in ("inf", "infinity", "∞"):
        return -np.inf if name.startswith("-") else np.inf
    if abs(value := exact(given, "q")) > limits.LARGEST_Q:
        raise InputError(
            f"q must lie between {-limits.LARGEST_Q:,} and {limits.LARGEST_Q:,}, or be inf or -inf"
        )
    return float(value)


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

    `weights` are as for `bernoulli`. At q = ±∞ there is only `dq`.

    >>> found = multifractal("fraser", 2)
    >>> round(float(found.lq[0]), 8), [round(kink.q, 3) for kink in found.transitions]
    (-0.95662444, [0.237])
    """
    carpet, qs = as_carpet(carpet, "multifractal spectrum"), q_array(q)
    require_tolerance(tol)
    finite = np.isfinite(qs)
    measure = weighted(carpet, weights)
    searched = max(_SEARCHED, float(abs(qs[finite]).max(initial=0)) + 1)
    support, notes = measure.support, [*measure.notes, *[_TOUCHING] * (not measure.separated)]
    statuses = {key: status_of(support, key) for key in ("lq", "negative_lq", "measure_ends")}
    lq_status = tuple(statuses[_key(at)] for at in qs.tolist())
    moments = MomentSolver(measure.masses, solver)
    lq, bound, slope = np.full((3, len(qs)), np.nan)
    with family_of(support).within_limits():
        solved = solved_at(qs[finite], moments.solve, "L^q spectrum", progress)
        _, lq[finite], bound[finite], slope[finite] = np.reshape(solved, (-1, 4)).T
        dq, dq_bound = _generalised_dimensions(measure.masses, qs, lq, bound, slope, solver)
    kinks, sought = tuple[Kink, ...](), 0.0
    with unless_it_fails("the kinks of T(q)", notes):
        kinks = tuple(Kink(at, moments.solve(at).value) for at in moments.kinks(searched))
        sought = searched

    beta_status, _, reason = standing(support, "multifractal")
    beta, beta_bound, alpha, f = np.full((4, len(qs)), np.nan)
    measures: list[Floats | None] = [None] * len(qs)
    places = [] if reason else np.flatnonzero(finite).tolist()
    for n, peak in zip(places, peaks(measure.masses, qs[finite]) if places else (), strict=True):
        w, beta[n], beta_bound[n] = peak.measures[0], peak.value, peak.bound
        alpha[n], f[n] = measure.masses.local_dimension(w), measure_dimension(support, w)
        measures[n] = measure.on_listed_maps(w)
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
        measures=tuple(measures),
        legendre_alpha=-slope,
        legendre_f=lq - qs * slope,
        transitions=kinks,
        searched=sought,
        lq_sources=tuple(standing(support, _key(at)).source for at in qs.tolist()),
        dq=dq,
        dq_bound=dq_bound,
    )
    return replace(found, ok=bool((found.miss <= tol * allowance(np.where(finite, lq, dq))).all()))


def _key(q: float) -> str:
    """In the table of standings. D_∞ is the Frostman dimension, and D_−∞ the box dimension."""
    return "measure_ends" if np.isinf(q) else "lq" if q >= 0 else "negative_lq"


def _generalised_dimensions(
    masses: Masses, qs: Floats, lq: Floats, bound: Floats, slope: Floats, solver: str | None
) -> tuple[Floats, Floats]:
    """D_q and its bound. D_q is the mean of −T' from 1 to q, and −T'(1) is dim μ."""
    information = masses.local_dimension(np.exp(masses.log_weights)) + 0.0
    is_near = abs(1 - qs) < _NEAR_ONE
    dq, dq_bound = np.array([lq, bound]) / np.where(is_near, np.nan, 1 - qs)
    dq[is_near] = np.where(qs == 1, information, (information - slope) / 2)[is_near]
    for sign in -1, 1:
        if (at_infinity := qs == -sign * np.inf).any():
            limit = RatioSolver(masses, sign, solver).solve(0.0)
            dq[at_infinity], dq_bound[at_infinity] = limit.value, limit.bound
    return dq, dq_bound
