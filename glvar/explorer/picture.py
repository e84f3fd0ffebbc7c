"""The middle of the page: the attractor, θ with its maximiser, and the dimensions."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, pairwise
from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, LinearColorMapper, Slider, TextInput
from bokeh.plotting import figure

from glvar.explorer.fields import Field
from glvar.explorer.labels import Label
from glvar.explorer.screen import SHADE, Drawing, Screen, maximiser_rows
from glvar.explorer.widgets import WIDE, WIDTH, Controls, button, html_table, paragraph

_SLIDER_STEP = 0.001  # of θ; about a third of a pixel
_BOX = "x", "y", "width", "height"


def neighbouring_stretch(landmarks: Sequence[float], theta: float, way: int) -> str | None:
    """A short decimal in the middle third of the next stretch between transitions, if any.

    >>> [neighbouring_stretch([0.2629, 0.269], 0.1, way) for way in (-1, 1)]
    [None, '0.266']
    """
    stretches = [ends for ends in pairwise([0.0, *landmarks, 1.0]) if ends[0] < ends[1]]
    beyond = [(a, b) for a, b in stretches[::way] if (a >= theta if way > 0 else b <= theta)]
    if not beyond:
        return None
    start, end = beyond[0]
    middles = (round((start + end) / 2, places) for places in count(1))
    return repr(next(at for at in middles if abs(at - (start + end) / 2) <= (end - start) / 6))


class Picture(Controls):
    """The attractor over its maps, which are shaded by the maximiser at θ."""

    def __init__(self, choose: Callable[[str], None]) -> None:
        self._choose, self._neighbours = choose, dict[int, str | None]()
        self._drawn: tuple[object, object] = None, None
        settings: dict[str, Any] = {"x_range": (-0.02, 1.02), "y_range": (-0.02, 1.02), "tools": ""}
        square = figure(
            width=WIDTH, height=WIDTH, min_border=0, css_classes=["attractor"], **settings
        )
        square.axis.visible = square.grid.visible = False
        square.toolbar_location = None
        self._maps, self._labels, self._image = (ColumnDataSource() for _ in range(3))
        self._draw(None)
        square.rect(*_BOX, source=self._maps, color="#ececec")
        square.rect(
            *_BOX, source=self._maps, fill_color=SHADE, fill_alpha="shade", line_color="#999"
        )
        inks = LinearColorMapper(palette=["#00000000", "#000000"], low=0, high=1)
        square.image("image", 0, 0, 1, 1, source=self._image, color_mapper=inks)
        label: dict[str, Any] = {
            "anchor": "center",
            "text_font_size": "11px",
            "text_color": "black",
        }
        label |= {"background_fill_color": "white", "background_fill_alpha": 0.9, "padding": 2}
        square.text("x", "y", "text", source=self._labels, **label)

        self._slider = Slider(
            start=_SLIDER_STEP, end=1 - _SLIDER_STEP, step=_SLIDER_STEP, value=0.5, width=WIDTH - 10
        )
        self._slider.update(title="Maps are shaded by a maximiser w at θ", show_value=False)
        self._on(self._slider, "value", lambda theta: choose(f"{theta:.3f}".rstrip("0")))
        self._theta = Field("theta", TextInput(prefix="θ =", **WIDE), choose)
        self._steps = {
            way: button(label, partial(self._step, way), **WIDE)
            for way, label in ((-1, "← stretch"), (1, "stretch →"))
        }
        self._tables = {
            name: paragraph(name=name) for name in ("maximum", "dimensions", "maximiser")
        }
        controls = self._slider, row(*self._steps.values(), **WIDE), self._theta.layout
        self.layout = column(square, *controls, *self._tables.values(), width=WIDTH + 15)

    def _step(self, way: int) -> None:
        if theta := self._neighbours.get(way):
            self._choose(theta)

    def show_theta(self, typed: str, theta: float) -> None:
        self._theta.show(typed)
        with self._showing():
            if abs(float(self._slider.value) - theta) > _SLIDER_STEP / 2:
                self._slider.value = min(max(theta, _SLIDER_STEP), 1 - _SLIDER_STEP)

    def show(self, shown: Screen) -> None:
        self._draw(shown.drawing)
        for way, step in self._steps.items():
            marks = shown.landmarks or []
            self._neighbours[way] = neighbouring_stretch(marks, shown.theta, way)
            step.disabled = not marks  # a button that is disabled as it is used loses the keyboard
        self._tables["dimensions"].text = html_table(row.cells for row in shown.dimensions)
        self._tables["maximum"].text = html_table(
            cells for row in shown.maximum for cells in (row.cells[:1], row.cells[1:])
        )
        rows: list[Sequence[str]] = [*maximiser_rows(shown)]
        if hidden := len(shown.maximiser) - len(rows):
            rows.append([f"{hidden} lighter maps are in the CSV table alone."])
        rows += [[remark.note] for remark in shown.remarks]
        self._tables["maximiser"].text = html_table([("map", "v", "w"), *rows] if rows else [])

    def _draw(self, drawing: Drawing | None) -> None:
        data: dict[str, Any] = {key: [] for key in (*_BOX, "shade")}
        if drawing:
            sides = abs(drawing.boxes.scales)
            columns = np.column_stack(
                [drawing.boxes.corners + sides / 2, sides, 0.9 * drawing.shades]
            )
            data = dict(zip(data, columns.T.tolist(), strict=True))
        ink = drawing and drawing.ink
        labels = drawing.labels if drawing else []
        if (data, labels) != self._drawn[0]:
            self._maps.data = data
            self._labels.data = {
                key: [getattr(own, key) for own in labels] for key in Label._fields
            }
        if ink is not self._drawn[1] or not self._image.data:
            self._image.data = {"image": [] if ink is None else [ink]}
        self._drawn = (data, labels), ink
