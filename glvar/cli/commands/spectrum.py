"""`glvar spectrum`."""

from collections.abc import Mapping

import numpy as np

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import AtTransitions, Points, Route, Solver, Thetas, Tolerance, chosen_thetas
from glvar.cli.phrases import THETA, above_tolerance, largest_distance, order_changes, title
from glvar.cli.report import ABOVE, VALUE, Report, Row, Table, fields_and_points
from glvar.limits import DEFAULT_TOLERANCE

_BOTH = 1e-9  # regions whose maxima are this near are both named


def spectrum(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    method: Route = None,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """The Assouad spectrum by optimisation, checked against τ*."""
    thetas = chosen_thetas(theta, points, glvar.at_transitions(carpet) if transitions else None)
    curve = glvar.spectrum(carpet, thetas, method=method, tol=tol, solver=solver)
    marked = glvar.transitions(carpet).transitions if transitions else ()
    return _report(carpet, curve, {found.theta: found.order for found in marked})


def _report(carpet: Carpet, curve: "glvar.Spectrum", orders: Mapping[float, int]) -> Report:
    """`orders` has the order of each transition that the table is to mark."""
    fields, points = fields_and_points(curve)
    columns = dict(THETA)
    summary = []
    if curve.method == "dual":
        columns["τ*"] = "value", VALUE
        summary.append("From the formula alone; no optimisation was run.")
    elif curve.method == "constant":
        columns["value"] = "value", VALUE
        summary.append(
            "The boxes cover the unit interval, square or cube, so the set is all of it."
        )
    elif not np.isnan(curve.gap).all():
        columns |= {"variational": ("value", VALUE), "τ*": ("dual", VALUE), "gap": ("gap", ".1e")}
        summary.append(f"Largest gap {curve.gap.max():.1e}; tolerance {curve.tol:g}.")
    else:
        columns["value"] = "value", VALUE
    if curve.method == "dinkelbach":
        columns["region"] = "regions", ""
        summary.append(
            largest_distance(curve.bound - curve.value, curve.tol, "the multipliers' bound")
        )
    if curve.method == "stages":
        columns |= {"bound": ("bound", ABOVE), "order of events": ("order", "")}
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
        [
            title(carpet, "assouad_spectrum"),
            Table(columns, shown),
            *summary,
            *order_changes(curve.order_changes),
        ],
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
