"""`glvar spectrum`."""

from collections.abc import Mapping

import numpy as np

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import (
    AtTransitions,
    Form,
    Points,
    Route,
    Solver,
    Thetas,
    Tolerance,
    chosen_thetas,
    reads_carpets,
)
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import above_tolerance, order_changes, title
from glvar.cli.report import Report, Row, Table, plain, pop_points

_POINT = ("theta", "value", "dual", "gap", "region", "thin", "thick", "order")
_BOUNDS = ("lower_bound", "upper_bound", "excess", "bound")
_BOTH = 1e-9


@reads_carpets
def spectrum(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    method: Route = None,
    tol: Tolerance = 1e-8,
    solver: Solver = None,
    form: Form = Format.table,
) -> None:
    """The Assouad spectrum by optimisation, checked against τ*."""
    marks = glvar.at_transitions(carpet) if transitions else None
    thetas = chosen_thetas(theta, points, 19, marks)
    with progress_bar("Solving", len(thetas)) as progress:
        curve = glvar.spectrum(
            carpet, thetas, method=method, tol=tol, solver=solver, progress=progress
        )
    marked = glvar.transitions(carpet).transitions if transitions else ()
    emit(_report(carpet, curve, {found.theta: found.order for found in marked}), form)


def _report(carpet: Carpet, curve: "glvar.Spectrum", orders: Mapping[float, int]) -> Report:
    """`orders` has the order of each transition that the table is to mark."""
    fields = plain(curve)
    points = pop_points(fields, (*_POINT, *_BOUNDS))
    columns = {"θ": ("theta", ".10g")}
    summary = []
    if curve.method == "dual":
        columns["τ*"] = "value", ".12f"
        summary.append("From the formula alone; no optimisation was run.")
    elif not np.isnan(curve.gap).all():
        columns |= {"variational": ("value", ".12f"), "τ*": ("dual", ".12f"), "gap": ("gap", ".1e")}
        summary.append(f"Largest gap {curve.gap.max():.1e}; tolerance {curve.tol:g}.")
    else:
        columns["value"] = "value", ".12f"
    if curve.method == "dinkelbach":
        columns["region"] = "regions", ""
    if curve.method == "stages":
        columns |= {"bound": ("bound", ".12f"), "order of events": ("order", "")}
        summary.append(
            "Each bound is above every order's program, by its multipliers. Largest distance "
            f"{abs(curve.bound - curve.value).max():.1e}; tolerance {curve.tol:g}."
        )
    if orders:
        columns["transition"] = "transition", ""
    if not curve.ok:
        columns["check"] = "check", ""
    misses = curve.miss
    shown = [
        point
        | {"regions": _regions(point), "check": "ok" if miss <= curve.tol else "FAILED"}
        | {"transition": f"order {orders[point['theta']]}" if point["theta"] in orders else ""}
        for point, miss in zip(points, misses.tolist(), strict=True)
    ]
    return Report(
        {"name": carpet.name, **fields, "points": points},
        [_csv_row(point, curve) for point in points],
        [title(carpet), Table(columns, shown), *summary, *order_changes(curve.order_changes)],
        None if curve.ok else above_tolerance(curve.theta, misses, curve.tol),
    )


def _csv_row(point: Row, curve: "glvar.Spectrum") -> Row:
    """`bound` comes last, so that every released column keeps its place."""
    row = {**point, "class": curve.kind, "status": curve.status}
    bound = row.pop("bound")
    return row | {"bound": bound}


def _regions(point: Mapping[str, float | None]) -> object:
    thin, thick = point["thin"], point["thick"]
    if thin is None or thick is None:
        return f"{point['region']} ({'thin' if thin is None else 'thick'} is empty)"
    return "thin and thick" if abs(thin - thick) <= _BOTH else point["region"]
