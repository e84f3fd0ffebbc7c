"""Where each region of Theorem 3.1 ends.

As θ falls to 1/κ_max the thin region shrinks to the most eccentric maps, and then is empty. The
thick region does the same as θ rises to 1/κ_min, on the least eccentric.
"""

from typing import Literal

from glvar.arrays import EPSILON
from glvar.geometry.columns import Columns
from glvar.geometry.theta import rho_of

RegionName = Literal["thin", "thick"]


def extreme_map(c: Columns, region: RegionName) -> int:
    """A map that the region keeps to its end."""
    eccentricity = c.E / c.A  # κ − 1
    return int(eccentricity.argmax() if region == "thin" else eccentricity.argmin())


def rho_in(c: Columns, region: RegionName, theta: float) -> float | None:
    """ρ, or None if the region is empty. A θ within rounding of 1/κ counts as 1/κ."""
    rho, last = rho_of(theta), extreme_map(c, region)
    edge = float(c.A[last] / c.E[last])
    if (rho >= edge) == (region == "thin"):
        return rho
    return edge if abs(rho / edge - 1) <= 4 * EPSILON * min(1 + rho, 1e7) else None
