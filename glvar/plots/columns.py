"""The column functions ψ_j, and their minimum g."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from glvar import duality
from glvar.api.dimensions import dimensions
from glvar.api.transitions import transitions
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.plots.style import GUIDE, NO_RANGE, colour, guides, legend_above, panel
from glvar.results.transitions import Part

_MOST_NAMED = 7
_MOST_DRAWN = 300


def _columns(carpet: Carpet, margin: float) -> tuple[Floats, Floats, tuple[Part, ...]]:
    """Values of t on [t_min, t_max] and a margin, each ψ_j there, and the spectrum partition."""
    duality.g(carpet, 0)  # refuses a class that has no column functions
    known, parts = dimensions(carpet, hausdorff=False), transitions(carpet).parts
    start, end = known.t_min or 0.0, known.t_max or 0.0
    margin = margin * (end - start) if end - start > NO_RANGE else 0.05
    t = np.union1d(np.linspace(start - margin, end + margin, 200), [p.t_start for p in parts])
    return t, duality.psi(carpet, t), parts


def _draw(
    ax: Axes, t: Floats, values: Floats, parts: Sequence[Part], name: str, top: float
) -> None:
    """Every column: those that lead or come nearest by name, and the others in grey."""
    nearest = np.argsort(values.min(axis=0), kind="stable").tolist()
    named = list(dict.fromkeys([*(part.column - 1 for part in parts), *nearest]))[:_MOST_NAMED]
    shown = np.where(values <= top, values, np.nan)  # the legend lies above
    for j in sorted(named):
        label = f"${name % (j + 1)}$" + ", off the scale" * bool(np.isnan(shown[:, j]).all())
        ax.plot(t, shown[:, j], color=colour(j), linewidth=1.3, label=label, zorder=3)
    if others := [j for j in nearest[:_MOST_DRAWN] if j not in named]:
        lines = ax.plot(t, shown[:, others], color="0.75", linewidth=0.5)
        lines[0].set_label(
            f"{len(others):,} more" + f" of {len(nearest):,}" * (len(nearest) > _MOST_DRAWN)
        )
    guides(ax, [*(part.t_start for part in parts), *(part.t_end for part in parts[-1:])])
    ax.set(xlabel="$t$", xlim=(t[0], t[-1]))
    ax.locator_params(axis="x", nbins=4)


def pressure(carpet: CarpetLike, ax: Axes | None = None, *, title: str | bool = True) -> Axes:
    """The ψ_j around [t_min, t_max], their minimum g, and the spectrum partition."""
    t, psi, parts = _columns(carpet := as_carpet(carpet, "plot of the column functions"), 0.12)
    low, top = psi.min(), np.sort(psi.max(axis=0))[:_MOST_NAMED].max()
    ax = panel(ax, "Column functions", None, title)
    _draw(ax, t, psi, parts, r"\psi_{%d}", top)
    if parts:
        inside = np.linspace(parts[0].t_start, parts[-1].t_end, 200)
        ax.plot(inside, duality.g(carpet, inside), color="black", linewidth=4, label="$g$")
    ax.axhline(0, **GUIDE)
    legend_above(ax, (low, top))
    return ax


def differences(carpet: CarpetLike, ax: Axes | None = None, *, title: str | bool = True) -> Axes:
    """Each ψ_j − g on [t_min, t_max]. This parts columns whose ψ_j lie on top of one another."""
    t, psi, parts = _columns(as_carpet(carpet, "plot of the column functions"), 0.0)
    above = psi - psi.min(axis=1, keepdims=True)
    # The columns that lead somewhere set the scale. If only one does, the runner-up joins it.
    leading = {part.column - 1 for part in parts}
    if len(leading) < 2:
        leading |= set(np.argsort(above.max(axis=0), kind="stable")[:2].tolist())
    top = above[:, sorted(leading)].max()
    ax = panel(ax, "Their excess over $g$", None, title)
    _draw(ax, t, above, parts, r"\psi_{%d} - g", top)
    legend_above(ax, (0, top))
    return ax
