"""`glvar count`."""

from typing import Annotated

from typer import Option

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, Theta, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import standing_of, title
from glvar.cli.report import Block, Report, Table, plain

_MOST_ROWS = 10
_LEVEL = ("depth", "log_ratio", "log_count", "exponent", "count")
_STOPS = {"converged": "their estimate had settled", "depth": "that was the last depth asked for"}


@reads_carpets
def count(
    carpet: Carpet,
    theta: Theta,
    lower: Annotated[
        bool, Option("--lower", help="Count in the sparsest square, for the lower spectrum.")
    ] = False,
    depth: Annotated[
        int | None, Option(metavar="N", help="Count exactly, up to a prefix of N letters.")
    ] = None,
    seconds: Annotated[float, Option(help="The budget of time.")] = 20,
    megabytes: Annotated[float, Option(help="The budget of memory.")] = 500,
    form: Form = Format.table,
) -> None:
    """Count small squares in the extremal large square, and estimate the spectrum from them."""
    with progress_bar("Counting", None) as progress:
        counted = glvar.count(
            carpet,
            theta,
            lower=lower,
            depth=depth,
            seconds=seconds,
            megabytes=megabytes,
            progress=progress,
        )
    emit(_report(carpet, counted), form)


def _report(carpet: Carpet, counted: "glvar.Count") -> Report:
    data = plain(counted)
    for level in data["levels"]:
        level["count"] = str(level["count"])  # too long for many readers of JSON
    remark = standing_of("its lower spectrum is", counted.status) if counted.lower else None
    blocks: list[Block] = [title(carpet, remark)]
    columns = {"log(R/r)": ("log_ratio", ".3f"), "log N": ("log_count", ".3f")}
    columns["exponent"] = "exponent", ".6f"
    if counted.levels:
        shown = data["levels"][:: -1 - len(counted.levels) // _MOST_ROWS][::-1]
        why = _STOPS.get(counted.stopped, f"the next level passes the limit on {counted.stopped}")
        blocks.append(Table({"depth": ("depth", "d")} | columns, shown))
        blocks.append(f"The exact counts stopped at depth {counted.depth}: {why}.")
    if counted.deep_levels:
        check = "no exact level could check them"
        if counted.drift is not None:
            check = f"on an exact level's square, their log N is off by {counted.drift:.2g}"
        blocks += [f"Deep counts, in floating point; {check}.", Table(columns, data["deep_levels"])]
    trust = "too few levels to judge its error"
    if counted.uncertainty is not None:
        trust = f"expect an error of up to about {counted.uncertainty:.1g}; this is no bound"
    name = "lower   " if counted.lower else "spectrum"
    blocks.append(f"estimate  {counted.estimate:.6f}  ({trust})")
    blocks.append(f"{name}  {counted.spectrum:.6f}  (by optimisation, at θ = {counted.theta:g})")
    summary = {key: data[key] for key in ("theta", "estimate", "uncertainty", "spectrum", "status")}
    # A deep level has no depth and no exact count, so it is a row only when there is no other.
    rows = data["levels"] or [dict.fromkeys(_LEVEL) | level for level in data["deep_levels"]]
    return Report(
        {"name": carpet.name, "class": carpet.kind, **data},
        [level | summary for level in rows],
        blocks,
        None if counted.ok else "the counts in floating point disagree with the exact ones",
    )
