"""What Theorem 3.1 and Theorem A need to know of a set, beside its letters or its function g."""

from typing import NamedTuple

from glvar.arrays import Floats


class Prefix(NamedTuple):
    """Frequencies of the listed maps that long words can have, with their mean A and B − A."""

    weights: Floats
    A: float
    E: float

    @property
    def kappa(self) -> float:
        return 1 + self.E / self.A


class Constants(NamedTuple):
    projection: float  # s
    t_min: float
    least: Prefix  # the least eccentric, at which Γ = κ_min
    most: Prefix

    def phi(self, theta: float) -> float:
        """φ(θ) = (1/θ − 1)/(1 − 1/κ_max), which is infinite at 0."""
        return (1 / theta - 1) / self.flatness if theta else float("inf")

    def theta_at(self, phi: float) -> float:
        return 1 / (1 + phi * self.flatness)

    @property
    def flatness(self) -> float:
        """1 − 1/κ_max, without cancellation."""
        return self.most.E / (self.most.A + self.most.E)

    def by_name(self) -> dict[str, float]:
        kappas = {"kappa_min": self.least.kappa, "kappa_max": self.most.kappa}
        return {"projection": self.projection, "t_min": self.t_min, **kappas}
