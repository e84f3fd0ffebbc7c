"""The classical dimensions, and the constants of the paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import DIMENSIONS, TABLE, Status, together
from glvar.classes import family_of
from glvar.display import Result, optional
from glvar.errors import InputError, unless_it_fails
from glvar.formats.loading import SetLike, as_set
from glvar.limits import DEFAULT_TOLERANCE
from glvar.results.known import FORMULA_ERROR, Known


@dataclass(frozen=True)
class Dimensions(Result):
    """None stands where a quantity does not apply to the class."""

    kind: str
    status: Status  # of the lower, box and Assouad dimensions together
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
    hausdorff: float | None = None  # None also if its two bounds stay apart
    hausdorff_status: Status | None = None
    quasi_assouad: float | None = optional()  # of a random carpet; for the others it is `assouad`
    holds: str | None = optional()


def dimensions(carpet: SetLike, *, hausdorff: bool = True) -> Dimensions:
    """The lower, Hausdorff, box and Assouad dimensions, each with its standing.

    The Hausdorff dimension takes a search, which for a sponge can last seconds. `hausdorff=False`
    leaves it out.

    >>> round(dimensions("plateau").assouad, 10)
    1.6942419136
    """
    family = family_of(carpet := as_set(carpet))
    forms = family.closed_forms()
    box = None if isinstance(forms.box, str) else family.box_dimension()
    numbers: dict[str, Any] = {"box": box, "assouad": forms.assouad, "lower": forms.lower}
    statuses = {
        f"{name}_status": None if value is None else family.status(name)
        for name, value in numbers.items()
    }
    status = together(statuses.values()) if any(statuses.values()) else "conjectural"
    numbers |= statuses | dict(forms.constants)
    with unless_it_fails("the Hausdorff dimension"):
        if hausdorff and isinstance(found := one_dimension(carpet, "hausdorff"), Known):
            numbers |= {"hausdorff": float(found.value[0]), "hausdorff_status": found.status}
    spectrum_status = family.standing("assouad_spectrum").status
    return Dimensions(carpet.kind, status, spectrum_status, holds=family.holds, **numbers)


def four_dimensions(carpet: FractalSet) -> dict[str, Known | str]:
    """The lower, Hausdorff, box and Assouad dimensions; or for each, why there is none."""
    return {name: one_dimension(carpet, name) for name in DIMENSIONS}


def one_dimension(carpet: FractalSet, name: str) -> Known | str:
    family = family_of(carpet)
    try:
        status = family.status(name)
        if name == "hausdorff":
            found = family.hausdorff()
            if not found.ends_meet:
                return _only_between(name, found.lower_bound, found.upper_bound)
            value, error = found.value, found.upper_bound - found.value
        elif name == "box":
            value, is_solved = family.box_dimension(), len(set(family.box_bounds())) > 1
            error = DEFAULT_TOLERANCE * is_solved
        elif name == "lower":
            value, error = getattr(family.closed_forms(), name), 0.0
        elif (assouad := family.closed_forms().assouad) is None:
            return _only_between(name, *family.limit_bounds())
        else:
            value, error = assouad, float(np.ptp(family.limit_bounds()))
    except InputError as refusal:
        return str(refusal)
    return Known(np.array([value]), np.array([error + FORMULA_ERROR]), status)


def _only_between(name: str, least: float, most: float) -> str:
    between = f"between {least - FORMULA_ERROR:.10f} and {most + FORMULA_ERROR:.10f}"
    return f"the {TABLE[name].name} is only known to lie {between}"


def hausdorff_range(carpet: FractalSet) -> Known | str:
    """The middle of the Hausdorff dimension's two bounds, however far apart they are."""
    try:
        found = family_of(carpet).hausdorff()
    except InputError as refusal:
        return str(refusal)
    ends = np.array([[found.lower_bound], [found.upper_bound]])
    return Known(ends.mean(axis=0), np.ptp(ends, axis=0) / 2 + FORMULA_ERROR, found.status)
