"""A path of letter frequencies, and the exponent of its cheapest cover, from the definition."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glvar.arrays import Floats
from glvar.geometry.columns import Columns
from glvar.logsums import entropy_within


@dataclass(frozen=True, eq=False)
class Path:
    """Stage j has `types[j]` of each letter. Its log-width ends at 1 or later."""

    columns: Columns
    types: Floats

    @classmethod
    def reaching_one(cls, columns: Columns, types: Floats) -> "Path":
        """The path whose last stage is drawn out, if its width falls short of 1."""
        widths, types = types @ columns.A, types.copy()
        final = np.flatnonzero(widths)[-1]
        types[final] *= 1 + max(1 - widths.sum(), 0) / widths[final]
        return cls(columns, types)

    @cached_property
    def heights(self) -> Floats:
        """The log-height at the end of each stage."""
        return np.cumsum(self.types @ self.columns.B)

    @cached_property
    def widths(self) -> Floats:
        return np.cumsum(self.types @ self.columns.A)

    def entropy(self, scales: Floats) -> Floats:
        """E(σ): columns count until the width passes σ, and fibres until the height does."""
        across, within = entropies(self.columns, self.types)
        return _until(scales, self.widths, across) + _until(scales, self.heights, within)

    def value(self, theta: float) -> float:
        """The least E(σ)/σ for σ in [θ, 1]. E is linear between the ends of stages.

        Where the path is tall this understates E, so it is always a bound from below.
        """
        scales = np.clip([0, *self.widths, *self.heights, 1], theta, 1)
        return float((self.entropy(scales) / scales).min())


def entropies(columns: Columns, types: Floats) -> tuple[Floats, Floats]:
    """For each row, the entropy of its columns, and that within them."""
    alone = np.zeros(len(columns.starts), dtype=np.intp)
    across = [entropy_within(y, alone) for y in columns.totals(types)]
    return np.array(across), np.array([columns.fibre_entropy(y) for y in types])


def _until(scales: Floats, ends: Floats, gains: Floats) -> Floats:
    return np.asarray(np.interp(scales, np.append(0, ends), np.cumsum([0, *gains])))
