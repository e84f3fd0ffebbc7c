"""One-sided derivatives of a maximum, as the rows of its program change.

    maximise  gains·y + the entropy within fibres    subject to  rows @ y = totals,  y ≥ 0

Let the rows fall at the rate Q. By the envelope theorem the maximum then grows at the rate

    max over the maximisers y  of  min over the optimal multipliers μ  of  μ·Qy.

Where y and μ are unique, that is one product. Otherwise it is a linear program. The maximisers are
the mixtures of the fibres that break even, each with its Gibbs measure. The multipliers can move
along any direction that the letters in use ignore, until another fibre would make a profit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import null_space, orth

from glvar.arrays import Floats, Indices, Mask, numbered, run_starts
from glvar.errors import ADVICE, SolveError
from glvar.logsums import log_sum
from glvar.progress import tracked
from glvar.variational.engine.columns import Column, generate_columns
from glvar.variational.engine.entropy import summing
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import Solution

_NEGLIGIBLE = 1e-10  # a profit, an amount, a rate or a singular value that counts as 0
_ALIKE = 11  # decimals to which two fibres must agree, to share their linear programs
_UNBOUNDED = 1e6  # multipliers that move further have no limit


class Rates(NamedTuple):
    """For each parameter: the two one-sided derivatives, and μ·Qy at the solver's own y and μ."""

    left: Floats
    right: Floats
    gradient: Floats


def of_the_largest(tied: Sequence[Rates]) -> Rates:
    """Of a maximum, from the functions that attain it, by Danskin's theorem."""
    lefts, rights, gradients = zip(*tied, strict=True)
    return Rates(np.min(lefts, axis=0), np.max(rights, axis=0), gradients[0])


class _FibrePrices(NamedTuple):
    """Of each fibre with its Gibbs measure. A unit is about as much as the rows allow."""

    profits: Floats  # of one letter
    letters: Floats  # in a unit
    measures: Floats
    columns: Floats


class Maximisers:
    """All the solutions of a solved program, whose fibres ascend."""

    def __init__(
        self, rows: Floats, totals: Floats, gains: Floats, fibre: Indices, found: Solution[Floats]
    ) -> None:
        scaling = Scaling.of(np.block([[gains, 0], [rows, -totals[:, None]]]), fibre)
        self._norms, self._units = scaling.norms[:, None], scaling.units
        self._rows, self._mu = rows / self._norms, np.asarray(found.multipliers) * scaling.norms
        self._gains, self._fibre, self._starts = gains, fibre, run_starts(fibre)
        self._sizes = np.maximum.reduceat(abs(self._rows).max(axis=0), self._starts)
        self._linear = LinearSolver()

        profits, self._letters, self._measures, columns = self._prices(self._mu)
        self._means = columns / self._letters
        amounts = np.add.reduceat(found.point / self._units, self._starts)
        self._even = np.flatnonzero((profits >= -_NEGLIGIBLE) | (amounts > _NEGLIGIBLE))
        self._columns, self._amounts = columns[:, self._even], amounts[self._even]
        self._totals = self._columns @ self._amounts
        #: How far the Gibbs measures are from meeting the rows, which shows any error in μ.
        self.residual = float(abs(self._totals * scaling.norms - totals).max() / totals.max())
        self._free = self._free_directions()

    def _prices(self, mu: Floats) -> _FibrePrices:
        net = self._gains - mu @ self._rows
        profits = log_sum(net, self._starts, self._fibre)
        weights = np.exp(net - profits[self._fibre])
        letters = 1 / np.add.reduceat(weights / self._units, self._starts)
        measures = weights * letters[self._fibre]
        columns = np.add.reduceat(self._rows * measures, self._starts, axis=1)
        return _FibrePrices(profits, letters, measures, columns)

    def _free_directions(self) -> Floats:
        """A basis of the moves of μ that every maximiser ignores."""
        used: Mask = self._amounts > _NEGLIGIBLE
        while True:
            free = self._ignored_by(self._even[used])
            if not free.size or used.all():
                return np.asarray(free)
            _, amounts = self._best(np.where(used, 0.0, 1.0), 0 * self._columns, free[:, :0])
            if not (joining := (amounts > _NEGLIGIBLE) & ~used).any():
                return np.asarray(free)
            used |= joining

    def _ignored_by(self, fibres: Indices) -> Floats:
        """The moves of μ that leave these fibres a negligible profit or loss.

        A profit changes with the mean of the letters' prices, but only with the square of their
        spread. So letters that differ by 1e-6, as nearly square maps do, decide no multiplier.
        """
        free = null_space(orth((self._means / self._sizes)[:, fibres], _NEGLIGIBLE).T)
        deviations = (self._rows - self._means[:, self._fibre]) / self._sizes[self._fibre]
        spread = free.T @ deviations[:, np.isin(self._fibre, fibres)]
        squares, directions = np.linalg.eigh(spread @ spread.T)
        return np.asarray(free @ directions[:, squares <= _NEGLIGIBLE])

    def magnification(self, changes: Floats) -> float:
        """The largest entry of Qy. It carries an error in the value, through μ, into the rates."""
        Q = changes[:, self._starts[self._even]] / self._norms
        return float((abs(Q) @ (self._letters[self._even] * self._amounts)).max())

    def rates(self, shares: "sp.csr_array[np.float64]", changes: Floats) -> Rates:
        """Parameter n lowers letter i's column at the rate shares[n, i] · changes[:, i].

        The letters of one fibre must have the same `changes`.
        """
        by_fibre = sp.diags_array(self._measures) @ summing(self._fibre).T
        parts = sp.csr_array(shares @ by_fibre)[:, self._even]
        Q = changes[:, self._starts[self._even]] / self._norms
        gradient = parts @ (self._mu @ Q * self._amounts)

        # A linear function is constant on the maximisers if it ignores a few generic moves.
        span = orth(self._columns.T, _NEGLIGIBLE)
        moves = np.random.default_rng(0).normal(size=(len(self._even), 3))
        moves = (moves - span @ (span.T @ moves)) * self._amounts.sum()
        with_y = abs(parts @ ((self._mu @ Q)[:, None] * moves)).max(axis=1)
        with_mu = parts @ abs(self._free.T @ Q).sum(axis=0)
        varying = np.flatnonzero(np.maximum(with_y, with_mu) > _NEGLIGIBLE)

        left, right = gradient.copy(), gradient.copy()
        kinds = numbered(np.vstack([self._columns, Q]).T.round(_ALIKE))
        known: dict[object, tuple[float, float]] = {}
        for n in tracked(varying.tolist(), "one-sided derivatives"):
            row = slice(parts.indptr[n], parts.indptr[n + 1])
            fibres, own = parts.indices[row], parts.data[row]
            key = tuple(
                sorted(zip(kinds[fibres].tolist(), own.round(_ALIKE).tolist(), strict=True))
            )
            if key not in known:
                q = Q * np.bincount(fibres, own, len(self._even))
                known[key] = -self._rate(-q), self._rate(q)
            left[n], right[n] = known[key]
        return Rates(left, right, gradient)

    def _rate(self, q: Floats) -> float:
        """−∞ if the program then has no feasible point."""
        return self._best(self._mu @ q, q, self._free)[0]

    def _best(self, gains: Floats, q: Floats, free: Floats) -> tuple[float, Floats]:
        """The best mixture a for gains·a + min (μ' − μ)·qa, where μ' moves along `free`.

        By duality, the minimum is a maximum over measures that make up for qa along `free`.
        """
        count = len(self._totals)
        rows = np.vstack([self._columns, -free.T @ q])
        totals = np.append(self._totals, np.zeros(free.shape[1]))

        def mixed(f: int) -> Column[int | None]:
            return Column(f, rows[:, f], gains[f])

        def profitable(multipliers: Floats) -> list[Column[int | None]]:
            net, move = gains - multipliers @ rows, free @ multipliers[count:]
            found = [mixed(int(net.argmax()))] * bool(net.max() > _NEGLIGIBLE)
            if move.any():
                profits, letters, _, columns = self._prices(self._mu + move)
                shifts = np.maximum.reduceat(abs(move @ self._rows), self._starts) / self._sizes
                profits[shifts**2 <= _NEGLIGIBLE * (move @ move)] = 0  # as in `_ignored_by`
                if profits[f := profits.argmax()] > _NEGLIGIBLE:
                    entries = np.append(np.zeros(count), free.T @ columns[:, f])
                    gain = min(profits[f] * letters[f] + move @ columns[:, f], 0.0)
                    found.append(Column(None, entries, gain))
            return found

        first = [mixed(f) for f in np.flatnonzero(self._amounts).tolist()]
        start = np.zeros(len(totals))
        for mixture, multipliers in generate_columns(
            totals, first, profitable, start, self._linear
        ):
            reached, value, amounts = np.zeros(len(totals)), 0.0, np.zeros(len(gains))
            for amount, (f, entries, gain) in mixture:
                reached, value = reached + amount * entries, value + amount * gain
                if f is not None:
                    amounts[f] += amount
            if abs(reached - totals).max() > 10 * _NEGLIGIBLE * totals.max():
                if abs(multipliers).max() > _UNBOUNDED:
                    return -np.inf, amounts
            elif not profitable(multipliers):
                return value, amounts
        raise SolveError(f"the linear program of a one-sided derivative stalled. {ADVICE}")
