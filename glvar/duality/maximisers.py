"""The exact maximisers of f (sections 4.3 and 4.4 of arXiv:2401.07168).

w is z(t, p), with p on the columns whose ψ is least at the multiplier t. Weighting each column by
its share of χ1(w) makes Γ(w) the mean of the slopes ψ_j'(t), so the maximising p form a polytope.
"""

from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, overload

import numpy as np

from glvar.arrays import EPSILON, ROUNDING, Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.display import Result
from glvar.duality.envelope import lowest_at
from glvar.duality.formula import tangency
from glvar.duality.partition import spectrum_partition
from glvar.duality.pressure import conditional_weights, dominated_columns, jet, only, phi
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, inner_theta, one_or_several

Case = Literal["i", "ii", "iii", "iv", "constant"]


@dataclass(frozen=True, eq=False)
class Maximiser(Result):
    """One maximising pair, and a description of them all. Maps and columns count from 1."""

    v: Floats
    w: Floats
    t: float
    case: Case  # of the piecewise formula: t = t_min, inside a part, at a corner, t = t_max
    unique: bool  # whether w is
    support: tuple[int, ...]  # the columns that carry this w: one, or a mixture of two
    columns: tuple[int, ...]  # the columns that carry some maximising w
    eccentric_maps: tuple[int, ...]  # those with log b / log a = κ_max
    v_free: bool  # if not, v is any vector on the eccentric maps
    v_gamma_min: float  # with this w, the maximising v are those with Γ(v) at least this


@overload
def maximiser(carpet: CarpetLike, theta: Number) -> Maximiser: ...
@overload
def maximiser(
    carpet: CarpetLike, theta: list[Any] | tuple[Number, ...] | Floats
) -> list[Maximiser]: ...
def maximiser(carpet: CarpetLike, theta: Thetas) -> Maximiser | list[Maximiser]:
    """The maximisers of f(θ, ·, ·); for several θ, a list of them."""
    thetas = np.array([inner_theta(at) for at in one_or_several(theta, "theta")])
    found = maximisers_along(as_carpet(carpet, "exact maximiser"), thetas)
    is_one = isinstance(theta, str) or not np.iterable(theta)
    return found[0] if is_one else found


def maximisers_along(carpet: Carpet, thetas: Floats) -> list[Maximiser]:
    """`maximiser` at each θ in (0, 1), with one search for all the tangents."""
    slopes = phi(carpet, thetas)
    touch = tangency(carpet, slopes)
    lowest = cache(partial(_lowest, carpet))  # many θ share a corner of τ
    tangents = zip(slopes.tolist(), touch.piece.tolist(), touch.t.tolist(), strict=True)
    return [_at_tangent(carpet, slope, piece, t, *lowest(piece, t)) for slope, piece, t in tangents]


def _lowest(carpet: Carpet, piece: int, t: float) -> tuple[Indices, Floats]:
    """The columns whose ψ is least at t, and their slopes."""
    columns, parts = dominated_columns(carpet), spectrum_partition(carpet)
    adjacent = parts[max(0, (piece - 1) // 2) : piece // 2 + 1]
    tied = np.union1d(lowest_at(columns, t), [j - 1 for p in adjacent for j in p.tied_columns])
    tied = tied.astype(np.intp) if parts else np.arange(len(columns.starts))
    return tied, jet(only(columns, tied), t, 1)[1, 0]


def _at_tangent(
    carpet: Carpet, target: float, piece: int, t: float, tied: Indices, slopes: Floats
) -> Maximiser:
    """The maximisers where a line of the slope φ(θ) = `target` touches τ."""
    columns, parts = dominated_columns(carpet), spectrum_partition(carpet)
    ends: dict[int, Case] = {0: "i", 2 * len(parts): "iv" if parts else "constant"}
    case = ends.get(piece, "ii" if piece % 2 else "iii")

    if case == "ii":
        target = float(slopes[tied == parts[piece // 2].column - 1][0])
    # Rounding may leave φ just outside the slopes that the case allows.
    target = max(target, slopes.min()) if case in ("i", "ii", "iii") else target
    target = min(target, slopes.max()) if case in ("ii", "iii", "iv") else target
    level = abs(slopes - target) <= ROUNDING * target
    below, above = ~level & (slopes < target), ~level & (slopes > target)
    alone = level | (below & (case in ("i", "constant"))) | (above & (case in ("iv", "constant")))
    mixtures = 0 if case == "constant" else int(below.sum() * above.sum())

    shares = np.zeros(len(tied))
    if alone.any():
        shares[alone.argmax()] = 1
    else:
        low, high = slopes.argmin(), slopes.argmax()
        shares[[low, high]] = slopes[high] - target, target - slopes[low]
    p = np.zeros(len(columns.starts))
    p[tied] = shares / columns.column_A[tied]
    w = p[columns.fibre] * conditional_weights(columns, t)
    w /= w.sum()

    flatness = (columns.E / columns.B)[columns.entry_of]
    eccentric = np.flatnonzero(flatness >= columns.flatness * (1 - 4 * EPSILON))
    v = np.zeros(len(flatness))
    v[eccentric[0]] = 1
    least_flatness = {
        "iv": columns.flatness * min(1, target * (columns.A @ w) / (columns.B @ w)),
        "constant": 0,
    }.get(case, columns.flatness)
    return Maximiser(
        v=v,
        w=columns.expand(w),
        t=t,
        case=case,
        unique=bool(alone.sum() + mixtures == 1),
        support=tuple((np.flatnonzero(p) + 1).tolist()),
        columns=tuple(((tied if mixtures else tied[alone]) + 1).tolist()),
        eccentric_maps=tuple((eccentric + 1).tolist()),
        v_free=bool(least_flatness < columns.flatness * (1 - ROUNDING)),
        v_gamma_min=float(np.clip(1 / (1 - least_flatness), columns.kappa_min, columns.kappa_max)),
    )
