"""`glvar hausdorff`."""

import math
from typing import Annotated

from typer import Option

import glvar
from glvar.blocks import ABOVE, BELOW, DIGITS, VALUE, Advice, Row, Style, Table
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import GOOD_SPONGES, TABLE
from glvar.classes import family_of
from glvar.cli.phrases import QUANTITIES, cited_as, title
from glvar.cli.report import Block, Report, plain
from glvar.display import agreed, counted, sentence
from glvar.limits import GAP_ERROR


def hausdorff(
    carpet: FractalSet,
    style: Style,
    degree: Annotated[
        int | None, Option(metavar="N", help="The highest degree of a sponge's potential.")
    ] = None,
) -> Report:
    """The Hausdorff dimension, the best Bernoulli measures, and any cycle that is better."""
    family, found = family_of(carpet), glvar.hausdorff(carpet, degree=degree)
    source, status = family.standing("hausdorff").source, family.standing("assouad_spectrum").status
    data = {"class": carpet.kind, "spectrum_status": status or "conjectural", **plain(found)}
    summary = {
        key: data[key] for key in ("class", "spectrum_status", "value", "upper_bound", "status")
    }
    later = {key: data[key] for key in ("ends_meet", "lower_bound", "has_gap")}
    vectors = {f"maximiser {n}": p for n, p in enumerate(found.maximisers, 1)}
    notes = _verdict(found)
    blocks: list[Block] = [
        title(carpet),
        Table(QUANTITIES, _rows(found, source, style)),
        *map(sentence, notes),
    ]
    blocks += family.weights_table(vectors) if vectors else []
    if found.cycle:
        blocks.append(
            Advice("--format json has the cycle, and 'glvar plot --kind cycle' draws it.")
        )
    return Report(
        {"name": carpet.name, **data, "source": source},
        [summary | {"maximiser": w} | later for w in data["maximisers"] or [None]],
        blocks,
        notes=notes,
    )


def _rows(found: "glvar.Hausdorff", source: str | None, style: Style) -> list[Row]:
    def row(name: str, value: float, form: str, remark: str) -> Row:
        return {"name": name, "value": value, "value form": form, "standing": remark}

    rows = [row(TABLE["hausdorff"].name, found.value, VALUE, cited_as(found.status, source))]
    if not found.maximisers and found.lower_bound < found.upper_bound:
        digits = agreed(found.lower_bound, found.upper_bound, style.digits or DIGITS)
        rows = [
            {**rows[0], "value": digits},
            row("lower bound", found.lower_bound, BELOW, "numerical"),
        ]
    elif cycle := found.cycle:
        how = f"a cycle of {counted(len(cycle.pieces), 'piece')}, with Λ = {cycle.factor:.5g}"
        rows = [row("best Bernoulli measure", found.value, VALUE, "numerical")]
        rows.append(row("lower bound", found.lower_bound, BELOW, f"numerical: {how}"))
    elif not found.ends_meet:
        rows = [row("lower bound", found.value, BELOW, "the best Bernoulli measure found")]
    how = "numerical"
    if potential := found.potential:
        cells = counted(potential.boxes, "cell")
        how = f"conjectural: a potential of degree {potential.degree}, on {cells}"
    return [*rows, row("upper bound", found.upper_bound, ABOVE, how)]


def _verdict(found: "glvar.Hausdorff") -> list[str]:
    apart = found.upper_bound - found.lower_bound
    between = (
        f"the two bounds stay {apart:.1e} apart, and the Hausdorff dimension is only known to lie "
        "between them"
    )
    above = "above every Bernoulli measure"
    if found.has_gap:
        gap = math.floor(1e6 * (found.lower_bound - found.value - GAP_ERROR)) / 1e6
        return [
            f"this sponge has a dimension gap of at least {gap:.6f}: the cycle is {above}",
            between,
            GOOD_SPONGES,
        ]
    if found.has_gap is None:
        return [f"a dimension gap is undecided: no cycle was shown to be {above}", between]
    meeting = (
        f"the two bounds meet, to {apart:.0e}, so this sponge has no dimension gap: a Bernoulli "
        "measure attains its dimension"
    )
    return [meeting] if found.potential else [between] * (not found.ends_meet)
