"""The lower spectrum of a self-similar or full set, in which all squares are equally sparse."""

from glvar.errors import note_unused
from glvar.variational.engine.solution import Solution
from glvar.variational.lower.solver import Square


class ConstantSolver:
    def __init__(self, value: float, solver: str | None) -> None:
        note_unused("the solver", solver, "the spectrum is constant")
        self._value = value

    def solve(self, theta: float) -> Solution[Square]:
        return Solution(self._value, Square(0, 1, ()), bound=self._value)

    def kinks(self) -> list[float]:
        return []
