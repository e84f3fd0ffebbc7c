"""The lower spectrum, each value between a square that attains it and a bound below."""

from dataclasses import dataclass, field

import numpy as np

from glvar.api.curves import Curve, solved_at, thetas_or_grid, within_limits
from glvar.api.dimensions import dimensions
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVE_NAMES, Status, status_of
from glvar.carpets.system import Kind
from glvar.duality.comparison import require_tolerance
from glvar.duality.formula import Transition
from glvar.errors import note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.theta import Thetas
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.lower.equal_boxes import EqualBoxSolver
from glvar.variational.lower.solver import LowerSolver, Sparsest, Square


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

    @property
    def miss(self) -> Floats:
        """At each θ, the distance to the bound."""
        return abs(self.value - self.bound)


class _Constant:
    """A self-similar set, in which every square is as sparse as any other."""

    def __init__(self, carpet: Carpet) -> None:
        self._value = dimensions(carpet).box

    def solve(self, theta: float) -> Sparsest:
        return Sparsest(self._value, self._value, Square(0, 1, ()))

    def kinks(self) -> list[float]:
        return []


def lower_solver(
    carpet: Carpet, solver: str | None = None, tol: float = DEFAULT_TOLERANCE
) -> LowerSolver | EqualBoxSolver | _Constant:
    status_of(carpet, "lower_spectrum")
    if carpet.kind == "self-similar":
        note_unused("the solver", solver, "a self-similar set needs no program")
        return _Constant(carpet)
    return (
        EqualBoxSolver(carpet, solver)
        if carpet.dimension == 3
        else LowerSolver(carpet, solver, tol)
    )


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
        points = solved_at(thetas, lower.solve, CURVE_NAMES["lower"], progress)
        if carpet.kind != "baranski":
            transitions = tuple(Transition(at, 1, lower.solve(at).value) for at in lower.kinks())
    value, bound = np.array([(point.value, point.bound) for point in points]).T
    return LowerSpectrum(
        kind=carpet.kind,
        status=status_of(carpet, "lower_spectrum"),
        tol=tol,
        ok=bool((abs(value - bound) <= tol).all()),
        theta=thetas,
        value=value,
        bound=bound,
        square=tuple(point.square for point in points),
        transitions=transitions,
    )
