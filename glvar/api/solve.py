"""The maximum at one θ, and the account of how it was found and checked."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from glvar.api.spectrum import Spectrum, checked
from glvar.arrays import Floats
from glvar.blocks import ABOVE, ROUGH, TYPED, VALUE, Advice, Style, Table
from glvar.carpets.numbers import Number
from glvar.carpets.sets import FractalSet
from glvar.classes import family_of
from glvar.classes.family import Family
from glvar.display import counted, sentence
from glvar.formats.loading import SetLike, as_set
from glvar.formats.theta import theta_array
from glvar.limits import DEFAULT_TOLERANCE, REGION_TIE
from glvar.results.markov import markov_tables

if TYPE_CHECKING:
    from glvar.variational.stages.solver import StageMaximum
    from glvar.variational.theorem.region import RegionMaximum
    from glvar.variational.theorem.solver import Maximum

_MOST_ORDERS = 8  # whose bounds are shown
_OFFSETS = {"thin": "s", "thick": "s + t_min"}
_STEPS = {"step": ("step", ""), "λ": ("lambda", VALUE), "f": ("f", VALUE), "by": ("by", "")}
_STAGES = {
    "stage": ("stage", "d"),
    "ends with": ("event", ""),
    "above R": ("fixed", ""),
    "above r": ("seen", ""),
    "length": ("length", ROUGH),
    "gain": ("gain", VALUE),
}


def solve(
    carpet: SetLike, theta: Number, *, method: str | None = None, solver: str | None = None
) -> Maximum | StageMaximum:
    """The maximum at one θ, with the measures that attain it. A notebook shows every step.

    >>> import glvar
    >>> round(solve(glvar.load("six-transitions"), 0.27).value, 9)
    0.99148479
    """
    family, (value,) = family_of(as_set(carpet)), theta_array([theta]).tolist()
    with family.within_limits():
        found: Maximum | StageMaximum = family.solver(method, solver).solve(value)
    return replace(found, _account=partial(_in_a_notebook, family.carpet))


def check_of(
    carpet: FractalSet, found: Maximum | StageMaximum, tol: float = DEFAULT_TOLERANCE
) -> Spectrum:
    """The maximum as a curve of one point, with all the checks of `spectrum`."""
    outcome = found.outcome()
    method = "stages" if outcome.order else "dinkelbach"
    return checked(family_of(carpet), method, np.array([found.theta]), [outcome], tol)


def _in_a_notebook(carpet: FractalSet, found: Maximum | StageMaximum) -> list[str | Table]:
    value = " ".join(filter(None, (f"{found.value:.10f}", family_of(carpet).holds)))
    heading = f"The Assouad spectrum at θ = {found.theta:.10g} is {value} ({found.status})."
    return [heading, *account(carpet, found, check_of(carpet, found), Style())]


def account(
    carpet: FractalSet, found: Maximum | StageMaximum, check: Spectrum, style: Style
) -> list[str | Table]:
    """Each program with its steps and its maximiser, and then the result beside its check."""
    from glvar.variational.stages.solver import StageMaximum

    family = family_of(carpet)
    if isinstance(found, StageMaximum):
        blocks, place = _of_the_orders(family, found), f"by the order {found.order}"
    else:
        blocks, attaining = _of_the_regions(family, found, style)
        place = f"in the {' and the '.join(attaining)} region"
    rows: list[dict[str, Any]] = [
        {"name": f"maximum, {place}", "value": found.value},
        {"name": "bound", "value": found.bound, "value form": ABOVE},
    ]
    if (t := family.multiplier(found.outcome())) is not None:
        rows += [
            {"name": f"τ*, attained at t = {style.shown(t)}", "value": check.dual[0]},
            {"name": "gap", "value": check.gap[0], "value form": ".1e"},
        ]
    at = f"at θ = {style.shown(found.theta, TYPED)}"
    verdict = f"The check {'passed' if check.ok else 'FAILED'}, with the tolerance {check.tol:g}."
    return [*blocks, Table({at: ("name", ""), "value": ("value", VALUE)}, rows), verdict]


def why_empty(family: Family[Any], region: str) -> str:
    name, side = ("max", "<") if region == "thin" else ("min", ">")
    edge = 1 / family.closed_forms().constants[f"kappa_{name}"]
    return f"θ {side} 1/κ_{name} = {edge:.10g}"


def _of_the_regions(
    family: Family[Any], found: Maximum, style: Style
) -> tuple[list[str | Table], list[str]]:
    """Also gives the regions that attain the maximum."""
    blocks, vectors, attaining = list[str | Table](), dict[str, Floats](), []
    for name, region in ("thin", found.thin), ("thick", found.thick):
        if region is None:
            blocks.append(f"The {name} region is empty, since {why_empty(family, name)}.")
            continue
        offset = f"{_OFFSETS[name]} = {style.shown(region.offset)}"
        blocks.append(f"In the {name} region, f is Dinkelbach's ratio plus {offset}.")
        blocks += [*map(sentence, region.notes), Table(_STEPS, _steps(region, family.bounded_by))]
        vectors |= {f"{name} v": region.v, f"{name} w": region.w}
        attaining += [name] * (region.value >= found.value - REGION_TIE)
    if found.markov and found.thin and found.thick:
        blocks.append("Each region was solved over the best words, and their bound holds for all.")
    return [*blocks, *family.weights_table(vectors), *markov_tables(found.markov)], attaining


def _steps(region: RegionMaximum, bounded_by: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {"step": str(n), "lambda": x.parameter, "f": region.offset + x.ratio, "by": x.solver}
        for n, x in enumerate(region.history, 1)
    ]
    if polish := region.polish:
        by = polish.method
        by += f", {counted(polish.rounds, 'round')} in {polish.solver}" if polish.solver else ""
        rows.append({"step": "polish", "lambda": "", "f": region.value, "by": by})
    bound = {"step": "bound", "lambda": "", "f": region.bound, "f form": ABOVE}
    return [*rows, bound | {"by": bounded_by}]


def _of_the_orders(family: Family[Any], found: StageMaximum) -> list[str | Table]:
    others = sorted(found.order_bounds.items(), key=lambda pair: -pair[1])
    rows = [
        {"order": order, "bound": bound, "remark": "tied" * (order in found.tied_orders)}
        for order, bound in others
        if order != found.order
    ]
    blocks = [f"The best order of events is {found.order}.", *stages_of(family, found)]
    if not rows:
        return [*blocks, "No other order can occur at this θ."]
    columns = {"other order": ("order", ""), "is at most": ("bound", ABOVE), "": ("remark", "")}
    blocks.append(Table(columns, rows[:_MOST_ORDERS]))
    if hidden := rows[_MOST_ORDERS:]:
        blocks += [
            f"No higher bound is on any of {len(hidden):,} more.",
            Advice("--format json has all."),
        ]
    return blocks


def stages_of(family: Family[Any], found: StageMaximum) -> list[str | Table]:
    """The table of the stages, and that of their measures."""
    numbered = list(enumerate(found.stages, 1))
    rows = [asdict(stage) | {"stage": n, "fixed": stage.fixed or None} for n, stage in numbered]
    vectors = {f"stage {n}": stage.weights for n, stage in numbered if stage.weights is not None}
    return [Table(_STAGES, rows), *family.weights_table(vectors)]
