"""Whole figures: the overview, or one panel, and saving them."""

import io
from functools import partial
from pathlib import Path

from matplotlib import pyplot, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.system import DOMINATED, GATZOURAS_LALLEY
from glvar.display import printable, quoted
from glvar.errors import InputError
from glvar.formats.files import PathLike, write_atomically
from glvar.plots.carpet import attractor, rectangles, square
from glvar.plots.curves import differences, pressure, spectrum
from glvar.plots.profiles import hardest_path, intermediate, lower, profile
from glvar.plots.solver import convergence, weights
from glvar.plots.space import space
from glvar.plots.style import Zoom, crowded_window, telling_theta

Canvas = Figure | SubFigure

_FORMATS = ("png", "pdf", "svg")
_ALONG_THETA = ("spectrum", "weights")
_OTHER_CURVES = ("profile", "lower", "intermediate")  # these carry their own standing


def figure(
    carpet: Carpet, kind: str = "overview", *, zoom: Zoom = None, theta: Number | None = None
) -> Figure:
    """The overview, or one kind of picture. Where transitions crowd, an enlargement is added."""
    pictures = _pictures(carpet, theta)
    if kind not in (kinds := ("overview", *_ALONG_THETA, *pictures)):
        raise InputError(f"kind must be one of {', '.join(kinds)}, not {quoted(kind)}")
    zoom = zoom or crowded_window(carpet)
    zooms: list[Zoom] = [None] if zoom is None else [None, zoom]
    width = (6.5 if kind in _OTHER_CURVES else 5.5) * len(pictures.get(kind, zooms))
    canvas = pyplot.figure(
        figsize=(15, 8) if kind == "overview" else (width, 4.5), layout="constrained"
    )
    doubted = carpet.status == "conjectural" and kind not in _OTHER_CURVES
    caveat = "; its spectrum is conjectural" if doubted else ""
    name = printable(carpet.name or "carpet")[:60]
    canvas.suptitle(f"{name} ({carpet.kind}{caveat})", parse_math=False, usetex=False)
    if kind == "overview":
        rows = canvas.add_gridspec(2, 1, height_ratios=(4, 5))
        _draw_row(canvas.add_subfigure(rows[0]), _system(carpet, theta))
        # A sponge's second stage mostly lies on one map, which leaves nothing to draw.
        along = ("spectrum",) if carpet.dimension == 3 else _ALONG_THETA
        _draw_along_theta(canvas.add_subfigure(rows[1]), carpet, along, zooms)
    elif kind in pictures:
        _draw_row(canvas, pictures[kind])
    else:
        _draw_along_theta(canvas, carpet, (kind,), zooms)
    return canvas


def _pictures(carpet: Carpet, theta: Number | None) -> dict[str, list[partial[Axes]]]:
    """The panels of each kind that is one row."""
    at = 0.5 if theta is None else theta
    return {
        "rectangles": [partial(rectangles, carpet, theta=theta)],
        "attractor": [partial(attractor, carpet)],
        "space": [partial(space, carpet, theta=theta), partial(space, carpet, depth=None)],
        "squares": [partial(square, carpet, theta=at, lower=flag) for flag in (False, True)],
        "pressure": [partial(pressure, carpet), partial(differences, carpet)],
        "convergence": [partial(convergence, carpet, theta=theta)],
        "profile": [partial(profile, carpet)],
        "lower": [partial(lower, carpet)],
        "intermediate": [partial(intermediate, carpet), partial(hardest_path, carpet, theta=theta)],
    }


def _system(carpet: Carpet, theta: Number | None) -> list[partial[Axes]]:
    pictures = _pictures(carpet, telling_theta(carpet) if theta is None else theta)
    if carpet.dimension == 3:
        planes = (0, 1), (0, 2), (1, 2)
        return [*pictures["space"], *(partial(attractor, carpet, plane=plane) for plane in planes)]
    return [
        *pictures["rectangles"],
        *pictures["attractor"],
        *(pictures["pressure"] if carpet.kind in DOMINATED else []),
        *(pictures["convergence"] if carpet.kind in GATZOURAS_LALLEY else []),
    ]


def _draw_row(canvas: Canvas, panels: list[partial[Axes]]) -> None:
    for n, draw in enumerate(panels, 1):
        draw(canvas.add_subplot(1, len(panels), n, projection="3d" if draw.func is space else None))


def _draw_along_theta(
    canvas: Canvas, carpet: Carpet, kinds: tuple[str, ...], zooms: list[Zoom]
) -> None:
    panels = [(kind, zoom) for kind in kinds for zoom in zooms]
    grid = canvas.add_gridspec(2, len(panels), height_ratios=(4, 1))
    for n, (kind, zoom) in enumerate(panels):
        if kind == "spectrum":
            ax, gap_ax = canvas.add_subplot(grid[0, n]), canvas.add_subplot(grid[1, n])
            spectrum(carpet, ax, zoom=zoom, gap_ax=gap_ax)
        else:
            weights(carpet, canvas.add_subplot(grid[:, n]), zoom=zoom)


def file_format(path: PathLike) -> str:
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in _FORMATS:
        raise InputError(
            f"a plot's file name must end in .png, .pdf or .svg, unlike {quoted(path)}"
        )
    return form


def save(canvas: Figure, path: PathLike) -> None:
    """Write a PNG, PDF or SVG file, whole or not at all."""
    form, content = file_format(path), io.BytesIO()
    with rc_context({"pdf.fonttype": 42}):  # journals refuse Type 3 fonts
        canvas.savefig(content, format=form, dpi=150 if form == "png" else 300)
    write_atomically(path, content.getvalue())
