"""The general solver, on problems with known answers."""

import math

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.variational import (
    FractionalProgram,
    GeneralisedFractionalProgram,
    conditional_entropy,
    entropy,
    lyapunov,
)


def test_entropy_over_lyapunov_exponent_is_the_similarity_dimension():
    p = cp.Variable(2, nonneg=True)
    found = FractionalProgram(cp.sum(cp.entr(p)), np.log([2, 4]) @ p, [cp.sum(p) == 1]).solve()
    golden = (1 + math.sqrt(5)) / 2
    assert found.value == approx(math.log2(golden), abs=1e-10)
    assert found.point[p] == approx([1 / golden, 1 / golden**2], abs=1e-5)
    ratios = [step.ratio for step in found.history]
    assert len(ratios) > 2
    assert [step.parameter for step in found.history] == [0, *ratios[:-1]]


@pytest.mark.parametrize("start", [-50, 0, 50])
def test_a_negative_maximum_from_any_start(start):
    x = cp.Variable()
    found = FractionalProgram(-1 - cp.square(x), x, [x >= 0.1, x <= 5]).solve(start)
    assert found.value == approx(-2, abs=1e-9)


def test_a_convex_denominator():
    x = cp.Variable()
    assert FractionalProgram(x, 1 + cp.square(x), [x >= 0, x <= 9]).solve().value == approx(0.5)


@pytest.mark.parametrize(
    "cone",
    [
        lambda x: cp.SOC(cp.Constant(1), x),
        lambda x: cp.PowCone3D(1 + x[0], 1 - x[0], x[1], 0.5),
        lambda x: cp.bmat([[1 + x[0], x[1]], [x[1], 1 - x[0]]]) >> 0,
    ],
)
def test_constraints_whose_multipliers_are_lists_or_matrices(cone):
    x = cp.Variable(2)  # on the unit disc, the steepest line through (−2, 0) is a tangent
    found = FractionalProgram(x[1], 2 + x[0], [cone(x), cp.ExpCone(x[0], 1, 9)]).solve()
    assert found.value == approx(math.tan(math.pi / 6), abs=1e-8)


def test_the_least_of_several_ratios_is_the_perron_root():
    matrix, x = np.array([[1.0, 2, 0], [0.5, 0, 3], [4, 1, 1]]), cp.Variable(3)
    program = GeneralisedFractionalProgram(matrix @ x, x, [cp.sum(x) == 1, x >= 0.01])
    found = program.solve()  # by the Collatz–Wielandt formula
    assert found.value == approx(max(np.linalg.eigvals(matrix).real), abs=1e-9)
    assert len(found.history) < 10
    with pytest.raises(glvar.InputError, match="3 numerators, but 2"):
        GeneralisedFractionalProgram(x, x[:2])


def test_parameters_change_between_solves():
    x, offset = cp.Variable(), cp.Parameter(nonneg=True)
    program = FractionalProgram(cp.sqrt(x), x + offset, [x <= 100])
    for offset.value in 1.0, 4.0:
        assert program.solve().value == approx(0.5 / math.sqrt(offset.value), abs=1e-9)


def test_what_cannot_be_solved_is_explained():
    x = cp.Variable()
    with pytest.raises(glvar.InputError, match="concave"):
        FractionalProgram(cp.square(x), x)
    with pytest.raises(glvar.InputError, match="positive"):
        FractionalProgram(-x, x, [x >= -1, x <= 1]).solve()
    with pytest.raises(glvar.SolveError, match="not empty"):
        FractionalProgram(x, x + 1, [x >= 2, x <= 1]).solve()
    with pytest.raises(glvar.SolveError, match="still moving"):
        FractionalProgram(cp.log(x), x, [x >= 1, x <= 99]).solve(max_iterations=2)


def test_the_public_expressions_give_the_known_dimensions():
    carpet = glvar.load("convex-bump")
    known, p = glvar.dimensions(carpet), cp.Variable(3, nonneg=True)
    for numerator, axis, expected in (
        (entropy(carpet, p, of=[0]), 0, known.projection),
        (conditional_entropy(carpet, p, given=[0]), 1, known.t_max),
    ):
        program = FractionalProgram(numerator, lyapunov(carpet, p, axis), [cp.sum(p) == 1])
        assert program.solve().value == approx(expected, abs=1e-9)
    with pytest.raises(glvar.InputError, match="do not occur"):
        entropy(carpet, p, of=[1])


def test_ratios_outside_the_method_are_refused():
    x = cp.Variable()
    for why, tops, bottoms, constraints in [
        ("at least one", [], [], []),
        ("numerator must be concave", [cp.square(x)], [x], []),
        ("denominator must be affine or convex", [x], [cp.sqrt(x)], []),
        ("constraints must be convex", [x], [x], [cp.square(x) >= 1]),
        ("not negative somewhere", [x], [1 + cp.square(x)], [x <= -1, x >= -2]),
    ]:
        with pytest.raises(glvar.InputError, match=why):
            GeneralisedFractionalProgram(tops, bottoms, constraints).solve()
    with pytest.raises(glvar.InputError, match="affine or convex scalar"):
        FractionalProgram(x, cp.sqrt(x))
