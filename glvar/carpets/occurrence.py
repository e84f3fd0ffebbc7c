"""Which sets of coordinates occur.

A proper set S occurs if some probability vector has χ_k < χ_l for all k in S and l outside it:
some cylinder is longer along every axis of S than along any other.
"""

from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations

from glvar.carpets.numbers import log_ratio, precise_log

Axes = tuple[int, ...]
_Ratios = tuple[Fraction, Fraction]


def occurring_sets(scales: Iterable[tuple[Fraction, ...]], dimension: int) -> tuple[Axes, ...]:
    """The proper sets of coordinates that occur, smallest first."""
    scales = list(scales)
    found = []
    for size in range(1, dimension):
        for axes in combinations(range(dimension), size):
            pairs = [(k, other) for k in axes for other in range(dimension) if other not in axes]
            if len(pairs) == 1:
                ((longer, shorter),) = pairs
                occurs = any(scale[longer] > scale[shorter] for scale in scales)
            else:
                (i, j), (k, m) = pairs
                occurs = _both_can_exceed_one({(s[i] / s[j], s[k] / s[m]) for s in set(scales)})
            if occurs:
                found.append(axes)
    return tuple(found)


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
    # Products of logarithms have no exact comparison. Distinct ones differ well within this many
    # digits, so what is left over is a true tie, such as (2, 1/3) against (1/4, 9).
    digits = 100 + max(x.denominator.bit_length() for pair in ratios for x in pair)
    with localcontext(prec=2 * min(digits, 1000)) as context:
        product = _least_cost(sides[0]) * _least_cost(sides[1])
        return product < 1 - Decimal(10) ** -(context.prec // 2)


def _least_cost(trades: list[_Ratios]) -> Decimal:
    one = Fraction(1)
    rough = [log_ratio(one, loss) / log_ratio(gain, one) for gain, loss in trades]
    near_least = min(rough) * (1 + 1e-12)
    return min(
        -precise_log(loss) / precise_log(gain)
        for (gain, loss), cost in zip(trades, rough, strict=True)
        if cost <= near_least
    )
