"""The maps, the attractor and the extremal squares. A sponge is shown in projection."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize, to_rgba
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from glvar import limits
from glvar.api.solve import solve
from glvar.api.squares import densest_cube_type, sparsest_cube_type, word_of
from glvar.api.weights import Weights, weighted
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import MOST_LABELS, Boxes, boxes
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVES, Status, status_of
from glvar.carpets.system import projected_classes
from glvar.carpets.validation import AXES
from glvar.counting.cubes import outline
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, SetLike, as_carpet, as_set
from glvar.formats.theta import inner_theta
from glvar.plots.points import (
    PIXELS,
    attractor_points,
    cells_of_points,
    construction_points,
    pixel_masses,
    squeezed,
)
from glvar.plots.style import NUMBER, as_text, colour, colour_bar, marked, panel

_PAD = 0.025  # between the unit square and the frame, which would hide what lies on an edge
_FEW_PIXELS = 1000  # so little ink is drawn as dots too
_MASS_PIXELS = 256
_DECADES = 8  # of mass that the colours tell apart
_LEAST_LETTERS = 2  # after a square's prefix; with none, every square looks like the whole carpet
_THINNEST_MAP = 0.014  # a box is drawn at least this thick, unless it has many neighbours
_LARGEST_SEED = 10**15
_WEIGHTLESS = "0.86"  # a map of weight 0 is still a map, and must not look like a hole
_ZOOM = 250  # R/r, for the extremal squares


def _square(
    ax: Axes | None,
    heading: str,
    plane: tuple[int, int],
    title: str | bool,
    status: Status | None = None,
) -> Axes:
    ax = panel(ax, heading, status, title)
    ax.spines[:].set(visible=True, linewidth=0.5, color="0.7", zorder=0)
    ax.set(
        xlim=(-_PAD, 1 + _PAD), ylim=(-_PAD, 1 + _PAD), xticks=(0, 1), yticks=(0, 1), aspect="equal"
    )
    ax.set_xlabel(f"${AXES[plane[0]]}$", labelpad=-8)
    ax.set_ylabel(f"${AXES[plane[1]]}$", labelpad=-4, rotation=0)
    return ax


def _seen(seen: Boxes, plane: tuple[int, int], title: str) -> tuple[Boxes, str]:
    size = seen.scales.shape[1]
    if len(set(plane) & set(range(size))) != 2:
        raise InputError(f"plane must be two different axes below {size}")
    return seen.seen_on(plane), title + ", projected" * (size > 2)


def rectangles(
    carpet: SetLike,
    ax: Axes | None = None,
    *,
    plane: tuple[int, int] = (0, 1),
    theta: Number | None = None,
    title: str | bool = True,
    part: int = 1,
) -> Axes:
    """The numbered images of the unit square; with `theta`, shaded by the maximising w there.

    One too thin to see is drawn thicker than it is. A sofic carpet has a `part` for each vertex,
    and a random carpet has one for each carpet.
    """
    parts = list((carpet := as_set(carpet)).rectangles().items())
    heading, seen = parts[limits.whole_between("part", part, 1, len(parts)) - 1]
    if theta is None:
        plain = _all_alike(seen.owners.max() + 1)
        return coloured_maps(seen, ax, as_text(heading), plane, title, lambda _: [plain])
    shaded = as_carpet(carpet, "shading by a maximiser")
    return coloured_maps(seen, ax, heading, plane, title, lambda ax: [shades(shaded, ax, theta)])


def coloured_maps(
    maps: Boxes,
    ax: Axes | None,
    heading: str,
    plane: tuple[int, int],
    title: str | bool,
    colours: Callable[[Axes], Sequence[Floats]],
    status: Status | None = None,
) -> Axes:
    """`colours` gives each listed map a colour; or two, for its left and its right half."""
    seen, heading = _seen(maps, plane, heading)
    ax = _square(ax, heading, plane, title, status)
    least = min(_THINNEST_MAP, 0.3 / len(seen.owners))
    sides, centres = np.maximum(abs(seen.scales), least), seen.shifts + seen.scales / 2
    many, (faces, *right) = len(centres) > 2000, colours(ax)

    def fill(start: float, **style: Any) -> None:
        unit = np.array([(start, -0.5), (0.5, -0.5), (0.5, 0.5), (start, 0.5)])
        shapes = PolyCollection(list(centres[:, None] + sides[:, None] * unit), **style)
        shapes.set(linewidth=0.1 if many else 0.7, rasterized=many, clip_on=False)
        ax.add_collection(shapes)

    fill(-0.5, facecolor=faces[seen.owners], edgecolor="black")
    for half in right:
        fill(0.0, facecolor=half[seen.owners], edgecolor="none")
        fill(-0.5, facecolor="none", edgecolor="black")
    if seen.labels and len(np.unique(seen.owners)) <= MOST_LABELS:
        _number(seen, ax, centres, sides)
    return ax


def _number(seen: Boxes, ax: Axes, centres: Floats, sides: Floats) -> None:
    """Write each map's label on its middle copy. Labels that would collide move sideways."""
    placed: list[Floats] = []
    for m in np.unique(seen.owners):
        copies = np.flatnonzero(seen.owners == m)
        box = copies[len(copies) // 2]
        steps = (0, 1, -1, 2, -2)
        choices = [centres[box] + (n * max(sides[box, 0] / 5, 0.06), 0) for n in steps]
        free = (at for at in choices if all(abs(at - other).max() > 0.055 for other in placed))
        placed.append(next(free, choices[0]))
        text = re.sub(r"(?<=\(×)1e([\d.e+]+)(?=\))", r"$10^{\1}$", as_text(seen.labels[m]))
        ax.text(placed[-1][0], placed[-1][1], text, **NUMBER)


def attractor(
    carpet: SetLike,
    ax: Axes | None = None,
    *,
    plane: tuple[int, int] = (0, 1),
    title: str | bool = True,
    color: Any = "black",
    seed: int = 0,
) -> Axes:
    """The pixels that the set meets, found by applying the maps to points of it.

    The `seed` chooses the sample of a random carpet.
    """
    graph = as_set(carpet).construction(limits.whole_between("seed", seed, 0, _LARGEST_SEED))
    seen, heading = _seen(graph.boxes, plane, graph.heading)
    points = construction_points(graph._replace(boxes=seen))
    return _ink(_square(ax, heading, plane, title), points, PIXELS, color)


def measure(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    weights: Weights = None,
    plane: tuple[int, int] = (0, 1),
    title: str | bool = True,
) -> Axes:
    """The mass of each pixel, on a logarithmic scale. `weights` are as for `glvar.bernoulli`."""
    seen, heading = _seen(boxes(carpet := as_carpet(carpet, "picture")), plane, "Measure")
    masses = pixel_masses(seen, weighted(carpet, weights).weights, _MASS_PIXELS)
    ax, top = _square(ax, heading, plane, title), masses.max()
    least = min(max(masses[masses > 0].min(), top / 10**_DECADES), top / 10)
    scale = {"cmap": "viridis_r", "norm": LogNorm(least, top, clip=True), "zorder": 3}
    image = _show(ax, np.ma.masked_equal(masses, 0), scale)
    if np.count_nonzero(masses) < _FEW_PIXELS:
        y, x = (np.array(np.nonzero(masses)) + 0.5) / _MASS_PIXELS
        ax.scatter(
            x,
            y,
            20 if len(x) == 1 else 3,
            masses[masses > 0],
            marker="s",
            linewidths=0,
            **cast(Any, scale),
        )
    colour_bar(ax, image, f"mass of a pixel of side 1/{_MASS_PIXELS}").ax.minorticks_off()
    return ax


def square(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    theta: Number = 0.5,
    lower: bool = False,
    title: str | bool = True,
) -> Axes:
    """The carpet in the densest R-square at θ, or the sparsest if `lower`.

    A pixel is r wide. If that would leave no letter after the prefix, r is taken smaller.
    """
    carpet, at = as_carpet(carpet, "picture"), inner_theta(theta)
    status = status_of(carpet, CURVES["lower" if lower else "assouad"])
    status_of(carpet, "stages")
    if carpet.dimension > 2:
        raise InputError("the extremal squares are drawn only for planar carpets")
    value, cube_type = (sparsest_cube_type if lower else densest_cube_type)(carpet, at)
    log_ratio, seen = math.log(_ZOOM), boxes(carpet)
    letters = sum(run.letters for run in outline(carpet, cube_type, at, log_ratio).runs)
    log_ratio *= max(1, _LEAST_LETTERS / letters) if letters else 1
    word, points = word_of(carpet, cube_type, at, log_ratio), attractor_points(seen)
    columns = projected_classes(carpet, (word.axis,) if word.letters else ())
    for letter in reversed(word.letters):
        inside = columns[seen.owners] == letter
        points = squeezed(points, seen.chosen(inside), word.axis, _ZOOM)
    heading = f"{'Sparsest' if lower else 'Densest'} square: exponent {value:.6f}"
    ax = _square(ax, heading, (0, 1), title, status)
    spelt = " ".join(str(letter + 1) for letter in word.letters[:10]) or "none"
    spelt += " …" if len(word.letters) > 10 else ""
    ratio = (
        f"= {_ZOOM}$"
        if log_ratio == math.log(_ZOOM)
        else f"= 10^{{{log_ratio / math.log(10):.3g}}}$, finer than a pixel"
    )
    word_line = marked(
        f"{('Columns', 'Rows')[word.axis]} after the prefix: {spelt}",
        None if title is True else status,
    )
    ax.set_xlabel(
        rf"$\theta = {at:.5g}$, $R/r {ratio}" + f"\n{word_line}", labelpad=4, size="small"
    )
    _ink(ax, points, _ZOOM, "black")
    ax.set(ylabel="", xticks=(), yticks=())
    return ax


def _show(ax: Axes, pixels: ArrayLike, options: Mapping[str, Any]) -> AxesImage:
    image = ax.imshow(pixels, extent=(0, 1, 0, 1), origin="lower", **options)
    ax.set(xlim=(-_PAD, 1 + _PAD), ylim=(-_PAD, 1 + _PAD))
    return image


def _ink(ax: Axes, points: Floats, pixels: int, color: Any) -> Axes:
    image = np.zeros((pixels * pixels, 4), dtype=np.uint8)
    cells = np.flatnonzero(np.bincount(cells_of_points(points, np.full(2, pixels))))
    image[cells] = np.rint(255 * np.array(to_rgba(color)))
    _show(ax, image.reshape(pixels, pixels, 4), {"zorder": 3})
    if len(cells) < _FEW_PIXELS:
        y, x = (np.array(np.divmod(cells, pixels)) + 0.5) / pixels
        ax.plot(x, y, "s", color=color, markersize=4 if len(cells) == 1 else 1, markeredgewidth=0)
    return ax


def _all_alike(maps: int) -> Floats:
    return np.tile(to_rgba(colour(0), 0.25), (maps, 1))


def shades(carpet: Carpet, ax: Axes, theta: Number | None) -> Floats:
    """A colour for each listed map: by its weight in w at θ, with a colour bar, or all alike."""
    if theta is None:
        return _all_alike(len(carpet.scales))
    best = solve(carpet, inner_theta(theta))
    colours = LinearSegmentedColormap.from_list("weight", [_WEIGHTLESS, colour(0)])
    scale = ScalarMappable(Normalize(0, best.w.max()), colours)
    words = marked(rf"$w$ at $\theta = {best.theta:.5g}$", best.status)
    colour_bar(ax, scale, words).ax.tick_params(labelsize="small")
    return np.asarray(scale.to_rgba(best.w))
