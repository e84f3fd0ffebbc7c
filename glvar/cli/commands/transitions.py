"""`glvar transitions`."""

from typing import Annotated

from typer import Option

import glvar
from glvar.blocks import VALUE, Row, Style, Table
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVES
from glvar.choices import CurveName, SearchName
from glvar.cli.phrases import kinks_table, title
from glvar.cli.report import Block, Report, plain
from glvar.display import sentence
from glvar.results.markov import spelt
from glvar.results.transitions import caveats

_TRANSITIONS = {
    "transition at θ": ("theta", VALUE),
    "order": ("order", "d"),
    "value": ("value", VALUE),
}
_RECORDS = {
    "part": "parts",
    "transition": "transitions",
    "curvature": "curvature",
    "order_change": "order_changes",
}


def transitions(
    carpet: FractalSet,
    style: Style,
    curve: Annotated[
        CurveName, Option(case_sensitive=False, help="Whose transitions.")
    ] = "assouad",
    down_to: Annotated[
        str | None,
        Option(metavar="T", help="The least θ to search, for the intermediate dimensions."),
    ] = None,
    method: Annotated[
        SearchName | None,
        Option(case_sensitive=False, help="By default dual where b ≤ a, and stages elsewhere."),
    ] = None,
) -> Report:
    """The phase transitions of a curve, and the shape of the Assouad spectrum between them."""
    shape = glvar.transitions(carpet, method=method, curve=curve, down_to=down_to)
    data = plain(shape)
    for part in data["parts"]:
        del part["contact"]
    rows = [
        {"record": record, "status": shape.status, **row}
        for record, key in _RECORDS.items()
        for row in data[key]
    ]
    if shape.complete is not None:
        blocks = _with_words(data)
    elif shape.curve == "assouad":
        blocks = _searched(data) if shape.resolution else _from_formula(data, style)
    else:
        blocks = kinks_table(shape.transitions) or ["No kink was found."]
    notes = caveats(shape)
    blocks += map(sentence, notes)
    data = {"name": carpet.name, "class": carpet.kind, **data}
    return Report(data, rows, [title(carpet, CURVES[curve]), *blocks], notes=notes)


def _span(form: str) -> dict[str, tuple[str, str]]:
    return {"θ from": ("theta_start", form), "θ to": ("theta_end", form)}


def _from_formula(data: Row, style: Style) -> list[Block]:
    ties = (
        f"Columns count as tied where their ψ differ by ≤ {data['tie_tolerance']:g} · (|ψ| + tψ')."
    )
    if not data["parts"]:
        return ["The spectrum is constant: it has no transitions.", ties]
    parts = [
        part
        | {"columns": " = ".join(map(str, part["tied_columns"]))}
        | {"type": "homogeneous" if part["homogeneous"] else "inhomogeneous"}
        for part in data["parts"]
    ]
    ends = {"t from": "t_start", "t to": "t_end", "θ from": "theta_min", "θ to": "theta_max"}
    columns = {"part on column": ("columns", ""), "type": ("type", "")}
    return [
        f"θ_min = {style.shown(data['theta_min'])}, θ_max = {style.shown(data['theta_max'])}",
        Table(columns | {heading: (key, VALUE) for heading, key in ends.items()}, parts),
        Table(_TRANSITIONS, data["transitions"]),
        Table(_span(VALUE) | {"shape": ("shape", "")}, data["curvature"]),
        ties,
    ]


def _with_words(data: Row) -> list[Block]:
    rows = [row | {"word": spelt(row["word"])} for row in data["transitions"]]
    if not rows:
        return ["The spectrum is constant." if data["complete"] else "No transition was found."]
    table = Table(_TRANSITIONS | {"word of columns": ("word", "")}, rows)
    return [table, *["There is no other transition."] * data["complete"]]


def _searched(data: Row) -> list[Block]:
    kinks = _TRANSITIONS | {"transition at θ": ("theta", ".8f"), "value": ("value", ".8f")}
    changes = {"order goes from": ("before", ""), "to": ("after", "")}
    tables = {
        "No kink was found.": Table(kinks, data["transitions"]),
        "One order is the best throughout.": Table(_span(".7f") | changes, data["order_changes"]),
        "No stretch is constant.": Table(
            _span(".5f") | {"shape": ("shape", "")}, data["curvature"]
        ),
    }
    return [table if table.rows else nothing for nothing, table in tables.items()]
