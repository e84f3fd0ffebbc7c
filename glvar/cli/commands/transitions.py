"""`glvar transitions`."""

from enum import StrEnum
from typing import Annotated

from typer import Option

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import title
from glvar.cli.report import Block, Report, Row, Table, plain

_TRANSITIONS = {
    "transition at θ": ("theta", ".10f"),
    "order": ("order", "d"),
    "value": ("value", ".10f"),
}
_RECORDS = {
    "part": "parts",
    "transition": "transitions",
    "curvature": "curvature",
    "order_change": "order_changes",
}


class Source(StrEnum):
    dual = "dual"
    stages = "stages"


@reads_carpets
def transitions(
    carpet: Carpet,
    method: Annotated[
        Source | None,
        Option(case_sensitive=False, help="By default dual where b ≤ a, and stages elsewhere."),
    ] = None,
    form: Form = Format.table,
) -> None:
    """The phase transitions, and the shape of the spectrum between them."""
    with progress_bar("Searching", None):
        shape = glvar.transitions(carpet, method=method)
    data = plain(shape)
    for part in data["parts"]:
        del part["contact"]
    rows = [
        {"record": record, "status": shape.status, **row}
        for record, key in _RECORDS.items()
        for row in data[key]
    ]
    blocks = _searched(data) if shape.resolution else _from_formula(data)
    data = {"name": carpet.name, "class": carpet.kind, **data}
    emit(Report(data, rows, [title(carpet), *blocks]), form)


def _span(form: str) -> dict[str, tuple[str, str]]:
    return {"θ from": ("theta_start", form), "θ to": ("theta_end", form)}


def _from_formula(data: Row) -> list[Block]:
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
        f"θ_min = {data['theta_min']:.10f}, θ_max = {data['theta_max']:.10f}",
        Table(columns | {heading: (key, ".10f") for heading, key in ends.items()}, parts),
        Table(_TRANSITIONS, data["transitions"]),
        Table(_span(".10f") | {"shape": ("shape", "")}, data["curvature"]),
        ties,
    ]


def _searched(data: Row) -> list[Block]:
    kinks = _TRANSITIONS | {"transition at θ": ("theta", ".8f"), "value": ("value", ".8f")}
    changes = {"order goes from": ("before", ""), "to": ("after", "")}
    tables = {
        "No kink was found.": Table(kinks, data["transitions"]),
        "One order wins throughout.": Table(_span(".7f") | changes, data["order_changes"]),
        "No stretch is constant.": Table(
            _span(".5f") | {"shape": ("shape", "")}, data["curvature"]
        ),
    }
    least = data["resolution"]
    return [
        *(table if table.rows else nothing for nothing, table in tables.items()),
        f"This search can miss a bump under {least['value']:g} high, an order that wins for under "
        f"{least['theta']:g} of θ,",
        f"a kink whose slope jumps by under {least['slope']:g} / (1 − θ), and anything within "
        f"{least['edge']:g} of 0 or 1.",
        "It lists no transition of order 2 or more, and places a stretch's smooth end to 1e-4.",
    ]
