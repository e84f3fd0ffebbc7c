"""What every solve returns, and how near its two bounds must be."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar, cast

import cvxpy as cp
import numpy as np

from glvar.arrays import Floats, allowance
from glvar.display import Result

Point = TypeVar("Point")
Other = TypeVar("Other")

#: A solve goes on until its bounds are this near. It is a fiftieth of the default tolerance.
ACCURACY = 2e-10


@dataclass(frozen=True)
class Iteration(Result):
    """One step: the λ that was tried, and the ratio at the maximiser of N − λD."""

    parameter: float
    ratio: float
    solver: str | None = None  # that found the maximiser, by its name in cvxpy


@dataclass(frozen=True)
class Polish(Result):
    """How the engine reached its point and its bound, after any steps of Dinkelbach's method."""

    method: str  # "Newton's method", or "column generation", which has it after each round
    solver: str | None  # of the linear programs in column generation
    rounds: int


@dataclass(frozen=True, eq=False)
class Solution(Result, Generic[Point]):
    """A feasible point and its `value`, with multipliers and the `bound` that they give.

    The optimum lies between the two: the bound is above a maximum, and below a minimum. It is
    infinite if none was computed.
    """

    value: float
    point: Point
    history: tuple[Iteration, ...] = ()  # of Dinkelbach's method, for a ratio
    multipliers: Floats | None = field(default=None, repr=False)  # in the order of the constraints
    bound: float = np.inf
    solver: str | None = None  # the last that cvxpy ran on the way to the point
    polish: Polish | None = None
    notes: tuple[str, ...] = ()  # on what failed, and what answered in its place

    @property
    def is_infeasible(self) -> bool:
        """Whether the multipliers show that no point meets the constraints."""
        return self.bound == -np.inf

    def is_within(self, error: float) -> bool:
        """Whether the two bounds are this near, for the size of the value."""
        return self.value > -np.inf and bool(
            abs(self.bound - self.value) <= error * allowance(self.value)
        )


def with_point(found: Solution[Point], point: Other) -> Solution[Other]:
    """The same solution, with its point in another form."""
    return replace(cast(Solution[Other], found), point=point)


class Values(Mapping[cp.Variable, Floats]):
    """A point that cannot be changed. Variables are told by their number, which pickling keeps."""

    def __init__(self, pairs: Iterable[tuple[cp.Variable, Floats]] = ()) -> None:
        self._pairs = {pair[0].id: pair for pair in pairs}

    def __getitem__(self, variable: cp.Variable) -> Floats:
        return self._pairs[getattr(variable, "id", -1)][1]

    def __iter__(self) -> Iterator[cp.Variable]:
        return (variable for variable, _ in self._pairs.values())

    def __len__(self) -> int:
        return len(self._pairs)

    def __repr__(self) -> str:
        return repr(dict(self._pairs.values()))
