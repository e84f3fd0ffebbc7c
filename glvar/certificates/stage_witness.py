"""Finding a path, and multipliers for every order. Nothing here needs to be trusted.

The order with the highest bound is refined until its own path meets that bound. So an order that
loses is refined only as far as it takes to see that.
"""

import math
from fractions import Fraction

from flint import arb

from glvar.carpets.carpet import Carpet
from glvar.certificates.balls import ball, floor, precision, rounded
from glvar.certificates.barrier import Balls, Dual
from glvar.certificates.document import Piece, StageCertificate
from glvar.certificates.stage_verifier import Enclosed, bound, listed_orders, name, objection
from glvar.errors import SolveError
from glvar.progress import metered, tracked

_GUARDS = (20, 60, 250)  # nearly square maps, or ratios near 1, cost digits


def find_stage_certificate(carpet: Carpet, theta: Fraction, digits: int) -> StageCertificate:
    """A verified certificate whose bounds are at most 10^-digits apart."""
    lost = (1 // (1 - theta)).bit_length() * 3 // 10  # to the division by 1 − θ
    reason = None
    for guard in _GUARDS:
        places = digits + lost + guard
        try:
            with precision(math.ceil(3 * places * math.log2(10))):
                certificate = _attempt(carpet, theta, digits, places)
        except SolveError as error:
            reason = str(error)
            continue
        narrow = certificate.upper - certificate.lower <= Fraction(1, 10**digits)
        if (reason := objection(certificate) if narrow else "its bounds were too wide") is None:
            return certificate
    raise SolveError(
        f"no witness was found, even with {_GUARDS[-1]} digits to spare: {reason}. "
        "The spectrum itself comes with a numerical bound"
    )


def _attempt(carpet: Carpet, theta: Fraction, digits: int, places: int) -> StageCertificate:
    system, unit = Enclosed.of(carpet), Fraction(1, 10 ** (digits + 2))
    near = ball(10 * unit * (1 - theta))
    duals = {order: Dual(system, order, theta) for order in listed_orders(carpet)}
    centres = {order: duals[order].start() for order in tracked(duals, "orders of events")}
    bounds = {order: (dual.sigma @ centres[order].point.mu).mid() for order, dual in duals.items()}
    path: tuple[Piece, ...] = ()
    value = arb(0)
    with metered("digits") as meter:
        while True:
            order = max(bounds, key=bounds.__getitem__)
            dual, centre = duals[order], centres[order]
            if bounds[order] - value * ball(1 - theta) < 2 * near:
                break
            meter(max(0.0, float(dual.gap(centre).log() / near.log())))
            if dual.gap(centre) < near:
                latest = _path(dual, dual.types(centre, arb(10) ** -places), len(system.L), places)
                if (found := system.value(theta, latest)) > value:
                    path, value = latest, found
                    continue
                if centre.t > arb(10) ** places:
                    raise SolveError("the path does not meet the bound")
            centres[order] = dual.advance(centre)
            bounds[order] = (dual.sigma @ centres[order].point.mu).mid()

    multipliers = {}
    for order, centre in centres.items():
        kept = min(places + 10, len(str(floor(centre.t, 0))) + places - digits)
        multipliers[order] = tuple(floor(x, kept) for x in centre.point.mu)
    upper = max(bound(theta, order, mu) for order, mu in multipliers.items())
    return StageCertificate(
        carpet,
        theta,
        path,
        tuple((name(order), mu) for order, mu in multipliers.items()),
        lower=floor(value, digits + 2) - unit,
        upper=math.ceil(upper / unit) * unit,
    )


def _path(dual: Dual, types: Balls, size: int, places: int) -> tuple[Piece, ...]:
    pieces = []
    for stage in range(len(dual.sigma)):
        rows = dual.stage == stage
        weights = dict(zip(dual.map[rows].tolist(), types[rows], strict=True))
        pieces.append(Piece(floor(types[rows].sum(), places), rounded(weights, size, places)))
    return tuple(pieces)
