"""The middle and the right of the page: the set, and a measure on it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any, Protocol

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, LinearColorMapper, Slider, Span, TextInput

import glvar
from glvar.api.invariants import Known, one_dimension, solve_curve
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import Boxes, boxes
from glvar.carpets.standings import DIMENSIONS, TABLE, standing, together
from glvar.carpets.system import DOMINATED, TURNED, has_equal_boxes
from glvar.display import CURVE_NAMES, sentence
from glvar.errors import SolveError
from glvar.explorer.charts import Chart, Line
from glvar.explorer.lanes import Lane, Lanes
from glvar.explorer.widgets import WAITING, as_html, html_table, paragraph, unit_square
from glvar.geometry.theta import theta_grid
from glvar.plots.measures import telling_qs, unbroken_pieces
from glvar.plots.points import attractor_points, cells_of_points
from glvar.plots.style import COLOURS

POINTS = 39
THETAS = np.array([0, *theta_grid(POINTS), 1])

_SIDE = 340
_FEW_MAPS, _BRISK = 40, 0.05  # so many maps, with log(1/side) above this, take milliseconds
_ORDER = ("assouad", "intermediate", "lower")
_MOST_LISTED = 8


class Ask(Protocol):
    """Compute aside; then show the result or the reason, unless the carpet has changed since."""

    def __call__(
        self, lane: Lane, compute: Callable[[], Any], show: Callable[[Any], object]
    ) -> None: ...


def _cells(found: Known | str) -> tuple[str, str]:
    if isinstance(found, Known):
        return f"{found.value[0]:.10f}", found.status
    return "not known" if "does not apply" in found else found, ""


def _as_drawn(carpet: Carpet) -> Boxes:
    """The boxes as the user drew them, seen along z. The library may have exchanged the axes."""
    (scales, shifts, owners), plane = boxes(carpet), [1, 0] if TURNED in carpet.notes else [0, 1]
    return Boxes(scales[:, plane], shifts[:, plane], owners)


def _ink(carpet: Carpet) -> Any:
    image = np.zeros(_SIDE**2, dtype=np.uint8)
    image[cells_of_points(attractor_points(_as_drawn(carpet), _SIDE // 3), np.full(2, _SIDE))] = 1
    return image.reshape(_SIDE, _SIDE)


class Picture:
    """The attractor over its maps, which a slider shades by the maximiser; and the dimensions."""

    def __init__(self, lanes: Lanes, ask: Ask) -> None:
        self._lanes, self._ask = lanes, ask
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
                with suppress(SolveError):  # the lane will then report it
                    self._rows[name] = _cells(one_dimension(carpet, name))
            if self._rows[name][0] == WAITING:
                lane = self._lanes.slow if name == "hausdorff" else self._lanes.quick
                self._ask(
                    lane, partial(one_dimension, carpet, name), partial(self._dimension, name)
                )
        self._tabulate()
        places = zip(
            ("x", "y", "width", "height"), [*seen.corners.T, *abs(seen.scales).T], strict=True
        )
        self._maps.data = {**dict(places), "shade": np.zeros(len(seen.owners))}
        self._inked(_ink(carpet) if is_small else WAITING)
        if not is_small:
            self._ask(self._lanes.quick, partial(_ink, carpet), self._inked)

    def _inked(self, image: Any) -> None:
        self._image.data = {"image": [] if isinstance(image, str) else [image]}

    def _dimension(self, name: str, found: Known | str) -> None:
        self._rows[name] = _cells(found)
        self._tabulate()

    def _tabulate(self) -> None:
        rows = [(TABLE[name].name, *cells) for name, cells in self._rows.items()]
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

        self._ask(self._lanes.quick, lambda: is_current() and glvar.solve(carpet, theta), shaded)


def _line(carpet: Carpet, curve: str) -> Line:
    found = solve_curve(carpet, curve, THETAS)
    if not found.ok:
        raise SolveError("it failed its own check")
    return Line(found.theta, found.value, found.status)


def _kinks_text(places: Sequence[float], letter: str) -> str:
    shown = ", ".join(f"{at:.6f}" for at in places[-_MOST_LISTED:])
    more = f" and {len(places) - _MOST_LISTED} smaller" * (len(places) > _MOST_LISTED)
    return f"transitions at {letter} = {shown}{more}" if places else "no transition"


class Curves:
    """The three curves, with their standings and transitions."""

    def __init__(self, lanes: Lanes, ask: Ask, slider: Slider) -> None:
        self._lanes, self._ask = lanes, ask
        self._chart = Chart(
            [CURVE_NAMES[c] for c in _ORDER],
            "θ",
            "dimension",
            "curves",
            x_range=(0, 1),
            height=370,
            sizing_mode="stretch_width",
        )
        at = Span(location=slider.value, dimension="height", line_color=COLOURS[4])
        slider.js_link("value", at, "location")
        self._chart.figure.add_layout(at)
        self._rows: dict[str, tuple[str, str]] = {}
        self._table = paragraph(name="standings", sizing_mode="stretch_width")
        self.layout = column(self._chart.figure, self._table, sizing_mode="stretch_width")

    def show(self, carpet: Carpet | None) -> None:
        self._chart.clear()
        self._rows = dict.fromkeys(("assouad", "lower", "intermediate"), ("", WAITING))
        if carpet is None:
            self._table.text = ""
            return
        if carpet.kind == "box-like":
            self._table.text = as_html(sentence(standing(carpet, "assouad_spectrum").reason or ""))
            return
        for curve in "assouad", "lower", "intermediate":
            self._say(curve, WAITING)
            lane = (
                self._lanes.quick
                if curve == "assouad" and carpet.dimension == 2
                else self._lanes.slow
            )
            self._ask(lane, partial(_line, carpet, curve), partial(self._drawn, carpet, curve))

    def _say(self, curve: str, words: str, status: str = "") -> None:
        self._rows[curve] = status, words
        self._table.text = html_table(
            (CURVE_NAMES[name], *cells) for name, cells in self._rows.items()
        )

    def _drawn(self, carpet: Carpet, curve: str, line: Line | str) -> None:
        if isinstance(line, str):
            self._say(curve, line)
            return
        self._chart.show(CURVE_NAMES[curve], line)
        self._say(curve, f"transitions: {WAITING}", line.status)
        lane = (
            self._lanes.quick
            if curve == "assouad" and carpet.kind in DOMINATED
            else self._lanes.slow
        )
        self._ask(
            lane,
            partial(glvar.transitions, carpet, curve=curve),
            partial(self._marked, curve, line),
        )

    def _marked(self, curve: str, line: Line, found: "glvar.Transitions | str") -> None:
        if isinstance(found, str):
            self._say(curve, found, line.status)
            return
        marks = [(kink.theta, kink.value) for kink in found.transitions]
        x, y = np.array(sorted([*zip(line.x, line.y, strict=True), *marks])).T
        self._chart.show(CURVE_NAMES[curve], Line(x, y, line.status, marks))
        words = _kinks_text(
            [at for at, _ in marks], "θ"
        ) + f", sought down to {found.down_to:g}" * bool(found.down_to)
        self._say(
            curve,
            words + "; the smallest θ are beyond reach" * bool(np.isnan(y).any()),
            line.status,
        )

    def pin(self, curve: str, line: Line | str | None) -> None:
        self._chart.pin(CURVE_NAMES[curve], None if isinstance(line, str) else line)


def pin_jobs(
    carpet: Carpet, picture: Picture, curves: Curves
) -> Iterator[tuple[Callable[[], Any], Callable[[Any], None]]]:
    """What to compute of a pinned carpet, and where to show it."""
    for name in DIMENSIONS:
        yield partial(one_dimension, carpet, name), partial(picture.pin, name)
    for curve in _ORDER:
        yield partial(_line, carpet, curve), partial(curves.pin, curve)


class Measures:
    """The dimensions and the spectra of a measure."""

    def __init__(self, lanes: Lanes, ask: Ask, weigh: Callable[[str], None]) -> None:
        self._lanes, self._ask, self._shown = lanes, ask, ""
        hint = "Weights: one for each map in reading order; or uniform, hausdorff, box, w@0.3"
        self._weights = TextInput(title=hint, sizing_mode="stretch_width", css_classes=["weights"])
        self._weights.on_change(
            "value", lambda attr, old, new: None if new == self._shown else weigh(new)
        )
        size: dict[str, Any] = {"height": 215, "sizing_mode": "stretch_width"}
        self._spectra = Chart(
            ["Assouad", "lower"], "θ", "spectrum", "spectra", x_range=(0, 1), **size
        )
        self._lq = Chart(["T(q), q ≥ 0", "q < 0"], "q", "T(q)", "lq", **size)
        self._f = Chart(["f(α)", "Legendre"], "α", "dimension", "multifractal", **size)
        self._table = paragraph(name="measure", sizing_mode="stretch_width")
        self._notes = paragraph(name="measure-notes", sizing_mode="stretch_width")
        pairs = (self._spectra.figure, self._table), (self._lq.figure, self._f.figure)
        rows = (row(*pair, sizing_mode="stretch_width") for pair in pairs)
        self.layout = column(self._weights, *rows, self._notes, sizing_mode="stretch_width")

    def show(self, carpet: Carpet | None, weights: str) -> None:
        self._weights.value = self._shown = weights
        for chart in self._spectra, self._lq, self._f:
            chart.clear()
        self._notes.text = ""
        self._table.text = as_html(
            ""
            if carpet is None
            else WAITING
            if weights.strip()
            else "Give weights to see a measure."
        )
        if carpet and weights.strip():
            # Numbers are in the carpet, in whose order its builder may have put them.
            named = None if carpet.weights or carpet.weights_fault else weights
            self._ask(
                self._lanes.slow,
                partial(glvar.bernoulli, carpet, THETAS, weights=named),
                self._ratios,
            )
            self._ask(
                self._lanes.slow,
                partial(glvar.multifractal, carpet, telling_qs(), weights=named),
                self._moments,
            )

    def _ratios(self, found: "glvar.Bernoulli | str") -> None:
        if isinstance(found, str) or not found.ok:
            self._table.text = as_html(
                sentence(found if isinstance(found, str) else "it failed its own check")
            )
            return
        self._spectra.show("Assouad", Line(found.theta, found.assouad, found.status))
        self._spectra.show("lower", Line(found.theta, found.lower, found.status))
        self._table.text = html_table(
            (
                name if name in ("lower", "box") else name.title(),
                f"{value:.10f}",
                found.dimension_status[name],
            )
            for name, value in asdict(found.dimensions).items()
        )
        self._notes.text += as_html(" ".join(map(sentence, found.notes)))

    def _moments(self, found: "glvar.Multifractal | str") -> None:
        if isinstance(found, str) or not found.ok:
            return
        kinks = [(kink.q, kink.value) for kink in found.transitions]
        for label, part, end in ("T(q), q ≥ 0", found.q >= 0, -1), ("q < 0", found.q <= 0, 0):
            self._lq.show(
                label,
                Line(found.q[part], found.lq[part], found.lq_status[end], kinks if end else ()),
            )
        self._f.show(
            "Legendre", Line(found.legendre_alpha, found.legendre_f, together(found.lq_status))
        )
        if found.beta_status:
            self._f.show("f(α)", Line(*unbroken_pieces(found), found.beta_status))
        self._notes.text += as_html(f" T(q) has {_kinks_text([q for q, _ in kinks], 'q')}.")
