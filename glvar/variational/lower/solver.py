"""The sparsest square at each θ, and the kinks of the lower spectrum."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.system import occurring
from glvar.display import Result
from glvar.errors import SolveError
from glvar.geometry.theta import rho_of
from glvar.variational.engine.conic import DEFAULT_SOLVER
from glvar.variational.engine.forms import Forms
from glvar.variational.lower.program import Saddle, sparsest
from glvar.variational.lower.search import Word, branch_and_bound, cases
from glvar.variational.lower.terms import Terms

_SIMPLEX = "HIGHS"  # it ends on a vertex, so its words have few blocks and its lines are exact
_ROUNDING = 1e-13
_LEAST_GAP = 1e-11  # of the search, whatever the tolerance
_TRACE = 1e-15  # a smaller share of a word is rounding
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


@dataclass(frozen=True)
class Sparsest:
    value: float
    bound: float
    square: Square


class LowerSolver:
    """A planar carpet that is not self-similar."""

    def __init__(self, carpet: Carpet, solver: str | None = None, tol: float = np.inf) -> None:
        self._sides = [Terms(carpet, axis) for (axis,) in occurring(carpet)]
        default = solver is None or solver.upper() == _SIMPLEX
        self._forms = forms = Forms(None if default else solver)
        self._gap = max(min(tol, forms.worst_error) / 10, _LEAST_GAP)
        vertex = (_SIMPLEX, DEFAULT_SOLVER) if default else (forms.solver,)
        self._solve = partial(sparsest, forms=forms, solvers=vertex)
        self._solve_fast = partial(sparsest, forms=forms, solvers=vertex[::-1])
        self._solve_exactly = partial(sparsest, forms=forms, solvers=(_SIMPLEX, DEFAULT_SOLVER))

    def solve(self, theta: float) -> Sparsest:
        """The least exponent at θ in [0, 1], a square that attains it, and a bound below it."""
        sides = [(t, t.columns.flatness * rho_of(theta) if theta else 0.0) for t in self._sides]
        best = min((_one_column(*side) for side in sides), key=lambda word: word.value)
        bound = min(terms.floor for terms in self._sides)
        try:
            if best.value > bound + _ROUNDING:
                best, bound = self._optimise(sides, best)
        except SolveError as error:
            raise SolveError(f"in the lower spectrum at θ = {theta!r}: {error}") from None
        if abs(best.value - bound) <= _ROUNDING:
            bound = min(bound, best.value)
        return Sparsest(best.value, bound, _square(best))

    def _optimise(self, sides: list[tuple[Terms, float]], best: Word) -> tuple[Word, float]:
        if len(sides) == 1:
            ((terms, W),) = sides
            t = terms.columns.t_min
            found = [self._solve(terms, t, [terms.wide(t)[0]], W)]
            bound = max(found[0].bound(W), terms.floor)
        else:
            best, bound = branch_and_bound(sides, best, self._solve_fast, self._gap)
            terms, t, W = best.terms, best.t, sides[best.terms.axis][1]
            found = [self._solve(terms, t, case(terms.wide(t)[0]), W) for case in cases(terms, W)]
        for y in (terms.filled(saddle.y, W) for saddle in found):
            if (value := terms.value(y, t)) <= best.value + _ROUNDING:
                best = Word(value, terms, y, t)
        return best, bound

    def kinks(self) -> list[float]:
        """Where every b ≤ a, each θ at which the slope jumps.

        The value is convex and piecewise linear in W. Where two of its supporting lines cross,
        either it has a kink, or a solve gives a new line. So no piece is missed.
        """
        (terms,) = self._sides
        t = terms.columns.t_min
        wide = terms.wide(t)[0]
        if wide[0] - terms.floor <= _ROUNDING:
            return []
        first = Saddle(wide[1:], wide[0], wide[1:].max())
        last = Saddle(wide[1:], terms.floor, 0.0)
        pending, found = [(first, last)], []
        while pending:
            left, right = pending.pop()
            W = (left.height - right.height) / (left.fall - right.fall)
            new = self._solve_exactly(terms, t, [wide], W)
            if new.bound(W) > left.bound(W) + _ROUNDING and right.fall < new.fall < left.fall:
                pending += [(new, right), (left, new)]
            else:
                found.append(W)
        apart = [b for a, b in pairwise([0.0, *sorted(found)]) if b - a > _SAME_KINK * b]
        return [float(W / (terms.columns.flatness + W)) for W in apart]


def _one_column(terms: Terms, W: float) -> Word:
    """The word of the sparsest column alone. For large W nothing is sparser."""
    y = terms.filled(np.zeros(len(terms.columns.starts)), W)
    choices = terms.columns.t_min, terms.columns.t_max
    return min((Word(terms.value(y, t), terms, y, t) for t in choices), key=lambda w: w.value)


def _square(word: Word) -> Square:
    columns = word.terms.columns
    y = word.y if word.y.any() else word.terms.filled(word.y, 1.0)
    shares = y / y.sum()
    order = np.argsort(columns.dimensions, kind="stable")
    blocks = tuple(Block(int(j) + 1, float(shares[j])) for j in order[shares[order] > _TRACE])
    flattest = int((columns.E / columns.B)[columns.entry_of].argmax())
    return Square(word.terms.axis, flattest + 1, blocks)
