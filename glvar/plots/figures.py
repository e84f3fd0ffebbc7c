"""Whole figures: the overview, or one panel, and saving them."""

import io
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec, SubplotSpec
from matplotlib.ticker import AutoLocator

from glvar.api.bernoulli import Bernoulli
from glvar.api.multifractal import Multifractal, multifractal
from glvar.api.weights import Weights
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.random import RandomCarpet
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import applies
from glvar.choices import require_one_of
from glvar.classes import family_of
from glvar.display import printable, quoted
from glvar.errors import InputError, note_unused
from glvar.formats.files import PathLike, write_atomically
from glvar.formats.loading import SetLike, as_carpet, as_set
from glvar.formats.theta import inner_theta
from glvar.plots import carpet as pictures
from glvar.plots import columns, curves, cycles, measures, solver
from glvar.plots.samples import Zoom, shape_if_affordable, window
from glvar.plots.sizes import LEAST_PANEL, Size, fits, in_a_line, in_print, set_size
from glvar.plots.sponge import space
from glvar.plots.style import as_text, colour
from glvar.progress import tracked

Draw = partial[Axes]
_FORMATS = ("png", "pdf", "svg")
_DPI = 150
_PNG = {"dpi": _DPI, "pil_kwargs": {"compress_level": 1}}  # twice as quick, a sixth larger
_ROWS = (0.605, 0.895), (0.065, 0.485)  # the bottom and top of the overview's rows
_FIXED_TITLES: dict[Any, Any] = {"axes.titley": 1, "axes.titlepad": 15}  # above any tick offset
_CROWDED = 0.02  # transitions that are nearer cannot be told apart
#: Each kind, and the options that it uses.
_KINDS = {
    "summary": ("zoom", "theta", "dots", "seed"),
    "overview": ("zoom", "theta", "dots", "gaps", "seed"),
    "spectrum": ("zoom", "dots", "gaps"),
    "weights": ("zoom", "dots"),
    "profile": ("zoom",),
    "lower": ("zoom",),
    "intermediate": ("zoom", "theta"),
    "rectangles": ("theta",),
    "attractor": ("seed",),
    "space": ("theta",),
    "squares": ("theta",),
    "pressure": (),
    "cycle": (),
    "convergence": ("theta",),
    "measure": ("weights",),
    "bernoulli": ("weights",),
    "multifractal": ("weights",),
}
#: The kinds that a set has if it is not one system of maps.
_OF_ANY_SET = "summary", "overview", "spectrum", "rectangles", "attractor"
_MOST_PARTS = 12  # vertices, or carpets, whose rectangles are drawn
_PARTS_IN_A_ROW = 4
#: The kinds in which several carpets can share axes.
_SHARED: dict[str, tuple[Callable[..., Axes], ...]] = {
    "spectrum": (curves.spectrum,),
    "lower": (curves.lower,),
    "intermediate": (curves.intermediate,),
    "profile": (curves.profile,),
    "bernoulli": (measures.bernoulli,),
    "multifractal": (measures.central_lq, measures.multifractal),
}
_LEAST_OVERVIEW = 12.0, 6.5
_BAR_ROOM = 0.035  # of the overview's width
_MOST_PLANES = 6  # on which an overview projects a sponge
_NARROWEST_WINDOW = 1e-9  # a narrower window has no ticks to show


class Options(NamedTuple):
    """Those of `figure`."""

    zoom: Zoom
    theta: Number | None
    weights: Weights
    titles: bool
    dots: bool
    size: Size = None
    gaps: bool = True
    seed: int | None = None


def figure(
    carpet: SetLike | Sequence[SetLike],
    kind: str = "overview",
    *,
    zoom: Zoom = None,
    theta: Number | None = None,
    weights: Weights = None,
    titles: bool = True,
    dots: bool = True,
    size: Size = None,
    gaps: bool = True,
    seed: int | None = None,
) -> Figure:
    """The overview, or one kind of picture. Where transitions crowd, an enlargement is added.

    Several carpets share the axes of a curve. `size` is the width and the height in inches. Text
    is then set for print, and panels stand in a column if they then have more room.
    Without `gaps`, a spectrum has no strip of gaps under it. `seed` picks a random carpet's sample.
    """
    from matplotlib import pyplot

    canvas = pyplot.figure(dpi=_DPI)
    try:
        draw_on(canvas, carpet, kind, Options(zoom, theta, weights, titles, dots, size, gaps, seed))
    except BaseException:
        pyplot.close(canvas)
        raise
    return canvas


def windowless() -> Figure:
    """A figure that is only to be saved, and needs no pyplot."""
    return FigureCanvasAgg(Figure(dpi=_DPI)).figure


def draw_on(canvas: Figure, carpet: SetLike | Sequence[SetLike], kind: str, given: Options) -> None:
    require_one_of("kind", kind, _KINDS)
    sources = [carpet] if isinstance(carpet, str) or not isinstance(carpet, Sequence) else carpet
    first, *others = (
        as_set(source) if kind in _OF_ANY_SET else as_carpet(source, f"plot of the kind {kind}")
        for source in sources
    )
    options = _heeded(given, first, kind, bool(others))
    # The overview's panels always have the same places, and laying them out would take a second.
    is_fixed = kind == "overview" and family_of(first).applies("stages")
    canvas.set_layout_engine("none" if is_fixed else "constrained")
    fill: Callable[[Figure, Any, str, Options], None] = _fill_row
    if is_fixed or kind in ("spectrum", "weights"):
        fill = _fill_along_theta
    elif not isinstance(first, Carpet):
        fill = _fill_with_parts
    elif kind == "summary":
        fill = _fill_summary
    with rc_context(_FIXED_TITLES if is_fixed else {}), in_print(canvas, options.size):
        if others:
            _share(canvas, [first, *others], kind, options)
        else:
            fill(canvas, first, kind, options)
        if options.titles and not others:
            name = printable(first.name or "carpet")[:40]
            words = ", ".join(filter(None, (first.kind, family_of(first).holds)))
            canvas.suptitle(f"{name} ({words})", parse_math=False, usetex=False)


def _heeded(given: Options, carpet: FractalSet, kind: str, is_shared: bool) -> Options:
    """The options, checked. One that this plot has no use for gets a note."""
    if is_shared and kind not in _SHARED:
        raise InputError(f"several carpets can share only a plot of the kinds {', '.join(_SHARED)}")
    is_bare = kind in ("summary", "overview") and not family_of(carpet).applies("stages")
    used = set() if is_bare and isinstance(carpet, Carpet) else set(_KINDS[kind])
    used -= {"theta"} if is_shared or not isinstance(carpet, Carpet) else set()
    used -= set() if isinstance(carpet, RandomCarpet) else {"seed"}
    zoom, theta, weights, _, dots, _, gaps, seed = given
    values = {"zoom": zoom, "theta": theta, "weights": weights, "dots": None if dots else True}
    values["seed"] = seed
    values["gaps"] = None if gaps or kind == "summary" else True
    for name, value in values.items():
        if name not in used:
            note_unused(f"the option {name}", value, f"this {kind} plot has no use for it")
    theta = None if theta is None or "theta" not in used else inner_theta(theta)
    window(zoom := zoom if "zoom" in used else None)
    return given._replace(zoom=zoom, theta=theta)


def _share(canvas: Figure, carpets: Sequence[Any], kind: str, options: Options) -> None:
    panels = list(_SHARED[kind])
    panels += [partial(panels[0], zoom=options.zoom)] if options.zoom else []
    set_size(canvas, options.size or (6 * len(panels), 4.5), in_a_line(len(panels)))
    no_dots = {"dots": False} if "dots" in _KINDS[kind] else {}  # they would hide the dashes
    axes = [canvas.add_subplot(cell) for cell in _cells(canvas.add_gridspec()[0], len(panels))]
    for n, carpet in enumerate(tracked(carpets, "carpets")):
        source, label = _source(carpet, kind, options.weights), carpet.name or f"carpet {n + 1}"
        for ax, draw in zip(axes, panels, strict=True):
            draw(source, ax, title=options.titles, color=colour(n), label=as_text(label), **no_dots)


def _source(carpet: Carpet, kind: str, weights: Weights) -> Carpet | Bernoulli | Multifractal:
    """What the panels of a kind draw from. A measure is solved once for them all."""
    if kind == "multifractal":
        return multifractal(carpet, measures.telling_qs(), weights=weights)
    return measures.spectra_of(carpet, weights) if kind == "bernoulli" else carpet


def _fill_row(canvas: Figure, carpet: Carpet, kind: str, options: Options) -> None:
    row = _row(carpet, kind, options.zoom, options.theta, options.weights)
    usual = (6.5 if kind in _SHARED else 5.5) * len(row), 4.8
    set_size(canvas, options.size or usual, in_a_line(len(row)))
    _draw_row(canvas.add_gridspec()[0], row, options.titles)


def _fill_summary(canvas: Figure, carpet: Carpet, kind: str, options: Options) -> None:
    """The maps, the carpet, the spectrum and the maximiser, as far as the class has them."""
    has_maximiser = applies(carpet, "stages")
    theta = options.theta
    if has_maximiser and theta is None:
        theta = solver.telling_theta(carpet)
    maps = space if carpet.dimension == 3 else pictures.rectangles
    panels: list[Draw] = [partial(maps, carpet, theta=theta), partial(pictures.attractor, carpet)]
    if has_maximiser:
        along = curves.spectrum, solver.weights
        panels += [partial(draw, carpet, zoom=options.zoom, dots=options.dots) for draw in along]
    rows, (width, height) = len(panels) // 2, LEAST_PANEL
    set_size(canvas, options.size or (10, 4.2 * rows), [(2 * width, rows * height)])
    grid = canvas.add_gridspec(rows, 2)
    _draw_panels(canvas, [grid[n] for n in range(len(panels))], panels, options.titles)


def _fill_with_parts(canvas: Figure, carpet: FractalSet, kind: str, options: Options) -> None:
    """The rectangles of each vertex or carpet, in rows. Under them are the set and its spectrum."""
    count = 0 if kind == "attractor" else len(carpet.rectangles())
    most = _MOST_PARTS if kind == "rectangles" else _PARTS_IN_A_ROW
    if count > most:
        words = f"the rectangles of only {most} of the {count} vertices or carpets are drawn"
        warnings.warn(f"{words}; plots.rectangles draws any one part", stacklevel=2)
    parts = [partial(pictures.rectangles, carpet, part=n + 1) for n in range(min(count, most))]
    rows = [parts[n : n + _PARTS_IN_A_ROW] for n in range(0, len(parts), _PARTS_IN_A_ROW)]
    if kind != "rectangles":
        rows.append([partial(pictures.attractor, carpet, seed=options.seed or 0)])
    if kind in ("summary", "overview") and family_of(carpet).applies("assouad_spectrum"):
        rows[-1].append(partial(curves.spectrum, carpet, zoom=options.zoom, dots=options.dots))
    across, (width, height) = max(map(len, rows)), LEAST_PANEL
    usual = min(5.5 * across, 12), 4.2 * len(rows)
    set_size(canvas, options.size or usual, [(across * width, len(rows) * height)])
    grid = canvas.add_gridspec(len(rows), 1)
    for n, row in enumerate(rows):
        cells = grid[n].subgridspec(1, len(row))
        _draw_panels(canvas, [cells[k] for k in range(len(row))], row, options.titles)


def _fill_along_theta(canvas: Figure, carpet: Carpet, kind: str, options: Options) -> None:
    """The spectrum or the weights; in the overview both, under a row on the system."""
    is_cramped = kind != "overview" and options.size and not fits(options.size, in_a_line(2))
    zoom = options.zoom or (None if is_cramped else _crowded_window(carpet))
    # A sponge's second stage mostly lies on one map, which leaves nothing to draw.
    along = [kind] if kind != "overview" else ["spectrum"] + ["weights"] * (carpet.dimension == 2)
    panels = [(name, at) for name in along for at in ([None, zoom] if zoom else [None])]
    if kind == "overview":
        set_size(canvas, options.size or (15, 8), [_LEAST_OVERVIEW])
    else:
        set_size(canvas, options.size or (6 * len(panels), 4.8), in_a_line(len(panels)))
    place = canvas.add_gridspec()[0]
    if kind == "overview":
        upper, place = (
            canvas.add_gridspec(left=0.07, right=0.975, bottom=low, top=high)[0]
            for low, high in _ROWS
        )
        _draw_row(upper, _system(carpet, options.theta), options.titles)
        if carpet.dimension == 2:  # the colour bar of the maps needs room on its right
            maps = canvas.axes[0]
            maps.set_position(maps.get_position(original=True).translated(-_BAR_ROOM, 0))
        for ax in canvas.axes:
            if isinstance(ticks := ax.yaxis.get_major_locator(), AutoLocator):
                ticks.set_params(nbins=5)  # these panels are small
    _draw_along_theta(place, carpet, panels, options)


def _crowded_window(carpet: FractalSet) -> tuple[float, float] | None:
    """A window around the largest run of transitions that lie too close to tell apart."""
    if isinstance(carpet, Carpet):
        thetas = np.array(solver.known_transitions(carpet))
    else:
        shape = shape_if_affordable(carpet)
        thetas = np.array([found.theta for found in shape.transitions] if shape else [])
    run = max(np.split(thetas, np.flatnonzero(np.diff(thetas) > _CROWDED) + 1), key=len)
    if len(run) < 2:
        return None
    margin = max(0.4 * float(np.ptp(run)), _NARROWEST_WINDOW)
    return max(0.0, run[0] - margin), min(1.0, run[-1] + margin)


def _row(
    carpet: Carpet,
    kind: str,
    zoom: Zoom = None,
    theta: Number | None = None,
    weights: Weights = None,
) -> list[Draw]:
    """The panels of a kind that is one row."""
    if kind in ("bernoulli", "multifractal"):
        source = _source(carpet, kind, weights)
        return [partial(draw, source) for draw in _SHARED[kind]]
    if kind in ("profile", "lower", "intermediate"):
        row = [
            partial(_SHARED[kind][0], carpet, zoom=at) for at in ([None, zoom] if zoom else [None])
        ]
        return row + [partial(solver.hardest_path, carpet, theta=theta)] * (kind == "intermediate")
    at = 0.5 if theta is None else theta
    rows: dict[str, list[Draw]] = {
        "overview": [partial(pictures.rectangles, carpet), partial(pictures.attractor, carpet)],
        "rectangles": [partial(pictures.rectangles, carpet, theta=theta)],
        "attractor": [partial(pictures.attractor, carpet)],
        "space": [partial(space, carpet, theta=theta), partial(space, carpet, depth=None)],
        "squares": [
            partial(pictures.square, carpet, theta=at, lower=flag) for flag in (False, True)
        ],
        "pressure": [partial(columns.pressure, carpet), partial(columns.differences, carpet)],
        "cycle": [partial(cycles.cycle_weights, carpet), partial(cycles.cycle_ratio, carpet)],
        "convergence": [partial(solver.convergence, carpet, theta=theta)],
        "measure": [partial(pictures.measure, carpet, weights=weights)],
    }
    return rows[kind]


def _system(carpet: Carpet, theta: Number | None) -> list[Draw]:
    row = partial(_row, carpet, theta=solver.telling_theta(carpet) if theta is None else theta)
    if (size := carpet.dimension) > 2:
        planes = list(combinations(range(size), 2))[:_MOST_PLANES]
        shadows = [partial(pictures.attractor, carpet, plane=plane) for plane in planes]
        return (row("space") if size == 3 else []) + shadows
    return [
        *row("rectangles"),
        *row("attractor"),
        *(row("pressure") if family_of(carpet).exact_maximisers() else []),
        *(row("convergence") if "dinkelbach" in family_of(carpet).solvers() else []),
    ]


def _canvas(place: SubplotSpec) -> Figure:
    return cast(Figure, cast(GridSpec, place.get_gridspec()).figure)


def _cells(place: SubplotSpec, count: int) -> list[SubplotSpec]:
    """The places of so many panels: in a row, or in a column if they then have more room."""
    canvas = _canvas(place)
    if not canvas.get_constrained_layout():
        grid = place.subgridspec(1, count, wspace=0.075 * count + 0.02)
        return [grid[n] for n in range(count)]
    width, height = canvas.get_size_inches() / LEAST_PANEL
    is_column = min(width, height / count) > min(width / count, height)
    grid = place.subgridspec(*((count, 1) if is_column else (1, count)))
    return [grid[n] for n in range(count)]


def _draw_row(place: SubplotSpec, panels: list[Draw], titles: bool) -> None:
    _draw_panels(_canvas(place), _cells(place, len(panels)), panels, titles)


def _draw_panels(
    canvas: Figure, cells: list[SubplotSpec], panels: list[Draw], titles: bool
) -> None:
    for draw, cell in zip(tracked(panels, "panels"), cells, strict=True):
        projection = "3d" if draw.func is space else None
        draw(canvas.add_subplot(cell, projection=projection), title=titles)


def _draw_along_theta(
    place: SubplotSpec, carpet: Carpet, panels: list[tuple[str, Zoom]], options: Options
) -> None:
    canvas, cells = _canvas(place), _cells(place, len(panels))
    titles, dots = options.titles, options.dots
    for (kind, zoom), cell in zip(tracked(panels, "panels"), cells, strict=True):
        if kind == "spectrum" and dots and options.gaps:
            grid = cell.subgridspec(2, 1, height_ratios=(4, 1), hspace=0.08)
            ax, gap_ax = canvas.add_subplot(grid[0]), canvas.add_subplot(grid[1])
            curves.spectrum(carpet, ax, zoom=zoom, gap_ax=gap_ax, title=titles)
        else:
            draw = curves.spectrum if kind == "spectrum" else solver.weights
            draw(carpet, canvas.add_subplot(cell), zoom=zoom, title=titles, dots=dots)


def file_format(path: PathLike) -> str:
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in _FORMATS:
        raise InputError(
            f"a plot's file name must end in .png, .pdf or .svg, unlike {quoted(path)}"
        )
    return form


def save(canvas: Figure, path: PathLike) -> None:
    """Write a PNG, PDF or SVG file, whole or not at all."""
    write_atomically(path, rendered(canvas, file_format(path)))


def rendered(canvas: Figure, form: str) -> bytes:
    content = io.BytesIO()
    options: dict[str, Any] = _PNG if form == "png" else {"dpi": 300}
    # Journals refuse Type 3 fonts. Without hinting, a PNG's letters are those of the PDF.
    with rc_context({"pdf.fonttype": 42, "text.hinting": "none"}):
        canvas.savefig(content, format=form, **options)
    return content.getvalue()
