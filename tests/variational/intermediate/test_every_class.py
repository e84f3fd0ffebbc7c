"""The intermediate dimensions beyond Gatzouras–Lalley carpets, and the curves of grid sponges."""

import json
import math
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from tests.geometric import best_free_path, cheapest_cover
from tests.samples import DEGENERATE, SIDE_NEAR_ONE, random_grid

near = partial(approx, abs=2e-8, rel=0)

REFERENCE = {
    "fraser": {0.6: 1.04467685, 0.3: 1.04405535},
    "late-rise": {0.8: 1.0, 0.82: 1.00035618, 0.9: 1.00223922, 1: 1.00437967},
    "plateau": {0.75: 1.52993081, 0.4: 1.52884219, 0.1: 1.52799719},
    "weakly-dominated": {0.75: 1.57840386, 0.4: 1.56383740, 0.1: 1.55204062},
    "sponge": {0.8: 1.67838747, 0.5: 1.66252568, 0.25: 1.64768289},
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values_are_attained_by_their_paths(name):
    found = glvar.intermediate(carpet := glvar.load(name).placed(), list(REFERENCE[name]))
    assert found.ok
    assert found.value == near(list(REFERENCE[name].values()))
    for theta, value, stages in zip(found.theta, found.value, found.stages, strict=True):
        if theta < 1:
            lengths, weights = zip(
                *((stage.length, stage.weights) for stage in stages), strict=True
            )
            assert cheapest_cover(carpet, lengths, weights, theta) == near(value)


@pytest.mark.parametrize("seed", range(4))
def test_exchanging_the_axes_changes_nothing_and_a_free_path_gains_nothing(seed):
    carpet = random_grid(seed + 4)
    found, turned = (glvar.intermediate(c, [0.3, 0.7]) for c in (carpet, carpet.transposed()))
    assert [*turned.value, *found.bound] == near([*found.value] * 2)
    assert [1 - axis for axis in turned.axis] == list(found.axis)
    assert found.value[1] - 0.1 < best_free_path(carpet, 0.7, seed, steps=8) <= found.bound[1]


def test_late_rise_says_where_and_by_which_axis():
    assert glvar.intermediate("late-rise", 0.9).axis == (1,)
    (kink,) = glvar.transitions("late-rise", curve="intermediate").transitions
    assert (kink.theta, kink.value) == (approx(0.81, abs=0.01), near(1))


def test_kinks_by_search_and_by_formula():
    found = glvar.transitions("figure-1", curve="intermediate", down_to=0.15)
    assert [kink.theta for kink in found.transitions] == approx(
        [0.20869, 0.35168, 0.59283], abs=1e-5
    )
    powers = math.log(2, 3) ** np.arange(6, 0, -1)
    assert [
        kink.theta for kink in glvar.transitions("two-by-three", curve="intermediate").transitions
    ] == approx(powers)
    # Maps of two sizes with one ratio of logarithms have the same kinks, and no formula.
    halves = Carpet.from_columns([("1/2", ["1/3"], [2]), ("1/4", ["1/9"], [2]), ("1/4", ["1/9"])])
    found = glvar.transitions(halves, curve="intermediate", down_to=0.3)
    assert [kink.theta for kink in found.transitions] == approx(powers[-2:], abs=1e-6)


def test_the_lower_kinks_of_a_baranski_carpet_are_where_a_fine_grid_bends():
    listed = [kink.theta for kink in glvar.transitions("plateau", curve="lower").transitions]
    thetas = np.linspace(0.013, 0.993, 50)
    bends = abs(np.diff((1 - thetas) * glvar.lower_spectrum("plateau", thetas).value, 2)) > 1e-7
    assert bends.tolist() == [any(abs(kink - at) < 0.02 for kink in listed) for at in thetas[1:-1]]


def test_a_grid_carpet_times_a_cantor_set_gains_its_dimension():
    planar, thetas = glvar.load("two-by-three"), [0, 0.3, 0.7, 1]
    sponge, more = glvar.product(planar, Carpet.from_grid([1, 0, 0, 1, 0])), math.log(2, 5)
    assert glvar.intermediate(sponge, thetas).value == near(
        glvar.duality.intermediate_dimensions(planar, thetas) + more
    )
    assert glvar.lower_spectrum(sponge, thetas).value == near(
        glvar.lower_spectrum(planar, thetas).value + more
    )
    kinks = glvar.transitions(sponge, curve="intermediate").transitions
    assert [kink.theta for kink in kinks] == approx([math.log(2, 3)])


def test_the_lower_spectrum_of_a_sponge_and_its_count():
    found = glvar.lower_spectrum("sponge", [0.2, 0.5, 0.7])
    assert [*found.value, *found.bound] == near([1.5275980412, 1.1531779921, 1.0] * 2)
    assert glvar.count("sponge", 0.2, lower=True, depth=40).estimate == approx(
        found.value[0], abs=0.02
    )


def test_a_default_grid_beyond_reach_gets_brackets(run):
    squarer = Carpet.from_columns([("1/2", ["0.49999", "0.4999"]), ("1/2", ["0.49995"])])
    Path("c.json").write_text(json.dumps(squarer.to_dict()))
    done = run("intermediate", "c.json", "--format", "json")
    first = done.json["points"][0]
    assert (done.status, first["value"]) == (0, None)
    assert [first["lower_bound"], first["bound"]] == near(
        [glvar.hausdorff(squarer).value, glvar.dimensions(squarer).box]
    )
    assert run("intermediate", "c.json", "--theta", "0.05").status == 2


@pytest.mark.parametrize(
    "carpet", [SIDE_NEAR_ONE, Carpet.from_columns(DEGENERATE["width near 1"])], ids=repr
)
def test_all_three_curves_with_a_side_near_one(carpet):
    found = glvar.profile(carpet, [0.1, 0.6, 0.999])
    assert (found.ok, found.notes) == (True, ())
    assert (found.lower <= found.dimensions.box + 1e-8).all()
    assert (found.intermediate <= found.assouad + 1e-8).all()


def test_the_lower_search_follows_the_tolerance(run):
    assert (
        run("lower", "plateau", "--solver", "SCS", "--theta", "0.3", "--theta", "0.5").status == 0
    )


def test_a_sponge_at_its_limit_on_scales_gets_a_wider_tolerance_or_a_bracket(monkeypatch):
    monkeypatch.setattr("glvar.variational.intermediate.equal_boxes._MOST_SCALES", 5)
    found = glvar.intermediate("sponge", 0.25, brackets=True)
    assert found.tol == 1e-7
    assert np.isnan(found.value[0])
    assert found.lower_bound[0] < REFERENCE["sponge"][0.25] < found.bound[0]
    assert not glvar.intermediate("sponge", 0.25).ok


def test_a_sponge_on_which_no_step_gains_gets_a_bracket(monkeypatch):
    def uphill(matrix, right):
        return 1e6 * np.eye(len(right))[-1]

    monkeypatch.setattr("glvar.variational.intermediate.equal_boxes._least_quadratic", uphill)
    found = glvar.intermediate("sponge", 0.8, brackets=True)
    assert np.isnan(found.value[0])
    assert found.lower_bound[0] < REFERENCE["sponge"][0.8] < found.bound[0]
