"""The sparsest square at each θ, and the kinks of the lower spectrum."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from glvar.arrays import ROUNDING
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import occurring
from glvar.display import Result
from glvar.errors import SolveError
from glvar.formats.theta import rho_of
from glvar.variational.engine.conic import SIMPLEX, solver_name, worst_error
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.solution import Solution
from glvar.variational.engine.tangents import crossing, distinct, subdivide
from glvar.variational.lower.search import ColumnWord, branch_and_bound, cases
from glvar.variational.lower.terms import Terms
from glvar.variational.lower.working_set import sparsest

_LEAST_GAP = 1e-11  # of the search, whatever the tolerance
_TRACE = 1e-15  # a smaller share of a word is rounding
_FAR = 1e3  # a W for the last piece
_SAME_KINK = 1e-9  # relative distance in W


@dataclass(frozen=True)
class Block(Result):
    """A run of one column, numbered from 1, and its part of the word's log-width.

    In a sponge `column` is a map, of which the cube fixes the projection on the axes `fixed`.
    """

    column: int
    share: float
    fixed: str | None = None


@dataclass(frozen=True)
class Square(Result):
    """One map repeated, and then blocks of columns (axis 0) or of rows (axis 1), in order."""

    axis: int
    prefix: int  # the map, numbered from 1
    blocks: tuple[Block, ...]


class LowerSolver:
    """A planar carpet that is not self-similar."""

    def __init__(self, carpet: Carpet, solver: str | None = None, tol: float = np.inf) -> None:
        self._sides = [Terms(carpet, axis) for (axis,) in occurring(carpet)]
        # The simplex method ends on a vertex, so its words have few blocks and its lines are exact.
        is_simplex = solver is None or solver.upper() == SIMPLEX
        name = solver_name(None if is_simplex else solver)
        self._gap = max(min(tol, worst_error(name)) / 10, _LEAST_GAP)
        self._solve = partial(sparsest, linear=LinearSolver(SIMPLEX if is_simplex else name))

    def solve(self, theta: float) -> Solution[Square]:
        """The least exponent at θ in [0, 1], a square that attains it, and a bound below it."""
        sides = [(t, t.columns.flatness * rho_of(theta) if theta else 0.0) for t in self._sides]
        best = min((_one_column(*side) for side in sides), key=lambda word: word.value)
        bound = min(terms.floor for terms in self._sides)
        try:
            if best.value > bound + ROUNDING:
                best, bound = self._optimise(sides, best)
        except SolveError as error:
            raise SolveError(f"in the lower spectrum at θ = {theta!r}: {error}") from None
        if abs(best.value - bound) <= ROUNDING:
            bound = min(bound, best.value)
        return Solution(best.value, _square(best), bound=bound)

    def _optimise(
        self, sides: list[tuple[Terms, float]], best: ColumnWord
    ) -> tuple[ColumnWord, float]:
        if len(sides) == 1:
            ((terms, W),) = sides
            t = terms.columns.t_min
            found = [self._solve(terms, t, [terms.wide(t)[0]], W)]
            bound = max(found[0].bound, terms.floor)
        else:
            best, bound = branch_and_bound(sides, best, self._solve, self._gap)
            terms, t, W = best.terms, best.t, sides[best.terms.axis][1]
            found = [self._solve(terms, t, case(terms.wide(t)[0]), W) for case in cases(terms, W)]
        for y in (terms.filled(each.point, W) for each in found):
            if (value := terms.value(y, t)) <= best.value + ROUNDING:
                best = ColumnWord(value, terms, y, t)
        return best, bound

    def kinks(self) -> list[float]:
        """Where every b ≤ a, each θ at which the slope jumps.

        The value is convex and piecewise linear in W. Where two of its supporting lines cross,
        either it has a kink, or a solve gives a new line. So no piece is missed.
        """
        (terms,) = self._sides
        t = terms.columns.t_min
        wide = terms.wide(t)[0]
        if wide[0] - terms.floor <= ROUNDING:
            return []
        linear = LinearSolver()

        def between(left: _SupportingLine, right: _SupportingLine) -> _SupportingLine | None:
            W = crossing(left, right)
            found = sparsest(terms, t, [wide], W, linear)
            slope = -np.asarray(found.multipliers)[-1]
            is_above = found.bound > left.value + left.slope * (W - left.x) + ROUNDING
            is_new = is_above and left.slope < slope < right.slope
            return _SupportingLine(W, found.bound, slope) if is_new else None

        first = _SupportingLine(0.0, wide[0], -wide[1:].max())
        # The last piece is level, so any of its points gives the same line.
        nodes = subdivide([first, _SupportingLine(_FAR, terms.floor, 0.0)], between)
        found = distinct(starmap(crossing, pairwise(nodes)), lambda W: _SAME_KINK * W)
        return [float(W / (terms.columns.flatness + W)) for W in found]


class _SupportingLine(NamedTuple):
    x: float  # W
    value: float
    slope: float


def _one_column(terms: Terms, W: float) -> ColumnWord:
    """The word of the sparsest column alone. For large W nothing is sparser."""
    y = terms.filled(np.zeros(len(terms.columns.starts)), W)
    choices = terms.columns.t_min, terms.columns.t_max
    return min((ColumnWord(terms.value(y, t), terms, y, t) for t in choices), key=lambda w: w.value)


def _square(word: ColumnWord) -> Square:
    columns = word.terms.columns
    y = word.y if word.y.any() else word.terms.filled(word.y, 1.0)
    shares = y / y.sum()
    order = np.argsort(columns.dimensions, kind="stable")
    blocks = tuple(Block(int(j) + 1, float(shares[j])) for j in order[shares[order] > _TRACE])
    flattest = int((columns.E / columns.B)[columns.entry_of].argmax())
    return Square(word.terms.axis, flattest + 1, blocks)
