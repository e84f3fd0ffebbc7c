"""Programs that a user poses from the public parts, against closed forms and built-in carpets."""

import math
import runpy
from fractions import Fraction
from pathlib import Path
from unittest.mock import Mock

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import glvar
from glvar import Carpet
from glvar.variational import Entropy, EntropyProgram, Letters, StageProgram, orders, orders_of_axes

EXAMPLE = runpy.run_path(str(Path(__file__).parents[3] / "examples/graph_directed.py"))


def on_columns(graph, theta):
    """The example's program, where each vertex has its columns as (width, heights, target)."""
    edges = [
        (vertex, target, column, Fraction(width), Fraction(height))
        for vertex, columns in enumerate(graph)
        for column, (width, heights, target) in enumerate(columns)
        for height in heights
    ]
    return EXAMPLE["maximum"](np.array(edges, dtype=float), theta)


@pytest.mark.parametrize(("theta", "expected"), [(0.2, 1.229998881), (0.4, 1.371208526)])
def test_the_graph_directed_example(theta, expected):
    value, bound = EXAMPLE["spectrum"](EXAMPLE["GRAPH"], theta)
    assert (value, bound - value) == (approx(expected, abs=1e-9), approx(0, abs=1e-10))


@pytest.mark.parametrize("theta", [0, 1e-6, 0.1, 0.3, 0.5, 0.7, 0.95, 1])
def test_two_vertices_that_alternate_give_the_composed_maps(theta):
    first = [("1/3", ["1/4", "1/10"]), ("1/2", ["1/3"])]
    second = [("1/2", ["1/5", "1/5", "1/7"]), ("1/4", ["1/9"])]
    composed = Carpet.from_columns(
        (Fraction(a) * Fraction(c), [Fraction(b) * Fraction(d) for b in bs for d in ds])
        for a, bs in first
        for c, ds in second
    )
    graph = [[(*column, 1) for column in first], [(*column, 0) for column in second]]
    (expected,) = glvar.duality.assouad_spectrum(composed, theta)
    assert on_columns(graph, theta) == approx((expected, expected), abs=1e-9)


@pytest.mark.parametrize("vertices", [1, 3, 12])
@pytest.mark.parametrize("theta", [1e-6, 0.27, 0.8, 1 - 1e-6, 1])
def test_any_graph_with_one_carpet_at_every_vertex_gives_that_carpet(vertices, theta):
    columns = [("1/3", ["1/4", "1/10"]), ("1/2", ["1/3", "1/5", "1/7"]), ("1/9", ["1/10"])]
    targets = np.random.default_rng(0).integers(vertices, size=(vertices, len(columns)))
    targets[:, 0] = np.roll(range(vertices), 1)
    graph = [[(*c, target) for c, target in zip(columns, row, strict=True)] for row in targets]
    (expected,) = glvar.duality.assouad_spectrum(Carpet.from_columns(columns), theta)
    assert on_columns(graph, theta) == approx((expected, expected), abs=1e-9)


def test_only_a_class_of_several_letters_that_shares_its_fibre_needs_a_constraint():
    p, gains = cp.Variable(6, nonneg=True), np.array([0.1, 0.3, 0.2, 0.5, 0.4, 0.0])
    entropy = Entropy(p, given=[0, 0, 0, 0, 1, 1], of=[0, 0, 1, 2, 3, 3])
    program = EntropyProgram([entropy], [cp.sum(p) == 1], linear=gains @ p)
    assert len(program.constraints) == 2
    assert program.solve().value == approx(np.logaddexp.reduce([0.3, 0.2, 0.5]), abs=1e-12)


@pytest.mark.parametrize(
    ("cells", "best"), [([0, 1, 2, 2], [0.1, 0.3, 0.5]), (None, [0.1, 0.3, 0.2, 0.5])]
)
def test_two_entropies_of_one_variable_add_up_by_the_chain_rule(cells, best):
    p, gains = cp.Variable(4, nonneg=True), np.array([0.1, 0.3, 0.2, 0.5])
    columns = [0, 0, 1, 1]
    chain = [Entropy(p, given=np.zeros(4), of=columns), Entropy(p, given=columns, of=cells)]
    found = EntropyProgram(chain, [cp.sum(p) == 1], linear=gains @ p).solve()
    assert [found.value, found.bound] == approx([np.logaddexp.reduce(best)] * 2, abs=1e-12)


def test_column_generation_finishes_where_least_squares_fail(monkeypatch):
    monkeypatch.setattr(np.linalg, "lstsq", Mock(side_effect=np.linalg.LinAlgError))
    assert EXAMPLE["spectrum"](EXAMPLE["GRAPH"], 0.2) == approx([1.229998881] * 2, abs=1e-9)


def test_a_random_carpet_has_the_mean_of_the_logarithms():
    """One of two sets of cubes is drawn at each level, which fixes each set's share of a stage."""
    system, ratios = np.array([0, 0, 1, 1, 1]), np.array([3, 3, 5, 5, 5])
    (order,) = orders_of_axes(1)
    letters = [Letters(np.log(ratios)[:, None], system, system if s.fixed else None) for s in order]
    program = StageProgram(order, letters, lambda y: [cp.sum(y[:2]) == 0.3 * cp.sum(y)])
    expected = (0.3 * math.log(2) + 0.7 * math.log(3)) / (0.3 * math.log(3) + 0.7 * math.log(5))
    found = program.solve(0.5)
    assert (found.value, found.bound) == approx((expected, expected), abs=1e-12)


def test_an_order_that_cannot_occur_has_no_solution():
    carpet = glvar.load("two-by-three")
    labels = {
        (): [0, 0, 0],
        (0,): [shift[0] > 0 for shift in carpet.placed().shifts],
        (0, 1): range(3),
    }
    programs = [
        StageProgram(order, [Letters(carpet.logs, labels[s.fixed], labels[s.seen]) for s in order])
        for order in orders(carpet)
    ]
    thin, thick = (program.solve(0.5) for program in programs)
    assert thin is None
    assert thick.value == approx(glvar.duality.assouad_spectrum(carpet, 0.5)[0], abs=1e-12)


@pytest.mark.parametrize("size", [3, 600])
def test_a_gibbs_measure_with_its_multipliers(size):
    energies, p = np.linspace(1, 4, size), cp.Variable(size, nonneg=True)
    mean = cp.Parameter()
    program = EntropyProgram(
        [Entropy(p, np.zeros(size))], [cp.sum(p) == 1, energies @ p <= mean], linear=2
    )
    for beta in 0.7, 2.0:
        weights = np.exp(-beta * energies)
        mean.value = energies @ weights / weights.sum()
        found, log_z = program.solve(), math.log(weights.sum())
        assert [found.value, found.bound] == approx([2 + log_z + beta * mean.value] * 2, abs=1e-11)
        assert found.multipliers == approx([log_z, beta], abs=1e-8)
        assert found.point[p] == approx(weights / weights.sum(), abs=1e-8)
    mean.value = 0.9
    with pytest.raises(glvar.InfeasibleError):
        program.solve()


def test_a_ratio_with_constants_and_an_inequality():
    p = cp.Variable(2, nonneg=True)
    constraints, bottom = [cp.sum(p) == 1, p[0] <= 0.9], 1 + p[1]
    found = EntropyProgram(
        [Entropy(p, [0, 0])], constraints, linear=0.5, denominator=bottom
    ).solve()
    root = brentq(lambda s: math.exp(0.5 - s) + math.exp(0.5 - 2 * s) - 1, 0, 9, xtol=1e-15)
    assert [found.value, found.bound] == approx([root, root], abs=1e-12)
    assert found.multipliers == approx([root - 0.5, 0], abs=1e-9)


@pytest.mark.parametrize("bounds", [[0, np.array([0.3, np.inf])], [np.array([0, 0.7]), None]])
def test_a_variables_own_bounds_are_constraints(bounds):
    p = cp.Variable(2, nonneg=True, bounds=bounds)
    found = EntropyProgram([Entropy(p, [0, 0])], [cp.sum(p) == 1]).solve()
    expected = -0.3 * math.log(0.3) - 0.7 * math.log(0.7)
    assert [found.value, found.bound] == approx([expected] * 2, abs=1e-12)


@pytest.mark.filterwarnings("ignore:.*sparse CVXPY expression")
def test_what_is_not_such_a_program_is_explained():
    p, free = cp.Variable(2, nonneg=True), cp.Variable(2)
    for why, entropies, constraints in [
        ("nonneg=True", [], [cp.sum(free) == 1]),
        ("affine", [], [cp.sum_squares(p) <= 1]),
        ("==, <= or >=", [], [cp.SOC(cp.Constant(1), p)]),
        ("bound every variable", [], [p[0] == p[1]]),
        ("variable of its own", [Entropy(2 * p, [0, 0])], [cp.sum(p) == 1]),
        ("boolean, integer", [], [cp.sum(cp.Variable(2, boolean=True)) == 1]),
        ("or sparse", [], [cp.sum(cp.Variable(3, nonneg=True, sparsity=([0, 1],))) == 1]),
        ("has no value", [], [cp.sum(p) == cp.Parameter()]),
    ]:
        with pytest.raises(glvar.InputError, match=why):
            EntropyProgram(entropies, constraints).solve()
    with pytest.raises(glvar.InputError, match="one label for each"):
        Entropy(p, [0])


@pytest.mark.parametrize("size", [3, 600])
def test_a_constraint_that_no_point_meets_even_by_itself(size):
    p = cp.Variable(size, nonneg=True)
    for constraints in [cp.sum(p) == -1], [cp.sum(p) == 1, np.linspace(1, 2, size) @ p <= -0.1]:
        with pytest.raises(glvar.InfeasibleError):
            EntropyProgram([Entropy(p, np.zeros(size))], constraints).solve()


@pytest.mark.parametrize("seed", range(12))
def test_a_large_program_with_a_letter_that_is_forbidden(seed):
    """Letters 1 and 2 must also be equally frequent, so each gains the mean of their gains."""
    gains, p = np.random.default_rng(seed).normal(0, 5, 450), cp.Variable(450, nonneg=True)
    constraints = [cp.sum(p) == 7, p[0] == 0, p[1] == p[2]]
    found = EntropyProgram([Entropy(p, np.zeros(450))], constraints, linear=gains @ p).solve()
    expected = 7 * np.logaddexp.reduce([*[gains[1:3].mean()] * 2, *gains[3:]])
    assert [found.value, found.bound] == approx([expected] * 2, rel=1e-9)


def test_a_ratio_needs_a_constraint_on_its_size():
    p = cp.Variable(2, nonneg=True)
    with pytest.raises(glvar.InputError, match="fixes a size"):
        EntropyProgram([], [p[0] - p[1] == 1], denominator=cp.sum(p)).solve()


def test_each_stage_needs_its_letters():
    with pytest.raises(glvar.InputError, match="has 2 stages"):
        StageProgram(next(orders_of_axes(1)), [])
