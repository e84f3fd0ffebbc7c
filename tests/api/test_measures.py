"""The maximisers: exact ones, and the solver's."""

from itertools import pairwise

import numpy as np
import pytest

import glvar
from glvar import Carpet
from tests.samples import DEGENERATE, GATZOURAS_LALLEY, crowded_carpet, random_carpet


def landmarks(carpet):
    """The transitions, and a point between each two."""
    thetas = [found.theta for found in glvar.transitions(carpet).transitions]
    return thetas, [(a + b) / 2 for a, b in pairwise([0, *thetas, 1])]


@pytest.mark.parametrize(
    "carpet",
    [
        *map(glvar.load, GATZOURAS_LALLEY),
        *map(Carpet.from_columns, DEGENERATE.values()),
        *map(crowded_carpet, range(5)),
        *map(random_carpet, range(5)),
    ],
)
def test_both_pairs_attain_the_spectrum(carpet):
    at, between = landmarks(carpet)
    path = glvar.measures(carpet, [*between, *at, 1e-6, 1 - 1e-6])
    expected = glvar.duality.assouad_spectrum(carpet, path.theta)
    assert abs([point.exact.value for point in path.points] - expected).max() <= 1e-12
    assert abs([point.solver.value for point in path.points] - expected).max() <= 1e-9
    for point in path.points[: len(between)]:
        if point.maximisers.unique:
            assert abs(point.solver.w.weights - point.exact.w.weights).max() <= 1e-4
            support = np.flatnonzero(point.solver.w.column_weights) + 1
            assert tuple(support) == point.maximisers.support


def test_the_path_through_six_transitions():
    carpet = glvar.load("six-transitions")
    path = glvar.measures(carpet, landmarks(carpet)[1])
    found = [point.maximisers for point in path.points]
    assert [m.case for m in found] == ["i", "ii", "iii", "ii", "iii", "ii", "iv"]
    assert [m.support for m in found] == [(2,), (2,), (2, 3), (3,), (2, 3), (2,), (2,)]
    assert [m.v_free for m in found] == [False] * 6 + [True]
    assert all(m.unique for m in found)
    assert path.solver_v[:6].tolist() == [[0, 1, 0, 0, 0]] * 6
    assert path.exact_w.shape == path.solver_w.shape == (7, 5)
    assert (np.diff(path.t) > 0).all()


def test_twin_columns_share_the_maximum():
    carpet = glvar.load("twin-columns")
    for point in glvar.measures(carpet, [0.2, 0.5295, 0.8]).points:
        assert (point.maximisers.unique, point.maximisers.columns) == (False, (1, 2))
        first, second = point.exact.w.weights[:2]
        iterate = [0, 0, first**2, 2 * first * second, second**2, 0]
        other = glvar.variational.objective(carpet, point.theta, point.exact.v.weights, iterate)
        assert abs(other - point.exact.value) <= 1e-12


def test_v_is_free_exactly_down_to_the_stated_eccentricity():
    carpet = glvar.load("six-transitions")
    found = glvar.duality.maximiser(carpet, 0.6)
    A, B = carpet.logs[1:3].T
    losses = []
    for gamma in found.v_gamma_min * 1.001, found.v_gamma_min * 0.999:
        excess = B - gamma * A
        v = np.array([0, -excess[1], excess[0], 0, 0]) / (excess[0] - excess[1])
        value = glvar.variational.objective(carpet, 0.6, v, found.w)
        losses.append(glvar.dimensions(carpet).assouad - value)
    assert abs(losses[0]) < 1e-14
    assert losses[1] > 1e-6


def test_counts_enter_the_entropy():
    (point,) = glvar.measures(Carpet.from_columns([("1/2", ["1/9"], [8])]), 0.5).points
    assert point.exact.w.entropy == point.exact.w.fibre_entropy == pytest.approx(np.log(8))
    assert point.exact.w.lyapunov == pytest.approx(np.log([2, 9]))
