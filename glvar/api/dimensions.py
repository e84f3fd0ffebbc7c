"""The classical dimensions, and the constants of the paper."""

from dataclasses import dataclass
from functools import lru_cache

from glvar.display import Result
from glvar.geometry.carpet import DOMINATED, Carpet, Kind, Status, standing
from glvar.geometry.chains import chain_dimensions
from glvar.geometry.columns import columns_of


@dataclass(frozen=True)
class Dimensions(Result):
    """None stands where a quantity does not apply to the class."""

    kind: Kind
    status: Status  # of these numbers
    spectrum_status: Status
    box: float
    assouad: float
    lower: float | None
    projection: float | None = None
    t_min: float | None = None
    t_max: float | None = None
    kappa_min: float | None = None
    kappa_max: float | None = None


@lru_cache(maxsize=8)
def dimensions(carpet: Carpet) -> Dimensions:
    """The box, Assouad and lower dimensions.

    >>> import glvar
    >>> round(dimensions(glvar.load("plateau")).assouad, 10)
    1.6942419136
    """
    if carpet.kind in DOMINATED:
        columns = columns_of(carpet)
        s = columns.projection
        return Dimensions(
            carpet.kind,
            standing(carpet, DOMINATED),
            carpet.status,
            box=s + columns.t_min,
            assouad=s + columns.t_max,
            lower=s + float(columns.dimensions.min()),
            projection=s,
            t_min=columns.t_min,
            t_max=columns.t_max,
            kappa_min=columns.kappa_min,
            kappa_max=columns.kappa_max,
        )
    chains = chain_dimensions(carpet)
    best, assouad = max(chains, key=lambda chain: chain.box), max(c.assouad for c in chains)
    if carpet.kind != "sponge":
        lower = min(chain.lower for chain in chains)
        return Dimensions(
            carpet.kind, standing(carpet, ["baranski"]), carpet.status, best.box, assouad, lower
        )
    box = best.box
    if not best.box_attained and len(chains) > 1:
        from glvar.variational.stages.solver import StageSolver

        box = StageSolver(carpet).solve(0.0).value
    return Dimensions(carpet.kind, "conjectural", carpet.status, box, assouad, None)
