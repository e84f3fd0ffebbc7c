"""The shapes in which people hold a system, in any units and with any signs."""

import json
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, InputError
from tests.formats.test_files import CARPET
from tests.samples import random_grid

CANTOR = math.log(2, 5)
GOLDEN = (5**0.5 - 1) / 2


def box(carpet):
    return glvar.dimensions(carpet).box


def test_a_table_of_six_columns(load):
    rows = "".join(f"0.5,0,0,0.25,{x},{y},0.3\n" for x, y in CARPET.shifts)
    assert load("c.csv", "a,b,c,d,e,f,p\n" + rows) == CARPET
    assert load("c.csv", "a b c d e f p\n" + rows.replace(",", " ")) == CARPET
    with pytest.raises(InputError, match=r"map 1 \(line 2\) rotates or shears"):
        load("c.csv", "a,b,c,d,e,f,p\n" + rows.replace("0,0,0.25", "0.1,0,0.25"))


@pytest.mark.parametrize("key", ["scale", "matrix"])
def test_diagonal_matrices(load, key):
    assert Carpet.from_maps((np.diag([0.5, 0.25]), shift) for shift in CARPET.shifts) == CARPET
    maps = [{key: [[0.5, 0], [0, 0.25]], "shift": list(map(str, c))} for c in CARPET.shifts]
    assert load("c.json", json.dumps({"maps": maps})) == CARPET
    with pytest.raises(InputError, match="map 1 rotates or shears"):
        Carpet.from_maps([([[0.1, 0.5], [0.5, 0]], (0, 0))])


def test_a_three_dimensional_array(load):
    sponge, marks = glvar.load("sponge"), np.zeros((5, 3, 2), dtype=bool)
    for x, y, z in sponge.shifts:
        marks[int(5 * z), 2 - int(3 * y), int(2 * x)] = True
    for found in Carpet.from_grid(marks), load("c.toml", f"pattern = {(1 * marks).tolist()}"):
        assert set(zip(found.scales, found.shifts, strict=True)) == set(
            zip(sponge.scales, sponge.shifts, strict=True)
        )
    with pytest.raises(InputError, match="layer 2 has 1 × 2 cells; layer 1 has 2 × 2"):
        Carpet.from_grid([[[1, 0], [0, 1]], [[1, 0]]])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("c.json", '{"maps": [{"scale": [0.2], "shift": [0]}, {"scale": 0.2, "shift": 0.8}]}'),
        ("c.toml", "pattern = [[1, 0, 0, 0, 1]]"),
        ("c.toml", "pattern = [1, 0, 0, 0, 1]"),
        ("c.toml", "pattern = [[1], [0], [0], [0], [1]]"),
        ("c.csv", "scale,shift\n0.2,0\n-0.2,30"),
        ("c.ifs", "flat {\n.2 0 0 0 0 0 .5\n.2 0 0 0 .8 0 .5\n}"),
    ],
)
def test_a_set_on_a_line(load, name, text):
    assert box(load(name, text)) == approx(CANTOR, abs=1e-15)


def test_floats_that_touch_up_to_rounding():
    g, h = GOLDEN, GOLDEN**2
    squares = Carpet.from_maps([((g, g), (0, 0)), ((h, 1 - g), (g, 1 - h))])
    grid = Carpet.from_grid([[0, 1], [1, 0]], [g, h], [g, h])
    for found in squares, grid, Carpet.from_columns([(g, [g]), (h, [h])]):
        assert (found.kind, box(found)) == ("self-similar", approx(1, abs=1e-14))
        assert "rounding" in found.notes[0]
        assert glvar.from_dict(found.to_dict()) == found
    with pytest.raises(InputError, match="columns overlap"):
        Carpet.from_columns([(g, [g]), (h + 1e-9, [h])])


def test_the_builders_snap():
    third = Fraction(1, 3)
    for found in (
        Carpet.from_maps([((0.334, 0.333), (0.667, 0))], snap=0.001),
        Carpet.from_columns([(0.334, ["0.333"])], snap=0.001),
        Carpet.from_grid([[1]], [0.334], [0.333], snap="0.001"),
    ):
        assert found.scales == ((third, third),)


def test_rounded_decimals_are_taken_as_written_with_a_note(load):
    text = "a,b,c,d\n.166,.166,0,0\n.166,.166,.833,0\n.166,.166,0,.833"
    found = load("c.csv", text)
    assert box(found) == approx(0.611778693179, abs=1e-12)
    assert "--snap 0.001" in found.notes[0]
    assert box(load("c.csv", text, snap="0.001")) == approx(0.613147192765, abs=1e-12)


@pytest.mark.parametrize("row", ["0.31,0.25", "0.333,0.31", "0.5,0.125", "0.330,0.2", "0.3,0.1"])
def test_other_decimals_get_no_note(load, row):
    assert load("c.csv", f"a,b,c,d\n{row},0,0").notes == ()


def test_no_built_in_example_has_a_note():
    assert not any(glvar.load(name).notes for name in glvar.examples())


def reflected(carpet, draw):
    """Each column, row and layer is turned over, or not, as a whole."""
    signs, maps = {}, []
    for scale, shift in zip(carpet.scales, carpet.shifts, strict=True):
        flips = [signs.setdefault(key, draw.random() < 0.5) for key in enumerate(shift)]
        pairs = [
            (-a, c + a) if flip else (a, c) for a, c, flip in zip(scale, shift, flips, strict=True)
        ]
        maps.append(tuple(zip(*pairs, strict=True)))
    return maps


@pytest.mark.parametrize("seed", range(30))
def test_units_and_signs_change_no_dimension(seed):
    draw, carpet = random.Random(seed), random_grid(seed, 2 + seed % 3 // 2)
    units = [Fraction(10) ** draw.randint(-3, 3) * draw.randint(1, 9) for _ in carpet.scales[0]]
    origin = [draw.choice([0, Fraction(1, 7), -40]) for _ in units]
    maps = [
        (
            scale,
            [u * c + o * (1 - a) for a, c, u, o in zip(scale, shift, units, origin, strict=True)],
        )
        for scale, shift in reflected(carpet, draw)
    ]
    found = Carpet.from_maps(maps, rescale=True)
    assert found.sides == carpet.scales
    assert box(found) == approx(box(carpet), abs=1e-9)


def test_a_small_attractor_is_rescaled_or_the_message_says_so(load):
    narrow = [{"scale": [0.5, 0.25], "shift": c} for c in ([0, 0], [0, 0.75], [0.2, 0.25])]
    as_written = load("c.json", json.dumps({"maps": narrow}))
    assert (as_written.kind, box(as_written)) == ("box-like", approx(box(CARPET)))
    assert "--rescale" in as_written.notes[0]
    assert load("c.json", json.dumps({"maps": narrow}), rescale=True) == CARPET
    assert load("c.csv", "a,b,c,d\n.5,.25,0,0\n.5,.25,0,.75\n.5,.25,.2,.25") == CARPET
    small = Carpet.from_maps([((0.25, 0.2), (0, 0)), ((0.25, 0.2), (0.25, 0))], rescale=True)
    assert (small.shifts[1], small.notes) == ((0.25, 0), ())


def test_a_reflected_carpet_keeps_its_signs_and_is_conjectural(load, run):
    found = load("c.csv", "a,b,c,d\n-.5,.25,.5,0\n-.5,-.25,.5,1\n.5,.25,.5,.25")
    assert glvar.from_dict(found.to_dict()) == found != CARPET
    curve = glvar.spectrum(found, [0, 0.3, 1])
    assert curve.value == approx(glvar.spectrum(CARPET, [0, 0.3, 1]).value, abs=1e-12)
    results = curve, glvar.dimensions(found), glvar.hausdorff(found), glvar.transitions(found)
    assert {result.status for result in results} == {"conjectural"}
    assert glvar.count(found, 0.5, depth=9).levels == glvar.count(CARPET, 0.5, depth=9).levels
    assert run("certify", "c.csv", "--theta", 0.3, "-o", "c.json").status == 0
    assert "conjectural" in run("verify", "c.json").out


def test_a_self_similar_set_may_have_any_signs():
    found = Carpet.from_maps([((0.5, 0.5), (0, 0)), ((-0.5, 0.5), (0.5, 0.5))])
    assert (found.status, box(found)) == ("theorem", approx(1))
