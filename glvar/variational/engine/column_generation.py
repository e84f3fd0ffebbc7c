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
_FIRST_RADIUS = 30.0  # how far a round may move the multipliers; it grows when they move that far
_LEAST_UNIT = 1e-5  # of the gains; with the solver's tolerance, a smaller one would show rounding
_LARGEST_LOSS = 1e10  # in that unit; a larger loss is cut to this, which still excludes its column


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

    A row may be violated at a price for each unit. By duality that confines the multipliers to a
    box around the last ones, whose radius is that price. The gains are taken net of the last
    multipliers, so they are small, and are magnified before the linear solver sees them.
    """
    columns, count = list(columns), len(totals)
    radius, violations = _FIRST_RADIUS, np.hstack([np.eye(count), -np.eye(count)])
    for _ in range(_ROUNDS):
        columns += best_columns(multipliers)
        rows = np.transpose([column.entries for column in columns])
        net = np.array([column.gain for column in columns]) - multipliers @ rows
        unit = max(min(net.max(), 1), _LEAST_UNIT, radius / _LARGEST_LOSS)
        gains = np.append(
            np.maximum(net / unit, -_LARGEST_LOSS), np.full(2 * count, -radius / unit)
        )
        rows = np.hstack([rows, violations])
        found = next(linear.solutions(gains, rows, totals), None)
        if found is None or found.multipliers is None:
            if (
                radius := 100 * radius
            ) > _LARGEST_LOSS:  # at too low a price, the program is unbounded
                return
            continue
        move = unit * found.multipliers
        multipliers = multipliers + move
        # The multiplier of a row that no column in use enters is free, so its move is ignored.
        furthest = abs(move).max(where=abs(rows) @ found.point > 0, initial=0)
        radius = 8 * radius if furthest > radius / 2 else max(radius / 2, _FIRST_RADIUS)
        amounts = zip(found.point.tolist(), columns, strict=False)
        yield [(amount, column) for amount, column in amounts if amount], multipliers
