"""What is on the screen, as data. The page, the table and the figure are all made from this."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import Boxes
from glvar.carpets.standings import Status
from glvar.classes import FAMILIES, family_named, family_of
from glvar.display import counted, heaviest, without_options
from glvar.explorer.design import Design
from glvar.explorer.labels import Label
from glvar.plots.style import colour, marked

WAITING = "computing…"
SHADE = colour(4)

_MOST_WEIGHTS = 12
_CLASS = re.compile(rf"(?:carpet|set) of class ({'|'.join(FAMILIES)})")


def in_plain_words(message: str) -> str:
    """A message of the library, for a reader who has neither its options nor its class names."""
    return _CLASS.sub(lambda found: family_named(found[1]).description, without_options(message))


class Subject(NamedTuple):
    """The present carpet, or the pinned one."""

    design: Design
    carpet: Carpet
    is_pinned: bool = False

    def label(self, words: str) -> str:
        return "pinned: " * self.is_pinned + words

    @property
    def title(self) -> str:
        kind, size = family_of(self.carpet).description, counted(self.carpet.map_count, "map")
        return self.label(f"{self.design.name[:80]}: {kind}, {size}")


class ShownRow(NamedTuple):
    """A number or a caption."""

    subject: Subject
    quantity: str
    value: float | None = None
    status: str = ""
    note: str = ""

    @property
    def cells(self) -> list[str]:
        value = [] if self.value is None else [f"{self.value:.10f}"]
        return [self.subject.label(self.quantity), *filter(None, (*value, self.status, self.note))]


class ShownLine(NamedTuple):
    subject: Subject
    quantity: str
    colour: str
    status: Status
    x: Floats
    y: Floats
    transitions: Sequence[tuple[float, float]] = ()

    @property
    def label(self) -> str:
        return marked(self.subject.label(self.quantity), self.status)

    @property
    def width(self) -> float:
        return 5 if self.subject.is_pinned else 2

    @property
    def opacity(self) -> float:
        return 0.3 if self.subject.is_pinned else 1

    @property
    def dash(self) -> str:
        return "dashed" if self.status == "conjectural" else "solid"

    @property
    def is_a_point(self) -> bool:
        return bool(np.nanmax(self.x) - np.nanmin(self.x) < 1e-6)


class Panel(NamedTuple):
    x: str
    y: str


CURVES = Panel("θ", "dimension")
SPECTRA, MOMENTS, LEVEL_SETS = Panel("θ", "spectrum"), Panel("q", "T(q)"), Panel("α", "dimension")
PANELS = (CURVES,), (SPECTRA, MOMENTS, LEVEL_SETS)  # of each tab


#: The ranges of x and of y to which a chart is enlarged.
Window = tuple[tuple[float, float], tuple[float, float]]


class Drawing(NamedTuple):
    """The maps as the user drew them, seen along z. `shades` run over the boxes."""

    boxes: Boxes
    shades: Floats  # from 0 to 1
    labels: list[Label]
    ink: NDArray[np.uint8] | None  # the attractor's pixels, from the bottom left


@dataclass
class Screen:
    theta: float
    subjects: list[Subject]
    lines: dict[Panel, list[ShownLine]]
    drawing: Drawing | None = None
    dimensions: list[ShownRow] = field(default_factory=list)
    maximum: list[ShownRow] = field(default_factory=list)
    maximiser: list[tuple[int, float, float]] = field(default_factory=list)  # map, v and w
    remarks: list[ShownRow] = field(default_factory=list)  # on whether the maximiser is unique
    captions: list[ShownRow] = field(default_factory=list)
    landmarks: list[float] | None = None  # the ends of the Assouad spectrum's stretches
    windows: dict[Panel, Window] = field(default_factory=dict)


def maximiser_rows(shown: Screen) -> list[tuple[str, str, str]]:
    """The number, v and w of each of the heaviest maps."""
    if not shown.maximiser:
        return []
    kept = heaviest(np.array(shown.maximiser)[:, 1:].T, _MOST_WEIGHTS)
    return [(str(m), f"{v:.6f}", f"{w:.6f}") for m, v, w in (shown.maximiser[n] for n in kept)]
