"""Seeded random Gatzouras–Lalley carpets."""

import math
import random
from collections.abc import Iterator
from decimal import ROUND_DOWN, Context
from fractions import Fraction

from glvar import limits
from glvar.carpets.carpet import Carpet


def random_carpets(count: int, maps: int = 8, seed: int = 0) -> Iterator[Carpet]:
    """`count` carpets of `maps` maps each. The n-th depends only on n, `maps` and `seed`.

    Each carpet draws a range for log(a/b) inside [1e-6, 60], and its maps spread over that range.
    """
    count = limits.whole_between("the number of carpets", count, 1, limits.SURVEY_CARPETS)
    maps = limits.whole_between("maps", maps, 1, limits.MAPS)
    return (_random_carpet(maps, f"random-{maps}-{seed}-{n}") for n in range(1, count + 1))


def _random_carpet(maps: int, name: str) -> Carpet:
    # Python promises the same `random()` from the same seed in every version; NumPy does not.
    draw = random.Random(name).random
    sizes = [1] * min(maps, 2 + int(draw() * math.sqrt(2 * maps)))
    for _ in range(maps - len(sizes)):
        sizes[int(draw() * len(sizes))] += 1
    shares = [0.01 - math.log(1 - draw()) for _ in sizes]
    scale = (0.999 - 0.5 * draw()) / sum(shares)
    least, most = [(1e-6, 60), (0.01, 3), (0.01, 15), (1, 60)][int(4 * draw())]
    columns = []
    for size, share in zip(sizes, shares, strict=True):
        width = _decimal(share * scale)
        heights = [float(width) * math.exp(-least * (most / least) ** draw()) for _ in range(size)]
        shrink = min(1.0, 0.999 / sum(heights))
        columns.append((width, [_decimal(height * shrink) for height in heights]))
    return Carpet.from_columns(columns, name=name)


def _decimal(value: float) -> Fraction:
    return Fraction(Context(prec=8, rounding=ROUND_DOWN).create_decimal_from_float(value))
