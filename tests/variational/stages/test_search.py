"""The search for transitions, against closed forms and against Theorem A."""

import math
from fractions import Fraction

import pytest
from pytest import approx

import glvar
from glvar import Carpet
from tests import samples as carpets
from tests.samples import grid_sponge, mostly_homogeneous, random_carpet

CELLS = [(0, 0, 0), (0, 0, 2), (0, 0, 3), (0, 2, 1), (1, 1, 3)]


def kinks(shape):
    return [found.theta for found in shape.transitions if found.order == 1]


@pytest.mark.parametrize("sizes", [(2, 3, 5), (3, 4, 11), (5, 7, 8)])
def test_a_grid_sponges_kinks_are_the_ratios_of_logarithms(sizes):
    expected = sorted(math.log(m, n) for m in sizes for n in sizes if m < n)
    found = glvar.transitions(grid_sponge(sizes, CELLS))
    assert kinks(found) == approx(expected, abs=1e-10)
    assert [change.theta_start for change in found.order_changes] == approx(expected, abs=1e-6)
    assert found.theta_max == approx(expected[-1], abs=1e-10)
    assert found.status == "conjectural"


def test_a_winner_that_lasts_a_ten_thousandth():
    first, second = math.log(10, 100), math.log(100, 9982)
    assert 0 < second - first < 1e-4
    found = glvar.transitions(grid_sponge((10, 100, 9982), CELLS))
    assert kinks(found)[1:] == approx([first, second], abs=1e-10)
    begins, ends = found.order_changes[1:]
    assert (begins.theta_end, ends.theta_start) == approx((first, second), abs=1e-6)
    assert (
        begins.after
        == ends.before
        == glvar.solve(grid_sponge((10, 100, 9982), CELLS), 0.50005).order
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "carpet",
    [glvar.load(name) for name in ("figure-1", "six-transitions", "homogeneous", "two-peaks")]
    + [mostly_homogeneous(seed) for seed in range(6)]
    # Each of these has two transitions of order 2 that are too close to tell from a kink by slopes.
    + [random_carpet(seed, 12) for seed in (4, 22, 32, 33)]
    + [Carpet.from_columns(carpets.DEGENERATE[name]) for name in ("nearly square", "equal kappas")],
)
def test_exactly_the_transitions_of_order_one(carpet):
    exact, found = glvar.transitions(carpet), glvar.transitions(carpet, method="stages")
    assert [kink.theta for kink in found.transitions] == approx(kinks(exact), abs=1e-9)
    assert found.theta_max == approx(exact.theta_max, abs=1e-4)
    assert len(found.curvature) == 1


def test_the_plateau_and_its_mirror_image():
    carpet = glvar.load("plateau")
    found, mirrored = map(glvar.transitions, (carpet, carpets.with_axes(carpet, (1, 0))))
    (kink,), (rest, top) = found.transitions, found.curvature
    assert kinks(mirrored) == approx([kink.theta], abs=1e-8)
    assert (kink.value, rest.theta_end, top.theta_end) == approx((1.60538027, kink.theta, 1))
    assert 0.25 < rest.theta_start < 0.4 < 0.8 < top.theta_start < 0.9
    # The kink is where the line through two later values of (1 − θ) · spectrum leaves the plateau.
    slope = (0.2 * 1.67784267 - 0.25 * 1.61856178) / 0.05
    crossing = (1.60538027 - 0.25 * 1.61856178 + 0.75 * slope) / (slope + 1.60538027)
    assert kink.theta == approx(crossing, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "axes"), [(22, (0, 1)), (22, (1, 0)), (51, (1, 0))])
def test_a_crossing_that_the_search_meets_within_a_tie(seed, axes):
    carpet = carpets.with_axes(carpets.random_grid(seed), axes)
    (kink,) = kinks(glvar.transitions(carpet))
    thetas = [Fraction(kink) + Fraction(k, 10**9) for k in (-2, -1, 1, 2)]
    F = [(1 - theta) * glvar.certify(carpet, theta).lower for theta in thetas]
    assert (F[3] - F[2] - F[1] + F[0]) * 10**9 > 0.1


def test_a_constant_spectrum():
    found = glvar.transitions(Carpet.from_grid(carpets.SIERPINSKI), method="stages")
    assert (found.transitions, found.theta_max) == ((), None)
    assert [(s.theta_start, s.theta_end) for s in found.curvature] == [(0, 1)]


def test_the_command_states_what_could_be_missed(run):
    assert "can miss" in run("transitions", "sponge").out
    data = run("transitions", "sponge", "--format", "json").json
    assert data["resolution"]["value"] == 1e-7
    assert len(data["transitions"]) == len(data["order_changes"]) == 3


@pytest.mark.slow
def test_an_order_that_can_occur_only_between_two_nodes():
    carpet, step = carpets.random_sponge(11), 1e-5
    found = kinks(glvar.transitions(carpet))
    thetas = [kink + k * step for kink in found for k in (-1, 0, 1)]
    before, at, after = glvar.spectrum(carpet, thetas).value.reshape(-1, 3).T
    assert len(found) == 4
    assert (abs(before - 2 * at + after) > 1e-3 * step).all()
    assert kinks(glvar.transitions(carpets.with_axes(carpet, (2, 0, 1)))) == approx(found, abs=1e-8)
