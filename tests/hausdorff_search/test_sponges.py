"""The Hausdorff dimension of a sponge, between a measure and a potential."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyder, polyval2d
from pytest import approx
from scipy.optimize import OptimizeResult
from scipy.special import entr

import glvar
from glvar.carpets.carpet import Carpet
from glvar.classes import family_of
from glvar.hausdorff_search.sponges.search import Maxima, both_bounds, climb, first_maxima
from glvar.hausdorff_search.sponges.states import Sponge
from glvar.variational.stages.solver import StageSolver
from tests.geometric import shadows
from tests.samples import MIXED_SPONGE, ORDERED_SPONGE, random_sponge, with_axes

CANTOR = Carpet.from_maps([("1/3", 0), ("1/5", "4/5")])


@pytest.mark.slow
@pytest.mark.xdist_group("linear-potential")
@pytest.mark.parametrize(
    ("sponge", "value"), [(MIXED_SPONGE, 2.0481451659), (ORDERED_SPONGE, 1.6829595540)]
)
def test_reference_values_and_an_honest_bracket_from_a_linear_potential(sponge, value):
    found, loose = glvar.hausdorff(sponge), glvar.hausdorff(sponge, degree=1)
    assert [found.value, found.upper_bound] == approx([value] * 2, abs=1e-8)
    assert (found.ends_meet, loose.ends_meet, found.status) == (True, False, "conjectural")
    assert loose.value <= value + 1e-9 < loose.upper_bound


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 7])
def test_the_potential_holds_for_random_measures_at_random_states(seed):
    """The inequality of docs/hausdorff.md as it stands, with entropies and no nested sum."""
    sponge, draw = random_sponge(seed), np.random.default_rng(seed)
    found, size = glvar.hausdorff(sponge), len(sponge.scales)
    assert found.upper_bound - found.value <= 1e-7

    def entropy(w, axes):
        return entr(
            np.bincount(np.unique([*map(hash, shadows(sponge, axes))], return_inverse=True)[1], w)
        ).sum()

    for spread in np.geomspace(1e-4, 1, 100):
        history, w = (
            (1 - spread) * found.maximisers[0] + spread * draw.dirichlet([0.3] * size) for _ in "ab"
        )
        X = history @ sponge.logs
        offset = np.log(X[1:] / X[0]) - found.potential.centre
        t = [polyval2d(*offset, polyder(found.potential.coefficients, axis=k)) for k in (0, 1)]
        order = np.argsort(X)
        gained = np.diff([0, *(entropy(w, order[:n]) for n in (1, 2, 3))]) @ (1 / X[order])
        assert gained <= np.array([found.upper_bound - sum(t), *t]) @ (w @ sponge.logs / X)


def test_equal_boxes_give_kenyon_and_peress_value_by_a_potential_too():
    cells = 3 ** math.log(3, 5) + 1
    expected = math.log2(cells ** math.log(2, 3) + 1)
    for found in glvar.hausdorff("sponge"), glvar.hausdorff("sponge", degree=2):
        assert [found.value, found.upper_bound] == approx([expected] * 2, abs=1e-8)


@pytest.mark.parametrize("name", ["plateau", "late-rise"])
def test_a_product_with_a_cantor_set(name):
    expected = glvar.hausdorff(name).value + glvar.dimensions(CANTOR).box
    found = glvar.hausdorff(glvar.product(glvar.load(name), CANTOR))
    assert [found.value, found.upper_bound] == approx([expected] * 2, abs=1e-8)


@pytest.mark.xdist_group("linear-potential")  # whose search is then in the cache
@pytest.mark.slow
def test_ends_that_stay_apart_are_never_passed_off_as_the_dimension(run, monkeypatch):
    loose = glvar.hausdorff(MIXED_SPONGE, degree=1)
    monkeypatch.setattr("glvar.classes.sponges.by_a_potential", lambda *_: loose)
    sponge = with_axes(MIXED_SPONGE, (2, 0, 1))  # no other test has it, so no cache has
    Path("s.json").write_text(json.dumps(sponge.to_dict()))
    for command in (
        "hausdorff s.json",
        "dimensions s.json",
        "profile s.json --theta 0.5",
        "compare s.json sponge",
    ):
        shown = run(*command.split()).out
        assert "only known to lie between" in shown
        assert not re.search(r"Hausdorff dimension  .*2\.048", shown)


def test_the_bound_leads_to_a_peak_that_the_first_climb_missed():
    sponge = Sponge.of(random_sponge(57))
    even = climb(sponge, np.full((1, 5), 0.2))
    found = both_bounds(sponge, 6, even)
    assert found.maxima.heights[0] > even.heights[0] + 1e-3
    assert found.bound - found.maxima.heights[0] < 1e-3


def test_a_peak_that_only_the_bracket_finds_starts_the_search_again():
    sponge = Sponge.of(random_sponge(57))
    peaks = first_maxima(sponge)
    assert peaks.heights[1] < peaks.heights[0] - 1e-6
    found = both_bounds(sponge, 1, Maxima(*(each[1:2] for each in peaks)))
    assert found.maxima.heights[0] == approx(peaks.heights[0], abs=1e-12)


def test_a_check_that_runs_out_of_cells_gives_a_higher_bound(monkeypatch):
    monkeypatch.setattr("glvar.hausdorff_search.sponges.potential._BOXES", 4)
    found = both_bounds(Sponge.of(MIXED_SPONGE), 2)
    assert found.maxima.heights[0] == approx(2.0481451659, abs=1e-9)
    assert 2.0481451659 + 1e-7 < found.bound < math.inf


def test_a_fit_that_breaks_down_gives_a_higher_bound(monkeypatch):
    def broken(cost, start, **options):
        return OptimizeResult(x=np.full(len(start), np.nan))

    monkeypatch.setattr("glvar.hausdorff_search.margins.minimize", broken)
    found = both_bounds(Sponge.of(MIXED_SPONGE), 2)
    assert found.maxima.heights[0] == approx(2.0481451659, abs=1e-9)
    assert 2.0481451659 + 1e-7 < found.bound < 3


@pytest.mark.parametrize("seed", [9, 19])
def test_the_measure_of_the_box_dimension_where_no_chain_attains_it(seed):
    """It begins the best path at one scale. A cyclic symmetry may permute its weights."""
    sponge = random_sponge(seed)
    assert not max(family_of(sponge).chains(), key=lambda chain: chain.box).box_attained
    w, one_scale = family_of(sponge).box_measure(), StageSolver(sponge, one_scale=True).solve(0.0)
    assert np.sort(w) == approx(np.sort(one_scale.v), abs=1e-6)
