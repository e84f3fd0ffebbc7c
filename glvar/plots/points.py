"""Points of an attractor, and the masses of a measure on it, to the precision of a picture."""

import math

import numpy as np

from glvar.arrays import EPSILON, TINY, Floats, Indices
from glvar.carpets.layout import Boxes

PIXELS = 400

_BATCH = 2_000_000
_MOST_STEPS = 40


def cells_of_points(points: Floats, grid: Indices) -> Indices:
    return np.asarray(np.clip(points * grid, 0, grid - 1).astype(np.intp) @ (1, grid[0]))


def _thinned(points: Floats, grid: Indices) -> tuple[Floats, Indices]:
    """One point in each cell of the grid, and those cells."""
    cells, first = np.unique(cells_of_points(points, grid), return_index=True)
    return points[first], cells


def _images(points: Floats, seen: Boxes) -> Floats:
    return seen.images(
        np.random.default_rng(0).permutation(points)[: max(1, _BATCH // len(seen.owners))]
    )


def _fixed_points(seen: Boxes) -> Floats:
    """Those of the maps' squares, which are diagonal."""
    turned = seen.turns[:, None]
    scales = seen.scales * np.where(turned, seen.scales[:, ::-1], 1)
    shifts = seen.shifts + turned * seen.scales * seen.shifts[:, ::-1]
    return np.asarray(shifts / np.maximum(1 - scales, EPSILON))


def attractor_points(seen: Boxes, pixels: int = PIXELS) -> Floats:
    """A point of the attractor in each fine cell that it is found to meet."""
    fine = np.full(2, 3 * pixels)
    found, kept, points = np.zeros(fine.prod(), dtype=bool), [], _fixed_points(seen)
    while len(points):
        points, cells = _thinned(points[~found[cells_of_points(points, fine)]], fine)
        kept.append(points)
        found[cells] = True
        points = _images(points, seen)
    return np.vstack(kept)


def squeezed(points: Floats, column: Boxes, axis: int, pixels: int) -> Floats:
    """The images under one column's maps, with the column drawn out to the full width."""
    scales, shifts = column.scales, column.shifts
    flipped = scales[:, axis] < 0
    scales[:, axis], shifts[:, axis] = np.where(flipped, -1, 1), flipped
    grids = np.maximum(np.ceil(2 * pixels * abs(scales)), 1).astype(np.intp)
    grids[:, axis] = pixels
    images = []
    for grid in np.unique(grids, axis=0):  # a thin map needs few points
        few, alike = _thinned(points, grid)[0], (grids == grid).all(axis=1)
        images.append(_images(few, column.chosen(alike)))
    return np.vstack(images)


def _gathered(points: Floats, masses: Floats, grid: Indices) -> tuple[Floats, Floats]:
    """The centre and the total of the mass in each cell that has any."""
    cells = cells_of_points(points, grid)
    totals = np.bincount(cells, masses).astype(float)
    moments = np.column_stack([np.bincount(cells, masses * along) for along in points.T])
    return moments[totals > 0] / totals[totals > 0, None], totals[totals > 0]


def pixel_masses(seen: Boxes, weights: Floats, pixels: int) -> Floats:
    """The measure of each pixel, by pushing mass through the maps until words are smaller."""
    shares = weights[seen.owners] / np.bincount(seen.owners)[seen.owners]
    grids = 2 ** np.ceil(np.log2(np.maximum(pixels * abs(seen.scales), 1))).astype(np.intp)
    grids = np.where(seen.turns[:, None], grids[:, ::-1], grids)
    kinds = [(grid, (grids == grid).all(axis=1)) for grid in np.unique(grids, axis=0)]
    steps = math.log(4 * pixels) / -math.log(np.clip(abs(seen.scales).max(), TINY, 1 - EPSILON))
    points, masses = _fixed_points(seen), shares
    for _ in range(min(math.ceil(steps), _MOST_STEPS)):
        points, masses = _gathered(points, masses, np.full(2, 2 * pixels))
        parts = [(*_gathered(points, masses, grid), alike) for grid, alike in kinds]
        points = np.vstack([seen.chosen(m).images(few) for few, _, m in parts])
        masses = np.hstack([np.outer(shares[m], mass).ravel() for _, mass, m in parts])
    cells = cells_of_points(points, np.full(2, pixels))
    return np.bincount(cells, masses, pixels**2).astype(float).reshape(pixels, pixels)
