"""Intermediate dimensions, against the published formula, invariants and their own definition."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.special import softmax

import glvar
from glvar import Carpet
from glvar.geometry.columns import columns_of
from glvar.variational.engine.conic import SETTINGS
from glvar.variational.intermediate.bound import Multipliers
from glvar.variational.intermediate.solver import IntermediateSolver
from tests import oracles
from tests import samples as carpets
from tests.samples import DEGENERATE, grid_carpet, random_carpet, random_grid

REFERENCE = {
    "figure-1": {0.75: 1.264084925, 0.5: 1.263617531, 0.1: 1.262877322, 0.01: 1.262528964},
    "six-transitions": {0.5: 0.970728635, 0.1: 0.969843309, 0.01: 0.969375981},
    "two-peaks": {0.8: 0.211701921, 0.3: 0.201850910, 0.02: 0.191815028},
    "two-by-three": {0.25: 1.3577881005, 0.5: 1.3614107618, 0.75: 1.3652726007},
}
THETAS = [0.01, 0.1, 0.35, 0.7, 0.95, 1 - 1e-6]
HARD = ["huge count", "tiny height", "equal kappas"]
FAR_GUESS = Carpet.from_columns(
    [("2^-6", ["2^-7"], [3]), ("2^-6", ["2^-66"], [2**29]), ("2^-3", ["2^-5"], [20])]
)


def values(carpet, theta):
    return glvar.intermediate(carpet, theta).value


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_values(name):
    expected = REFERENCE[name]
    assert values(glvar.load(name), list(expected)) == approx(list(expected.values()), abs=2e-9)


def test_the_look_alikes_differ():
    pair = [27] * 2 + [3] * 11 + [1] * 19, [27] + [9] * 6 + [1] * 25
    found = [values(grid_carpet(32, 243, counts), 0.398072353941740)[0] for counts in pair]
    assert found == approx([1.1945489837, 1.1939380199], abs=2e-10)


@pytest.mark.parametrize("seed", range(10))
def test_the_published_formula_at_its_kinks_too(seed):
    m, n, counts = carpets.random_counts(seed)
    kinks = (np.log(m) / np.log(n)) ** np.arange(1, 4)
    thetas = [0, 0.1, 0.6, 0.99, 1, *kinks, *(kinks * (1 + 1e-9)), *(kinks * (1 - 1e-9))]
    found = glvar.intermediate(grid_carpet(m, n, counts), thetas)
    assert found.value == approx(found.dual, abs=1e-9)
    assert (found.status, found.ok) == ("theorem", True)


def test_equal_rectangles_off_a_grid_follow_the_formula_but_are_not_its_theorem():
    found = glvar.intermediate(Carpet.from_columns([(0.4, [0.3], [3]), (0.4, [0.3])]), 0.5)
    assert found.value == approx(found.dual, abs=1e-9)
    assert found.status == "conjectural"


@pytest.mark.parametrize(
    "carpet",
    [random_carpet(seed) for seed in (0, 1, 2, 3, 4, 6, 7, 31, 42)]
    + [Carpet.from_columns(DEGENERATE[name]) for name in HARD]
    # The first guess at the number of periods is far off for these.
    + [carpets.mostly_homogeneous(1), FAR_GUESS],
)
def test_value_and_bound_meet_and_obey_banaji_and_rutars_inequality(carpet):
    found = glvar.intermediate(carpet, [0, *THETAS, 1])
    assert found.bound == approx(found.value, abs=1e-8)
    ends = glvar.hausdorff(carpet).value, glvar.dimensions(carpet).box
    assert found.value[[0, -1]] == approx(ends, abs=1e-12)
    assert (np.diff(found.value) >= -1e-10).all()
    theta, h, slope = found.theta[1:-1], found.value[1:-1], found.slope[1:-1]
    assert (slope >= -1e-9).all()
    assert (slope <= h * (2 - h) / (2 * theta)).all()


@pytest.mark.parametrize("name", ["figure-1", "two-peaks", "two-by-three", "convex-bump"])
def test_the_slope_is_the_derivative(name):
    theta, step = np.array([0.03, 0.25, 0.75, 0.999]), 1e-5
    found = glvar.intermediate(glvar.load(name), [*theta, *(theta - step), *(theta + step)])
    _, left, right = found.value.reshape(3, -1)
    assert found.slope[:4] == approx((right - left) / (2 * step), rel=1e-5)


def test_the_second_iterate_and_a_reordering_change_nothing():
    maps = [(["1/3", "1/4"], [0, 0]), (["1/3", "1/10"], [0, "1/2"]), (["1/2", "1/7"], ["1/2", 0])]
    carpet = Carpet.from_maps(maps)
    expected = values(carpet, THETAS)
    assert values(carpets.second_iterate(carpet), THETAS) == approx(expected, abs=1e-9)
    assert values(Carpet.from_maps(maps[::-1]), THETAS) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("theta", [0.05, 0.4, 0.9])
def test_the_reported_path_attains_the_value(theta):
    carpet = glvar.load("six-transitions")
    found = glvar.intermediate(carpet, theta)
    lengths = np.array([stage.length for stage in found.stages[0]])
    weights = np.array([stage.weights for stage in found.stages[0]])
    scales = np.append(np.linspace(theta, 1, 500), found.scales[0])
    least = oracles.path_exponents(carpet, lengths, weights, scales).min()
    assert least == approx(found.value[0], abs=1e-12)
    assert found.scales[0][[0, -1]] == approx([theta, 1])


@pytest.mark.parametrize("seed", range(3))
def test_a_free_path_comes_near_but_never_beats_the_program(seed):
    carpet = Carpet.from_columns([("1/2", ["1/3", "1/4", "1/5"]), ("1/3", ["1/20"])])
    theta, pieces = 0.4, 7

    def exponents(x, scales):
        lengths, logits = np.exp(x[1 : pieces + 1]), x[pieces + 1 :].reshape(pieces, -1)
        return oracles.path_exponents(carpet, lengths, softmax(logits, axis=1), scales)

    start = np.random.default_rng(seed).normal(0, 0.3, 1 + 5 * pieces)
    start[1 : pieces + 1] -= 2
    grid = np.linspace(theta, 1, 60)
    above = {"type": "ineq", "fun": lambda x: exponents(x, grid) - x[0]}
    best = minimize(lambda x: -x[0], start, constraints=above, bounds=[(-9, 9)] * len(start)).x
    free = exponents(best, np.linspace(theta, 1, 100_000)).min()
    found = glvar.intermediate(carpet, theta)
    assert found.value[0] - 5e-3 < free <= found.bound[0]


@pytest.mark.parametrize("seed", range(5))
def test_any_multipliers_bound_the_value(seed):
    carpet, draw = glvar.load("two-by-three"), np.random.default_rng(seed)
    exact = REFERENCE["two-by-three"][0.25]
    guess = Multipliers.of(columns_of(carpet), draw.uniform(size=8), draw.normal())
    assert exact < guess.bound(0.25, 1.3)[0] < 2


@pytest.mark.parametrize("name", ["figure-1", "two-peaks", "six-transitions"])
def test_the_best_multipliers_cannot_prove_less_than_a_path_attains(name):
    best = IntermediateSolver(columns_of(glvar.load(name)), 50).solve(0.1).point
    too_low = best.value - 1e-7
    assert best.value - 1e-13 <= best.multipliers.bound(0.1, too_low)[0] < best.value + 1e-5
    for fewer in range(1, best.periods + 1):  # with β ≥ 0, a bound covers every greater L
        onwards, _ = best.multipliers.stretched(fewer).bound(0.1, too_low, least_beta=0)
        assert onwards >= best.value - 1e-13


@pytest.mark.slow
def test_a_column_of_tiny_weight():
    carpet = Carpet.from_columns([("2^-5", ["2^-65"], [372]), ("2^-7", ["2^-9"], [314])])
    assert glvar.intermediate(carpet, [0.01, 0.2]).miss.max() <= 1e-8


def test_two_hundred_distinct_maps():
    found = glvar.intermediate(Carpet.from_columns(carpets.large_columns(10, 20)), [0.1, 0.7])
    assert found.bound == approx(found.value, abs=1e-8)


@pytest.mark.parametrize("name", ["one map", "one column", "one map per column", "uniform fibres"])
def test_uniform_fibres_give_a_constant_at_any_theta(name):
    carpet = Carpet.from_columns(DEGENERATE[name])
    assert values(carpet, [0, 1e-300, 0.5]) == approx(glvar.dimensions(carpet).box, abs=1e-12)


def test_a_self_similar_set_is_constant():
    found = glvar.intermediate(Carpet.from_grid(carpets.SIERPINSKI), [0, 0.3, 1])
    assert found.value == approx(np.log(8) / np.log(3))
    assert found.status == "theorem"


@pytest.mark.parametrize(
    "carpet", [glvar.load("two-peaks"), Carpet.from_columns(DEGENERATE["nearly square"])]
)
@pytest.mark.slow
def test_a_refusal_names_a_theta_that_is_within_reach(carpet, monkeypatch):
    monkeypatch.setattr("glvar.limits.PERIODS", 20)
    with pytest.raises(glvar.InputError, match="more than 42 stages") as refusal:
        glvar.intermediate(carpet, [0.99999999, 1e-60])
    least = re.search(r"within reach is (\S+),", str(refusal.value))[1]
    found = glvar.intermediate(carpet, least)
    assert found.ok
    assert len(found.stages[0]) > 12


def test_a_stalled_solver_is_reported(monkeypatch):
    monkeypatch.setattr("glvar.variational.intermediate.solver.polish", lambda *_: None)
    monkeypatch.setattr("glvar.variational.intermediate.step.mixed_paths", lambda *_: ())
    monkeypatch.setitem(SETTINGS, "SCS", [{"eps_abs": 1e-2, "eps_rel": 1e-2}])
    with pytest.raises(glvar.SolveError, match=r"stalled, with .* between 1\.2"):
        glvar.intermediate(glvar.load("figure-1"), 0.5, solver="SCS")


def test_dinkelbachs_method_alone_reaches_the_value_and_the_slope(monkeypatch):
    carpet = glvar.load("two-by-three")
    exact = glvar.intermediate(carpet, [0.25, 0.5])
    monkeypatch.setattr("glvar.variational.intermediate.solver.polish", lambda *_: None)
    plain = glvar.intermediate(carpet, [0.25, 0.5])
    assert plain.value == approx(exact.value, abs=1e-9)
    assert plain.slope == approx(exact.slope, rel=1e-3)


def test_a_sponge_of_unequal_boxes_is_told_why():
    with pytest.raises(glvar.InputError, match="boxes are not all equal"):
        glvar.intermediate(random_grid(0, 3))


def test_the_json_fields(run):
    data = run("intermediate", "figure-1", "--theta", "1/2", "--format", "json").json
    (point,) = data["points"]
    assert (data["class"], data["status"]) == ("gatzouras-lalley", "conjectural")
    assert list(point)[:7] == ["theta", "value", "bound", "dual", "slope", "scales", "stages"]
    assert point["dual"] is None
    assert [sum(stage["weights"]) for stage in point["stages"]] == approx([1] * 6)


def test_one_theta_prints_the_path(run):
    lines = run("intermediate", "two-by-three", "--theta", "0.75").out.splitlines()
    first = lines.index(next(line for line in lines if line.startswith("stage"))) + 1
    heights = [float(line.split()[2]) for line in lines[first : first + 4]]
    gamma = np.log2(3)
    assert heights == approx([0.75, 1, 0.75 * gamma, gamma], abs=1e-5)


def test_columns_so_nearly_equal_that_the_formula_has_no_root_to_find():
    carpet = grid_carpet(2, 10**9, [10**8, 10**8 + 1])
    found = glvar.intermediate(carpet, 0.5)
    assert found.dual == approx([1 + np.log10(10**8 + 0.5) / 9], abs=1e-14)
    assert found.ok
