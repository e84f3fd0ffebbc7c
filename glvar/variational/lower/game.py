"""A small matrix game in exact arithmetic, for one whose entries span too many sizes for floats."""

from fractions import Fraction

import numpy as np

from glvar.arrays import Floats


def exact_game(losses: Floats) -> tuple[Floats, Floats]:
    """The mixture x of columns that makes the largest of losses @ x least, and the rows' reply.

    With every loss made positive, maximise Σx subject to losses @ x ≤ 1: the simplex method, with
    Bland's rule.

    >>> [mixture.tolist() for mixture in exact_game(np.array([[3.0, 0.0], [0.0, 1.0]]))]
    [[0.25, 0.75], [0.25, 0.75]]
    """
    height, width = losses.shape
    table = np.full((height + 1, width + height + 1), Fraction(0))
    lift = 1 - Fraction(losses.min())
    table[:-1, :width] = [[Fraction(loss) + lift for loss in row] for row in losses.tolist()]
    basis = list(range(width, width + height))
    table[range(height), basis] = table[:-1, -1] = Fraction(1)
    table[-1, :width] = Fraction(-1)
    while (gaining := np.flatnonzero(table[-1] < 0)).size:
        column = int(gaining[0])
        rows = np.flatnonzero(table[:-1, column] > 0).tolist()
        *_, row = min((table[i, -1] / table[i, column], basis[i], i) for i in rows)
        pivot = table[row] / table[row, column]
        table -= np.outer(table[:, column], pivot)
        table[row], basis[row] = pivot, column
    x = np.zeros(width + height)
    x[basis] = table[:-1, -1] / table[-1, -1]
    return x[:width], (table[-1, width:-1] / table[-1, -1]).astype(float)
