"""Counts in floating point, against the exact ones and against the spectra."""

import math
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.counting import deep
from glvar.counting.budget import Budget
from glvar.counting.cubes import CubeType, Segment
from glvar.counting.exact import CubeCounter
from tests.samples import DYADIC, random_grid

UNLIMITED = Budget(math.inf, math.inf)


@pytest.mark.parametrize("theta", [Fraction(1, 4), Fraction(1, 2), Fraction(4, 5)])
@pytest.mark.parametrize("carpet", [DYADIC, glvar.load("plateau")])
def test_on_a_lattice_the_grid_is_exact(carpet, theta):
    counter = CubeCounter(carpet)
    prefix, *segments = np.random.default_rng(2).dirichlet([0.5] * len(carpet.scales), 3)
    cube_type = CubeType(prefix, [Segment(weights, 1) for weights in segments])
    cubes = (counter.cube(cube_type, depth) for depth in range(30, 60))
    cube = next(c for c in cubes if round(max(c.sizes) / counter.unit / math.log(2)) % 4 == 0)
    found = deep.DeepCounter(carpet, math.log(2), 600, UNLIMITED)
    exact = counter.count(cube, theta, UNLIMITED)
    assert found.log_count(counter.outline(cube, theta)) == approx(math.log(exact), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("carpet", "theta", "error"),
    [
        (glvar.load("six-transitions"), 0.27, 5e-4),
        (glvar.load("plateau"), 0.75, 5e-4),
        (glvar.load("figure-1"), 1e-6, 5e-4),
        (glvar.load("sponge"), 0.5, 0.01),
        (random_grid(1, 3), 0.4, 0.01),
    ],
    ids=repr,
)
def test_the_estimate_meets_the_spectrum(carpet, theta, error, brief_exact_counts):
    counted = glvar.count(carpet, theta, seconds=600)
    assert abs(counted.estimate - counted.spectrum) <= min(error, counted.uncertainty)
    assert counted.ok


def test_a_wrong_deep_count_fails_the_check(run, monkeypatch):
    right = deep.DeepCounter.log_count
    monkeypatch.setattr(deep.DeepCounter, "log_count", lambda *given: 1.1 * right(*given))
    outcome = run("count", "two-by-three", "--theta", "0.3")
    assert outcome.status == 1
    assert "disagree with the exact ones" in outcome.err


def test_the_memory_budget_holds_for_deep_counts():
    small = glvar.count(glvar.load("sponge"), 0.5, megabytes=1, seconds=600)
    assert 0 < len(small.deep_levels) < len(glvar.count(glvar.load("sponge"), 0.5).deep_levels)


def test_a_prefix_that_is_not_unique():
    found = glvar.count("sorted-columns", 0.5, seconds=5)
    assert found.ok
    assert found.estimate == approx(2, abs=2e-5)
