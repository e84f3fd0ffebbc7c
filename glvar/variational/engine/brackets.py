"""Solving an `EntropyProgram`: retries, repair, and a bound from the other side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from glvar.arrays import Floats
from glvar.variational.engine.bins import bin_tries
from glvar.variational.engine.cones import Try, cone_tries
from glvar.variational.engine.entropy import EntropyProgram
from glvar.variational.engine.forms import Forms
from glvar.variational.engine.mixtures import mixture_tries
from glvar.variational.engine.newton import newton_try
from glvar.variational.engine.repair import repair

_NEARLY = 1e-2  # from further off, Newton's method seldom arrives
_FEW_ROUNDS = 6  # if a small program's working set needs more, mixtures are quicker
WHOLE = 400  # variables; a larger program is solved on a working set from the start


@dataclass(frozen=True, eq=False)
class Bracket:
    """What is known of a maximum: a feasible point's value, and the multipliers' bound."""

    value: float = -np.inf
    point: Floats | None = None
    bound: float = np.inf
    multipliers: Floats | None = None
    statuses: tuple[str, ...] = ()

    @property
    def error(self) -> float:
        return abs(self.bound - self.value)


def brackets(
    program: EntropyProgram,
    forms: Forms,
    charges: Floats | None = None,
    *,
    any_fibres: bool = False,
    checked: bool = True,
    start: Bracket | None = None,
) -> Iterator[Bracket]:
    """Ever tighter brackets on the maximum of the objective less charges·z.

    Take as many as are needed: the cones with each choice of settings, a working set, and
    column generation. Newton's method follows each, and begins from a nearby program's `start`.
    Unless `checked`, the bound is the solver's own figure, which saves a third of the time.
    """
    costs = 0.0 if charges is None else charges
    best = Bracket()

    def solves() -> Iterator[Try]:
        is_small = len(program.gains) <= WHOLE
        if is_small or not checked:
            yield from cone_tries(program, costs, forms, any_fibres)
        guess = start.multipliers if start and best.multipliers is None else best.multipliers
        rounds = bin_tries(program, costs, forms, guess) if checked else iter(())
        yield from islice(rounds, _FEW_ROUNDS if is_small else None)
        yield from mixture_tries(program, costs, forms)
        yield from rounds

    def tries() -> Iterator[Try]:
        if start and start.multipliers is not None and start.point is not None:
            yield newton_try(program, costs, start.multipliers, start.point)
        for status, found in solves():
            yield status, found
            if found and checked and best.error < _NEARLY:
                yield newton_try(program, costs, found[1], np.maximum(found[0], 0))

    for status, found in tries():
        statuses = (*best.statuses, status)
        if found is None:
            best = replace(best, statuses=statuses)
            yield best
            continue
        z, multipliers, claimed = found
        value, point = best.value, best.point
        if (repaired := repair(program.rows, program.totals, z)) is not None:
            latest = program.value(repaired) - (0.0 if charges is None else charges.dot(repaired))
            if latest > value:
                value, point = latest, repaired
        bound = program.bound(multipliers, costs) if checked else claimed
        # The solver's own figure may lie on either side, and a far one is no good on either.
        if bound < best.bound if checked else abs(bound - value) <= abs(best.bound - value):
            best = Bracket(value, point, bound, multipliers, statuses)
        else:
            best = Bracket(value, point, best.bound, best.multipliers, statuses)
        yield best
