"""`glvar sweep`."""

from itertools import groupby
from typing import Annotated

import numpy as np
from typer import Option

import glvar
from glvar.blocks import ABOVE, BELOW, ROUGH, TYPED, VALUE, Advice, Row, Style, Table, Verbatim
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Jobs, Picture, Points, Size, Thetas, Titles, chosen_thetas
from glvar.cli.phrases import largest_distance, title
from glvar.cli.pictures import require_drawable_if_asked, write_figure
from glvar.cli.report import Block, Report, plain
from glvar.display import sentence
from glvar.formats.tables import table_rows
from glvar.limits import DEFAULT_STEPS, DEFAULT_TOLERANCE, SWEEP_STEPS

_CHANGES = {
    "between s": ("s_start", BELOW),
    "and s": ("s_end", ABOVE),
    "transitions before": ("before", "d"),
    "after": ("after", "d"),
}


def sweep(
    first: Carpet,
    second: Carpet,
    style: Style,
    steps: Annotated[
        int, Option(metavar="N", help=f"Values of s, with both ends; up to {SWEEP_STEPS:,}.")
    ] = DEFAULT_STEPS,
    theta: Thetas = None,
    points: Points = None,
    jobs: Jobs = None,
    plot: Picture = None,
    size: Size = None,
    titles: Titles = True,
) -> Report:
    """The spectrum and its transitions along the straight line between two carpets."""
    require_drawable_if_asked(plot, size, titles)
    found = glvar.sweep(first, second, chosen_thetas(theta, points, None), steps=steps, jobs=jobs)
    if plot:
        from glvar.plots.phases import draw_sweep

        write_figure(plot, lambda canvas: draw_sweep(canvas, found, size, titles))
    table, errors = found.to_table(), _errors(found)
    blocks: list[Block] = [
        Verbatim(f"s = 0  {title(first)}"),
        Verbatim(f"s = 1  {title(second)}"),
        _steps(found, style, shows_values=bool(theta or points)),
        Table(_CHANGES, plain(found.changes))
        if found.changes
        else "No change was found in the number of transitions.",
        *(Verbatim(sentence(error)) for error in errors),
        largest_distance(np.array(table["miss"]), DEFAULT_TOLERANCE, "τ* or to a bound"),
        *map(sentence, found.notes),
    ]
    if not (theta or points):
        blocks.append(Advice("--theta shows the spectrum too, and --format csv has it on a grid."))
    data: dict[str, object] = {
        "name": [first.name, second.name],
        "class": found.kind,
        "status": found.status,
    }
    data |= plain({key: getattr(found, key) for key in ("ok", "changes", "spacing", "notes")})
    data["steps"] = list(map(_data, found.steps))
    changes = [
        f"the number of transitions goes from {c.before} to {c.after} between s = {c.s_start!r} "
        f"and {c.s_end!r}"
        for c in found.changes
    ]
    failure = None if found.ok else "some step is no carpet, was not solved, or failed its check"
    return Report(data, table_rows(table), blocks, failure, [*changes, *errors, *found.notes])


def _data(step: "glvar.Section") -> Row:
    data: dict[str, object] = plain(step)
    known = step.transitions
    data["transitions"] = None if known is None else [found.theta for found in known]
    data["orders"] = None if known is None else [found.order for found in known]
    return data


def _steps(found: "glvar.Sweep", style: Style, shows_values: bool) -> Table:
    thetas = found.steps[0].theta.tolist() if shows_values else []
    headings = [f"θ = {style.shown(at, TYPED)}" for at in thetas]
    rows = [
        dict(zip(headings, plain(step.value), strict=False))
        | {"s": step.s, "count": step.count, "status": step.status}
        | {"at": ", ".join(style.shown(x.theta, ROUGH) for x in step.transitions or ())}
        | {"check": "FAILED" if step.error or not step.ok else "ok"}
        for step in found.steps
    ]
    columns = {"s": ("s", ".6g")} | {heading: (heading, VALUE) for heading in headings}
    columns |= {"standing": ("status", "")} | ({} if found.ok else {"check": ("check", "")})
    return Table(columns | {"transitions": ("count", "d"), "at θ": ("at", "")}, rows)


def _errors(found: "glvar.Sweep") -> list[str]:
    """One for each run of carpets that failed, with the reason of its first step."""
    errors = []
    for has_failed, run in groupby(found.sections, lambda section: section.error is not None):
        if has_failed:
            failed = list(run)
            first, last = failed[0], failed[-1]
            told = next((section for section in failed if len(section.theta)), first)
            span = f"from s = {first.s:.8g} to {last.s:.8g} nothing was counted; " * (
                first is not last
            )
            errors.append(f"{span}at s = {told.s:.8g}, {told.error}")
    return errors
