"""Curves on the page. As in the plots, a dashed line is conjectural."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from bokeh.events import RangesUpdate, Reset
from bokeh.layouts import column
from bokeh.models import ColumnDataSource, CustomJS, HoverTool, Span
from bokeh.plotting import figure

from glvar.explorer.screen import SHADE, Panel, ShownLine, Window
from glvar.explorer.widgets import WIDE, as_html, paragraph

_CONSTANT = 1e-7


class Chart:
    def __init__(self, names: Panel, height: int) -> None:
        settings: dict[str, Any] = {"x_range": (0, 1)} if names.x == "θ" else {}
        settings |= {"x_axis_label": names.x, "y_axis_label": names.y, "height": height, **WIDE}
        self._figure = chart = figure(tools="box_zoom,reset", css_classes=["chart"], **settings)
        chart.toolbar.logo, chart.axis.axis_label_text_font_style = None, "normal"
        for span in (chart.y_range,) if names.x == "θ" else (chart.x_range, chart.y_range):
            cast(Any, span).update(min_interval=_CONSTANT)
        self._lines, self._points, self._marks, self._room = (ColumnDataSource() for _ in range(4))
        self.window: Window | None = None  # to which the user has enlarged it
        chart.on_event(RangesUpdate, self._note_window)
        chart.on_event(Reset, self._note_window)
        self._legend, self._shown = paragraph(name="legend"), cast(object, None)
        self.show([])
        self._lines.name = f"{names.y} against {names.x}"

        look = {"line_color": "colour", "line_alpha": "opacity"}
        chart.multi_line("x", "y", source=self._lines, line_width="width", line_dash="dash", **look)
        chart.scatter(
            "x", "y", source=self._marks, marker="diamond", size=10, fill_color="white", **look
        )
        points = chart.scatter(
            "x", "y", source=self._points, size=9, color="colour", alpha="opacity"
        )
        chart.scatter("x", "y", source=self._room, alpha=0)
        tip = f"@label at {names.x} = @x{{0.000000}}: @y{{0.000000000}}"
        chart.add_tools(HoverTool(renderers=[points], tooltips=tip, visible=False))
        self._theta = Span(dimension="height", line_color=SHADE, visible=names.x == "θ")
        chart.add_layout(self._theta)
        chart.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))
        self.layout = column(self._legend, chart, **WIDE)

    def _note_window(self, event: Any) -> None:
        is_zoom = isinstance(event, RangesUpdate)
        self.window = ((event.x0, event.x1), (event.y0, event.y1)) if is_zoom else None

    def mark(self, theta: float) -> None:
        self._theta.location = theta

    def unzoom(self, for_the: object) -> None:
        """Whenever this is not what the chart was last shown for."""
        self._figure.tags = [str(hash(for_the))]

    def show(self, lines: Sequence[ShownLine]) -> None:
        """Each change costs the browser a repaint, so the same lines are left alone."""
        if self._shown == (
            now := [
                (line.label, line.x.tobytes(), line.y.tobytes(), line.transitions) for line in lines
            ]
        ):
            return
        self._shown, lines = now, sorted(lines, key=lambda line: not line.subject.is_pinned)
        keys = "x", "y", "label", "width", "colour", "opacity", "dash"
        self._lines.data = {key: [getattr(line, key) for line in lines] for key in keys}
        self._marks.data = _scattered(
            [(line, at, line.opacity) for line in lines for at in line.transitions]
        )
        # The points are there to be pointed at, and are seen only if they are the whole line.
        opacities = [line.opacity * line.is_a_point for line in lines]
        self._points.data = _scattered(
            [
                (line, at, opacity)
                for line, opacity in zip(lines, opacities, strict=True)
                for at in zip(line.x.tolist(), line.y.tolist(), strict=True)
                if np.isfinite(at).all()
            ]
        )
        self._room.data = {axis: _span(self._points.data[axis]) for axis in "xy"}
        self._legend.text = " ".join(map(_key, sorted(lines, key=lambda x: x.subject.is_pinned)))


def _span(values: Any) -> list[float]:
    """The ends of an axis for these values. Those that differ only by rounding get a plain one."""
    if not len(values):
        return []
    room = 0.1 * (max(values) - min(values) <= _CONSTANT)
    return [min(values) - room, max(values) + room]


def _scattered(points: Sequence[tuple[ShownLine, tuple[float, float], float]]) -> dict[str, Any]:
    return {
        "x": [x for _, (x, _), _ in points],
        "y": [y for _, (_, y), _ in points],
        "opacity": [opacity for *_, opacity in points],
        "colour": [line.colour for line, *_ in points],
        "label": [line.label for line, *_ in points],
    }


def _key(line: ShownLine) -> str:
    stroke = f"border-top: {line.width}px {line.dash} {line.colour}; opacity: {line.opacity}"
    swatch = f'<span style="display: inline-block; width: 22px; vertical-align: middle; {stroke}">'
    entry = f"{swatch}</span> {as_html(line.label)}"
    return f'<span style="display: inline-block; margin-right: 10px">{entry}</span>'
