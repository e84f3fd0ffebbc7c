"""Points of an attractor, and the masses of a measure on it, to the precision of a picture."""

import math

import numpy as np

from glvar.arrays import EPSILON, TINY, Floats, Indices
from glvar.carpets.layout import Boxes, Construction

PIXELS = 400

_BATCH = 2_000_000
_MOST_STEPS = 40
_LONGEST_PATH = 2_000


def cells_of_points(points: Floats, grid: Indices) -> Indices:
    return np.asarray(np.clip(points * grid, 0, grid - 1).astype(np.intp) @ (1, grid[0]))


def _thinned(points: Floats, grid: Indices) -> tuple[Floats, Indices]:
    """One point in each cell of the grid, and those cells."""
    cells, first = np.unique(cells_of_points(points, grid), return_index=True)
    return points[first], cells


def _images(points: Floats, seen: Boxes, share: float = 1) -> Floats:
    """Of as many points as this share of a batch allows."""
    most = max(1, int(share * _BATCH) // len(seen.owners))
    return seen.images(np.random.default_rng(0).permutation(points)[:most])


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


def construction_points(graph: Construction) -> Floats:
    """The same for a graph of maps, in the sets at its roots."""
    seen, sources, targets, roots, _ = graph
    if not sources.any():
        return attractor_points(seen)
    size, fine = sources.max() + 1, np.full(2, 2 * PIXELS)
    found, kept = np.zeros((size, fine.prod()), dtype=bool), []
    arrivals = [[point[None]] for point in _on_paths(graph)]
    while any(arrivals):
        for vertex in reversed([n for n in range(size) if arrivals[n]]):
            points, arrivals[vertex] = np.vstack(arrivals[vertex]), []
            points, cells = _thinned(points[~found[vertex, cells_of_points(points, fine)]], fine)
            found[vertex, cells] = True
            kept += [points] * (vertex in roots)
            for source in np.unique(sources[targets == vertex]) if len(points) else ():
                edges = (sources == source) & (targets == vertex)
                share = edges.sum() / len(edges)
                arrivals[source].append(_images(points, seen.chosen(edges), share))
    return np.vstack(kept)


def _on_paths(graph: Construction) -> Floats:
    """A point of the set at each vertex: the limit along the path of its smallest maps."""
    order = np.lexsort([abs(graph.boxes.scales).max(axis=1), graph.sources])
    edges = order[np.unique(graph.sources[order], return_index=True)[1]]
    seen = graph.boxes
    scales, shifts, turns = seen.scales[edges], seen.shifts[edges], seen.turns[edges]
    points = np.full((len(edges), 2), 0.5)
    for _ in range(_LONGEST_PATH):
        after = points[graph.targets[edges]]
        points = shifts + scales * np.where(turns[:, None], after[:, ::-1], after)
    return points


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
