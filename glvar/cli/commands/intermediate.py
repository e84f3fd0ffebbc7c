"""`glvar intermediate`."""

import numpy as np

import glvar
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, Points, Solver, Thetas, Tolerance, chosen_thetas, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import above_tolerance, standing_of, title, weight
from glvar.cli.report import Block, Report, Table, plain, pop_points
from glvar.display import heaviest

_MOST_MAPS = 6


@reads_carpets
def intermediate(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    tol: Tolerance = 1e-8,
    solver: Solver = None,
    form: Form = Format.table,
) -> None:
    """The intermediate dimensions, with the hardest path and a bound from above."""
    thetas = chosen_thetas(theta, points, 19)
    with progress_bar("Solving", len(thetas)) as progress:
        curve = glvar.intermediate(carpet, thetas, tol=tol, solver=solver, progress=progress)
    emit(_report(carpet, curve), form)


def _report(carpet: Carpet, curve: "glvar.Intermediate") -> Report:
    fields = plain(curve)
    points = pop_points(fields, ("theta", "value", "bound", "dual", "slope", "scales", "stages"))
    rows = [
        point | {"stages": len(point["stages"]), "class": curve.kind, "status": curve.status}
        for point in points
    ]
    columns = {"θ": ("theta", ".10g"), "value": ("value", ".12f"), "bound": ("bound", ".12f")}
    against = "the bound"
    if not np.isnan(curve.dual).all():
        columns["formula"] = "dual", ".12f"
        against += " or to the formula of arXiv:2111.05625"
    blocks: list[Block] = [
        title(carpet, standing_of("its intermediate dimensions are", curve.status)),
        Table(columns | {"slope": ("slope", ".6f"), "stages": ("stages", "d")}, rows),
        f"Largest distance to {against} {curve.miss.max():.1e}; tolerance {curve.tol:g}.",
    ]
    if len(points) == 1:
        blocks += _path(carpet, curve.stages[0], curve.scales[0])
    else:
        blocks.append("For the path itself, give one --theta, or use --format json.")
    return Report(
        {"name": carpet.name, **fields, "points": points},
        rows,
        blocks,
        None if curve.ok else above_tolerance(curve.theta, curve.miss, curve.tol),
    )


def _path(carpet: Carpet, stages: tuple["glvar.PathStage", ...], scales: Floats) -> list[Block]:
    weights = np.array([stage.weights for stage in stages])
    heights = np.cumsum([stage.length * stage.weights @ carpet.logs[:, 1] for stage in stages])
    shown = heaviest(weights, _MOST_MAPS)
    rows = [
        {"stage": n + 1, "length": stage.length, "height": heights[n]}
        | {f"map {m + 1}": weight(stage.weights[m]) for m in shown}
        for n, stage in enumerate(stages)
    ]
    columns = {
        "stage": ("stage", "d"),
        "length": ("length", ".6g"),
        "log-height": ("height", ".6g"),
    }
    blocks: list[Block] = [
        Table(columns | {f"map {m + 1}": (f"map {m + 1}", "s") for m in shown}, rows)
    ]
    if len(scales) > 1:
        blocks.append("The cover uses the log-heights from θ to 1. Past 1, only the columns count.")
    if len(shown) < weights.shape[1]:
        blocks.append("Lighter maps are left out; --format json has all.")
    return blocks
