"""Theorem A, its corollaries, and the shape of the spectrum."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import comb

import mpmath as mp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, duality
from glvar.duality.envelope import lower_envelope
from glvar.duality.junctions import refine_crossing
from glvar.duality.pressure import only
from glvar.geometry.columns import columns_of
from tests.oracles import Precise, precise_spectrum, second_iterate
from tests.samples import (
    DEGENERATE,
    GATZOURAS_LALLEY,
    THETAS,
    crowded_carpet,
    narrow_part,
    random_carpet,
)

CARPETS = [
    *map(glvar.load, GATZOURAS_LALLEY),
    *map(crowded_carpet, range(10)),
    *(random_carpet(seed, 15) for seed in range(6)),
]
each_carpet = pytest.mark.parametrize("carpet", CARPETS, ids=range(len(CARPETS)))


@pytest.mark.parametrize("carpet", [*CARPETS[::2], *map(Carpet.from_columns, DEGENERATE.values())])
def test_the_formula_against_high_precision(carpet):
    inside = [(p.theta_min + p.theta_max) / 2 for p in glvar.transitions(carpet).parts]
    thetas = [*THETAS[::3], *inside]
    expected = precise_spectrum(carpet, thetas)
    assert abs(duality.assouad_spectrum(carpet, thetas) - expected).max() <= 1e-12


def test_the_conjugate_against_a_grid():
    carpet = glvar.load("convex-bump")
    known = glvar.dimensions(carpet)
    t, alpha = np.linspace(known.t_min, known.t_max, 50_001), np.array([-1, 0, 0.5, 2, 7, 40])
    on_grid = (np.outer(alpha, t) - duality.column_pressure(carpet, t)).min(axis=1)
    assert duality.tau_star(carpet, alpha) == approx(on_grid, abs=1e-8)
    assert duality.column_pressure(carpet, [0, 1]).tolist() == [-np.inf] * 2


def test_the_check_fails_on_a_wrong_value():
    carpet = glvar.load("six-transitions")
    best = glvar.solve(carpet, 0.27)
    assert duality.check(carpet, best).ok
    for wrong in best.value + 1e-7, best.value - 1e-7, float("nan"):
        assert not duality.check(carpet, replace(best, value=wrong)).ok
    assert not duality.check(glvar.load("figure-1"), best).ok


def assert_transitions_are_precise(carpet):
    found = glvar.transitions(carpet)
    with mp.workdps(30):
        precise = Precise(carpet)
        middles = [(part.t_start + part.t_end) / 2 for part in found.parts]
        crossings = [
            precise.crossing(left.column - 1, right.column - 1, *bracket)
            for (left, right), bracket in zip(pairwise(found.parts), pairwise(middles), strict=True)
        ]
        knots = [precise.t_min, *crossings, precise.t_max]
        for part, ends in zip(found.parts, pairwise(knots), strict=True):
            thetas = [float(precise.theta(precise.psi(part.column - 1, t)[1])) for t in ends]
            assert [part.theta_min, part.theta_max] == approx(thetas, abs=1e-9, rel=0)
            assert [part.t_start, part.t_end] == approx(list(map(float, ends)), abs=1e-9, rel=0)


@each_carpet
def test_the_partition(carpet):
    assert_transitions_are_precise(carpet)
    for part in glvar.transitions(carpet).parts:
        psi = duality.psi(carpet, np.linspace(part.t_start, part.t_end, 2000))
        assert (psi[:, part.column - 1] - psi.min(axis=1)).max() <= 1e-13


def test_the_sample_has_carpets_with_several_parts():
    assert sum(len(glvar.transitions(carpet).parts) > 1 for carpet in CARPETS[6:]) >= 5


@pytest.mark.parametrize("width", [1e-4, 9e-7, 3e-7])
def test_a_narrow_part_is_found(width):
    carpet = narrow_part(width)
    found = glvar.transitions(carpet)
    assert [part.column for part in found.parts] == [1, 2, 1]
    assert found.parts[1].t_end - found.parts[1].t_start == approx(width, rel=1e-6)
    assert [transition.order for transition in found.transitions] == [2, 2, 1, 2, 2]
    assert_transitions_are_precise(carpet)


RECORDS = {  # from examples/most_transitions.py, by their number of transitions
    6: [("0.089405", ["0.0146346", "6.96599e-5"]), ("0.090718", ["0.0804596", "6.51573e-6"])],
    10: [
        ("0.090718", ["7.80976e-5", "0.0804596"]),
        ("0.0222834", ["0.0167601", "6.63584e-5", "3.86914e-7"]),
    ],
    12: [
        ("0.090718", ["5.64943e-6", "0.0804596"]),
        ("0.0222745", ["6.68381e-6", "3.73253e-251", "7.54313e-9", "0.0169563"]),
    ],
    14: [
        ("0.0899388", ["7.19757e-21", "0.0255004"]),
        ("0.090718", ["0.0804596", "1.99773e-22"]),
        ("0.0219788", ["1.60043e-18", "7.0571e-32", "0.00196127"]),
    ],
}


@pytest.mark.parametrize("count", RECORDS)
def test_the_carpets_with_the_most_transitions(count):
    carpet = Carpet.from_columns([*RECORDS[count], ("0.72", ["1e-3000"])])
    found = glvar.transitions(carpet)
    assert len(found.transitions) == count
    assert_transitions_are_precise(carpet)
    with mp.workdps(30):
        precise = Precise(carpet)
        for part in found.parts:
            middle = (part.t_start + part.t_end) / 2
            assert precise.least(middle) == precise.psi(part.column - 1, middle)


@pytest.mark.parametrize("order", [3, 5, 7])
def test_odd_orders(order):
    # The two columns' sums differ by x (2x − 1)^order, where x = base^−t.
    terms = [(Fraction(1, 500 ** (k + 1)), comb(order, k) * 2**k) for k in range(order + 1)]
    halves = [("1/400", *zip(*terms[parity::2], strict=True)) for parity in (0, 1)]
    found = glvar.transitions(Carpet.from_columns([*halves, ("99/100", ["1e-300"])]))
    assert [transition.order for transition in found.transitions] == [2, order, 2]
    assert found.parts[1].t_start == approx(np.log(2) / np.log(500), abs=1e-10)


def test_nearly_equal_columns_are_told_apart():
    other = ["0.1000000001", "0.000999999992"]
    columns = [("1/8", ["0.1", "0.001"], [3, 2]), ("1/8", other, [3, 2]), ("1/2", ["1/100"])]
    carpet = Carpet.from_columns(columns)
    assert [part.tied_columns for part in glvar.transitions(carpet).parts] == [(1,), (2,)]
    assert_transitions_are_precise(carpet)


@pytest.mark.parametrize("name", ["six-transitions", "homogeneous", "convex-bump"])
def test_the_second_iterate_has_the_same_transitions(name):
    once = glvar.transitions(carpet := glvar.load(name)).transitions
    twice = glvar.transitions(Carpet.from_columns(second_iterate(carpet))).transitions
    assert [t.order for t in twice] == [t.order for t in once]
    assert [t.theta for t in twice] == approx([t.theta for t in once], abs=1e-9, rel=0)


@each_carpet
def test_the_corollaries(carpet):
    found, known = glvar.transitions(carpet), glvar.dimensions(carpet)
    if not found.parts:
        assert known.box == approx(known.assouad, abs=1e-14)
        return
    rising = duality.assouad_spectrum(carpet, np.linspace(0, found.theta_max, 200))
    assert (np.diff(rising) > 0).all()
    assert rising[0] == approx(known.box, abs=1e-14)
    flat = duality.assouad_spectrum(carpet, np.linspace(found.theta_max, 1, 9))
    assert flat == approx(known.assouad, abs=1e-13, rel=0)
    thetas = np.array([transition.theta for transition in found.transitions])
    # Each side's slope is carried up to the transition along its own second derivative.
    left, right = (
        duality.derivative(carpet, thetas + h) - h * duality.derivative(carpet, thetas + h, 2)
        for h in (-(2.0**-43), 2.0**-43)
    )
    jumps = left - right
    assert (jumps > 1e-6).tolist() == [transition.order == 1 for transition in found.transitions]
    assert (jumps > 1e-6).sum() == sum(part.homogeneous for part in found.parts)


@pytest.mark.parametrize("name", GATZOURAS_LALLEY)
def test_derivatives_and_curvature_against_differences(name):
    carpet = glvar.load(name)
    for stretch in glvar.transitions(carpet).curvature:
        middle = (stretch.theta_start + stretch.theta_end) / 2
        step = (stretch.theta_end - stretch.theta_start) / 200
        before, at, after = duality.assouad_spectrum(carpet, [middle - step, middle, middle + step])
        second = (before - 2 * at + after) / step**2
        assert duality.derivative(carpet, middle)[0] == approx(
            (after - before) / (2 * step), rel=1e-3
        )
        assert duality.derivative(carpet, middle, 2)[0] == approx(second, rel=1e-2)
        assert np.sign(second) == {"convex": 1, "concave": -1, "constant": 0}[stretch.shape]


def test_a_derivative_that_does_not_exist_is_nan():
    kink = glvar.transitions(carpet := glvar.load("homogeneous")).theta_min
    assert np.isnan(duality.derivative(carpet, kink)[0])


def test_the_parametric_form_lies_on_the_spectrum():
    known = glvar.dimensions(carpet := glvar.load("six-transitions"))
    curve = duality.parametric(carpet, np.linspace(known.t_min, known.t_max, 15))
    assert curve.value == approx(glvar.spectrum(carpet, curve.theta).value, abs=1e-9, rel=0)


@pytest.mark.parametrize("name", list(DEGENERATE)[:5])
def test_a_constant_spectrum_has_no_transitions(name):
    found = glvar.transitions(Carpet.from_columns(DEGENERATE[name]))
    assert (found.parts, found.transitions, found.theta_max) == ((), (), None)
    assert [stretch.shape for stretch in found.curvature] == ["constant"]


@pytest.mark.parametrize("start", [0.39 + n * 1e-16 for n in range(-4, 5)] + [0.39 - 1e-9])
def test_a_line_that_only_touches_a_curve_at_the_start_gets_no_piece(start):
    columns = only(columns_of(narrow_part(mp.mpf("1e-20"))), 0, 1)
    assert [(arc.column, arc.start) for arc in lower_envelope(columns, start, 0.45)] == [(0, start)]


def test_a_crossing_that_newtons_method_cannot_refine_stays_where_it_is():
    carpet, t = narrow_part(mp.mpf("1e-20")), 0.39 + 1e-9
    assert refine_crossing(carpet, (0, 1), t, (t - 1e-12, t + 1e-12)) == (t, 1)


def test_arrays_that_are_cut_into_blocks_to_save_memory_give_the_same_values(monkeypatch):
    def values():
        beta = glvar.multifractal("two-peaks", weights="uniform", q=[-1, 0, 2]).beta
        return [*duality.assouad_spectrum("convex-bump", THETAS), *beta]

    expected = values()
    for module in "duality.pressure", "hausdorff_search.slices":
        monkeypatch.setattr(f"glvar.{module}.BLOCK", 1)
    assert values() == approx(expected, abs=1e-14)
