"""The search for the kinks of a curve from its values alone, by divided differences."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyfit

from glvar.arrays import EPSILON, Floats
from glvar.progress import metered
from glvar.roots import root_between

Values = Callable[[float], float]

VALUES_EDGE = 1e-3  # nearer to 0 or 1, values alone show no kink
VALUE_ERROR = 1e-9  # to which a search needs the curve's values
VISIBLE_JUMP = 1e-4  # the least jump in the slope that values alone can show
NOISE = 2e-8  # a fourth difference of values that are good to 1e-9
STEP = 3e-4  # from a kink, at which the slopes are read
NARROWEST = 1e-5  # no interval is split further, as the noise would outweigh a kink

_FIRST_NODES = 17


def corner(f: Values, theta: float, step: float) -> float | None:
    """Where the parabolas through three values on each side cross, if they do so at an angle."""
    offsets = np.arange(1.0, 4.0)
    before, after = (
        Polynomial(polyfit(side, [f(theta + step * k) for k in side.tolist()], 2))
        for side in (-offsets, offsets)
    )
    gap = after - before
    if not gap(-1) * gap(1) < 0 or abs(gap.coef[1]) <= VISIBLE_JUMP * step + NOISE / 4:
        return None
    root = root_between(gap, -1, 1, EPSILON)
    return theta + step * root if abs(f(theta + step * root) - after(root)) <= NOISE else None


def by_values(f: Values, start: float, end: float) -> list[float]:
    """Add nodes wherever five in a row, with no known kink among them, are not on a cubic."""
    f, found = cache(f), list[float]()
    nodes, tried = np.linspace(start, end, _FIRST_NODES), set[float]()
    with metered("kinks") as meter:
        while True:
            values, widths = np.array([f(at) for at in nodes.tolist()]), np.diff(nodes)
            cells = _doubtful_cells(nodes, values, found)
            if not (cells := [n for n in cells if widths[n] > NARROWEST]):
                return sorted(found)
            meter(1 - widths[cells].sum() / (end - start))
            for n, guess in _crossings(nodes, values, cells):
                step = min(STEP, widths[n], (guess - start) / 3, (end - guess) / 3)
                if guess not in tried and (kink := corner(f, guess, step)) is not None:
                    found += [kink] if all(abs(kink - x) > NARROWEST for x in found) else []
                tried.add(guess)
            known = abs(nodes[:, None] - found).min(axis=1, initial=1) <= NARROWEST / 4
            middles = [
                nodes[n] + widths[n] / 2
                for n in cells
                if not any(nodes[n] < x < nodes[n + 1] for x in found)
            ]
            nodes = np.unique([*nodes[~known], *middles, *found])


def _doubtful_cells(nodes: Floats, values: Floats, kinks: list[float]) -> list[int]:
    """The wider cells of each run of five nodes whose fourth divided difference is not noise."""
    cells: set[int] = set()
    edges = [0, *np.searchsorted(nodes, sorted(kinks)).tolist(), len(nodes) - 1]
    for first, last in pairwise(edges):
        if last - first < 4:
            cells.update(range(first, last))
        for n in range(first, last - 3):
            x, widths = nodes[n : n + 5], np.diff(nodes[n : n + 5])
            weights = 1 / (x[:, None] - x + np.eye(5)).prod(axis=1)
            if 16 * abs(weights @ values[n : n + 5]) > NOISE * abs(weights).sum():
                cells.update((n + np.flatnonzero(widths > 0.6 * widths.max())).tolist())
    return sorted(cells)


def _crossings(nodes: Floats, values: Floats, cells: list[int]) -> Iterator[tuple[int, float]]:
    """Each cell in which the slope turns far more than beside it, and where the secants meet."""
    slopes = np.diff(values) / np.diff(nodes)
    turns = np.pad(np.diff(slopes), 2)
    for n in cells:
        across, beside = turns[n + 1] + turns[n + 2], abs(turns[n]) + abs(turns[n + 3])
        if 0 < n < len(slopes) - 1 and abs(across) > VISIBLE_JUMP + 30 * beside:
            share = np.clip(turns[n + 2] / across, 0, 1)
            yield n, float(nodes[n] + share * (nodes[n + 1] - nodes[n]))
