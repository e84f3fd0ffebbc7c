"""What a solver of the Assouad spectrum reports at one θ, without its maximisers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from glvar.blocks import Table, as_html
from glvar.display import Result
from glvar.results.transitions import OrderChange

#: Periodic words of columns, which count from 1.
Words = tuple[tuple[int, ...], ...]


class Outcome(NamedTuple):
    """It holds no arrays, so that a long grid on a large carpet stays small."""

    theta: float
    value: float
    bound: float
    order: str | None = None  # of events, for the stage programs
    region: str | None = None  # for Theorem 3.1, with each region's maximum, or NaN if it is empty
    thin: float = np.nan
    thick: float = np.nan
    words: Words | None = None  # the best, on a sofic carpet


@dataclass(frozen=True, eq=False)
class Explained(Result):
    """A maximum. One from `glvar.solve` shows in a notebook how it was found and checked."""

    _account: Callable[[Any], list[str | Table]] | None = field(
        default=None, repr=False, kw_only=True
    )

    def _repr_html_(self) -> str:
        return as_html(self._account(self)) if self._account else super()._repr_html_()


def order_changes(
    found: Sequence[Outcome], solve: Callable[[float], Outcome] | None = None, width: float = 1
) -> tuple[OrderChange, ...]:
    """Where neighbouring outcomes name different orders. `solve` bisects down to this `width`."""

    def between(left: Outcome, right: Outcome) -> list[OrderChange]:
        if left.order is None or right.order is None or left.order == right.order:
            return []
        if solve is None or right.theta - left.theta <= width:
            return [OrderChange(left.theta, right.theta, left.order, right.order)]
        middle = solve((left.theta + right.theta) / 2)
        return between(left, middle) + between(middle, right)

    ascending = sorted(found, key=lambda point: point.theta)
    return tuple(change for pair in pairwise(ascending) for change in between(*pair))
