"""Measures of maximal dimension."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import entr, softmax

import glvar
from glvar import Carpet
from tests import oracles
from tests.samples import (
    DEGENERATE,
    SIERPINSKI,
    grid_carpet,
    random_carpet,
    random_grid,
    second_iterate,
    with_axes,
)


def dimension_of(carpet, p):
    """The dimension of a Bernoulli measure, for a carpet without counts."""
    chi = p @ -np.log(np.array(carpet.scales, dtype=float))
    axis = int(chi[1] < chi[0])
    if carpet.shifts is None:
        labels = np.repeat(range(len(carpet.column_sizes)), carpet.column_sizes)
    else:
        labels = [shift[axis] for shift in carpet.shifts]
    shadow = defaultdict(float)
    for label, weight in zip(labels, p, strict=True):
        shadow[label] += weight
    projected = entr(list(shadow.values())).sum()
    return projected / chi[axis] + (entr(p).sum() - projected) / chi[1 - axis]


@pytest.mark.parametrize(("m", "n", "counts"), [(2, 3, [2, 1]), (5, 9, [9, 1, 4]), (3, 4, [2, 2])])
def test_mcmullens_formula(m, n, counts):
    found = glvar.hausdorff(grid_carpet(m, n, counts))
    assert abs(found.value - oracles.mcmullen(m, n, counts)) <= 1e-12
    weights = np.array(counts) ** math.log(m, n)
    np.testing.assert_allclose(found.maximisers, [weights / weights.sum()], atol=1e-9)


@pytest.mark.parametrize(
    "carpet", [*(random_carpet(seed, 7) for seed in range(6)), *map(random_grid, range(10))]
)
def test_no_local_search_does_better(carpet):
    found, draw = glvar.hausdorff(carpet), np.random.default_rng(0)
    starts = draw.normal(0, 2, (4, len(carpet.scales)))
    searched = max(-minimize(lambda x: -dimension_of(carpet, softmax(x)), x).fun for x in starts)
    assert searched <= found.value + 1e-12 <= found.upper_bound + 1e-12 <= found.value + 1e-5
    for p in found.maximisers:
        assert abs(dimension_of(carpet, p) - found.value) <= 1e-9


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_carpets(name):
    found = glvar.hausdorff(carpet := Carpet.from_columns(DEGENERATE[name]))
    known = glvar.dimensions(carpet)
    assert known.lower - 1e-10 <= found.value <= known.box + 1e-10
    assert len(found.maximisers) == 1


def peaks(exponent):
    """The two local maxima over the first column's weight, with its height 2^−exponent."""

    def negative(q):
        entropy, fibre = (entr(q) + entr(1 - q)) / math.log(2), q + 3 * (1 - q)
        return -entropy / (4 * q + 13 * (1 - q)) - fibre / (exponent * q + 17 * (1 - q))

    halves = (0, 0.3), (0.3, 1)
    return [minimize_scalar(negative, bounds=half, options={"xatol": 1e-12}) for half in halves]


def test_two_equal_peaks_are_both_reported():
    assert -peaks(49)[1].fun == pytest.approx(0.17832021257504, abs=1e-12)
    exponent = brentq(lambda x: peaks(x)[0].fun - peaks(x)[1].fun, 45, 49)
    carpet = Carpet.from_columns([("2^-4", [2.0**-exponent], [2]), ("2^-13", ["2^-17"], [8])])
    weights = sorted(p[0] for p in glvar.hausdorff(carpet).maximisers)
    assert weights == pytest.approx([peak.x for peak in peaks(exponent)], abs=1e-6)


def test_a_self_similar_set():
    assert glvar.hausdorff(Carpet.from_grid(SIERPINSKI)).value == pytest.approx(math.log(8, 3))


def test_kenyon_and_peres_sponge():
    found = glvar.hausdorff(sponge := glvar.load("sponge"))
    expected = math.log2((3 ** math.log(3, 5) + 1) ** math.log(2, 3) + 1)
    assert (found.value, found.status) == (pytest.approx(expected, abs=1e-14), "theorem")
    # Ledrappier and Young's formula gives the measure that dimension.
    (p,) = found.maximisers
    x, xy, xyz = (entr(q).sum() for q in ([p[:4].sum(), p[4]], [p[:3].sum(), *p[3:]], p))
    assert x / math.log(2) + (xy - x) / math.log(3) + (xyz - xy) / math.log(5) == pytest.approx(
        expected
    )
    for other in with_axes(sponge, (2, 0, 1)), second_iterate(sponge):
        assert glvar.hausdorff(other).value == pytest.approx(expected, abs=1e-14)


def test_a_sponge_with_two_equal_axes_follows_mcmullen():
    cells = [(0, 0, 0), (0, 0, "1/4"), (0, 0, "1/2"), ("1/2", 0, 0), ("1/2", "1/2", "3/4")]
    sponge = Carpet.from_maps([(("1/2", "1/2", "1/4"), cell) for cell in cells])
    assert glvar.hausdorff(sponge).value == pytest.approx(math.log2(math.sqrt(3) + 2), abs=1e-14)


def test_a_product_that_is_nearly_its_own_mirror_image_has_one_maximiser():
    widths, heights = ("0.49999", "0.2"), ("0.2", "0.5")
    carpet = glvar.Carpet.from_maps(
        ((a, b), (i / 2, j / 2)) for i, a in enumerate(widths) for j, b in enumerate(heights)
    )
    assert len(glvar.hausdorff(carpet).maximisers) == 1
