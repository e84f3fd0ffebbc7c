"""The straight line between two carpets of one layout, in exact arithmetic."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from glvar.arrays import Indices, run_labels
from glvar.carpets.builders import Description
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes, occurring_sets
from glvar.carpets.operations import as_given
from glvar.carpets.reading import Vector
from glvar.carpets.validation import AXES, Placement
from glvar.display import counted
from glvar.errors import InputError


def straight_line(first: Carpet, second: Carpet) -> Callable[[Fraction], Carpet]:
    """The carpet whose every length and position is (1 − s) · the first's + s · the second's."""
    start, end = as_given(first), as_given(second)
    for difference in _differences(start, end):
        raise InputError(f"the carpets have different layouts: {difference}")
    if start.shifts is not None and end.shifts is None:
        start = start._replace(shifts=None, column_sizes=end.column_sizes)

    def at(s: Fraction) -> Carpet:
        def between(some: tuple[Vector, ...], others: tuple[Vector, ...]) -> tuple[Vector, ...]:
            pairs = zip(some, others, strict=True)
            return tuple(tuple(map(lambda x, y: x + s * (y - x), *pair)) for pair in pairs)

        shifts = start.shifts and end.shifts and between(start.shifts, end.shifts)
        found = start._replace(scales=between(start.scales, end.scales), shifts=shifts)
        return Carpet(**found._replace(weights=None)._asdict())

    return at


def _differences(first: Description, second: Description) -> Iterator[str]:
    """Only the first is sure to make sense."""
    both = first, second
    for noun, sizes in (
        ("coordinate", [len(found.scales[0]) for found in both]),
        ("listed map", [len(found.scales) for found in both]),
    ):
        if sizes[0] != sizes[1]:
            yield f"the first has {counted(sizes[0], noun)}, and the second has {sizes[1]:,}"
    for m, counts in enumerate(zip(first.counts, second.counts, strict=True), 1):
        if counts[0] != counts[1]:
            yield f"map {m} has the count {counts[0]} in the first, and {counts[1]} in the second"
    for m, (one, other) in enumerate(zip_longest(first.turns or (), second.turns or ()), 1):
        if bool(one) != bool(other):
            yield f"map {m} exchanges the axes in only one of them"
    for m, scales in enumerate(zip(first.scales, second.scales, strict=True), 1):
        for axis, x, y in zip(AXES, *scales, strict=False):
            if x * y < 0:
                yield f"map {m} reflects {axis} in only one of them"
    sides = [[tuple(map(abs, scale)) for scale in found.scales] for found in both]
    sets = {axes for each in sides for axes in occurring_sets(each, len(each[0]))}
    for axes in [(0,)] if None in (first.shifts, second.shifts) else sorted(sets):
        own, others = (_first_sharing(found, axes) for found in both)
        for m in np.flatnonzero(own != others).tolist():
            which = "first" if own[m] < others[m] else "second"
            yield (
                f"map {min(own[m], others[m]) + 1} and map {m + 1} have the same projection on "
                f"{''.join(AXES[k] for k in axes)} only in the {which}"
            )


def _first_sharing(found: Description, axes: Axes) -> Indices:
    """For each map, the first that has its projection on these axes."""
    if found.shifts is None:
        labels = run_labels(found.column_sizes or ())
        return np.searchsorted(labels, labels)
    first, labels = Placement.of(found.scales, found.shifts).shadows(axes)
    return np.asarray(first[labels])
