"""The spectral radius of an irreducible matrix with no negative entry, between two bounds."""

import numpy as np

from glvar.arrays import TINY, Floats, Indices
from glvar.errors import SolveError
from glvar.roots import root_between

_PERRON_ERROR = 1e-13  # relative, between the two bounds
_TRIES = 60


def perron(matrix: Floats) -> tuple[float, Floats]:
    """The spectral radius and its right eigenvector.

    For any positive x the radius lies between the least and the largest entry of Mx/x (Collatz and
    Wielandt). Each try works in the units of the last x, so that small entries become accurate.
    """
    x = np.ones(len(matrix))
    for _ in range(_TRIES):
        scaled = matrix * x / x[:, None]
        ratios = scaled.sum(axis=1)
        if np.ptp(ratios) <= _PERRON_ERROR * ratios.max():
            return float(ratios.mean()), x
        values, vectors = np.linalg.eig(scaled)
        vector = abs(vectors[:, values.real.argmax()].real)
        # An entry that is lost to rounding is found from the larger ones that it leads to.
        vector = scaled @ np.maximum(vector, 1e-16 * vector.max())
        x = x * vector
        x = np.maximum(x / x.max(), TINY)
    raise SolveError("the spectral radius of a graph's matrix could not be enclosed")


def matrix_of(sources: Indices, targets: Indices, entries: Floats, size: int) -> Floats:
    """Its entry (u, v) adds up those of the edges from u to v."""
    return np.bincount(sources * size + targets, entries, size**2).astype(float).reshape(size, size)


def graph_root(sources: Indices, targets: Indices, offsets: Floats, logs: Floats) -> float:
    """Moran's equation on a graph: the s ≥ 0 at which exp(offset − s · log) has the radius 1."""
    size = int(sources.max()) + 1

    def pressure(s: float) -> float:
        return float(
            np.log(perron(matrix_of(sources, targets, np.exp(offsets - s * logs), size))[0])
        )

    if (start := pressure(0.0)) <= _PERRON_ERROR:
        return 0.0
    # The pressure falls at least as fast as the least logarithm, and no dimension here is above 8.
    end = next(s for s in (1.001, 2.001, 8.001) if s * logs.min() > start or pressure(s) < 0)
    return root_between(pressure, 0.0, end, 1e-16)
