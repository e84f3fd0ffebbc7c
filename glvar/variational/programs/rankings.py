"""Whether along some word the sides pass one scale in a given order, strictly.

maximise  ε    subject to  L_k · (y_1 + … + y_j) = 1, where stage j ends as side k passes,
                           and each stage after the first has at least ε letters
"""

from collections.abc import Sequence

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.errors import InfeasibleError, SolveError
from glvar.geometry.chains import corners_of
from glvar.variational.engine.linear import LinearSolver

_TIE = 1e-9  # sides that pass within so small a part of the word pass together


def is_realised(carpet: Carpet, longest_first: Sequence[Axes]) -> bool:
    corners = carpet.logs[corners_of(carpet.logs)]
    sides = (corners.T / corners.max(axis=1))[[group[0] for group in longest_first[::-1]]]
    stages, letters = sides.shape
    passages = np.hstack([sides * passed[:, None] for passed in np.tri(stages).T])
    lengths = np.kron(np.eye(stages), np.ones(letters))[1:]
    # After the letters come a slack for each length, and ε.
    rows = np.block(
        [
            [passages, np.zeros((stages, stages))],
            [lengths, -np.eye(stages - 1), -np.ones((stages - 1, 1))],
        ]
    )
    totals = 1.0 * (np.arange(len(rows)) < stages)
    try:
        for found in LinearSolver().solutions(np.eye(rows.shape[1])[-1], rows, totals):
            return found.value > _TIE
    except InfeasibleError:
        return False
    raise SolveError("no solver could tell in which orders the sides can pass a scale")
