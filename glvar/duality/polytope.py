"""Guglielmi and Protasov's invariant polytope, which bounds g from below.

Put N_j = a_j^(−α) M_j(t). Let P be a finite set of row vectors with no negative entry, whose sum is
positive. If each p N_j is below a convex combination of P, then the products of the N_j stay
bounded, and so g(t) ≥ α. Linear programs only propose the combinations, and NumPy checks them.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog

from glvar.arrays import TINY, Floats, Mask
from glvar.geometry.graphs import Word

_LARGEST_RATIO = 1e7  # a vector that exceeds another by more counts as doing so by this much
_PRECISE: Any = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class Generation(NamedTuple):
    """The vectors that the last step added, each with the columns that made it from a start."""

    words: list[Word]
    work: int  # the entries of the step's linear program


def generations(N: Floats, starts: Floats) -> Iterator[Generation]:
    """Add each image that is outside, until there is none. Only then does the iteration end."""
    vectors = frontier = starts
    words: list[Word] = [()] * len(starts)
    while len(frontier):
        images = np.einsum("pu,juv->pjv", frontier, N).reshape(-1, N.shape[1])
        places = np.flatnonzero(images.any(axis=1) & ~_below_one_of(images, vectors))
        places = places[_undominated(images[places])]
        yield Generation([], len(places) * vectors.size)
        places = places[~_inside(images[places], vectors)]
        frontier = images[places]
        words = [(*words[place // len(N)], place % len(N)) for place in places.tolist()]
        vectors = np.vstack([vectors[~_below_one_of(vectors, frontier)], frontier])
        yield Generation(words, 0)
    if not vectors.sum(axis=0).all():  # underflow has lost a vertex, so nothing is proved
        yield Generation([], np.iinfo(np.intp).max)


def _below_one_of(points: Floats, vectors: Floats) -> Mask:
    found = np.zeros(len(points), dtype=bool)
    for vector in vectors:
        found |= (points <= vector).all(axis=1)
    return found


def _undominated(points: Floats) -> Mask:
    """Whether no other point is above each. Of equal points the first is kept."""
    kept = np.ones(len(points), dtype=bool)
    for n in np.argsort(-points.sum(axis=1), kind="stable").tolist():
        if kept[n]:
            kept &= ~(points <= points[n]).all(axis=1)
            kept[n] = True
    return kept


def _inside(points: Floats, vectors: Floats) -> Mask:
    """Whether each point was shown to lie below a convex combination of the vectors.

    One linear program minimises Σλ with λ·vectors ≥ point for all the points together.
    """
    inside = np.zeros(len(points), dtype=bool)
    possible = np.flatnonzero((points <= vectors.max(axis=0)).all(axis=1))
    if not len(possible):
        return inside
    needs = [points[n] > 0 for n in possible]
    ratios = [
        vectors[:, need].T / np.maximum(points[n, need, None], vectors[:, need].T / _LARGEST_RATIO)
        for n, need in zip(possible, needs, strict=True)
    ]
    rows: Any = sp.block_diag(ratios, format="csr")
    found = linprog(np.ones(rows.shape[1]), -rows, -np.ones(rows.shape[0]), options=_PRECISE)
    if found.x is not None:
        weights = np.maximum(found.x, 0).reshape(len(possible), len(vectors))
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), TINY)
        inside[possible] = (points[possible] <= weights @ vectors).all(axis=1)
    return inside
