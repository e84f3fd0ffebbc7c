"""Gibbs' inequality along a chain of projections: the nested sums, for many prices at once.

For a chain ∅ ⊂ S_1 ⊂ … ⊂ S_d, let h_k(w) = H(π_k w) − H(π_(k−1) w). With prices P_1 ≥ … ≥ P_d > 0,

    max_w Σ_k P_k h_k(w) + w·gains = P_1 log Σ ( Σ ( Σ e^(gain/P_3) )^(P_3/P_2) )^(P_2/P_1).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from glvar.arrays import TINY, Floats, Indices, run_starts
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import projected_classes
from glvar.geometry.chains import rankings
from glvar.geometry.measure import log_counts
from glvar.logsums import log_sum


class Gibbs(NamedTuple):
    """For each row of prices: the maximum, and its measure with that measure's h_k."""

    value: Floats
    log_weights: Floats
    entropies: Floats


@dataclass(frozen=True, eq=False)
class Nest:
    """Leaves, sorted so that each class of each level is a run. A leaf may have copies."""

    order: Indices  # the leaf at each place
    parents: list[Indices]  # for each level from the first, each node's node on the level above
    log_copies: Floats

    @classmethod
    def of(cls, labels: Sequence[Indices], log_copies: Floats) -> Self:
        """From labels that tell the leaves apart on each level but the last."""
        order = np.lexsort([np.zeros(len(log_copies)), *labels[::-1]])
        opens, parents = np.arange(len(order)) == 0, []
        for label in *(label[order] for label in labels), order:
            node, opens = np.cumsum(opens) - 1, opens | (np.diff(label, prepend=-1) != 0)
            parents.append(node[opens])
        return cls(order, parents, log_copies[order])

    @cached_property
    def starts(self) -> list[Indices]:
        """For each level, the first node under each node of the level above."""
        return [run_starts(parent) for parent in self.parents]

    def climb(self, prices: Floats, gains: Floats) -> Iterator[tuple[int, Floats, Floats]]:
        """From the last level up: each node's log-share of its parent, and each parent's value."""
        values = gains[..., self.order] + prices[:, -1:] * self.log_copies
        for k in reversed(range(len(self.parents))):
            exponents = values / prices[:, k, None]
            sums = log_sum(exponents, self.starts[k], self.parents[k])
            values = prices[:, k, None] * sums
            yield k, exponents - sums[:, self.parents[k]], values

    def gibbs(self, prices: Floats, gains: Floats) -> Gibbs:
        levels = list(self.climb(prices, gains))
        logs, entropies = np.zeros((len(prices), 1)), np.empty(prices.shape)
        for k, shares, _ in reversed(levels):
            logs = logs[:, self.parents[k]] + shares
            entropies[:, k] = -(np.exp(logs) * shares).sum(axis=1)
        entropies[:, -1] += np.exp(logs) @ self.log_copies
        return Gibbs(levels[-1][2][:, 0], logs[:, np.argsort(self.order)], entropies)

    def entropies(self, weights: Floats) -> Floats:
        """The h_k of each row of weights."""
        masses, levels = weights[:, self.order], []
        for starts, parents in zip(self.starts[::-1], self.parents[::-1], strict=True):
            totals = np.add.reduceat(masses, starts, axis=1)
            levels.append(
                (masses * np.log((totals[:, parents] + TINY) / (masses + TINY))).sum(axis=1)
            )
            masses = totals
        levels[0] += weights[:, self.order] @ self.log_copies
        return np.column_stack(levels[::-1])

    def hessians(self, prices: Floats) -> Floats:
        """With no gains, the maximum's second derivatives in the prices, indexed [row, k, l]."""
        size = prices.shape[1]
        gradient = np.zeros((len(prices), len(self.order), size))
        gradient[..., -1] = self.log_copies
        hessian = np.zeros((*gradient.shape, size))
        for k, shares, _ in self.climb(prices, np.zeros(len(self.order))):
            weights = np.exp(shares)[..., None]
            gradient[..., k] -= shares
            mean = np.add.reduceat(weights * gradient, self.starts[k], axis=1)
            centred = gradient - mean[:, self.parents[k]]
            hessian += centred[..., None] * centred[..., None, :] / prices[:, k, None, None, None]
            gradient = mean
            hessian = np.add.reduceat(weights[..., None] * hessian, self.starts[k], axis=1)
        return hessian[:, 0]


def equal_box_nest(carpet: Carpet) -> tuple[Nest, Floats, list[Axes]]:
    """For equal boxes: the one chain's nest, the log-sides from the longest down, and its sets."""
    ((groups, chain),) = rankings(carpet)
    nest = Nest.of([projected_classes(carpet, axes) for axes in chain[1:-1]], log_counts(carpet))
    return nest, carpet.logs[0, [group[0] for group in groups]], chain
