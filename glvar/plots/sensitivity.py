"""A carpet's rectangles, coloured by a derivative or by what their removal costs."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from glvar import limits
from glvar.api.sensitivity import QUANTITIES, Sensitivity
from glvar.arrays import Floats
from glvar.carpets.layout import labelled_boxes
from glvar.carpets.standings import TABLE
from glvar.carpets.validation import side_name
from glvar.errors import InputError
from glvar.plots.carpet import coloured_maps
from glvar.plots.sizes import Size, in_print, set_size
from glvar.plots.style import as_text, colour_bar, flag_failure, marked

_COLOURS = colormaps["RdBu_r"].with_extremes(bad="0.6")
_LEAST_RANGE = 1e-9  # smaller figures are the solver's noise, and must not fill the scale
_MOST_ROWS = 6
_LEAST_PANEL = 1.0, 1.8  # inches
_NARROW = 2.4  # inches


def derivatives(
    found: Sensitivity,
    ax: Axes | None = None,
    *,
    axis: int = 1,
    point: int = 0,
    title: str | bool = True,
) -> Axes:
    """Each map, coloured by the derivative in its side along an axis, at one of the `points`.

    Where there is none, the two halves of the map show it as the side shrinks and as it grows.
    """
    axis = limits.whole_between("axis", axis, 0, found.carpet.dimension - 1)
    point = _point(found, point)
    figures = np.empty((2, len(found.carpet.scales)))
    lengths = [length for length in found.points[point].lengths if axis in length.axes]
    for length in lengths:
        figures[:, np.subtract(length.maps, 1)] = [[length.left], [length.right]]
    side = " and ".join(map(side_name, lengths[0].axes))
    plane = (0, max(axis, 1))
    ax = _draw(
        found, point, figures, (f"Derivative in log({side})", f"∂/∂ log({side})"), plane, ax, title
    )
    if not np.array_equal(*figures):
        words = "left half: as it shrinks; right half: as it grows"
        leaves = "\ngrey: the carpet would leave its class"
        if _is_narrow(ax):
            words, leaves = "left: shrinks\nright: grows", "\ngrey: leaves class"
        words += leaves * bool(np.isnan(figures).any())
        ax.set_xlabel(f"{ax.get_xlabel()}\n{words}", size="small")
    return ax


def removal(
    found: Sensitivity, ax: Axes | None = None, *, point: int = 0, title: str | bool = True
) -> Axes:
    """Each map, coloured by the change in the value when it is removed."""
    point = _point(found, point)
    if not (at := found.points[point]).removed:
        raise InputError("this result has no removed maps. Ask for them with remove=True")
    changes = np.array([[gone.value - at.value for gone in at.removed]])
    return _draw(
        found, point, changes, ("Change without the map", "change if removed"), (0, 1), ax, title
    )


def _is_narrow(ax: Axes) -> bool:
    """Then the colour bar stands above the panel, in place of its heading."""
    return bool(
        ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi < _NARROW
    )


def _point(found: Sensitivity, point: int) -> int:
    return limits.whole_between("point", point, -len(found.points), len(found.points) - 1)


def _draw(
    found: Sensitivity,
    point: int,
    figures: Floats,
    names: tuple[str, str],
    plane: tuple[int, int],
    ax: Axes | None,
    title: str | bool,
) -> Axes:
    """`names` has the heading, and a shorter name for the colour bar."""
    heading, name = names
    is_narrow = ax is not None and _is_narrow(ax)
    largest = np.nanmax(abs(figures), initial=_LEAST_RANGE)
    scale, theta = ScalarMappable(CenteredNorm(0, largest), _COLOURS), found.points[point].theta
    words = f"of the {TABLE[QUANTITIES[found.of]].name}"
    at = "" if theta is None else rf" at $\theta = {theta:.5g}$"
    if is_narrow or title is not True:  # no heading says what the colours are
        words = marked(name, found.status).replace(" (", "\n(") + ("" if is_narrow else f" {words}")
    words += at.replace(" at", "\nat") if is_narrow else at

    def colours(ax: Axes) -> list[Floats]:
        if is_narrow:
            place = ax.inset_axes((0.05, 1.08, 0.9, 0.06))
            bar = ax.figure.colorbar(
                scale, cax=place, location="top", ticks=MaxNLocator(2, symmetric=True)
            )
            bar.set_label(words, size="small")
        else:
            bar = colour_bar(ax, scale, words)
        bar.ax.tick_params(labelsize="small")
        return [np.asarray(scale.to_rgba(row)) for row in figures]

    ax = coloured_maps(
        labelled_boxes(found.carpet),
        ax,
        heading,
        plane,
        False if is_narrow else title,
        colours,
        found.status,
    )
    flag_failure(ax, found.ok)
    return ax


def draw_sensitivity(
    canvas: Figure, found: Sensitivity, size: Size = None, titles: bool = True
) -> None:
    """A row for each θ, with a panel for each axis, and one for the removed maps."""
    limits.require_between("the number of values of θ in a plot", len(found.points), 1, _MOST_ROWS)
    first = found.points[0]
    axes = sorted({length.axis for length in first.lengths})
    rows, columns = len(found.points), len(axes) + bool(first.removed)
    canvas.set_layout_engine("constrained")
    with in_print(canvas, size):
        least = round(_LEAST_PANEL[0] * columns, 1), round(_LEAST_PANEL[1] * rows, 1)
        set_size(canvas, size or (5 * columns, 4.3 * rows), [least])
        for point, row in enumerate(canvas.subplots(rows, columns, squeeze=False)):
            for axis, ax in zip(axes, row, strict=False):
                derivatives(found, ax, axis=axis, point=point, title=titles)
            if first.removed:
                removal(found, row[-1], point=point, title=titles)
        if titles:
            canvas.suptitle(f"{as_text(found.carpet.name or 'carpet')} ({found.kind})", wrap=True)
