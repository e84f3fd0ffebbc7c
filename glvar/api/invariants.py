"""Every dimension and curve of the set, in one form: values, errors and a standing.

All are bi-Lipschitz invariants. `profile` and `compare` are built on them.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from glvar.api.dimensions import dimensions
from glvar.api.spectrum import Spectrum, spectrum
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVES, DIMENSIONS, Status, status_of
from glvar.duality.hausdorff import hausdorff
from glvar.errors import InputError
from glvar.geometry.boxlike import box_dimension

if TYPE_CHECKING:
    from glvar.api.intermediate import Intermediate
    from glvar.api.lower import LowerSpectrum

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
    return {name: one_dimension(carpet, name) for name in DIMENSIONS}


def one_dimension(carpet: Carpet, name: str) -> Known | str:
    try:
        status = status_of(carpet, name)
        found = hausdorff(carpet) if name == "hausdorff" else None
    except InputError as refusal:
        return str(refusal)
    if found is None:
        value, error = (
            getattr(dimensions(carpet), name),
            _SOLVED * (name == "box" and carpet.dimension == 3),
        )
        if value is None:
            return str(box_dimension(carpet))
    elif found.ends_meet:
        value, error = found.value, found.upper_bound - found.value
    else:
        return (
            f"the Hausdorff dimension is only known to lie between {found.value - _ROUNDING:.10f} "
            f"and {found.upper_bound + _ROUNDING:.10f}"
        )
    return Known(np.array([value]), np.array([error + _ROUNDING]), status)


def require_curve(carpet: Carpet, name: str) -> None:
    """Refuse a carpet to which the curve does not apply, without solving the curve."""
    status_of(carpet, CURVES[name])
    if name == "intermediate":
        from glvar.api.covers import require_intermediate

        require_intermediate(carpet)


def solve_curve(
    carpet: Carpet, name: str, thetas: Floats, progress: Progress | None = None
) -> "Spectrum | LowerSpectrum | Intermediate":
    from glvar.api.intermediate import intermediate
    from glvar.api.lower import lower_spectrum

    if name == "intermediate":
        return intermediate(carpet, thetas, progress=progress, brackets=True)
    return (lower_spectrum if name == "lower" else spectrum)(carpet, thetas, progress=progress)


def one_curve(
    carpet: Carpet, name: str, thetas: Floats, progress: Progress | None = None
) -> Known | str:
    """The curve, or why it does not apply. A failed solve is not caught."""
    try:
        found = solve_curve(carpet, name, thetas, progress)
    except InputError as refusal:
        return str(refusal)
    return Known(found.value, found.miss + _ROUNDING, found.status, found.ok)
