"""`glvar intermediate`."""

import numpy as np

import glvar
from glvar.arrays import Floats
from glvar.blocks import ABOVE, BELOW, ROUGH, VALUE, WEIGHT, Advice, Row, Table
from glvar.carpets.carpet import Carpet
from glvar.classes import family_of
from glvar.cli.options import AtTransitions, Points, Solver, Thetas, Tolerance, chosen_thetas
from glvar.cli.phrases import THETA, curve_report, kinks_table, largest_distance, title
from glvar.cli.report import Block, Report, fields_and_points, plain
from glvar.display import heaviest, sentence
from glvar.formats.theta import theta_array
from glvar.limits import DEFAULT_TOLERANCE

_MOST_MAPS = 6
_RELEASED = ("theta", "value", "bound", "dual", "slope", "scales", "stages")


def intermediate(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """The intermediate dimensions, with the hardest path and a bound from above."""
    covers = family_of(carpet).covers()
    if theta:
        covers.require_within_the_limit(theta_array(theta))
    marks = glvar.at_transitions(carpet, "intermediate") if transitions else None
    thetas = chosen_thetas(theta, points, marks)
    curve = glvar.intermediate(carpet, thetas, tol=tol, solver=solver, brackets=True)
    (fields, found), notes = fields_and_points(curve, _RELEASED), []
    rows = [
        {key: point[key] for key in _RELEASED}
        | {"stages": len(point["stages"]), "class": curve.kind, "status": curve.status}
        | {key: point[key] for key in ("axis", "lower_bound")}
        for point in found
    ]
    columns, against = THETA | {"value": ("value", VALUE)}, "the bound"
    if np.isnan(curve.value).any():
        columns["at least"] = "lower_bound", BELOW
        notes.append(
            f"below θ = {covers.least_theta!r} a path needs more stages than the limit, so only a "
            "bracket is given: from the Hausdorff dimension to the next value's bound"
        )
    columns["bound"] = "bound", ABOVE
    if not np.isnan(curve.dual).all():
        columns["formula"] = "dual", VALUE
        against += " or to the formula of arXiv:2111.05625"
    if covers.has_slopes:
        columns["slope"] = "slope", ROUGH
    columns["stages"] = "stages", "d"
    if covers.reaches_squares:
        columns["attained by"] = "winner", ""
    blocks: list[Block] = [
        title(carpet, "intermediate"),
        Table(columns, [row | {"winner": _winner(row)} for row in rows]),
        largest_distance(curve.miss, curve.tol, against),
        *map(sentence, notes),
    ]
    if transitions:
        shape = glvar.transitions(carpet, curve="intermediate")
        fields |= {"transitions": plain(shape.transitions), "down_to": shape.down_to}
        blocks += [
            *kinks_table(shape.transitions),
            f"Kinks were sought down to θ = {shape.down_to:g}.",
        ]
    if len(found) == 1 and curve.stages[0]:
        blocks += _path(carpet, curve.stages[0], curve.scales[0], curve.axis[0])
    else:
        blocks.append(Advice("For the path itself, give one --theta, or use --format json."))
    return curve_report(
        carpet,
        curve,
        (fields, found),
        rows,
        blocks,
        notes,
    )


def _winner(row: Row) -> str | None:
    if (row["slope"] == 0 and row["stages"] == 1) or row["theta"] == 0 or row["axis"] is None:
        return "the Hausdorff dimension" if row["stages"] else None
    return ("columns", "rows")[int(row["axis"])]


def _path(
    carpet: Carpet, stages: tuple["glvar.PathStage", ...], scales: Floats, axis: int | None
) -> list[Block]:
    from glvar.variational.intermediate.covers import scales_reached

    weights = np.array([stage.weights for stage in stages])
    heights = scales_reached(carpet, stages)
    shown = heaviest(weights, _MOST_MAPS)
    rows = [
        {"stage": n + 1, "length": stage.length, "height": heights[n]}
        | {f"map {m + 1}": stage.weights[m] for m in shown}
        for n, stage in enumerate(stages)
    ]
    columns = {
        "stage": ("stage", "d"),
        "length": ("length", ".6g"),
        "log of the shortest side": ("height", ".6g"),
    }
    blocks: list[Block] = [
        Table(columns | {f"map {m + 1}": (f"map {m + 1}", WEIGHT) for m in shown}, rows)
    ]
    if len(scales) > 1 and family_of(carpet).covers().has_slopes:
        lines = "rows" if axis else "columns"
        blocks.append(f"The cover uses the scales from θ to 1. Past 1, only the {lines} count.")
    if len(shown) < weights.shape[1]:
        blocks += ["Lighter maps are left out.", Advice("--format json has all.")]
    return blocks
