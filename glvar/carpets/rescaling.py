"""Changes of units along each axis, which alter neither the scales nor any dimension."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from glvar.carpets.builders import Description
from glvar.carpets.numbers import brief
from glvar.carpets.validation import AXES

_Line = Sequence[tuple[Fraction, Fraction]]  # the ratio and the shift of each map, on one axis


def sticks_out(found: Description) -> bool:
    """Whether some image leaves the unit square."""
    return any(map(_leaves, _lines(found)))


def rescalings(found: Description) -> Iterator[Description]:
    """The same system in other units, changing the least first.

    First the axes on which some image leaves [0, 1] are fitted to the attractor, then all axes.
    Its bounding box is the least box that the maps keep, so it separates them if any box does.
    Last, an axis along which the attractor has no extent is dropped.
    """
    lines = _lines(found)
    if not lines or any(abs(ratio) >= 1 for line in lines for ratio, _ in line):
        return
    hulls, every = [hull(line) for line in lines], range(len(lines))
    outside = [k for k in every if _leaves(lines[k])]
    off = [k for k in every if k in outside or hulls[k][1] - hulls[k][0] not in (0, 1)]
    solid = [k for k in every if hulls[k][0] < hulls[k][1]] or [*every]
    tried: list[tuple[list[int], list[int]]] = [([], [*every])]
    for moved, kept in (outside, [*every]), (off, [*every]), (off, solid):
        if (moved, kept) not in tried:
            tried.append((moved, kept))
            yield _rescaled(found, lines, {k: hulls[k] for k in moved if k in kept}, kept)


def _lines(found: Description) -> list[_Line]:
    if found.shifts is None:
        return []
    axes = zip(zip(*found.scales, strict=True), zip(*found.shifts, strict=True), strict=True)
    return [list(zip(ratios, shifts, strict=True)) for ratios, shifts in axes]


def _leaves(line: _Line) -> bool:
    return any(not (0 <= shift <= 1 and 0 <= shift + ratio <= 1) for ratio, shift in line)


def hull(line: _Line) -> tuple[Fraction, Fraction]:
    """The ends of the attractor on one axis.

    Each end is the image of an end under some map: of the other end, if that map reflects. Taking
    the two maps that reach furthest and solving for the ends widens the interval, until it is kept.
    """
    maps = set(line)
    low = high = line[0][1] / (1 - line[0][0])
    while True:
        a, c = min(maps, key=lambda m: m[1] + m[0] * (low if m[0] > 0 else high))
        b, d = max(maps, key=lambda m: m[1] + m[0] * (high if m[0] > 0 else low))
        p, q = (1 - a, Fraction(0)) if a > 0 else (Fraction(1), -a)  # p·low + q·high = c
        r, s = (Fraction(0), 1 - b) if b > 0 else (-b, Fraction(1))  # r·low + s·high = d
        ends = (c * s - q * d) / (p * s - q * r), (p * d - r * c) / (p * s - q * r)
        if ends == (low, high):
            return low, high
        low, high = ends


def _rescaled(
    found: Description,
    lines: list[_Line],
    hulls: dict[int, tuple[Fraction, Fraction]],
    kept: list[int],
) -> Description:
    notes = [
        f"the attractor has no extent along {AXES[k]}, so that axis was dropped"
        for k in range(len(lines))
        if k not in kept
    ]
    shifts = {k: [shift for _, shift in lines[k]] for k in kept}
    for k, (low, high) in hulls.items():
        if low == high:  # any interval will do that the maps keep
            reflects = any(ratio < 0 for ratio, _ in lines[k])
            low -= Fraction(1, 2) if reflects else 0
            high = low + 1
        shifts[k] = [(shift - low * (1 - ratio)) / (high - low) for ratio, shift in lines[k]]
        notes.append(f"rescaled {AXES[k]} from [{brief(low)}, {brief(high)}] to [0, 1]")
    return found._replace(
        scales=tuple(tuple(scale[k] for k in kept) for scale in found.scales),
        shifts=tuple(zip(*shifts.values(), strict=True)),
        notes=(*found.notes, *notes),
    )
