"""The classical dimensions, and the constants of the paper."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status, standing, status_of, together
from glvar.carpets.system import DOMINATED, Kind
from glvar.display import Result
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.boxlike import box_dimension
from glvar.geometry.chains import chain_dimensions
from glvar.geometry.columns import box_measure, columns_of
from glvar.geometry.masses import Masses


@dataclass(frozen=True)
class Dimensions(Result):
    """None stands where a quantity does not apply to the class."""

    kind: Kind
    status: Status  # of all these numbers together
    spectrum_status: Status | None
    box: float  # on a box-like set this may be None, and `assouad` is
    assouad: float
    lower: float | None
    projection: float | None = None
    t_min: float | None = None
    t_max: float | None = None
    kappa_min: float | None = None
    kappa_max: float | None = None
    box_status: Status | None = "conjectural"
    assouad_status: Status | None = "conjectural"
    lower_status: Status | None = None


def dimensions(carpet: CarpetLike) -> Dimensions:
    """The box, Assouad and lower dimensions, each with its standing.

    >>> import glvar
    >>> round(dimensions(glvar.load("plateau")).assouad, 10)
    1.6942419136
    """
    return _dimensions(as_carpet(carpet))


@lru_cache(maxsize=8)
def _dimensions(carpet: Carpet) -> Dimensions:
    numbers: dict[str, Any]
    if carpet.kind == "box-like":
        box = box_dimension(carpet)
        numbers = {"box": None if isinstance(box, str) else box, "assouad": None, "lower": None}
    else:
        numbers = _by_columns(carpet) if carpet.kind in DOMINATED else _by_chains(carpet)
    statuses = {
        f"{name}_status": None if numbers[name] is None else status_of(carpet, name)
        for name in ("box", "assouad", "lower")
    }
    spectrum_status = standing(carpet, "assouad_spectrum").status
    status = together(statuses.values()) if any(statuses.values()) else "conjectural"
    numbers |= statuses
    return Dimensions(carpet.kind, status, spectrum_status, **numbers)


def measure_of_box_dimension(carpet: Carpet) -> Floats:
    """The letter frequencies that most approximate cubes of a small scale begin with."""
    if carpet.kind in DOMINATED:
        return columns_of(carpet).expand(box_measure(columns_of(carpet)))
    best = max(chain_dimensions(carpet), key=lambda chain: chain.box)
    if carpet.kind == "sponge" and not best.box_attained:
        from glvar.variational.stages.solver import StageSolver

        stages = StageSolver(carpet).solve(0.0).stages
        return next(s.weights for s in stages if s.weights is not None and s.length)
    return best.box_measure


def _by_columns(carpet: Carpet) -> dict[str, Any]:
    columns = columns_of(carpet)
    s, constants = columns.projection, ("projection", "t_min", "t_max", "kappa_min", "kappa_max")
    return {name: getattr(columns, name) for name in constants} | {
        "box": s + columns.t_min,
        "assouad": s + columns.t_max,
        "lower": s + float(columns.dimensions.min()),
    }


def _by_chains(carpet: Carpet) -> dict[str, Any]:
    chains = chain_dimensions(carpet)
    best = max(chains, key=lambda chain: chain.box)
    box = best.box
    if carpet.kind == "sponge" and not best.box_attained and len(chains) > 1:
        from glvar.variational.measures.moments import MomentSolver

        box = MomentSolver(Masses(carpet, np.zeros(len(carpet.scales)))).solve(0.0).value
    return {
        "box": box,
        "assouad": max(chain.assouad for chain in chains),
        "lower": min(chain.lower for chain in chains),
    }
