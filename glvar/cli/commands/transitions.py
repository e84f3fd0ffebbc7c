"""`glvar transitions`."""

import glvar
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit
from glvar.cli.phrases import title
from glvar.cli.report import Block, Report, Table, plain
from glvar.geometry.carpet import Carpet


@reads_carpets
def transitions(
    carpet: Carpet,
    form: Form = Format.table,
) -> None:
    """The spectrum partition, the phase transitions, and where the spectrum is convex."""
    emit(_report(carpet, glvar.transitions(carpet)), form)


def _report(carpet: Carpet, shape: "glvar.Transitions") -> Report:
    data = plain(shape)
    for part in data["parts"]:
        del part["contact"]
    parts = [
        part
        | {"columns": " = ".join(map(str, part["tied_columns"]))}
        | {"type": "homogeneous" if part["homogeneous"] else "inhomogeneous"}
        for part in data["parts"]
    ]
    ends = {"t from": "t_start", "t to": "t_end", "θ from": "theta_min", "θ to": "theta_max"}
    blocks: list[Block] = [title(carpet), "The spectrum is constant: it has no transitions."]
    if parts:
        blocks[1:] = [
            f"θ_min = {shape.theta_min:.10f}, θ_max = {shape.theta_max:.10f}",
            Table(
                {"part on column": ("columns", ""), "type": ("type", "")}
                | {heading: (key, ".10f") for heading, key in ends.items()},
                parts,
            ),
            Table(
                {
                    "transition at θ": ("theta", ".10f"),
                    "order": ("order", "d"),
                    "value": ("value", ".10f"),
                },
                data["transitions"],
            ),
            Table(
                {
                    "θ from": ("theta_start", ".10f"),
                    "θ to": ("theta_end", ".10f"),
                    "shape": ("shape", ""),
                },
                data["curvature"],
            ),
        ]
    blocks.append(
        f"Columns count as tied where their ψ differ by ≤ {shape.tie_tolerance:g} · (|ψ| + tψ')."
    )
    rows = [
        {"record": record, "status": shape.status, **row}
        for record, key in (
            ("part", "parts"),
            ("transition", "transitions"),
            ("curvature", "curvature"),
        )
        for row in data[key]
    ]
    return Report({"name": carpet.name, "class": carpet.kind, **data}, rows, blocks)
