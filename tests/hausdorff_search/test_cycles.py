"""Cycles: a printed value, the definition unrolled, constant cycles, and the search."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import entr

import glvar
from glvar.geometry.masses import measure_dimension
from glvar.geometry.projections import blocks_of
from glvar.hausdorff_search.bounds import with_a_cycle
from glvar.hausdorff_search.cycle_search import best_cycle
from tests.samples import (
    MIXED_SPONGE,
    planar_carpet,
    random_grid_sponge,
    random_sponge,
    three_blocks,
)

THIRD = [(6, [73, 20, 7]), (21, [65, 27, 8]), (41, [56, 35, 9]), (32, [15, 81, 4])]
PRINTED = [
    (length * 24**turn, np.repeat(np.roll(shares, turn), 59) / 5900)
    for turn in range(3)
    for length, shares in THIRD
]


def random_cycle(carpet, seed):
    draw = np.random.default_rng(seed)
    weights = draw.dirichlet(np.full(len(carpet.scales), 0.5), draw.integers(1, 6))
    return [(draw.lognormal(0, 2), w) for w in weights], 1 + draw.lognormal(2, 1.5)


def unrolled(sponge, pieces, factor, points=40_000):
    """E(σ)/σ on a grid over one period, from a long path and the sides that are above each σ."""
    maps = list(zip(sponge.scales, sponge.shifts, strict=True))

    def entropy(w, axes):
        keys = [str([(a[k], c[k]) for k in axes]) for a, c in maps]
        return entr(np.bincount(np.unique(keys, return_inverse=True)[1], w)).sum()

    reach = int(30 / np.log(factor)) + 2
    lengths = np.outer(float(factor) ** np.arange(-reach, reach), [n for n, _ in pieces]).ravel()
    times = np.cumsum(lengths)
    depths = np.cumsum(
        lengths[:, None] * np.tile([w @ sponge.logs for _, w in pieces], (2 * reach, 1)), axis=0
    )
    scales = depths[reach * len(pieces), 0] * float(factor) ** np.linspace(0, 1, points)
    passing = np.array([np.interp(scales, depth, times) for depth in depths.T])
    order, E = np.argsort(passing, axis=0), np.zeros(points)
    for axes in map(list, np.unique(order, axis=1).T):
        where, since = (axes == order.T).all(axis=1), 0
        for n, axis in enumerate(axes):
            gained = np.cumsum(
                lengths * np.tile([entropy(w, axes[n:]) for _, w in pieces], 2 * reach)
            )
            E[where] += np.interp(passing[axis, where], times, gained) - np.interp(
                since, times, gained
            )
            since = passing[axis, where]
    return E / scales


def test_the_printed_cycle():
    assert glvar.cycle_dimension("dimension-gap", PRINTED, 13824) == approx(1.598653, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_against_the_definition(seed):
    sponge = random_sponge(seed)
    least = unrolled(sponge, *(cycle := random_cycle(sponge, seed))).min()
    assert least - 2e-4 < glvar.cycle_dimension(sponge, *cycle) <= least + 1e-9


@pytest.mark.parametrize(
    "carpet", [*map(planar_carpet, range(6)), MIXED_SPONGE, glvar.load("convex-bump")], ids=repr
)
def test_a_constant_cycle_is_a_bernoulli_measure(carpet):
    ((_, w), *_), factor = random_cycle(carpet, 0)
    found = glvar.cycle_dimension(carpet, [(1, w), (0, w), ("7/2", w)], factor)
    assert found == approx(measure_dimension(carpet, w), abs=1e-12)


@pytest.mark.parametrize(
    "carpet", [*map(planar_carpet, range(9)), *map(random_grid_sponge, range(4))], ids=repr
)
def test_in_the_plane_and_for_equal_boxes_no_cycle_is_above_the_hausdorff_dimension(carpet):
    known = glvar.hausdorff(carpet)
    assert (known.has_gap, known.cycle, known.lower_bound) == (False, None, known.value)
    for seed in range(12):
        pieces, factor = random_cycle(carpet, seed)
        near = 0.1 ** (seed % 4)
        pieces = [(n, near * w + (1 - near) * known.maximisers[0]) for n, w in pieces]
        assert glvar.cycle_dimension(carpet, pieces, factor) <= known.upper_bound + 1e-12


@pytest.mark.parametrize(
    ("pieces", "factor", "why"),
    [
        ([], 2, "number of pieces"),
        ([(1, [1, 0, 0])], 1, "factor"),
        ([(-1, [1, 0, 0])], 2, "piece 1"),
        ([(0, [1, 0, 0])], 2, "positive length"),
        ([(1, [1, 1, 0])], 2, "probability vector"),
        ([(1, ["1e999", 1, 0])], 2, "probability vector"),
        ([(1, [1, 0])], 2, "3 entries"),
        ([1], 2, "piece 1"),
    ],
)
def test_what_is_no_cycle(pieces, factor, why):
    with pytest.raises(glvar.InputError, match=why):
        glvar.cycle_dimension("two-by-three", pieces, factor)


def test_blocks_follow_the_projections_and_not_only_the_sides():
    assert np.bincount(blocks_of(glvar.load("dimension-gap"))).tolist() == [59] * 3
    assert sorted(np.bincount(blocks_of(glvar.load("sponge")))) == [1, 1, 3]


@pytest.mark.xdist_group("dimension-gap")
@pytest.mark.slow
class TestTheBuiltInSponge:
    """These share one search."""

    def test_its_gap(self, run):
        found = glvar.hausdorff("dimension-gap")
        assert found.value == approx(1.5883526622, abs=1e-10)
        assert 1.603 < found.lower_bound == found.cycle.value < found.upper_bound
        least = unrolled(
            glvar.load("dimension-gap"),
            [(p.length, p.weights) for p in found.cycle.pieces],
            found.cycle.factor,
        )
        assert least.min() == approx(found.lower_bound, abs=1e-5)
        shown = run("hausdorff", "dimension-gap").out
        assert ("a dimension gap of at least 0.01" in shown, len(shown.splitlines()) < 25) == (
            True,
            True,
        )
        data = run("hausdorff", "dimension-gap", "--format", "json").json
        assert (data["has_gap"], list(data["cycle"]["pieces"][0])) == (True, ["length", "weights"])

    def test_the_other_commands_use_the_cycle(self, run, monkeypatch):
        assert "between 1.60" in run("dimensions", "dimension-gap").out
        cantor = glvar.Carpet.from_maps(
            [(["0.419"] * 2, shift) for shift in [(0, 0), (0, 0.5), (0.5, 0), (0.5, 0.5)]]
        )
        assert 1.589 < glvar.hausdorff(cantor).value < 1.6
        monkeypatch.setattr("glvar.api.compare._compare_curves", lambda *_: "left out")
        assert "hausdorff" in [
            x.invariant for x in glvar.compare("dimension-gap", cantor).differences
        ]

    def test_its_certificate(self, run):
        assert run("certify", "dimension-gap", "--claim", "hausdorff", "-o", "c.json").status == 0
        assert glvar.verify("c.json").certificate.gap > 0.014
        printed = " ".join(run("verify", "c.json").out.split())
        assert "So this sponge has a dimension gap of at least 0.01" in printed

    def test_its_plot(self):
        weights, ratio = glvar.plots.figure("dimension-gap", "cycle").axes
        found = glvar.hausdorff("dimension-gap")
        assert sum(line.get_ydata() for line in weights.lines) == approx(1)
        assert [min(line.get_ydata()) for line in ratio.lines] == approx(
            [found.lower_bound, found.value]
        )


@pytest.mark.slow
def test_a_sponge_whose_best_cycle_is_no_better_is_undecided():
    sponge = three_blocks([40, 52, 46], ["1/80", "1/95", "1/85"], ["0.42", "0.36", "0.4"], seed=1)
    found = glvar.hausdorff(sponge, degree=2)
    assert (found.has_gap, found.cycle, found.lower_bound) == (None, None, found.value)


@pytest.mark.slow
def test_the_search_needs_no_symmetry_and_no_order_of_the_maps():
    sponge = three_blocks([57, 60, 58], ["1/99", "1/103", "1/100"], ["0.41", "0.4", "0.39"], seed=1)
    found = glvar.hausdorff(sponge, degree=2)
    assert found.has_gap
    assert found.value + 0.005 < glvar.cycle_dimension(
        sponge, found.cycle.pieces, found.cycle.factor
    )


def test_no_search_where_the_bounds_meet(monkeypatch):
    monkeypatch.setattr("glvar.hausdorff_search.bounds.best_cycle", None)
    assert glvar.hausdorff(MIXED_SPONGE, degree=5).has_gap is False


@pytest.mark.slow
def test_with_many_blocks_the_pieces_mix_the_peaks_and_the_extreme_shapes(monkeypatch):
    monkeypatch.setattr("glvar.hausdorff_search.cycle_search._MOST_MEASURES", 2)
    monkeypatch.setattr("glvar.hausdorff_search.cycle_search._MOST_VARIABLES", 100)
    sponge = glvar.load("dimension-gap")
    peaks = np.array([np.repeat(np.roll([0.617, 0.138, 0.245], k), 59) / 59 for k in range(3)])
    cycle = best_cycle(sponge, peaks)
    assert glvar.cycle_dimension(sponge, cycle.pieces, cycle.factor) == approx(cycle.value)
    assert cycle.value > 1.595


@pytest.mark.slow
@pytest.mark.parametrize(("height", "has_gap"), [(1.6, True), (1.585, None)])
def test_a_cycle_must_beat_a_measure_that_only_the_tiling_finds(monkeypatch, height, has_gap):
    sponge, even = glvar.load("dimension-gap"), np.full(177, 1 / 177)
    poor = glvar.Hausdorff(measure_dimension(sponge, even), 1.63, (even,), "conjectural")
    assert poor.value < 1.585 - 1e-5
    monkeypatch.setattr(
        "glvar.hausdorff_search.bounds.best_cycle", lambda *_: glvar.Cycle(height, 2, ())
    )
    found = with_a_cycle(sponge, poor, even[None])
    assert (found.value, found.has_gap) == (approx(1.5883526622, abs=1e-6), has_gap)
    assert found.lower_bound == max(height, found.value)
