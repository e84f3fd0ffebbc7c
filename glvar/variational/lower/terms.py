"""The exponents that compete in a wide square. Each is affine in the word's log-widths y.

A term is stored as the vector (c, g_1, …, g_n), and stands for c − g·y.
"""

from functools import lru_cache

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import occurring
from glvar.geometry.columns import columns_of
from glvar.logsums import moran_root

_CACHED = 2_000_000  # values of ψ


def _largest(terms: list[Floats], y: Floats) -> float:
    return max(float(term[0] - term[1:] @ y) for term in terms)


class Terms:
    """The terms of the squares that are longest along `axis`."""

    def __init__(self, carpet: Carpet, axis: int) -> None:
        self.axis, self.columns = axis, columns_of(carpet, axis)
        self.least = int(self.columns.dimensions.argmin())  # the sparsest column
        self.s_min = float(self.columns.dimensions[self.least])
        self.floor = self.columns.projection + self.s_min  # no square is sparser
        #: The dimension of the other projection, if some cylinders are tall.
        self.s_y = columns_of(carpet, 1 - axis).projection if len(occurring(carpet)) > 1 else None
        self._jets = lru_cache(16 + _CACHED // len(self.columns.starts))(self._jet)

    def _jet(self, t: float) -> tuple[Floats, Floats]:
        """The term α(t) + t − y·ψ(t), and its derivative in t. Here Σ a^α b^t = 1."""
        c = self.columns
        log_sums = c.log_sums(-t * c.B)
        means = c.totals(np.exp(c.log_count - t * c.B - log_sums[c.fibre]) * c.B)
        # Rounding must not give ψ_j the wrong sign, as a huge W would magnify it.
        psi = abs(log_sums) / c.column_A * np.sign(t - c.dimensions)
        alpha = moran_root(log_sums, c.column_A)
        shares = np.exp(log_sums - alpha * c.column_A)
        slope = -(shares @ means) / (shares @ c.column_A)
        return np.append(alpha + t, psi), np.append(slope + 1, means / c.column_A)

    def stopping(self, tau: float) -> Floats:
        """s + τ − y·ψ(τ)⁺, for the words whose height reaches r in a column of dimension τ."""
        return np.append(self.columns.projection + tau, np.maximum(self._jets(tau)[0][1:], 0))

    def stopped(self, t: float, used: Floats) -> list[Floats]:
        """The largest of these is the maximum of `stopping` below t, but for the one at t itself.

        Between the dimensions of the columns `used`, `stopping` is convex.
        """
        return [self.stopping(tau) for tau in np.unique(used[used <= t]).tolist()]

    def wide(self, t: float) -> tuple[Floats, Floats]:
        """max(α(t), s) + t − y·ψ(t), for the other words' wide r-squares; and its derivative."""
        term, slope = self._jets(t)
        if t < self.columns.t_min:
            return term, slope
        return np.append(self.columns.projection + t, term[1:]), np.append(1.0, slope[1:])

    def tall(self) -> tuple[Floats, Floats]:
        """α(u) + u − y·ψ(u) at u = s_y, for their tall r-squares; and its derivative."""
        assert self.s_y is not None
        return self._jets(self.s_y)

    def value(self, y: Floats, t: float) -> float:
        """The exponent of the sorted word y is at most this, and is this for the best t."""
        terms = [*self.stopped(t, self.columns.dimensions[y > 0]), self.wide(t)[0]]
        if self.s_y is not None:
            tall, slope = self.tall()
            # If it falls at s_y, its least value on the right is below the wide term.
            terms += [tall] if _largest([slope], y) > 0 else []
        return max(self.floor, _largest(terms, y))

    def filled(self, y: Floats, W: float) -> Floats:
        """The word with its log-width made up to W by the sparsest column. That raises no term."""
        y = y.copy()
        y[self.least] += max(W - y.sum(), 0.0)
        return y
