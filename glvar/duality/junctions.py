"""Crossings at which two column functions have nearly the same slope.

Floating point places such a crossing badly. Either the functions touch to an odd order k ≥ 3,
and the crossing is the simple zero of their (k−1)-th derivatives' difference, or it is an ordinary
crossing, and Newton's method refines it in decimal arithmetic on the exact ratios.
"""

from decimal import Decimal, localcontext

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import precise_log
from glvar.carpets.system import projected_classes
from glvar.duality.envelope import with_margins
from glvar.duality.pressure import jet, only
from glvar.geometry.columns import Columns, columns_of

#: At a tie, derivatives agree if they differ by less than this, relative to their size.
CONTACT_TOLERANCE = 1e-9

_SHALLOW = 1e-4  # relative; floats place a crossing well if its slopes differ by more
_HIGHEST_ORDER = 11
_LAST_STEP = 1e-18  # of Newton's method; a float cannot show it


def refine_crossing(
    carpet: Carpet, pair: tuple[int, int], t: float, bracket: tuple[float, float]
) -> tuple[float, int]:
    """The crossing near t, and the first derivative in which the two columns differ there."""
    both = only(columns_of(carpet), *pair)
    _, slopes, bends = jet(both, t, 2)[:, 0]
    if abs(slopes[1] - slopes[0]) > _SHALLOW * slopes[0]:
        return t, 1
    if (bends < 0).all():
        for order in range(3, _HIGHEST_ORDER + 1, 2):
            if (contact := _contact(both, t, order, bracket)) is not None:
                return contact, order
    return _polish(carpet, pair, t, bracket), 1


def _contact(both: Columns, t: float, order: int, bracket: tuple[float, float]) -> float | None:
    for _ in range(20):
        derivatives = jet(both, t, order)[:, 0]
        difference = derivatives[:, 1] - derivatives[:, 0]
        if difference[order] == 0:
            return None
        t -= difference[order - 1] / difference[order]
        if not bracket[0] < t < bracket[1]:
            return None
    bend = -derivatives[2, 0]
    spread = np.sqrt(bend * both.column_A[0])
    sizes = np.maximum(abs(derivatives[:, 0]), bend * spread ** (np.arange(order + 1) - 2.0))
    relative = abs(difference) / sizes
    touches = (
        abs(difference[0]) <= with_margins(both, t)[1].sum()
        and relative[1:order].max() <= CONTACT_TOLERANCE
        and relative[order] > 1000 * CONTACT_TOLERANCE
    )
    return float(t) if touches else None


def _polish(carpet: Carpet, pair: tuple[int, int], t: float, bracket: tuple[float, float]) -> float:
    column = projected_classes(carpet, (0,))
    with localcontext(prec=50):
        terms = []
        for j in pair:
            maps = np.flatnonzero(column == j)
            heights = [(carpet.counts[i], precise_log(carpet.sides[i][1])) for i in maps]
            terms.append((precise_log(carpet.sides[maps[0]][0]), heights))
        root = Decimal(t)
        for _ in range(30):
            value = slope = Decimal(0)
            for sign, (log_a, heights) in zip((1, -1), terms, strict=True):
                powers = [(count * (root * log_b).exp(), log_b) for count, log_b in heights]
                total = sum((power for power, _ in powers), Decimal(0))
                value += sign * total.ln() / log_a
                slope += sign * sum(power * log_b for power, log_b in powers) / total / log_a
            if slope == 0 or not bracket[0] < (root := root - value / slope) < bracket[1]:
                break
            if abs(value / slope) < _LAST_STEP:
                return float(root)
    return t  # the columns are tied there, so t is a crossing within the tolerance
