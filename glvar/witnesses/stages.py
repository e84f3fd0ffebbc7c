"""Finding a path, and multipliers for every order. Nothing here needs to be trusted.

The engine gives each order its first multipliers, and for most those are enough. The order with the
highest bound is then refined in high precision, until its own path meets that bound.
"""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from flint import arb

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.certificates.core import UndecidedError, ball, precision
from glvar.certificates.document import Piece, StageCertificate
from glvar.certificates.stages import Enclosed, Order, bound, listed_orders, name, objection
from glvar.errors import SolveError
from glvar.formats.theta import rho_of
from glvar.progress import metered, tracked
from glvar.variational.stages.order import OrderSolver
from glvar.variational.stages.solver import StageSolver
from glvar.witnesses.barrier import Balls, Centre, Dual
from glvar.witnesses.decimals import floor, rounded

Multipliers = tuple[Fraction, ...]

#: Each try's spare digits, and the slack past which a fibre is dropped. With None, the try makes no
#: use of the engine, which cannot tell a θ from 1 or from a kink when they differ by rounding.
_TRIES = (20, 1e-3), (20, None), (60, None), (250, None)
_RAISE = 1e-8  # of the engine's multipliers, to make them feasible beyond doubt


def find_stage_certificate(carpet: Carpet, theta: Fraction, digits: int) -> StageCertificate:
    """A verified certificate whose bounds are at most 10^-digits apart."""
    lost = (1 // (1 - theta)).bit_length() * 3 // 10  # to the division by 1 − θ
    orders, reason = listed_orders(carpet), None
    for guard, slack in _TRIES:
        places = digits + lost + guard
        try:
            starts = _from_the_engine(carpet, orders, float(theta)) if slack else {}
            with precision(math.ceil(3 * places * math.log2(10))):
                certificate = _attempt(carpet, theta, digits, places, starts, slack or 0.0)
        except (SolveError, UndecidedError) as error:
            reason = str(error)
            continue
        narrow = certificate.upper - certificate.lower <= Fraction(1, 10**digits)
        if (reason := objection(certificate) if narrow else "its bounds were too wide") is None:
            return certificate
    raise SolveError(
        f"no witness was found, even with {guard} digits to spare: {reason}. "
        "The spectrum itself comes with a numerical bound"
    )


def _from_the_engine(carpet: Carpet, orders: list[Order], theta: float) -> dict[Order, Multipliers]:
    """For each order, multipliers that are nearly its best, or whose bound is below the maximum."""
    if min(theta, 1 - theta) < _RAISE:
        raise SolveError("θ is too near an end for floating point")
    solver, starts = StageSolver(carpet, by_symmetry=False), {}
    below = solver.best(theta).value - 1e4 * _RAISE / (1 - theta)
    named = {name(order): order for order in orders}
    for order in tracked(solver.orders, "orders of events"):
        found = order.solve(rho_of(theta), None, floor=below)
        if found.multipliers is None:
            continue
        # Farkas's multipliers give as low a bound as one likes, once they are large enough.
        sizes = 10.0 ** np.arange(13 if found.is_infeasible else 1)
        for multipliers in np.outer(sizes, found.multipliers):
            if order.line(multipliers).at(theta) < below * (1 - theta):
                break
        starts[named[order.name]] = _as_in_the_certificate(order, multipliers)
    return starts


def _as_in_the_certificate(order: OrderSolver, multipliers: Floats) -> Multipliers:
    """The engine measures a side's way to r from R, and the certificate from the word's start."""
    own = order.by_event(multipliers)
    rise = order.raised(multipliers) + _RAISE * max(1, abs(multipliers).max())
    mu = (own[e] - own[f"{e[:-1]}r"] if e.endswith("R") else own[e] + rise for e in own)
    return tuple(Fraction(repr(float(x))) for x in mu)


def _attempt(
    carpet: Carpet,
    theta: Fraction,
    digits: int,
    places: int,
    starts: Mapping[Order, Multipliers],
    slack: float,
) -> StageCertificate:
    system, unit = Enclosed.of(carpet), Fraction(1, 10 ** (digits + 2))
    near, multipliers = ball(10 * unit * (1 - theta)), dict(starts)
    bounds = {
        order: ball(bound(theta, order, starts[order]) * (1 - theta))
        if order in starts
        else arb("inf")
        for order in listed_orders(carpet)
    }
    refined: dict[Order, tuple[Dual, Centre]] = {}
    path: tuple[Piece, ...] = ()
    value = arb(0)
    with metered("digits") as meter:
        while True:
            order = max(bounds, key=lambda order: bounds[order].mid())
            if bounds[order] - value * ball(1 - theta) < 2 * near:
                break
            if order not in refined:
                dual = Dual(system, order, theta)
                centre = (
                    dual.start_near(starts[order], 10 * _RAISE, slack)
                    if order in starts
                    else dual.start()
                )
            else:
                dual, centre = refined[order]
                meter(max(0.0, float(dual.gap(centre).log() / near.log())))
                if dual.gap(centre) < near:
                    latest = _path(
                        dual, dual.types(centre, arb(10) ** -places), len(system.L), places
                    )
                    if (found := system.value(theta, latest)) > value:
                        path, value = latest, found
                        continue
                    if centre.t > arb(10) ** places:
                        raise SolveError("the path does not meet the bound")
                centre = dual.advance(centre)
            refined[order], bounds[order] = (dual, centre), (dual.sigma @ centre.point.mu).mid()

    for order, (_, centre) in refined.items():
        kept = min(places + 10, len(str(floor(centre.t, 0))) + places - digits)
        multipliers[order] = tuple(floor(x, kept) for x in centre.point.mu)
    upper = max(bound(theta, order, mu) for order, mu in multipliers.items())
    return StageCertificate(
        carpet,
        theta,
        path,
        tuple((name(order), multipliers[order]) for order in bounds),
        lower=floor(value, digits + 2) - unit,
        upper=math.ceil(upper / unit) * unit,
    )


def _path(dual: Dual, types: Balls, size: int, places: int) -> tuple[Piece, ...]:
    pieces = []
    for stage in np.unique(dual.stage):
        rows = dual.stage == stage
        weights = dict(zip(dual.map[rows].tolist(), types[rows], strict=True))
        pieces.append(Piece(floor(types[rows].sum(), places), rounded(weights, size, places)))
    return tuple(pieces)
