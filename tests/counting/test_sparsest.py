"""The lower spectrum against geometry: its square is as sparse as it says, and none is sparser."""

import math
import random
from functools import cache

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Block, Carpet, Square
from glvar.api.squares import cube_type_of
from glvar.carpets.system import occurring, projected_classes
from glvar.counting.budget import Budget
from glvar.counting.cubes import CubeType, Segment, outline
from glvar.counting.deep import DeepCounter
from tests.samples import DYADIC

SORTED = glvar.load("sorted-columns")
CROSS = Carpet.from_grid(
    [[1, 0, 1], [0, 1, 0], [1, 1, 0]], ["1/2", "1/4", "1/4"], ["1/8", "1/2", "1/4"]
)
CASES = [(SORTED, 0.2), (DYADIC, 0.15), (glvar.load("plateau"), 0.4), (CROSS, 0.5)]
STEP = math.log(2)


@cache
def counter(carpet, points):
    made = DeepCounter(carpet, STEP, points, Budget(math.inf, math.inf))
    made._free_table = cache(made._free_table)  # it is the same for every word
    return made


def counted(carpet, cube_type, theta):
    """The slope of log N between two depths, on the carpets' own lattice of powers of 2."""
    counts = [
        counter(carpet, points).log_count(outline(carpet, cube_type, theta, STEP * points))
        for points in (500, 1000)
    ]
    return (counts[1] - counts[0]) / (500 * STEP)


def shuffled(cube_type):
    return CubeType(
        cube_type.prefix,
        [Segment(sum(segment.share * segment.weights for segment in cube_type.segments), 1)],
    )


@pytest.mark.slow
@pytest.mark.parametrize(("carpet", "theta"), CASES)
def test_the_reported_square_counts_as_its_value(carpet, theta, brief_exact_counts):
    found = glvar.count(carpet, theta, lower=True, seconds=600)
    assert found.spectrum == glvar.lower_spectrum(carpet, theta).value[0]
    assert abs(found.estimate - found.spectrum) <= min(0.002, found.uncertainty)


@pytest.mark.parametrize(("carpet", "theta"), CASES)
def test_no_other_word_counts_lower(carpet, theta):
    found, draw = glvar.lower_spectrum(carpet, theta), random.Random(0)
    best = cube_type_of(carpet, found.square[0])
    others = [shuffled(best), CubeType(best.prefix, best.segments[::-1])]
    for (axis,) in occurring(carpet):
        lines = range(1, projected_classes(carpet, (axis,)).max() + 2)
        prefix = int(np.argmin(carpet.logs[:, axis] / carpet.logs[:, 1 - axis])) + 1
        for _ in range(4):
            blocks = [Block(draw.choice(lines), draw.random()) for _ in range(draw.randint(1, 4))]
            others.append(cube_type_of(carpet, Square(axis, prefix, tuple(blocks))))
    assert min(counted(carpet, cube_type, theta) for cube_type in others) >= found.value[0] - 0.002


def test_the_order_of_the_blocks_matters():
    best = cube_type_of(SORTED, glvar.lower_spectrum(SORTED, 0.2).square[0])
    assert counted(SORTED, best, 0.2) == approx(1.2264, abs=0.002)
    assert counted(SORTED, CubeType(best.prefix, best.segments[::-1]), 0.2) == approx(
        1.335, abs=0.005
    )
    assert counted(SORTED, shuffled(best), 0.2) > 1.25
