"""Lines and tables that several commands print."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import glvar
from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import brief
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import DIMENSIONS, TABLE, Standing
from glvar.classes import family_of
from glvar.cli.report import (
    TYPED,
    VALUE,
    WEIGHT,
    Advice,
    Block,
    Report,
    Row,
    Table,
    Verbatim,
    plain,
)
from glvar.display import counted, decimal_text, heaviest
from glvar.geometry.measure import log_counts
from glvar.geometry.projections import joint

_PLAIN_FRACTION = 16
_UNGROUPED = 12  # maps
_SAME_WEIGHT = 7  # digits; a table shows fewer

MOST_SHOWN = 40
THETA = {"θ": ("theta", TYPED)}
QUANTITIES = {"quantity": ("name", ""), "value": ("value", VALUE), "standing": ("standing", "")}


def title(carpet: FractalSet, key: str | None = None, *, remark: str = "") -> Verbatim:
    """The carpet's name and class; with the standing of the quantity shown, by its key."""
    line = f"{(carpet.name or 'carpet')[:200]}: {carpet.kind}, {counted(carpet.map_count, 'map')}"
    remark = standing_remark(key, family_of(carpet).standing(key)) if key else remark
    return Verbatim(f"{line}; {remark}" if remark else line)


def standing_remark(key: str, found: Standing) -> str:
    verb = "are" if TABLE[key].is_plural else "is"
    words = f"given by a theorem: {found.source}" if found.source else found.status
    return f"its {TABLE[key].name} {verb} {words}"


def dimension_rows(carpet: FractalSet, values: Mapping[str, float | None]) -> list[Row]:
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


def _above_tolerance(places: Floats, misses: Floats, tol: float, name: str) -> str:
    worst = int(np.nanargmax(misses))
    place = f"{name} = {places[worst]:.10g}"
    return f"the gap {misses[worst]:.1e} at {place} is above the tolerance {tol:g}"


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
    (fields, points), places = data, curve.q if variable == "q" else curve.theta
    failure = None if curve.ok else _above_tolerance(places, curve.miss, curve.tol, variable)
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


def weights_table(carpet: Carpet, vectors: Mapping[str, Floats]) -> list[Block]:
    """Weight vectors side by side: all maps of a small carpet, the heaviest of a large one.

    In a large one, maps of one size that have the same weights share a row.
    """
    weights = np.array(list(vectors.values()))
    groups = (
        _alike(carpet, weights)
        if len(carpet.scales) > _UNGROUPED
        else np.arange(len(carpet.scales))
    )
    _, firsts, sizes = np.unique(groups, return_index=True, return_counts=True)
    shown = sorted(heaviest(weights[:, firsts] * sizes, MOST_SHOWN), key=firsts.__getitem__)
    rows = [
        {"map": i + 1, "size": " × ".join(map(length_text, carpet.sides[i]))}
        | {"copies": carpet.counts[i], "alike": size}
        | {name: vector[i] for name, vector in vectors.items()}
        for i, size in zip(firsts[shown].tolist(), sizes[shown].tolist(), strict=True)
    ]
    columns, remarks = {"map": ("map", "d"), "size": ("size", "")}, list[Block]()
    if max(carpet.counts) > 1:
        columns["copies"] = "copies", "d"
    if sizes[shown].max() > 1:
        columns["maps alike"] = "alike", "d"
        remarks.append("A row gives the first of the maps that are alike, and the weight of each.")
    table = Table(columns | {name: (name, WEIGHT) for name in vectors}, rows)
    if hidden := len(carpet.scales) - int(sizes[shown].sum()):
        remarks += [f"{hidden:,} lighter maps are left out.", Advice("--format json has all.")]
    return [table, *remarks]


def _alike(carpet: Carpet, weights: Floats) -> Indices:
    mantissas, exponents = np.frexp(weights)
    return joint([*carpet.logs.T, log_counts(carpet), *mantissas.round(_SAME_WEIGHT), *exponents])


def length_text(length: Fraction) -> str:
    """As it was most likely typed: 1/4, but 0.028 and not 7/250."""
    decimal = decimal_text(length)
    is_plain = length.denominator <= _PLAIN_FRACTION or (length.numerator == 1 and len(decimal) > 6)
    return brief(length) if is_plain or len(decimal) > _PLAIN_FRACTION else decimal
