"""The derivatives of the stage programs' maximum in the logarithm of each length.

With μ_j the multiplier of event j, and Y_j the letters that take its side down to its scale,

    ∂V / ∂ log(side k of map m)  =  Σ μ_j Y_j[m],    over the two events of side k.

Where orders of events tie, the value follows the one that gains most.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from glvar.arrays import RESIDUAL, ROUNDING, Floats, runs
from glvar.errors import ADVICE, SolveError
from glvar.geometry.lengths import Lengths
from glvar.geometry.theta import rho_of
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.engine.derivatives import Maximisers, Rates, of_the_largest
from glvar.variational.engine.solution import Solution
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.order import OrderSolver
from glvar.variational.stages.solver import StageSolver

NEAR_TIE_ERROR = 1e-6  # what a derivative may lose near a tie, before that is reported
_POLISHED_TIE = 1e-11  # orders whose polished values are this near both count


class Derivatives(NamedTuple):
    value: float
    bound: float
    rates: list[Rates]  # for each group of axes
    residual: float = 0.0
    held: float = 0.0  # the part of the value that is owed to no length
    noise: float = 0.0  # an estimate of what rounding does to the rates


def derivatives(solver: StageSolver, lengths: Sequence[Lengths], theta: float) -> Derivatives:
    best, rho, solved = solver.best(theta, all_ties=True), rho_of(theta), {}
    for order in best.tied:
        start = best.solution if order is best.tied[0] else None
        # The multipliers have only half the digits of the bound, so it must be as near as it can.
        solved[order] = order.solve(rho, start, accuracy=ROUNDING)
    value = max(found.value for found in solved.values())
    tied = {order: found for order, found in solved.items() if found.value >= value - _POLISHED_TIE}
    by_order = []
    for order, (source, lift) in _sources_of_multipliers(tied).items():
        found = tied[order]
        if source is not order:
            found = replace(found, multipliers=order.by_row(_by_event(source, tied[source])))
        own = _of_one_order(solver, order.program, rho, found, lengths)
        if source is order or own.residual <= max(DEFAULT_TOLERANCE, 10 * lift):
            by_order.append(own)  # otherwise no maximiser of this order reaches the source's value
    rates = [of_the_largest(each) for each in zip(*(x.rates for x in by_order), strict=True)]
    if not all(np.isfinite(each).all() for each in rates):
        raise SolveError(f"at θ = {theta!r} near ties leave a derivative undecided. {ADVICE}")
    residual, noise = max(x.residual for x in by_order), max(x.noise for x in by_order)
    return Derivatives(value, max(best.bound, value), rates, residual, noise=noise)


def _by_event(order: OrderSolver, found: Solution[Floats]) -> dict[str, float]:
    return order.by_event(np.asarray(found.multipliers))


def _sources_of_multipliers(
    tied: dict[OrderSolver, Solution[Floats]],
) -> dict[OrderSolver, tuple[OrderSolver, float]]:
    """For each order, the one whose multipliers it takes, and by how much they must be raised.

    An order can come within 1e-11 of the best with quite other multipliers, and yet make no corner
    in the maximum. The best order's multipliers then bound both, which at a corner they cannot. So
    the multipliers that bound the most orders are preferred.
    """
    lifts = {}
    for source, found in tied.items():
        mu = _by_event(source, found)
        every = {order: order.raised(order.by_row(mu)) for order in tied}
        lifts[source] = {o: x for o, x in every.items() if x <= NEAR_TIE_ERROR or o is source}
    ranked = sorted(tied, key=lambda source: (-len(lifts[source]), max(lifts[source].values())))
    return {o: next((a, lifts[a][o]) for a in ranked if o in lifts[a]) for o in tied}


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
    rates, magnification = [], 0.0
    for axes, labels in lengths:
        by_length = sp.csr_array((shares, (np.tile(labels, len(stages)), letters)))
        changes = program.changes(axes[0])
        rates.append(maximisers.rates(by_length, changes))
        magnification = max(magnification, maximisers.magnification(changes))
    noise = magnification * (abs(found.bound - found.value) + RESIDUAL * found.value)
    return Derivatives(found.value, found.bound, rates, maximisers.residual, noise=noise)
