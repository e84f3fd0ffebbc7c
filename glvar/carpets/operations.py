"""New systems from old: iterates, mirror images, products, positions and subsystems."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, chain, product
from operator import mul

import numpy as np

from glvar import limits
from glvar.arrays import run_labels, runs
from glvar.carpets.builders import Description
from glvar.carpets.irrationals import is_about_rounding
from glvar.carpets.maps import fields_of, maps_of
from glvar.carpets.separation import exact_sum
from glvar.carpets.system import EXCHANGED, System
from glvar.carpets.validation import on_a_line
from glvar.display import quoted
from glvar.errors import InputError

_DEEPEST = 10_000


def rounding_notes(*carpets: System) -> tuple[str, ...]:
    """Those that also hold for whatever is made from these carpets."""
    notes = (note for carpet in carpets for note in carpet.notes)
    return tuple(dict.fromkeys(filter(is_about_rounding, notes)))


def description(carpet: System) -> Description:
    return Description(
        carpet.scales,
        carpet.counts,
        carpet.shifts,
        carpet.column_sizes,
        notes=rounding_notes(carpet),
        weights=carpet.weights,
        weights_fault=carpet.weights_fault,
        turns=carpet.turns,
    )


def _columns(found: Description) -> list[range]:
    return [range(run.start, run.stop) for run in runs(found.column_sizes or ())]


def iterated(carpet: System, n: int) -> Description:
    """The words of n letters, in dictionary order; for columns, column by column."""
    if not isinstance(n, int | np.integer):
        raise InputError(f"n must be a whole number, not {quoted(n)}")
    limits.require_between("n", n, 1, _DEEPEST)
    found = first = description(carpet)
    limits.require_few_maps(len(first.scales) ** min(int(n), limits.MAPS.bit_length()))
    numbers = chain(*first.scales, *(first.shifts or ()), first.weights or ())
    digits = n * math.log10(max(x.denominator for x in numbers))
    total = digits * len(first.scales) ** int(n) * carpet.dimension
    if digits > limits.DIGITS or total > limits.TOTAL_DIGITS:
        raise InputError(f"the numbers of iterate {n} would be past the limits on digits")
    for _ in range(n - 1):
        found = _composed(found, first)
    return found


def _composed(outer: Description, inner: Description) -> Description:
    if outer.shifts is None:
        columns = [list(product(*two)) for two in product(_columns(outer), _columns(inner))]
        pairs = list(chain(*columns))
        scales = tuple(tuple(map(mul, outer.scales[i], inner.scales[j])) for i, j in pairs)
        found = outer._replace(scales=scales, column_sizes=tuple(map(len, columns)))
    else:
        pairs = list(product(range(len(outer.scales)), range(len(inner.scales))))
        words = [first.after(second) for first, second in product(maps_of(outer), maps_of(inner))]
        found = outer._replace(**fields_of(words))
    weights = None
    if outer.weights and inner.weights:
        weights = tuple(outer.weights[i] * inner.weights[j] for i, j in pairs)
    counts = tuple(outer.counts[i] * inner.counts[j] for i, j in pairs)
    return found._replace(counts=counts, weights=weights)


def transposed(carpet: System) -> Description:
    found = description(carpet)
    if found.shifts is None:
        return found._replace(notes=found.notes + (EXCHANGED,) * (carpet.kind != "self-similar"))
    scales, shifts = (
        tuple((y, x, *rest) for x, y, *rest in vectors) for vectors in (found.scales, found.shifts)
    )
    return found._replace(scales=scales, shifts=shifts)


def as_given(carpet: System) -> Description:
    """With its axes put back, if they were exchanged on the way in."""
    was_exchanged = EXCHANGED in carpet.notes and carpet.shifts is not None
    return transposed(carpet) if was_exchanged else description(carpet)


def placed(carpet: System) -> Description:
    """Columns, and the maps in each, spread evenly over the unit square."""
    found = description(carpet)
    if found.shifts is not None:
        return found
    if sum(found.counts) > limits.MAPS:
        raise InputError(f"with its copies the carpet has more than {limits.MAPS:,} maps to place")
    columns, owners, shifts = _columns(found), [], []
    for x, column in zip(_spread([carpet.sides[c[0]][0] for c in columns]), columns, strict=True):
        copies = [m for m in column for _ in range(found.counts[m])]
        for m, y in zip(copies, _spread([carpet.sides[m][1] for m in copies]), strict=True):
            a, b = found.scales[m]
            shifts.append((x - a * (a < 0), y - b * (b < 0)))
        owners += copies
    return found._replace(
        scales=tuple(found.scales[m] for m in owners),
        counts=(1,) * len(owners),
        shifts=tuple(shifts),
        column_sizes=None,
        weights=found.weights and tuple(found.weights[m] / found.counts[m] for m in owners),
    )


def _spread(lengths: Sequence[Fraction]) -> list[Fraction]:
    gap = (1 - exact_sum(lengths)) / max(len(lengths) - 1, 1)
    return list(accumulate((length + gap for length in lengths[:-1]), initial=Fraction(0)))


def multiplied(first: System, second: System) -> Description:
    """Every pair of maps, side by side. If only one factor has weights, the other's are equal."""
    limits.require_few_maps(sum(first.counts) * sum(second.counts))
    factors, weights = [], []
    for found in placed(first), placed(second):
        assert found.shifts is not None
        if found.turns:
            raise InputError("a factor of a product must have no map that exchanges the axes")
        axes = 1 if on_a_line(found.scales, found.shifts) else len(found.scales[0])
        factors.append(
            [(a[:axes], c[:axes]) for a, c in zip(found.scales, found.shifts, strict=True)]
        )
        weights.append(found.weights or (Fraction(1, len(found.scales)),) * len(found.scales))
    limits.require_few_axes(sum(len(maps[0][0]) for maps in factors), "the product")
    scales, shifts = zip(*((a + b, c + d) for (a, c), (b, d) in product(*factors)), strict=True)
    fault = first.weights_fault or second.weights_fault
    notes = rounding_notes(first, second)
    found = Description(scales, (1,) * len(scales), shifts, notes=notes, weights_fault=fault)
    if (first.weights or second.weights) and not fault:
        return found._replace(weights=tuple(p * q for p, q in product(*weights)))
    return found


def subsystem(carpet: System, kept: Sequence[int]) -> Description:
    """Only these listed maps, which come in ascending order."""
    found, counts = description(carpet), tuple(carpet.counts[m] for m in kept)
    if maps := maps_of(found):
        return Description(counts=counts, **fields_of([maps[m] for m in kept]))
    column = run_labels(found.column_sizes or ())
    sizes = tuple(np.unique(column[kept], return_counts=True)[1].tolist())
    return Description(tuple(found.scales[m] for m in kept), counts, column_sizes=sizes)
