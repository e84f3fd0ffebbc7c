"""`glvar profile`."""

import glvar
from glvar.blocks import VALUE, Table
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVE_NAMES
from glvar.cli.options import AtTransitions, Points, Thetas, chosen_thetas
from glvar.cli.phrases import QUANTITIES, THETA, dimension_columns, dimension_rows, title
from glvar.cli.report import Block, Report, fields_and_points
from glvar.display import sentence


def profile(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
) -> Report:
    """The three curves over θ, with the four numbers that dimensions gives alone."""
    marks = glvar.at_transitions(carpet, list(CURVE_NAMES)) if transitions else None
    return _report(carpet, glvar.profile(carpet, chosen_thetas(theta, points, marks)))


def _report(carpet: Carpet, found: "glvar.Profile") -> Report:
    data, points = fields_and_points(found)
    curves = {
        CURVE_NAMES[key] + ("*" if status == "conjectural" else ""): (key, VALUE)
        for key, status in found.curve_status.items()
        if status
    }
    blocks: list[Block] = [
        title(carpet),
        Table(QUANTITIES, dimension_rows(carpet, data["dimensions"])),
        *([Table(THETA | curves, points)] if curves else []),
    ]
    if "conjectural" in found.curve_status.values():
        blocks.append("* Conjectural: we know of no published proof for this class.")
    shared = {f"{key}_status": status for key, status in found.curve_status.items()}
    shared |= dimension_columns(data["dimensions"], found.dimension_status)
    return Report(
        {"name": carpet.name, **data, "points": points},
        [point | shared | {"notes": "; ".join(found.notes)} for point in points],
        [*blocks, *map(sentence, found.notes)],
        None if found.ok else "a curve failed its check; its own command shows where",
        found.notes,
    )
