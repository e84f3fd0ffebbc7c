"""The derivatives of the stage programs' maximum in the logarithm of each length.

With μ_j the multiplier of event j, and Y_j the letters that take its side down to its scale,

    ∂V / ∂ log(side k of map m)  =  Σ μ_j Y_j[m],    over the two events of side k.

Where orders of events tie, the value follows the one that gains most.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from glvar.arrays import RESIDUAL, ROUNDING, Floats, runs
from glvar.errors import ADVICE, SolveError
from glvar.formats.theta import rho_of
from glvar.geometry.lengths import Lengths
from glvar.geometry.symmetries import Symmetry
from glvar.limits import DEFAULT_TOLERANCE
from glvar.progress import tracked
from glvar.variational.engine.derivatives import Maximisers, Rates, of_the_largest
from glvar.variational.engine.solution import Solution
from glvar.variational.programs.orders import permuted
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.order import OrderSolver
from glvar.variational.stages.solver import StageSolver

NEAR_TIE_ERROR = 1e-6  # what a derivative may lose near a tie, before that is reported
_POLISHED_TIE = 1e-11  # orders whose polished values are this near both count
_SAME_MULTIPLIERS = 13  # decimals


class Derivatives(NamedTuple):
    value: float
    bound: float
    rates: list[Rates]  # for each group of axes
    residual: float = 0.0
    held: float = 0.0  # the part of the value that is owed to no length
    noise: float = 0.0  # an estimate of what rounding does to the rates

    @classmethod
    def of_gradients(cls, value: float, bound: float, gradients: Sequence[Sequence[Any]]) -> Self:
        """Of a maximum, from the gradient of each smooth function that attains it."""
        return cls(value, bound, _of_the_largest([[Rates(g, g, g) for g in x] for x in gradients]))

    def held_between(self, least: float, most: float) -> Self:
        """With the value's distance from these bounds, which another route gave, as a residual."""
        return self._replace(residual=max(self.residual, least - self.value, self.value - most))


def derivatives(solver: StageSolver, lengths: Sequence[Lengths], theta: float) -> Derivatives:
    best, rho, solved = solver.best(theta, all_ties=True), rho_of(theta), {}
    for order in tracked(best.tied, "orders that tie, more precisely"):
        start = best.solution if order is best.tied[0] else None
        # The multipliers have only half the digits of the bound, so it must be as near as it can.
        solved[order] = order.solve(rho, start, accuracy=ROUNDING)
    value = max(found.value for found in solved.values())
    tied = {order: found for order, found in solved.items() if found.value >= value - _POLISHED_TIE}

    by_order, shared = [], _shared_multipliers(solver, tied)
    for order in tracked(tied, "the derivatives of each order"):
        found, (source, rise) = tied[order], shared[order]
        if source.order is not order:
            found = replace(found, multipliers=order.by_row(source.by_event))
        own = _of_one_order(solver, order.program, rho, found, lengths)
        if source.order is order or own.residual <= max(DEFAULT_TOLERANCE, 10 * rise):
            by_order.append(own)  # otherwise no maximiser of this order reaches the source's value
    if not by_order:
        highest = max(tied, key=lambda order: tied[order].value)
        by_order = [_of_one_order(solver, highest.program, rho, tied[highest], lengths)]
    rates = _of_the_largest([each.rates for each in by_order])
    rates = _of_the_largest([_image(rates, lengths, symmetry) for symmetry in solver.symmetries])
    if not all(np.isfinite(each).all() for each in rates):
        raise SolveError(f"at θ = {theta!r} near ties leave a derivative undecided. {ADVICE}")
    residual, noise = max(x.residual for x in by_order), max(x.noise for x in by_order)
    return Derivatives(value, max(best.bound, value), rates, residual, noise=noise)


def _of_the_largest(tied: Sequence[list[Rates]]) -> list[Rates]:
    return [of_the_largest(each) for each in zip(*tied, strict=True)]


def _image(rates: list[Rates], lengths: Sequence[Lengths], symmetry: Symmetry) -> list[Rates]:
    """The rates of the orders that a symmetry carries to the ones with these rates."""
    group_of = {axis: n for n, group in enumerate(lengths) for axis in group.axes}
    found = []
    for group in lengths:
        n = group_of[symmetry.axes[group.axes[0]]]
        places = lengths[n].labels[symmetry.maps[group.firsts]]
        found.append(Rates(*(side[places] for side in rates[n])))
    return found


class _Source(NamedTuple):
    """The multipliers of a tied order, or their image under a symmetry, which has no `order`."""

    order: OrderSolver | None
    by_event: dict[str, float]


def _shared_multipliers(
    solver: StageSolver, tied: dict[OrderSolver, Solution[Floats]]
) -> dict[OrderSolver, tuple[_Source, float]]:
    """For each order, the multipliers that it takes, and by how much they must rise to bound it.

    An order can come within 1e-11 of the best with quite other multipliers, and yet make no corner
    in the maximum. The best order's multipliers then bound both, which at a corner they cannot. So
    the multipliers that bound the most orders are preferred. Equal ones are tried only once, and
    each is priced on the few different stages, so the work is about linear in the orders.
    """
    own = {o: _Source(o, o.by_event(np.asarray(found.multipliers))) for o, found in tied.items()}
    sources: dict[tuple[float, ...], _Source] = {}
    for (axes, _), (order, source) in product(solver.symmetries, own.items()):
        events = (step.event for step in permuted(order.order, axes))
        mu = dict(zip(events, source.by_event.values(), strict=True))
        key = tuple(round(mu[event], _SAME_MULTIPLIERS) for event in sorted(mu))
        sources.setdefault(key, source if mu == source.by_event else _Source(None, mu))

    offers = []
    for source in tracked(sources.values(), "multipliers of the orders that tie"):
        rise_for = solver.rises(source.by_event)
        rises = {order: rise_for(order) for order in tied}
        bounded = {o: x for o, x in rises.items() if x <= NEAR_TIE_ERROR or o is source.order}
        if len(bounded) == len(tied) and max(bounded.values()) <= ROUNDING:
            return {order: (source, rise) for order, rise in bounded.items()}
        offers += [(source, bounded)] if bounded else []
    offers.sort(key=lambda offer: (-len(offer[1]), max(offer[1].values())))
    taken = {order: (source, 0.0) for order, source in own.items()}
    for source, bounded in reversed(offers):
        taken |= {order: (source, rise) for order, rise in bounded.items()}
    return taken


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
