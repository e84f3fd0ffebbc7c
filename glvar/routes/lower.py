"""The solver of the lower spectrum, for a carpet's class."""

from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import status_of
from glvar.errors import note_unused
from glvar.limits import DEFAULT_TOLERANCE
from glvar.routes.dimensions import box_dimension
from glvar.routes.table import route
from glvar.variational.engine.solution import Solution
from glvar.variational.lower.equal_boxes import EqualBoxSolver
from glvar.variational.lower.solver import LowerSolver, Square


class _Constant:
    """A self-similar or full set, in which every square is as sparse as any other."""

    def __init__(self, carpet: Carpet) -> None:
        self._value = box_dimension(carpet)

    def solve(self, theta: float) -> Solution[Square]:
        return Solution(self._value, Square(0, 1, ()), bound=self._value)

    def kinks(self) -> list[float]:
        return []


def lower_solver(
    carpet: Carpet, solver: str | None = None, tol: float = DEFAULT_TOLERANCE
) -> LowerSolver | EqualBoxSolver | _Constant:
    status_of(carpet, "lower_spectrum")
    match route(carpet, "lower_spectrum").method:
        case "constant":
            note_unused("the solver", solver, "the spectrum is constant")
            return _Constant(carpet)
        case "stages":
            return EqualBoxSolver(carpet, solver)
    return LowerSolver(carpet, solver, tol)
