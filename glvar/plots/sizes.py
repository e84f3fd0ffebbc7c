"""The size of a figure, and text that is legible at that size."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from glvar import limits
from glvar.errors import InputError

Size = tuple[float, float] | None  # width and height, in inches

LEAST_PANEL = 2.8, 2.2  # inches

_IN_PRINT: dict[Any, Any] = {"font.size": 8.5}  # points, as in a caption
_MARGINS = 0.65, 0.5  # inches
_LARGEST = 50


@contextmanager
def in_print(canvas: Figure, size: Size) -> Iterator[None]:
    """If a size was asked for, what is drawn inside has the type of a caption."""
    if size is None:
        yield
        return
    for name, inches in zip(("width", "height"), size, strict=True):
        limits.require_between(f"the {name} in inches", inches, 1, _LARGEST)
    with rc_context(_IN_PRINT):
        # Legends are fitted before the layout, so the margins must be about right.
        across, up = np.minimum(np.divide(_MARGINS, size), 0.3)
        canvas.subplotpars.update(left=across, right=0.98, bottom=up, top=1 - up)
        yield
        canvas.draw_without_rendering()  # ticks are made late, and take the font of that time


def in_a_line(panels: int) -> list[tuple[float, float]]:
    """The least sizes of so many panels, in a row and in a column."""
    width, height = LEAST_PANEL
    return [(width * panels, height), (width, height * panels)]


def fits(size: tuple[float, float], least: Sequence[tuple[float, float]]) -> bool:
    return any(size[0] >= width and size[1] >= height for width, height in least)


def set_size(
    canvas: Figure, size: tuple[float, float], least: Sequence[tuple[float, float]]
) -> None:
    """Refuse a size at which the text would not fit."""
    if not fits(size, least):
        sizes = " or ".join(dict.fromkeys(f"{across:g} × {up:g}" for across, up in least))
        raise InputError(f"for its text to be legible, this plot needs at least {sizes} inches")
    canvas.set_size_inches(*size)
