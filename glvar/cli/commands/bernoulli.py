"""`glvar bernoulli`."""

import glvar
from glvar.blocks import VALUE, Table
from glvar.carpets.carpet import Carpet
from glvar.cli.options import GivenWeights, Points, Solver, Thetas, Tolerance, chosen_thetas
from glvar.cli.phrases import (
    QUANTITIES,
    THETA,
    cited_as,
    curve_report,
    dimension_columns,
    largest_distance,
    title,
)
from glvar.cli.report import Report, fields_and_points
from glvar.display import sentence
from glvar.limits import DEFAULT_TOLERANCE
from glvar.results.weights import weights_table

_NAMES = {
    "lower": "lower dimension",
    "frostman": "Frostman dimension",
    "hausdorff": "Hausdorff dimension",
    "box": "box dimension",
    "assouad": "Assouad dimension",
}


def bernoulli(
    carpet: Carpet,
    weights: GivenWeights = None,
    theta: Thetas = None,
    points: Points = None,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """The dimensions and spectra of a measure that you give; measures finds the set's best ones."""
    thetas = chosen_thetas(theta, points, None)
    found = glvar.bernoulli(carpet, thetas, weights=weights, tol=tol, solver=solver)
    data, rows = fields_and_points(found)
    ends = [
        {"name": name, "value": data["dimensions"][key]}
        | {"standing": cited_as(found.dimension_status[key], found.sources.get(key))}
        for key, name in _NAMES.items()
    ]
    shared = {"class": found.kind, "status": found.status, "separated": found.separated}
    shared |= dimension_columns(data["dimensions"], found.dimension_status)
    spectra = {"lower spectrum": ("lower", VALUE), "Assouad spectrum": ("assouad", VALUE)}
    return curve_report(
        carpet,
        found,
        (data, rows),
        [row | shared for row in rows],
        [
            title(carpet, remark="the dimensions of a measure on it"),
            Table(QUANTITIES, ends),
            Table(THETA | spectra, rows),
            f"Both spectra are {found.status}.",
            largest_distance(found.miss, found.tol, "a bound"),
            *map(sentence, found.notes),
            *weights_table(carpet, {"weight": found.weights}),
        ],
        found.notes,
    )
