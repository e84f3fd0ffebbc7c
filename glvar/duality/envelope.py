"""The lower envelope of the ψ_j, by a subdivision that misses no piece.

On an interval a concave ψ_j lies above its chord and below its tangents. A column whose chord
lies above another's tangent is never lowest there, and is dropped. Intervals are halved until one
column is left, or until they are short enough for `chebyshev` to find every turning point of the
differences. Between turning points a difference is monotone, so no crossing can hide.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.duality import chebyshev
from glvar.duality.pressure import jet, only
from glvar.errors import SolveError
from glvar.geometry.columns import Columns
from glvar.results.transitions import TIE_TOLERANCE
from glvar.roots import root_between

_FEW = 4
_SHORTEST = 1e-6  # halving further would part no more columns


@dataclass(frozen=True)
class Arc:
    """A column is lowest from `start` on, and clearly so at `witness`."""

    column: int
    start: float
    witness: float


def with_margins(columns: Columns, t: Floats | float) -> tuple[Floats, Floats]:
    """ψ_j(t), indexed [t, column], and each value's half of the tie tolerance."""
    values, slopes = jet(columns, t, 1)
    return values, TIE_TOLERANCE / 2 * (abs(values) + abs(np.reshape(t, (-1, 1))) * slopes)


def lowest_at(columns: Columns, t: float) -> Indices:
    """The columns tied for the least ψ_j(t): the set 𝒥(t) of section 4.3."""
    (values,), (margins,) = with_margins(columns, t)
    return np.flatnonzero(values - margins <= (values + margins).min())


def lower_envelope(columns: Columns, start: float, end: float) -> list[Arc]:
    """The pieces of min_j ψ_j on [start, end], from left to right."""
    tied = lowest_at(columns, start)
    slopes = jet(only(columns, tied), start, 1)[1, 0]
    # To the right the flattest is lowest; at t_max itself the part arrives from the left.
    pieces = [Arc(int(tied[slopes.argmin() if start < end else slopes.argmax()]), start, start)]
    for left, right, candidates in _leaves(columns, start, end, np.arange(len(columns.starts))):
        for _ in range(100 * len(candidates)):
            piece = _next_piece(columns, pieces[-1], left, right, candidates)
            if piece is None:
                break
            if piece.start <= pieces[-1].start:  # the last piece never was clearly lowest
                pieces.pop()
            if not pieces or pieces[-1].column != piece.column:
                pieces.append(piece)
        else:
            raise SolveError(f"the columns are too nearly tied near t = {left} to be ordered")
    return pieces


def _leaves(
    columns: Columns, start: float, end: float, candidates: Indices
) -> Iterator[tuple[float, float, Indices]]:
    """Intervals from left to right, each with the columns that may be lowest somewhere in it."""
    middle, half = (start + end) / 2, (end - start) / 2
    values, slopes = jet(only(columns, candidates), [start, middle, end], 1)
    tangents = values[1] + np.outer([-half, half], slopes[1])
    margin = 8 * TIE_TOLERANCE * (abs(values) + end * slopes).max(axis=0)
    keep = np.ones(len(candidates), dtype=bool)
    for best in {*values.argmin(axis=1)}:
        keep &= (values[::2] - margin <= tangents[:, [best]] + margin[best]).any(axis=0)
    candidates = candidates[keep]
    short = end - start <= chebyshev.safe_length(only(columns, candidates), start)
    if len(candidates) == 1 or (
        short and (len(candidates) <= _FEW or keep.all() or half < _SHORTEST)
    ):
        yield start, end, candidates
    else:
        yield from _leaves(columns, start, middle, candidates)
        yield from _leaves(columns, middle, end, candidates)


def _next_piece(
    columns: Columns, current: Arc, left: float, right: float, candidates: Indices
) -> Arc | None:
    """The first candidate to fall clearly below the current column on [left, right]."""
    if len(candidates) == 1 and candidates[0] == current.column:
        return None
    field = np.union1d(candidates, [current.column])
    nodes = chebyshev.nodes(left, right)
    values, margins = with_margins(only(columns, field), nodes)
    own = [int(np.searchsorted(field, current.column))]
    leads = values - values[:, own]
    doubtful = chebyshev.lower_bounds(leads) < -(margins + margins[:, own]).min(axis=0)
    found = []
    for index in np.flatnonzero(doubtful):
        pair = _Lead(columns, int(field[index]), current.column)
        points = np.union1d(nodes, chebyshev.turning_points(leads[:, index], left, right))
        points = points[points >= current.start]
        lead, margin = pair.lead(points)
        if (clear := np.flatnonzero(lead < -margin)).size:
            witness = float(points[clear[0]])
            found.append(Arc(pair.candidate, pair.crossing(current, points, witness), witness))
    return min(found, key=lambda piece: piece.start, default=None)


class _Lead:
    """The difference ψ_candidate − ψ_leader."""

    def __init__(self, columns: Columns, candidate: int, leader: int) -> None:
        self.candidate = candidate
        self._both = only(columns, candidate, leader)
        self._sign = 1 if candidate > leader else -1

    def lead(self, t: Floats | float) -> tuple[Floats, Floats]:
        values, margins = with_margins(self._both, t)
        return self._sign * (values[:, 1] - values[:, 0]), margins.sum(axis=1)

    def crossing(self, current: Arc, points: Floats, witness: float) -> float:
        """Where the candidate, lower at `witness`, took over: the start, if it never was above."""
        back = witness - (witness - current.start) * 0.5 ** np.arange(40)
        earlier = np.union1d(back, np.append(points, [current.start, current.witness]))
        earlier = earlier[(current.start <= earlier) & (earlier < witness)]
        lead, margin = self.lead(earlier)
        if not (above := earlier[lead > margin]).size:
            return current.start
        return root_between(lambda t: self.lead(t)[0][0], above[-1], witness)
