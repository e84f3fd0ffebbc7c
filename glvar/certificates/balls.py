"""Arb's balls: making them, rounding them, and holding their precision steady."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

_PRECISION = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work to so many bits. python-flint has one precision for all threads, so they take turns."""
    with _PRECISION, ctx.workprec(bits):
        yield


def ball(number: Fraction | int) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def total(terms: Iterable[arb]) -> arb:
    return sum(terms, arb(0))


def floor(number: arb, places: int) -> Fraction:
    """The ball's midpoint, rounded down to so many decimal places."""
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
