"""Self-affine measures: printed values, closed forms, invariants, and the masses of real cubes."""

import json
import math
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import glvar
from glvar.carpets.carpet import Carpet
from glvar.errors import InputError
from tests.geometric import log_moment, log_ratio_of_masses
from tests.samples import (
    MIXED_SPONGE,
    ORDERED_SPONGE,
    grid_sponge,
    planar_carpet,
    random_sponge,
    random_weights,
    uneven_grid,
)

near = partial(approx, abs=2e-9, rel=0)

LATTICE = {
    "baranski": Carpet.from_grid([[1, 0], [0, 1], [1, 1]], ["1/2", "1/4"], ["1/8", "1/2", "1/4"]),
    "dominated": Carpet.from_columns([("1/2", ["1/4", "1/8"]), ("1/4", ["1/4", "1/16"])]).placed(),
    "sponge": uneven_grid(["1/2", "1/4"], ["1/4", "1/2"], ["1/8", "1/4"], [(0, 0, 0), (1, 1, 1)]),
    "grid sponge": grid_sponge((2, 4, 8), [(0, 0, 0), (0, 0, 3), (0, 2, 1), (1, 1, 5)]),
}


def test_frasers_measure():
    found = glvar.multifractal("fraser", [-2, 0, 0.5, 2, 5])
    assert found.lq == near([4.179844232, 1.046105401, 0.494948596, -0.956624437, -3.551886814])
    assert found.beta[:4] == near([4.175674988, 1.043189840, 0.494948596, -0.956624437])
    assert [kink.q for kink in found.transitions] == approx([0.237], abs=5e-4)
    assert (found.lq_status[:2], found.separated, found.ok) == (
        ("conjectural", "theorem"),
        False,
        True,
    )
    found = glvar.bernoulli("fraser", [0, 0.3, 0.8])
    assert found.dimensions.hausdorff == near(0.9792504246)
    assert [*found.lower, found.assouad[1]] == near(
        [0.736965594, 0.635408911, 0.317393806, 1.821928095]
    )
    assert "approximate cubes" in found.notes[0]


def test_anttilas_measure():
    found = glvar.bernoulli("anttila", [0, 0.3, 0.8])
    known = found.dimensions
    assert [known.assouad, known.box, known.hausdorff] == near(
        [2.554340757503, 1.761859507143, 0.7556179153]
    )
    assert [*found.lower, *found.assouad[1:]] == near(
        [0.393376710, 0.378617126, 0.261859507, 1.850796114, 2.554340758]
    )
    assert (found.separated, found.notes, found.dimension_status["assouad"]) == (
        True,
        (),
        "theorem",
    )
    found = glvar.multifractal("anttila", [-2, 0.5, 2, 5])
    assert found.lq == near([3.727306275, 0.417575367, -0.635334490, -1.958530323])
    assert found.beta[:3] == near([3.511973574, 0.416296059, -0.636165689])
    assert [found.alpha[2], found.f[2]] == approx([0.541602, 0.447038], abs=1e-6)


@pytest.mark.parametrize("q", [-7, -1, 0.3, 4])
def test_closed_forms_for_columns(q):
    columns = [("1/2", ["1/3", "1/5"]), ("1/3", ["1/4", "1/7", "1/3"])]
    p, a = np.array([1, 2, 3, 4, 5]) / 15, np.array([1 / 2] * 2 + [1 / 3] * 3)
    b, P = np.array([1 / 3, 1 / 5, 1 / 4, 1 / 7, 1 / 3]), np.array([3, 12]) / 15
    tau = brentq(lambda s: P**q @ a[1:3] ** s - 1, -40, 40)
    fraser = brentq(lambda s: p**q @ (a**tau * b ** (s - tau)) - 1, -40, 40)
    assert glvar.multifractal(Carpet.from_columns(columns), q, weights=p).lq == near(fraser)
    u = math.log(3, 7)
    grid = math.log(
        P[0] ** (q * (1 - u)) * sum(p[:2] ** q) ** u + P[1] ** (q * (1 - u)) * sum(p[2:] ** q) ** u,
        3,
    )
    on_a_grid = Carpet.from_columns([("1/3", ["1/7"] * 2), ("1/3", ["1/7"] * 3)])
    # Two maps of the same size and different weights must not be taken for copies.
    assert glvar.multifractal(on_a_grid, q, weights=p).beta == near(grid)


def test_fraser_and_howroyds_formula_on_a_sponge():
    sponge = grid_sponge((3, 4, 5), [(0, 0, 0), (0, 0, 2), (0, 2, 1), (2, 1, 3)])
    found = glvar.bernoulli(sponge, 0.5, weights="1,2,3,4")
    assert found.dimensions.assouad == near(math.log(10 / 4, 3) + math.log(2, 4) + math.log(3, 5))
    assert found.dimension_status["assouad"] == "theorem"


@pytest.mark.parametrize("name", LATTICE)
def test_against_the_masses_of_cubes(name):
    carpet, weights = LATTICE[name], [5, 1, 3, 2][: len(LATTICE[name].scales)]
    for q, value in zip(
        [-1, 2], glvar.multifractal(carpet, [-1, 2], weights=weights).lq, strict=True
    ):
        growth = log_moment(carpet, weights, q, 192) - log_moment(carpet, weights, q, 96)
        assert value == approx(growth / 96, abs=0.005)
    found = glvar.bernoulli(carpet, 0.5, weights=weights)
    for extreme, value in (max, found.assouad), (min, found.lower):
        ratios = [log_ratio_of_masses(carpet, weights, extreme, n, 2 * n) for n in (48, 96)]
        assert value == approx(np.diff(ratios) / 48, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("carpet", [*map(planar_carpet, range(6)), MIXED_SPONGE], ids=repr)
def test_invariants(carpet):
    weights, qs = random_weights(carpet, 1), np.arange(-20.0, 21)
    found, ratios = (
        glvar.multifractal(carpet, qs, weights=weights),
        glvar.bernoulli(carpet, weights=weights),
    )
    assert max(found.miss.max(), ratios.miss.max()) <= 1e-8
    assert found.lq[20:22] == near([glvar.dimensions(carpet).box, 0])
    assert np.diff(found.lq, 2).min() > -1e-8
    assert not (found.beta > found.lq + 1e-8).any()
    known = ratios.dimensions
    assert np.diff(list(asdict(known).values())).min() > -1e-9
    assert (
        known.frostman - 1e-6
        <= found.legendre_alpha.min()
        <= found.legendre_alpha.max()
        <= known.box + 1e-6
    )


@pytest.mark.parametrize("name", ["fraser", "anttila"])
def test_the_second_iterate_with_product_weights(name):
    once = glvar.load(name)
    first, second = (glvar.multifractal(c, [-3, 0.7, 6]) for c in (once, once.iterate(2)))
    assert [*second.lq, *second.beta] == near([*first.lq, *first.beta])
    first, second = (glvar.bernoulli(c, [0.2, 0.6]) for c in (once, once.iterate(2)))
    assert [*second.lower, *second.assouad] == near([*first.lower, *first.assouad])


def test_each_kink_is_a_jump_that_a_fine_grid_shows():
    sponge, qs = random_sponge(9), np.linspace(-3, 3, 301)
    found = glvar.multifractal(sponge, qs, weights=random_weights(sponge, 9))
    steps = -np.diff(found.legendre_alpha)
    jumps = qs[1:-2][steps[1:-1] > 1e-3 + 1.5 * np.maximum(steps[:-2], steps[2:])]
    listed = np.array([kink.q for kink in found.transitions])
    assert len(jumps)
    assert all(abs(listed - q - 0.01).min() <= 0.0101 for q in jumps)


def test_zero_and_tiny_weights():
    found = glvar.bernoulli("anttila", 0.5, weights="1,1,0")
    assert list(asdict(found.dimensions).values()) == near([0.5] * 5)
    assert any("weight 0" in note for note in found.notes)
    tiny = glvar.bernoulli("anttila", 0.5, weights="1e-300,1/2,1/2")
    assert tiny.dimensions.assouad == approx(math.log(2, 3) + math.log(0.5e300, 4), rel=1e-11)
    assert glvar.multifractal("fraser", [-20, 0, 20], weights=[1e-300, 0.5, 0.5]).ok


@pytest.mark.parametrize("name", ["figure-1", "plateau", "sponge"])
def test_named_weights(name):
    assert glvar.bernoulli(name, 0.5, weights="Hausdorff").dimensions.hausdorff == near(
        glvar.hausdorff(name).value
    )
    assert glvar.bernoulli(name, 0.5, weights="w@0.27").weights == approx(
        glvar.solve(name, 0.27).w, abs=1e-5
    )
    assert (
        glvar.bernoulli(name, 0.5, weights="box").dimensions.hausdorff < glvar.dimensions(name).box
    )


@pytest.mark.parametrize(
    ("weights", "why"),
    [
        (None, "has no weights"),
        ("1,2", "lists 4 maps"),
        ("1,2,3,-4", "negative"),
        ("w@2", "theta"),
        ("best", "uniform"),
    ],
)
def test_bad_weights(weights, why):
    with pytest.raises(InputError, match=why):
        glvar.bernoulli("figure-1", weights=weights)


def test_the_json_fields(run):
    data = run("bernoulli", "anttila", "--theta", "0.3", "--format", "json").json
    assert data.keys() >= {"format_version", "class", "status", "weights", "separated"}
    assert list(data["dimensions"]) == ["lower", "frostman", "hausdorff", "box", "assouad"]
    assert data["points"][0]["lower"] == near(0.378617126)
    Path("s.json").write_text(json.dumps(ORDERED_SPONGE.to_dict()))
    data = run(
        "multifractal", "s.json", "--weights", "uniform", "--q", "-1/2", "--format", "json"
    ).json
    assert [data["points"][0][key] for key in ("q", "beta", "alpha", "f")] == [
        -0.5,
        None,
        None,
        None,
    ]
