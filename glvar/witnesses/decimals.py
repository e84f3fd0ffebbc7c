"""Balls and floats as the short exact numbers that a certificate holds."""

from fractions import Fraction

from flint import arb

from glvar.certificates.core import UndecidedError, total
from glvar.certificates.document import Enclosure


def floor(number: arb, places: int) -> Fraction:
    """The ball's midpoint, rounded down to so many decimal places."""
    if not number.is_finite():
        raise UndecidedError("the working precision was too low to enclose a number")
    mantissa, exponent = number.mid().man_exp()
    scaled = int(mantissa) * 10**places
    shift = int(exponent)
    return Fraction(scaled << shift if shift >= 0 else scaled >> -shift, 10**places)


def rounded(weights: dict[int, arb], size: int, places: int) -> tuple[Fraction, ...]:
    """Decimals that add up to exactly 1."""
    whole = total(weights.values())
    vector = [Fraction(0)] * size
    for i, weight in weights.items():
        vector[i] = max(floor(weight / whole, places), Fraction(0))
    vector[vector.index(max(vector))] += 1 - sum(vector)
    return tuple(vector)


def outwards(number: arb, digits: int) -> Enclosure:
    """Decimals around a far narrower ball, with a unit to spare, so that it stays inside."""
    low, unit = floor(number, digits + 2), Fraction(1, 10 ** (digits + 2))
    return (low, low) if number.is_zero() else (low - unit, low + 2 * unit)
