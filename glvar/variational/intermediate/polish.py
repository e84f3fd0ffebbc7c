"""Newton's method on the conditions that a maximising path meets, from a solver's multipliers.

The multipliers fix every stage's measure, and the measures fix the lengths. What is left to ask is
that all 2L ratios equal λ, and that the second and third stages break even at one price. Nothing
here is trusted: the path is valued from the definition, and any multipliers give a true bound.
"""

from contextlib import suppress

import numpy as np

from glvar.arrays import NUDGE, RESIDUAL, Floats
from glvar.errors import SolveError
from glvar.geometry.columns import Columns
from glvar.variational.intermediate.bound import Multipliers, Prices
from glvar.variational.intermediate.path import Path

_SHARES = 0.5 ** np.arange(14)  # of a step
_STEPS = 40
_ARRIVED = 1e-10  # with larger residuals, the path and its bound would not meet


def polish(
    start: Multipliers, theta: float, level: float, most: int
) -> tuple[Path, Multipliers] | None:
    """The path and multipliers that meet the conditions, or None if none are found nearby.

    A stage of negative length shows that the number of periods is wrong. It is then changed, but
    not past `most`.
    """
    c, found, tried = start.columns, None, set()
    while start.periods not in tried and (x := _solve(start, theta, level)) is not None:
        tried.add(start.periods)
        (types,), level = _conditions(c, theta, x[None])[1], float(x[-1])
        start = Multipliers(c, _log_p(np.maximum(x[None, :-2], 0))[0], float(x[-2]))
        found = Path.reaching_one(c, np.maximum(types, 0)), start
        second, third = types[1:3].sum(axis=1)
        move = int(third < 0) - int(second < 0)
        start = start.stretched(min(max(start.periods + move, 1), most))
    return found


def _solve(start: Multipliers, theta: float, level: float) -> Floats | None:
    """Newton's method, damped as Deuflhard does it: the next step must be shorter than this one.

    SciPy's `root` judges a step by the residuals instead. It stalls when a column's weight is tiny,
    as they then differ in scale by many orders.
    """

    def residuals(x: Floats) -> Floats:
        return _conditions(start.columns, theta, np.atleast_2d(x))[0]

    x = np.append(-np.diff(start.log_p), [start.beta, level])
    with np.errstate(all="ignore"), suppress(SolveError, np.linalg.LinAlgError):
        (now,) = residuals(x)
        for _ in range(_STEPS):
            if not abs(now).max() > RESIDUAL:
                break
            inverse = np.linalg.inv((residuals(x + NUDGE * np.eye(len(x))) - now).T / NUDGE)
            step = -inverse @ now
            for shares in _SHARES[:1], _SHARES[1:]:
                trials = residuals(x + shares[:, None] * step)
                shrinkage = np.linalg.norm(trials @ inverse.T, axis=1) / np.linalg.norm(step)
                if (good := shrinkage < 1 - shares / 4).any() or abs(now).max() <= _ARRIVED:
                    break
            if not good.any():
                break
            x, now = x + shares[good][0] * step, trials[good][0]
        if abs(now).max() <= _ARRIVED:
            return x
    return None


def _log_p(falls: Floats) -> Floats:
    return np.cumsum(np.pad(falls, ((0, 0), (0, 1)))[:, ::-1], axis=1)[:, ::-1]


def _conditions(c: Columns, theta: float, x: Floats) -> tuple[Floats, Floats]:
    """The residuals and the types, for rows x of the falls in log p, then β and λ."""
    level = x[:, -1]
    prices = Prices.of(c, _log_p(x[:, :-2]), x[:, -2], level)
    across, within = prices.log_weights(c)
    weights = np.exp(across[..., c.fibre] + within)
    a, b = weights @ c.A, weights @ c.B
    column_rate = -(np.exp(across) * across).sum(axis=-1) / a
    fibre_rate = (weights * (c.log_count - within)).sum(axis=-1) / b

    # Stage j + 2 is as wide as stage j is high. That leaves free only the widths of stages 2 and 3,
    # which share `shared_width`, and make the heights reach 1.
    shared_width = theta * (weights[:, 0] @ c.E) / b[:, 0]
    heights = np.zeros_like(a)
    for first in (1, 2):
        heights[:, first::2] = np.cumprod((b / a)[:, first::2], axis=1)
    even, odd = heights[:, 1:-2:2].sum(axis=1), heights[:, 2:-2:2].sum(axis=1)
    second = (1 - theta - shared_width * odd) / (even - odd)
    heights[:, 0] = theta
    heights[:, 1::2] *= second[:, None]
    heights[:, 2::2] *= (shared_width - second)[:, None]

    widths = heights * a / b
    first_ratio = fibre_rate[:, 0] + (column_rate * widths)[:, :3].sum(axis=1) / theta
    ratios = np.column_stack([first_ratio, fibre_rate[:, 1:-2] + column_rate[:, 3:]])
    residuals = np.column_stack([ratios - level[:, None], prices.s[:, 1] - prices.s[:, 2]])
    return residuals, weights * (heights / b)[..., None]
