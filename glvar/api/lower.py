"""The lower spectrum, each value between a square that attains it and a bound below."""

from dataclasses import dataclass, field

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.carpets.standings import CURVE_NAMES, Status, status_of
from glvar.carpets.system import Kind
from glvar.errors import unless_it_fails
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.theta import Thetas
from glvar.geometry.transitions import Transition
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance
from glvar.routes.curves import Curve, solved_at, thetas_or_grid, within_limits
from glvar.routes.lower import lower_solver
from glvar.routes.table import route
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
    carpet: CarpetLike,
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
    carpet, thetas = as_carpet(carpet), thetas_or_grid(theta)
    require_tolerance(tol)
    lower, transitions = lower_solver(carpet, solver, tol), None
    with within_limits(carpet):
        solved = solved_at(thetas, lower.solve, CURVE_NAMES["lower"], progress)
    if route(carpet, "lower_transitions").method == "solver":
        with unless_it_fails("the kinks of the lower spectrum"):
            transitions = tuple(Transition(at, 1, lower.solve(at).value) for at in lower.kinks())
    value, bound = np.array([(found.value, found.bound) for found in solved]).T
    return LowerSpectrum(
        kind=carpet.kind,
        status=status_of(carpet, "lower_spectrum"),
        tol=tol,
        ok=bool((abs(value - bound) <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        square=tuple(found.point for found in solved),
        transitions=transitions,
    )
