"""`glvar count`."""

from typing import Annotated

from typer import Option

import glvar
from glvar.blocks import ROUGH, TYPED, Style, Table
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVES
from glvar.cli.options import Theta
from glvar.cli.phrases import title
from glvar.cli.report import Block, Report, plain

_MOST_ROWS = 10
_LEVEL = ("depth", "log_ratio", "log_count", "exponent", "count")
_STOPS = {"converged": "their estimate had settled", "depth": "that was the last depth asked for"}


def count(
    carpet: Carpet,
    theta: Theta,
    style: Style,
    lower: Annotated[
        bool, Option("--lower", help="Count in the sparsest square, for the lower spectrum.")
    ] = False,
    depth: Annotated[
        int | None, Option(metavar="N", help="Count exactly, up to a prefix of N letters.")
    ] = None,
    seconds: Annotated[float, Option(help="The budget of time.")] = 20,
    megabytes: Annotated[float, Option(help="The budget of memory.")] = 500,
) -> Report:
    """Count small squares in the extremal large square, and estimate the spectrum from them."""
    counted = glvar.count(
        carpet, theta, lower=lower, depth=depth, seconds=seconds, megabytes=megabytes
    )
    data = plain(counted)
    for level in data["levels"]:
        level["count"] = str(level["count"])  # too long for many readers of JSON
    blocks: list[Block] = [title(carpet, CURVES["lower" if lower else "assouad"])]
    columns = {"log(R/r)": ("log_ratio", ".3f"), "log N": ("log_count", ".3f")}
    columns["exponent"] = "exponent", ROUGH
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
    blocks.append(f"estimate  {style.shown(counted.estimate, ROUGH)}  ({trust})")
    how = f"by optimisation, at θ = {style.shown(counted.theta, TYPED)}"
    blocks.append(f"{name}  {style.shown(counted.spectrum, ROUGH)}  ({how})")
    summary = {key: data[key] for key in ("theta", "estimate", "uncertainty", "spectrum", "status")}
    # A deep level has no depth and no exact count, so it is a row only when there is no other.
    rows = data["levels"] or [dict.fromkeys(_LEVEL) | level for level in data["deep_levels"]]
    return Report(
        {"name": carpet.name, "class": carpet.kind, **data},
        [level | summary for level in rows],
        blocks,
        None if counted.ok else "the counts in floating point disagree with the exact ones",
    )
