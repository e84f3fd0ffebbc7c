"""`glvar intermediate`."""

import numpy as np

import glvar
from glvar.cli.options import Form, Points, Solver, Thetas, Tolerance, chosen_thetas, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import above_tolerance, standing_of, title
from glvar.cli.report import Block, Report, Table, plain, pop_points
from glvar.geometry.carpet import Carpet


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
    return Report(
        {"name": carpet.name, **fields, "points": points},
        rows,
        blocks,
        None if curve.ok else above_tolerance(curve.theta, curve.miss, curve.tol),
    )
