"""`glvar sensitivity`."""

from typing import Annotated

from typer import Option

import glvar
from glvar.blocks import ABOVE, TYPED, VALUE, Advice, Row, Style, Table
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import exact_text
from glvar.carpets.validation import side_name
from glvar.choices import QuantityName
from glvar.cli.options import Picture, Size, Thetas, Titles
from glvar.cli.phrases import title
from glvar.cli.pictures import require_drawable_if_asked, write_figure
from glvar.cli.report import Block, Report, plain
from glvar.display import as_ranges, sentence
from glvar.formats.tables import table_rows
from glvar.limits import DEFAULT_TOLERANCE
from glvar.results.weights import MOST_SHOWN, length_text

_SLOPE = ".8f"
_MOST_RUNS = 4


def sensitivity(
    carpet: Carpet,
    style: Style,
    theta: Thetas = None,
    of: Annotated[
        QuantityName, Option(case_sensitive=False, help="The spectrum is at θ = 1/2 by default.")
    ] = "spectrum",
    remove: Annotated[bool, Option("--remove", help="Also the value without each map.")] = False,
    plot: Picture = None,
    size: Size = None,
    titles: Titles = True,
) -> Report:
    """The derivative of the Assouad spectrum, or of a dimension, in each length."""
    from glvar.api.sensitivity import QUANTITIES

    require_drawable_if_asked(plot, size, titles)
    found = glvar.sensitivity(carpet, theta or None, of=of, remove=remove)
    if plot:
        from glvar.plots.sensitivity import draw_sensitivity

        write_figure(plot, lambda canvas: draw_sensitivity(canvas, found, size, titles))
    blocks: list[Block] = [title(carpet, QUANTITIES[of])]
    for point in found.points:
        blocks += _blocks(point, style)
    worst = max(point.miss for point in found.points)
    check = f"{worst:.1e}; tolerance {DEFAULT_TOLERANCE:g}"
    blocks += [
        "Each derivative is numerical, and is taken in the logarithm of its length.",
        f"Weighted by log(1/length), a gradient adds up to the value. Largest error {check}.",
        *map(sentence, found.notes),
    ]
    data: dict[str, object] = {
        "name": carpet.name,
        "class": carpet.kind,
        "status": found.status,
        "of": found.of,
    }
    data |= {"ok": found.ok, "notes": list(found.notes), "points": list(map(_data, found.points))}
    failure = None if found.ok else f"a check failed. The derivatives' largest error is {check}"
    return Report(data, table_rows(found.to_table()), blocks, failure, found.notes)


def _data(point: "glvar.SensitivityPoint") -> Row:
    data: dict[str, list[dict[str, object]]] = plain(point)
    for row, x in zip(data["lengths"], point.lengths, strict=True):
        row["length"] = float(x.length) or exact_text(x.length)  # if no float is so small
    if not point.removed:
        del data["removed"]
    return data


def _blocks(point: "glvar.SensitivityPoint", style: Style) -> list[Block]:
    def size(length: "glvar.Length") -> float:
        return max(abs(x) for x in (0, length.left, length.right))

    largest = set(sorted(point.lengths, key=size)[-MOST_SHOWN:])
    rows = [
        plain(x)
        | {"side": _side(x), "maps": as_ranges(x.maps, _MOST_RUNS), "length": length_text(x.length)}
        for x in point.lengths
        if x in largest
    ]
    columns = {"side": ("side", ""), "of maps": ("maps", ""), "length": ("length", "")}
    at = "The value" if point.theta is None else f"At θ = {style.shown(point.theta, TYPED)} it"
    blocks: list[Block] = [
        f"{at} is {style.shown(point.value)}, with the bound {style.shown(point.bound, ABOVE)}."
    ]
    if all(x.left == x.right for x in point.lengths):
        blocks.append(Table(columns | {"derivative": ("left", _SLOPE)}, rows))
    else:
        sides = {"as it shrinks": ("left", _SLOPE), "as it grows": ("right", _SLOPE)}
        blocks += [Table(columns | sides, rows), "Where the two differ, there is no derivative."]
    if hidden := len(point.lengths) - len(rows):
        blocks += [f"{hidden:,} smaller ones are left out.", Advice("--format json has all.")]
    if point.removed:
        rows = [plain(gone) | {"change": gone.value - point.value} for gone in point.removed]
        columns = {"without map": ("map", "d"), "value": ("value", VALUE)}
        columns |= {"change": ("change", VALUE), "standing": ("status", "")}
        blocks.append(Table(columns, plain(rows)))
    return blocks


def _side(length: "glvar.Length") -> str:
    return " and ".join(map(side_name, length.axes))
