"""One step of Dinkelbach's method for the intermediate dimensions, as in docs/intermediate.md.

    maximise    min over j ≤ 2L of  (E_j − λσ_j) / d_j,   where σ_j = B·Y_j
    and         E_j = H(y_1) + … + H(y_j) + H(η y_(j+1)) + H(η y_(j+2))
    subject to  σ_1 = θ,   σ_2L = 1,   σ_j = A·Y_(j+2)

L periods have 2L + 2 stages. The last equation is posed as (B − A)·Y_j = A·(y_(j+1) + y_(j+2)),
which keeps its precision when the maps are nearly square.
"""

from typing import Any, NamedTuple, Protocol

import cvxpy as cp
import numpy as np

from glvar.geometry.columns import Columns
from glvar.variational.engine.entropy import summing
from glvar.variational.programs.units import Units


class Totals(NamedTuple):
    """What each stage adds. The program is linear in these."""

    B: Any
    B_minus_A: Any
    H: Any
    A: Any
    H_eta: Any


class Sums(Protocol):
    """For each j ≤ 2L, the sum over the stages up to j, and that over the next two."""

    def so_far(self, each: Any) -> Any: ...
    def next_two(self, each: Any) -> Any: ...


def rows_of(stage: Totals, sums: Sums, parameter: Any) -> tuple[Any, Any, Any]:
    """E_j − λσ_j, then σ_j, and σ_j − A·Y_(j+2): for cvxpy, or for column generation."""
    sigma = sums.so_far(stage.B)
    E = sums.so_far(stage.H) + sums.next_two(stage.H_eta)
    return E - parameter * sigma, sigma, sums.so_far(stage.B_minus_A) - sums.next_two(stage.A)


class PathProblem:
    """The program in cvxpy, in `units` that make both θ and the last scale 1.

    Of the last two stages only the columns count.
    """

    def __init__(self, c: Columns, periods: int) -> None:
        rows = 2 * periods
        self.units, self.parameter, self.d = Units(rows), cp.Parameter(), cp.Parameter(rows)
        self.y = y = cp.Variable((rows, len(c.B)))
        self.eta_y = eta_y = cp.Variable((rows + 2, len(c.starts)))
        H, H_eta, lengths = cp.Variable(rows), cp.Variable(rows + 1), cp.Variable(rows + 2)
        least = cp.Variable()

        totals = Totals(y @ c.B, y @ c.E, H, eta_y[1:] @ c.column_A, H_eta)
        surplus, sigma, lag = rows_of(totals, self.units, self.parameter)
        self.ratios = surplus >= least * self.d
        self.end = sigma[-1] == 1
        definitions = [
            eta_y[:rows] == y @ summing(c.fibre).T,
            lengths == cp.sum(eta_y, axis=1),
            _entropies(y, lengths[:rows]) + y @ c.log_count >= H,
            _entropies(eta_y[1:], lengths[1:]) >= H_eta,
        ]
        self.problem = cp.Problem(
            cp.Maximize(least),
            [*self.units.links, self.ratios, self.end, sigma[0] == 1, lag == 0, *definitions],
        )


def _entropies(types: cp.Expression, lengths: cp.Expression) -> cp.Expression:
    """H of each row."""
    each: cp.Expression = -cp.sum(
        cp.rel_entr(types, cp.outer(lengths, np.ones(types.shape[1]))), axis=1
    )
    return each
