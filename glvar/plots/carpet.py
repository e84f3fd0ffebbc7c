"""The maps, the attractor and the extremal squares. A sponge is shown in projection."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from glvar.api.squares import densest_course, sparsest_course, word_of
from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import Boxes, boxes
from glvar.carpets.numbers import Number
from glvar.carpets.standings import CURVES, status_of
from glvar.carpets.system import projected_classes
from glvar.carpets.validation import AXES
from glvar.errors import InputError
from glvar.geometry.theta import inner_theta
from glvar.plots.shading import shades
from glvar.plots.style import NUMBER, colour, panel

_PIXELS = 400
_BATCH = 2_000_000
_THINNEST = 0.014  # a box is drawn at least this thick, unless it has many neighbours
_MOST_NUMBERED = 40
_ZOOM = 250  # R/r, for the extremal squares


def _square(ax: Axes | None, title: str, plane: tuple[int, int], conjectural: bool = False) -> Axes:
    ax = panel(ax, title, conjectural)
    ax.spines[:].set(visible=True, linewidth=0.5, color="0.5", zorder=0)
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=(0, 1), yticks=(0, 1), aspect="equal")
    ax.set_xlabel(f"${AXES[plane[0]]}$", labelpad=-8)
    ax.set_ylabel(f"${AXES[plane[1]]}$", labelpad=-4, rotation=0)
    return ax


def _seen(carpet: Carpet, plane: tuple[int, int], title: str) -> tuple[Boxes, str]:
    if len(set(plane) & set(range(carpet.dimension))) != 2:
        raise InputError(f"plane must be two different axes below {carpet.dimension}")
    scales, shifts, owners = boxes(carpet)
    title += ", projected" if carpet.dimension == 3 else ""
    return Boxes(scales[:, plane], shifts[:, plane], owners), title


def rectangles(
    carpet: Carpet,
    ax: Axes | None = None,
    *,
    plane: tuple[int, int] = (0, 1),
    theta: Number | None = None,
) -> Axes:
    """The numbered images of the unit square; with `theta`, shaded by the maximising w there.

    One too thin to see is drawn thicker than it is.
    """
    seen, title = _seen(carpet, plane, "Maps")
    ax = _square(ax, title, plane)
    least = min(_THINNEST, 0.3 / len(seen.owners))
    sides, centres = np.maximum(abs(seen.scales), least), seen.shifts + seen.scales / 2
    corners = centres[:, None] + sides[:, None] * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
    many = len(corners) > 2000
    faces = shades(carpet, ax, theta)[seen.owners]
    shapes = PolyCollection(list(corners), facecolor=faces, edgecolor=colour(0))
    shapes.set(linewidth=0.1 if many else 0.7, rasterized=many, clip_on=False)
    ax.add_collection(shapes)
    if len(carpet.scales) <= _MOST_NUMBERED:
        _number(carpet, ax, seen.owners, centres, sides)
    return ax


def _number(carpet: Carpet, ax: Axes, owners: Indices, centres: Floats, sides: Floats) -> None:
    """Write each map's number on its middle copy. Numbers that would collide move sideways."""
    placed: list[Floats] = []
    for m, count in enumerate(carpet.counts):
        copies = np.flatnonzero(owners == m)
        box = copies[len(copies) // 2]
        steps = (0, 1, -1, 2, -2)
        choices = [centres[box] + (n * max(sides[box, 0] / 5, 0.06), 0) for n in steps]
        free = (at for at in choices if all(abs(at - other).max() > 0.055 for other in placed))
        placed.append(next(free, choices[0]))
        text = f"{m + 1}" if count == 1 else f"{m + 1} (×{_briefly(count)})"
        ax.text(placed[-1][0], placed[-1][1], text, **NUMBER)


def _briefly(count: int) -> str:
    return f"{count}" if count < 10**5 else f"$10^{{{math.log10(count):.3g}}}$"


def attractor(carpet: Carpet, ax: Axes | None = None, *, plane: tuple[int, int] = (0, 1)) -> Axes:
    """The pixels that the attractor meets, found by applying the maps to their fixed points."""
    seen, title = _seen(carpet, plane, "Attractor")
    return _ink(_square(ax, title, plane), _points(seen), _PIXELS)


def square(
    carpet: Carpet, ax: Axes | None = None, *, theta: Number = 0.5, lower: bool = False
) -> Axes:
    """The carpet in the densest R-square at θ, or the sparsest if `lower`. A pixel is r wide."""
    at = inner_theta(theta)
    if carpet.dimension == 3:
        raise InputError("the extremal squares are drawn only for planar carpets")
    value, course = (sparsest_course if lower else densest_course)(carpet, at)
    word, seen = word_of(carpet, course, at, math.log(_ZOOM)), boxes(carpet)
    points, columns = _points(seen), projected_classes(carpet, (word.axis,) if word.letters else ())
    for letter in reversed(word.letters):
        inside = columns[seen.owners] == letter
        points = _squeezed(points, seen.scales[inside], seen.shifts[inside], word.axis)
    status = status_of(carpet, CURVES["lower" if lower else "assouad"])
    title = f"{'Sparsest' if lower else 'Densest'} square: exponent {value:.4f}"
    ax = _square(ax, title, (0, 1), status == "conjectural")
    spelt = " ".join(str(letter + 1) for letter in word.letters[:16]) or "none"
    spelt += " …" if len(word.letters) > 16 else ""
    word_line = f"{('Columns', 'Rows')[word.axis]} after the prefix: {spelt}"
    ax.set_xlabel(rf"$\theta = {at:.5g}$, $R/r = {_ZOOM}$" + f"\n{word_line}", labelpad=4)
    _ink(ax, points, _ZOOM)
    ax.set(ylabel="", xticks=(), yticks=(), xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    return ax


def _squeezed(points: Floats, scales: Floats, shifts: Floats, axis: int) -> Floats:
    """The images under one column's maps, with the column drawn out to the full width."""
    flipped = scales[:, axis] < 0
    scales[:, axis], shifts[:, axis] = np.where(flipped, -1, 1), flipped
    grids = np.ceil(2 * _ZOOM * abs(scales)).astype(np.intp)
    grids[:, axis] = _ZOOM
    images = []
    for grid in np.unique(grids, axis=0):  # a thin map needs few points
        few, alike = _thinned(points, grid)[0], (grids == grid).all(axis=1)
        images.append(_images(few, scales[alike], shifts[alike]))
    return np.vstack(images)


def _cells(points: Floats, grid: Indices) -> Indices:
    return np.asarray(np.clip(points * grid, 0, grid - 1).astype(np.intp) @ (1, grid[0]))


def _thinned(points: Floats, grid: Indices) -> tuple[Floats, Indices]:
    """One point in each cell of the grid, and those cells."""
    cells, first = np.unique(_cells(points, grid), return_index=True)
    return points[first], cells


def _images(points: Floats, scales: Floats, shifts: Floats) -> Floats:
    some = np.random.default_rng(0).permutation(points)[: max(1, _BATCH // len(scales))]
    return np.reshape(some[:, None] * scales + shifts, (-1, 2))


def _points(seen: Boxes) -> Floats:
    """A point of the attractor in each fine cell that it is found to meet."""
    fine = np.full(2, 3 * _PIXELS)
    found, kept = np.zeros(fine.prod(), dtype=bool), []
    points = seen.shifts / np.maximum(1 - seen.scales, 1e-16)
    while len(points):
        points, cells = _thinned(points, fine)
        kept.append(points[~found[cells]])
        found[cells] = True
        points = _images(kept[-1], seen.scales, seen.shifts)
    return np.vstack(kept)


def _ink(ax: Axes, points: Floats, pixels: int) -> Axes:
    image = np.zeros((pixels * pixels, 4))
    image[_cells(points, np.full(2, pixels))] = to_rgba("black")
    ax.imshow(image.reshape(pixels, pixels, 4), extent=(0, 1, 0, 1), origin="lower", zorder=3)
    return ax
