"""The three curves between the four dimensions, together or alone, and the hardest path."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import isotonic_regression

from glvar.api.covers import least_theta, require_intermediate
from glvar.api.intermediate import intermediate as solve_intermediate
from glvar.api.invariants import Known, four_dimensions
from glvar.api.transitions import landmarks
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVES
from glvar.carpets.system import DOMINATED
from glvar.display import CURVE_NAMES
from glvar.errors import InputError
from glvar.geometry.theta import at_and_between, inner_theta
from glvar.plots.style import GUIDE, THETA, colour, flag_failure, maps_to_draw, panel

_COLOURS = {"assouad": colour(0), "intermediate": colour(2), "lower": colour(1)}
_SUBSCRIPTS = {"lower": "L", "hausdorff": "H", "box": "B", "assouad": "A"}
_LABEL_ROOM = 0.055  # of the axes' height


def profile(carpet: Carpet, ax: Axes | None = None) -> Axes:
    """Every curve that applies, on one pair of axes. A conjectural one is dashed."""
    return _draw(carpet, panel(ax, "Dimension profile"), list(_COLOURS), list(_SUBSCRIPTS))


def lower(carpet: Carpet, ax: Axes | None = None) -> Axes:
    """The lower spectrum, with its kinks where every b ≤ a."""
    return _draw(carpet, panel(ax, "Lower spectrum"), ["lower"], ["lower", "box"])


def intermediate(carpet: Carpet, ax: Axes | None = None) -> Axes:
    """The intermediate dimensions, between the Hausdorff and the box dimension."""
    return _draw(
        carpet, panel(ax, "Intermediate dimensions"), ["intermediate"], ["hausdorff", "box"]
    )


def _thetas(carpet: Carpet, name: str) -> Floats:
    grid: Floats = np.linspace(0, 1, 51 if carpet.kind == "sponge" else 101)
    if carpet.kind in DOMINATED:
        grid = np.union1d(grid, at_and_between(landmarks(carpet, name), 3))
    if name == "intermediate":
        start = _affordable(carpet, 0.25)
        grid = np.union1d(grid, [0.001, 0.003, *np.linspace(start, 1, 9)])
        grid = grid[(grid == 0) | (grid >= start)]
    return grid


def _affordable(carpet: Carpet, share: float) -> float:
    """The θ whose path has this share of the limit on stages. The longest paths take minutes."""
    require_intermediate(carpet)
    return float(least_theta(carpet) ** share)


def _draw(carpet: Carpet, ax: Axes, curves: Sequence[str], ends: Sequence[str]) -> Axes:
    for name in curves:
        try:
            theta = _thetas(carpet, name)
            found = CURVES[name](carpet, theta)
        except InputError:
            if len(curves) == 1:
                raise
            continue
        value = found.value
        if theta[1] > 0.05:  # nothing is known of the way from θ = 0
            ax.plot(0, value[0], "o", color=_COLOURS[name], clip_on=False)
            theta, value = theta[1:], value[1:]
        proved = found.status == "theorem"
        label = CURVE_NAMES[name] + ("" if proved else " (conjectural)")
        style = "-" if proved else (0, (4, 1.5))
        ax.plot(theta, value, linestyle=style, color=_COLOURS[name], linewidth=1.8, label=label)
        if len(curves) == 1 and name == "lower":
            kinks = np.isin(theta, landmarks(carpet, name))
            ax.plot(theta[kinks], value[kinks], "D", color="black", fillstyle="none")
        flag_failure(ax, found.ok)
    known = {k: v for k, v in four_dimensions(carpet).items() if k in ends and isinstance(v, Known)}
    _mark_dimensions(ax, known)
    ax.set(xlabel=THETA, ylabel="dimension", xlim=(0, 1))
    ax.legend(
        fontsize="small", frameon=False, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.14)
    )
    return ax


def _mark_dimensions(ax: Axes, known: dict[str, Known]) -> None:
    """A line for each, named in the right margin. Names that would collide move apart."""
    levels = np.array([found.value[0] for found in known.values()])
    for level in levels:
        ax.axhline(level, color="0.55", linewidth=0.6, linestyle=":", zorder=1)
    if np.ptp(levels) <= 1e-9:
        ax.set_ylim(levels[0] - 0.5, levels[0] + 0.5)
    room = _LABEL_ROOM * float(np.ptp(ax.get_ylim())) * np.arange(len(levels))
    places = isotonic_regression(levels - room).x + room
    for (name, found), level, place in zip(known.items(), levels, places, strict=True):
        text = rf"$\dim_{{\mathrm{{{_SUBSCRIPTS[name]}}}}}$ = {level:.4f}"
        text += "" if found.status == "theorem" else " (conjectural)"
        ax.text(1.02, place, text, transform=ax.get_yaxis_transform(), va="center", size="small")


def hardest_path(carpet: Carpet, ax: Axes | None = None, *, theta: Number | None = None) -> Axes:
    """The frequencies of the heaviest maps along the path that is hardest to cover."""
    at = max(0.25, _affordable(carpet, 0.05)) if theta is None else inner_theta(theta)
    found = solve_intermediate(carpet, at)
    (stages,), (scales,) = found.stages, found.scales
    weights = np.array([stage.weights for stage in stages])
    edges = np.cumsum([0, *(stage.length * stage.weights @ carpet.logs[:, 1] for stage in stages)])
    ax = panel(ax, rf"The hardest path at $\theta = {at:.5g}$", found.status == "conjectural")
    shown = maps_to_draw(weights)
    for n, i in enumerate(shown):
        width = 2.4 - 1.4 * n / len(shown)
        ax.stairs(
            weights[:, i], edges, baseline=None, color=colour(n), lw=width, label=f"map {i + 1}"
        )
    for scale in scales:
        ax.axvline(scale, **GUIDE)
    ax.set(xlabel="log-height reached; the cover uses the dashed scales", ylabel="frequency")
    ax.set(xlim=(0, edges[-1]), ylim=(0, 1.3 * weights.max()))
    ax.legend(fontsize="small", ncols=4, loc="upper right", edgecolor="none", handlelength=1)
    flag_failure(ax, found.ok)
    return ax
