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

from glvar.carpets.carpet import Carpet
from glvar.errors import InputError
from glvar.explorer.design import FORMS, NOUNS, Cell, Design
from glvar.explorer.fields import Field
from glvar.explorer.forms import in_form
from glvar.explorer.lines import EXAMPLES
from glvar.explorer.widgets import WARNING, WIDE, WIDTH, Controls, as_html, paragraph, symbol_button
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


class Editor(Controls):
    """`edit` gets each changed design, and `say` the reason why a button changed nothing."""

    def __init__(self, edit: Callable[[Design], None], say: Callable[[str], None]) -> None:
        self._edit, self._say = edit, say
        self._design, self._viewed, self.layer = Design(), Design(), 0
        self._forms = RadioButtonGroup(labels=[form.title() for form in FORMS], active=0, **WIDE)
        self._on(self._forms, "active", lambda chosen: self.view(FORMS[chosen]))
        self._hint, self._remark = paragraph(name="hint"), paragraph(name="remark", color=WARNING)

        self._shapes = InlineStyleSheet(css="")
        sheets = [InlineStyleSheet(css=_BOARD), self._shapes]
        self._board = CheckboxButtonGroup(css_classes=["board"], stylesheets=sheets)
        self._on(self._board, "active", self._toggle)
        wraps = [InlineStyleSheet(css=".bk-btn-group { flex-wrap: wrap } .bk-btn { flex: none }")]
        self._layer = RadioButtonGroup(
            labels=["1"], css_classes=["layers"], stylesheets=wraps, **WIDE
        )
        self._on(self._layer, "active", lambda layer: self.view(self._viewed.form, layer))
        self._layers = column(paragraph("Layer, from the front"), self._layer, **WIDE)
        self._lengths = [
            Field(
                f"{noun}s",
                TextInput(placeholder=f"equal {noun}s", **WIDE),
                partial(self._set_lengths, axis),
            )
            for axis, noun in enumerate(NOUNS)
        ]
        self._grid = column(self._board, self._layers, *map(self._axis_row, range(3)), **WIDE)

        self._box = TextAreaInput(rows=14, max_length=None, **WIDE)
        self._text = Field("lines", self._box, lambda text: edit(replace(self._viewed, text=text)))
        parts = self._forms, self._remark, self._grid, self._text.layout, self._hint
        self.layout = column(*parts, width=WIDTH + 15)

    def _axis_row(self, axis: int) -> Any:
        noun = NOUNS[axis]
        buttons = [
            symbol_button(
                symbol,
                f"{verb.title()} a {noun}",
                partial(self._resize, axis, change),
                f"{verb}-{noun}",
            )
            for symbol, change, verb in (("−", -1, "remove"), ("+", 1, "add"))
        ]
        name = paragraph(f"{noun.title()}s", padding_top="7px")
        name.update(width=62, sizing_mode=None)
        return row(name, *buttons, self._lengths[axis].layout, **WIDE)

    def _resize(self, axis: int, change: int) -> None:
        try:
            resized = self._viewed.resized(axis, change)
        except InputError as refusal:
            self._say(str(refusal))
            return
        if axis == 2 and change > 0:
            self.layer = resized.sizes[2] - 1
        self._edit(resized)

    def _set_lengths(self, axis: int, text: str) -> None:
        self._edit(self._viewed.with_lengths(axis, text))

    def _places(self) -> list[Cell]:
        """The cells of the layer that is shown, in reading order."""
        across, up, _ = self._viewed.sizes
        return [(i, j, self.layer) for j in reversed(range(up)) for i in range(across)]

    def _toggle(self, active: list[int]) -> None:
        cells, places = dict(self._viewed.cells), self._places()
        changed = [cell for n, cell in enumerate(places) if (n in active) != (cell in cells)]
        if len(changed) == 1:
            try:
                self._edit(self._viewed.toggled(*changed))
            except InputError as refusal:
                self._say(str(refusal))
        else:  # the click was on a grid that has changed since
            self.view(self._viewed.form)

    def show(self, design: Design, layer: int) -> None:
        self._design = design
        self.view(design.form, layer)

    def view(self, form: str, layer: int | None = None) -> None:
        self._viewed, remark = _in_another_form(self._design, form)
        layers = self._viewed.sizes[2]
        self.layer = min(self.layer if layer is None else layer, layers - 1)
        with self._showing():
            self._forms.active = FORMS.index(form)
            self._hint.text, self._remark.text = as_html(_HINTS[form]), as_html(remark)
            self._remark.visible = bool(remark)
            self._grid.visible, self._text.layout.visible = form == "grid", form != "grid"
            self._box.placeholder = EXAMPLES.get(form, "")
            self._text.show(self._viewed.text, form)
            self._layer.update(labels=[str(n + 1) for n in range(layers)], active=self.layer)
            self._layers.visible = self._lengths[2].layout.visible = layers > 1
            for field, text in zip(self._lengths, self._viewed.lengths, strict=True):
                field.show(text, form)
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
    # The page merges a map that is listed twice, and then has only the carpet's own weights.
    typed = design.weights if len(design.weights) == len(carpet.scales) else []
    if (found := in_form(carpet, form, typed)) is None:
        return Design(form), f"This carpet cannot be written in this form. {kept}"
    remark = "Columns have no positions, so an edit here spreads the maps evenly."
    remarks = [remark] * (form == "columns")
    if any(design.weights) and not any(found.weights):
        remarks.append("A map is listed twice, so an edit here drops the weights.")
    return replace(found, measure=design.measure), " ".join(remarks)
