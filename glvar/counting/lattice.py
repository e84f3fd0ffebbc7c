"""Logarithms as integers, so that equal products of ratios have exactly equal logarithms.

The ratios are factored over pairwise coprime integers, and only those integers' logarithms are
rounded. Every multiplicative relation, such as (1/6)² = (1/4)(1/9), then holds exactly.
"""

import math
from collections.abc import Iterable
from decimal import localcontext
from fractions import Fraction

from glvar.carpets.numbers import precise_log


def integer_logs(ratios: Iterable[Fraction]) -> tuple[dict[Fraction, int], int]:
    """log(1/ratio) for each ratio, in units of 1/unit, and the unit: 10^40 or more."""
    distinct = set(ratios)
    numbers = {n for ratio in distinct for n in ratio.as_integer_ratio()}
    places = 40 + min(max(numbers).bit_length() // 2, 360)
    with localcontext(prec=places + 10):
        basis = {base: int(precise_log(base).scaleb(places)) for base in _coprime_basis(numbers)}

    def log(number: int) -> int:
        result = 0
        for base, value in basis.items():
            while number % base == 0:
                number //= base
                result += value
        return result

    return {x: log(x.denominator) - log(x.numerator) for x in distinct}, 10**places


def _coprime_basis(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime integers of which every number is a product.

    >>> sorted(_coprime_basis([12, 18, 35]))
    [2, 3, 35]
    """
    basis: list[int] = []
    pending = sorted(numbers)
    while pending:
        number = pending.pop()
        if number == 1:
            continue
        for base in basis:
            if (common := math.gcd(number, base)) > 1:
                basis.remove(base)
                pending += [common, base // common, number // common]
                break
        else:
            basis.append(number)
    return basis
