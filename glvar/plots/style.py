"""What the panels share: colours, lines, titles, and a legend that covers nothing.

A dashed line is conjectural, and nothing else is dashed.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from glvar.arrays import Floats
from glvar.carpets.standings import Status
from glvar.display import heaviest, printable

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f")
DASHED = (0, (4, 1.5))
GUIDE: dict[str, Any] = {"color": "0.85", "linewidth": 0.6, "zorder": 0.5}
KINK: dict[str, Any] = {
    "linestyle": "none",
    "fillstyle": "none",
    "markersize": 5,
    "markeredgewidth": 0.8,
}
NUMBER: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "size": "small",
    "zorder": 100,
    "bbox": {
        "boxstyle": "round,pad=0.15",
        "facecolor": "white",
        "edgecolor": "none",
        "alpha": 0.85,
    },
}
THETA = r"$\theta$"

_MORE_COLOURS = [to_hex(colormaps["tab20b"](7 * n % 20)) for n in range(20)]
_ONE_LINE = 24  # a longer title has its standing on a second line
NO_RANGE = 1e-9  # a smaller range of values is rounding
_NARROW = 2e-3  # ticks on a smaller range are offsets, or they would not fit the margin
_LETTER = 4.5  # points; about the width of one in a legend
_MARGIN = 0.05  # of the axes' height


def colour(index: int) -> str:
    palette = *COLOURS, *_MORE_COLOURS
    return palette[index % len(palette)]


def line_style(
    status: Status | None, options: Mapping[str, Any] | None = None, **usual: Any
) -> dict[str, Any]:
    """The usual look of a line of this standing, overridden by the user's options."""
    usual = {"linestyle": DASHED if status == "conjectural" else "-", "linewidth": 1.6} | usual
    return usual | normalize_kwargs(dict(options or {}), Line2D)


def marked(name: str, status: Status | None) -> str:
    return name + " (conjectural)" * (status == "conjectural")


def as_text(name: str) -> str:
    """A name from a file, which matplotlib must neither take for mathematics nor hide."""
    text = printable(name)[:40].replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def panel(
    ax: Axes | None, heading: str, status: Status | None = None, title: str | bool = True
) -> Axes:
    """`title` is the user's: text in place of the heading, or False for none."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(6, 4.5), layout="constrained")
    if status == "conjectural":
        heading += "\n(conjectural)" if len(heading) > _ONE_LINE else " (conjectural)"
    if title:
        ax.set_title(heading if title is True else title, fontsize="medium", wrap=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.ticklabel_format(useOffset=False)
    return ax


def colour_bar(ax: Axes, scale: ScalarMappable, label: str) -> Colorbar:
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.04, 0.1, 0.04, 0.8)))
    bar.set_label(label, size="small")
    return bar


def flag_failure(ax: Axes, ok: bool) -> None:
    if not ok:
        ax.set_title(f"{ax.get_title()}: CHECK FAILED".lstrip(": "), color="red")


def maps_to_draw(weights: Floats) -> list[int]:
    """The heaviest maps that have any weight: at most one for each of the first colours."""
    return [i for i in heaviest(weights, len(COLOURS)) if weights[:, i].any()]


def share_of(ax: Axes, artist: Artist) -> tuple[float, float]:
    """The artist's width and height, as parts of the axes'."""
    box = artist.get_window_extent()
    return box.width / ax.bbox.width, box.height / ax.bbox.height


def legend_above(ax: Axes, span: tuple[float, float] | None = None) -> None:
    """Put the legend inside the axes, in a band that is kept clear above this span of the data."""
    handles, labels = ax.get_legend_handles_labels()
    is_dashed = any(
        line.get_linestyle() == "--" and line.get_gid() != "styled" for line in ax.lines
    )
    if is_dashed and "conjectural" not in " ".join([*labels, ax.get_title()]):
        handles.append(Line2D([], [], color="0.3", linestyle=DASHED))
        labels.append("conjectural")
    band = 0.0
    # Each try costs a layout, so those that are plainly too wide are skipped.
    letters = 72 * ax.bbox.width / ax.figure.dpi / _LETTER
    lengths = sorted((len(label) / (1 + 2 * ("$" in label)) + 7 for label in labels), reverse=True)
    for columns in (
        [n for n in (4, 3, 2, 1) if n == 1 or sum(lengths[:n]) <= letters] if labels else ()
    ):
        legend = ax.legend(
            handles,
            labels,
            ncols=columns,
            loc="upper left",
            fontsize="small",
            frameon=False,
            borderaxespad=0.2,
            columnspacing=1.2,
            handlelength=1.8,
            labelspacing=0.3,
        )
        width, band = share_of(ax, legend)
        if width <= 0.98:
            break
    low, high = span or ax.dataLim.intervaly
    if not high - low > NO_RANGE:
        low, high = low - 0.1, high + 0.1
    band = min(band, 0.6)
    whole = (high - low) / (1 - band - 2 * _MARGIN)
    ax.set_ylim(low - _MARGIN * whole, high + (band + _MARGIN) * whole)
    if high - low < _NARROW:
        ax.ticklabel_format(axis="y", useOffset=True)
    for line in ax.lines:
        if line.get_gid() == "guide":
            line.set_ydata(
                np.resize([0, 1 - band - _MARGIN / 2, np.nan], np.size(line.get_xdata()))
            )


def guides(ax: Axes, places: Iterable[float]) -> None:
    """Upright lines, all as one broken line, which `legend_above` ends below the legend."""
    if len(x := np.repeat(list(places), 3)):
        y, upright = np.resize([0, 1, np.nan], len(x)), ax.get_xaxis_transform()
        ax.add_line(Line2D(x, y, transform=upright, gid="guide", **GUIDE))
