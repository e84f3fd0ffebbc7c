"""Sofic and random carpets that several tests and benchmarks share."""

import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

import glvar
from glvar import Carpet, RandomCarpet, SoficCarpet

ROWS = 8


def stored(name):
    return glvar.load(Path(__file__).parent / "stored/classes" / name)


def seeded_edges(seed):
    """Up to 8 vertices and 4 columns. Every third seed has equal rectangles."""
    draw = np.random.default_rng(seed)
    vertices, columns, equal = int(draw.integers(2, 9)), int(draw.integers(2, 5)), seed % 3 == 0
    widths = [
        Fraction(10 if equal else int(draw.integers(6, 11)), 10 * columns) for _ in range(columns)
    ]
    edges = []
    for source in range(vertices):
        cells = draw.permutation(columns * ROWS)[: int(draw.integers(2, 7))].tolist()
        for k, cell in enumerate(cells):
            column, row = divmod(cell, ROWS)
            thinner = 0 if equal else int(np.random.default_rng([seed, cell]).integers(0, 8)) ** 2
            target = (source + 1) % vertices if k == 0 else int(draw.integers(vertices))
            scale = widths[column], Fraction(1, ROWS + thinner)
            edges.append((source, target, scale, (Fraction(column, columns), Fraction(row, ROWS))))
    return edges


def seeded_graph(seed):
    return SoficCarpet.from_edges(seeded_edges(seed))


def edges_of(carpet):
    return [(e.source, e.target, *carpet.maps[e.label][:2]) for e in carpet.edges]


def paths(edges, length):
    """An edge for each path of this length, with the composition of its maps."""
    found = edges
    for _ in range(length - 1):
        found = [
            (start, end, (a * p, b * q), (x + a * u, y + b * v))
            for start, middle, (a, b), (x, y) in found
            for source, end, (p, q), (u, v) in edges
            if source == middle
        ]
    return found


def loops(carpet, length):
    """The ordinary carpet of the loops of this length at the first vertex."""
    return Carpet.from_maps(
        edge[2:] for edge in paths(edges_of(carpet), length) if edge[:2] == (0, 0)
    )


def seeded_choices(seed):
    """A random carpet with rational chances, and the ordinary carpet that composes it."""
    draw = np.random.default_rng(seed)
    times = [(1, 1), (1, 2), (2, 1), (1, 1, 1), (1, 3), (2, 1, 1)][seed % 6]
    each = [_seeded_columns(draw, equal=seed % 5 == 0) for _ in times]
    chances = [Fraction(n, sum(times)) for n in times]
    levels = [columns for columns, n in zip(each, times, strict=True) for _ in range(n)]
    composed = [
        (math.prod(widths), [*map(math.prod, itertools.product(*heights))])
        for widths, heights in (zip(*word, strict=True) for word in itertools.product(*levels))
    ]
    choices = zip(map(Carpet.from_columns, each), chances, strict=True)
    return RandomCarpet.from_carpets(choices), Carpet.from_columns(composed)


def _seeded_columns(draw, equal):
    columns = []
    for _ in range(int(draw.integers(1, 4))):
        if not (equal and columns):
            across, thinner = int(draw.integers(3, 7)), int(draw.integers(1, 9))
        squares = (
            thinner if equal else int(draw.integers(1, 9)) for _ in range(draw.integers(1, 4))
        )
        columns.append((Fraction(1, across), [Fraction(1, across + n**2) for n in squares]))
    return columns


def seeded_miss(seed):
    """The width of the widest bracket, at the ends of both regions among other θ."""
    carpet = seeded_graph(seed)
    known = glvar.dimensions(carpet, hausdorff=False)
    inside = np.random.default_rng(seed).uniform(0.9 / known.kappa_max, 1 / known.kappa_min)
    curve = glvar.spectrum(carpet, [inside, 1 / known.kappa_max, 1 / known.kappa_min])
    assert max(curve.gap.max(), curve.excess.max()) <= 1e-8
    assert (curve.value <= curve.bound).all()
    if inner := [edge[2:] for edge in paths(edges_of(carpet), 3) if edge[:2] == (0, 0)]:
        below = glvar.duality.assouad_spectrum(Carpet.from_maps(inner), curve.theta)
        assert (below <= curve.bound).all()
    return (curve.bound - curve.value).max()


def composed_miss(seed):
    """The largest distance from Theorem A on the composed carpet."""
    mixed, composed = seeded_choices(seed)
    known = glvar.dimensions(composed, hausdorff=seed % 5 == 0)
    thetas = [0, seed % 97 / 97, 1 / known.kappa_max, 2 / (known.kappa_min + known.kappa_max), 1]
    curve, found = glvar.spectrum(mixed, thetas), glvar.dimensions(mixed)
    assert curve.ok
    assert found.assouad >= found.quasi_assouad - 1e-12
    expected = glvar.duality.assouad_spectrum(composed, thetas)
    misses = [
        *(curve.value - expected),
        *(curve.dual - expected),
        found.quasi_assouad - known.assouad,
    ]
    names = ["box", "projection", "kappa_min", "kappa_max", *["hausdorff"] * (seed % 5 == 0)]
    return max(map(abs, [*misses, *(getattr(found, x) - getattr(known, x) for x in names)]))
