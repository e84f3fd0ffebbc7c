"""The dimension of a cycle: a path of pieces, repeated for ever with its lengths multiplied by Λ.

It is the least E(σ)/σ over one period, as docs/hausdorff.md derives. Every function here works on
many cycles at once, along the first axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from typing import Self

import numpy as np
from scipy.special import entr

from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.display import Result
from glvar.geometry.measure import log_counts
from glvar.geometry.projections import joint, projections


@dataclass(frozen=True, eq=False)
class CyclePiece(Result):
    """So many letters, with these frequencies of the listed maps."""

    length: float
    weights: Floats


@dataclass(frozen=True, eq=False)
class Cycle(Result):
    """One period, the `factor` by which the next is longer, and the dimension of its measure."""

    value: float
    factor: float
    pieces: tuple[CyclePiece, ...]


@dataclass(frozen=True, eq=False)
class Mixtures:
    """The exponents and the entropies of the mixtures of a few measures."""

    measures: Floats  # one to a row, on the listed maps
    chi: Floats
    #: For each set of axes: the masses that the measures give its classes, how many classes have
    #: each column of masses, and the measures' entropies among copies.
    classes: dict[frozenset[int], tuple[Floats, Indices, Floats]]

    @classmethod
    def of(cls, carpet: Carpet, measures: Floats) -> Self:
        axes, classes = projections(carpet), {}
        for size in range(1, len(axes) + 1):
            for chosen in combinations(range(len(axes)), size):
                labels = joint([axes[k].labels for k in chosen])
                masses = np.array([np.bincount(labels, w) for w in measures], dtype=float)
                copies = measures @ log_counts(carpet) * any(axes[k].parts_copies for k in chosen)
                classes[frozenset(chosen)] = (
                    *np.unique(masses, axis=1, return_counts=True),
                    copies,
                )
        return cls(measures, measures @ carpet.logs[:, [axis.axis for axis in axes]], classes)

    def h(self, shares: Floats) -> Floats:
        """What each axis adds to the entropy of those before it, indexed [..., axis, order]."""
        H = {
            S: entr(shares @ masses) @ times + shares @ copies
            for S, (masses, times, copies) in self.classes.items()
        }
        axes = range(self.chi.shape[1])
        before = [[frozenset(o[: o.index(k)]) for o in permutations(axes)] for k in axes]
        steps = [[H[S | {k}] - H.get(S, 0) for S in sets] for k, sets in enumerate(before)]
        return np.moveaxis(np.array(steps), (0, 1), (-2, -1))


@dataclass(frozen=True, eq=False)
class Periods:
    """Cycles whose pieces are mixtures. Arrays are indexed [cycle, piece, ...]."""

    mixtures: Mixtures
    shares: Floats
    lengths: Floats
    growth: Floats  # Λ − 1, for each cycle

    def _running(self, rates: Floats) -> Floats:
        """Totals at the start of the period, and after each piece. Earlier periods add to them."""
        steps = np.einsum("cp,cp...->cp...", self.lengths, rates)
        before = np.einsum("c,cp...->c...", 1 / self.growth, steps)
        return np.concatenate([before[:, None], steps], axis=1).cumsum(axis=1)

    @cached_property
    def depths(self) -> Floats:
        """The logarithm of 1/side, for each axis."""
        return self._running(self.shares @ self.mixtures.chi)

    def ends_of_pieces(self) -> Floats:
        return self.depths[:, 1:].reshape(len(self.lengths), -1)

    def crossings(self) -> Floats:
        """For two sides and a piece, the scale that they pass together in it; or else its start."""
        found = [np.empty((len(self.lengths), 0))]
        for first, second in combinations(np.moveaxis(self.depths, -1, 0), 2):
            lead, next_lead = (first - second)[:, :-1], (first - second)[:, 1:]
            share = np.divide(
                lead, lead - next_lead, out=np.zeros_like(lead), where=lead * next_lead < 0
            )
            found.append(first[:, :-1] + share * np.diff(first))
        return np.hstack(found)

    def place(self, axis: int, scales: Floats) -> tuple[Floats, Indices, Floats]:
        """Where a side passes each scale: the period's size, the piece, and the share of it."""
        depths, log_factor = self.depths[..., axis], np.log1p(self.growth)[:, None]
        size = np.exp(log_factor * np.floor(np.log(scales / depths[:, :1]) / log_factor))
        piece = ((scales / size)[..., None] >= depths[:, None, 1:-1]).sum(axis=-1)
        start, end = (np.take_along_axis(depths, piece + n, axis=1) for n in (0, 1))
        return (
            size,
            piece,
            np.divide(
                scales / size - start, end - start, out=np.zeros_like(start), where=end > start
            ),
        )

    def ratios(self, scales: Floats) -> Floats:
        """E(σ)/σ. Each axis gains until its side passes σ, and the sorted order gives the most."""
        gains, cycle = self._running(self.mixtures.h(self.shares)), np.arange(len(scales))[:, None]
        E = np.zeros((*scales.shape, gains.shape[-1]))
        for axis in range(self.depths.shape[-1]):
            size, piece, share = self.place(axis, scales)
            start, end = gains[cycle, piece, axis], gains[cycle, piece + 1, axis]
            E += size[..., None] * (start + share[..., None] * (end - start))
        return np.asarray(E.max(axis=-1) / scales)

    def bends(self) -> Floats:
        """Scales between which E is linear, up to powers of Λ."""
        return np.hstack([self.ends_of_pieces(), self.crossings()])

    def dimensions(self) -> Floats:
        return np.asarray(self.ratios(self.bends()).min(axis=1))


def period_of(carpet: Carpet, pieces: Sequence[CyclePiece], growth: float) -> Periods:
    """One cycle, with Λ = 1 + `growth`."""
    mixtures = Mixtures.of(carpet, np.array([piece.weights for piece in pieces]))
    lengths = np.array([[piece.length for piece in pieces]])
    return Periods(mixtures, np.eye(len(pieces))[None], lengths / lengths.sum(), np.array([growth]))
