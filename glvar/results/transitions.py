"""Where a curve changes its nature, as every route reports it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from glvar.carpets.standings import Status
from glvar.display import Result, optional

#: Columns are tied at t if |ψ_i − ψ_j| ≤ TIE_TOLERANCE · (|ψ| + t ψ'), averaged over the two.
TIE_TOLERANCE = 4e-15


@dataclass(frozen=True)
class Transition(Result):
    """A θ at which the derivative of this order is the first that does not exist."""

    theta: float
    order: int
    value: float
    word: tuple[int, ...] | None = optional()  # on a sofic carpet, the columns that cause it


@dataclass(frozen=True)
class OrderChange(Result):
    """The best order changes somewhere between two values of θ."""

    theta_start: float
    theta_end: float
    before: str
    after: str


@dataclass(frozen=True)
class Part(Result):
    """An interval of t on which one ψ_j is least. Columns are numbered from 1."""

    column: int
    tied_columns: tuple[int, ...]  # every column with this ψ; `column` is the first
    homogeneous: bool
    t_start: float
    t_end: float
    theta_min: float
    theta_max: float
    contact: int = field(repr=False)  # the first derivative in which the previous part differs


@dataclass(frozen=True)
class Stretch(Result):
    """An interval of θ, with no transition inside, on which the spectrum has one shape."""

    theta_start: float
    theta_end: float
    shape: Literal["convex", "concave", "constant"]


@dataclass(frozen=True)
class Resolution(Result):
    """The size of what a search can miss."""

    value: float  # a departure from the curve that was found
    theta: float  # an order that wins only so briefly
    slope: float  # a jump in the slope of (1 − θ) · spectrum
    edge: float  # anything so near to 0 or 1


@dataclass(frozen=True)
class Transitions(Result):
    """Where a curve changes its nature. A constant one has no parts and no transitions.

    Only Theorem A gives parts, transitions of an order above 1, and convex and concave stretches.
    """

    status: Status
    theta_min: float | None
    theta_max: float | None
    parts: tuple[Part, ...]
    transitions: tuple[Transition, ...]
    curvature: tuple[Stretch, ...]
    tie_tolerance: float = TIE_TOLERANCE
    order_changes: tuple[OrderChange, ...] = ()
    resolution: Resolution | None = None  # None for a formula, from which nothing is missed
    curve: str = "assouad"
    down_to: float = 0.0  # no smaller θ was searched
    complete: bool | None = optional()  # for a sofic carpet: whether there is known to be no other

    def to_table(self) -> dict[str, list[Any]]:
        """A row for each transition, as columns that `pandas.DataFrame` takes."""
        fields = ["theta", "order", "value", *["word"] * (self.complete is not None)]
        columns = {name: [getattr(found, name) for found in self.transitions] for name in fields}
        return columns | {"status": [self.status] * len(self.transitions)}


def caveats(shape: Transitions) -> list[str]:
    """What the search can miss, in the words that every front end uses."""
    notes = []
    if shape.down_to:
        notes.append(f"kinks were sought down to θ = {shape.down_to:g}; there may be more below")
    if (least := shape.resolution) and shape.complete is False:
        notes += [
            "there may be infinitely many transitions, and these are only those that were found",
            f"kinks were sought whose slope jumps by at least {least.slope:.1g}. The search can "
            f"miss a word whose ψ is lower by under {least.value:.1g}; and where g is curved, one "
            f"that is the best for under {least.theta:.1g} of the range of t",
        ]
    elif least and shape.curve == "assouad":
        notes += [
            f"this search can miss a bump under {least.value:g} high, an order that is the best "
            f"for under {least.theta:g} of θ, a kink whose slope jumps by under {least.slope:g} / "
            f"(1 − θ), and anything within {least.edge:g} of 0 or 1",
            "it lists no transition of order 2 or more, and places a stretch's smooth end to 1e-4",
        ]
    elif least:
        notes.append(
            f"the search can miss a kink whose slope jumps by under {least.slope:g} / (θ (1 − θ)), "
            f"one within {least.theta:g} of another, and any within {least.edge:g} of 0 or 1"
        )
    return notes


def of_kinks(
    status: Status,
    curve: str,
    thetas: Iterable[float],
    value: Callable[[float], float],
    resolution: Resolution | None = None,
    down_to: float = 0.0,
) -> Transitions:
    """The result for a curve of which only the kinks are known. It is evaluated downwards in θ."""
    found = tuple(Transition(at, 1, value(at)) for at in sorted(thetas, reverse=True))[::-1]
    return Transitions(
        status, None, None, (), found, (), resolution=resolution, curve=curve, down_to=down_to
    )
