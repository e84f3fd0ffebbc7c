"""Finding a witness (v, w, t) in high precision. Nothing here needs to be trusted.

The best t minimises the convex function t − g(t)/φ on [t_min, t_max]. It is bracketed by two
tangents of g, one steeper than φ and one flatter. Their measures z(t, column), mixed so that
Γ(w) = φ, attain the height at which the tangents cross, so the bounds close together.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from glvar.carpets.carpet import Carpet
from glvar.certificates.core import UndecidedError, precision, total
from glvar.certificates.document import Certificate
from glvar.certificates.theorem import Enclosures, objection, phi_of
from glvar.errors import SolveError
from glvar.witnesses.decimals import floor, rounded


@dataclass(frozen=True)
class _BallTangent:
    """The least column function at t: its value, two derivatives, and conditional weights."""

    t: arb
    g: arb
    slope: arb
    bend: arb
    weights: dict[int, arb]  # divided by log(1/a), so that mixing them mixes the slopes


def find_certificate(carpet: Carpet, theta: Fraction, digits: int) -> Certificate:
    """A verified certificate whose bounds are at most 10^-digits apart."""
    for guard in (10, 40, 400):  # nearly square maps, or ratios near 1, cost digits
        try:
            certificate = _attempt(carpet, theta, digits, guard)
        except UndecidedError:
            continue
        is_narrow = certificate.upper - certificate.lower <= Fraction(1, 10**digits)
        if is_narrow and objection(certificate) is None:
            return certificate
    raise SolveError(f"no witness for {digits} digits was found; try fewer digits")


def _attempt(carpet: Carpet, theta: Fraction, digits: int, guard: int) -> Certificate:
    places = digits + guard
    with precision(math.ceil((places + guard) * math.log2(10)) + 32):
        constants = Enclosures.of(carpet)
        t, weights = _optimum(constants, phi_of(theta, constants.kappa_max).mid(), places)
        kappas = [(b / a).mid() for a, b in zip(constants.A, constants.B, strict=True)]
        eccentric = kappas.index(max(kappas))
        v = tuple(Fraction(i == eccentric) for i in range(len(kappas)))
        w, multiplier = rounded(weights, len(v), places), floor(t, places)
        lower, upper = constants.lower(theta, v, w), constants.upper(theta, multiplier)
        # A unit to spare on each side lets a verifier succeed at any sufficient precision.
        unit = Fraction(1, 10 ** (digits + 2))
        claim = floor(lower, digits + 2) - unit, floor(upper, digits + 2) + 2 * unit
    return Certificate(carpet, theta, v, w, multiplier, *claim)


def _tangent(constants: Enclosures, t: arb) -> _BallTangent:
    t = t.mid()
    at = {column: column.psi(t) for column in constants.columns}
    least = min(at, key=lambda column: at[column][0].mid())
    g, slope, bend = at[least]
    counts, B = constants.counts, constants.B
    powers = {i: counts[i] * (-t * B[i]).exp() for i in constants.members[least.number]}
    size = total(powers.values()) * least.A
    return _BallTangent(t, g.mid(), slope.mid(), bend, {i: x / size for i, x in powers.items()})


def _optimum(constants: Enclosures, phi: arb, places: int) -> tuple[arb, dict[int, arb]]:
    t_max = max(column.dimension.mid() for column in constants.columns)
    left, right = _tangent(constants, constants.t_min), _tangent(constants, t_max)
    if left.slope <= phi:
        return left.t, left.weights
    if right.slope >= phi:
        return right.t, right.weights
    for step in range(10 * places):
        share = ((phi - right.slope) / (left.slope - right.slope)).mid()
        intercepts = [end.slope * end.t - end.g for end in (left, right)]
        attained = (share * intercepts[0] + (1 - share) * intercepts[1]) / phi
        best = min(left, right, key=lambda end: (end.t - end.g / phi).mid())
        if (best.t - best.g / phi - attained).mid() < arb(10) ** -places:
            break
        # Tangents cross near a corner of g; on a smooth stretch Newton's step is the fast one.
        t = (intercepts[0] - intercepts[1]) / (left.slope - right.slope)
        newton = best.t + (phi - best.slope) / best.bend
        if step % 2 and left.t < newton < right.t:
            t = newton
        middle = _tangent(constants, t)
        left, right = (middle, right) if middle.slope >= phi else (left, middle)
    mixture = {i: share * weight for i, weight in left.weights.items()}
    for i, weight in right.weights.items():
        mixture[i] = mixture.get(i, arb(0)) + (1 - share) * weight
    return best.t, mixture
