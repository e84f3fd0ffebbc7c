"""The objective f of Theorem 3.1 of arXiv:2401.07168, in NumPy, and where each region ends.

thin,  φ(θ, v) ≤ Γ(w):   f = s + h(w) / χ2(w)
thick, φ(θ, v) ≥ Γ(w):   f = s + t_min + (h(w) − t_min χ2(w)) / (φ(θ, v) χ1(w))

As θ falls to 1/κ_max the thin region shrinks to the most eccentric maps, and then is empty. The
thick region does the same as θ rises to 1/κ_min, on the least eccentric.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from glvar.arrays import EPSILON, Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number
from glvar.carpets.system import GATZOURAS_LALLEY, require_class
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import inner_theta, rho_of
from glvar.geometry.columns import Columns, columns_of
from glvar.geometry.measure import measure, probability_vector
from glvar.variational.programs.regions import Prefixes
from glvar.variational.theorem.alphabets import Alphabet, of_columns

RegionName = Literal["thin", "thick"]


def theorem_columns(carpet: Carpet) -> Columns:
    """The columns of a carpet to which Theorem 3.1 applies."""
    instead = "The method stages applies to it"
    require_class(carpet, GATZOURAS_LALLEY, "Theorem 3.1, which needs b < a,", instead)
    return columns_of(carpet)


def evaluate(letters: Alphabet, rho: float, v: Floats, w: Floats, h: float) -> float:
    """f at weights on the prefixes and on the maps, given the fibre entropy h of w."""
    m, p = letters.maps, letters.prefixes
    chi1, chi2 = m.A.dot(w), m.B.dot(w)
    phi = p.B.dot(v) / p.E.dot(v) / rho
    if phi <= chi2 / chi1:
        return float(letters.projection + h / chi2)
    return float(letters.projection + m.t_min + (h - m.t_min * chi2) / (phi * chi1))


def objective(carpet: CarpetLike, theta: Number, v: ArrayLike, w: ArrayLike) -> float:
    """f(θ, v, w), which for every pair is at most the spectrum at θ."""
    carpet = as_carpet(carpet, "objective of Theorem 3.1")
    columns = theorem_columns(carpet)
    first, second = probability_vector(carpet, v, "v"), probability_vector(carpet, w, "w")
    # Equal maps listed apart may be weighted unevenly, so the entropy is taken before merging.
    h = measure(carpet, second).fibre_entropy or 0.0
    merged = [np.bincount(columns.entry_of, vector).astype(float) for vector in (first, second)]
    letters = of_columns(columns, every_prefix=True)
    return evaluate(letters, rho_of(inner_theta(theta)), merged[0], merged[1], h)


def extreme_prefix(p: Prefixes, region: RegionName) -> int:
    """A prefix that the region keeps to its end."""
    eccentricity = p.E / p.A  # κ − 1
    return int(eccentricity.argmax() if region == "thin" else eccentricity.argmin())


def rho_in(p: Prefixes, region: RegionName, theta: float) -> float | None:
    """ρ, or None if the region is empty. A θ within rounding of 1/κ counts as 1/κ."""
    rho, last = rho_of(theta), extreme_prefix(p, region)
    edge = float(p.A[last] / p.E[last])
    if (rho >= edge) == (region == "thin"):
        return rho
    return edge if abs(rho / edge - 1) <= 4 * EPSILON * min(1 + rho, 1e7) else None


def offset_of(region: RegionName, letters: Alphabet) -> float:
    """What the region's ratio lacks of f."""
    return letters.projection + (0.0 if region == "thin" else letters.maps.t_min)
