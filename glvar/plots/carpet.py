"""The generating rectangles and the attractor. A sponge is shown in projection."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from glvar.arrays import Floats
from glvar.errors import InputError
from glvar.geometry.carpet import Carpet
from glvar.geometry.layout import boxes
from glvar.geometry.validation import AXES
from glvar.plots.style import colour, panel

_PIXELS = 400
_BATCH = 2_000_000


def _square(
    carpet: Carpet, ax: Axes | None, title: str, plane: tuple[int, int]
) -> tuple[Axes, Floats, Floats]:
    if len(set(plane) & set(range(carpet.dimension))) != 2:
        raise InputError(f"plane must be two different axes below {carpet.dimension}")
    ax = panel(ax, title + ", projected" * (carpet.dimension == 3))
    ax.spines[:].set(visible=True, linewidth=0.5, color="0.5", zorder=0)
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=(0, 1), yticks=(0, 1), aspect="equal")
    ax.set_xlabel(f"${AXES[plane[0]]}$", labelpad=-8)
    ax.set_ylabel(f"${AXES[plane[1]]}$", labelpad=-4, rotation=0)
    scales, shifts, _ = boxes(carpet)
    return ax, scales[:, plane], shifts[:, plane]


def rectangles(carpet: Carpet, ax: Axes | None = None, *, plane: tuple[int, int] = (0, 1)) -> Axes:
    """The images of the unit square. One too thin to see still shows as a line."""
    ax, scales, shifts = _square(carpet, ax, "Maps", plane)
    corners = shifts[:, None] + scales[:, None] * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    many = len(corners) > 2000
    shapes = PolyCollection(list(corners), facecolor=to_rgba(colour(0), 0.25), edgecolor=colour(0))
    shapes.set(linewidth=0.1 if many else 1, rasterized=many, clip_on=False)
    ax.add_collection(shapes)
    return ax


def attractor(carpet: Carpet, ax: Axes | None = None, *, plane: tuple[int, int] = (0, 1)) -> Axes:
    """The pixels that the attractor meets, found by applying the maps to their fixed points."""
    ax, scales, shifts = _square(carpet, ax, "Attractor", plane)
    fine = 3 * _PIXELS  # one point is kept in each cell of a finer grid
    found = np.zeros(fine * fine, dtype=bool)
    points = shifts / np.maximum(1 - scales, 1e-16)
    choose = np.random.default_rng(0).permutation
    while len(points):
        cells = np.clip(points * fine, 0, fine - 1).astype(int) @ (1, fine)
        cells, first = np.unique(cells, return_index=True)
        points = points[first[~found[cells]]]
        found[cells] = True
        points = choose(points)[: max(1, _BATCH // len(scales))]
        points = (points[:, None] * scales + shifts).reshape(-1, 2)
    image = found.reshape(_PIXELS, 3, _PIXELS, 3).any(axis=(1, 3))
    ink = np.where(np.expand_dims(image, 2), to_rgba("black"), 0.0)
    ax.imshow(ink, extent=(0, 1, 0, 1), origin="lower", zorder=3)
    return ax
