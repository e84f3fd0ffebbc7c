"""`glvar lower`."""

from dataclasses import replace

import glvar
from glvar.blocks import BELOW, VALUE, Advice, Table
from glvar.carpets.carpet import Carpet
from glvar.cli.options import AtTransitions, Points, Solver, Thetas, Tolerance, chosen_thetas
from glvar.cli.phrases import THETA, curve_report, kinks_table, largest_distance, title
from glvar.cli.report import Block, Report, fields_and_points
from glvar.limits import DEFAULT_TOLERANCE


def lower(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """The lower spectrum, with the sparsest square and a bound from below."""
    marks = glvar.at_transitions(carpet, "lower") if transitions else None
    curve = glvar.lower_spectrum(
        carpet, chosen_thetas(theta, points, marks), tol=tol, solver=solver
    )
    if transitions:
        curve = replace(curve, transitions=glvar.transitions(carpet, curve="lower").transitions)
    return _report(carpet, curve)


def _report(carpet: Carpet, curve: "glvar.LowerSpectrum") -> Report:
    fields, points = fields_and_points(curve)
    rows = [
        point | {"square": _described(square), "class": curve.kind, "status": curve.status}
        for point, square in zip(points, curve.square, strict=True)
    ]
    columns = THETA | {"value": ("value", VALUE), "bound": ("bound", BELOW)}
    blocks: list[Block] = [
        title(carpet, "lower_spectrum"),
        Table(
            columns | {f"sparsest {'square' if carpet.dimension == 2 else 'cube'}": ("square", "")},
            rows,
        ),
        largest_distance(curve.miss, curve.tol),
        *kinks_table(curve.transitions or ()),
    ]
    if curve.transitions is None:
        blocks.append(Advice("A Barański carpet's kinks take a search, which --transitions makes."))
    return curve_report(
        carpet,
        curve,
        (fields, points),
        rows,
        blocks,
    )


def _described(square: "glvar.Square") -> str:
    runs = [
        f"map {b.column} on {b.fixed}"
        if b.fixed
        else f"{('column', 'row')[square.axis]} {b.column}"
        for b in square.blocks
    ]
    if len(runs) > 1:
        runs = [
            f"{run} ({block.share:.4g})" for run, block in zip(runs, square.blocks, strict=True)
        ]
    return ", then ".join(runs) or "any"
