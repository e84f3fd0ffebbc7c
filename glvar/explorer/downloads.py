"""The screen as a table and as a figure, and the commands that print its numbers."""

import hashlib
import json
import re
import shlex
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from glvar.api.weights import weighted
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import exact
from glvar.carpets.standings import CURVES, applies
from glvar.display import decimal_text, printable
from glvar.errors import InputError
from glvar.explorer.contents import FAR_QS, POINTS, Q_POINTS
from glvar.explorer.design import Design
from glvar.explorer.screen import (
    SHADE,
    Drawing,
    Panel,
    Screen,
    ShownLine,
    Subject,
    Window,
    maximiser_rows,
)
from glvar.explorer.state import State
from glvar.formats.tables import csv_text
from glvar.plots.figures import rendered
from glvar.plots.style import KINK, NUMBER, legend_above, line_style, panel

_COLUMNS = "carpet", "pinned", "record", "quantity", "variable", "at", "value", "status", "note"
_ROW, _TEXT_LINE = 3.9, 0.16  # inches
_LETTERS = 150  # in a line of the captions


def file_name(design: Design, content: object, suffix: str) -> str:
    """The carpet's name, and a digest that tells its versions apart."""
    stem = "-".join(re.findall(r"[A-Za-z0-9]+", design.name))[:60] or "carpet"
    return f"{stem}-{hashlib.sha256(repr(content).encode()).hexdigest()[:6]}.{suffix}"


def carpet_name(design: Design) -> str:
    return file_name(design, design, "json")


def carpet_file(design: Design) -> bytes:
    """A named measure is saved as its weights, and its name joins that of the carpet."""
    data = design.to_dict()
    if design.measure and isinstance(carpet := design.outcome, Carpet):
        with suppress(InputError):  # the page says why that name gives no measure
            weights = [exact(repr(x)) for x in weighted(carpet, design.measure).weights.tolist()]
            weights[weights.index(max(weights))] += 1 - sum(weights)
            data = data if len(weights) == len(design.weights) else carpet.to_dict()
            name = f"{design.name}, with the measure {design.measure}"
            data |= {"name": name, "p": list(map(decimal_text, weights))}
    return (json.dumps(data) + "\n").encode()


def table_file(shown: Screen) -> bytes:
    """A row for each number, each point of a curve, each transition and each caption."""
    rows = [
        dict(zip(_COLUMNS, (subject.design.name, subject.is_pinned, *cells), strict=True))
        for subject, *cells in _records(shown)
    ]
    return csv_text(rows).encode()


def _records(shown: Screen) -> Iterator[tuple[Any, ...]]:
    for subject, quantity, value, status, note in (
        *shown.dimensions,
        *shown.maximum,
        *shown.remarks,
        *shown.captions,
    ):
        yield (
            subject,
            "caption" if value is None else "value",
            quantity,
            None,
            None,
            value,
            status,
            note,
        )
    for number, *weights in shown.maximiser:
        for name, weight in zip("vw", weights, strict=True):
            yield shown.subjects[0], "maximiser", name, "map", number, weight, None, None
    for (variable, _), lines in shown.lines.items():
        for line in lines:
            points = np.column_stack([line.x, line.y])[~np.isnan(line.x)].tolist()
            for record, pairs in ("point", points), ("transition", line.transitions):
                for at, value in pairs:
                    yield (
                        line.subject,
                        record,
                        line.quantity,
                        variable,
                        at,
                        value,
                        line.status,
                        None,
                    )


def figure_file(shown: Screen) -> bytes:
    """The picture and the panels, with the numbers and the captions under them."""
    texts = [subject.title for subject in shown.subjects]
    said = *shown.dimensions, *shown.maximum, *shown.captions, *shown.remarks
    texts += [" · ".join(row.cells) for row in said]
    texts += ["; ".join(f"map {m}: v = {v}, w = {w}" for m, v, w in maximiser_rows(shown))]
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(printable(text), _LETTERS, subsequent_indent="    ")
    ]
    rows = (len(shown.lines) + 2) // 2
    heights = [_ROW * rows, _TEXT_LINE * (len(lines) + 1)]
    canvas = Figure(figsize=(10.5, sum(heights)), layout="constrained")
    grid = canvas.add_gridspec(2, height_ratios=heights)
    above, below = (canvas.add_subfigure(grid[n]) for n in range(2))
    picture, *axes = np.ravel(above.subplots(rows, 2))
    if shown.drawing:
        _draw_maps(picture, shown.drawing, shown.theta)
    for ax, (names, own) in zip(axes, shown.lines.items(), strict=True):
        _draw_lines(ax, names, own, shown.windows.get(names))
    below.text(0.03, 0.97, "\n".join(lines), va="top", size=8, linespacing=1.3, parse_math=False)
    return rendered(canvas, "pdf")


def _draw_maps(ax: Axes, drawing: Drawing, theta: float) -> None:
    seen, shades, labels, ink = drawing
    for corner, sides, shade in zip(seen.corners, abs(seen.scales), shades, strict=True):
        for face in "0.93", to_rgba(SHADE, 0.9 * shade):
            ax.add_patch(Rectangle(corner, *sides, facecolor=face, edgecolor="0.6", linewidth=0.5))
    for x, y, text in labels:
        ax.text(x, y, text, **NUMBER)
    if ink is not None:
        colours = ListedColormap(["none", "black"])
        ax.imshow(ink, colours, vmin=0, vmax=1, extent=(0, 1, 0, 1), origin="lower", zorder=3)
    ax.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), xticks=(0, 1), yticks=(0, 1), aspect="equal")
    if shades.any():
        ax.set_title(f"Maps shaded by a maximiser w at θ = {theta:.12g}", size="medium")


def _draw_lines(ax: Axes, names: Panel, lines: list[ShownLine], window: Window | None) -> None:
    panel(ax, "").set(xlabel=names.x, ylabel=names.y)
    for line in lines:
        look: dict[str, Any] = {"color": line.colour, "alpha": line.opacity}
        style = line_style(line.status, linewidth=0.75 * line.width, marker="o" * line.is_a_point)
        ax.plot(line.x, line.y, label=line.label, **style, **look)
        if line.transitions:
            ax.plot(*np.transpose(line.transitions), marker="D", **KINK, **look)
        if all(other.is_a_point for other in lines):
            ax.set_xlim(line.x[0] - 0.1, line.x[0] + 0.1)
    if names.x == "θ":
        ax.set_xlim(0, 1)
    if window:
        ax.set_xlim(window[0])
        ax.locator_params(axis="x", nbins=5)
    if lines:
        legend_above(ax, window[1] if window else None)


def commands(state: State, subject: Subject, theta: float) -> list[str]:
    """What prints the numbers on the screen, once the carpet has been downloaded."""
    carpet, file = subject.carpet, carpet_name(subject.design)
    grid = f"--theta 0 --theta 1 --points {POINTS}"
    if not applies(carpet, "assouad_spectrum"):
        return [f"glvar dimensions {file}"]
    lines = [f"glvar profile {file} {grid} --transitions"]
    if not state.tab:
        for curve, key in reversed(CURVES.items()):
            option = f" --curve {curve}" * (curve != "assouad")
            lines += [f"glvar transitions {file}{option}"] * applies(carpet, key)
    if not applies(carpet, "stages"):
        return lines
    lines.append(f"glvar measures {file} --theta {theta!r}")
    named = "" if carpet.weights else subject.design.measure
    if state.tab and (carpet.weights or named):
        weights = f" --weights {shlex.quote(named)}" * bool(named)
        far = " ".join(f"--q={q}" for q in FAR_QS)
        lines.append(f"glvar bernoulli {file} {grid}{weights}")
        lines.append(f"glvar multifractal {file} --points {Q_POINTS} {far}{weights}")
    return lines
