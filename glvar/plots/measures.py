"""The spectra of a self-affine measure, from a carpet or from a result."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from glvar.api.bernoulli import Bernoulli
from glvar.api.bernoulli import bernoulli as solve_bernoulli
from glvar.api.multifractal import Multifractal
from glvar.api.multifractal import multifractal as solve_multifractal
from glvar.api.weights import Weights
from glvar.arrays import Floats
from glvar.carpets.standings import CURVE_NAMES, together
from glvar.errors import note_unused
from glvar.formats.loading import CarpetLike
from glvar.plots.levels import draw_levels, name_levels
from glvar.plots.style import (
    GUIDE,
    KINK,
    THETA,
    colour,
    flag_failure,
    legend_above,
    line_style,
    marked,
    panel,
)

_CUBES = ", of the approximate cubes"
_LONGEST_STEP = 4  # times its neighbours: a longer step in α is a jump, across which f is not known
_REACH = 20
_CENTRE = 5  # further out T is all but straight


def bernoulli(
    carpet: CarpetLike | Bernoulli,
    ax: Axes | None = None,
    *,
    weights: Weights = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """The Assouad and lower spectra of the measure, with its Hausdorff dimension between them."""
    found = spectra_of(carpet, weights)
    ax, order = (
        panel(ax, "Spectra of the measure" + _caveat(found, ax), None, title),
        np.argsort(found.theta),
    )
    for n, curve in enumerate(("assouad", "lower")):
        status = found.curve_status[curve]
        style = line_style(status, line, color=colour(n), label=marked(CURVE_NAMES[curve], status))
        ax.plot(
            found.theta[order],
            getattr(found, curve)[order],
            **_once(style, n, line),
        )
    ends = {
        name: (value, found.dimension_status[name])
        for name, value in asdict(found.dimensions).items()
    }
    ends = {} if "label" in line else ends
    draw_levels(ax, ends)
    ax.set(xlabel=THETA, ylabel="dimension", xlim=(0, 1))
    flag_failure(ax, found.ok)
    legend_above(ax)
    name_levels(ax, ends)
    return ax


def _caveat(found: Bernoulli | Multifractal, ax: Axes | None) -> str:
    """An earlier curve on these axes may need it, even if this one does not."""
    return _CUBES * (not found.separated or (ax is not None and _CUBES in ax.get_title()))


def _once(style: dict[str, Any], piece: int, options: Mapping[str, Any]) -> dict[str, Any]:
    """A user's label goes on the first piece alone."""
    return style | {"label": "_"} if piece and "label" in options else style


def spectra_of(source: CarpetLike | Bernoulli, weights: Weights) -> Bernoulli:
    if not isinstance(source, Bernoulli):
        return solve_bernoulli(source, np.linspace(0, 1, 201), weights=weights)
    note_unused("weights", weights, "the result has its own")
    return source


def _moments(source: CarpetLike | Multifractal, weights: Weights, qs: Floats) -> Multifractal:
    if not isinstance(source, Multifractal):
        return solve_multifractal(source, qs, weights=weights)
    note_unused("weights", weights, "the result has its own")
    return source


def telling_qs() -> Floats:
    """Dense near 0, where the spectra bend most."""
    return np.union1d(np.sinh(np.linspace(-1, 1, 161) * math.asinh(_REACH)), [-_CENTRE, _CENTRE])


def lq(
    carpet: CarpetLike | Multifractal,
    ax: Axes | None = None,
    *,
    weights: Weights = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """T(q) with its kinks, for |q| ≤ 5 or a result's own q; and β, where it is lower."""
    found = _moments(carpet, weights, np.linspace(-_CENTRE, _CENTRE, 81))
    return central_lq(found, ax, title=title, reach=np.inf, **line)


def central_lq(
    found: Multifractal, ax: Axes | None, *, title: str | bool, reach: float = _CENTRE, **line: Any
) -> Axes:
    """The part of `lq` with |q| ≤ `reach`."""
    ax, order = panel(ax, "$L^q$ spectrum", None, title), np.argsort(found.q)
    order = order[abs(found.q[order]) <= reach]
    q, value, statuses = found.q[order], found.lq[order], np.array(found.lq_status)[order]
    for n, status in enumerate(dict.fromkeys(statuses[::-1].tolist())):
        own = statuses == status
        own[1:] |= own[:-1] * (status == "conjectural")  # the two stretches meet
        style = line_style(status, line, color=colour(0), label=marked("$T(q)$", status))
        ax.plot(q[own], value[own], **_once(style, n, line))
    if "label" not in line and ((found.lq - found.beta)[order] > found.tol).any():
        style = line_style(
            found.beta_status,
            color=colour(2),
            linewidth=1,
            label=marked(r"$\beta(q)$", found.beta_status),
        )
        ax.plot(q, found.beta[order], **style)
    if kinks := [(kink.q, kink.value) for kink in found.transitions if q[0] <= kink.q <= q[-1]]:
        ax.plot(
            *np.transpose(kinks),
            marker="D",
            color=colour(1),
            label="_" if "label" in line else "kink",
            **KINK,
        )
    ax.axhline(0, **GUIDE)
    ax.set(xlabel="$q$", ylabel="$T(q)$")
    flag_failure(ax, found.ok)
    legend_above(ax)
    return ax


def unbroken_pieces(found: Multifractal) -> tuple[Floats, Floats]:
    """α and f from left to right, with NaN at each jump in α."""
    order = np.argsort(-found.q)
    steps = np.diff(found.alpha[order])
    beside = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    jumps = 1 + np.flatnonzero(steps > _LONGEST_STEP * beside + found.tol)
    return np.insert(found.alpha[order], jumps, np.nan), np.insert(found.f[order], jumps, np.nan)


def multifractal(
    carpet: CarpetLike | Multifractal,
    ax: Axes | None = None,
    *,
    weights: Weights = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """f(α) beside the Legendre transform of T. Where they part, the formalism fails."""
    found = _moments(carpet, weights, telling_qs())
    ax, order = (
        panel(ax, "Multifractal spectrum" + _caveat(found, ax), None, title),
        np.argsort(-found.q),
    )
    status = together(found.lq_status)
    own = line if found.beta_status is None else {}
    name = "_" if "label" in line and not own else marked("Legendre transform of $T$", status)
    style = line_style(status, own, color="0.55", linewidth=1.1, label=name)
    ax.plot(found.legendre_alpha[order], found.legendre_f[order], **style)
    if found.beta_status:
        style = line_style(
            found.beta_status,
            line,
            color=colour(0),
            label=marked(r"$f(\alpha)$", found.beta_status),
        )
        style.setdefault("marker", "o" if np.ptp(found.alpha) <= math.sqrt(found.tol) else "")
        ax.plot(*unbroken_pieces(found), **style)
    if np.ptp(ax.dataLim.intervalx) <= math.sqrt(found.tol):
        ax.set_xlim(ax.dataLim.x0 - 0.1, ax.dataLim.x0 + 0.1)
    ax.set(xlabel=r"$\alpha$", ylabel="dimension")
    flag_failure(ax, found.ok)
    legend_above(ax, (0, ax.dataLim.y1))
    return ax
