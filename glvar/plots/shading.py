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
from glvar.plots.style import colour, marked

_WEIGHTLESS = "0.86"  # a map of weight 0 is still a map, and must not look like a hole


def shades(carpet: Carpet, ax: Axes, theta: Number | None) -> Floats:
    """A colour for each listed map: by its weight in w at θ, with a colour bar, or all alike."""
    if theta is None:
        return np.tile(to_rgba(colour(0), 0.25), (len(carpet.scales), 1))
    best = solve(carpet, inner_theta(theta))
    colours = LinearSegmentedColormap.from_list("weight", [_WEIGHTLESS, colour(0)])
    scale = ScalarMappable(Normalize(0, best.w.max()), colours)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.04, 0.1, 0.04, 0.8)))
    bar.ax.tick_params(labelsize="small")
    words = rf"$w$ at $\theta = {best.theta:.5g}$"
    bar.set_label(marked(words, best.status), size="small")
    return np.asarray(scale.to_rgba(best.w))
