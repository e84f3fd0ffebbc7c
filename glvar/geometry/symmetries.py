"""The permutations of the axes that carry a system to itself."""

from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes


class Symmetry(NamedTuple):
    """Map m does along axis k what map `maps[m]` does along axis `axes[k]`."""

    axes: Axes
    maps: Indices


def symmetries(carpet: Carpet) -> list[Symmetry]:
    """Those that keep every side, and keep which projections coincide. The identity comes first."""
    found = [Symmetry(tuple(range(carpet.dimension)), np.arange(len(carpet.scales)))]
    if carpet.shifts is None or not 2 < carpet.dimension <= limits.AXES:
        return found  # in the plane there are too few orders of events to gain anything
    sorted_logs = np.sort(carpet.logs, axis=0)
    alike = (sorted_logs[:, :, None] == sorted_logs[:, None]).all(axis=0)
    _, *others = permutations(found[0].axes)
    if not (candidates := [axes for axes in others if alike[found[0].axes, axes].all()]):
        return found
    labels = list(zip(*(_labels(carpet, k) for k in found[0].axes), strict=True))
    for axes in candidates:
        number = {tuple(own[k] for k in axes): m for m, own in enumerate(labels)}
        if len(number) == len(labels) and all(own in number for own in labels):
            found.append(Symmetry(axes, np.array([number[own] for own in labels])))
    return found


def _labels(carpet: Carpet, axis: int) -> list[tuple[Fraction, int]]:
    """For each map its side, and its place among the different projections of that length."""
    assert carpet.shifts is not None
    pairs = zip(carpet.scales, carpet.shifts, strict=True)
    projections = [(scale[axis], shift[axis]) for scale, shift in pairs]
    label, counts = {}, dict[Fraction, int]()
    for scale, shift in sorted(set(projections)):
        counts[abs(scale)] = place = counts.get(abs(scale), 0) + 1
        label[scale, shift] = abs(scale), place
    return [label[projection] for projection in projections]
