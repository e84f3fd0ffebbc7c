"""Numbers with their errors and their standing, from which quantities are compared and drawn."""

from dataclasses import dataclass

from glvar.arrays import Floats
from glvar.carpets.standings import Status

FORMULA_ERROR = 1e-10  # added to every error; far above what the closed forms lose


@dataclass(frozen=True, eq=False)
class Known:
    """Values with the size of their errors. A curve has NaN where it is out of reach."""

    value: Floats
    error: Floats
    status: Status
    ok: bool = True
