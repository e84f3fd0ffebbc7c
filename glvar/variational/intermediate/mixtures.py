"""The step of `programs/paths.py` by column generation, for when its cones stall a solver.

Let each stage be a mixture of fixed measures, each credited with its own entropies. That is a
linear program, and its multipliers name the best measure to add to each stage. A measure is
taken per unit of log-height, so nothing depends on how many letters that takes.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from glvar.arrays import Floats
from glvar.geometry.columns import Columns
from glvar.logsums import moran_rows
from glvar.variational.engine.column_generation import Column, generate_columns
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.intermediate.bound import Multipliers, Prices
from glvar.variational.intermediate.path import Path, entropies
from glvar.variational.programs.paths import Totals, rows_of

IDLE = 1e-30  # the weight of a ratio that does not bind

Types = tuple[int, Floats] | None  # a stage and its letters; None for the level and the slacks

#: Rounds after which Newton's method may be able to finish.
_PAUSES = 3, 8, 15, 25, 40, 60, 90, 120


class _ByStage(NamedTuple):
    """The program's sums, with a column for each stage's part in them."""

    whole: Floats
    ahead: Floats

    def so_far(self, each: Floats) -> Floats:
        return self.whole * each

    def next_two(self, each: Floats) -> Floats:
        return self.ahead * each


def mixed_paths(
    c: Columns, scales: Floats, parameter: float, d: Floats
) -> Iterator[tuple[Path, Multipliers]]:
    """Ever better paths and multipliers, where `scales` guesses at the σ_j.

    The rows are the ratios, then σ_1 = θ and σ_2L = 1, then σ_j = A·Y_(j+2), each over its scale.
    """
    rows = len(scales)
    stages, row_units = np.arange(rows + 2), np.hstack([scales, scales[[0, -1]], scales])
    sums = _ByStage(np.tri(rows, rows + 2), np.eye(rows, rows + 2, 1) + np.eye(rows, rows + 2, 2))
    whole, ahead = sums

    def columns(weights: Floats) -> list[Column[Types]]:
        """From one measure for each stage."""
        rates = np.where(stages < rows, weights @ c.B, weights @ c.A)
        types = weights * (scales[np.minimum(stages, rows - 1)] / rates)[:, None]
        across, within = entropies(c, types)
        totals = Totals(types @ c.B, types @ c.E, across + within, types @ c.A, across)
        surplus, sigma, lag = rows_of(totals, sums, parameter)
        entries = np.vstack([-surplus, sigma[[0, -1]], lag]).T / row_units
        return [Column((j, types[j]), entries[j], 0.0) for j in stages.tolist()]

    def named(multipliers: Floats) -> tuple[Floats, float, float, Floats]:
        """ν, α, β and μ."""
        own = multipliers / row_units
        return np.maximum(own[:rows], IDLE), own[rows], own[rows + 1], own[rows + 2 :]

    def best_columns(multipliers: Floats) -> list[Column[Types]]:
        """Each stage earns p H(y) + q H(ηy), less prices for its height and its width."""
        nu, alpha, beta, mu = named(multipliers)
        p, q = nu @ whole, nu @ ahead
        per_height = parameter * p + alpha * whole[0] + beta * whole[-1] + mu @ whole
        t = np.divide(per_height, p, out=np.zeros(rows + 2), where=stages < rows)
        power = p / (p + q)
        s = moran_rows(power[:, None] * c.log_sums(-t[:, None] * c.B), c.column_A)
        found = Multipliers.of(c, nu, beta)
        even = Prices.of(c, found.log_p[None], np.array([found.beta]), np.array([parameter]))
        joining = []
        for prices in Prices(t[None], s[None], power[None]), even:
            (across,), (within,) = prices.log_weights(c)
            joining += columns(softmax(across[:, c.fibre] + within, axis=1))
        return joining

    unit, level = np.eye(len(row_units)), np.append(d / scales, np.zeros(rows + 2))
    first: list[Column[Types]] = [Column(None, level, 1.0), Column(None, -level, -1.0)]
    first += [Column(None, unit[row], 0.0) for row in range(rows)]
    for extreme in (c.E / c.B).argmin(), (c.E / c.B).argmax():
        first += columns(np.tile(np.arange(len(c.B)) == extreme, (rows + 2, 1)).astype(float))
    totals, start = unit[rows] + unit[rows + 1], unit[:rows].mean(axis=0)
    rounds = generate_columns(totals, first, best_columns, start, LinearSolver())
    for count, (mixture, multipliers) in enumerate(islice(rounds, _PAUSES[-1]), 1):
        if count in _PAUSES:
            types = np.zeros((rows + 2, len(c.B)))
            for amount, (measure, _, _) in mixture:
                if measure:
                    types[measure[0]] += amount * measure[1]
            nu, _, beta, _ = named(multipliers)
            yield Path.reaching_one(c, types), Multipliers.of(c, nu, beta)
