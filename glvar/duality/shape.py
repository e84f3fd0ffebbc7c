"""The shape of the spectrum: partition, transitions and curvature (section 2 of the paper)."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.duality import chebyshev
from glvar.duality.formula import phase_transitions
from glvar.duality.partition import spectrum_partition
from glvar.duality.pressure import dominated_columns, jet, only, phi_inverse
from glvar.geometry.columns import Columns
from glvar.results.transitions import Part, Stretch, Transitions
from glvar.roots import root_between


@lru_cache(maxsize=8)
def transitions(carpet: Carpet) -> Transitions:
    """The spectrum partition, the phase transitions, and the convex and concave stretches."""
    parts: tuple[Part, ...] = ()
    if carpet.kind not in ("self-similar", "full"):
        dominated_columns(carpet, "the spectrum partition")
        parts = spectrum_partition(carpet)
    if not parts:
        return Transitions(carpet.status, None, None, (), (), (Stretch(0.0, 1.0, "constant"),))
    stretches = []
    for before, part in zip([0.0, *(p.theta_max for p in parts)], parts, strict=False):
        stretches.append(Stretch(before, part.theta_min, "convex"))
        if not part.homogeneous:
            stretches += _within(dominated_columns(carpet), part)
    stretches.append(Stretch(parts[-1].theta_max, 1.0, "constant"))
    return Transitions(
        carpet.status,
        parts[0].theta_min,
        parts[-1].theta_max,
        parts,
        phase_transitions(carpet),
        tuple(s for s in stretches if s.theta_start < s.theta_end),
    )


def _within(columns: Columns, part: Part) -> list[Stretch]:
    """On a part the second derivative has the sign of 2ψψ'' − ψ'²(1 + (1 − 1/κ_max) ψ')."""
    column = only(columns, part.column - 1)

    def sign(t: Floats | float) -> Floats:
        value, slope, bend = jet(column, t, 2)[:, :, 0]
        return np.asarray(2 * value * bend - slope**2 * (1 + columns.flatness * slope))

    points = [part.t_start]
    while (start := points[-1]) < part.t_end:
        end = min(part.t_end, start + chebyshev.safe_length(column, start) / 2)
        points += [*chebyshev.turning_points(sign(chebyshev.nodes(start, end)), start, end), end]
    convex = sign(np.array(points)) > 0
    inflections = [
        root_between(lambda t: sign(t)[0], points[k], points[k + 1])
        for k in np.flatnonzero(np.diff(convex))
    ]
    thetas = phi_inverse(columns, jet(column, inflections, 1)[1, :, 0]).tolist()
    return [
        Stretch(start, end, "convex" if (n % 2 == 0) == convex[0] else "concave")
        for n, (start, end) in enumerate(pairwise([part.theta_min, *thetas, part.theta_max]))
    ]
