"""Dinkelbach's method: max N(z)/D(z) over a convex set, for N concave and D positive.

Maximise N − λD, set λ to the ratio at the maximiser, and repeat until λ stops moving. This is
Newton's method on the convex function λ ↦ max (N − λD), whose zero is the best ratio.
"""

from collections.abc import Callable
from dataclasses import replace

from glvar.errors import SolveError
from glvar.variational.engine.solution import Iteration, Point, Solution

MOST_STEPS = 60
STILL = 1e-10  # λ has stopped moving; a conic solver's noise is a hundredth of this


def iterate(
    step: Callable[[float], Solution[Point]],
    start: float,
    tol: float = STILL,
    max_iterations: int = MOST_STEPS,
) -> Solution[Point]:
    """Run the method. `step(λ)` gives a maximiser of N − λD, with its ratio as the value.

    The result has the best point, and the multipliers and the bound of the last step.
    """
    history: list[Iteration] = []
    best, parameter = None, start
    for _ in range(max_iterations):
        found = step(parameter)
        history.append(Iteration(parameter, found.value, found.solver))
        # After the first step λ is an attained ratio, so it can fall only by the solver's noise.
        progress = abs(found.value - parameter) if best is None else found.value - parameter
        if best is None or found.value > best.value:
            best = found
        if min(progress, found.bound - best.value) <= tol * max(1.0, abs(found.value)):
            return replace(found, value=best.value, point=best.point, history=tuple(history))
        parameter = found.value
    raise SolveError(
        f"Dinkelbach's method was still moving by {progress:.1e} after {max_iterations} steps. "
        "Check that the maximum is attained, or raise tol"
    )
