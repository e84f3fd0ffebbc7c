"""A carpet's three curves, between its four dimensions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from glvar.api.dimensions import four_dimensions
from glvar.api.intermediate import Intermediate, intermediate
from glvar.api.lower import LowerSpectrum, lower_spectrum
from glvar.api.spectrum import Spectrum, spectrum
from glvar.arrays import Floats, Progress
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVES, Status, together
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.display import Result
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.progress import tracked
from glvar.results.curves import Curve
from glvar.results.known import FORMULA_ERROR, Known


@dataclass(frozen=True)
class FourDimensions(Result):
    lower: float | None
    hausdorff: float | None
    box: float  # on a box-like set, `assouad` is None
    assouad: float


@dataclass(frozen=True, eq=False)
class Profile(Curve):
    """What applies to the carpet. The rest is None or NaN, and `notes` says why."""

    kind: Kind
    status: Status  # of everything together
    ok: bool  # whether every curve passed its own check
    dimensions: FourDimensions
    dimension_status: dict[str, Status | None]
    curve_status: dict[str, Status | None]
    notes: tuple[str, ...]
    theta: Floats
    lower: Floats
    intermediate: Floats
    assouad: Floats

    _COLUMNS = ("theta", "lower", "intermediate", "assouad")

    def _columns(self) -> dict[str, Any]:
        statuses = {f"{name}_status": status for name, status in self.curve_status.items()}
        return super()._columns() | statuses


def profile(
    carpet: CarpetLike, theta: Thetas | None = None, *, progress: Progress | None = None
) -> Profile:
    """The lower spectrum, the intermediate dimensions and the Assouad spectrum at each θ in [0, 1].

    >>> import glvar
    >>> found = profile(glvar.load("two-by-three"), 0.5)
    >>> [round(float(curve[0]), 6) for curve in (found.lower, found.intermediate, found.assouad)]
    [1.153178, 1.361411, 1.522248]
    """
    carpet, thetas = as_carpet(carpet, "profile"), thetas_or_grid(theta)
    ends = four_dimensions(carpet)
    if isinstance(ends["box"], str):  # then nothing applies
        raise InputError(ends["box"])
    curves = {name: one_curve(carpet, name, thetas, progress) for name in tracked(CURVES, "curves")}
    everything = [*ends.values(), *curves.values()]
    known = [found for found in everything if isinstance(found, Known)]
    notes = [found for found in everything if isinstance(found, str)]
    if any(np.isnan(found.value).any() for found in known):
        least = family_of(carpet).covers().least_theta
        notes.append(
            f"the intermediate dimensions are left out below θ = {least!r}, where a "
            "path needs more stages than the limit"
        )
    numbers: dict[str, Any] = {
        name: float(found.value[0]) if isinstance(found, Known) else None
        for name, found in ends.items()
    }
    values = {
        name: found.value if isinstance(found, Known) else np.full(len(thetas), np.nan)
        for name, found in curves.items()
    }
    return Profile(
        kind=carpet.kind,
        status=together(found.status for found in known),
        ok=all(found.ok for found in known),
        dimensions=FourDimensions(**numbers),
        dimension_status=_statuses(ends),
        curve_status=_statuses(curves),
        notes=tuple(notes),
        theta=thetas,
        **values,
    )


def _statuses(results: dict[str, Known | str]) -> dict[str, Status | None]:
    return {
        name: found.status if isinstance(found, Known) else None for name, found in results.items()
    }


def require_curve(carpet: FractalSet, name: str) -> None:
    """Refuse a carpet to which the curve does not apply, without solving the curve."""
    family_of(carpet).status(CURVES[name])
    if name == "intermediate":
        family_of(carpet).covers()


def solve_curve(
    carpet: FractalSet, name: str, thetas: Floats, progress: Progress | None = None
) -> Spectrum | LowerSpectrum | Intermediate:
    if name == "intermediate":
        return intermediate(carpet, thetas, progress=progress, brackets=True)
    return (lower_spectrum if name == "lower" else spectrum)(carpet, thetas, progress=progress)


def one_curve(
    carpet: FractalSet, name: str, thetas: Floats, progress: Progress | None = None
) -> Known | str:
    """The curve, or why it does not apply. A failed solve is not caught."""
    try:
        found = solve_curve(carpet, name, thetas, progress)
    except InputError as refusal:
        return str(refusal)
    return Known(found.value, found.miss + FORMULA_ERROR, found.status, found.ok)
