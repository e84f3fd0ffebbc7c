"""`glvar plot`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import glvar
from glvar.carpets.sets import FractalSet
from glvar.choices import PlotName
from glvar.cli.options import GivenWeights, Size, Titles
from glvar.cli.output import say
from glvar.cli.pictures import require_drawable, write_figure
from glvar.errors import InputError, note_unused
from glvar.formats.files import require_writable, write_atomically


def plot(
    context: typer.Context,
    carpets: list[FractalSet],
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", help="A .png, .pdf, .svg, or .tex for TikZ; by default NAME-KIND.png."
        ),
    ] = None,
    kind: Annotated[
        PlotName | None,
        Option(
            case_sensitive=False, help="By default the summary; for several carpets, the spectrum."
        ),
    ] = None,
    zoom: Annotated[
        tuple[str, str] | None, Option(metavar="FROM TO", help="The range of θ to enlarge.")
    ] = None,
    theta: Annotated[
        str | None, Option(metavar="T", help="θ, for the panels that show one.")
    ] = None,
    weights: GivenWeights = None,
    depth: Annotated[
        int | None, Option(metavar="N", help="The length of the words in TikZ.")
    ] = None,
    titles: Titles = True,
    dots: Annotated[bool, Option(help="The solver's points on a curve.")] = True,
    size: Size = None,
    gaps: Annotated[bool, Option(help="The strip of gaps under a spectrum.")] = True,
    seed: Annotated[
        int | None, Option(metavar="N", help="Which sample of a random carpet; by default 0.")
    ] = None,
) -> None:
    """Draw a carpet, its curves or a measure on it. Several carpets share one axes."""
    chosen = kind or ("summary" if len(carpets) == 1 else "spectrum")
    ending = "overview" if chosen == "summary" and not kind else chosen  # scripts rely on this name
    output = output or Path(f"{Path(context.params['carpets'][0]).stem}-{ending}.png")
    require_writable(output)
    if output.suffix.lower() in (".tex", ".tikz"):
        if len(carpets) > 1 or kind not in (None, "rectangles", "attractor"):
            raise InputError("TikZ draws the rectangles or the attractor of one carpet")
        unused = {
            "--zoom": zoom,
            "--theta": theta,
            "--weights": weights,
            "--size": size,
            "--seed": seed,
            "--no-dots": None if dots else True,
            "--no-gaps": None if gaps else True,
        }
        for flag, value in unused.items():
            note_unused(flag, value, "TikZ draws the carpet alone")
        if depth is None:
            depth = (
                next(iter(carpets[0].rectangles().values())).telling_depth
                if kind == "attractor"
                else 1
            )
        write_atomically(output, glvar.tikz(carpets[0], depth).encode())
        say(f"wrote {output}")
    else:
        require_drawable(output)
        from glvar.plots import figures

        note_unused("--depth", depth, "it is for TikZ")
        options = figures.Options(zoom, theta, weights, titles, dots, size, gaps, seed)
        write_figure(output, lambda canvas: figures.draw_on(canvas, carpets, chosen, options))
