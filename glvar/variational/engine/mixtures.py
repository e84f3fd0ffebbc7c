"""An `EntropyProgram` by column generation, for when its exponential cones stall a solver.

Fibre entropy is concave and homogeneous, so the maximum is the same if each fibre is a mixture of
fixed measures, each credited with its own entropy. That is a linear program, and its multipliers
name the best measure to add. They also bound the maximum, whichever solver they came from.

A cone loses the entropy of a map whose ratio is near 1 to cancellation. A mixture does not.
"""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from glvar.arrays import Floats
from glvar.variational.engine.cones import Try
from glvar.variational.engine.conic import ACCURACY
from glvar.variational.engine.entropy import EntropyProgram
from glvar.variational.engine.forms import Forms

_ROUNDS = 300
_JOINING = 8
_ROOM = 64  # the linear program grows by so many measures at a time
_BREACH = 1e4  # the price of breaching a row, which keeps the multipliers finite


def mixture_tries(program: EntropyProgram, charges: Floats | float, forms: Forms) -> Iterator[Try]:
    """Add measures until the bound meets the value. There is one try."""
    order, group, masses = program.groups
    net = program.gains - charges
    measures, gains = sp.eye_array(len(net), format="csr"), net  # one to a row; at first, single z
    point, bound, best = None, np.inf, np.zeros(len(program.totals))
    for _ in range(_ROUNDS):
        master = forms.get(_MasterForm, len(program.totals), _ROOM * (len(gains) // _ROOM + 1))
        solved = master.solve(np.asarray(program.rows @ measures.T), program.totals, gains)
        if solved is None:
            break
        amounts, multipliers, value = solved
        point = np.asarray(amounts @ measures)
        if (latest := program.bound(multipliers, charges)) < bound:
            bound, best = latest, multipliers
        profits, log_weights = program.price(multipliers @ program.rows + charges)
        if bound - value <= ACCURACY / 20 or profits.max() <= 0:
            break
        z = np.exp(log_weights) / masses
        z /= np.bincount(group, z)[group]
        joining = np.argsort(-profits)[: min(_JOINING, int((profits > 0).sum()))]
        earned = np.bincount(group, z * (net[order] - masses * log_weights))
        measures = sp.vstack([measures, sp.csr_array((z, (group, order)))[joining]], format="csr")
        gains = np.append(gains, earned[joining])
    yield "mixtures", None if point is None else (point, best, bound)


class _MasterForm:
    """The linear program, with room for so many measures."""

    def __init__(self, forms: Forms, count: int, slots: int) -> None:
        self._amounts = amounts = cp.Variable(2 * count + slots)
        self._matrix, self._totals = cp.Parameter((count, amounts.size)), cp.Parameter(count)
        self._gains = cp.Parameter(amounts.size)
        self._rows = self._matrix @ amounts == self._totals
        problem = cp.Problem(cp.Maximize(self._gains @ amounts), [self._rows, amounts >= 0])
        self._conic = forms.compile(problem)

    def solve(
        self, matrix: Floats, totals: Floats, gains: Floats
    ) -> tuple[Floats, Floats, float] | None:
        """The amount of each measure, the multipliers, and the value."""
        count, others = len(totals), self._amounts.size - len(gains)
        breach = np.eye(count) / _BREACH
        values = {
            self._matrix: np.hstack(
                [matrix, breach, -breach, np.zeros((count, others - 2 * count))]
            ),
            self._totals: totals,
            self._gains: np.append(gains, -np.ones(others)),
        }
        for _, answer in self._conic.attempts(values):
            if answer is not None:
                amounts = answer.value_of(self._amounts)[: len(gains)]
                return amounts, answer.dual_of(self._rows), answer.claimed
        return None
