"""A program with parameters is the same program with plain numbers, however they enter."""

import math

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.variational import Entropy, EntropyProgram, FractionalProgram, thick_region
from glvar.variational.engine import coefficients

WAYS = [
    lambda a, b: a,
    lambda a, b: a**2,
    lambda a, b: cp.sqrt(a),
    lambda a, b: cp.exp(-a),
    lambda a, b: a * b,
    lambda a, b: a / (1 + b),
    lambda a, b: cp.maximum(a, b),
    lambda a, b: -cp.log(a) / 3,
    lambda a, b: (a + 2 * b) / 3,
]


def binary_entropy(x):
    return -x * math.log(x) - (1 - x) * math.log(1 - x)


@pytest.mark.parametrize(
    ("constraint", "edge"),
    [
        (lambda p, a: p[0] >= a**2, 0.64),
        (lambda p, a: p[0] >= cp.sqrt(a), math.sqrt(0.8)),
        (lambda p, a: p[0] <= cp.exp(-a), math.exp(-0.8)),
        (lambda p, a: p[1] <= 1 - cp.square(a), 0.64),
    ],
)
def test_a_parameter_that_enters_nonlinearly(constraint, edge):
    p, a = cp.Variable(2, nonneg=True), cp.Parameter(nonneg=True, value=0.8)
    found = EntropyProgram([Entropy(p, [0, 0])], [cp.sum(p) == 1, constraint(p, a)]).solve()
    assert [found.value, found.bound] == approx([binary_entropy(edge)] * 2, abs=1e-10)


@pytest.mark.parametrize("way", WAYS[1:4])
def test_such_a_parameter_in_a_region(way):
    region, a = thick_region("figure-1", 0.45), cp.Parameter(nonneg=True, value=0.8)
    found = region.solve([region.w[0] >= way(a, a)])
    plain = region.solve([region.w[0] >= float(way(a, a).value)])
    assert [found.value, found.bound] == approx([plain.value] * 2, abs=1e-9)


def test_parameters_that_are_vectors_or_cannot_be_1():
    p, least = cp.Variable(2, nonneg=True), cp.Parameter(2, value=[0.7, 0])
    size = cp.Parameter(nonpos=True, value=-1)
    found = EntropyProgram([Entropy(p, [0, 0])], [cp.sum(p) == -size, p >= least]).solve()
    assert [found.value, found.bound] == approx([binary_entropy(0.7)] * 2, abs=1e-10)


@pytest.mark.parametrize("seed", range(30))
def test_random_programs_with_parameters_against_plain_numbers(seed):
    random, p = np.random.default_rng(seed), cp.Variable(5, nonneg=True)
    a, b = cp.Parameter(nonneg=True), cp.Parameter(nonneg=True)
    terms = [WAYS[n](a, b) for n in random.integers(len(WAYS), size=4)]
    gains, costs, labels = (
        random.normal(size=5),
        random.uniform(1, 2, 5),
        random.integers(2, size=5),
    )

    def program(least, ratio, price, cost):
        return EntropyProgram(
            [Entropy(p, labels)],
            [cp.sum(p) == 1, p[0] >= least / 2, p[1] <= ratio * p[2]],
            linear=price * (gains @ p),
            denominator=costs @ p + cost if seed % 2 else None,
        )

    posed = program(*terms)
    for _ in range(2):
        a.value, b.value = random.uniform(0.1, 0.9, 2)
        found, plain = posed.solve(), program(*(float(term.value) for term in terms)).solve()
        assert [found.value, found.bound] == approx([plain.value] * 2, abs=1e-9)


@pytest.mark.parametrize("misread", [lambda p, a: p[0] >= a**2, lambda p, a: p[0] >= 2 * a**2])
def test_a_program_that_is_misread_gets_no_answer(misread, monkeypatch):
    """The first misreading leaves a feasible point with a false bound, and the second no point."""
    monkeypatch.setattr(coefficients, "can_be_interpolated", lambda _: True)
    p, a = cp.Variable(2, nonneg=True), cp.Parameter(value=0.6)
    with pytest.raises(glvar.SolveError, match="misread a linear term"):
        EntropyProgram([Entropy(p, [0, 0])], [cp.sum(p) == 1, misread(p, a)]).solve()


def test_a_solvers_point_that_breaks_a_constraint_is_not_returned(monkeypatch):
    x, solve = cp.Variable(), cp.Problem.solve

    def shifted(problem, **settings):
        solve(problem, **settings)
        x.value = x.value + 0.1

    monkeypatch.setattr(cp.Problem, "solve", shifted)
    with pytest.raises(glvar.SolveError, match="breaks constraint 2"):
        FractionalProgram(x, 1, [x >= 0, x <= 1]).solve()
