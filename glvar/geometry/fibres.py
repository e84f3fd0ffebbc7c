"""Maps grouped into fibres, in floating point.

Seen on the coordinates V, the maps fall into fibres by what they do on the smaller set U. With
U = {x} and V = {x, y} the fibres are the paper's columns. Equal maps in a fibre become one entry
with a count c, so the fibre entropy of weights y on the entries is

    h(y) = −Σ y_i log(y_i / p_fibre(i)) + Σ y_i log c_i.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import aspects, projected_classes
from glvar.geometry.measure import log_counts
from glvar.logsums import entropy_within, log_sum, moran_roots


@dataclass(frozen=True, eq=False)
class Fibres:
    """Entries sorted by fibre. Arrays run over the entries unless a comment says otherwise."""

    logs: Floats
    aspects: Floats
    log_count: Floats
    fibre: Indices
    # For each listed map, its entry and its part of that entry's weight. Empty after a restriction.
    entry_of: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    share: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, carpet: Carpet, fixed: Axes, seen: Axes, marks: Floats | None = None) -> Self:
        """The fibres over the coordinates `fixed` of the maps' projections on `seen`.

        Maps with different `marks` stay different entries.
        """
        fibre, shadow = projected_classes(carpet, fixed), projected_classes(carpet, seen)
        if len(seen) == carpet.dimension:
            log_count = log_counts(carpet)
        else:
            log_count = -np.log(np.bincount(shadow))[shadow]  # each projection counts once
        keys = [*([] if marks is None else [marks]), *carpet.logs.T[list(seen)], fibre]
        if len(seen) == carpet.dimension:
            keys = [*aspects(carpet).T, *keys]
        keys = [key for key in keys[:-1] if np.ptp(key) > 0] + keys[-1:]
        order = np.lexsort(keys)
        is_new = np.append(True, np.diff(np.array(keys)[:, order]).any(axis=0))
        entry_of = np.empty_like(order)
        entry_of[order] = np.cumsum(is_new) - 1
        merged = log_sum(log_count[order], np.flatnonzero(is_new), entry_of[order])
        if len(seen) < carpet.dimension:
            merged = np.log(np.rint(np.exp(merged)))
        first = order[is_new]
        share = np.exp(log_count - merged[entry_of])
        return cls(
            carpet.logs[first], aspects(carpet)[first], merged, fibre[first], entry_of, share
        )

    def restricted(self, fibres: Indices) -> Self:
        """Only the given fibres, in ascending order, numbered afresh."""
        keep = self.entries_of(fibres)
        return type(self)(
            self.logs[keep],
            self.aspects[keep],
            self.log_count[keep],
            np.searchsorted(fibres, self.fibre[keep]),
        )

    def entries_of(self, fibres: Indices) -> Indices:
        """The entries of the given fibres."""
        bounds = self._bounds
        return np.concatenate([np.arange(bounds[j], bounds[j + 1]) for j in fibres])

    @cached_property
    def _bounds(self) -> Indices:
        return np.searchsorted(self.fibre, np.arange(self.fibre[-1] + 2))

    @cached_property
    def starts(self) -> Indices:
        """The first entry of each fibre."""
        return self._bounds[:-1]

    def totals(self, values: Floats) -> Floats:
        """Sums over each fibre, along the last axis. Of weights w, this is η(w)."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def log_sums(self, exponents: Floats) -> Floats:
        """log Σ c_i exp(exponent_i) over each fibre, along the last axis."""
        return log_sum(self.log_count + exponents, self.starts, self.fibre)

    def fibre_entropy(self, weights: Floats) -> float:
        """h(y) = H(y) − H(η(y)), homogeneous of degree 1."""
        used = np.flatnonzero(weights)  # few, on a large carpet
        return float(weights @ self.log_count) + entropy_within(weights[used], self.fibre[used])

    def expand(self, weights: Floats) -> Floats:
        """Weights on the entries, shared among the listed maps."""
        return weights[self.entry_of] * self.share

    def on_entries(self, values: Floats) -> Floats:
        """Values on the listed maps that agree within each entry, as one for each entry."""
        found = np.empty(len(self.fibre))
        found[self.entry_of] = values
        return found

    def similarity_dimensions(self, axis: int) -> Floats:
        """For each fibre, the s with Σ scale^s = 1 along the axis."""
        return moran_roots(self.log_count, self.logs[:, axis], self.starts, self.fibre)
