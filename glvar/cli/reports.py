"""What the commands about numbers print."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from glvar.cli.output import Report, Table, plain
from glvar.geometry.carpet import Carpet

if TYPE_CHECKING:
    from glvar.api.certify import Verdict
    from glvar.api.count import Count
    from glvar.api.dimensions import Dimensions
    from glvar.api.spectrum import Spectrum
    from glvar.api.survey import Survey
    from glvar.certificates.document import Certificate
    from glvar.duality.shape import Transitions
    from glvar.variational.stages.solver import OrderChange

_POINT = ("theta", "value", "dual", "gap", "region", "thin", "thick", "order")
_BOUNDS = ("lower_bound", "upper_bound", "excess")
_BOTH = 1e-9


def title(carpet: Carpet) -> str:
    maps = sum(carpet.counts)
    caveat = "; its spectrum is conjectural" * (carpet.status == "conjectural")
    return (
        f"{(carpet.name or 'carpet')[:200]}: {carpet.kind}, {maps:,} map{'s' * (maps > 1)}{caveat}"
    )


def order_changes(changes: Sequence[OrderChange]) -> list[str]:
    return [
        f"Between θ = {c.theta_start:.7g} and {c.theta_end:.7g} the order goes from "
        f"{c.before} to {c.after}."
        for c in changes
    ]


def spectrum(carpet: Carpet, curve: Spectrum) -> Report:
    fields = plain(curve)
    keys = (*_POINT, *_BOUNDS)
    points = [dict(zip(keys, row, strict=True)) for row in zip(*map(fields.pop, keys), strict=True)]
    misses = np.fmax(curve.gap, curve.excess)
    compared = not np.isnan(curve.gap).all()

    columns = {"θ": ("theta", ".10g")}
    if curve.method == "dual":
        columns["τ*"] = "value", ".12f"
        summary = "From the formula alone; no optimisation was run."
    elif compared:
        columns |= {"variational": ("value", ".12f"), "τ*": ("dual", ".12f"), "gap": ("gap", ".1e")}
        summary = f"Largest gap {curve.gap.max():.1e}; tolerance {curve.tol:g}."
    else:
        columns |= {"value": ("value", ".10f"), "at least": ("lower_bound", ".10f")}
        columns |= {"at most": ("upper_bound", ".10f")}
        summary = (
            "No τ* is known. The bounds are box ≤ value ≤ min(box/(1 − θ), Assouad); "
            f"largest excess {curve.excess.max():.1e}, tolerance {curve.tol:g}."
        )
    if curve.method == "dinkelbach":
        columns["region"] = "regions", ""
    if curve.method == "stages":
        columns["order of events"] = "order", ""
    if not curve.ok:
        columns["check"] = "check", ""
    shown = [
        point | {"regions": _regions(point), "check": "ok" if miss <= curve.tol else "FAILED"}
        for point, miss in zip(points, misses.tolist(), strict=True)
    ]
    return Report(
        {"name": carpet.name, **fields, "points": points},
        [point | {"class": curve.kind, "status": curve.status} for point in points],
        [title(carpet), Table(columns, shown), summary, *order_changes(curve.order_changes)],
        None
        if curve.ok
        else f"the gap {misses.max():.1e} at θ = {curve.theta[misses.argmax()]:.10g} is above the "
        f"tolerance {curve.tol:g}",
    )


def _regions(point: Mapping[str, float | None]) -> object:
    thin, thick = point["thin"], point["thick"]
    if thin is None or thick is None:
        return f"{point['region']} ({'thin' if thin is None else 'thick'} is empty)"
    return "thin and thick" if abs(thin - thick) <= _BOTH else point["region"]


def dimensions(carpet: Carpet, known: Dimensions) -> Report:
    data = plain(known)
    names = {
        "box": "box dimension",
        "assouad": "Assouad dimension",
        "lower": "lower dimension",
        "projection": "dimension of the projection",
    } | {key: key for key in ("t_min", "t_max", "kappa_min", "kappa_max")}
    rows = [
        {"name": name, "value": data[key]} for key, name in names.items() if data[key] is not None
    ]
    blocks: list[str | Table] = [
        title(carpet),
        Table({"quantity": ("name", ""), "value": ("value", ".12f")}, rows),
    ]
    if known.status == "conjectural":
        blocks.append("These are conjectural too: they are the stage programs' limits at 0 and 1.")
    return Report({"name": carpet.name, **data}, [data], blocks)


def transitions(carpet: Carpet, shape: Transitions) -> Report:
    data = plain(shape)
    for part in data["parts"]:
        del part["contact"]
    parts = [
        part
        | {"columns": " = ".join(map(str, part["tied_columns"]))}
        | {"type": "homogeneous" if part["homogeneous"] else "inhomogeneous"}
        for part in data["parts"]
    ]
    ends = {"t from": "t_start", "t to": "t_end", "θ from": "theta_min", "θ to": "theta_max"}
    blocks: list[str | Table] = [title(carpet), "The spectrum is constant: it has no transitions."]
    if parts:
        blocks[1:] = [
            f"θ_min = {shape.theta_min:.10f}, θ_max = {shape.theta_max:.10f}",
            Table(
                {"part on column": ("columns", ""), "type": ("type", "")}
                | {heading: (key, ".10f") for heading, key in ends.items()},
                parts,
            ),
            Table(
                {
                    "transition at θ": ("theta", ".10f"),
                    "order": ("order", "d"),
                    "value": ("value", ".10f"),
                },
                data["transitions"],
            ),
            Table(
                {
                    "θ from": ("theta_start", ".10f"),
                    "θ to": ("theta_end", ".10f"),
                    "shape": ("shape", ""),
                },
                data["curvature"],
            ),
        ]
    blocks.append(
        f"Columns count as tied where their ψ differ by ≤ {shape.tie_tolerance:g} · (|ψ| + tψ')."
    )
    rows = [
        {"record": record, "status": shape.status, **row}
        for record, key in (
            ("part", "parts"),
            ("transition", "transitions"),
            ("curvature", "curvature"),
        )
        for row in data[key]
    ]
    return Report({"name": carpet.name, "class": carpet.kind, **data}, rows, blocks)


def _enclosure(certificate: Certificate) -> tuple[dict[str, str], list[str]]:
    data = certificate.to_dict()
    claim = {key: data[key] for key in ("theta", "lower", "upper")}
    return claim, [
        title(certificate.carpet),
        f"Certified: at θ = {claim['theta']} the maximum of f lies between",
        f"  {claim['lower']}",
        f"  {claim['upper']}",
        "By Theorem 3.1 of arXiv:2401.07168, that maximum is the Assouad spectrum."
        if certificate.carpet.status == "theorem"
        else "That this maximum is the Assouad spectrum is conjectural.",
    ]


def certificate(found: Certificate) -> Report:
    claim, blocks = _enclosure(found)
    return Report(found.to_dict(), [claim], blocks)


def verdict(found: Verdict) -> Report:
    data = {"valid": found.valid, "reason": found.reason}
    if not found.valid or found.certificate is None:
        return Report(data, [data], ["The certificate is not valid."], found.reason)
    claim, blocks = _enclosure(found.certificate)
    return Report(data | claim, [data | claim], ["The certificate is valid.", *blocks])


def count(carpet: Carpet, counted: Count) -> Report:
    data = plain(counted)
    for level in data["levels"]:
        level["count"] = str(level["count"])  # too long for many readers of JSON
    columns = {"depth": ("depth", "d"), "log(R/r)": ("log_ratio", ".3f")}
    columns |= {"log N": ("log_count", ".3f"), "exponent": ("exponent", ".6f")}
    trust = "too few levels to judge its error"
    if counted.uncertainty is not None:
        trust = f"expect an error of up to about {counted.uncertainty:.1g}; this is no bound"
    why = {"converged": "the estimate had settled", "depth": "that was the last depth asked for"}
    summary = {key: data[key] for key in ("theta", "estimate", "uncertainty", "spectrum", "status")}
    return Report(
        {"name": carpet.name, "class": carpet.kind, **data},
        [level | summary for level in data["levels"]],
        [
            title(carpet),
            Table(columns, data["levels"][:: -1 - len(counted.levels) // 16][::-1]),
            f"estimate  {counted.estimate:.6f}  ({trust})",
            f"spectrum  {counted.spectrum:.6f}  (by optimisation, at θ = {counted.theta:g})",
            f"Stopped at depth {counted.depth}: "
            f"{why.get(counted.stopped, f'the next level passes the limit on {counted.stopped}')}.",
        ],
    )


def survey(summary: Survey, output: Path) -> Report:
    data = plain(summary)
    blocks: list[str | Table] = [
        f"{output}: {summary.records:,} records, of which {summary.resumed:,} were there already."
    ]
    if summary.conjectural:
        blocks.append(f"For {summary.conjectural:,} of them the spectrum is conjectural.")
    if summary.max_gap is not None:
        blocks.append(f"Largest gap to τ*: {summary.max_gap:.1e}.")
    if summary.errors:
        blocks.append(f"{summary.errors:,} could not be read or solved; see each record's 'error'.")
    if summary.transitions:
        rows = [{"n": n, "carpets": times} for n, times in summary.transitions.items()]
        blocks.append(Table({"transitions": ("n", "d"), "carpets": ("carpets", ",d")}, rows))
    failure = f"{summary.failed_checks:,} carpets failed their check; see each record's 'ok'"
    flat = {key: value for key, value in data.items() if key != "transitions"}
    return Report(data, [flat], blocks, failure if summary.failed_checks else None)


def examples(catalogue: Mapping[Carpet, str]) -> Report:
    rows = [
        {"name": c.name, "class": c.kind, "status": c.status, "maps": sum(c.counts), "about": about}
        for c, about in catalogue.items()
    ]
    columns = {"name": ("name", ""), "class": ("class", ""), "spectrum": ("status", "")}
    return Report({"examples": rows}, rows, [Table(columns | {"about": ("about", "")}, rows)])
