"""The three curves, alone or together, from a carpet or from a result."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from glvar.api.intermediate import Intermediate
from glvar.api.lower import LowerSpectrum
from glvar.api.profile import Profile
from glvar.api.spectrum import Spectrum
from glvar.carpets.standings import CURVE_NAMES, DIMENSIONS, Status, status_of
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, SetLike, as_carpet, as_set
from glvar.plots.levels import draw_levels, name_levels, remove_levels
from glvar.plots.samples import SampledCurve, Solved, Zoom, known_dimensions, sampled_curve, window
from glvar.plots.style import (
    COLOURS,
    KINK,
    THETA,
    as_text,
    colour,
    flag_failure,
    guides,
    legend_above,
    line_style,
    marked,
    panel,
)
from glvar.progress import tracked
from glvar.results.known import Known

CURVE_COLOURS = {"assouad": colour(0), "intermediate": colour(2), "lower": colour(1)}
_SYMBOLS = {
    "assouad": r"$\dim_{\mathrm{A}}^{\theta} K$",
    "lower": r"$\dim_{\mathrm{L}}^{\theta} K$",
    "intermediate": r"$\dim_{\theta} K$",
}
_LEAST_MISS = 1e-16  # stands for 0 on a logarithmic axis
#: Each curve that is on some axes, and what to call it once it has company.
_NAMES: WeakKeyDictionary[Line2D, str] = WeakKeyDictionary()


def spectrum(
    carpet: SetLike | Spectrum,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    gap_ax: Axes | None = None,
    title: str | bool = True,
    dots: bool = True,
    **line: Any,
) -> Axes:
    """The Assouad spectrum with its transitions and the solver's points; the gap goes on `gap_ax`.

    Where there is no τ*, the points are coloured by the best order of events.
    """
    ax, drawn = _one_curve("assouad", carpet, ax, zoom, title, dots, line)
    if gap_ax is not None and isinstance(drawn.solved, Spectrum):
        _draw_gap(gap_ax, drawn.solved)
        gap_ax.set(
            xlim=ax.get_xlim(),
            xlabel=THETA,
            xticks=[x for x in ax.get_xticks() if window(zoom)[0] <= x <= window(zoom)[1]],
        )
        gap_ax.spines["bottom"].set_bounds(*window(zoom))
        gap_ax.xaxis.label.set_x(ax.xaxis.label.get_position()[0])
        ax.tick_params(labelbottom=False)
        ax.set_xlabel("")
    return ax


def lower(
    carpet: CarpetLike | LowerSpectrum,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    title: str | bool = True,
    dots: bool = False,
    **line: Any,
) -> Axes:
    """The lower spectrum, with its kinks."""
    return _one_curve("lower", carpet, ax, zoom, title, dots, line)[0]


def intermediate(
    carpet: CarpetLike | Intermediate,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    title: str | bool = True,
    dots: bool = False,
    **line: Any,
) -> Axes:
    """The intermediate dimensions, with their kinks; and a band where they are beyond reach."""
    return _one_curve("intermediate", carpet, ax, zoom, title, dots, line)[0]


def profile(
    carpet: CarpetLike | Profile,
    ax: Axes | None = None,
    *,
    zoom: Zoom = None,
    title: str | bool = True,
    dots: bool = False,
    **line: Any,
) -> Axes:
    """Every curve that applies, between the four dimensions. With a `label` they share a colour."""
    if isinstance(carpet, Profile):
        order, name = np.argsort(carpet.theta), None
        samples = [
            SampledCurve(
                curve, status, carpet.ok, carpet.theta[order], getattr(carpet, curve)[order]
            )
            for curve in CURVE_COLOURS
            if (status := carpet.curve_status[curve])
        ]
        ends = {
            key: (getattr(carpet.dimensions, key), s)
            for key, s in carpet.dimension_status.items()
            if s
        }
    else:
        status_of(carpet := as_carpet(carpet, "profile"), "assouad_spectrum")
        name, samples = carpet.name, []
        for curve in tracked(CURVE_COLOURS, "curves"):
            with suppress(InputError):
                samples.append(sampled_curve(carpet, curve, zoom, detailed=False))
        ends = _values(known_dimensions(carpet, DIMENSIONS))
    return _draw(samples, ends, name, panel(ax, "Dimension profile", None, title), zoom, dots, line)


def _values(ends: Mapping[str, Known]) -> dict[str, tuple[float, Status]]:
    return {name: (float(known.value[0]), known.status) for name, known in ends.items()}


def _one_curve(
    curve: str,
    source: SetLike | Solved,
    ax: Axes | None,
    zoom: Zoom,
    title: str | bool,
    dots: bool,
    line: Mapping[str, Any],
) -> tuple[Axes, SampledCurve]:
    if isinstance(source, Spectrum | LowerSpectrum | Intermediate):
        drawn, name = SampledCurve.of(source), None
        if drawn.curve != curve:
            raise InputError(
                f"this result holds the {CURVE_NAMES[drawn.curve]}, not the {CURVE_NAMES[curve]}"
            )
    else:
        carpet = as_set(source)
        drawn, name = sampled_curve(carpet, curve, zoom), carpet.name
    heading = CURVE_NAMES[curve][0].upper() + CURVE_NAMES[curve][1:]
    ax = panel(ax, heading + ", enlarged" * (zoom is not None), None, title)
    return _draw([drawn], _values(drawn.ends), name, ax, zoom, dots, line), drawn


def _draw(
    samples: Sequence[SampledCurve],
    ends: Mapping[str, tuple[float, Status]],
    name: str | None,
    ax: Axes,
    zoom: Zoom,
    dots: bool,
    options: Mapping[str, Any],
) -> Axes:
    earlier = [line for line in ax.lines if line in _NAMES]
    count = len({line.get_color() for line in earlier})
    is_alone = not earlier and "label" not in options
    if earlier:
        remove_levels(ax)
        for line in earlier:
            line.set_label(_NAMES[line])
    start, end = window(zoom)
    for n, drawn in enumerate(samples):
        sense = f", {holds}" if (holds := getattr(drawn.solved, "holds", None)) else ""
        own = marked(CURVE_NAMES[drawn.curve] + sense, drawn.status)
        known_as = marked(
            as_text(name or f"carpet {count + 1}") + sense,
            drawn.status if len(samples) == 1 else None,
        )
        known_as = "_" if n else options.get("label", known_as)
        usual = CURVE_COLOURS[drawn.curve] if is_alone and len(samples) > 1 else colour(count)
        # Equal curves would hide one another, so each is thinner than the one beneath.
        width = 1.6 + 0.6 * ((len(samples) - 1) / 2 - n)
        style = line_style(drawn.status, options, color=usual, linewidth=width)
        style["label"] = own if is_alone else known_as
        if is_alone and dots and drawn.solved and "color" not in options:
            style["color"] = "black" if len(samples) == 1 else usual
        (line,) = ax.plot(drawn.theta, drawn.value, **style)
        _NAMES[line] = known_as
        if drawn.status == "theorem":
            line.set_gid("styled")
        _decorate(ax, drawn, line, dots, is_alone and len(samples) == 1)
        flag_failure(ax, drawn.ok)
    ends = ends if is_alone and zoom is None else {}
    draw_levels(ax, ends)
    symbols = {_SYMBOLS[drawn.curve] for drawn in samples} | {ax.get_ylabel()} - {""}
    ax.set(
        xlabel=THETA, ylabel=symbols.pop() if len(symbols) == 1 else "dimension", xlim=(start, end)
    )
    if zoom is not None:
        ax.locator_params(axis="x", nbins=4)
    legend_above(ax, _span(ax, start, end) if zoom else None)
    name_levels(ax, ends)
    return ax


def _span(ax: Axes, start: float, end: float) -> tuple[float, float] | None:
    """The range of the curves inside the window."""
    curves = [np.asarray(line.get_xydata()).T for line in ax.lines if line in _NAMES]
    values = np.hstack(
        [np.interp(np.clip(x, start, end), x, y) for x, y in curves if len(x)] or [np.nan]
    )
    return None if np.isnan(values).all() else (np.nanmin(values), np.nanmax(values))


def _decorate(ax: Axes, drawn: SampledCurve, line: Line2D, dots: bool, is_explained: bool) -> None:
    """The band, the solver's points and the kinks. Only a curve that is alone explains them."""
    ink = line.get_color()
    if drawn.band:
        until, low, high = drawn.band
        words = rf"not computed below $\theta = {until:.4g}$: in this band"
        ax.fill_between((0, until), low, high, color=ink, alpha=0.15, linewidth=0, label=words)
        ax.plot(0, low, "o", color=ink, markersize=3, clip_on=False)
    if dots and (solved := drawn.solved):
        if (
            is_explained
            and isinstance(solved, Spectrum)
            and np.isnan(solved.dual).all()
            and solved.order[0]
        ):
            _draw_orders(ax, solved, drawn.orders)
        else:
            shade = colour(0) if ink == "black" else ink
            ax.plot(
                solved.theta,
                solved.value,
                "o",
                color=shade,
                markersize=2.5,
                label="solver" if is_explained else "_",
            )
    kinks = (drawn.kinks or ()) if is_explained else ()
    for order in sorted({kink.order for kink in kinks}):
        x, y = zip(*((k.theta, k.value) for k in kinks if k.order == order), strict=True)
        ax.plot(
            x,
            y,
            marker="Ds^v"[min(order - 1, 3)],
            color=colour(1),
            label=f"transition, order {order}",
            **KINK,
        )
        guides(ax, x)
    if is_explained and drawn.kinks is None:
        ax.plot([], " ", label="transitions were not sought")
    elif is_explained and not drawn.is_whole:
        ax.plot([], " ", label="there may be more transitions")
    elif is_explained and drawn.down_to:
        ax.plot([], " ", label=rf"transitions sought for $\theta \geq {drawn.down_to:g}$")


def _draw_orders(ax: Axes, solved: Spectrum, known: Sequence[str]) -> None:
    """An order's look follows from its place among the best ones, so each window shows it alike."""
    inside = (solved.theta > 0) & (solved.theta < 1)  # at the ends many orders tie
    names = [name for name, shown in zip(solved.order, inside, strict=True) if shown]
    for n, name in enumerate(dict.fromkeys([*known, *([] if known else names)])):
        if (won := inside & (np.array(solved.order) == name)).any():
            marker = "os^"[n // len(COLOURS) % 3]
            ax.plot(
                solved.theta[won],
                solved.value[won],
                marker,
                color=colour(n),
                markersize=3,
                label=name,
            )


def _draw_gap(ax: Axes, solved: Spectrum) -> None:
    compared = not np.isnan(solved.gap).all()
    misses = np.maximum(solved.miss, _LEAST_MISS)
    ax.spines[["top", "right"]].set_visible(False)
    ax.semilogy(solved.theta, misses, "o", color=colour(0), markersize=2.5)
    ax.plot(solved.theta[[0, -1]], [solved.tol] * 2, color=colour(1), linewidth=0.8)
    ax.text(solved.theta[-1], 2 * solved.tol, "tolerance", ha="right", va="bottom", size="small")
    ax.set(ylabel="gap" if compared else "distance to\nthe bound", yticks=(1e-16, 1e-12, 1e-8))
    ax.set_ylim(_LEAST_MISS / 5, 1e3 * max(solved.tol, misses.max()))
    ax.minorticks_off()
    ax.ticklabel_format(axis="x", useOffset=False)
