"""What a survey records of one carpet, and the records as a table."""

import math
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from glvar.api.dimensions import dimensions, one_dimension
from glvar.api.profile import one_curve
from glvar.api.spectrum import spectrum
from glvar.api.transitions import transitions
from glvar.arrays import Floats
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVE_NAMES, CURVES
from glvar.choices import RecordName
from glvar.classes import family_of
from glvar.display import present, without_options
from glvar.errors import GlvarError
from glvar.formats.files import PathLike
from glvar.formats.theta import theta_grid
from glvar.surveys.journal import Record, read_survey

EXTRAS = get_args(RecordName)

_FLAT = ("source", "class", "status", "transitions", "max_gap", "max_bound_gap", "ok", "error")


@dataclass(frozen=True)
class Job:
    source: str
    carpet: FractalSet | str  # or the reason why there is none
    points: int
    extras: tuple[str, ...]


def unsolved(job: Job) -> Record:
    record: Record = {"source": job.source, "points": job.points}
    record |= dict.fromkeys(("carpet", "notes", "class", "status", "dimensions", "transitions"))
    record |= dict.fromkeys(("max_gap", "ok", "error", "max_bound_gap"))
    record["recorded"] = list(job.extras)
    if isinstance(carpet := job.carpet, str):
        return record | {"error": carpet}
    record |= {"carpet": carpet.to_dict(), "notes": list(map(without_options, carpet.notes))}
    return record | {
        "class": carpet.kind,
        "status": family_of(carpet).standing("assouad_spectrum").status,
    }


def examine(job: Job) -> Record:
    """One record. Whatever goes wrong with a carpet is recorded, and stops nothing."""
    record, carpet, points = unsolved(job), job.carpet, job.points
    if isinstance(carpet, str):
        return record
    try:
        known = present(dimensions(carpet, hausdorff=False))
        record["dimensions"] = {
            k: v
            for k, v in known.items()
            if k not in ("kind", "spectrum_status", "hausdorff", "hausdorff_status")
        }
        inside = []
        if "assouad_spectrum transitions" in family_of(carpet).quick:
            shape = transitions(carpet)
            record["transitions"] = len(shape.transitions)
            inside = [(part.theta_min + part.theta_max) / 2 for part in shape.parts]
        if points and record["status"]:
            curve = spectrum(carpet, [*theta_grid(points), *inside])
            record["ok"] = curve.ok
            record["max_gap"] = _largest(curve.gap)
            record["max_bound_gap"] = _largest(curve.bound - curve.value)
        for name in job.extras:
            _add(record, carpet, name, points)
    except Exception as error:
        expected = isinstance(error, GlvarError)
        record["error"] = str(error) if expected else f"{type(error).__name__}: {error}"
    return record


def _largest(misses: Floats) -> float | None:
    return None if np.isnan(misses).all() else float(abs(misses).max())


def _add(record: Record, carpet: FractalSet, name: str, points: int) -> None:
    is_curve = name in CURVE_NAMES
    found = one_curve(carpet, name, theta_grid(points)) if is_curve else one_dimension(carpet, name)
    if isinstance(found, str):
        record["notes"].append(found)
        return
    values = [None if math.isnan(value) else value for value in found.value.tolist()]
    if is_curve:
        curve = {"theta": theta_grid(points).tolist(), "value": values, "status": found.status}
        record.setdefault("curves", {})[name] = curve
        record["ok"] = record["ok"] and found.ok
    else:
        record["dimensions"] |= {name: values[0], f"{name}_status": found.status}


def survey_table(path: PathLike) -> dict[str, list[Any]]:
    """A survey file as columns of equal length, with one row for each carpet."""
    rows = []
    for record in read_survey(path):
        row = {"source": record["source"], "name": (record["carpet"] or {}).get("name")}
        row |= {key: record.get(key) for key in _FLAT}
        row |= {k: v for k, v in (record.get("dimensions") or {}).items() if k != "status"}
        for name, curve in record.get("curves", {}).items():
            row[f"{CURVES[name]}_status"] = curve["status"]
            row |= {
                f"{CURVES[name]}@{at:.6g}": value
                for at, value in zip(curve["theta"], curve["value"], strict=True)
            }
        rows.append(row | {"notes": "; ".join(record.get("notes") or ())})
    keys = dict.fromkeys(key for row in rows for key in row)
    return {
        key: [row.get(key) for row in rows] for key in sorted(keys, key=lambda key: key == "notes")
    }
