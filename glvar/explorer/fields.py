"""A box of text that is applied when it is left. `page.js` marks and keeps what is not applied."""

from collections.abc import Callable
from typing import Any

from bokeh.events import ValueSubmit
from bokeh.layouts import column
from bokeh.models import CustomJS, InlineStyleSheet, TextInput

from glvar.display import sentence
from glvar.errors import InputError
from glvar.explorer.screen import in_plain_words
from glvar.explorer.widgets import WARNING, WIDE, Controls, as_html, paragraph

#: The mark takes no room, so that nothing moves under the pointer when it goes.
_MARK = f"""
.unapplied {{ position: absolute; top: -7px; right: 6px; z-index: 1; padding: 0 3px;
  font-size: 11px; line-height: 13px; color: {WARNING}; background: white }}
.unapplied ~ * .bk-input {{ border-color: {WARNING} }}
"""


class Field(Controls):
    """`take` applies a text, or raises `InputError`. A refused text stays, with the reason."""

    def __init__(self, name: str, box: Any, take: Callable[[str], None]) -> None:
        self._box, self._take = box, take
        box.update(name=name, css_classes=[name, "field"], tags=["", ""])
        box.stylesheets = [InlineStyleSheet(css=_MARK)]
        box.js_on_change("tags", CustomJS(code="glvar.review()"))
        self.warning = paragraph(name=f"{name}-warning", color=WARNING)
        self.warning.update(visible=False, html_attributes={"role": "alert"})
        self._on(box, "value", self._submit)
        if isinstance(box, TextInput):  # Enter tries a refused text again
            box.on_event(
                ValueSubmit, lambda: self._submit(box.value) if self.warning.visible else None
            )
        self.layout = column(box, self.warning, **WIDE)

    def _submit(self, text: str) -> None:
        self.warning.visible = False
        try:
            self._take(text)
        except InputError as refusal:
            words = f"{sentence(in_plain_words(str(refusal)))} The results are not for this text."
            self.warning.update(text=as_html(words), visible=True)

    def show(self, text: str, form: str = "") -> None:
        """The text that the results are for, and the form of the carpet that it belongs to."""
        if self.warning.visible and self._box.tags == [text, form]:
            return
        with self._showing():
            self._box.value, self.warning.visible = text, False
        self._box.tags = [text, form]
