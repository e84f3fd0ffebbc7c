"""Arguments are checked where they enter, and each message names the true cause."""

import math
from unittest.mock import Mock

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.variational import (
    Entropy,
    EntropyProgram,
    FractionalProgram,
    Letters,
    StageProgram,
    lyapunov,
    orders_of_axes,
    thin_region,
)

p = cp.Variable(2, nonneg=True)
H, SIZE = Entropy(p, [0, 0]), cp.sum(p) == 1
LOGS = np.ones((2, 2))


@pytest.mark.parametrize(
    ("pose", "expected"),
    [
        (lambda: EntropyProgram([H], [SIZE], denominator=2.0), math.log(2) / 2),
        (lambda: EntropyProgram(H, SIZE), math.log(2)),
        (lambda: EntropyProgram([H], [SIZE, p <= np.inf]), math.log(2)),
        (lambda: EntropyProgram([H], [SIZE, p <= cp.Parameter(value=np.inf)]), math.log(2)),
        (lambda: EntropyProgram([H], [SIZE, p >= np.array([-np.inf, 1])]), 0),
        (lambda: EntropyProgram([H], [SIZE], denominator=3 - cp.sum(p)), math.log(2) / 2),
        (lambda: FractionalProgram(cp.sum(cp.entr(p)), 2.0, SIZE), math.log(2) / 2),
    ],
)
def test_what_has_one_meaning_is_solved(pose, expected):
    assert pose().solve().value == approx(expected, abs=1e-8)


def test_a_region_takes_one_constraint_without_a_list():
    region = thin_region("six-transitions", 0.27)
    assert region.solve(region.w[3:] == 0).value == region.solve([region.w[3:] == 0]).value


@pytest.mark.parametrize(
    ("why", "call"),
    [
        ("must be positive", lambda: EntropyProgram([H], [SIZE], denominator=-cp.sum(p)).solve()),
        ("must be positive", lambda: EntropyProgram([H], [SIZE], denominator=0).solve()),
        ("must be positive", lambda: EntropyProgram([H], [SIZE], denominator=p[0] - 0.1).solve()),
        ("must be finite", lambda: EntropyProgram([H], [SIZE, p >= np.inf]).solve()),
        ("must be a scalar", lambda: EntropyProgram([H], [SIZE], linear=np.ones(2))),
        ("must be a scalar", lambda: EntropyProgram([H], [SIZE], linear=p)),
        ("expression or a number", lambda: EntropyProgram([H], [SIZE], linear="p")),
        ("type Constraint, not bool", lambda: EntropyProgram([H], [True])),
        ("type Entropy", lambda: EntropyProgram([p], [SIZE])),
        ("boolean or integer", lambda: FractionalProgram(cp.Variable(integer=True), 1)),
        ("has no value", lambda: FractionalProgram(p[0], 1, [p <= cp.Parameter()]).solve()),
        ("whole number", lambda: FractionalProgram(p[0], 1, SIZE).solve(max_iterations=2.5)),
        ("one label for each", lambda: Letters(LOGS, [0])),
        ("one label for each", lambda: Letters(LOGS, [0, 0], of=[0, 1, 2])),
        ("a row for each letter", lambda: Letters([1, 2], [0, 0])),
        ("equally long", lambda: Letters([[1, 2], [1]], [0, 0])),
        ("gains must be", lambda: Letters(LOGS, [0, 0], gains=[1, 2, 3])),
        ("aspects must", lambda: Letters(LOGS, [0, 0], aspects=[1, 2])),
        ("at least 3", lambda: StageProgram(next(orders_of_axes(3)), [Letters(LOGS, [0, 0])] * 6)),
        ("4 entries", lambda: lyapunov("figure-1", p, 0)),
        ("whole number", lambda: glvar.certify("figure-1", 0.5, digits=2.5)),
        ("must be a number", lambda: glvar.certify("figure-1", 0.5, digits="many")),
        ("whole number", lambda: glvar.sweep("figure-1", "figure-1", steps=2.5)),
        ("whole number", lambda: glvar.sweep("figure-1", "figure-1", jobs=1.5)),
        ("whole number", lambda: glvar.count("figure-1", 0.5, depth=2.5)),
        ("whole number", lambda: glvar.hausdorff("sponge", degree=1.5)),
        ("whole number", lambda: glvar.at_transitions("figure-1", between=1.5)),
        ("whole number", lambda: glvar.tikz("figure-1", 1.5)),
        ("whole number", lambda: glvar.random_carpets(2.5)),
        ("whole number", lambda: glvar.duality.parametric("figure-1", 0.5, column=1.5)),
        ("tol must be", lambda: glvar.spectrum("figure-1", 0.5, tol="small")),
    ],
)
def test_what_is_wrong_is_named(why, call):
    with pytest.raises(glvar.InputError, match=why):
        call()


def test_a_solvers_error_is_kept_as_the_cause(monkeypatch):
    monkeypatch.setattr(cp.Problem, "solve", Mock(side_effect=cp.SolverError("no licence")))
    for program in FractionalProgram(p[0], 1, SIZE), EntropyProgram([H], [SIZE]):
        with pytest.raises(glvar.SolveError) as raised:
            program.solve()
        assert "no licence" in str(raised.value.__cause__)


@pytest.mark.parametrize("size", [500, 700])
@pytest.mark.slow
def test_a_region_with_a_constraint_for_each_map_ends(size, monkeypatch):
    """Past the limit on rows there is no bound. Within it, Newton's method runs once."""
    (carpet,) = glvar.random_carpets(1, maps=size, seed=1)
    region = thin_region(carpet, 0.5)
    cap = [region.w <= 5 / size]
    monkeypatch.setattr(np.linalg, "lstsq", solves := Mock(wraps=np.linalg.lstsq))
    found = region.solve(cap)
    assert solves.call_count < 200
    plain = FractionalProgram(region.numerator, region.denominator, [*region.constraints, *cap])
    projection = glvar.dimensions(carpet, hausdorff=False).projection
    assert found.value == approx(projection + plain.solve().value, abs=1e-8)
    assert found.bound == (approx(found.value, abs=1e-8) if size == 500 else np.inf)
