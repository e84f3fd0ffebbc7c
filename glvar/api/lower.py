"""The lower spectrum, each value between a square that attains it and a bound below."""

from dataclasses import dataclass, field

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.carpets.standings import CURVE_NAMES, Status
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.errors import unless_it_fails
from glvar.formats.loading import SetLike, as_carpet
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.progress import solved_at
from glvar.results.curves import Curve
from glvar.results.transitions import Transition
from glvar.variational.lower.solver import Square


@dataclass(frozen=True, eq=False)
class LowerSpectrum(Curve):
    """Arrays over θ, and the kinks. A Barański carpet's take a search: see `transitions`."""

    kind: Kind
    status: Status
    tol: float
    ok: bool  # whether every value is within tol of its bound
    theta: Floats
    value: Floats
    bound: Floats
    square: tuple[Square, ...] = field(repr=False)
    transitions: tuple[Transition, ...] | None

    _COLUMNS = ("theta", "value", "bound", "miss", "status")
    _DETAILS = ("square",)

    @property
    def miss(self) -> Floats:
        """At each θ, the distance to the bound."""
        return abs(self.value - self.bound)


def lower_spectrum(
    carpet: SetLike,
    theta: Thetas | None = None,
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
    carpet, thetas = as_carpet(carpet, "lower spectrum"), thetas_or_grid(theta)
    require_tolerance(tol)
    family = family_of(carpet)
    status = family.status("lower_spectrum")
    lower, transitions = family.lower_solver(solver, tol), None
    with family.within_limits():
        solved = solved_at(thetas, lower.solve, CURVE_NAMES["lower"], progress)
    if "lower_spectrum transitions" in family.quick:
        with unless_it_fails("the kinks of the lower spectrum"):
            transitions = tuple(Transition(at, 1, lower.solve(at).value) for at in lower.kinks())
    value, bound = np.array([(found.value, found.bound) for found in solved]).T
    return LowerSpectrum(
        kind=carpet.kind,
        status=status,
        tol=tol,
        ok=bool((abs(value - bound) <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        square=tuple(found.point for found in solved),
        transitions=transitions,
    )
