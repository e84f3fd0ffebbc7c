"""The phase diagram of a sweep: s against θ, with the transitions as curves."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from glvar.arrays import Floats
from glvar.carpets.standings import together
from glvar.plots.samples import Zoom, window
from glvar.plots.sizes import Size, fits, in_a_line, in_print, set_size
from glvar.plots.style import THETA, colour, line_style, marked, panel
from glvar.surveys.sections import Section
from glvar.surveys.sweep import Sweep

_TINT = 0.5  # of a colour in a region, so that the curves stand out on it
_FAILED: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.6", "hatch": "xx", "linewidth": 0}
_LEGEND: dict[str, Any] = {"frameon": False, "fontsize": "small", "columnspacing": 1}
_CROWDED = 0.25  # transitions or changes that span less of their axis get an enlargement
_KEY_WIDTH = 1.5  # inches, of an entry of the legend in print
_LABEL = 0.16  # inches; the height of a number


def phase_diagram(
    found: Sweep,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    span: tuple[float, float] = (0, 1),
    title: str | bool = True,
) -> Axes:
    """Regions are coloured by the columns that carry w, or else by the best order of events.

    `zoom` is the range of θ, and `span` that of s. The numbers at the right count the transitions.
    """
    is_whole = zoom is None and span == (0, 1)
    ax = panel(ax, "Phase diagram" if is_whole else "Enlarged", found.status, title)
    keys = _draw(ax, found, window(zoom), span)
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3, **_LEGEND)
    return ax


def _draw(
    ax: Axes, found: Sweep, zoom: tuple[float, float], span: tuple[float, float]
) -> list[Patch | Line2D]:
    """Gives the entries of the legend."""
    ax.set(xlim=zoom, ylim=span, xlabel=THETA, ylabel="$s$")
    ax.spines[:].set_visible(True)
    ax.locator_params(axis="x", nbins=6)
    keys = [*_regions(ax, found.sections), *_curves(ax, found.sections)]
    _counts(ax, found, span)
    return keys


def _runs(
    sections: Sequence[Section], key: Callable[[Section], object]
) -> Iterator[tuple[list[Section], Floats]]:
    """Sections that are alike, with their s. Each run is drawn out halfway to its neighbours."""
    runs = [list(run) for _, run in groupby(sections, key)]
    edges = [0.0, *((a[-1].s + b[0].s) / 2 for a, b in pairwise(runs)), 1.0]
    for run, (start, end) in zip(runs, pairwise(edges), strict=True):
        yield [run[0], *run, run[-1]], np.array([start, *(section.s for section in run), end])


def _rank(name: str) -> tuple[bool, int, str]:
    """Single columns come first, then mixtures, and last orders of events."""
    return _is_an_order(name), len(name), name


def _is_an_order(name: str) -> bool:
    return name.endswith("r")


def _regions(ax: Axes, sections: Sequence[Section]) -> list[Patch | Line2D]:
    names = {phase.name for section in sections for phase in section.phases}
    tints = {
        name: tuple(1 - _TINT * (1 - np.array(to_rgb(colour(n)))))
        for n, name in enumerate(sorted(names, key=_rank))
    }
    for run, s in _runs(sections, lambda section: [phase.name for phase in section.phases]):
        if not run[0].phases:
            ax.fill_betweenx(s, 0, 1, **_FAILED)
        for phases in zip(*(section.phases for section in run), strict=True):
            starts, ends = np.transpose([(phase.theta_start, phase.theta_end) for phase in phases])
            ax.fill_betweenx(s, starts, ends, color=tints[phases[0].name], linewidth=0.3)
    keys: list[Patch | Line2D] = [
        Patch(color=tint, label=name if _is_an_order(name) else f"$w$ on {name}")
        for name, tint in tints.items()
    ]
    if not all(section.phases for section in sections):
        keys.append(Patch(label="no carpet, or not solved", **_FAILED))
    return keys


def _curves(ax: Axes, sections: Sequence[Section]) -> list[Line2D]:
    keys = {}
    for run, s in _runs(sections, lambda x: (x.status, [t.order for t in x.transitions or ()])):
        status = together(section.status for section in run)
        for along in zip(*(section.transitions or () for section in run), strict=True):
            order = along[0].order
            style = line_style(status, color="black", linewidth=1.7 if order == 1 else 0.7)
            style["label"] = marked(f"transition, order {order}", status)
            (keys[style["label"]],) = ax.plot([found.theta for found in along], s, **style)
    return [keys[label] for label in sorted(keys)]


def _counts(ax: Axes, found: Sweep, span: tuple[float, float]) -> None:
    """The number of transitions in each band of s that is wide enough to hold it."""
    places, counts, least = [], [], _LABEL * ax.figure.dpi / ax.bbox.height
    for run, s in _runs(found.sections, lambda section: section.count):
        start, end = np.clip(s[[0, -1]], *span)
        if run[0].count is not None and end - start > least * (span[1] - span[0]):
            places.append((start + end) / 2)
            counts.append(str(run[0].count))
    for change in found.changes:
        ax.axhline(change.s_end, color="0.35", linewidth=0.5, linestyle=":")
    right = ax.secondary_yaxis("right")
    right.set_ticks(places, counts)
    right.tick_params(length=0)
    right.set_ylabel("number of transitions")


def _around(values: Sequence[float], margin: float) -> tuple[float, float]:
    """A window about values that crowd together, or else all of [0, 1]."""
    if not 1e-6 < (width := float(np.ptp(values or [0]))) < _CROWDED:
        return 0, 1
    return max(min(values) - margin * width, 0), min(max(values) + margin * width, 1)


def draw_sweep(canvas: Figure, found: Sweep, size: Size = None, titles: bool = True) -> None:
    """The whole diagram, and if there is room, an enlargement where its features crowd."""
    span = _around([change.s_end for change in found.changes], 0.6)
    inside = [section for section in found.sections if span[0] <= section.s <= span[1]]
    zoom = _around([x.theta for section in inside for x in section.transitions or ()], 0.15)
    is_enlarged = (zoom, span) != ((0, 1), (0, 1)) and (not size or fits(size, in_a_line(2)[:1]))
    canvas.set_layout_engine("constrained")
    with in_print(canvas, size):
        set_size(canvas, size or (10.5 if is_enlarged else 6.2, 5), in_a_line(1))
        whole, *enlarged = canvas.subplots(1, 1 + is_enlarged, squeeze=False)[0]
        keys = _draw(panel(whole, "Phase diagram", found.status, titles), found, (0, 1), (0, 1))
        columns = min(3 + 2 * is_enlarged, int(canvas.get_figwidth() / _KEY_WIDTH))
        canvas.legend(handles=keys, loc="outside lower center", ncols=columns, **_LEGEND)
        for ax in enlarged:
            _draw(panel(ax, "Enlarged", None, titles), found, zoom, span)
            corner, sides = (zoom[0], span[0]), np.ptp([zoom, span], axis=1)
            whole.add_patch(Rectangle(corner, *sides, fill=False, linewidth=0.8, color="0.2"))
