"""Lines and tables that several commands print."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import glvar
from glvar.arrays import Floats
from glvar.blocks import TYPED, VALUE, Row, Table, Verbatim
from glvar.carpets.sets import FractalSet, sense_of
from glvar.carpets.standings import DIMENSIONS, TABLE, Standing
from glvar.classes import family_of
from glvar.cli.report import Block, Report, plain
from glvar.display import counted

THETA = {"θ": ("theta", TYPED)}
QUANTITIES = {"quantity": ("name", ""), "value": ("value", VALUE), "standing": ("standing", "")}


def title(carpet: FractalSet, key: str | None = None, *, remark: str = "") -> Verbatim:
    """The carpet's name and class; with the standing of the quantity shown, by its key."""
    line = f"{(carpet.name or 'carpet')[:200]}: {carpet.kind}, {counted(carpet.map_count, 'map')}"
    line += f", {sense}" if (sense := sense_of(carpet)) else ""
    remark = standing_remark(key, family_of(carpet).standing(key)) if key else remark
    return Verbatim(f"{line}; {remark}" if remark else line)


def standing_remark(key: str, found: Standing) -> str:
    verb = "are" if TABLE[key].is_plural else "is"
    words = f"given by a theorem: {found.source}" if found.source else found.status
    return f"its {TABLE[key].name} {verb} {words}"


def dimension_rows(carpet: FractalSet, values: Mapping[str, object]) -> list[Row]:
    """Those of the four dimensions that are known, each with its standing."""
    return [
        {
            "name": TABLE[key].name,
            "value": values[key],
            "standing": cited_as(*family_of(carpet).standing(key)[:2]),
        }
        for key in DIMENSIONS
        if values[key] is not None
    ]


def dimension_columns(values: Row, statuses: Row) -> Row:
    """Each dimension and its standing, as every row of a CSV repeats them."""
    return {
        f"{key}_dimension{ending}": given[key]
        for key in values
        for ending, given in (("", values), ("_status", statuses))
    }


def cited_as(status: str | None, source: str | None) -> str:
    return f"{status}: {source}" if source else status or ""


def failure_of(curve: Any, variable: str = "θ") -> str | None:
    """Where a curve that failed its check is worst."""
    if curve.ok:
        return None
    worst, places = int(np.nanargmax(curve.miss)), curve.q if variable == "q" else curve.theta
    place = f"{variable} = {places[worst]:.10g}"
    return f"the gap {curve.miss[worst]:.1e} at {place} is above the tolerance {curve.tol:g}"


def largest_distance(misses: Floats, tol: float, to: str = "the bound") -> str:
    return f"Largest distance to {to} {np.nanmax(misses, initial=0):.1e}; tolerance {tol:g}."


def curve_report(
    carpet: FractalSet,
    curve: Any,
    data: tuple[Row, Sequence[Row]],
    rows: Sequence[Row],
    blocks: Sequence[Block],
    notes: Sequence[str] = (),
    variable: str = "θ",
) -> Report:
    """The report of a curve, whose `data` is its own fields and its points.

    It fails, naming the worst point, if the curve failed its check.
    """
    fields, points = data
    failure = failure_of(curve, variable)
    return Report({"name": carpet.name, **fields, "points": points}, rows, blocks, failure, notes)


def kinks_table(transitions: Sequence["glvar.Transition"]) -> list[Block]:
    table = Table({"kink at θ": ("theta", VALUE), "value": ("value", VALUE)}, plain(transitions))
    return [table] if transitions else []


def order_changes(changes: Sequence["glvar.OrderChange"]) -> list[str]:
    return [
        f"Between θ = {c.theta_start:.7g} and {c.theta_end:.7g} the order goes from "
        f"{c.before} to {c.after}."
        for c in changes
    ]
