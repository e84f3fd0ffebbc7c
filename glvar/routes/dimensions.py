"""The four dimensions of a set, each with its error and its standing."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import DIMENSIONS, Status, status_of
from glvar.carpets.system import filled_axes
from glvar.errors import InputError, SolveError
from glvar.formulas import boxlike
from glvar.geometry.chains import ChainDimensions, chain_dimensions, corners_of
from glvar.geometry.columns import box_measure, columns_of
from glvar.geometry.masses import Masses, measure_dimension
from glvar.limits import DEFAULT_TOLERANCE
from glvar.routes.hausdorff import hausdorff_of
from glvar.routes.table import route

FORMULA_ERROR = 1e-10  # added to every error; far above what the closed forms lose
_CONSTANTS = "projection", "t_min", "t_max", "kappa_min", "kappa_max"


@dataclass(frozen=True, eq=False)
class Known:
    """Values with the size of their errors. A curve has NaN where it is out of reach."""

    value: Floats
    error: Floats
    status: Status
    ok: bool = True


@lru_cache(maxsize=8)
def closed_forms(carpet: Carpet) -> dict[str, Any]:
    """The lower and Assouad dimensions, and the paper's constants; None where one does not apply.

    "box" is a pair of bounds. They differ only for a sponge whose best chain is not attained.
    """
    match route(carpet, "dimensions").method:
        case "constant":
            whole = float(filled_axes(carpet))
            return {"box": (whole, whole), "assouad": whole, "lower": whole}
        case "projections":
            found = boxlike.box_dimension(carpet)
            box = None if isinstance(found, str) else found
            return {"box": (box, box), "assouad": None, "lower": None}
        case "columns":
            c = columns_of(carpet)
            return {name: getattr(c, name) for name in _CONSTANTS} | {
                "box": (c.projection + c.t_min,) * 2,
                "assouad": c.projection + c.t_max,
                "lower": c.projection + float(c.dimensions.min()),
            }
    chains = realised_chains(carpet)
    least = most = max(chain.box for chain in chains)
    if route(carpet, "dimensions").method != "chains" and len(chains) > 1:
        least = max(
            chain.box if chain.box_attained else measure_dimension(carpet, chain.box_measure)
            for chain in chains
        )
    return {
        "box": (min(least, most), most),
        "assouad": max(chain.assouad for chain in chains),
        "lower": min(chain.lower for chain in chains),
    }


def realised_chains(carpet: Carpet) -> list[ChainDimensions]:
    """Those that some word realises. On four axes that can take a linear program."""
    chains = chain_dimensions(carpet)
    if all(chain.is_known_to_occur for chain in chains):
        return chains
    from glvar.variational.programs.passages import pass_strictly

    corners = carpet.logs[corners_of(carpet.logs)]
    return [
        chain
        for chain in chains
        if chain.is_known_to_occur or pass_strictly(corners, [k for k, *_ in chain.groups[::-1]])
    ]


@lru_cache(maxsize=8)
def box_dimension(carpet: Carpet) -> float:
    """Where the closed forms leave it open, it is T(0) by the stage programs at one scale."""
    least, most = closed_forms(carpet)["box"]
    if least == most:
        return most  # type: ignore[no-any-return]  # None, for some box-like sets
    from glvar.variational.measures.moments import MomentSolver

    box = MomentSolver(Masses(carpet, np.zeros(len(carpet.scales)))).solve(0.0).value
    if not least - DEFAULT_TOLERANCE <= box <= most + DEFAULT_TOLERANCE:
        raise SolveError(f"the box dimension {box} is outside its bounds [{least}, {most}]")
    return box


def measure_of_box_dimension(carpet: Carpet) -> Floats:
    """The letter frequencies that most approximate cubes of a small scale begin with."""
    method = route(carpet, "dimensions").method
    if method == "columns":
        return columns_of(carpet).expand(box_measure(columns_of(carpet)))
    best = max(realised_chains(carpet), key=lambda chain: chain.box)
    if method == "chains" or best.box_attained:
        return best.box_measure
    from glvar.variational.stages.solver import StageSolver

    stages = StageSolver(carpet).solve(0.0).stages
    return next(s.weights for s in stages if s.weights is not None and s.length)


def four_dimensions(carpet: Carpet) -> dict[str, Known | str]:
    """The lower, Hausdorff, box and Assouad dimensions; or for each, why there is none."""
    return {name: one_dimension(carpet, name) for name in DIMENSIONS}


def one_dimension(carpet: Carpet, name: str) -> Known | str:
    try:
        status = status_of(carpet, name)
        found = hausdorff_of(carpet) if name == "hausdorff" else None
    except InputError as refusal:
        return str(refusal)
    if found and not found.ends_meet:
        return (
            f"the Hausdorff dimension is only known to lie between "
            f"{found.lower_bound - FORMULA_ERROR:.10f} and {found.upper_bound + FORMULA_ERROR:.10f}"
        )
    if found:
        value, error = found.value, found.upper_bound - found.value
    elif name == "box":
        least, most = closed_forms(carpet)["box"]
        if most is None:
            return str(boxlike.box_dimension(carpet))
        value, error = box_dimension(carpet), DEFAULT_TOLERANCE * (least != most)
    else:
        value, error = closed_forms(carpet)[name], 0.0
    return Known(np.array([value]), np.array([error + FORMULA_ERROR]), status)


def hausdorff_range(carpet: Carpet) -> Known | str:
    """The middle of the Hausdorff dimension's two bounds, however far apart they are."""
    try:
        found = hausdorff_of(carpet)
    except InputError as refusal:
        return str(refusal)
    ends = np.array([[found.lower_bound], [found.upper_bound]])
    return Known(ends.mean(axis=0), np.ptp(ends, axis=0) / 2 + FORMULA_ERROR, found.status)
