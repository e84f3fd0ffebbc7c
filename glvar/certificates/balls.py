"""Arb's balls: making them, and holding their precision steady."""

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
