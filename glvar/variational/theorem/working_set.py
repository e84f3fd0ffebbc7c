"""Large carpets: a region solved on a few columns, and the rest priced by its multipliers.

A maximiser needs at most two columns. With the multipliers of a restricted solve, weight on map i
costs k_i, and the most that a unit of weight on a column can earn is log Σ c_i exp(−k_i). If no
column earns anything, the restricted maximum is the true one. Otherwise the best columns join.

A column with many maps enters as a few dozen bins of neighbouring heights. The solver weights the
bins, and within a bin the maps are weighted by exp(−k_i), so the same test says when that is fine
enough. A small carpet is solved whole, with every map in both v and w.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from glvar.arrays import FLOOR, TINY, Floats, Indices, Mask
from glvar.errors import ADVICE, SolveError
from glvar.geometry.columns import Columns
from glvar.logsums import log_sum
from glvar.variational.engine.conic import ACCURACY
from glvar.variational.engine.dinkelbach import Iteration, Solution
from glvar.variational.engine.forms import Forms
from glvar.variational.theorem.scaled import Budget, Prices, RegionName, ScaledRegion, scaled_region

_SMALL = 120
_BINS = 8
_SPLITS = 2
_JOINING = 3
_ROUNDS = 80
_MOST_USE = 1e30  # of the budget by one map; more could overflow, and is as much too dear
_IN_USE = 1e-9  # a lighter column is the solver's noise


@dataclass(frozen=True, eq=False)
class Restriction:
    """The columns in play, cut into bins that each act as one map."""

    columns: Columns  # all of them
    budget: Budget
    chosen: Indices
    opens: Mask  # whether each entry begins a bin
    costs: Floats  # k_i
    x_on: Indices  # the entries that x may use

    @cached_property
    def entries(self) -> Indices:
        return self.columns.entries_of(self.chosen)

    @cached_property
    def _bins(self) -> tuple[Indices, Indices, Floats]:
        """Each bin's start, each entry's bin, and the logarithm of its weight within the bin."""
        opens = self.opens[self.entries]
        starts, label = np.flatnonzero(opens), np.cumsum(opens) - 1
        exponents = (self.columns.log_count - self.costs)[self.entries]
        exponents -= np.maximum.reduceat(exponents, starts)[label]
        return starts, label, exponents - log_sum(exponents, starts, label)[label]

    @cached_property
    def _binned(self) -> tuple[Columns, tuple[Floats, Floats]]:
        columns, entries, delta = self.columns, self.entries, self.budget.delta
        starts, _, log_inner = self._bins

        def mean(values: Floats) -> Floats:
            return np.add.reduceat(np.exp(log_inner) * values.T, starts, axis=-1).T

        # A bin's count is the exponential of the entropy inside it.
        binned = Columns(
            mean(columns.logs[entries]),
            mean(columns.aspects[entries]),
            mean(columns.log_count[entries] - log_inner),
            np.searchsorted(self.chosen, columns.fibre[entries[starts]]),
        )
        return binned, (mean((delta * columns.B)[entries]) / binned.B, delta[self.x_on])

    def pose(self, rho: float, sigma: float) -> ScaledRegion:
        binned, deltas = self._binned
        return scaled_region(binned, self.budget, deltas, rho, sigma)

    def pair(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """v and w on all entries, from the program's Bx and y."""
        _, label, log_inner = self._bins
        v, w = np.zeros((2, len(self.columns.B)))
        v[self.x_on] = x / x.sum() / self.columns.B[self.x_on]
        w[self.entries] = y[label] * np.exp(log_inner)
        return v / v.sum(), w / w.sum()


@dataclass(frozen=True, eq=False)
class RegionSolution:
    """A region's most of f − s, and the point that attains it."""

    value: float
    history: tuple[Iteration, ...]
    restriction: Restriction
    program: ScaledRegion
    best: Solution[Floats]

    def pair(self, *, polish: bool, tidy: bool) -> tuple[Floats, Floats]:
        point = self.program.polished(self.best) if polish else self.best.point
        point = self.program.tidied(point) if tidy else point
        return self.restriction.pair(*self.program.vectors(point))


class RegionSolver:
    """One region of one carpet. Each θ starts from the λ and the columns of the one before."""

    def __init__(self, columns: Columns, region: RegionName, forms: Forms) -> None:
        self._columns, self._forms = columns, forms
        self._budget = budget = Budget(columns, region)
        self._whole = len(columns.B) <= _SMALL
        self._anchor = columns.fibre[[budget.extreme]]  # with it, the restriction is never empty
        costs, uncut = columns.t_min * columns.B, np.zeros(len(columns.B), bool)
        if self._whole:
            chosen, opens, x_on = np.arange(len(columns.starts)), ~uncut, np.arange(len(uncut))
        else:
            chosen, opens = self._anchor, _cut(columns, self._anchor, costs, uncut)
            # x enters only through Γ(v), and the two extremes between them give it every value.
            x_on = np.unique([budget.extreme, budget.opposite])
        self._latest = Restriction(columns, budget, chosen, opens, costs, x_on)
        self._solved: list[tuple[float, float]] = []  # ρ and the best ratio, at the last two θ

    def solve(self, rho: float) -> RegionSolution | None:
        """The maximum, or None if the region is empty."""
        budget, restriction = self._budget, self._latest
        sigma = budget.sigma(rho)
        if sigma is None:
            return None
        length = budget.length(rho)
        history: list[Iteration] = []
        record, parameter = -np.inf, self._first_guess(rho) * length
        opens = np.zeros(len(self._columns.B), bool)
        for _ in range(_ROUNDS):
            program = restriction.pose(rho, sigma)
            solution, prices = program.solve(parameter, self._forms)
            parameter = solution.value
            history += [Iteration(i.parameter / length, i.ratio / length) for i in solution.history]
            value = budget.offset + parameter / length
            found = RegionSolution(value, tuple(history), restriction, program, solution)
            improved, record = parameter > record + ACCURACY, max(record, parameter)
            if self._whole or (renewal := self._price(found, prices, sigma, improved)) is None:
                self._latest = restriction
                self._solved = [*self._solved[-1:], (rho, parameter / length)]
                return found
            chosen, costs = renewal
            # Within one θ cuts are only added, so the bins cannot go round in a circle.
            opens = _cut(self._columns, chosen, costs, opens)
            restriction = Restriction(self._columns, budget, chosen, opens, costs, restriction.x_on)
        raise SolveError(f"the working set of columns did not settle in {_ROUNDS} rounds. {ADVICE}")

    def _first_guess(self, rho: float) -> float:
        """The ratio to start from. While the maximiser stays put, the ratio is linear in ρ."""
        if not self._solved:
            return 0.0
        (first, earlier), (last, latest) = self._solved[0], self._solved[-1]
        if 0 < rho - last < 4 * (last - first):
            return latest + (latest - earlier) * (rho - last) / (last - first)
        return latest * self._budget.length(last) / self._budget.length(rho)

    def _price(
        self, found: RegionSolution, prices: Prices, sigma: float, improved: bool
    ) -> tuple[Indices, Floats] | None:
        """The next columns and costs, or None if the restricted maximum is the true one."""
        columns, chosen = self._columns, found.restriction.chosen
        uses = np.minimum(self._budget.delta, _MOST_USE * max(sigma, TINY)) / max(sigma, TINY)
        # Overcharging for the budget loosens the bound by no more than the overcharge, and
        # outweighs the solver's noise when the budget is tiny.
        slack = ACCURACY + 2 * prices.error
        costs = columns.B * (prices.per_height + (prices.per_budget + slack / 10) * uses)
        profits = columns.log_sums(-costs - slack * columns.B * uses)
        earnings = profits / columns.B[columns.starts]
        if earnings.max() <= slack:
            return None
        if improved:  # idle columns leave only after progress, so no set of columns comes twice
            _, y = found.program.vectors(found.best.point)
            chosen = np.union1d(self._anchor, chosen[found.program.columns.totals(y) > _IN_USE])
        return np.union1d(chosen, np.argsort(-earnings)[:_JOINING]), costs


def _cut(columns: Columns, chosen: Indices, costs: Floats, opens: Mask) -> Mask:
    """Cut each chosen column evenly by rank and by weight, and ever finer towards its ends.

    A bin errs by about its weight times the variance of B in it, so the worst are then split.
    """
    opens, even = opens.copy(), np.arange(_BINS) / _BINS
    for j in chosen:
        entries = columns.entries_of(np.array([j]))
        size = len(entries)
        mass = softmax(columns.log_count[entries] - costs[entries]) + FLOOR
        by_weight = np.searchsorted(np.cumsum(mass), even)
        near_end = 3 ** np.arange(int(np.log(size) / np.log(3)) + 1)
        cuts = np.concatenate([even * size, by_weight, by_weight + 1, near_end, size - near_end])
        opens[entries[cuts[cuts < size].astype(int)]] = True
        label, B = np.cumsum(opens[entries]) - 1, columns.B[entries]
        excess = B - (np.bincount(label, mass * B) / np.bincount(label, mass))[label]
        worst = np.argsort(-np.bincount(label, mass * excess**2))[:_SPLITS]
        past_the_mean = np.diff(excess > 0, prepend=False)
        opens[entries] |= past_the_mean & np.isin(label, worst)
    return opens
