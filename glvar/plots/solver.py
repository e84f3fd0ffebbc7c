"""What the optimiser found, and how it got there."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes

from glvar.api.intermediate import intermediate
from glvar.api.measures import MeasurePath, StagePath, measures
from glvar.api.transitions import transitions
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.standings import Status, status_of
from glvar.classes import family_of
from glvar.duality.maximisers import maximisers_along
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import inner_theta
from glvar.plots.samples import Zoom, sample, window
from glvar.plots.style import (
    THETA,
    colour,
    flag_failure,
    guides,
    legend_above,
    line_style,
    maps_to_draw,
    panel,
)
from glvar.variational.intermediate.covers import scales_reached
from glvar.variational.theorem.solver import theorem_solver

_STRIP = -0.17, -0.07  # the heights between which v is drawn, as parts of the largest weight
_HATCHED: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.4", "hatch": "///", "linewidth": 0}
_INSET = 1e-6  # maximisers exist only inside (0, 1)
_LEAST_MOVE = 1e-16  # stands for 0 on a logarithmic axis
_SHORTEST_STAGE = 1e-3  # a shorter stage would show only as a spike
_SHORT_PATH = 0.05  # of the limit on stages; more stages than that cannot be told apart


def telling_theta(carpet: Carpet) -> float:
    """The middle of the first part, where the maximiser moves; without parts, one half."""
    parts = transitions(carpet).parts if family_of(carpet).exact_maximisers() else ()
    return (parts[0].theta_min + parts[0].theta_max) / 2 if parts else 0.5


def known_transitions(carpet: Carpet) -> list[float]:
    """Those that Theorem A gives, which cost no search."""
    return (
        [found.theta for found in transitions(carpet).transitions]
        if family_of(carpet).exact_maximisers()
        else []
    )


def _map_style(status: Status, m: int, place: float, options: Mapping[str, Any]) -> dict[str, Any]:
    """Equal weights would hide one another, so each line is thinner than the one beneath."""
    return line_style(
        status, options, color=colour(m), linewidth=2.4 - 1.6 * place, label=f"map {m + 1}"
    )


def _say_what_is_left_out(ax: Axes, weights: Floats, shown: list[int]) -> None:
    if hidden := int(weights.any(axis=0).sum()) - len(shown):
        ax.plot([], " ", label=f"{hidden:,} more not shown")


def weights(
    carpet: CarpetLike | MeasurePath | StagePath,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    title: str | bool = True,
    dots: bool = True,
    **line: Any,
) -> Axes:
    """The heaviest entries of w against θ: the exact ones as lines, the solver's as points.

    A strip under them shows v. Hatching marks where w or v is not unique. For the stage programs
    they are the measures of the first two stages, of which others may exist.
    """
    source, marks = None, []
    if isinstance(carpet, MeasurePath | StagePath):
        path = carpet
    else:
        marks = known_transitions(source := as_carpet(carpet, "plot of the solver's work"))
        family = family_of(source)
        points = 41 if "assouad_spectrum" in family.quick else 21
        points = 11 if "dinkelbach" in family.solvers() else points  # exact lines join these
        inside = np.clip(sample(marks, zoom, points, 1), _INSET, 1 - _INSET)
        path = cast(MeasurePath | StagePath, measures(source, inside, bracket=1))
    order = np.argsort(path.theta)
    thetas = path.theta[order]
    if isinstance(path, MeasurePath):
        heading, found = "Maximising $w$ and $v$", path.solver_w[order]
        fine, described = thetas, [path.points[at].maximisers for at in order]
        if source:
            # A maximiser can cease to be unique just after a transition.
            beside = [*marks, *(mark + _INSET for mark in marks)]
            fine = np.clip(sample(beside, zoom, 21, 30 // (1 + len(marks)) + 1), _INSET, 1 - _INSET)
            described = list(maximisers_along(source, fine))
        exact, v = np.array([x.w for x in described]), np.array([x.v for x in described])
        free_w = np.array([not x.unique for x in described])
        free_v = np.array([x.v_free or len(x.eccentric_maps) > 1 for x in described])
        if free := [n for n, at in enumerate(order) if not path.points[at].maximisers.unique]:
            found[free] = np.nan  # the solver's choice among the maximisers would be a scatter
    else:
        heading, missing = "Measure of stage 2", np.full(len(path.points[0].v), np.nan)
        second = [path.points[at].stages[1].weights for at in order]
        found = np.array([missing if vector is None else vector for vector in second])
        # The measure may jump where the order changes, so the lines break there.
        breaks = np.searchsorted(thetas, [change.theta_end for change in path.order_changes])
        fine, exact = np.insert(thetas, breaks, np.nan), np.insert(found, breaks, np.nan, axis=0)
        v = np.insert([path.points[at].v for at in order], breaks, np.nan, axis=0)
        free_w = free_v = np.zeros(len(fine), dtype=bool)
    ax = panel(ax, heading + ", enlarged" * (zoom is not None), path.status, title)
    both = np.nan_to_num(np.vstack([exact, found]))
    shown, peak = maps_to_draw(both), both.max() or 1.0
    for n, m in enumerate(shown):
        style = _map_style(path.status, m, n / len(shown), line)
        ax.plot(fine, exact[:, m], **style)
        if dots:
            ax.plot(
                thetas, found[:, m], "o", color=style["color"], markersize=1.2 + style["linewidth"]
            )
    low, high = peak * np.array(_STRIP)
    _draw_strip(ax, fine, v, (low, high), shown)
    for is_free, ends in (free_w, (0, peak)), (free_v, (low, high)):
        if is_free.any():
            is_named = "not unique" in ax.get_legend_handles_labels()[1]
            ax.fill_between(
                fine,
                ends[0],
                ends[1],
                where=is_free,
                label="_" if is_named else "not unique",
                **_HATCHED,
            )
            # At a single θ there is no interval to hatch, so a line marks it.
            alone = is_free & ~np.append(is_free[1:], False) & ~np.append(False, is_free[:-1])
            ax.vlines(fine[alone], *ends, color=_HATCHED["edgecolor"], linewidth=1.5)
    guides(ax, marks)
    ax.set(xlabel=THETA, ylabel="weight in $w$", xlim=window(zoom))
    ax.locator_params(axis="x", nbins=6 if zoom is None else 3)
    _say_what_is_left_out(ax, both, shown)
    legend_above(ax, (low, peak))
    ticks = [y for y in ax.get_yticks() if 0 <= y <= min(1, 1.1 * peak)]
    ax.set_yticks([(low + high) / 2, *ticks], ["$v$", *(f"{y:g}" for y in ticks)])
    return ax


def _draw_strip(
    ax: Axes, thetas: Floats, v: Floats, ends: tuple[float, float], named: list[int]
) -> None:
    """The entries of v, stacked between two heights, each in the colour of its map."""
    maps = maps_to_draw(np.nan_to_num(v))
    tops = ends[0] + (ends[1] - ends[0]) * np.cumsum(v[:, maps], axis=1)
    for m, below, above in zip(maps, [ends[0], *tops.T], tops.T, strict=False):
        label = "_" if m in named else f"map {m + 1}"
        ax.fill_between(thetas, below, above, color=colour(m), linewidth=0, label=label)


def hardest_path(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    theta: Number | None = None,
    title: str | bool = True,
    **line: Any,
) -> Axes:
    """The frequencies of the heaviest maps along the path that is hardest to cover."""
    status_of(carpet := as_carpet(carpet, "plot of the solver's work"), "stages")
    covers = family_of(carpet).covers()
    at = max(0.25, covers.theta_for(_SHORT_PATH)) if theta is None else inner_theta(theta)
    found = intermediate(carpet, at)
    (stages,), (scales,) = found.stages, found.scales
    frequencies = np.array([stage.weights for stage in stages])
    edges = np.append(0, scales_reached(carpet, stages))
    ax = panel(ax, rf"The hardest path at $\theta = {at:.5g}$", found.status, title)
    lasting = np.diff(edges) >= min(_SHORTEST_STAGE, np.diff(edges).max())
    edges, frequencies = np.append(0, edges[1:][lasting]), frequencies[lasting]
    shown = maps_to_draw(frequencies)
    for n, m in enumerate(shown):
        steps = np.append(frequencies[:, m], frequencies[-1, m])
        ax.plot(
            edges,
            steps,
            drawstyle="steps-post",
            **_map_style(found.status, m, n / len(shown), line),
        )
    guides(ax, scales if covers.has_slopes else scales[[0, -1]])
    ax.set(
        xlabel="log-scale reached; the cover uses the grey ones",
        ylabel="frequency",
        xlim=(0, min(edges[-1], 2)),
    )
    _say_what_is_left_out(ax, frequencies, shown)
    legend_above(ax, (0, frequencies.max()))
    flag_failure(ax, found.ok)
    return ax


def convergence(
    carpet: CarpetLike,
    ax: Axes | None = None,
    *,
    theta: Number | None = None,
    title: str | bool = True,
) -> Axes:
    """How far each Dinkelbach step moves λ from a cold start; by default, in the first part."""
    solver = theorem_solver(carpet := as_carpet(carpet, "plot of the solver's work"), None)
    best = solver.solve(inner_theta(telling_theta(carpet) if theta is None else theta))
    ax = panel(ax, rf"Dinkelbach at $\theta = {best.theta:.5g}$", None, title)
    for n, (name, region) in enumerate({"thin": best.thin, "thick": best.thick}.items()):
        if region is not None:
            moves = [max(abs(step.ratio - step.parameter), _LEAST_MOVE) for step in region.history]
            ax.plot(
                range(1, len(moves) + 1),
                np.log10(moves),
                "os"[n] + "-",
                color=colour(n),
                label=name,
                fillstyle="none",
            )
    ax.set(xlabel="step $k$", ylabel=r"$\log_{10} |\lambda_{k} - \lambda_{k-1}|$")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend_above(ax)
    return ax
