"""The claims that need no witness: what the verifier proves is rounded, and then checked again."""

import math
from fractions import Fraction

from flint import arb

from glvar.carpets.carpet import Carpet
from glvar.certificates import dimensions, shape
from glvar.certificates.core import UndecidedError, precision
from glvar.certificates.document import DimensionCertificate, Enclosure, ShapeCertificate
from glvar.errors import InputError, SolveError
from glvar.witnesses.decimals import floor, outwards

_GUARDS = 128, 1024  # bits; nearly square maps, or ratios near 1, cost some
_PLACES = 9  # of the ends of a stretch, which lie well inside what was proved


def _bits(digits: int, guard: int) -> int:
    return math.ceil((digits + 2) * math.log2(10)) + guard


def enclose_dimensions(carpet: Carpet, digits: int) -> DimensionCertificate:
    if reason := dimensions.refusal(carpet):
        raise InputError(reason)
    for guard in _GUARDS:
        with precision(_bits(digits, guard)):
            try:
                balls = dimensions.enclosed(carpet)
                bounds = {name: outwards(ball, digits) for name, ball in balls.items()}
            except UndecidedError as error:
                reason = str(error)
                continue
        if not (reason := dimensions.objection(found := DimensionCertificate(carpet, bounds))):
            return found
    raise SolveError(f"the dimensions were not enclosed: {reason}")


def _within(start: arb, end: arb) -> Enclosure:
    unit = Fraction(1, 10**_PLACES)
    first = Fraction(0) if start.is_zero() else floor(start, _PLACES) + 2 * unit
    return first, floor(end, _PLACES) - unit


def enclose_shape(carpet: Carpet, digits: int) -> ShapeCertificate:
    if reason := shape.refusal(carpet):
        raise InputError(f"the claim shape does not apply: {reason}")
    for guard in _GUARDS:
        with precision(_bits(digits, guard)):
            try:
                proved = shape.Prover(carpet).shape()
                transitions = tuple(
                    (outwards(theta, digits), order) for theta, order in proved.transitions
                )
                inside = [(_within(start, end), name) for start, end, name in proved.stretches]
            except UndecidedError as error:
                reason = str(error)
                continue
        found = ShapeCertificate(carpet, transitions, tuple(x for x in inside if x[0][0] < x[0][1]))
        if not (reason := shape.objection(found)):
            return found
    raise SolveError(f"the shape is undecided, so no number of transitions is claimed: {reason}")
