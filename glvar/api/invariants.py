"""Every dimension and curve that glvar knows, in one form: values, errors and a standing.

All are bi-Lipschitz invariants. `profile` and `compare` are built on them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from glvar.api.dimensions import dimensions
from glvar.api.intermediate import intermediate, least_theta, require_intermediate
from glvar.api.lower import lower_spectrum, require_lower
from glvar.api.spectrum import spectrum
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet, Status, grid_standing
from glvar.duality.hausdorff import hausdorff
from glvar.errors import InputError

_ROUNDING = 1e-10  # added to every error; far above what the closed forms lose
_SOLVED = 1e-8  # the box dimension of a sponge may come from a stage program


@dataclass(frozen=True, eq=False)
class Known:
    """Values with the size of their errors. A curve has NaN where it is out of reach."""

    value: Floats
    error: Floats
    status: Status
    ok: bool = True


def four_dimensions(carpet: Carpet) -> dict[str, Known | str]:
    """The lower, Hausdorff, box and Assouad dimensions; or for each, why there is none."""

    def known(value: float, error: float, status: Status) -> Known:
        return Known(np.array([value]), np.array([error + _ROUNDING]), status)

    def by_measures() -> Known:
        found = hausdorff(carpet)
        return known(found.value, found.upper_bound - found.value, found.status)

    exact = dimensions(carpet)
    lower: Known | str = "the lower dimension of a sponge needs maps that all rank the axes alike"
    if exact.lower is not None and exact.lower_status is not None:
        lower = known(exact.lower, 0, exact.lower_status)
    return {
        "lower": lower,
        "hausdorff": or_reason(by_measures),
        "box": known(exact.box, _SOLVED if carpet.kind == "sponge" else 0, exact.box_status),
        "assouad": known(exact.assouad, 0, exact.assouad_status),
    }


def or_reason(compute: Callable[[], Known]) -> Known | str:
    """The result, or why it does not apply. A failed solve is not caught."""
    try:
        return compute()
    except InputError as refusal:
        return str(refusal)


def lower_curve(carpet: Carpet, thetas: Floats, progress: Progress | None = None) -> Known:
    found = lower_spectrum(carpet, thetas, progress=progress)
    return Known(found.value, abs(found.value - found.bound) + _ROUNDING, found.status, found.ok)


def intermediate_curve(carpet: Carpet, thetas: Floats, progress: Progress | None = None) -> Known:
    require_intermediate(carpet)
    (value, error), ok = np.full((2, len(thetas)), np.nan), True
    if (reached := (thetas == 0) | (thetas >= least_theta(carpet))).any():
        found = intermediate(carpet, thetas[reached], progress=progress)
        value[reached], error[reached], ok = found.value, found.miss + _ROUNDING, found.ok
    return Known(value, error, grid_standing(carpet), ok)


def assouad_curve(carpet: Carpet, thetas: Floats, progress: Progress | None = None) -> Known:
    found = spectrum(carpet, thetas, progress=progress)
    return Known(found.value, found.miss + _ROUNDING, found.status, found.ok)


def require_curve(carpet: Carpet, curve: str) -> None:
    """Refuse a class to which the curve does not apply, without solving anything."""
    if curve == "lower":
        require_lower(carpet)
    if curve == "intermediate":
        require_intermediate(carpet)


CURVES = {"lower": lower_curve, "intermediate": intermediate_curve, "assouad": assouad_curve}
