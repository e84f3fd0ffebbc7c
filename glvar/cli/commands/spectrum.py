"""`glvar spectrum`."""

from collections.abc import Mapping

import numpy as np

import glvar
from glvar.blocks import ABOVE, VALUE, Row, Table
from glvar.carpets.sets import FractalSet
from glvar.classes import family_of
from glvar.cli.options import AtTransitions, Points, Route, Solver, Thetas, Tolerance, chosen_thetas
from glvar.cli.phrases import THETA, curve_report, largest_distance, order_changes, title
from glvar.cli.report import Report, fields_and_points
from glvar.limits import DEFAULT_TOLERANCE, REGION_TIE
from glvar.results.markov import spelt


def spectrum(
    carpet: FractalSet,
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


def _report(carpet: FractalSet, curve: "glvar.Spectrum", orders: Mapping[float, int]) -> Report:
    """`orders` has the order of each transition that the table is to mark."""
    fields, points = fields_and_points(curve)
    columns = dict(THETA)
    summary = []
    if np.isnan(curve.bound).all():
        columns["τ*"] = "value", VALUE
        summary.append("From the formula alone; no optimisation was run.")
    elif not np.isnan(curve.gap).all():
        columns |= {"variational": ("value", VALUE), "τ*": ("dual", VALUE), "gap": ("gap", ".1e")}
        summary.append(f"Largest gap {curve.gap.max():.1e}; tolerance {curve.tol:g}.")
    else:
        columns["τ*" if curve.words else "value"] = "value", VALUE
    if any(curve.region):
        columns["region"] = "regions", ""
    if curve.words:
        columns |= {"bound": ("bound", ABOVE), "best words": ("spelt", "")}
        summary.append("τ* is the formula on the best words. A polytope bounds all other words.")
        summary.append(largest_distance(curve.bound - curve.value, curve.tol))
    elif any(curve.region):
        summary.append(
            largest_distance(curve.bound - curve.value, curve.tol, "the multipliers' bound")
        )
    if any(curve.order):
        columns |= {"bound": ("bound", ABOVE), "order of events": ("order", "")}
        summary.append(
            "Each bound is above every order's program, by its multipliers. Largest distance "
            f"{abs(curve.bound - curve.value).max():.1e}; tolerance {curve.tol:g}."
        )
    summary += family_of(carpet).remarks
    if orders:
        columns["transition"] = "transition", ""
    if not curve.ok:
        columns["check"] = "check", ""
    misses = curve.miss
    shown = [
        point
        | {"regions": _regions(point), "check": "ok" if miss <= curve.tol else "FAILED"}
        | {"spelt": ", ".join(map(spelt, point.get("words", ())))}
        | {"transition": f"order {orders[point['theta']]}" if point["theta"] in orders else ""}
        for point, miss in zip(points, misses.tolist(), strict=True)
    ]
    return curve_report(
        carpet,
        curve,
        (fields, points),
        [_csv_row(point, curve) for point in points],
        [
            title(carpet, "assouad_spectrum"),
            Table(columns, shown),
            *summary,
            *order_changes(curve.order_changes),
        ],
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
    return "thin and thick" if abs(thin - thick) <= REGION_TIE else point["region"]
