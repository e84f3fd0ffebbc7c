"""Exact tests of separation, in about n log n steps."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from glvar import limits
from glvar.arrays import RESIDUAL, Indices
from glvar.errors import InputError

_FEW = 64


def ranks(values: Sequence[Fraction]) -> Indices:
    """Small integers in the same order as the values, equal where they are equal."""
    # Hashing and comparing fractions is slow; floats settle all but the near ties.
    keys = [value.as_integer_ratio() for value in values]
    distinct = dict(zip(keys, values, strict=True))
    ordered = sorted(distinct, key=lambda key: (key[0] / key[1], distinct[key]))
    position = {key: rank for rank, key in enumerate(ordered)}
    return np.array([position[key] for key in keys], dtype=np.intp)


def first_overlap(low: Indices, high: Indices) -> tuple[int, int] | None:
    """Two of the boxes [low, high] whose interiors meet, or None.

    The boxes are cut by planes until few remain together; a box across a plane goes to both sides.
    """
    pending = [np.arange(len(low))]
    while pending:
        boxes = pending.pop()
        halves = _halves(low[boxes], high[boxes]) if len(boxes) > _FEW else None
        if halves is not None:
            pending += [boxes[half] for half in reversed(halves)]
            continue
        for start in range(0, len(boxes), _FEW):
            some, rest = boxes[start : start + _FEW, None], boxes[start:]
            meet = ((low[some] < high[rest]) & (low[rest] < high[some])).all(axis=2)
            for i, j in np.argwhere(meet & (some < rest))[:1]:
                return int(some[i, 0]), int(rest[j])
    return None


def _halves(low: Indices, high: Indices) -> tuple[Indices, Indices] | None:
    """The boxes on each side of the most even cut, unless it would save no comparisons."""
    size = len(low)
    least, best = size**2, None
    for starts, ends in zip(low.T, high.T, strict=True):
        cuts = np.sort(ends)
        before = np.searchsorted(np.sort(starts), cuts)
        after = size - np.searchsorted(cuts, cuts, side="right")
        work = np.maximum(before, after) * (before + after)
        if work.min() < least:
            least, cut = work.min(), cuts[work.argmin()]
            best = np.flatnonzero(starts < cut), np.flatnonzero(ends > cut)
    return best


def covers(low: Indices, high: Indices, top: Indices) -> bool:
    """Whether the boxes [low, high] were shown to cover the box from 0 to `top`, within the limit.

    A part that no one box holds is cut at the middle one of the faces inside it.
    """
    pending = [(0 * top, top, np.arange(len(low)))]
    for _ in range(limits.COVER_WORK):
        if not pending:
            return True
        start, end, boxes = pending.pop()
        boxes = boxes[((low[boxes] < end) & (start < high[boxes])).all(axis=1)]
        if not len(boxes):
            return False
        if ((low[boxes] <= start) & (end <= high[boxes])).all(axis=1).any():
            continue
        faces = np.vstack([low[boxes], high[boxes]])
        inside = (start < faces) & (faces < end)
        is_cut = np.arange(len(top)) == (axis := inside.sum(axis=0).argmax())
        cut = np.sort(faces[inside[:, axis], axis])[inside[:, axis].sum() // 2]
        pending += [
            (start, np.where(is_cut, cut, end), boxes),
            (np.where(is_cut, cut, start), end, boxes),
        ]
    return False


def excess_length(lengths: Sequence[Fraction], counts: Sequence[int]) -> Fraction:
    """Σ count · length − 1: with the right sign always, and exact when it is near 0."""
    terms = [x if count == 1 else x * count for x, count in zip(lengths, counts, strict=True)]
    if all(term.numerator <= term.denominator for term in terms):
        rough = math.fsum(map(float, terms)) - 1
        if abs(rough) > RESIDUAL:
            return Fraction(rough)
    return exact_sum(terms) - 1


def exact_sum(terms: Sequence[Fraction]) -> Fraction:
    """Adding in pairs keeps the common denominators small for as long as possible."""
    while len(terms) > 1:
        terms = [sum(terms[i : i + 2], Fraction(0)) for i in range(0, len(terms), 2)]
        if terms[0].denominator.bit_length() > 100 * limits.DIGITS:
            raise InputError("the numbers have too many different denominators to add exactly")
    return terms[0]
