"""`glvar plot`."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import reads_carpets
from glvar.cli.output import progress_bar, say


class Panel(StrEnum):
    overview = "overview"
    rectangles = "rectangles"
    attractor = "attractor"
    pressure = "pressure"
    spectrum = "spectrum"
    weights = "weights"
    convergence = "convergence"
    profile = "profile"
    lower_spectrum = "lower"
    intermediate = "intermediate"
    squares = "squares"
    space = "space"


@reads_carpets
def plot(
    context: typer.Context,
    carpet: Carpet,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A .png, .pdf or .svg; by default NAME-KIND.png."),
    ] = None,
    kind: Annotated[Panel, Option(case_sensitive=False, help="What to draw.")] = Panel.overview,
    zoom: Annotated[
        tuple[str, str] | None, Option(metavar="FROM TO", help="The range of θ to enlarge.")
    ] = None,
    theta: Annotated[
        str | None, Option(metavar="T", help="θ, for the panels that show one.")
    ] = None,
) -> None:
    """Draw the carpet, its spectrum and its maximisers."""
    # matplotlib reads this as it loads, and a notebook's choice may not be installed here.
    os.environ["MPLBACKEND"] = "agg"
    plots = glvar.plots
    output = output or Path(f"{Path(context.params['carpet']).stem}-{kind}.png")
    with progress_bar("Drawing", None):
        plots.save(plots.figure(carpet, kind, zoom=zoom, theta=theta), output)
    say(f"wrote {output}")
