"""What the panels share: colours, axes, and the values of θ that are worth drawing."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.system import DOMINATED
from glvar.display import heaviest
from glvar.duality.shape import transitions
from glvar.errors import InputError
from glvar.geometry.theta import theta_array

Zoom = tuple[Number, Number] | None

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f")
GUIDE: dict[str, Any] = {"color": "0.55", "linewidth": 0.6, "linestyle": "--", "zorder": 1}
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

_CROWDED = 0.02


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def panel(ax: Axes | None, title: str, conjectural: bool = False) -> Axes:
    if ax is None:
        _, ax = pyplot.subplots(figsize=(6, 4.5), layout="constrained")
    ax.set_title(title + " (conjectural)" * conjectural, fontsize="medium")
    ax.spines[["top", "right"]].set_visible(False)
    ax.ticklabel_format(useOffset=False)
    return ax


def flag_failure(ax: Axes, ok: bool) -> None:
    if not ok:
        ax.set_title(f"{ax.get_title()}: CHECK FAILED", color="red")


def maps_to_draw(weights: Floats) -> list[int]:
    """The heaviest maps that have any weight: at most one for each colour."""
    return [i for i in heaviest(weights, len(COLOURS)) if weights[:, i].any()]


def telling_theta(carpet: Carpet) -> float:
    """The middle of the first part, where the maximiser moves; without parts, one half."""
    parts = transitions(carpet).parts if carpet.kind in DOMINATED else ()
    return (parts[0].theta_min + parts[0].theta_max) / 2 if parts else 0.5


def window(zoom: Zoom) -> tuple[float, float]:
    start, end = (0.0, 1.0) if zoom is None else theta_array(zoom).tolist()
    if not start < end:
        raise InputError("the zoom must run from a smaller θ to a larger one")
    return start, end


def transition_points(carpet: Carpet) -> list[float]:
    return (
        [found.theta for found in transitions(carpet).transitions]
        if carpet.kind in DOMINATED
        else []
    )


def sample(carpet: Carpet, zoom: Zoom, points: int, between: int) -> Floats:
    """A grid on the window, with more points between each two transitions inside it."""
    start, end = window(zoom)
    extra = [np.linspace(*pair, between + 2) for pair in pairwise(transition_points(carpet))]
    thetas = np.unique(
        np.concatenate([np.linspace(start, end, points), transition_points(carpet), *extra])
    )
    return np.asarray(thetas[(start <= thetas) & (thetas <= end)])


def crowded_window(carpet: Carpet) -> tuple[float, float] | None:
    """A window around the largest run of transitions that lie too close to tell apart."""
    thetas = np.array(transition_points(carpet))
    run = max(np.split(thetas, np.flatnonzero(np.diff(thetas) > _CROWDED) + 1), key=len)
    if len(run) < 2:
        return None
    margin = max(0.4 * float(np.ptp(run)), 1e-9)
    return max(0.0, run[0] - margin), min(1.0, run[-1] + margin)


def mark_transitions(ax: Axes, carpet: Carpet, zoom: Zoom) -> None:
    for theta in transition_points(carpet):
        ax.axvline(theta, **GUIDE)
    ax.set_xlim(window(zoom))
    ax.locator_params(axis="x", nbins=6 if zoom is None else 3)
