"""The search for the kinks of a curve from its tangents. Each curve says where one can hide."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Protocol, TypeVar

import numpy as np

from glvar.progress import metered

_INSIDE = 0.02  # a cut is at least this part of an interval from its ends


class Tangent(Protocol):
    """A point of the curve, and the slope there; at a kink, any slope between its two."""

    @property
    def x(self) -> float: ...
    @property
    def value(self) -> float: ...
    @property
    def slope(self) -> float: ...


Node = TypeVar("Node", bound=Tangent)


def subdivide(first: Sequence[Node], between: Callable[[Node, Node], Node | None]) -> list[Node]:
    """Add nodes until `between` asks for no more: it gives None where no kink can hide.

    The nodes may ascend or descend, and they are visited in that order.
    """
    nodes, pending = [first[0]], list(first[:0:-1])
    with metered("kinks") as meter:
        while pending:
            if (middle := between(nodes[-1], pending[-1])) is None:
                nodes.append(pending.pop())
                meter((nodes[-1].x - first[0].x) / (first[-1].x - first[0].x))
            else:
                pending.append(middle)
    return nodes


def crossing(left: Tangent, right: Tangent) -> float:
    """Where two tangents meet, which is ever nearer to a kink between them; NaN if nowhere."""
    if left.slope == right.slope:
        return np.nan
    rise = right.value - left.value - right.slope * (right.x - left.x)
    return left.x + rise / (left.slope - right.slope)


def towards_kink(left: Tangent, right: Tangent) -> float:
    """Where to look next for a kink: near the tangents' crossing, or else in the middle."""
    share = (crossing(left, right) - left.x) / (right.x - left.x)
    share = min(max(share, _INSIDE), 1 - _INSIDE) if -_INSIDE < share < 1 + _INSIDE else 0.5
    return left.x + share * (right.x - left.x)


def distinct(places: Iterable[float], nearest: Callable[[float], float]) -> list[float]:
    """In ascending order, without those that are within `nearest(x)` of the one before."""
    return [x for before, x in pairwise([-np.inf, *sorted(places)]) if x - before > nearest(x)]


def with_clearances(candidates: Sequence[float]) -> list[tuple[float, float]]:
    """Ascending values of θ, each with its distance to the nearest other one, or to 0 or 1."""
    gaps = np.diff([0, *candidates, 1])
    return list(zip(candidates, np.minimum(gaps[:-1], gaps[1:]).tolist(), strict=True))
