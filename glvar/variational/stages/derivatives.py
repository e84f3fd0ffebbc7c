"""The derivatives of the stage programs' maximum in the logarithm of each length.

With μ_j the multiplier of event j, and Y_j the letters that take its side down to its scale,

    ∂V / ∂ log(side k of map m)  =  Σ μ_j Y_j[m],    over the two events of side k.

Where orders of events tie, the value follows the one that gains most.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from glvar.arrays import ROUNDING, Floats, runs
from glvar.errors import ADVICE, SolveError
from glvar.geometry.lengths import Lengths
from glvar.geometry.theta import rho_of
from glvar.variational.engine.derivatives import Maximisers, Rates, of_the_largest
from glvar.variational.engine.solution import Solution
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.solver import StageSolver

_POLISHED_TIE = 1e-11  # orders whose polished values are this near both count


class Derivatives(NamedTuple):
    value: float
    bound: float
    rates: list[Rates]  # for each group of axes
    residual: float = 0.0
    held: float = 0.0  # the part of the value that is owed to no length


def derivatives(solver: StageSolver, lengths: Sequence[Lengths], theta: float) -> Derivatives:
    best, rho, solved = solver.best(theta, all_ties=True), rho_of(theta), {}
    for order in best.tied:
        start = best.solution if order is best.tied[0] else None
        # The multipliers have only half the digits of the bound, so it must be as near as it can.
        solved[order] = order.solve(rho, start, accuracy=ROUNDING)
    value = max(found.value for found in solved.values())
    tied = [order for order, found in solved.items() if found.value >= value - _POLISHED_TIE]
    by_order = [_of_one_order(solver, order.program, rho, solved[order], lengths) for order in tied]
    rates = [of_the_largest(each) for each in zip(*(x.rates for x in by_order), strict=True)]
    if not all(np.isfinite(each).all() for each in rates):
        raise SolveError(f"at θ = {theta!r} near ties leave a derivative undecided. {ADVICE}")
    residual = max(found.residual for found in by_order)
    return Derivatives(value, max(best.bound, value), rates, residual)


def _of_one_order(
    solver: StageSolver,
    program: StageProgram,
    rho: float,
    found: Solution[Floats],
    lengths: Sequence[Lengths],
) -> Derivatives:
    totals = program.totals(rho)
    maximisers = Maximisers(program.rows, totals, program.gains, program.fibre, found)
    stages = [solver.fibres(step.fixed, step.seen) for step in program.order]
    # The share that each listed map has in each stage's letters.
    shares = np.hstack([stage.share for stage in stages])
    letters = np.hstack(
        [run.start + stage.entry_of for stage, run in zip(stages, runs(program.sizes), strict=True)]
    )
    rates = []
    for axes, labels in lengths:
        by_length = sp.csr_array((shares, (np.tile(labels, len(stages)), letters)))
        rates.append(maximisers.rates(by_length, program.changes(axes[0])))
    return Derivatives(found.value, found.bound, rates, maximisers.residual)
