"""Theorem A of arXiv:2401.07168, in the piecewise form of its section 2.1:

dim_A^θ K = s + τ*(φ(θ)) / φ(θ) = s + min over t in [t_min, t_max] of (t − g(t) / φ(θ)).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.random import RandomCarpet
from glvar.carpets.sofic import SoficCarpet
from glvar.carpets.sofic_shapes import is_similar
from glvar.display import Result
from glvar.duality.partition import spectrum_partition
from glvar.duality.pressure import dominated_columns, g, jet, only, phi, phi_inverse
from glvar.duality.random import random_minimum
from glvar.duality.words import on_words
from glvar.errors import InputError, SolveError
from glvar.formats.loading import CarpetLike, SetLike, as_carpet, as_set
from glvar.formats.theta import Thetas, theta_array
from glvar.geometry.columns import Columns
from glvar.geometry.graphs import graph_of
from glvar.limits import MAPS, whole_between
from glvar.results.transitions import Part, Transition


@dataclass(frozen=True, eq=False)
class Tangency:
    """Where lines of given slopes touch the graph of τ."""

    piece: Indices  # 2n at the knot t_n, and 2n + 1 inside the part to its right
    t: Floats
    g: Floats
    bend: Floats  # g''(t), which is −∞ at a knot


def tangency(carpet: Carpet, slopes: Floats) -> Tangency:
    """For each slope α, the t in [t_min, t_max] that minimises tα − g(t)."""
    columns, parts = dominated_columns(carpet), spectrum_partition(carpet)
    owners = [only(columns, part.column - 1) for part in parts]
    ends = [
        jet(owner, [p.t_start, p.t_end], 1)[:, :, 0] for owner, p in zip(owners, parts, strict=True)
    ]
    breaks = np.minimum.accumulate([slope for _, pair in ends for slope in pair])
    piece = np.searchsorted(-breaks, -slopes)
    t = np.array([*(part.t_start for part in parts), columns.t_max])[piece // 2]
    height = np.array([*(values[0] for values, _ in ends), 0.0])[piece // 2]
    bend = np.full(len(slopes), -np.inf)
    if (inside := piece % 2 == 1).any():
        part = piece[inside] // 2
        t[inside] = _match_slopes(owners, parts, part, slopes[inside])
        height[inside], _, bend[inside] = _jets(owners, part, t[inside], 2)
    return Tangency(piece, t, height, bend)


def _jets(owners: Sequence[Columns], part: Indices, t: Floats, order: int) -> Floats:
    """At each t, the ψ that owns its part, with derivatives; indexed [derivative, t]."""
    found = np.empty((order + 1, len(t)))
    for n in np.unique(part).astype(int):
        found[:, part == n] = jet(owners[n], t[part == n], order)[:, :, 0]
    return found


def _match_slopes(
    owners: Sequence[Columns], parts: Sequence[Part], part: Indices, slopes: Floats
) -> Floats:
    def excess(t: Floats, part: Indices, slope: Floats) -> Floats:
        return np.asarray(_jets(owners, part, t, 1)[1] - slope)

    start, end = np.array([(p.t_start, p.t_end) for p in parts])[part].T
    found = find_root(excess, (start, end), args=(part, slopes))
    # Rounding can put a slope just outside the part's range. Then an end of the part is the root.
    outside = found.status == -1
    if not (found.success | outside).all():
        raise SolveError("could not solve ψ'(t) = φ(θ)")
    return np.where(outside, np.where(found.f_bracket[0] < 0, start, end), found.x)


def tau_star(carpet: CarpetLike, alpha: ArrayLike) -> Floats:
    """The concave conjugate τ*(α) = inf_t (tα − τ(t))."""
    carpet = as_carpet(carpet, "formula of Theorem A")
    slopes = np.asarray(alpha, dtype=float)
    touch = tangency(carpet, slopes.ravel())
    return np.reshape(touch.t * slopes.ravel() - touch.g, slopes.shape)


def assouad_spectrum(
    carpet: SetLike, theta: Thetas, *, words: Iterable[Iterable[int]] = ()
) -> Floats:
    """Theorem A at each θ; the box dimension at 0 and the Assouad dimension at 1.

    A random carpet has a formula of the same form. So has a sofic carpet, on the given periodic
    `words` of columns, which count from 1. That is its spectrum if they include the best words.

    >>> import glvar
    >>> assouad_spectrum(glvar.load("figure-1"), [0.1, 0.4]).round(9).tolist()
    [1.273164567, 1.316463453]
    """
    carpet, thetas = as_set(carpet), theta_array(theta)
    if isinstance(carpet, RandomCarpet):
        return np.array([random_minimum(carpet, at).value for at in thetas.tolist()])
    if isinstance(carpet, SoficCarpet) and not is_similar(carpet):
        given = [tuple(whole_between("a column", n, 1, MAPS) - 1 for n in word) for word in words]
        return np.array([on_words(graph_of(carpet), given, at).value for at in thetas.tolist()])
    carpet = as_carpet(carpet, "formula of Theorem A")
    slopes = phi(carpet, thetas)
    touch = tangency(carpet, slopes)
    rise = np.divide(-touch.g, slopes, out=np.zeros_like(slopes), where=slopes > 0)
    return dominated_columns(carpet).projection + touch.t + rise


def legendre_assouad(carpet: CarpetLike, alpha: ArrayLike) -> Floats:
    """ν(α) = max over θ of (1 − θ) · spectrum(θ) + αθ, the function of arXiv:2501.12805.

    By Theorem A it is the least, over t in [t_min, t_max], of max(s + t, α − (1 − 1/κ_max) g(t)).
    The first of those rises with t and the second falls, so they meet there unless t is an end.

    >>> import glvar
    >>> legendre_assouad(glvar.load("figure-1"), [0, 1.3, 2]).round(6).tolist()
    [1.264505, 1.323298, 2.0]
    """
    carpet = as_carpet(carpet, "formula of Theorem A")
    columns, alphas = dominated_columns(carpet), np.asarray(alpha, dtype=float)
    if not np.isfinite(alphas).all():
        raise InputError("alpha must be finite")
    s, ends = columns.projection, np.array([columns.t_min, columns.t_max])

    def excess(t: Floats, level: Floats | float) -> Floats:
        return np.asarray(s + t + columns.flatness * g(carpet, t) - level)

    least, most = excess(ends, 0.0)
    values: Floats = np.where(alphas <= least, s + ends[0], np.maximum(alphas, s + ends[1]))
    if (inside := (least < alphas) & (alphas < most)).any():
        found = find_root(excess, tuple(ends), args=(alphas[inside],))
        if not found.success.all():
            raise SolveError("could not solve s + t + (1 − 1/κ_max) g(t) = α")
        values[inside] = s + found.x
    return values


def derivative(carpet: CarpetLike, theta: Thetas, order: int = 1) -> Floats:
    """The spectrum's first or second derivative in θ; NaN at a transition where there is none.

    With u = 1/φ(θ) the spectrum has slope −g(t) in u, and second derivative φ³ / g''(t).
    """
    carpet = as_carpet(carpet, "formula of Theorem A")
    if order not in (1, 2):
        raise InputError(f"order must be 1 or 2, not {order}")
    thetas = theta_array(theta)
    slopes = phi(carpet, thetas)
    touch = tangency(carpet, slopes)
    rest = np.where(thetas < 1, 1 - thetas, 1)  # at θ = 1 the spectrum is flat, and g is 0
    speed = dominated_columns(carpet).flatness / rest**2
    values: Floats = 0.0 - touch.g * speed
    if order == 2:
        inside = np.isfinite(touch.bend)
        values *= 2 / rest
        values[inside] += slopes[inside] ** 3 / touch.bend[inside] * speed[inside] ** 2
    for transition in phase_transitions(carpet):
        if transition.order <= order:
            values[thetas == transition.theta] = np.nan
    return values


def phase_transitions(carpet: Carpet) -> tuple[Transition, ...]:
    """The points where the spectrum is not analytic (section 2.2)."""
    found: list[tuple[float, int]] = []
    for part in spectrum_partition(carpet):
        if part.homogeneous:
            found.append((part.theta_min, 1))
            continue
        if part.contact > 1:
            found.pop()
        found += [(part.theta_min, max(part.contact, 2)), (part.theta_max, 2)]
    values = assouad_spectrum(carpet, [theta for theta, _ in found]).tolist() if found else []
    return tuple(Transition(*pair, value) for pair, value in zip(found, values, strict=True))


@dataclass(frozen=True, eq=False)
class ParametricCurve(Result):
    """Points (θ, dim_A^θ K), and the t that gives each."""

    t: Floats
    theta: Floats
    value: Floats


def parametric(carpet: CarpetLike, t: ArrayLike, column: int | None = None) -> ParametricCurve:
    """t ↦ (φ⁻¹(ψ'(t)), s + t − ψ(t)/ψ'(t)) for the least ψ at t, or for one column's.

    This is the spectrum wherever t lies in [t_min, t_max] and the column is least there.
    """
    carpet = as_carpet(carpet, "formula of Theorem A")
    columns, times = dominated_columns(carpet), np.asarray(t, dtype=float).ravel()
    if column is not None:
        column = whole_between("column", column, 1, len(columns.starts))
    jets = jet(columns if column is None else only(columns, column - 1), times, 1)
    values, slopes = jets[:, np.arange(len(times)), jets[0].argmin(axis=1)]
    curve = columns.projection + times - values / slopes
    return ParametricCurve(times, phi_inverse(columns, slopes), curve)
