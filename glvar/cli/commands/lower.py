"""`glvar lower`."""

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import (
    AtTransitions,
    Form,
    Points,
    Solver,
    Thetas,
    Tolerance,
    chosen_thetas,
    reads_carpets,
)
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import above_tolerance, standing_of, title
from glvar.cli.report import Block, Report, Table, plain, pop_points


@reads_carpets
def lower(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    tol: Tolerance = 1e-8,
    solver: Solver = None,
    form: Form = Format.table,
) -> None:
    """The lower spectrum, with the sparsest square and a bound from below."""
    marks = glvar.at_transitions(carpet, "lower") if transitions else None
    thetas = chosen_thetas(theta, points, 19, marks)
    with progress_bar("Solving", len(thetas)) as progress:
        curve = glvar.lower_spectrum(carpet, thetas, tol=tol, solver=solver, progress=progress)
    emit(_report(carpet, curve), form)


def _report(carpet: Carpet, curve: "glvar.LowerSpectrum") -> Report:
    fields = plain(curve)
    points = pop_points(fields, ("theta", "value", "bound", "square"))
    rows = [
        point | {"square": _described(square), "class": curve.kind, "status": curve.status}
        for point, square in zip(points, curve.square, strict=True)
    ]
    columns = {"θ": ("theta", ".10g"), "value": ("value", ".12f"), "bound": ("bound", ".12f")}
    misses = abs(curve.value - curve.bound)
    blocks: list[Block] = [
        title(carpet, standing_of("its lower spectrum is", curve.status)),
        Table(columns | {"sparsest square": ("square", "")}, rows),
        f"Largest distance to the bound {misses.max():.1e}; tolerance {curve.tol:g}.",
    ]
    if curve.transitions:
        columns = {"kink at θ": ("theta", ".10f"), "value": ("value", ".10f")}
        blocks.append(Table(columns, fields["transitions"]))
    elif curve.transitions is None:
        blocks.append("The kinks of a Barański carpet are not listed.")
    return Report(
        {"name": carpet.name, **fields, "points": points},
        rows,
        blocks,
        None if curve.ok else above_tolerance(curve.theta, misses, curve.tol),
    )


def _described(square: "glvar.Square") -> str:
    noun = ("column", "row")[square.axis]
    if len(square.blocks) == 1:
        return f"{noun} {square.blocks[0].column}"
    return ", then ".join(f"{noun} {b.column} ({b.share:.4g})" for b in square.blocks) or "any"
