"""A cycle over one period, beside the best Bernoulli measure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from glvar.carpets.carpet import Carpet
from glvar.classes import family_of
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.projections import blocks_of
from glvar.hausdorff_search.cycles import Cycle, Periods, period_of
from glvar.plots.style import colour, legend_above, line_style, maps_to_draw, panel

_LOG_SIGMA = r"$\log \sigma$, over one period"


def _period(carpet: Carpet, given: Cycle | None) -> Periods:
    if (found := given or family_of(carpet).hausdorff().cycle) is None:
        raise InputError("no cycle is known to be above this set's best Bernoulli measure")
    return period_of(carpet, found.pieces, found.factor - 1)


def cycle_weights(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    cycle: Cycle | None = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """The weight of each block of like maps, at the scale that the shortest side has reached."""
    period, blocks = (
        _period(carpet := as_carpet(carpet, "plot of a cycle"), cycle),
        blocks_of(carpet),
    )
    ax = panel(ax, "Weights along the cycle", None, title)
    scales, sizes = np.log(period.depths[0].max(axis=1)), np.bincount(blocks)
    weights = np.array([np.bincount(blocks, w) for w in period.mixtures.measures], dtype=float)
    firsts = np.unique(blocks, return_index=True)[1]
    for n, block in enumerate(sorted(maps_to_draw(weights), key=firsts.__getitem__)):
        label = f"{sizes[block]} maps like " * int(sizes[block] > 1) + f"map {firsts[block] + 1}"
        style = line_style(None, line, color=colour(n), label=label, drawstyle="steps-post")
        ax.plot(scales - scales[0], np.append(weights[:, block], weights[-1, block]), **style)
    ax.set(xlabel=_LOG_SIGMA, ylabel="weight", xlim=(0, scales[-1] - scales[0]))
    legend_above(ax, (0, weights.max()))
    ax.set_yticks([y for y in ax.get_yticks() if 0 <= y <= 1])
    return ax


def cycle_ratio(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    cycle: Cycle | None = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """E(σ)/σ against log σ. Its least value is the cycle's dimension."""
    period = _period(carpet := as_carpet(carpet, "plot of a cycle"), cycle)
    ax = panel(ax, "The cycle and the best Bernoulli measure", None, title)
    first, length = period.depths[0, 0].max(), float(np.log1p(period.growth[0]))
    logs = np.union1d(np.log(period.bends()[0] / first) % length, np.linspace(0, length, 400))
    (ratios,), best = period.ratios(first * np.exp(logs)[None]), family_of(carpet).hausdorff().value
    label = rf"$E(\sigma)/\sigma$, at least {np.floor(1e5 * ratios.min()) / 1e5:.5f}"
    ax.plot(logs, ratios, **line_style(None, line, color=colour(0), label=label))
    ax.plot([0, length], [best] * 2, color=colour(1), label=f"best Bernoulli measure, {best:.5f}")
    ax.set(xlabel=_LOG_SIGMA, ylabel="dimension", xlim=(0, length))
    legend_above(ax)
    return ax
