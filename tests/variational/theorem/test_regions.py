"""The two regions as they are written, and the scaled programs held to them."""

import math
import random
from dataclasses import replace

import cvxpy as cp
import pytest
from pytest import approx

import glvar
from glvar.variational import objective, thick_region, thin_region

SIX = glvar.load("six-transitions")


@pytest.mark.parametrize("seed", range(25))
def test_the_scaled_programs_agree_region_by_region(seed):
    carpet = next(glvar.random_carpets(1, 2 + seed % 9, seed))
    known, draw = glvar.dimensions(carpet), random.Random(seed).uniform
    for theta in draw(0.02, 0.98), draw(1 / known.kappa_max, 1 / known.kappa_min):
        scaled = glvar.solve(carpet, theta)
        for region, expected in (thin_region, scaled.thin), (thick_region, scaled.thick):
            found = region(carpet, theta).solve()
            assert (found is None) == (expected is None)
            if found is not None:
                assert found.value == approx(expected.value, abs=1e-7)


def test_a_constraint_of_ones_own_binds_for_one_solve_only():
    region = thick_region(SIX, 0.27)
    kept = region.solve([region.w[3:] == 0])
    free = region.solve()
    assert free.value == approx(0.9914847902986409, abs=1e-9)
    assert kept.w[3:] == approx(0, abs=1e-9)
    assert kept.value == objective(SIX, 0.27, kept.v, kept.w) < free.value - 1e-7
    assert len(kept.history) > 1
    assert region.solve([region.w[0] >= 2]) is None


def test_one_column_alone_gives_its_own_parametric_curve():
    curve = glvar.duality.parametric(SIX, glvar.dimensions(SIX).t_min + 0.001, column=3)
    region = thick_region(SIX, curve.theta[0])
    assert region.solve([region.w[:3] == 0]).value == approx(curve.value[0], abs=1e-8)


def test_other_classes_are_refused():
    with pytest.raises(glvar.InputError, match="does not apply"):
        thin_region(glvar.load("plateau"), 0.5)


def test_linear_constraints_keep_the_bound_and_others_are_solved_without_one():
    region = thick_region(SIX, 0.27)
    linear = region.solve([region.w[3] <= 0.01, region.w[4] <= 0.01])
    convex = region.solve([cp.max(region.w[3:]) <= 0.01])
    assert 0 <= linear.bound - linear.value <= 1e-10
    assert (convex.value, convex.bound) == (approx(linear.value, abs=1e-9), math.inf)
    assert linear.value < region.solve().value - 1e-8
    # A solve leaves its answer in the variables, as cvxpy's own does.
    assert region.solve().w == approx(region.w.value, abs=1e-9)


@pytest.mark.parametrize("name", ["six-transitions", "convex-bump", "homogeneous"])
def test_a_region_ends_exactly_at_its_edge(name):
    known = glvar.dimensions(name)
    for region, kappa, side in (
        (thin_region, known.kappa_max, -1),
        (thick_region, known.kappa_min, 1),
    ):
        last = region(name, 1 / kappa).solve()
        assert 0 <= last.bound - last.value <= 1e-10
        for beyond in 1e-13, 1e-11, 1e-9, 1e-7:
            assert region(name, (1 + side * beyond) / kappa).solve() is None


def test_an_empty_region_can_be_given_other_constraints():
    region = thin_region(SIX, 1e-3)
    assert region.solve() is None
    # Without φ ≤ Γ, the ratio h/χ2 reaches the largest dimension of a column.
    freed = replace(region, constraints=region.constraints[:2]).solve()
    assert freed.history[-1].ratio == approx(glvar.dimensions(SIX).t_max, abs=1e-9)


def test_constraints_that_are_only_just_impossible_are_no_failure():
    region = thick_region(SIX, 0.27)
    for excess in 1e-10, 1e-9, 1e-8, 1e-7:
        found = region.solve([region.w[0] + region.w[1] >= 1 + excess])
        assert found is None or found.w[:2].sum() == approx(1, abs=1e-7)


def test_weights_that_were_rounded_can_be_imposed():
    region = thick_region(SIX, 0.27)
    free = region.solve()
    imposed = region.solve([region.w == free.w * (1 + 1e-12)])
    assert imposed.value == approx(free.value, abs=1e-9)
