"""The left of the page, where a design is changed."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from bokeh.events import DoubleTap, Tap
from bokeh.layouts import column, row
from bokeh.models import Button, ColumnDataSource, RadioButtonGroup, TextAreaInput, TextInput

from glvar import limits
from glvar.explorer.design import FORMS, Design
from glvar.explorer.widgets import paragraph, unit_square
from glvar.plots.style import COLOURS

_WIDTH = 320
_NOUNS = ("column", "row", "layer")
_HINTS = {
    "columns": "A column to a line, as 1/2 : 1/3, 1/8 ×2. Click outside to apply.",
    "maps": "A map to a line, as scales : shifts. Click outside to apply.",
}

Change = Callable[[Design], Design]


class Editor:
    """Shows a design, and passes each change to `edit`."""

    def __init__(self, edit: Callable[[Change], None], convert: Callable[[str], None]) -> None:
        self._edit, self._design, self._is_showing = edit, Design(), False
        self._forms = RadioButtonGroup(
            labels=[form.title() for form in FORMS], active=0, width=_WIDTH
        )
        self._on(self._forms, "active", lambda chosen: convert(FORMS[chosen]))
        self._cells = ColumnDataSource(
            {key: [] for key in ("left", "right", "bottom", "top", "colour")}
        )
        board = unit_square(_WIDTH, "board", margin=0.005)
        board.quad(
            "left",
            "right",
            "top",
            "bottom",
            fill_color="colour",
            line_color="#888",
            source=self._cells,
        )
        for event in Tap, DoubleTap:  # a quick second click comes as the latter alone
            board.on_event(event, self._tapped)
        self._layer = RadioButtonGroup(labels=["1"], active=0, css_classes=["layers"])
        self._on(self._layer, "active", lambda _: self.show(self._design))
        self._layers = row(paragraph("Layer, from the front"), self._layer)
        self._lengths = [
            TextInput(placeholder="equal lengths", width=170, css_classes=[noun + "s"])
            for noun in _NOUNS
        ]
        self._grid = column(board, self._layers, *map(self._axis_row, range(3)))
        self._text = TextAreaInput(
            rows=16, width=_WIDTH, max_length=limits.EXPLORED_TEXT, css_classes=["lines"]
        )
        self._on(self._text, "value", lambda text: edit(lambda design: replace(design, text=text)))
        self.layout = column(self._forms, self._grid, self._text, width=_WIDTH + 15)

    def _on(self, widget: Any, attribute: str, act: Callable[[Any], object]) -> None:
        """React to the user's changes, and not to those that `show` makes."""
        widget.on_change(attribute, lambda attr, old, new: self._is_showing or act(new))

    def _axis_row(self, axis: int) -> Any:
        buttons = []
        for label, change, verb in ("−", -1, "remove"), ("+", 1, "add"):
            buttons.append(
                Button(label=label, width=32, margin=(5, 1), css_classes=[f"{verb}-{_NOUNS[axis]}"])
            )
            buttons[-1].on_click(
                partial(self._edit, partial(Design.resized, axis=axis, change=change))
            )
        self._on(
            self._lengths[axis],
            "value",
            lambda text: self._edit(lambda d: d.with_lengths(axis, text)),
        )
        return row(
            paragraph(f"{_NOUNS[axis].title()}s", width=62, align="center"),
            *buttons,
            self._lengths[axis],
        )

    def _tapped(self, event: Any) -> None:
        i, j = (
            bisect_right(self._design.edges(axis), at) - 1
            for axis, at in enumerate((event.x, event.y))
        )
        if 0 <= i < self._design.sizes[0] and 0 <= j < self._design.sizes[1]:
            self._edit(lambda design: design.toggled((i, j, self._layer.active or 0)))

    def show(self, design: Design) -> None:
        self._design, self._is_showing = design, True
        self._forms.active = FORMS.index(design.form)
        self._grid.visible, self._text.visible = design.form == "grid", design.form != "grid"
        self._text.update(value=design.text, title=_HINTS.get(design.form, ""))
        layers, layer = design.sizes[2], min(self._layer.active or 0, design.sizes[2] - 1)
        self._layer.update(labels=[str(n + 1) for n in range(layers)], active=layer)
        self._layers.visible = self._lengths[2].visible = layers > 1
        for box, text in zip(self._lengths, design.lengths, strict=True):
            box.value = text
        across, up, behind = design.edges(0), design.edges(1), {cell[:2] for cell in design.cells}
        places = list(np.ndindex(*design.sizes[:2]))
        self._cells.data = {
            "left": [across[i] for i, _ in places],
            "right": [across[i + 1] for i, _ in places],
            "bottom": [up[j] for _, j in places],
            "top": [up[j + 1] for _, j in places],
            "colour": [
                COLOURS[0]
                if (*at, layer) in design.cells
                else "#dcebf4"
                if at in behind
                else "white"
                for at in places
            ],
        }
        self._is_showing = False
