"""The middle of the page: the attractor, the maximiser and the dimensions."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from bokeh.layouts import column
from bokeh.models import ColumnDataSource, LinearColorMapper, Slider

import glvar
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import Boxes, boxes
from glvar.carpets.standings import DIMENSIONS, TABLE
from glvar.carpets.system import EXCHANGED, has_equal_boxes
from glvar.errors import SolveError
from glvar.explorer.widgets import WAITING, as_html, html_table, paragraph, unit_square
from glvar.explorer.workers import Ask, Workers
from glvar.plots.points import attractor_points, cells_of_points
from glvar.plots.style import COLOURS
from glvar.routes.dimensions import Known, one_dimension

_SIDE = 340
_FEW_MAPS, _BRISK = 40, 0.05  # so many maps, with log(1/side) above this, take milliseconds


def _cells(found: Known | str) -> tuple[str, str]:
    if isinstance(found, Known):
        return f"{found.value[0]:.10f}", found.status
    return "not known" if "does not apply" in found else found, ""


def _as_drawn(carpet: Carpet) -> Boxes:
    """The boxes as the user drew them, seen along z. The library may have exchanged the axes."""
    return boxes(carpet).seen_on([1, 0] if EXCHANGED in carpet.notes else [0, 1])


def _ink(carpet: Carpet) -> Any:
    image = np.zeros(_SIDE**2, dtype=np.uint8)
    image[cells_of_points(attractor_points(_as_drawn(carpet), _SIDE // 3), np.full(2, _SIDE))] = 1
    return image.reshape(_SIDE, _SIDE)


class Picture:
    """The attractor over its maps, which a slider shades by the maximiser; and the dimensions."""

    def __init__(self, workers: Workers, ask: Ask) -> None:
        self._workers, self._ask = workers, ask
        self._carpet: Carpet | None = None
        self._rows: dict[str, tuple[str, str]] = {}
        self._pinned: dict[str, tuple[str, str]] = {}
        square = unit_square(_SIDE, "attractor", margin=0.02)
        self._maps = ColumnDataSource({key: [] for key in ("x", "y", "width", "height", "shade")})
        square.block("x", "y", "width", "height", source=self._maps, color="#ececec")
        square.block(
            "x",
            "y",
            "width",
            "height",
            source=self._maps,
            fill_color=COLOURS[4],
            fill_alpha="shade",
            line_color="#999",
        )
        self._image = ColumnDataSource({"image": []})
        inks = LinearColorMapper(palette=["#00000000", "#000000"], low=0, high=1)
        square.image("image", 0, 0, 1, 1, source=self._image, color_mapper=inks)
        self.slider = Slider(
            start=0.01,
            end=0.99,
            step=0.01,
            value=0.5,
            title="Maps shaded by the maximiser w at θ",
            width=_SIDE,
        )
        self.slider.on_change("value", lambda attr, old, new: self.shade())
        self._value, self._table = (
            paragraph(name="maximum", width=_SIDE, height=20),
            paragraph(name="dimensions", width=_SIDE),
        )
        self.layout = column(square, self.slider, self._value, self._table, width=_SIDE + 20)

    def show(self, carpet: Carpet | None) -> None:
        """What takes only milliseconds is found at once, which spares the browser a repaint."""
        self._carpet, self._rows, self._value.text = carpet, {}, ""
        if carpet is None:
            self._image.data, self._maps.data = {"image": []}, {key: [] for key in self._maps.data}
            self._tabulate()
            return
        is_small, seen = (
            len(carpet.scales) <= _FEW_MAPS and carpet.logs.min() > _BRISK,
            _as_drawn(carpet),
        )
        for name in DIMENSIONS:
            self._rows[name] = WAITING, ""
            if is_small and (carpet.dimension == 2 or has_equal_boxes(carpet)):
                with suppress(SolveError):  # the worker will then report it
                    self._rows[name] = _cells(one_dimension(carpet, name))
            if self._rows[name][0] == WAITING:
                worker = self._workers.slow if name == "hausdorff" else self._workers.quick
                self._ask(
                    worker, partial(one_dimension, carpet, name), partial(self._dimension, name)
                )
        self._tabulate()
        places = zip(
            ("x", "y", "width", "height"), [*seen.corners.T, *abs(seen.scales).T], strict=True
        )
        self._maps.data = {**dict(places), "shade": np.zeros(len(seen.owners))}
        self._image.data = {"image": [_ink(carpet)] if is_small else []}
        if not is_small:
            self._ask(self._workers.quick, partial(_ink, carpet), self._inked)

    def _inked(self, image: Any) -> None:
        if isinstance(image, str):
            self._dimension("attractor", image)
        else:
            self._image.data = {"image": [image]}

    def _dimension(self, name: str, found: Known | str) -> None:
        self._rows[name] = _cells(found)
        self._tabulate()

    def _tabulate(self) -> None:
        rows = [
            (TABLE[name].name if name in TABLE else name, *cells)
            for name, cells in self._rows.items()
        ]
        pinned = [
            (f"pinned: {TABLE[name].name.split()[0]}", *cells)
            for name, cells in self._pinned.items()
        ]
        self._table.text = html_table([*rows, *pinned])

    def pin(self, name: str, found: Known | str) -> None:
        self._pinned[name] = _cells(found)
        self._tabulate()

    def unpin(self) -> None:
        self._pinned = {}
        self._tabulate()

    def shade(self) -> None:
        carpet, theta = self._carpet, round(float(self.slider.value), 2)
        if carpet is None or carpet.kind == "box-like":
            return

        def is_current() -> bool:
            return theta == round(float(self.slider.value), 2)

        def shaded(best: Any) -> None:
            if isinstance(best, str):
                self._value.text = as_html(best)
            elif best and is_current():
                self._maps.data["shade"] = 0.9 * (best.w / best.w.max())[boxes(carpet).owners]
                self._value.text = as_html(f"Assouad spectrum at θ = {theta}: {best.value:.10f}")

        self._ask(self._workers.quick, lambda: is_current() and glvar.solve(carpet, theta), shaded)
