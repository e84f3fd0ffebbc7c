"""Stage programs, on the classes with a formula and on those without."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import glvar
from glvar import Carpet
from glvar.variational.programs.orders import orders
from glvar.variational.stages.solver import StageSolver
from tests import oracles
from tests.benchmarks.accuracy import largest_gap
from tests.samples import (
    DEGENERATE,
    SIERPINSKI,
    random_carpet,
    random_grid,
    uneven_cells,
    with_axes,
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "carpet", [*map(random_carpet, range(15)), *map(Carpet.from_columns, DEGENERATE.values())]
)
def test_agreement_with_theorem_a(carpet):
    assert largest_gap(carpet, "stages") <= 1e-8


@pytest.mark.parametrize("seed", range(10))
def test_baranski_limits_and_symmetry(seed):
    carpet, thetas = random_grid(seed), [0, 1e-9, 0.2, 0.5, 0.8, 1 - 1e-9, 1]
    curve, known = glvar.spectrum(carpet, thetas), glvar.dimensions(carpet)
    box, assouad = oracles.baranski(carpet)
    assert [known.box, known.assouad] == pytest.approx([box, assouad], abs=1e-12, rel=0)
    assert abs(curve.value[[0, 1, -2, -1]] - [box, box, assouad, assouad]).max() <= 1e-8
    assert abs(glvar.spectrum(with_axes(carpet, (1, 0)), thetas).value - curve.value).max() <= 1e-8
    assert curve.ok


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_sponge_limits_and_symmetry(seed):
    carpet = random_grid(seed, 3, 2)
    curve = glvar.spectrum(carpet, [0, 0.5, 1])
    assert curve.ok
    assert abs(glvar.solve(with_axes(carpet, (2, 0, 1)), 0.5).value - curve.value[1]) <= 1e-8


def test_a_sponge_with_two_equal_axes_is_a_carpet_with_more_columns():
    cells = [(0, 0, 0), (0, 0, "1/4"), (0, 0, "1/2"), ("1/2", 0, 0), ("1/2", "1/2", "3/4")]
    sponge = Carpet.from_maps([(("1/2", "1/2", "1/4"), cell) for cell in cells])
    expected = [oracles.bedford_mcmullen(2, 4, [3, 1, 1], theta) for theta in (0.2, 0.5, 0.7)]
    assert abs(glvar.spectrum(sponge, [0.2, 0.5, 0.7]).value - expected).max() <= 1e-9


@pytest.mark.parametrize("solver", ["CLARABEL", "SCS"])
def test_programs_that_share_a_solver_do_not_disturb_each_other(solver):
    carpet, thetas = random_grid(0), [0.2, 0.5, 0.8]
    used = StageSolver(carpet, solver)
    for theta in [*thetas, *thetas[::-1]]:
        alone = StageSolver(carpet, solver).best(theta, all_ties=True)
        assert used.best(theta, all_ties=True).value == pytest.approx(alone.value, abs=1e-9)


def test_self_similar_sets_have_constant_spectra():
    cells = [
        cell for cell in itertools.product((0, 1 / 3, 2 / 3), repeat=3) if cell.count(1 / 3) < 2
    ]
    menger = Carpet.from_maps([((1 / 3,) * 3, cell) for cell in cells])
    gasket = Carpet.from_maps([((0.5, 0.5), cell) for cell in ((0, 0), (0.5, 0), (0.25, 0.5))])
    for carpet, maps, ratio in (
        (Carpet.from_grid(SIERPINSKI), 8, 3),
        (menger, 20, 3),
        (gasket, 3, 2),
    ):
        curve = glvar.spectrum(carpet, [0, 0.3, 0.9, 1])
        assert (curve.kind, curve.status) == ("self-similar", "theorem")
        assert abs(curve.value - math.log(maps, ratio)).max() <= 1e-9


def test_orders_on_sets_that_do_not_occur_are_skipped():
    carpets = glvar.load("figure-1"), glvar.load("plateau"), glvar.load("sponge")
    assert [len(list(orders(carpet))) for carpet in carpets] == [2, 6, 5]


@pytest.mark.parametrize(("name", "theta"), [("plateau", 0.2), ("plateau", 0.8), ("sponge", 0.5)])
def test_the_reported_stages_make_a_word_with_those_events(name, theta):
    best = glvar.solve(carpet := glvar.load(name), theta)
    sides = np.zeros(carpet.dimension)
    for stage in best.stages:
        if stage.weights is not None:
            sides += stage.length * stage.weights @ carpet.logs
        level = theta if stage.event[1] == "R" else 1
        assert sides["xyz".index(stage.event[0])] == pytest.approx(level, abs=1e-12)
    assert sum(stage.gain for stage in best.stages) == pytest.approx(best.value, abs=1e-8)


def test_the_order_changes_where_the_sponge_has_its_kinks():
    changes = glvar.measures(glvar.load("sponge"), [0.1, 0.9]).order_changes
    kinks = [math.log(2, 5), math.log(2, 3), math.log(3, 5)]
    assert [change.theta_start for change in changes] == pytest.approx(kinks, abs=2e-6)


@pytest.mark.parametrize(("value", "bound"), [(1.7, 1.7), (1.6, 1.600001), (1.6, 1.599999)])
def test_a_value_outside_its_bounds_fails_the_check(monkeypatch, value, bound):
    honest = StageSolver.best
    monkeypatch.setattr(
        StageSolver, "best", lambda *given: replace(honest(*given), value=value, bound=bound)
    )
    assert not glvar.spectrum(glvar.load("plateau"), 0.5).ok


@pytest.mark.parametrize("name", ["plateau", "sponge", "six-transitions"])
def test_column_generation_alone_finds_the_same_maxima(name, stall):
    carpet, thetas = glvar.load(name), [0.001, 0.27, 0.8]
    expected = glvar.spectrum(carpet, thetas).value
    stall("CLARABEL")
    assert abs(glvar.spectrum(carpet, thetas).value - expected).max() <= 1e-9


@pytest.mark.parametrize(
    "carpet", [*map(random_grid, range(6)), *(random_grid(seed, 3, 2) for seed in range(3))]
)
def test_rutars_inequality(carpet):
    small, large = np.sort(np.random.default_rng(0).uniform(size=(2, 6)), axis=0)
    curve = glvar.spectrum(carpet, [*small, *large, *(small / large)])
    first, second, between = curve.value.reshape(3, -1)
    fall = (1 - small) * first - (1 - large) * second
    assert (fall >= -1e-9).all()
    assert (fall <= (large - small) * between + 1e-9).all()


def test_a_large_carpet_keeps_the_stages_of_the_best_order_alone():
    carpet = uneven_cells(0, 2, 40, 600)
    for theta in 0.2, 0.5, 0.8:
        solver = StageSolver(carpet)
        best = solver.solve(theta)
        each = [o.solve(theta / (1 - theta), None) for o in solver.orders if o.can_occur(theta)]
        assert abs(best.value - max(found.value for found in each)) <= 1e-9
        assert abs(best.value - sum(stage.gain for stage in best.stages)) <= 1e-9


def test_too_many_distinct_maps_are_refused(monkeypatch):
    monkeypatch.setattr("glvar.limits.STAGE_MAPS", 2)
    with pytest.raises(glvar.InputError, match="limited to 2 distinct maps"):
        glvar.spectrum("plateau", 0.5)


def test_a_stall_on_a_side_very_near_one_is_put_down_to_the_limit(stall):
    stall("CLARABEL", "HIGHS")
    with pytest.raises(glvar.InputError, match="within 1e-06 of 1"):
        glvar.spectrum(Carpet.from_columns([("0.9999999", ["1/2", "1/3"])]), 0.5)
