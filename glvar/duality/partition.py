"""The spectrum partition of [t_min, t_max] (section 2.1 of arXiv:2401.07168)."""

from functools import lru_cache

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.duality.envelope import lower_envelope, with_margins
from glvar.duality.junctions import refine_crossing
from glvar.duality.pressure import dominated_columns, jet, only, phi_inverse
from glvar.geometry.columns import Columns
from glvar.results.transitions import TIE_TOLERANCE, Part

_SAME_DIMENSION = 1e-12  # far above the rounding of a Moran root; the margins then decide


@lru_cache(maxsize=8)
def spectrum_partition(carpet: Carpet) -> tuple[Part, ...]:
    """The parts from left to right; none if all columns have the same dimension."""
    columns = dominated_columns(carpet)
    if np.ptp(columns.dimensions) <= TIE_TOLERANCE * columns.t_max:
        return ()
    pieces = lower_envelope(columns, columns.t_min, columns.t_max)
    knots = [columns.t_min, *(piece.start for piece in pieces[1:]), columns.t_max]
    contacts = [1] * len(pieces)
    for n in range(1, len(pieces)):
        pair = pieces[n - 1].column, pieces[n].column
        # Each witness is a point where its piece is clearly lowest, so it bounds the crossing.
        bracket = knots[n - 1], min(knots[n + 1], pieces[n].witness)
        knots[n], contacts[n] = refine_crossing(carpet, pair, knots[n], bracket)

    parts: list[Part] = []
    for n, piece in enumerate(pieces):
        twins = _twins(columns, piece.column)
        column = only(columns, piece.column)
        first, last = phi_inverse(columns, jet(column, knots[n : n + 2], 1)[1, :, 0]).tolist()
        if parts:  # θ never decreases from part to part, whatever the rounding
            before = parts[-1].theta_max
            first = before if contacts[n] > 1 else max(first, before)
        homogeneous = len(column.B) == 1
        last = first if homogeneous else max(first, last)
        parts.append(
            Part(twins[0], twins, homogeneous, knots[n], knots[n + 1], first, last, contacts[n])
        )
    return tuple(parts)


def _twins(columns: Columns, column: int) -> tuple[int, ...]:
    """The numbers of the columns that are tied with this one all along [0, 1]."""
    near = np.flatnonzero(abs(columns.dimensions - columns.dimensions[column]) <= _SAME_DIMENSION)
    values, margins = with_margins(only(columns, near), np.linspace(0, 1, 17))
    own = near == column
    tied = (abs(values - values[:, own]) <= margins + margins[:, own]).all(axis=0)
    return tuple(int(j) + 1 for j in near[tied])
