"""The left of the page, where a design is changed. Looking at another form changes nothing."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import (
    CheckboxButtonGroup,
    InlineStyleSheet,
    RadioButtonGroup,
    TextAreaInput,
    TextInput,
)

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.explorer.design import FORMS, NOUNS, Cell, Design
from glvar.explorer.forms import in_form
from glvar.explorer.lines import EXAMPLES
from glvar.explorer.widgets import WIDE, WIDTH, Controls, as_html, button, paragraph
from glvar.plots.style import colour

_HINTS = {
    "grid": "Click a cell, or reach it with the arrow keys and press Space.",
    "columns": f"One column to a line, as {EXAMPLES['columns']}. A weight follows its height, as "
    "@1/4. Click outside, or press Ctrl+Enter, to apply.",
    "maps": f"One map to a line, as scales : shifts, such as {EXAMPLES['maps']}. Add the word "
    "turned if it exchanges the axes, and a weight as @1/4. Click outside, or press Ctrl+Enter, "
    "to apply.",
}
_BOARD = f"""
.bk-btn-group {{ display: grid !important; width: {WIDTH}px; height: {WIDTH}px; gap: 1px }}
.bk-btn.bk-btn:nth-of-type(n) {{ all: unset; align-self: stretch;
  box-shadow: 0 0 0 1px #888; background: white;
  cursor: pointer; font-size: 0; text-align: center; overflow: hidden }}
.bk-btn.bk-active {{ background: {colour(0)} !important }}
.bk-btn:focus-visible {{ outline: 3px solid {colour(4)} !important; z-index: 1 !important }}
.bk-btn::after {{ font-size: 12px; color: white }}
"""
_NUMBER = re.compile(r"[\d./^e-]{1,12}", re.ASCII)  # only this goes into the style sheet

#: Takes a function that gives the changed design, or raises `InputError`.
Edit = Callable[[Callable[[], Design]], None]


class Editor(Controls):
    def __init__(self, edit: Edit) -> None:
        self._edit, self._design, self._viewed, self.layer = edit, Design(), Design(), 0
        self._forms = RadioButtonGroup(labels=[form.title() for form in FORMS], active=0, **WIDE)
        self._on(self._forms, "active", lambda chosen: self._view(FORMS[chosen]))
        self._hint, self._remark = paragraph(name="hint"), paragraph(name="remark", color="#a33b00")

        self._shapes = InlineStyleSheet(css="")
        sheets = [InlineStyleSheet(css=_BOARD), self._shapes]
        self._board = CheckboxButtonGroup(css_classes=["board"], stylesheets=sheets)
        self._on(self._board, "active", self._toggle)
        wraps = [InlineStyleSheet(css=".bk-btn-group { flex-wrap: wrap } .bk-btn { flex: none }")]
        self._layer = RadioButtonGroup(
            labels=["1"], css_classes=["layers"], stylesheets=wraps, **WIDE
        )
        self._on(self._layer, "active", lambda layer: self._view(self._viewed.form, layer))
        self._layers = column(paragraph("Layer, from the front"), self._layer, **WIDE)
        self._lengths = [
            TextInput(placeholder=f"equal {noun}s", width=150, css_classes=[f"{noun}s"])
            for noun in NOUNS
        ]
        self._grid = column(self._board, self._layers, *map(self._axis_row, range(3)), **WIDE)

        self._text = TextAreaInput(
            rows=14, max_length=limits.EXPLORED_TEXT, css_classes=["lines"], **WIDE
        )
        self._on(self._text, "value", lambda text: edit(lambda: replace(self._viewed, text=text)))
        parts = self._forms, self._remark, self._grid, self._text, self._hint
        self.layout = column(*parts, width=WIDTH + 15)

    def _axis_row(self, axis: int) -> Any:
        def resize(change: int) -> Design:
            resized = self._viewed.resized(axis, change)
            if axis == 2 and change > 0:
                self.layer = resized.sizes[2] - 1
            return resized

        def set_lengths(text: str) -> None:
            self._edit(lambda: self._viewed.with_lengths(axis, text))

        self._on(self._lengths[axis], "value", set_lengths)
        buttons = [
            button(
                label,
                partial(self._edit, partial(resize, change)),
                f"{verb}-{NOUNS[axis]}",
                width=32,
                margin=(5, 1),
            )
            for label, change, verb in (("−", -1, "remove"), ("+", 1, "add"))
        ]
        name = paragraph(f"{NOUNS[axis].title()}s", padding_top="7px")
        name.update(width=62, sizing_mode=None)
        return row(name, *buttons, self._lengths[axis])

    def _places(self) -> list[Cell]:
        """The cells of the layer that is shown, in reading order."""
        across, up, _ = self._viewed.sizes
        return [(i, j, self.layer) for j in reversed(range(up)) for i in range(across)]

    def _toggle(self, active: list[int]) -> None:
        cells, places = dict(self._viewed.cells), self._places()
        changed = [cell for n, cell in enumerate(places) if (n in active) != (cell in cells)]
        if len(changed) == 1:
            self._edit(partial(self._viewed.toggled, *changed))
        else:  # the click was on a grid that has changed since
            self._view(self._viewed.form)

    def show(self, design: Design, layer: int) -> None:
        self._design = design
        self._view(design.form, layer)

    def _view(self, form: str, layer: int | None = None) -> None:
        self._viewed, remark = _in_another_form(self._design, form)
        layers = self._viewed.sizes[2]
        self.layer = min(self.layer if layer is None else layer, layers - 1)
        with self._showing():
            self._forms.active = FORMS.index(form)
            self._hint.text, self._remark.text = as_html(_HINTS[form]), as_html(remark)
            self._remark.visible = bool(remark)
            self._grid.visible, self._text.visible = form == "grid", form != "grid"
            self._text.update(value=self._viewed.text, placeholder=EXAMPLES.get(form, ""))
            self._layer.update(labels=[str(n + 1) for n in range(layers)], active=self.layer)
            self._layers.visible = self._lengths[2].visible = layers > 1
            for box, text in zip(self._lengths, self._viewed.lengths, strict=True):
                box.value = text
            self._show_board()

    def _show_board(self) -> None:
        cells, places = dict(self._viewed.cells), self._places()
        self._board.labels = [f"column {i + 1}, row {j + 1}" for i, j, _ in places]
        self._board.active = [n for n, cell in enumerate(places) if cell in cells]
        across, up = (
            " ".join(f"minmax(6px, {100 * share:.3f}fr)" for share in shares)
            for shares in (self._viewed.shares(0), self._viewed.shares(1)[::-1])
        )
        rules = [f".bk-btn-group {{ grid-template: {up} / {across} }}"]
        behind = {cell[:2] for cell in cells}
        for n, cell in enumerate(places, 1):
            if _NUMBER.fullmatch(weight := cells.get(cell, "")):
                rules.append(f'.bk-btn:nth-of-type({n})::after {{ content: "{weight}" }}')
            elif cell[:2] in behind and cell not in cells:
                rules.append(f".bk-btn:nth-of-type({n}) {{ background: #dcebf4 !important }}")
        self._shapes.css = "\n".join(rules)


def _in_another_form(design: Design, form: str) -> tuple[Design, str]:
    """The design as this form shows it, and what an edit there would lose."""
    if form == design.form:
        return design, ""
    carpet, kept = design.outcome, f"It is kept under {design.form.title()}, until you edit here."
    if not isinstance(carpet, Carpet):
        return Design(form), f"What you gave is no carpet, so it has no other form. {kept}"
    if (found := in_form(carpet, form)) is None:
        return Design(form), f"This carpet cannot be written in this form. {kept}"
    remark = "Columns have no positions, so an edit here spreads the maps evenly."
    return replace(found, measure=design.measure), remark * (form == "columns")
