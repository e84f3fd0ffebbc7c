"""The column functions, and the spectrum."""

import numpy as np
from matplotlib.axes import Axes

from glvar import duality
from glvar.api.dimensions import dimensions
from glvar.api.spectrum import Spectrum
from glvar.api.spectrum import spectrum as solve_spectrum
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import DOMINATED
from glvar.duality.shape import transitions
from glvar.plots.style import (
    GUIDE,
    THETA,
    Zoom,
    colour,
    flag_failure,
    mark_transitions,
    panel,
    sample,
    window,
)

_MOST_NAMED = 7


def pressure(carpet: Carpet, ax: Axes | None = None) -> Axes:
    """The ψ_j around [t_min, t_max], their minimum g, and the spectrum partition."""
    duality.g(carpet, 0)  # refuses a class that has no column functions
    known, parts = dimensions(carpet), transitions(carpet).parts
    start, end = known.t_min or 0.0, known.t_max or 0.0
    margin = 0.12 * (end - start) if end - start > 1e-9 else 0.05
    t = np.linspace(start - margin, end + margin, 200)
    psi = duality.psi(carpet, t)
    low, high = psi.min(), psi.min(axis=1).max()
    top = high + 0.25 * (high - low)
    ax = panel(ax, "Column functions", carpet.status == "conjectural")

    leading = [part.column - 1 for part in parts]
    nearest = [j for j in np.argsort(psi.min(axis=0))[:_MOST_NAMED] if psi[:, j].min() < top]
    shown = sorted({*leading, *nearest})
    for j in shown:
        label = rf"$\psi_{{{j + 1}}}$" if len(shown) <= 2 * _MOST_NAMED else None
        ax.plot(t, psi[:, j], color=colour(j), linewidth=0.9, label=label)
    for part in parts:
        inside = np.linspace(part.t_start, part.t_end, 50)
        ax.plot(inside, duality.g(carpet, inside), color=colour(part.column - 1), linewidth=3)
        ax.axvline(part.t_start, **GUIDE)
    if parts:
        ax.plot([], color="black", linewidth=3, label=r"$g$ on $[t_{\min}, t_{\max}]$")
    ax.axvline(end, **GUIDE)
    ax.axhline(0, color="0.55", linewidth=0.6, zorder=1)
    ax.set(xlabel="$t$", xlim=(t[0], t[-1]), ylim=(low, top))
    ax.locator_params(axis="x", nbins=5)
    ax.legend(fontsize="small", loc="lower right", edgecolor="none", framealpha=0.9)
    return ax


def differences(carpet: Carpet, ax: Axes | None = None) -> Axes:
    """Each ψ_j − g on [t_min, t_max]. This parts columns whose ψ_j lie on top of one another."""
    duality.g(carpet, 0)
    known, parts = dimensions(carpet), transitions(carpet).parts
    start, end = known.t_min or 0.0, known.t_max or 0.0
    margin = 0.0 if end - start > 1e-9 else 0.05
    t = np.union1d(np.linspace(start - margin, end + margin, 400), [p.t_start for p in parts])
    psi = duality.psi(carpet, t)
    above = psi - psi.min(axis=1, keepdims=True)
    ax = panel(ax, "Their excess over $g$", carpet.status == "conjectural")
    # The columns that lead somewhere set the scale. If only one does, the runner-up joins it.
    leading = {part.column - 1 for part in parts}
    nearest = np.argsort(above.max(axis=0), kind="stable").tolist()
    shown = sorted(leading if len(leading) > 1 else {*leading, *nearest[:2]})
    for j in shown:
        label = rf"$\psi_{{{j + 1}}} - g$" if len(shown) <= 2 * _MOST_NAMED else None
        ax.plot(t, above[:, j], color=colour(j), linewidth=1.6, label=label)
    for part in parts[1:]:
        ax.axvline(part.t_start, **GUIDE)
    ax.set(xlabel="$t$", xlim=(t[0], t[-1]))
    ax.locator_params(axis="x", nbins=4)
    if len(shown) <= 2 * _MOST_NAMED:
        ax.legend(fontsize="small", edgecolor="none", framealpha=0.9)
    return ax


def spectrum(
    carpet: Carpet, ax: Axes | None = None, *, zoom: Zoom = None, gap_ax: Axes | None = None
) -> Axes:
    """Solver points on the τ* curve, with the transitions; the gap goes on `gap_ax`, if given.

    Where there is no τ*, the stage programs' curve is drawn, coloured by the winning order.
    """
    start, end = window(zoom)
    has_formula = carpet.kind in DOMINATED
    points = 26 if has_formula else 51 if carpet.dimension == 3 else 101
    solved = solve_spectrum(carpet, sample(carpet, zoom, points, 1))
    title = "Assouad spectrum" if zoom is None else "Enlarged"
    ax = panel(ax, title, carpet.status == "conjectural")
    if has_formula:
        fine = sample(carpet, zoom, 400, 40)
        curve = duality.assouad_spectrum(carpet, fine)
        ax.plot(fine, curve, color="black", linewidth=1.2, label=r"from $\tau^*$")
        ax.plot(solved.theta, solved.value, "o", color=colour(0), markersize=3, label="solver")
        marks = [found for found in transitions(carpet).transitions if start <= found.theta <= end]
        for n, order in enumerate(sorted({found.order for found in marks})):
            x, y = zip(*((m.theta, m.value) for m in marks if m.order == order), strict=True)
            label = f"transition, order {order}"
            ax.plot(x, y, "Ds^v"[n % 4], color=colour(1), fillstyle="none", label=label)
    else:
        _draw_orders(ax, solved)
    known = dimensions(carpet)
    if known.assouad - known.box < 1e-9:
        ax.set_ylim(known.box - 0.1, known.box + 0.1)
    elif zoom is None:
        for level, name in (known.box, "box"), (known.assouad, "Assouad"):
            ax.axhline(level, color="0.55", linewidth=0.6, linestyle=":", zorder=1)
            place, side = (0.99, "right") if name == "box" else (0.01, "left")
            ax.text(place, level, name, ha=side, va="bottom", fontsize="small", color="0.35")
        ax.margins(y=0.08)
    mark_transitions(ax, carpet, zoom)
    ax.set_ylabel(r"$\dim_{\mathrm{A}}^{\theta} K$")
    ax.legend(fontsize="small", loc="lower right", bbox_to_anchor=(1, 0.1), edgecolor="none")
    if gap_ax is not None:
        _draw_gap(gap_ax, solved)
        mark_transitions(gap_ax, carpet, zoom)
        ax.tick_params(labelbottom=False)
    (gap_ax or ax).set_xlabel(THETA)
    flag_failure(ax, solved.ok)
    return ax


def _draw_orders(ax: Axes, solved: Spectrum) -> None:
    ax.plot(solved.theta, solved.value, color="black", linewidth=0.8)
    # At θ = 0 and 1 many orders tie, so the neighbour's is the one to name.
    names = list(solved.order)
    names[0], names[-1] = names[1], names[-2]
    for n, name in enumerate(dict.fromkeys(names)):
        won = np.array([other == name for other in names])
        marker = "os^"[n // 7 % 3]
        ax.plot(
            solved.theta[won], solved.value[won], marker, color=colour(n), markersize=3, label=name
        )


def _draw_gap(ax: Axes, solved: Spectrum) -> None:
    compared = not np.isnan(solved.gap).all()
    misses = np.maximum(solved.miss, 1e-16)
    ax.spines[["top", "right"]].set_visible(False)
    ax.ticklabel_format(useOffset=False)
    ax.semilogy(solved.theta, misses, "o", color=colour(0), markersize=2.5)
    ax.axhline(solved.tol, color=colour(1), linewidth=0.8)
    place = ax.get_yaxis_transform()
    ax.text(1, solved.tol / 2, "tolerance", transform=place, ha="right", va="top", size="x-small")
    ax.set(ylabel="gap" if compared else "distance to\nthe bound", yticks=(1e-16, 1e-12, 1e-8))
    ax.set_ylim(2e-17, max(1e-7, 10 * misses.max()))
    ax.minorticks_off()
