"""Colouring the maps by the maximising measure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba

from glvar.api.spectrum import solve
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.geometry.theta import inner_theta
from glvar.plots.style import colour, colour_bar, marked

_WEIGHTLESS = "0.86"  # a map of weight 0 is still a map, and must not look like a hole


def shades(carpet: Carpet, ax: Axes, theta: Number | None) -> Floats:
    """A colour for each listed map: by its weight in w at θ, with a colour bar, or all alike."""
    if theta is None:
        return np.tile(to_rgba(colour(0), 0.25), (len(carpet.scales), 1))
    best = solve(carpet, inner_theta(theta))
    colours = LinearSegmentedColormap.from_list("weight", [_WEIGHTLESS, colour(0)])
    scale = ScalarMappable(Normalize(0, best.w.max()), colours)
    words = marked(rf"$w$ at $\theta = {best.theta:.5g}$", best.status)
    colour_bar(ax, scale, words).ax.tick_params(labelsize="small")
    return np.asarray(scale.to_rgba(best.w))
