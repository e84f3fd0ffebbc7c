"""`glvar profile`."""

import glvar
from glvar.api.sources import sources
from glvar.carpets.carpet import Carpet
from glvar.cli.options import AtTransitions, Form, Points, Thetas, chosen_thetas, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import DIMENSIONS, cited_as, sentence, title
from glvar.cli.report import Block, Report, Table, plain, pop_points
from glvar.display import CURVE_NAMES


@reads_carpets
def profile(
    carpet: Carpet,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    form: Form = Format.table,
) -> None:
    """The three spectra and the four dimensions together, each with its standing."""
    with progress_bar("Solving", None) as progress:
        marks = glvar.at_transitions(carpet, list(CURVE_NAMES)) if transitions else None
        found = glvar.profile(carpet, chosen_thetas(theta, points, 19, marks), progress=progress)
    emit(_report(carpet, found), form)


def _report(carpet: Carpet, found: "glvar.Profile") -> Report:
    data, cited = plain(found), sources(carpet)
    points = pop_points(data, ("theta", *CURVE_NAMES))
    ends = [
        {
            "name": name,
            "value": value,
            "standing": cited_as(found.dimension_status[key], cited.get(key)),
        }
        for key, name in DIMENSIONS.items()
        if (value := data["dimensions"][key]) is not None
    ]
    curves = {
        CURVE_NAMES[key] + ("*" if status == "conjectural" else ""): (key, ".9f")
        for key, status in found.curve_status.items()
        if status
    }
    blocks: list[Block] = [
        title(carpet, ""),
        Table(
            {"quantity": ("name", ""), "value": ("value", ".9f"), "standing": ("standing", "")},
            ends,
        ),
        Table({"θ": ("theta", ".10g")} | curves, points),
    ]
    if "conjectural" in found.curve_status.values():
        blocks.append("* Conjectural: we know of no published proof for this class.")
    shared = {f"{key}_status": status for key, status in found.curve_status.items()}
    for key, value in data["dimensions"].items():
        shared[f"{key}_dimension"] = value
        shared[f"{key}_dimension_status"] = found.dimension_status[key]
    return Report(
        {"name": carpet.name, **data, "points": points},
        [point | shared for point in points],
        [*blocks, *map(sentence, found.notes)],
        None if found.ok else "a curve failed its check; its own command shows where",
    )
