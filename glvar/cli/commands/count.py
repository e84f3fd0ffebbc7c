"""`glvar count`."""

from typing import Annotated

from typer import Option

import glvar
from glvar.cli.options import (
    Form,
    Theta,
    reads_carpets,
)
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import title
from glvar.cli.report import Report, Table, plain
from glvar.geometry.carpet import Carpet


@reads_carpets
def count(
    carpet: Carpet,
    theta: Theta,
    depth: Annotated[
        int | None, Option(metavar="N", help="Stop at a prefix of N letters, not when settled.")
    ] = None,
    seconds: Annotated[float, Option(help="The budget of time.")] = 20,
    megabytes: Annotated[float, Option(help="The budget of memory.")] = 500,
    form: Form = Format.table,
) -> None:
    """Count small squares in the maximiser's large square, and estimate the spectrum from them."""
    with progress_bar("Counting", None) as progress:
        counted = glvar.count(
            carpet, theta, depth=depth, seconds=seconds, megabytes=megabytes, progress=progress
        )
    emit(_report(carpet, counted), form)


def _report(carpet: Carpet, counted: "glvar.Count") -> Report:
    data = plain(counted)
    for level in data["levels"]:
        level["count"] = str(level["count"])  # too long for many readers of JSON
    columns = {"depth": ("depth", "d"), "log(R/r)": ("log_ratio", ".3f")}
    columns |= {"log N": ("log_count", ".3f"), "exponent": ("exponent", ".6f")}
    trust = "too few levels to judge its error"
    if counted.uncertainty is not None:
        trust = f"expect an error of up to about {counted.uncertainty:.1g}; this is no bound"
    why = {"converged": "the estimate had settled", "depth": "that was the last depth asked for"}
    summary = {key: data[key] for key in ("theta", "estimate", "uncertainty", "spectrum", "status")}
    return Report(
        {"name": carpet.name, "class": carpet.kind, **data},
        [level | summary for level in data["levels"]],
        [
            title(carpet),
            Table(columns, data["levels"][:: -1 - len(counted.levels) // 16][::-1]),
            f"estimate  {counted.estimate:.6f}  ({trust})",
            f"spectrum  {counted.spectrum:.6f}  (by optimisation, at θ = {counted.theta:g})",
            f"Stopped at depth {counted.depth}: "
            f"{why.get(counted.stopped, f'the next level passes the limit on {counted.stopped}')}.",
        ],
    )
