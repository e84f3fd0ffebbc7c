"""Dinkelbach's method: max N(z)/D(z) over a convex set, for N concave and D positive.

Maximise N − λD, set λ to the ratio at the maximiser, and repeat until λ stops moving. This is
Newton's method on the convex function λ ↦ max (N − λD), whose zero is the best ratio.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from glvar.arrays import Floats
from glvar.display import Result
from glvar.errors import SolveError

Point = TypeVar("Point")


@dataclass(frozen=True)
class Iteration(Result):
    """One step: the λ that was tried, and the ratio at the maximiser of N − λD."""

    parameter: float
    ratio: float


@dataclass(frozen=True, eq=False)
class Solution(Result, Generic[Point]):
    """The best ratio, the point that attains it, and the steps that led there."""

    value: float
    point: Point
    history: tuple[Iteration, ...]


def iterate(
    step: Callable[[float], tuple[float, Point]], start: float, tol: float, max_iterations: int = 60
) -> Solution[Point]:
    """Run the method. `step(λ)` gives the ratio at a maximiser of N − λD, and that maximiser."""
    history: list[Iteration] = []
    best = None
    parameter = start
    for _ in range(max_iterations):
        ratio, point = step(parameter)
        history.append(Iteration(parameter, ratio))
        # After the first step λ is an attained ratio, so it can fall only by the solver's noise.
        progress = abs(ratio - parameter) if best is None else ratio - parameter
        if best is None or ratio > best[0]:
            best = ratio, point
        if progress <= tol * max(1.0, abs(ratio)):
            return Solution(*best, tuple(history))
        parameter = ratio
    raise SolveError(
        f"Dinkelbach's method was still moving by {progress:.1e} after {max_iterations} steps. "
        "Check that the maximum is attained, or raise tol"
    )


def iterate_least(
    step: Callable[[float, Floats], tuple[float, Floats, Point]],
    start: float,
    scales: Floats,
    tol: float,
    max_iterations: int = 60,
) -> Solution[Point]:
    """The method for the least of several ratios, after Crouzeix, Ferland and Schaible.

    `step(λ, d)` maximises min_j (N_j − λD_j) / d_j, and gives the least ratio, the denominators and
    the maximiser. Taking d from the step before, and at first `scales`, keeps convergence fast.
    """

    def scaled_step(parameter: float) -> tuple[float, Point]:
        nonlocal scales
        ratio, scales, point = step(parameter, scales)
        return ratio, point

    return iterate(scaled_step, start, tol, max_iterations)
