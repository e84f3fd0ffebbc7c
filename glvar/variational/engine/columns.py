"""Column generation, for a program that is too large or too ill-scaled for exponential cones.

Entropy is concave and homogeneous. So the maximum is the same if each vector of letters is a
mixture of fixed measures, each credited with its own entropy. That is a linear program with one
column for each measure, and its multipliers name the best measures to add.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from glvar.arrays import Floats
from glvar.variational.engine.linear import LinearSolver

Measure = TypeVar("Measure")

_ROUNDS = 150
_FIRST_REACH = 30.0  # how far a round may move the multipliers; it grows when they want more
_LEAST_UNIT = 1e-5  # of the gains; with the solver's tolerance, a smaller one would show rounding
_DEAREST = 1e10  # in that unit; a column that loses more is no less out of the question


class Column(NamedTuple, Generic[Measure]):
    measure: Measure
    entries: Floats
    gain: float


def generate_columns(
    totals: Floats,
    columns: Sequence[Column[Measure]],
    best_columns: Callable[[Floats], Sequence[Column[Measure]]],
    multipliers: Floats,
    linear: LinearSolver,
) -> Iterator[tuple[list[tuple[float, Column[Measure]]], Floats]]:
    """For each round: the amount of each column in use, and the multipliers.

    A row may be broken at a price, which keeps the multipliers within reach of the last ones. Gains
    are net of those, and so are small and can be magnified.
    """
    columns, count = list(columns), len(totals)
    reach, breaches = _FIRST_REACH, np.hstack([np.eye(count), -np.eye(count)])
    for _ in range(_ROUNDS):
        columns += best_columns(multipliers)
        rows = np.transpose([column.entries for column in columns])
        net = np.array([column.gain for column in columns]) - multipliers @ rows
        unit = max(min(net.max(), 1), _LEAST_UNIT, reach / _DEAREST)
        gains = np.append(np.maximum(net / unit, -_DEAREST), np.full(2 * count, -reach / unit))
        rows = np.hstack([rows, breaches])
        found = next(linear.solutions(gains, rows, totals), None)
        if found is None or found.multipliers is None:
            if (reach := 100 * reach) > _DEAREST:  # at too low a price, the program is unbounded
                return
            continue
        move = unit * found.multipliers
        multipliers = multipliers + move
        # A row that nothing in use enters has a free multiplier, which wants no more reach.
        furthest = abs(move).max(where=abs(rows) @ found.point > 0, initial=0)
        reach = 8 * reach if furthest > reach / 2 else max(reach / 2, _FIRST_REACH)
        amounts = zip(found.point.tolist(), columns, strict=False)
        yield [(amount, column) for amount, column in amounts if amount], multipliers
