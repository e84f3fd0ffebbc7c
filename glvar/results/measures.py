"""Bernoulli and Markov measures, as results hold them."""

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


@dataclass(frozen=True)
class MarkovStep(Result):
    """At this position of the word and at the vertex `source`, the chance of taking this map."""

    position: int
    column: int
    source: str
    target: str
    map: int
    probability: float
    weight: float  # how often that happens, among all the steps over this word


@dataclass(frozen=True)
class MarkovMeasure(Result):
    """A measure on the paths that spell one periodic word of columns, and its share of w."""

    word: tuple[int, ...]
    share: float
    steps: tuple[MarkovStep, ...]


@dataclass(frozen=True, eq=False)
class CarpetWeights(Result):
    """The probability vectors that v and w use at the levels where this carpet is drawn."""

    carpet: int
    chance: float
    v: Floats
    w: Floats
