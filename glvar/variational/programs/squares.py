"""The linear program of the lower spectrum, as in docs/lower.md.

    minimise  the largest of the terms  c_k − g_k·y    subject to  y ≥ 0,  Σy ≤ W

Any probability ν on the terms bounds it from below, by  ν·c − W max(0, max_j ν·g_j).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glvar.arrays import ROUNDING, TINY, Floats
from glvar.variational.engine.linear import LinearSolver


class SquareProgram(NamedTuple):
    c: Floats  # for each term
    g: Floats  # for each term and each column
    W: float

    def value(self, y: Floats) -> float:
        return float((self.c - self.g @ y).max())

    def bound(self, nu: Floats) -> float:
        return float(nu @ self.c - self.W * max((nu @ self.g).max(), 0))

    def solutions(self, linear: LinearSolver) -> Iterator[tuple[Floats, Floats]]:
        """Each solver's y and ν. It maximises the fall of the largest term from its value at 0."""
        c, g, W = self
        # The fall is in units of the terms' spread. A unit of y_j moves no term by more than that.
        spread = max(float(np.ptp(c)), ROUNDING)
        units = W / np.maximum(1, W * abs(g).max(axis=0) / spread)
        terms = np.column_stack([-g * units / spread, np.ones(len(c))])  # fall − g·y ≤ max c − c
        width = np.append(units / W, 0)  # Σy ≤ W
        fall = np.eye(len(width))[-1]
        limits = np.append((c.max() - c) / spread, 1)
        for found in linear.within(fall, np.vstack([terms, width]), limits):
            y = found.point[: len(units)] * units
            nu = np.maximum(np.asarray(found.multipliers)[: len(c)], 0) + TINY
            yield y / max(y.sum() / W, 1), nu / nu.sum()
