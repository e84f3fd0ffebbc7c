"""What the optimiser found, and how it got there."""

import numpy as np
from matplotlib.axes import Axes

from glvar.api.measures import MeasurePath, measures
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.duality.maximisers import maximiser
from glvar.geometry.theta import inner_theta
from glvar.plots.style import (
    THETA,
    Zoom,
    colour,
    maps_to_draw,
    mark_transitions,
    panel,
    sample,
    telling_theta,
)
from glvar.variational.theorem.solver import TheoremSolver

_EDGE = 1e-6  # maximisers exist only inside (0, 1)


def weights(carpet: Carpet, ax: Axes | None = None, *, zoom: Zoom = None) -> Axes:
    """The heaviest entries of w against θ: the exact ones as lines, the solver's as points.

    For the stage programs, the measure of the second stage, which plays the part of w.
    """
    points = 41 if zoom is None and carpet.dimension == 2 else 21
    thetas = np.clip(sample(carpet, zoom, points, 1), _EDGE, 1 - _EDGE)
    path = measures(carpet, thetas, bracket=1)
    if isinstance(path, MeasurePath):
        title, found = "Maximising $w$" if zoom is None else "Enlarged", path.solver_w
        fine = np.clip(sample(carpet, zoom, 100, 12), _EDGE, 1 - _EDGE)
        exact = np.array([maximiser(carpet, theta).w for theta in fine.tolist()])
        if free := [n for n, point in enumerate(path.points) if not point.maximisers.unique]:
            found[free] = np.nan  # the solver's choice among the maximisers would be a scatter
            title += " (not unique)"
    else:
        title, missing = "Measure of stage 2", np.full(len(carpet.scales), np.nan)
        second = [point.stages[1].weights for point in path.points]
        found = np.array([missing if vector is None else vector for vector in second])
        # The measure may jump where the order changes, so the lines break there.
        breaks = np.searchsorted(thetas, [change.theta_end for change in path.order_changes])
        fine, exact = np.insert(thetas, breaks, np.nan), np.insert(found, breaks, np.nan, axis=0)
    ax = panel(ax, title, carpet.status == "conjectural")
    both = np.nan_to_num(np.vstack([exact, found]))
    shown, peak = maps_to_draw(both), both.max() or 1.0
    for n, i in enumerate(shown):
        # Equal weights would hide one another, so each line is thinner than the one beneath.
        width = 2.2 - 1.4 * n / len(shown)
        ax.plot(fine, exact[:, i], color=colour(n), linewidth=width, label=f"map {i + 1}")
        ax.plot(thetas, found[:, i], "o", color=colour(n), markersize=1.5 + width)
    mark_transitions(ax, carpet, zoom)
    ax.set(xlabel=THETA, ylabel="weight", ylim=(-0.03 * peak, 1.35 * peak))
    ax.set_yticks([y for y in ax.get_yticks() if 0 <= y <= min(1, 1.1 * peak)])
    ax.legend(fontsize="small", ncols=2, loc="upper right", edgecolor="none", handlelength=1)
    return ax


def convergence(carpet: Carpet, ax: Axes | None = None, *, theta: Number | None = None) -> Axes:
    """How far each Dinkelbach step moves λ from a cold start; by default, in the first part."""
    solver = TheoremSolver(carpet)
    best = solver.solve(inner_theta(telling_theta(carpet) if theta is None else theta))
    ax = panel(ax, rf"Dinkelbach at $\theta = {best.theta:.5g}$")
    for n, (name, region) in enumerate({"thin": best.thin, "thick": best.thick}.items()):
        if region is not None:
            moves = [max(abs(step.ratio - step.parameter), 1e-16) for step in region.history]
            ax.semilogy(range(1, len(moves) + 1), moves, "os"[n] + "-", color=colour(n), label=name)
    ax.set(xlabel="step $k$", ylabel=r"$|\lambda_{k} - \lambda_{k-1}|$")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.legend(fontsize="small", edgecolor="none")
    return ax
