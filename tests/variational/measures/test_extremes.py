"""Measures with near ties and tiny weights, D_q, and weights as users type them."""

import math
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import glvar
from glvar import Carpet
from glvar.roots import root_between
from glvar.variational.measures.moments import MomentSolver
from tests.benchmarks.ties import largest_fault
from tests.samples import uneven_grid

TWO_SCALES = Carpet.from_maps([("1/5", 0), ("1/2", "1/2")], p=["3/10", "7/10"])


def moran(p, ratios, q):
    return brentq(lambda s: np.power(p, q) @ np.power(ratios, s) - 1, -99, 99, xtol=1e-14)


@pytest.mark.parametrize(
    ("widths", "height", "p"),
    [([0.99, 0.01], "1/2", [1e-6, 0.999999]), ([0.25, 0.5], "1/3", [0.1, 0.9])],
)
def test_orders_that_only_touch_make_no_kink(widths, height, p):
    """Both maps lie on the bottom edge, so the measure is self-similar on a line."""
    maps = [((widths[0], height), (0, 0)), ((widths[1], height), (1 - widths[1], 0))]
    found = glvar.multifractal(Carpet.from_maps(maps, p=p), 2)
    assert (found.transitions, found.searched) == ((), 20)
    assert found.lq == approx(moran(p, widths, 2), abs=1e-9)


def test_a_small_value_beside_a_large_one_meets_its_own_bound():
    long, short = Fraction(999999, 10**6), Fraction(1, 10**6)
    maps = [((long, long), (0, 0)), ((short, short), (long, long)), ((long, short), (0, long))]
    found = glvar.bernoulli(Carpet.from_maps(maps, p=[1, 3 * 10**12, 3 * 10**12]), 0.5)
    known = found.dimensions
    assert found.ok
    assert known.assouad > 1e7
    assert known.lower <= known.frostman + 1e-9
    assert [known.lower, found.lower[0]] == approx(
        [found.dimension_bounds["lower"], found.lower_bound[0]], abs=1e-8
    )


def test_each_value_is_judged_by_its_own_size(monkeypatch):
    def solve(solver, theta):
        value, bound = (1e7, 1e7) if solver._sign > 0 else (0.5, 0.5 - 1e-6)
        return glvar.variational.Solution(value, None, bound=bound)

    monkeypatch.setattr("glvar.variational.measures.ratios.RatioSolver.solve", solve)
    assert not glvar.bernoulli("anttila", 0.5).ok


def test_sides_that_nearly_tie():
    maps = [
        (("0.334", "0.334"), (0, 0)),
        (("0.334", "1/3"), (0, "1/2")),
        (("0.333", "0.334"), ("1/2", 0)),
    ]
    p = np.array([1, 4, 3]) / 8
    found = glvar.multifractal(Carpet.from_maps(maps, p=p), [-20, 2])
    assert (found.ok, found.searched) == (True, 21)
    assert found.lq[1] == approx(moran(p, [1 / 3] * 3, 2), abs=2e-3)
    a, b = "0.33333333", "0.333333333"
    sponge = uneven_grid([a, "1/3", "1/3"], [b] * 3, [a] * 3, [(0, 2, 0), (2, 2, 0), (2, 2, 2)])
    assert glvar.dimensions(sponge).box == approx(1, abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(16), 188, 240])
def test_seeded_near_ties_and_tiny_weights(seed):
    assert largest_fault(seed) <= 1e-8


def test_a_failed_search_for_kinks_leaves_the_values_and_a_note(monkeypatch):
    def kinks(*_):
        raise glvar.SolveError("it stalled")

    monkeypatch.setattr(MomentSolver, "kinks", kinks)
    monkeypatch.setattr("glvar.variational.lower.solver.LowerSolver.kinks", kinks)
    found = glvar.multifractal("fraser", 2)
    assert (found.lq, found.searched) == (approx(-0.956624437), 0)
    assert "the kinks of T(q) could not be found: it stalled" in found.notes
    with pytest.warns(UserWarning, match="could not be found"):
        assert glvar.lower_spectrum("figure-1", 0.3).value == approx(1.231400302226)


def test_a_root_search_fails_with_glvars_own_error():
    for f in lambda x: 1 + x * x, lambda x: math.nan:
        with pytest.raises(glvar.SolveError, match="no root"):
            root_between(f, -1, 1)


def test_the_generalised_dimensions_of_a_self_similar_measure(run):
    p, logs = np.array([0.3, 0.7]), np.log([0.2, 0.5])
    qs = [-np.inf, -3, 0, 1 - 2e-5, 1 - 1e-9, 1, 1 + 9e-6, 2, "inf"]
    found, local = glvar.multifractal(TWO_SCALES, qs), np.log(p) / logs
    information = p @ np.log(p) / (p @ logs)
    exact = [
        moran(p, [0.2, 0.5], q) / (1 - q) if abs(q - 1) > 1e-8 else information for q in qs[1:-1]
    ]
    assert found.dq == approx([local.max(), *exact, local.min()], abs=1e-9)
    assert (found.ok, found.status, found.lq[-2]) == (True, "theorem", approx(-0.6230672401))
    assert set(glvar.bernoulli(TWO_SCALES, 0.5).dimension_status.values()) == {"theorem"}
    points = run("multifractal", "anttila", "--q", "inf", "--q", 1, "--format", "json").json[
        "points"
    ]
    known = glvar.bernoulli("anttila", 0.5).dimensions
    assert [(x["q"], x["dq"]) for x in points] == [
        ("inf", approx(known.frostman)),
        (1, approx(known.hausdorff)),
    ]


@pytest.mark.parametrize("text", ["0,5;0,5", "0,5; 0,5", "0,5, 0,5", "0,5 0,5", "1;1", "1, 1"])
def test_decimal_commas_in_weights(text):
    assert glvar.bernoulli(TWO_SCALES, 0.5, weights=text).weights.tolist() == [0.5, 0.5]
    with pytest.raises(glvar.InputError, match="has 2 weights"):
        glvar.bernoulli("figure-1", weights=text)


@pytest.mark.parametrize(
    ("name", "weights", "is_noted"),
    [
        *[
            ("plateau", "v@0.5", True),
            ("twin-columns", "w@0.5295", True),
            ("figure-1", "v@0.9", True),
        ],
        *[
            ("two-peaks", "hausdorff", False),
            ("figure-1", "w@0.4", False),
            ("figure-1", "v@0.4", False),
        ],
    ],
)
def test_a_named_measure_that_is_one_of_several_says_so(name, weights, is_noted):
    assert (
        any("unique" in note for note in glvar.bernoulli(name, 0.5, weights=weights).notes)
        == is_noted
    )
