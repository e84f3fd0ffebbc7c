"""A Bernoulli measure, with its statistics."""

from dataclasses import dataclass

from glvar.arrays import Floats
from glvar.display import Result


@dataclass(frozen=True, eq=False)
class Measure(Result):
    """A probability vector on the listed maps, with its statistics.

    The fields about columns are None for a carpet that has no separated columns.
    """

    weights: Floats
    column_weights: Floats | None
    entropy: float
    fibre_entropy: float | None
    lyapunov: tuple[float, ...]
    gamma: float
