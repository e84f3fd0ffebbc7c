"""Writing a command's figure."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from glvar.cli.output import say
from glvar.errors import note_unused, require_matplotlib
from glvar.formats.files import require_writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_drawable(path: Path) -> None:
    """Refuse, before the work, a figure that could not be written."""
    require_writable(path)
    # matplotlib reads this as it loads, and a notebook's choice may not be installed here.
    os.environ["MPLBACKEND"] = "agg"
    require_matplotlib()
    from glvar.plots import figures

    figures.file_format(path)


def write_figure(path: Path, draw: Callable[["Figure"], object]) -> None:
    from glvar.plots import figures

    draw(canvas := figures.windowless())
    figures.save(canvas, path)
    say(f"wrote {path}")


def require_drawable_if_asked(path: Path | None, size: object, titles: bool) -> None:
    """For a command that draws only with --plot."""
    if path:
        require_drawable(path)
    else:
        for flag, value in ("--size", size), ("--no-titles", None if titles else True):
            note_unused(flag, value, "it is for --plot")
