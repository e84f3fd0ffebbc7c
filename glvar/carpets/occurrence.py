"""Which sets of coordinates occur.

A proper set S occurs if some probability vector has χ_k < χ_l for all k in S and l outside it:
some cylinder is longer along every axis of S than along any other. A set is left out only if it
is proved not to occur. One too many asks for more separation, and changes no program's value.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import Any

from glvar.carpets.numbers import log_ratio, precise_log

Axes = tuple[int, ...]
_Ratios = tuple[Fraction, Fraction]

_ROUGH = 1e-12  # far above the relative error of a cost in floating point
_MOST_DIGITS = 1_000


def occurring_sets(scales: Iterable[tuple[Fraction, ...]], dimension: int) -> tuple[Axes, ...]:
    """The proper sets of coordinates that occur, smallest first."""
    scales = list(scales)
    distinct = cache(lambda: set(scales))

    @cache
    def can_exceed(*pairs: tuple[int, int]) -> bool:
        if len(pairs) == 1:
            ((longer, shorter),) = pairs
            return any(scale[longer] > scale[shorter] for scale in scales)
        (i, j), (k, m) = pairs
        return _both_can_exceed_one({(s[i] / s[j], s[k] / s[m]) for s in distinct()})

    def occurs(axes: Axes) -> bool:
        """Each inequality, and each two together. In space there are no more."""
        pairs = [(k, other) for k in axes for other in range(dimension) if other not in axes]
        return all(can_exceed(*some) for n in (1, 2) for some in combinations(pairs, n))

    sizes = range(1, dimension)
    return tuple(filter(occurs, (S for n in sizes for S in combinations(range(dimension), n))))


def _both_can_exceed_one(ratios: set[_Ratios]) -> bool:
    """Whether some product of the pairs has both entries above 1.

    In logarithms: whether a convex hull in the plane meets the open positive quadrant. If no
    point lies there, the chord between the two cheapest trades of one entry for the other decides.
    """
    if any(first > 1 and second > 1 for first, second in ratios):
        return True
    sides = [
        [(first, second) for first, second in ratios if first > 1],
        [(second, first) for first, second in ratios if second > 1],
    ]
    if not all(sides):
        return False
    rough = [[_cost(*trade) for trade in trades] for trades in sides]
    if abs((product := min(rough[0]) * min(rough[1])) - 1) > _ROUGH:
        return product < 1
    sides = [_cheapest(*side, 1 + _ROUGH) for side in zip(sides, rough, strict=True)]
    # Products of logarithms have no exact comparison. A ratio near 1 costs at most 100 digits.
    digits = 100 + max(x.denominator.bit_length() for pair in ratios for x in pair)
    with localcontext(prec=2 * min(digits, _MOST_DIGITS)) as context:
        margin = 1 + Decimal(10) ** -(context.prec // 2)
        costs = [[-precise_log(loss) / precise_log(gain) for gain, loss in side] for side in sides]
        if min(costs[0]) * min(costs[1]) > margin:
            return False
        first, second = (_cheapest(*side, margin) for side in zip(sides, costs, strict=True))
    pairs = [*((trade, second[0]) for trade in first), *((first[0], trade) for trade in second)]
    return not all(_cancel(*pair) for pair in pairs)


def _cost(gain: Fraction, loss: Fraction) -> float:
    return log_ratio(Fraction(1), loss) / log_ratio(gain, Fraction(1))


def _cheapest(trades: list[_Ratios], costs: Sequence[Any], margin: Any) -> list[_Ratios]:
    most = min(costs) * margin
    return [trade for trade, cost in zip(trades, costs, strict=True) if cost <= most]


def _cancel(first: _Ratios, second: _Ratios) -> bool:
    """Whether two costs are proved to have the product 1, as (2, 1/3) and (9, 1/4) do."""
    (gain, loss), (other_gain, other_loss) = first, second
    return any(
        (power := rational_power(1 / loss, a)) is not None
        and power == rational_power(b, 1 / other_loss)
        for a, b in ((gain, other_gain), (other_gain, gain))
    )


def rational_power(x: Fraction, y: Fraction) -> Fraction | None:
    """log x / log y for x, y > 1, if it is rational: Euclid's algorithm on the exponents.

    >>> rational_power(Fraction(8), Fraction(4)), rational_power(Fraction(6), Fraction(2))
    (Fraction(3, 2), None)
    """
    small, base = sorted((x, y))
    while small > 1:
        if base.numerator % small.numerator or base.denominator % small.denominator:
            return None
        small, base = sorted((small, base / small))
    return Fraction(*(round(math.log(z.numerator, base.numerator)) for z in (x, y)))
