"""Small parts of the page. Every text passes through `html.escape`."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

from bokeh.models import Div
from bokeh.plotting import figure

from glvar.display import printable

WAITING = "computing…"


def paragraph(text: str = "", name: str | None = None, **settings: Any) -> Div:
    return Div(
        text=as_html(text), disable_math=True, css_classes=[name] if name else [], **settings
    )


def as_html(text: str) -> str:
    return html.escape(printable(text))


def html_table(rows: Iterable[Sequence[str]]) -> str:
    cell = '<td style="padding: 1px 10px 1px 0; vertical-align: top">{}</td>'
    lines = ("".join(cell.format(as_html(text)) for text in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def unit_square(side: int, name: str, margin: float) -> figure:
    span = -margin, 1 + margin
    settings: dict[str, Any] = {
        "x_range": span,
        "y_range": span,
        "toolbar_location": None,
        "tools": "",
    }
    square = figure(width=side, height=side, min_border=0, css_classes=[name], **settings)
    square.axis.visible = square.grid.visible = False
    return square
