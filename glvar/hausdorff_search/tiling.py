"""A bound above every Bernoulli measure's dimension, by a tiling of the states.

If exponents t, with Σ t_k = λ, leave no excess at the corners of a cell of states, then D(w) ≤ λ
for every w whose state is in the cell. A cell that has no such t is cut in two.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.arrays import ROUNDING, Floats
from glvar.errors import SolveError
from glvar.hausdorff_search.margins import widest_margin
from glvar.hausdorff_search.sponges.search import climb
from glvar.hausdorff_search.sponges.states import Sponge
from glvar.progress import metered

_CLEARANCE = 1e-9  # relative; a line must pass at least so far from the states and from its cell


class Tile(NamedTuple):
    """A cell of the u_k after the first, with their exponents; or a normal, if it has no state."""

    low: Floats
    high: Floats
    t: Floats
    normal: Floats | None = None


class Tiling(NamedTuple):
    weights: Floats  # the best measure, which the search may have improved
    value: float
    tiles: list[Tile]


class _NoExcessError(Exception):
    """Ends a minimisation as soon as its exponents will do, and holds them."""


def tile(sponge: Sponge, weights: Floats, slack: float) -> Tiling:
    """Show that no measure is more than `slack` above the best one, which starts as `weights`."""
    states, (_, (t,)) = sponge.logs[:, :1] / sponge.logs[:, 1:], sponge.exponents(weights[None])
    root = Tile(states.min(axis=0) * (1 - ROUNDING), states.max(axis=0) * (1 + ROUNDING), t[1:])
    pending, tiles, value, done = [(root, 1.0)], list[Tile](), float(t.sum()), 0.0
    with metered("cells of states") as meter:
        while pending:
            cell, share = pending.pop()
            corners = np.array(
                [(1, *corner) for corner in product(*zip(cell.low, cell.high, strict=True))]
            )
            if (normal := _parting_line(sponge, corners)) is not None:
                cell, holds = cell._replace(normal=normal), True
            else:
                t, holds = _exponents(sponge, corners, cell.t, value + slack)
                cell = cell._replace(t=t)
            if holds:
                tiles.append(cell)
                meter(done := done + share)
                continue
            u = corners.mean(axis=0)[None]
            favoured = sponge.favoured(u, u * np.append(value - cell.t.sum(), cell.t))
            if sponge.exponents(favoured)[1].sum() > value + slack / 10:  # a peak had been missed
                found = climb(sponge, favoured)
                weights, value = found.weights[0], float(found.heights[0])
                pending.append((cell, share))
            elif len(tiles) + len(pending) < limits.CELLS and share > ROUNDING ** len(cell.low):
                pending += [(half, share / 2) for half in _halves(cell)]
            else:
                raise SolveError(f"no tiling showed that no measure is above {value + slack!r}")
    return Tiling(weights, value, tiles)


def _halves(cell: Tile) -> tuple[Tile, Tile]:
    axis = np.arange(len(cell.low)) == (cell.high / cell.low).argmax()
    middle = np.sqrt(cell.low * cell.high)
    return cell._replace(high=np.where(axis, middle, cell.high)), cell._replace(
        low=np.where(axis, middle, cell.low)
    )


def _parting_line(sponge: Sponge, corners: Floats) -> Floats | None:
    """A normal n with n·χ > 0 for every measure, and n·(1/u) < 0 on the whole cell."""
    if corners.shape[1] < 3:
        return None  # on a line, the states fill the interval between the extreme ones
    across, levels = sponge.walls
    normals = np.column_stack([levels, -across])
    normals += _CLEARANCE * abs(normals)
    parts = ((normals + _CLEARANCE * abs(normals)) @ (1 / corners).T < 0).all(axis=1)
    return normals[parts][0] if parts.any() else None


def _exponents(sponge: Sponge, corners: Floats, start: Floats, level: float) -> tuple[Floats, bool]:
    """The t whose largest excess at the corners is least, and whether that is negative."""
    unit = min(1.0, sponge.logs.min())  # where a side is near 1, every excess is small

    @lru_cache(maxsize=1)
    def at(t: tuple[float, ...]) -> tuple[Floats, Floats]:
        """Minus each corner's excess, and its gradient in t."""
        excess, chi = sponge.excess(corners, corners * np.array([level - sum(t), *t]))
        if excess.max() <= 0:
            raise _NoExcessError(np.array(t))
        return -excess / unit, ((corners * chi)[:, 1:] - chi[:, :1]) / unit

    try:
        found = widest_margin(
            lambda t: at(tuple(t))[0], lambda t: at(tuple(t))[1], start, steps=30, error=1e-15
        )
    except _NoExcessError as stop:
        return stop.args[0], True
    return found, False
