"""A carpet's whole profile, and the values of θ at its transitions."""

import math

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet
from tests.samples import DEGENERATE, SIERPINSKI, random_carpet, random_grid


def test_the_json_of_a_bedford_mcmullen_carpet(run):
    data = run("profile", "two-by-three", "--theta", "0.25", "--format", "json").json
    assert data["dimensions"] == approx(
        {
            "lower": 1,
            "hausdorff": math.log2(2 ** math.log(2, 3) + 1),
            "box": 1 + math.log(1.5, 3),
            "assouad": 1 + math.log(2, 3),
        }
    )
    (point,) = data["points"]
    assert list(point) == ["theta", "lower", "intermediate", "assouad"]
    assert (point["lower"], point["intermediate"]) == approx((1.2971061617, 1.3577881005), abs=1e-9)
    statuses = {data["status"], *data["dimension_status"].values(), *data["curve_status"].values()}
    assert statuses == {"theorem"}


@pytest.mark.parametrize(
    ("carpet", "statuses", "missing"),
    [
        (glvar.load("figure-1"), ["conjectural", "conjectural", "theorem"], 0),
        (glvar.load("weakly-dominated"), ["conjectural"] * 3, 0),
        (glvar.load("plateau"), ["conjectural"] * 3, 0),
        (glvar.load("sponge"), ["conjectural"] * 3, 0),
        (random_grid(0, 3, 2), [None, None, "conjectural"], 2),
        (Carpet.from_grid(SIERPINSKI), ["theorem"] * 3, 0),
    ],
    ids=repr,
)
def test_each_class_gets_what_applies_and_a_reason_for_the_rest(carpet, statuses, missing):
    found = glvar.profile(carpet, 0.5)
    assert list(found.curve_status.values()) == statuses
    assert np.isnan([*found.lower, *found.intermediate, *found.assouad]).tolist() == [
        status is None for status in statuses
    ]
    assert len(found.notes) == missing


@pytest.mark.parametrize("seed", range(4))
def test_the_curves_join_the_dimensions(seed):
    found = glvar.profile(random_carpet(seed, 12), [0, 1])
    ends = found.dimensions
    assert ends.lower <= ends.hausdorff + 1e-12 <= ends.box + 2e-12 <= ends.assouad + 3e-12
    assert found.lower == approx([ends.box, ends.lower])
    assert found.intermediate == approx([ends.hausdorff, ends.box])
    assert found.assouad == approx([ends.box, ends.assouad])


def test_theta_out_of_reach_is_left_out_with_a_note():
    found = glvar.profile(Carpet.from_columns(DEGENERATE["nearly square"]), [0, 0.5, 1])
    assert np.isnan(found.intermediate).tolist() == [False, True, False]
    assert "left out below θ = 0.99" in found.notes[0]


def test_theta_at_and_between_the_transitions(run):
    points = run("spectrum", "six-transitions", "--transitions", "--format", "json").json["points"]
    thetas = [point["theta"] for point in points]
    assert len(thetas) == 13
    assert thetas[3:11:2] == approx([0.268985, 0.271996, 0.277686, 0.280779], abs=1e-6)
    assert len({round(point["value"], 9) for point in points}) == 12
    assert run("spectrum", "six-transitions", "--transitions").out.count("order 2") == 6


@pytest.mark.parametrize("command", ["lower", "measures", "profile"])
def test_other_commands_take_the_transitions_beside_a_grid(run, command):
    data = run(command, "two-by-three", "--transitions", "--points", 1, "--format", "json").json
    thetas = np.array([point["theta"] for point in data["points"]])
    assert 0.5 in thetas
    assert (abs(thetas - math.log(2, 3)) < 1e-9).sum() == 1
