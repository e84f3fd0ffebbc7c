"""The lower spectrum, each value between a square that attains it and a bound below."""

from dataclasses import dataclass, field

import numpy as np

from glvar.api.dimensions import dimensions
from glvar.api.spectrum import in_ascending_order
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet, Kind, Status, grid_standing
from glvar.display import Result
from glvar.duality.comparison import DEFAULT_TOLERANCE, require_tolerance
from glvar.duality.formula import Transition
from glvar.errors import InputError
from glvar.geometry.theta import Thetas, theta_array
from glvar.variational.lower.solver import LowerSolver, Sparsest, Square


@dataclass(frozen=True, eq=False)
class LowerSpectrum(Result):
    """Arrays over θ, and the kinks. Those are None for a Barański carpet."""

    kind: Kind
    status: Status
    tol: float
    ok: bool  # whether every value is within tol of its bound
    theta: Floats
    value: Floats
    bound: Floats
    square: tuple[Square, ...] = field(repr=False)
    transitions: tuple[Transition, ...] | None


def require_lower(carpet: Carpet) -> None:
    """Say why, if glvar gives this carpet no lower spectrum."""
    if carpet.kind == "sponge":
        raise InputError(
            "the lower spectrum does not apply to a sponge: its cubes are fixed by words in two "
            "projections at once, and we know no order of blocks that is sparsest for both"
        )


def sparsest_square(carpet: Carpet, theta: float) -> Sparsest:
    require_lower(carpet)
    if carpet.kind == "self-similar":
        value = dimensions(carpet).box
        return Sparsest(value, value, Square(0, 1, ()))
    return LowerSolver(carpet).solve(theta)


def lower_spectrum(
    carpet: Carpet,
    theta: Thetas,
    *,
    tol: float = DEFAULT_TOLERANCE,
    solver: str | None = None,
    progress: Progress | None = None,
) -> LowerSpectrum:
    """The lower spectrum at each θ in [0, 1]: from the box dimension down to the lower dimension.

    >>> import glvar
    >>> found = lower_spectrum(glvar.load("sorted-columns"), 0.2)
    >>> round(float(found.value[0]), 9), [block.column for block in found.square[0].blocks]
    (1.22642311, [1, 2])
    """
    thetas = theta_array(theta)
    require_tolerance(tol)
    require_lower(carpet)
    transitions: tuple[Transition, ...] | None = ()
    if carpet.kind == "self-similar":
        points = [sparsest_square(carpet, 0.0)] * len(thetas)
    else:
        lower = LowerSolver(carpet, solver)
        found = dict(in_ascending_order(thetas, lower.solve, progress))
        points = [found[index] for index in range(len(thetas))]
        kinks = lower.kinks()
        transitions = None
        if kinks is not None:
            transitions = tuple(Transition(at, 1, lower.solve(at).value) for at in kinks)
    value, bound = np.array([(point.value, point.bound) for point in points]).T
    return LowerSpectrum(
        kind=carpet.kind,
        status=grid_standing(carpet),  # Fraser and Yu, arXiv:1611.08857
        tol=tol,
        ok=bool((abs(value - bound) <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        square=tuple(point.square for point in points),
        transitions=transitions,
    )
