"""The classical dimensions, and the constants of the paper."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from glvar.api.sources import is_ordered, sources
from glvar.carpets.carpet import DOMINATED, Carpet, Kind, Status
from glvar.display import Result
from glvar.geometry.chains import chain_dimensions
from glvar.geometry.columns import columns_of


@dataclass(frozen=True)
class Dimensions(Result):
    """None stands where a quantity does not apply to the class."""

    kind: Kind
    status: Status  # of all these numbers together
    spectrum_status: Status
    box: float
    assouad: float
    lower: float | None
    projection: float | None = None
    t_min: float | None = None
    t_max: float | None = None
    kappa_min: float | None = None
    kappa_max: float | None = None
    box_status: Status = "conjectural"
    assouad_status: Status = "conjectural"
    lower_status: Status | None = None


@lru_cache(maxsize=8)
def dimensions(carpet: Carpet) -> Dimensions:
    """The box, Assouad and lower dimensions, each with its standing.

    >>> import glvar
    >>> round(dimensions(glvar.load("plateau")).assouad, 10)
    1.6942419136
    """
    numbers = _by_columns(carpet) if carpet.kind in DOMINATED else _by_chains(carpet)
    cited = sources(carpet)
    status: dict[str, Status] = {
        name: "theorem" if name in cited else "conjectural"
        for name in ("box", "assouad", "lower")
        if numbers[name] is not None
    }
    return Dimensions(
        kind=carpet.kind,
        status="conjectural" if "conjectural" in status.values() else "theorem",
        spectrum_status=carpet.status,
        box_status=status["box"],
        assouad_status=status["assouad"],
        lower_status=status.get("lower"),
        **numbers,
    )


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
    best, is_sponge = max(chains, key=lambda chain: chain.box), carpet.kind == "sponge"
    box = best.box
    if is_sponge and not best.box_attained and len(chains) > 1:
        from glvar.variational.stages.solver import StageSolver

        box = StageSolver(carpet).solve(0.0).value
    lower = min(chain.lower for chain in chains)
    return {
        "box": box,
        "assouad": max(chain.assouad for chain in chains),
        "lower": None if is_sponge and not is_ordered(carpet) else lower,
    }
