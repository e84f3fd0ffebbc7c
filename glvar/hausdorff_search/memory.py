"""The Hausdorff dimension of a sofic carpet of equal rectangles, between two bounds.

Let A_j count the edges in column j, and put γ = log a / log b. By Kenyon and Peres the dimension is
log λ / log(1/a), where λ is the growth rate of Σ ‖A_ω‖^γ over the words of each length.
docs/sofic.md derives the two maps F and G, which remember k columns and enclose λ.

Every array holds logarithms. Its first index is a word u of k columns, as a number in base m.
"""

from collections.abc import Callable

import numpy as np

from glvar.arrays import Floats, Indices, run_starts
from glvar.geometry.graphs import Graph
from glvar.geometry.perron import perron
from glvar.progress import metered

_AIM = 2e-11  # between the two bounds
_LARGEST = 150_000  # entries of an array, past which the memory does not grow
_WORK = 60_000_000  # entries, over all the steps with one memory
_MOST_STEPS = 300
_STEP = 0.8  # of the way to the image, so that a periodic graph does not make the steps oscillate
_ROUNDING = 1e-13

_add = np.logaddexp


def hausdorff_bounds(graph: Graph) -> tuple[float, float]:
    A, gamma = float(graph.A[0]), float(graph.A[0] / graph.B[0])
    counts = graph.matrices(np.ones(len(graph.A)))[np.unique(graph.column)]
    if min((counts > 0).sum(axis=axis).max() for axis in (1, 2)) == 1:
        # A column leads each vertex to only one, or from only one, so a word fixes its path.
        exact = float(np.log(perron((counts**gamma).sum(axis=0))[0])) / A
        return exact, exact
    memory, low, high = _Memory(counts, gamma), 0.0, np.inf
    with metered("the Hausdorff dimension") as meter:
        while True:
            least, most = memory.bounds(max(min(high - low, 1.0) / 100, _AIM * A / 10))
            low, high = max(low, least), min(high, most)
            if high - low <= _AIM * A or memory.size * len(counts) > _LARGEST:
                return (low - _ROUNDING) / A, (high + _ROUNDING) / A
            memory.lengthen()
            meter(memory.size / _LARGEST)


class _Products:
    """The products A_j x for every column j, indexed [j, u, vertex]."""

    def __init__(self, counts: Floats) -> None:
        self._shape = counts.shape[:2]
        column, source, self._targets = np.nonzero(counts)
        self._logs = np.log(counts[column, source, self._targets])
        self._starts: Indices = run_starts(column * counts.shape[1] + source)
        self._places = column[self._starts], source[self._starts]
        self.entries = max(len(column), counts.shape[0] * counts.shape[1])

    def __call__(self, x: Floats) -> Floats:
        found = np.full((*self._shape, len(x)), -np.inf)
        found[self._places] = _add.reduceat(x.T[self._targets] + self._logs[:, None], self._starts)
        return found.transpose(0, 2, 1)


class _Memory:
    """h is positive where u can be read from the vertex, and l where u can lead to it."""

    def __init__(self, counts: Floats, gamma: float) -> None:
        self._right, self._left = _Products(counts), _Products(counts.transpose(0, 2, 1))
        self._gamma, (self._m, self._n) = gamma, counts.shape[:2]
        self._h = self._l = self._rows = np.zeros((1, self._n))  # the rows are 1ᵀ A_u
        self.lengthen()

    @property
    def size(self) -> int:
        return len(self._h) * self._right.entries

    def lengthen(self) -> None:
        """Remember one more column, beginning from the vectors in hand."""
        self._rows = self._left(self._rows).transpose(1, 0, 2).reshape(-1, self._n)
        self._h = self._right(self._h).reshape(-1, self._n)
        self._l = np.where(self._rows > -np.inf, np.tile(self._l, (self._m, 1)), -np.inf)

    def bounds(self, spread: float) -> tuple[float, float]:
        """On log λ. Each map is iterated until its ratios agree to the `spread`."""
        self._h, least, _ = self._iterated(self._F, self._h, spread)
        self._l, _, most = self._iterated(self._G, self._l, spread)
        return least, most

    def _iterated(
        self, image: Callable[[Floats], Floats], x: Floats, spread: float
    ) -> tuple[Floats, float, float]:
        x, live, least, most = x.copy(), x > -np.inf, -np.inf, np.inf
        for _ in range(max(1, min(_MOST_STEPS, _WORK // (10 * self.size)))):
            ratios = image(x)[live] - x[live]
            least = max(least, self._gamma * float(ratios.min()))
            most = min(most, self._gamma * float(ratios.max()))
            if self._gamma * np.ptp(ratios) <= spread:
                break
            x[live] += _STEP * ratios
            x -= x.max()
        return x, least, most

    def _F(self, h: Floats) -> Floats:
        terms = self._right(h).reshape(len(h), self._m, self._n)  # A_u1 h[u'j], at [u, j]
        return np.asarray(_add.reduce(self._gamma * terms, axis=1) / self._gamma)

    def _G(self, l: Floats) -> Floats:  # noqa: E741
        m, gamma, columns = self._m, self._gamma, np.arange(self._m)
        after = self._right(l).reshape(m, -1, m, self._n)[columns, :, columns]  # A_j l[u'j]
        terms = np.tile(after.transpose(1, 0, 2), (m, 1, 1))  # at [u, j]
        sizes = gamma * _add.reduce(self._rows[:, None] + terms, axis=2)
        is_word = sizes > -np.inf
        q = np.zeros_like(sizes)
        np.subtract(sizes, _add.reduce(sizes, axis=1)[:, None], out=q, where=is_word)
        factors = np.where(is_word, (1 - 1 / gamma) * q, -np.inf)
        return np.asarray(_add.reduce(factors[:, :, None] + terms, axis=1))
