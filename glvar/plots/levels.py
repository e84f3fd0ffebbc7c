"""The four dimensions as levels, named in a strip beside the curves."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import isotonic_regression

from glvar.carpets.standings import Status
from glvar.plots.style import NO_RANGE, share_of

_SUBSCRIPTS = {"lower": "L", "frostman": "F", "hausdorff": "H", "box": "B", "assouad": "A"}
_SUBSCRIPTS["quasi_assouad"] = "qA"
_LEVEL = "level"


def draw_levels(ax: Axes, levels: Mapping[str, tuple[float, Status]]) -> None:
    """Before the legend, which makes room for them."""
    for value, _ in levels.values():
        ax.plot(
            (0, 1), (value, value), color="0.5", linewidth=0.6, linestyle=":", zorder=1, gid=_LEVEL
        )


def name_levels(ax: Axes, levels: Mapping[str, tuple[float, Status]]) -> None:
    """After the legend. Names that would collide move apart, and unequal values read unequal."""
    if not levels:
        return
    values = np.array([value for value, _ in levels.values()])
    gaps = abs(np.diff(values))
    digits = max(4, math.ceil(-math.log10(gaps[gaps > NO_RANGE].min(initial=1))) + 1)
    texts = []
    for name, (value, status) in levels.items():
        words = rf"$\dim_{{\mathrm{{{_SUBSCRIPTS[name]}}}}}$ = {value:.{digits}f}"
        words += "\n(conjectural)" * (status == "conjectural")
        texts.append(ax.text(1.02, value, words, va="center", size="small", gid=_LEVEL))
    widths, heights = np.array([share_of(ax, text) for text in texts]).T
    low, high = ax.get_ylim()
    heights *= 1.15 * (high - low)
    stacked = np.cumsum(heights) - heights / 2
    legend = ax.get_legend()
    top = high - (high - low) * (share_of(ax, legend)[1] + 0.02 if legend else 0)
    places = (
        np.clip(isotonic_regression(values - stacked).x, low, max(low, top - heights.sum()))
        + stacked
    )
    for text, place in zip(texts, places.tolist(), strict=True):
        text.set_y(place)
    ax.set(xlim=(0, 1.03 / (1 - min(widths.max(), 0.5))), xticks=np.linspace(0, 1, 6))
    ax.spines["bottom"].set_bounds(0, 1)
    ax.xaxis.label.set_x(0.5 / ax.get_xlim()[1])


def remove_levels(ax: Axes) -> None:
    """Levels and guides belong to one carpet, and would mislead once another is drawn."""
    for artist in *ax.lines, *ax.texts:
        if artist.get_gid() in (_LEVEL, "guide"):
            artist.remove()
    ax.relim()
    ax.xaxis.label.set_x(0.5)
