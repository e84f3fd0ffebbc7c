"""Small parts of the page. Every text passes through `html.escape`."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from bokeh.layouts import row
from bokeh.models import Button, Div, InlineStyleSheet, Row

from glvar.display import printable

WIDTH = 300  # of the editor, and of the picture
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
WARNING = "#a33b00"
_CELL = "padding: 1px 7px 1px 0; vertical-align: top"


def paragraph(text: str = "", name: str | None = None, **styles: str) -> Div:
    styles = {key.replace("_", "-"): value for key, value in styles.items()}
    return Div(
        text=as_html(text),
        disable_math=True,
        css_classes=[name] if name else [],
        styles={"overflow-wrap": "break-word", "min-width": "0", **styles},
        **WIDE,
    )


def as_html(text: str) -> str:
    return html.escape(printable(text))


def html_table(rows: Iterable[Sequence[str]], columns: int = 3) -> str:
    """The last cell of a short row takes up the rest."""

    def cells(texts: Sequence[str]) -> Iterator[str]:
        for n, text in enumerate(texts, 1):
            span = columns - n + 1 if n == len(texts) else 1
            yield f'<td colspan="{span}" style="{_CELL}">{as_html(text)}</td>'

    return "<table>" + "".join(f"<tr>{''.join(cells(texts))}</tr>" for texts in rows) + "</table>"


def button(label: str, act: Callable[[], object], name: str = "", **settings: Any) -> Button:
    made = Button(label=label, css_classes=[name] if name else [], **settings)
    made.on_click(lambda: act())
    return made


def symbol_button(symbol: str, label: str, act: Callable[[], object], name: str) -> Button:
    """It shows the symbol, and a screen reader says the label."""
    css = f'.bk-btn::before {{ content: "{symbol}" / ""; font-size: 12px }}'
    sheets = [InlineStyleSheet(css=f".bk-btn {{ font-size: 0 !important }} {css}")]
    return button(label, act, name, width=32, margin=(5, 1), stylesheets=sheets)


def wrapping(*children: Any) -> Row:
    """A row that goes on to another line in a narrow window."""
    return row(*children, styles={"flex-wrap": "wrap"}, **WIDE)


class Controls:
    """Reacts to the user's changes, and not to those that the page makes itself."""

    _is_showing = False

    def _on(self, widget: Any, attribute: str, act: Callable[[Any], object]) -> None:
        widget.on_change(attribute, lambda attr, old, new: self._is_showing or act(new))

    @contextmanager
    def _showing(self) -> Iterator[None]:
        self._is_showing = True
        try:
            yield
        finally:
            self._is_showing = False
