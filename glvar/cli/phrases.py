"""Lines and tables that several commands print."""

from collections.abc import Mapping, Sequence

import numpy as np

import glvar
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import brief
from glvar.cli.report import Block, Table
from glvar.display import counted, heaviest

MOST_SHOWN = 40
DIMENSIONS = {
    "lower": "lower dimension",
    "hausdorff": "Hausdorff dimension",
    "box": "box dimension",
    "assouad": "Assouad dimension",
}


def title(carpet: Carpet, remark: str | None = None) -> str:
    """The carpet's name and class, with the remark, or else with its spectrum's standing."""
    if remark is None and carpet.status == "conjectural":
        remark = "its spectrum is conjectural"
    line = f"{(carpet.name or 'carpet')[:200]}: {carpet.kind}, {counted(sum(carpet.counts), 'map')}"
    return f"{line}; {remark}" if remark else line


def standing_of(subject: str, status: str) -> str:
    """A remark for a title. The subject ends with its verb."""
    return f"{subject} {'conjectural' if status == 'conjectural' else 'given by a theorem'}"


def cited_as(status: str | None, source: str | None) -> str:
    return f"{status}: {source}" if source else status or ""


def sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."


def above_tolerance(theta: Floats, misses: Floats, tol: float) -> str:
    worst = int(np.nanargmax(misses))
    return f"the gap {misses[worst]:.1e} at θ = {theta[worst]:.10g} is above the tolerance {tol:g}"


def order_changes(changes: Sequence["glvar.OrderChange"]) -> list[str]:
    return [
        f"Between θ = {c.theta_start:.7g} and {c.theta_end:.7g} the order goes from "
        f"{c.before} to {c.after}."
        for c in changes
    ]


def enclosure(
    certificate: "glvar.Certificate | glvar.StageCertificate",
) -> tuple[dict[str, str], list[str]]:
    """A certificate's claim, as data and in words. The last sentence is its standing."""
    data, carpet = certificate.to_dict(), certificate.carpet
    claim = {key: data[key] for key in ("theta", "lower", "upper")}
    subject, standing = "f", "By Theorem 3.1 of arXiv:2401.07168, that maximum is"
    if isinstance(certificate, glvar.StageCertificate):
        subject, standing = "the stage programs", "For this class, that maximum is"
    return claim | {"class": carpet.kind, "status": carpet.status}, [
        title(carpet),
        f"Certified: at θ = {claim['theta']} the maximum of {subject} lies between",
        f"  {claim['lower']}",
        f"  {claim['upper']}",
        f"{standing} the Assouad spectrum."
        if carpet.status == "theorem"
        else "The bounds are proved. That this maximum is the Assouad spectrum is conjectural.",
    ]


def weights_table(carpet: Carpet, vectors: Mapping[str, Floats]) -> list[Block]:
    """Weight vectors side by side: all maps of a small carpet, the heaviest of a large one."""
    rows = [
        {"map": i + 1, "size": " × ".join(map(brief, carpet.sides[i]))}
        | {"copies": carpet.counts[i]}
        | {name: weight(vector[i]) for name, vector in vectors.items()}
        for i in heaviest(np.array(list(vectors.values())), MOST_SHOWN)
    ]
    columns = {"map": ("map", "d"), "size": ("size", "")}
    if max(carpet.counts) > 1:
        columns["copies"] = "copies", "d"
    table = Table(columns | {name: (name, "s") for name in vectors}, rows)
    hidden = len(carpet.scales) - len(rows)
    if hidden:
        return [table, f"{hidden:,} lighter maps are left out; --format json has all."]
    return [table]


def weight(value: float) -> str:
    return "0" if value == 0 else f"{value:.6f}" if value >= 1e-6 else f"{value:.1e}"
