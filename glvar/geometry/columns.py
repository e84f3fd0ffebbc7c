"""A planar carpet's columns, and the constants of section 1.2 of arXiv:2401.07168."""

from functools import cached_property, lru_cache

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.geometry.fibres import Fibres
from glvar.logsums import moran_root


class Columns(Fibres):
    """Fibres over the first axis, with A = log(1/a), B = log(1/b) and E = B − A."""

    @cached_property
    def A(self) -> Floats:
        return self.logs[:, 0].copy()

    @cached_property
    def B(self) -> Floats:
        return self.logs[:, 1].copy()

    @cached_property
    def E(self) -> Floats:
        return self.aspects[:, 1].copy()

    @cached_property
    def column_A(self) -> Floats:
        """log(1/a_j) for each column."""
        return self.A[self.starts]

    @cached_property
    def projection(self) -> float:
        """s = dim_B η(K), with Σ a_j^s = 1."""
        return moran_root(np.zeros(len(self.starts)), self.column_A)

    @cached_property
    def dimensions(self) -> Floats:
        """s_j for each column, with Σ b_i^s_j = 1."""
        return self.similarity_dimensions(1)

    @cached_property
    def t_max(self) -> float:
        """The largest column dimension."""
        return float(self.dimensions.max())

    @cached_property
    def t_min(self) -> float:
        """The root of Σ a_i^s b_i^t = 1, a mean of the column dimensions."""
        root = moran_root(self.log_count - self.projection * self.A, self.B)
        return float(np.clip(root, self.dimensions.min(), self.t_max))

    @cached_property
    def kappa_min(self) -> float:
        return float((self.B / self.A).min())

    @cached_property
    def kappa_max(self) -> float:
        return float((self.B / self.A).max())

    @cached_property
    def flatness(self) -> float:
        """1 − 1/κ_max, without the cancellation that nearly square maps would cause."""
        return float((self.E / self.B).max())


@lru_cache(maxsize=8)
def columns_of(carpet: Carpet, axis: int = 0) -> Columns:
    """The carpet's columns; with `axis=1`, its rows as the columns of its mirror image."""
    return marked_columns(carpet, axis, None)


def box_measure(columns: Columns) -> Floats:
    """The weights a^s b^t_min, which attain the box dimension."""
    return np.exp(columns.log_count - columns.projection * columns.A - columns.t_min * columns.B)


def marked_columns(carpet: Carpet, axis: int, marks: Floats | None) -> Columns:
    """`columns_of`, with maps of different marks kept apart."""
    found = Columns.of(carpet, (axis,), (0, 1), marks)
    if axis == 0:
        return found
    return Columns(
        found.logs[:, ::-1],
        -found.aspects,
        found.log_count,
        found.fibre,
        found.entry_of,
        found.share,
    )
