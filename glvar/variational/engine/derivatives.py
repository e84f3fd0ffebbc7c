"""One-sided derivatives of a maximum, as the rows of its program change.

    maximise  gains·y + the entropy within fibres    subject to  rows @ y = totals,  y ≥ 0

Let the rows fall at the rate Q. By the envelope theorem the maximum then grows at the rate

    max over the maximisers y  of  min over the optimal multipliers μ  of  μ·Qy.

Where y and μ are unique, that is one product. Otherwise it is a linear program over two sets.

- The maximisers are the mixtures of the *tight* fibres, each with its Gibbs measure. A fibre is
  tight if its profit is 0: its entropy and gain just pay what the multipliers charge for its rows.
- The optimal multipliers are μ moved along any *free direction*, which changes the charge on no
  letter that a maximiser uses, until some other fibre would make a profit.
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
from glvar.variational.engine.column_generation import Column, generate_columns
from glvar.variational.engine.entropy import summing
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.scaling import Scaling
from glvar.variational.engine.solution import Solution

_NEGLIGIBLE = 1e-10  # a profit, an amount, a rate or a singular value that counts as 0
_ALIKE = 11  # decimals to which two fibres must agree, to share their linear programs
_UNBOUNDED = 1e6  # multipliers that move further are taken to have no limit


class Rates(NamedTuple):
    """For each parameter: the two one-sided derivatives, and μ·Qy at the solver's own y and μ."""

    left: Floats
    right: Floats
    gradient: Floats


def of_the_largest(tied: Sequence[Rates]) -> Rates:
    """Of a maximum, from the functions that attain it, by Danskin's theorem."""
    lefts, rights, gradients = zip(*tied, strict=True)
    return Rates(np.min(lefts, axis=0), np.max(rights, axis=0), gradients[0])


class _GibbsMeasures(NamedTuple):
    """Each fibre's best measure at some multipliers. A unit is about as much as the rows allow."""

    profits: Floats  # of one letter of each fibre
    letters: Floats  # in a unit of each fibre
    weights: Floats  # of each letter, in a unit of its fibre
    columns: Floats  # what a unit of each fibre adds to each row


class Maximisers:
    """All the solutions of a solved program, whose fibres ascend."""

    def __init__(
        self, rows: Floats, totals: Floats, gains: Floats, fibre: Indices, found: Solution[Floats]
    ) -> None:
        scaling = Scaling.of(np.block([[gains, 0], [rows, -totals[:, None]]]), fibre)
        self._norms, self._units = scaling.norms[:, None], scaling.units
        self._rows, self._mu = rows / self._norms, np.asarray(found.multipliers) * scaling.norms
        self._gains, self._fibre, self._starts = gains, fibre, run_starts(fibre)
        self._largest_entries = np.maximum.reduceat(abs(self._rows).max(axis=0), self._starts)
        self._linear = LinearSolver()

        self._gibbs = self._gibbs_measures(self._mu)
        amounts = np.add.reduceat(found.point / self._units, self._starts)
        is_tight = (self._gibbs.profits >= -_NEGLIGIBLE) | (amounts > _NEGLIGIBLE)
        self._tight = np.flatnonzero(is_tight)
        self._columns, self._amounts = self._gibbs.columns[:, is_tight], amounts[is_tight]
        self._totals = self._columns @ self._amounts
        #: How far the Gibbs measures are from meeting the rows, which shows any error in μ.
        self.residual = float(abs(self._totals * scaling.norms - totals).max() / totals.max())
        self._free = self._free_directions()

    def rates(self, shares: "sp.csr_array[np.float64]", changes: Floats) -> Rates:
        """Parameter n lowers letter i's column at the rate shares[n, i] · changes[:, i].

        The letters of one fibre must have the same `changes`.
        """
        by_fibre = sp.diags_array(self._gibbs.weights) @ summing(self._fibre).T
        parts = sp.csr_array(shares @ by_fibre)[
            :, self._tight
        ]  # each parameter's share of each fibre
        Q = self._on_tight_fibres(changes)
        gradient = parts @ (self._mu @ Q * self._amounts)
        left, right = gradient.copy(), gradient.copy()

        # Parameters that have equal shares of fibres that are alike have equal derivatives.
        kinds = numbered(np.vstack([self._columns, Q]).T.round(_ALIKE))
        known: dict[object, tuple[float, float]] = {}
        for n in tracked(self._undecided(parts, Q), "one-sided derivatives"):
            row = slice(parts.indptr[n], parts.indptr[n + 1])
            fibres, own = parts.indices[row], parts.data[row]
            pairs = zip(kinds[fibres].tolist(), own.round(_ALIKE).tolist(), strict=True)
            if (key := tuple(sorted(pairs))) not in known:
                q = Q * np.bincount(fibres, own, len(self._tight))
                known[key] = -self._rate_of_growth(-q), self._rate_of_growth(q)
            left[n], right[n] = known[key]
        return Rates(left, right, gradient)

    def magnification(self, changes: Floats) -> float:
        """The largest entry of Qy. It carries an error in the value, through μ, into the rates."""
        letters = self._gibbs.letters[self._tight] * self._amounts
        return float((abs(self._on_tight_fibres(changes)) @ letters).max())

    def _on_tight_fibres(self, changes: Floats) -> Floats:
        return np.asarray(changes[:, self._starts[self._tight]] / self._norms)

    def _undecided(self, parts: "sp.csr_array[np.float64]", Q: Floats) -> list[int]:
        """The parameters for which μ·Qy depends on the choice of y or of μ."""
        # A linear function is constant on the maximisers if a few generic moves leave it alone.
        span = orth(self._columns.T, _NEGLIGIBLE)
        moves = np.random.default_rng(0).normal(size=(len(self._tight), 3))
        moves = (moves - span @ (span.T @ moves)) * self._amounts.sum()
        change_with_y = abs(parts @ ((self._mu @ Q)[:, None] * moves)).max(axis=1)
        change_with_mu = parts @ abs(self._free.T @ Q).sum(axis=0)
        return list(
            np.flatnonzero(np.maximum(change_with_y, change_with_mu) > _NEGLIGIBLE).tolist()
        )

    def _rate_of_growth(self, q: Floats) -> float:
        """max_y min_μ μ·qy. It is −∞ if the changed program has no feasible point."""
        return self._best_mixture(self._mu @ q, q, self._free)[0]

    def _best_mixture(self, gains: Floats, q: Floats, free: Floats) -> tuple[float, Floats]:
        """The maximum of gains·a + min (μ' − μ)·qa over the maximisers a, and such an a.

        Here μ' moves along `free`. By duality that minimum is a maximum, over measures on the other
        fibres that cancel qa along `free`. Column generation finds those measures.
        """
        count = len(self._totals)
        rows = np.vstack([self._columns, -free.T @ q])
        totals = np.append(self._totals, np.zeros(free.shape[1]))

        def of_a_tight_fibre(f: int) -> Column[int | None]:
            return Column(f, rows[:, f], gains[f])

        def profitable(multipliers: Floats) -> list[Column[int | None]]:
            net = gains - multipliers @ rows
            tight = [of_a_tight_fibre(int(net.argmax()))] if net.max() > _NEGLIGIBLE else []
            return tight + self._profitable_after(free, multipliers[count:])

        first = [of_a_tight_fibre(f) for f in np.flatnonzero(self._amounts).tolist()]
        rounds = generate_columns(totals, first, profitable, np.zeros(len(totals)), self._linear)
        for mixture, multipliers in rounds:
            met, value, amounts = np.zeros(len(totals)), 0.0, np.zeros(len(gains))
            for amount, (f, entries, gain) in mixture:
                met, value = met + amount * entries, value + amount * gain
                if f is not None:
                    amounts[f] += amount
            is_feasible = abs(met - totals).max() <= 10 * _NEGLIGIBLE * totals.max()
            if is_feasible and not profitable(multipliers):
                return value, amounts
            if not is_feasible and abs(multipliers).max() > _UNBOUNDED:
                return -np.inf, amounts
        raise SolveError(f"the linear program of a one-sided derivative stalled. {ADVICE}")

    def _profitable_after(self, free: Floats, steps: Floats) -> list[Column[int | None]]:
        """The column of the fibre that profits most once μ has moved along `free`, if any does."""
        if not (move := free @ steps).any():
            return []
        profits, letters, _, columns = self._gibbs_measures(self._mu + move)
        shifts = np.maximum.reduceat(abs(move @ self._rows), self._starts) / self._largest_entries
        profits[shifts**2 <= _NEGLIGIBLE * (move @ move)] = 0  # as in `_directions_ignored_by`
        if not profits[f := profits.argmax()] > _NEGLIGIBLE:
            return []
        entries = np.append(np.zeros(len(self._totals)), free.T @ columns[:, f])
        return [Column(None, entries, min(profits[f] * letters[f] + move @ columns[:, f], 0.0))]

    def _free_directions(self) -> Floats:
        """A basis of them. Fibres join until every one that some maximiser uses is counted."""
        used: Mask = self._amounts > _NEGLIGIBLE
        while True:
            free = self._directions_ignored_by(self._tight[used])
            if not free.size or used.all():
                return free
            _, amounts = self._best_mixture(
                np.where(used, 0.0, 1.0), 0 * self._columns, free[:, :0]
            )
            if not (joining := (amounts > _NEGLIGIBLE) & ~used).any():
                return free
            used |= joining

    def _directions_ignored_by(self, fibres: Indices) -> Floats:
        """The moves of μ that leave these fibres a negligible profit or loss.

        A profit changes with the mean of the letters' charges, but only with the square of their
        spread. So letters that differ by 1e-6, as nearly square maps do, decide no multiplier.
        """
        means, sizes = self._gibbs.columns / self._gibbs.letters, self._largest_entries
        free = null_space(orth((means / sizes)[:, fibres], _NEGLIGIBLE).T)
        deviations = (self._rows - means[:, self._fibre]) / sizes[self._fibre]
        spread = free.T @ deviations[:, np.isin(self._fibre, fibres)]
        squares, directions = np.linalg.eigh(spread @ spread.T)
        return np.asarray(free @ directions[:, squares <= _NEGLIGIBLE])

    def _gibbs_measures(self, mu: Floats) -> _GibbsMeasures:
        net = self._gains - mu @ self._rows
        profits = log_sum(net, self._starts, self._fibre)
        probabilities = np.exp(net - profits[self._fibre])
        letters = 1 / np.add.reduceat(probabilities / self._units, self._starts)
        weights = probabilities * letters[self._fibre]
        columns = np.add.reduceat(self._rows * weights, self._starts, axis=1)
        return _GibbsMeasures(profits, letters, weights, columns)
