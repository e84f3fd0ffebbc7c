"""A sponge's boxes, in space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from glvar import limits
from glvar.carpets.layout import boxes
from glvar.carpets.numbers import Number
from glvar.errors import InputError, note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.plots.carpet import shades
from glvar.plots.style import NUMBER, colour

_MOST_BOXES = 50_000
_THINNEST_BOX = 0.004  # a thinner one would not show
_MOST_NUMBERED = 30


def space(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    depth: int | None = 1,
    theta: Number | None = None,
    title: str | bool = True,
) -> Axes:
    """The boxes of the words of this length, on axes made with `projection="3d"`.

    At depth 1 they are numbered, and `theta` shades them by the maximising w. Deeper ones are
    coloured by their first letter. With `depth=None` there are up to about a thousand.
    """
    if (carpet := as_carpet(carpet, "view in space")).dimension != 3:
        raise InputError(f"the view in space is for sponges on three axes, not {carpet.dimension}")
    first, count = boxes(carpet), len(carpet.scales)
    depth = first.telling_depth if depth is None else depth
    depth = limits.whole_between("depth", depth, 1, 20)
    if depth > 1:
        note_unused("θ", theta, "longer words are coloured by their first letter")
    limits.require_between("the number of boxes to draw", count**depth, 1, _MOST_BOXES)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot(projection="3d")
    view: Any = ax
    if view.name != "3d":
        raise InputError('the axes must be made with projection="3d"')
    if title:
        heading = "Maps" if depth == 1 else f"Words of length {depth}"
        view.set_title(heading if title is True else title, fontsize="medium")
    words = first.words(depth)
    faces = (
        shades(carpet, view, theta) if depth == 1 else to_rgba_array([*map(colour, range(count))])
    )
    sides = np.maximum(abs(words.scales), _THINNEST_BOX)
    opacity = 0.15 if theta is None else 0.6
    edges = {"edgecolor": "black", "linewidth": 0.5, "alpha": opacity} if depth == 1 else {}
    view.bar3d(*words.corners.T, *sides.T, color=faces[words.owners], shade=depth > 1, **edges)
    if depth == 1 and count <= _MOST_NUMBERED:
        for m, centre in enumerate(words.corners + sides / 2, 1):
            view.text(*centre, str(m), **NUMBER)
    for axis in "xyz":
        view.set(**{f"{axis}lim": (0, 1), f"{axis}ticks": (0, 1)})
        getattr(view, f"set_{axis}label")(f"${axis}$", labelpad=-10)
    view.set_yticks([1])  # its 0 would touch the 1 of the x axis
    view.tick_params(pad=-2)
    view.set_box_aspect((1, 1, 1), zoom=0.92)
    drawn: Axes = view
    return drawn
