"""The carpets of a random carpet side by side, and the constants of docs/random.md."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from glvar.arrays import ROUNDING, Floats, Indices, run_labels, run_starts
from glvar.carpets.random import RandomCarpet
from glvar.geometry.columns import Columns, columns_of
from glvar.geometry.constants import Constants, Prefix
from glvar.logsums import log_sum
from glvar.roots import root_between


@dataclass(frozen=True, eq=False)
class Choices:
    chances: Floats
    columns: Columns  # those of all the carpets, one carpet after another
    carpet_of_column: Indices

    @cached_property
    def carpet_of_entry(self) -> Indices:
        return np.asarray(self.carpet_of_column[self.columns.fibre])

    def mean_log_sum(self, exponents: Floats, carpet: Indices) -> float:
        """E log Σ exp(exponent), where `carpet` says whose each term is."""
        return float(self.chances @ log_sum(exponents, run_starts(carpet), carpet))

    @cached_property
    def constants(self) -> Constants:
        c = self.columns
        s = self._root(np.zeros(len(c.starts)), c.column_A, self.carpet_of_column)
        t_min = self._root(c.log_count - s * c.A, c.B, self.carpet_of_entry)
        return Constants(s, t_min, self._extreme_prefix(-1), self._extreme_prefix(1))

    def _root(self, offsets: Floats, logs: Floats, carpet: Indices) -> float:
        """The x in [0, 1] with E log Σ exp(offset − x · log) = 0."""

        def pressure(x: float) -> float:
            return self.mean_log_sum(offsets - x * logs, carpet)

        return 0.0 if pressure(0) <= 0 else root_between(pressure, 0.0, 1.001, 1e-17)

    def _extreme_prefix(self, sign: int) -> Prefix:
        """One map of each carpet, chosen to make E B / E A the largest, or the least."""
        c, ratio, best = self.columns, 0.0, None
        while True:
            chosen = best_of_each(sign * (c.E - ratio * c.A), self.carpet_of_entry)
            A, E = float(self.chances @ c.A[chosen]), float(self.chances @ c.E[chosen])
            if best and not sign * (E / A - ratio) > ROUNDING * ratio:
                return best
            weights = c.expand(np.bincount(chosen, self.chances, len(c.A)).astype(float))
            best, ratio = Prefix(weights, A, E), E / A


def best_of_each(values: Floats, carpet: Indices) -> Indices:
    """For each carpet, the place of its largest value."""
    starts = run_starts(carpet)
    is_largest = values == np.maximum.reduceat(values, starts)[carpet]
    return np.minimum.reduceat(np.where(is_largest, np.arange(len(values)), len(values)), starts)


@lru_cache(maxsize=8)
def choices_of(carpet: RandomCarpet) -> Choices:
    parts = [columns_of(each) for each in carpet.carpets]
    columns, entries = (
        np.cumsum([0, *map(len, x)]) for x in zip(*((c.starts, c.A) for c in parts), strict=True)
    )
    joined = Columns(
        np.vstack([c.logs for c in parts]),
        np.vstack([c.aspects for c in parts]),
        np.hstack([c.log_count for c in parts]),
        np.hstack([c.fibre + before for c, before in zip(parts, columns, strict=False)]),
        np.hstack([c.entry_of + before for c, before in zip(parts, entries, strict=False)]),
        np.hstack([c.share for c in parts]),
    )
    chances = np.array(carpet.chances, dtype=float)
    return Choices(chances, joined, run_labels([len(c.starts) for c in parts]))
