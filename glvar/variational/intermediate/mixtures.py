"""The step of `program` by column generation, for when its exponential cones stall a solver.

Let each stage be a mixture of fixed measures, each credited with its own entropies. That is a
linear program, and its multipliers name the best measure to add to each stage. A measure is
taken per unit of log-height, so nothing depends on how many letters that takes.
"""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from scipy.optimize import linprog
from scipy.special import softmax

from glvar.arrays import Floats
from glvar.geometry.columns import Columns
from glvar.logsums import moran_rows
from glvar.variational.engine.cones import summing
from glvar.variational.intermediate.bound import Multipliers, Prices
from glvar.variational.intermediate.path import Path, entropies

IDLE = 1e-30  # the weight of a ratio that does not bind

_ROUNDS = 120
_GAINLESS = 1e-12
_PAUSES = (3, 8, 15, 25, 40, 60, 90)  # rounds after which Newton's method may be able to finish
_TIGHT = dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-10)


def mixed_paths(
    c: Columns, scales: Floats, parameter: float, d: Floats, relaxed: bool
) -> Iterator[tuple[Path, Multipliers]]:
    """Ever better paths and multipliers, where `scales` guesses at the σ_j."""
    rows = len(scales)
    stages = np.arange(rows + 2)
    extremes = np.eye(len(c.B))[[(c.E / c.B).argmin(), (c.E / c.B).argmax()]]
    weights, stage = np.tile(extremes, (rows + 2, 1)), np.repeat(stages, 2)
    # A stage counts in full for the rows from its own on, and by its columns for two before.
    whole = stages <= np.arange(rows)[:, None]
    ahead = (stages <= np.arange(rows)[:, None] + 2) & ~whole
    for count in range(1, _ROUNDS + 1):
        rates = np.where(stage < rows, weights @ c.B, weights @ c.A)
        types = weights * (scales[np.minimum(stage, rows - 1)] / rates)[:, None]
        across, within = entropies(c, types)
        sigma = whole[:, stage] * (types @ c.B) / scales[:, None]
        E = (whole[:, stage] * (across + within) + ahead[:, stage] * across) / scales[:, None]
        lag = (whole[:, stage] * (types @ c.E) - ahead[:, stage] * (types @ c.A)) / scales[:, None]
        slack = np.zeros((rows + 2, 2))
        slack[1, 1] = relaxed
        solved = linprog(
            np.append(np.zeros(len(stage)), [-1, 0]),
            A_ub=np.column_stack([parameter * sigma - E, d / scales, np.zeros(rows)]),
            b_ub=np.zeros(rows),
            A_eq=np.hstack([np.vstack([sigma[0], sigma[-1], lag]), slack]),
            b_eq=np.append([1, 1], np.zeros(rows)),
            bounds=[(0, None)] * len(stage) + [(None, None), (0, None)],
            options=cast(Any, _TIGHT),
        )
        if not solved.success or solved.x is None:
            return
        nu = np.maximum(-solved.ineqlin.marginals, IDLE) / scales
        alpha, beta, *mu = -solved.eqlin.marginals / np.append(scales[[0, -1]], scales)
        multipliers = Multipliers.of(c, nu, beta)

        # Each stage earns p H(y) + q H(ηy), less prices for its height and its width.
        p, q = nu @ whole, nu @ ahead
        per_height = parameter * p + alpha * whole[0] + beta * whole[-1] + mu @ whole
        per_width = -(mu @ (whole | ahead))
        t = np.divide(per_height, p, out=np.zeros(rows + 2), where=stages < rows)
        fibres = c.log_sums(-t[:, None] * c.B)
        power = p / (p + q)
        s = moran_rows(power[:, None] * fibres, c.column_A)
        profit = (s * (p + q) - per_width) * scales[np.minimum(stages, rows - 1)]
        if count in _PAUSES or count == _ROUNDS or profit.max() <= _GAINLESS:
            path = np.asarray(summing(stage) @ (types * np.maximum(solved.x[:-2, None], 0)))
            yield Path.reaching_one(c, path), multipliers
            if count not in _PAUSES:
                return
        own = Prices(t[None], s[None], power[None])
        best = Prices.of(
            c, multipliers.log_p[None], np.array([multipliers.beta]), np.array([parameter])
        )
        for prices in own, best:
            (columns,), (inside,) = prices.log_weights(c)
            weights = np.vstack([weights, softmax(columns[:, c.fibre] + inside, axis=1)])
            stage = np.append(stage, stages)
