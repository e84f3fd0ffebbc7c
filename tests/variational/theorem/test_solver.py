"""Theorem 3.1 by Dinkelbach's method."""

import math

import cvxpy as cp
import mpmath as mp
import numpy as np
import pytest

import glvar
from glvar import Carpet
from glvar.variational import objective
from glvar.variational.theorem.solver import theorem_solver
from tests import oracles
from tests.benchmarks.accuracy import largest_gap, working_set_gap
from tests.samples import (
    DEGENERATE,
    GATZOURAS_LALLEY,
    THETAS,
    grid_carpet,
    large_columns,
    random_carpet,
)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_random_carpets_agree_with_the_formula(seed):
    assert largest_gap(random_carpet(seed)) <= 1e-9


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_carpets_agree_with_the_formula(name):
    assert largest_gap(Carpet.from_columns(DEGENERATE[name])) <= 1e-9


@pytest.mark.parametrize("method", ["dinkelbach", "dual", "stages"])
@pytest.mark.parametrize(("m", "n", "counts"), [(2, 4, [3, 1]), (2, 3, [2, 1]), (5, 7, [7, 1, 2])])
def test_bedford_mcmullen_closed_form_at_and_around_the_kink(m, n, counts, method):
    kink = math.log(m, n)
    thetas = [*THETAS, kink, *(kink + sign * 10.0**-k for sign in (1, -1) for k in (6, 9, 12, 15))]
    expected = [oracles.bedford_mcmullen(m, n, counts, theta) for theta in thetas]
    curve = glvar.spectrum(grid_carpet(m, n, counts), thetas, method=method)
    assert abs(curve.value - expected).max() <= 1e-9


def test_at_the_kink_neither_region_is_empty():
    curve = glvar.spectrum(grid_carpet(2, 4, [3, 1]), [0.4999, "1/2", 0.5001])
    assert np.isnan(curve.thin).tolist() == [True, False, False]
    assert np.isnan(curve.thick).tolist() == [False, False, True]


@pytest.mark.parametrize(
    "carpet",
    [*map(glvar.load, GATZOURAS_LALLEY), *(random_carpet(seed, 9) for seed in range(8))],
    ids=repr,
)
def test_each_region_has_its_own_maximum(carpet):
    known = glvar.dimensions(carpet)
    edges = [1.001 / known.kappa_max, 0.999 / known.kappa_min]
    thetas = [0.01, 0.3, 0.6, 0.9, 0.999, *(theta for theta in edges if theta < 1)]
    curve = glvar.spectrum(carpet, thetas)
    with mp.workdps(25):
        precise = oracles.Precise(carpet)
        for region in "thin", "thick":
            expected = [getattr(precise, region)(theta) for theta in thetas]
            expected = [np.nan if value is None else float(value) for value in expected]
            np.testing.assert_allclose(getattr(curve, region), expected, atol=1e-9, rtol=0)


@pytest.mark.parametrize("name", GATZOURAS_LALLEY)
def test_the_value_is_f_at_the_pair(name):
    carpet = glvar.load(name)
    for theta in 0.05, 0.27, 0.52, 0.9:
        best = glvar.solve(carpet, theta)
        for found in filter(None, (best, best.thin, best.thick)):
            assert abs(objective(carpet, theta, found.v, found.w) - found.value) <= 1e-14
        assert abs(best.history[-1].ratio - best.history[-1].parameter) <= 1e-10


def test_no_pair_beats_the_maximum():
    carpet, draw = glvar.load("figure-1"), np.random.default_rng(0).dirichlet
    best = glvar.solve(carpet, 0.4).value
    values = [objective(carpet, 0.4, draw([0.2] * 4), draw([0.5] * 4)) for _ in range(500)]
    assert best - 0.05 < max(values) <= best


def test_the_ends_are_the_box_and_assouad_dimensions():
    carpet = glvar.load("convex-bump")
    known, curve = glvar.dimensions(carpet), glvar.spectrum(carpet, [1, 0])
    assert abs(curve.value - [known.assouad, known.box]).max() <= 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_reordering_and_iterating_change_nothing(seed):
    carpet = random_carpet(seed, 7)
    columns = [(a, *zip(*maps[::-1], strict=True)) for a, maps in oracles.listed_columns(carpet)]
    expected = glvar.spectrum(carpet, THETAS).value
    for other in columns[::-1], oracles.second_iterate(carpet):
        assert (
            abs(glvar.spectrum(Carpet.from_columns(other), THETAS).value - expected).max() <= 1e-9
        )


@pytest.mark.parametrize(("columns", "each"), [(30, 40), (3, 1500), (500, 2)])
def test_large_carpets(columns, each):
    assert largest_gap(Carpet.from_columns(large_columns(columns, each))) <= 1e-9


@pytest.mark.parametrize("seed", [5, 9, 77, 268])
def test_a_working_set_carried_along_a_grid(seed):
    # A neighbour's λ may be too high, and prices taken there hide the columns that would gain.
    assert working_set_gap(seed) <= 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_the_working_set_finds_what_the_whole_program_finds(seed, monkeypatch):
    carpet = random_carpet(seed)
    whole = glvar.spectrum(carpet, THETAS)
    for limit in (
        "engine.maximum.SMALL",
        "engine.program.SMALL_RATIO",
        "theorem.alphabets.SMALL_RATIO",
    ):
        monkeypatch.setattr(f"glvar.variational.{limit}", 0)
    partial = glvar.spectrum(carpet, THETAS)
    np.testing.assert_allclose(
        [partial.thin, partial.thick], [whole.thin, whole.thick], atol=1e-9, rtol=0
    )


@pytest.mark.parametrize("method", ["dinkelbach", "stages"])
def test_another_solver(method):
    curve = glvar.spectrum(glvar.load("figure-1"), [0.1, 0.4, 0.7], method=method, solver="scs")
    assert curve.gap.max() <= 1e-7


def test_a_solver_without_exponential_cones_is_refused():
    with pytest.raises(glvar.InputError, match=r"exponential cones.*CLARABEL"):
        glvar.solve(glvar.load("figure-1"), 0.4, solver="OSQP")


@pytest.mark.parametrize("method", ["dinkelbach", "stages"])
def test_a_stall_is_retried_in_each_way_and_then_reported(method, stall):
    def gap():
        return glvar.spectrum("figure-1", 0.4, method=method).miss.max()

    stall("HIGHS", "CLARABEL", always=False)  # other settings
    assert gap() <= 1e-9
    stall("CLARABEL")  # column generation
    assert gap() <= 1e-9
    stall("HIGHS")
    with pytest.raises(glvar.SolveError, match=r"θ = 0\.4.*stalled.*Try"):
        glvar.solve("figure-1", 0.4, method=method)


def test_clarabel_solves_a_linear_program_that_the_simplex_method_does_not(stall):
    stall("HIGHS")
    assert largest_gap(Carpet.from_columns(large_columns(30, 40))) <= 1e-9


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_cvxpy_solves_the_stated_regions_at_every_theta(monkeypatch):
    solve, problems = cp.Problem.solve, []
    monkeypatch.setattr(cp.Problem, "solve", lambda p, **k: problems.append(p) or solve(p, **k))
    solver = theorem_solver(glvar.load("figure-1"))
    for theta in 0.5, 0.51, 0.52:
        problems.clear()
        best = solver.solve(theta)
        assert len(problems) == len(best.thin.history) + len(best.thick.history) >= 2
        assert 0 <= best.bound - best.value <= 1e-12


@pytest.mark.parametrize(("columns", "each"), [(30, 40), (3, 1500)])
def test_a_large_region_is_solved_by_dinkelbachs_iterations_too(columns, each):
    carpet = Carpet.from_columns(large_columns(columns, each))
    shape, known = glvar.transitions(carpet), glvar.dimensions(carpet)
    best = glvar.solve(carpet, (shape.theta_min + shape.theta_max) / 2)
    parameters, ratios = zip(*((x.parameter, x.ratio) for x in best.thin.history), strict=True)
    assert len(ratios) > 1
    assert parameters == (0, *ratios[:-1])
    assert abs(known.projection + ratios[-1] - best.thin.value) <= 1e-10


def test_a_region_whose_iterations_both_fail_is_solved_with_its_denominator_cleared(monkeypatch):
    def failing(*_):
        raise glvar.SolveError("made to fail")

    for module in "fractional", "ratio":
        monkeypatch.setattr(f"glvar.variational.engine.{module}.iterate", failing)
    best = glvar.solve("six-transitions", 0.27)
    assert [best.value, best.bound] == pytest.approx([0.9914847902986409] * 2, abs=1e-11)
