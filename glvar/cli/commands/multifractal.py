"""`glvar multifractal`."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from typer import Option

import glvar
from glvar import limits
from glvar.blocks import ABOVE, ROUGH, TYPED, VALUE, Row, Table
from glvar.carpets.carpet import Carpet
from glvar.cli.options import GivenWeights, Solver, Tolerance
from glvar.cli.phrases import cited_as, curve_report, largest_distance, title
from glvar.cli.report import Report, fields_and_points
from glvar.display import sentence
from glvar.limits import DEFAULT_TOLERANCE

_RELEASED = ("q", "lq", "bound", "beta", "alpha", "f", "beta_bound")


def multifractal(
    carpet: Carpet,
    weights: GivenWeights = None,
    q: Annotated[
        list[str] | None, Option("--q", metavar="Q", help="q, such as 2, -1/2 or inf. May repeat.")
    ] = None,
    points: Annotated[
        int | None, Option(metavar="N", help="An even grid of N values from -5 to 5.")
    ] = None,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """The L^q spectrum of a self-affine measure with its kinks, and the multifractal spectrum."""
    from glvar.api.multifractal import DEFAULT_REACH

    grid = []
    if points is not None:
        limits.require_between("points", points, 1, limits.POINTS)
        grid = np.linspace(-DEFAULT_REACH, DEFAULT_REACH, points).tolist()
    found = glvar.multifractal(
        carpet, [*(q or ()), *grid] or None, weights=weights, tol=tol, solver=solver
    )
    data, rows = fields_and_points(found, _RELEASED)
    del data["lq_sources"]
    for row, at in zip(rows, found.q.tolist(), strict=True):
        row |= {"q": at if np.isfinite(at) else str(at), "measure": row.pop("measures")}
    columns = {"q": ("q", TYPED), "T(q)": ("lq", VALUE), "bound": ("bound", ABOVE)}
    columns["D_q"] = "dq", VALUE
    if found.beta_status:
        columns |= {"β": ("beta", VALUE), "α": ("alpha", ROUGH), "f": ("f", ROUGH)}
    columns |= {"Legendre α": ("legendre_alpha", ROUGH), "Legendre f": ("legendre_f", ROUGH)}
    kinks = Table({"kink at q": ("q", ".8f"), "T(q)": ("value", ".8f")}, data["transitions"])
    sought = f"Kinks were sought for |q| < {found.searched:g}."
    shared = {"beta_status": found.beta_status, "class": found.kind, "separated": found.separated}
    return curve_report(
        carpet,
        found,
        (data, rows),
        [_csv_row(row, shared) for row in rows],
        [
            title(carpet, remark="the spectra of a measure on it"),
            Table(columns, rows),
            largest_distance(found.miss, found.tol, "a bound"),
            *_standings(found),
            *_formalism(found),
            *([kinks if kinks.rows else "T(q) has no kink.", sought] if found.searched else []),
            *map(sentence, found.notes),
        ],
        found.notes,
        "q",
    )


def _csv_row(point: Row, shared: Row) -> Row:
    """D_q comes last, so that every released column keeps its place."""
    row = {**point, **shared}
    return {key: row[key] for key in sorted(row, key=lambda key: key.startswith("dq"))}


def _standings(found: "glvar.Multifractal") -> Iterator[str]:
    finite = np.isfinite(found.q)
    ranges = {"T(q) for q ≥ 0": finite & (found.q >= 0), "T(q) for q < 0": finite & (found.q < 0)}
    for name, where in (ranges | {"D_q for q = ±∞": ~finite}).items():
        if where.any():
            at = int(where.argmax())
            yield f"{name}: {cited_as(found.lq_status[at], found.lq_sources[at])}."
    if found.beta_status:
        yield f"β, α and f: {found.beta_status}."


def _formalism(found: "glvar.Multifractal") -> Iterator[str]:
    apart = found.lq - found.beta_bound > found.tol
    if apart.any():
        worst = int(np.argmax(np.nan_to_num(found.lq - found.beta)))
        yield (
            f"The multifractal formalism fails at {apart.sum():,} of these q: there "
            "β < T(q), by up to "
            f"{found.lq[worst] - found.beta[worst]:.1e} at q = {found.q[worst]:g}."
        )
    elif found.beta_status and np.isfinite(found.q).any():
        yield "At each of these q, β = T(q), as the multifractal formalism has it."
