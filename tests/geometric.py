"""Checks from the definitions: masses of approximate cubes, covers along a path, counts of squares.

They read only a carpet's scales and shifts, and use no program of glvar's.
"""

import itertools
import math
import sys
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import entr, softmax


def shadows(carpet, axes):
    """For each map, what it does on these axes."""
    return [
        tuple((a[k], c[k]) for k in axes) for a, c in zip(carpet.scales, carpet.shifts, strict=True)
    ]


def shadow_masses(carpet, weights, axes):
    seen, totals = shadows(carpet, axes), Counter()
    for shadow, weight in zip(seen, weights, strict=True):
        totals[shadow] += weight / sum(weights)
    return [totals[shadow] for shadow in seen]


def _subsets(carpet):
    axes = range(carpet.dimension)
    return [S for size in range(carpet.dimension + 1) for S in itertools.combinations(axes, size)]


def _walk(carpet, depth, step):
    """Fold over all words until every side is 2^-depth or less. Each side is a power of 2."""
    moves = [[side.denominator.bit_length() - 1 for side in sides] for sides in carpet.sides]
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * depth))

    @cache
    def rest(reached):
        if min(reached) == depth:
            return 0.0
        return step(
            reached,
            [
                rest(tuple(min(x + y, depth) for x, y in zip(reached, move, strict=True)))
                for move in moves
            ],
        )

    return rest((0,) * carpet.dimension)


def _above(reached, depth):
    return tuple(k for k, x in enumerate(reached) if x < depth)


def log_moment(carpet, weights, q, depth):
    """log₂ Σ μ(Q)^q over the approximate cubes of side 2^-depth."""
    terms = {}
    for S in _subsets(carpet):
        masses = shadow_masses(carpet, weights, S)
        one_each = {shadow: m for m, shadow in enumerate(shadows(carpet, S))}.values()
        terms[S] = [(m, q * math.log2(masses[m])) for m in one_each]

    def step(reached, after):
        logs = [power + after[m] for m, power in terms[_above(reached, depth)]]
        return (top := max(logs)) + math.log2(sum(2 ** (x - top) for x in logs))

    return _walk(carpet, depth, step)


def log_ratio_of_masses(carpet, weights, extreme, coarse, depth):
    """The extreme of log₂ μ(Q_R)/μ(Q_r) over all points, for R = 2^-coarse and r = 2^-depth."""
    logs = {S: np.log2(shadow_masses(carpet, weights, S)).tolist() for S in _subsets(carpet)}

    def step(reached, after):
        large, small = logs[_above(reached, coarse)], logs[_above(reached, depth)]
        return extreme(x - y + z for x, y, z in zip(large, small, after, strict=True))

    return _walk(carpet, depth, step)


def cheapest_cover(carpet, lengths, weights, theta):
    """The least E(σ)/σ on [θ, 1] along any path, wide or tall. Its last stage goes on."""
    weights, lengths = (
        np.array(weights),
        np.append(lengths[:-1], lengths[-1] + 2 / carpet.logs.min()),
    )
    times = np.cumsum([0, *lengths])
    depths = np.vstack(
        [np.zeros(carpet.dimension), np.cumsum(lengths[:, None] * weights @ carpet.logs, axis=0)]
    )
    crossings = []  # scales that two sides pass together
    for j, k in itertools.combinations(range(carpet.dimension), 2):
        lead = depths[:, j] - depths[:, k]
        for n in np.flatnonzero(lead[:-1] * lead[1:] < 0):
            crossings.append(
                depths[n, j] + (depths[n + 1, j] - depths[n, j]) * lead[n] / (lead[n] - lead[n + 1])
            )
    scales = np.unique(np.clip([0, *depths.ravel(), *crossings], theta, 1))
    passing = np.array([np.interp(scales, along, times) for along in depths.T])
    total = np.zeros(len(scales))
    for S in _subsets(carpet)[1:]:
        seen = shadows(carpet, S)
        classes = np.array([[shadow == other for other in dict.fromkeys(seen)] for shadow in seen])
        gained = np.cumsum([0, *(lengths * entr(weights @ classes).sum(axis=1))])
        start = np.delete(passing, S, axis=0).max(axis=0, initial=0)
        end = np.maximum(passing[list(S)].min(axis=0), start)
        total += np.interp(end, times, gained) - np.interp(start, times, gained)
    return (total / scales).min()


def best_free_path(carpet, theta, seed, steps=25):
    """A path of five stages, free to cross the diagonal, improved from a random start."""
    size, unit = len(carpet.scales), 0.3 / carpet.logs.mean()

    def value(x):
        return cheapest_cover(
            carpet, unit * np.exp(x[:5]), softmax(x[5:].reshape(5, size), axis=1), theta
        )

    start = np.random.default_rng(seed).normal(0, 0.5, 5 + 5 * size)
    return -minimize(
        lambda x: -value(x), start, bounds=[(-8, 5)] * len(start), options={"maxiter": steps}
    ).fun


def squares_met(carpet, depth):
    """How many squares of a grid the rectangles of this depth meet, and the log of the grid's size.

    The rectangles have one short side, which is the grid's. The set runs the length of each.
    """
    boxes = [((Fraction(1),) * 2, (Fraction(0),) * 2)]
    for _ in range(depth):
        boxes = [
            ((s * a, t * b), (x + s * c, y + t * d))
            for (s, t), (x, y) in boxes
            for (a, b), (c, d) in zip(carpet.scales, carpet.shifts, strict=True)
        ]
    size, met = 1 / min(map(abs, boxes[0][0])), set()
    for scale, shift in boxes:
        ends = (sorted((c * size, (c + a) * size)) for a, c in zip(scale, shift, strict=True))
        met.update(
            itertools.product(*(range(math.floor(low), math.ceil(high)) for low, high in ends))
        )
    return len(met), math.log(size)
