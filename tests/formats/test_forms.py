"""A carpet as mathematicians write it: digits, tables, angles, matrices and probabilities."""

import json
import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from glvar.errors import InputError
from tests.geometric import squares_met
from tests.samples import BOX_LIKE, second_iterate, with_axes

THREE_CELLS = Carpet.from_digits((2, 4), [(0, 0), (0, 3), (1, 1)])
ROWS = ".5 0 0 .25 0 0\n.5 0 0 .25 0 .75\n.5 0 0 .25 .5 .25\n"


def maps_of(carpet):
    return sorted(zip(carpet.scales, carpet.shifts, strict=True))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("c.txt", "1 0\n0 0\n0 1\n1 0\n"),
        ("c.txt", "My carpet\n\n10\n00\n01\n10\n"),
        ("c.csv", "1;0\r\n0;0\r\n0;1\r\n1;0\r\n;\r\n"),
        (
            "c.csv",
            "R,S,Theta,Phi,E,F\n0.5,0.25,0,0,0,0\n0.5,0.25,0,0,0,0.75\n0.5,0.25,360,0,0.5,0.25\n",
        ),
        ("c.toml", "bases = [2, 4]\ndigits = [[0, 0], [0, 3], [1, 1]]"),
        (
            "c.json",
            '{"maps": [[[0.5,0,0],[0,0.25,0]], [[0.5,0,0],[0,0.25,0.75]], '
            "[[0.5,0,0.5],[0,0.25,0.25]]]}",
        ),
        ("c.ifs", f"twice {{\n{ROWS}.5 0 0 .25 0 0\n}}"),
    ],
)
def test_one_carpet_in_every_form(load, name, text):
    assert maps_of(found := load(name, text)) == maps_of(THREE_CELLS)
    assert glvar.dimensions(found).box == approx(1.292481250361)
    assert any("listed twice" in note for note in found.notes) == name.endswith("ifs")


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("c.csv", "r,s,theta,phi,e,f\n0.5,0.5,60,60,0,0\n", "rotat"),
        ("c.toml", "m = 2\nn = 3\ndigits = [[2, 0]]", "count from 0"),
        ("c.txt", "1 0\n1\n", "line 2"),
        ("c.csv", "#DIV/0!,0\n0,1\n1,0\n", "line 1 has '#DIV/0!'"),
        (
            "c.toml",
            'maps = [{scale = "1/2", shift = 0}, {scale = "1/2", shift = "1/5"}, '
            '{scale = "1/4", shift = "3/4"}]',
            r"overlap: \[0, 1/2\] and \[1/5, 0.7\]\.",
        ),
        (
            "c.toml",
            f'maps = [{{scale = ["1/3", "1/4", "0.24{"9" * 398}"], shift = [0, 0, 0]}}]',
            "past the limit",
        ),
    ],
)
def test_refusals(load, name, text, why):
    with pytest.raises(InputError, match=why):
        load(name, text)


@pytest.mark.parametrize(
    ("name", "text", "of_the_set", "of_the_measure"),
    [
        (
            "c.toml",
            'maps = [{scale = "1/4", shift = 0, p = "1/4"}, '
            '{scale = "1/4", shift = "3/4", p = "3/4"}]',
            0.5,
            0.405639062230,
        ),
        ("c.csv", "scale,shift,p\n1/4,0,25%\n1/4,3/4,75%\n", 0.5, 0.405639062230),
        ("c.ifs", "c {\n.25 0 0 .25 0 0 1\n.25 0 0 .25 .75 0 3\n}", 0.5, 0.405639062230),
        ("c.toml", "pattern = [[0.1, 0.3], [0.1, 0.1], [0.2, 0.2]]", 2, 1.901880348026),
        ("c.txt", "0.1 0.3\n0.1 0.1\n0.2 0.2\n", 2, 1.901880348026),
    ],
)
def test_probabilities_are_kept(load, name, text, of_the_set, of_the_measure):
    carpet = load(name, text)
    assert glvar.dimensions(carpet).box == approx(of_the_set)
    assert glvar.bernoulli(glvar.from_dict(carpet.to_dict()), 0.5).dimensions.hausdorff == approx(
        of_the_measure
    )


def test_bad_weights_are_refused_only_where_they_are_needed(load):
    carpet = load("c.toml", "m = 2\nn = 5\ndigits = [[0, 0], [0, 4], [1, 2]]\np = [1, -1, 1]")
    assert glvar.dimensions(carpet).box == approx(1.251929636413)
    with pytest.raises(InputError, match="negative"):
        glvar.bernoulli(carpet)


@pytest.mark.parametrize(
    "text",
    [
        "pattern = [[1, 0, 0, 1]]\nheights = [1]",
        'maps = [{scale = ["1/4", 1], shift = [0, 0]}, {scale = ["1/4", 1], shift = ["3/4", 0]}]',
    ],
)
def test_a_cantor_set_times_an_interval(load, text):
    assert glvar.dimensions(load("c.toml", text)).box == approx(1.5)


@pytest.mark.parametrize("seed", range(3))
def test_no_cell_of_a_table_and_no_row_of_angles_is_lost(load, seed):
    draw = random.Random(seed)
    for _ in range(60):
        m, n = draw.randint(2, 5), draw.randint(5, 7)
        cells = draw.sample(list(np.ndindex(m, n)), draw.randint(2, 6))
        between, gap = (
            draw.choice([",", ";", "\t", " ", " | "]),
            draw.choice(["\n", "\r\n", "\n\n"]),
        )
        table = [
            between.join(str(int((i, j) in cells)) for i in range(m)) for j in reversed(range(n))
        ]
        angles = [
            between.join([f"1/{m}", f"1/{n}", "0", "0", f"{i}/{m}", f"{j}/{n}"]) for i, j in cells
        ]
        for rows in table, [between.join(["r", "s", "theta", "phi", "e", "f"]), *angles]:
            lines = [*draw.choice([[], ["A title"], ["# a remark"]]), *rows]
            assert maps_of(load("c.csv", gap.join(lines))) == maps_of(
                Carpet.from_digits((m, n), cells)
            )
        at = draw.randrange(1, n)
        table[at] = table[at][:-1] + draw.choice("x?")
        with pytest.raises(InputError, match=f"line {at + 1}"):
            load("c.txt", "\n".join(table))


@pytest.mark.parametrize(
    ("name", "value"),
    [("graph", 1.5), ("mixed signs", 1.292481250361), ("overlapping columns", 1.165956232854)],
)
def test_a_box_like_dimension_against_counts_of_squares(name, value):
    known = glvar.dimensions(carpet := Carpet.from_maps(BOX_LIKE[name]))
    assert (known.kind, known.box, known.box_status, known.assouad) == (
        "box-like",
        approx(value),
        "theorem",
        None,
    )
    depth = {4: 6, 3: 7, 2: 10}[len(carpet.scales)]
    (few, coarse), (many, fine) = squares_met(carpet, depth - 2), squares_met(carpet, depth)
    assert math.log(many / few) / (fine - coarse) == approx(value, abs=0.02)


def test_a_box_like_set_gets_pictures_and_otherwise_one_line(run):
    Path("c.json").write_text(json.dumps(Carpet.from_maps(BOX_LIKE["graph"]).to_dict()))
    assert run("plot", "c.json").status == 0
    for command in [
        *("spectrum", "lower", "intermediate", "hausdorff", "transitions", "measures"),
        *("certify --theta 0.5", "count --theta 0.5"),
        *("bernoulli --weights uniform", "multifractal --weights uniform", "plot --kind profile"),
    ]:
        done = run(*command.split(), "c.json")
        assert (done.status, done.err.count("\n"), "box-like" in done.err) == (2, 1, True), command


def test_a_box_like_set_has_its_box_dimension_in_a_profile_and_a_comparison():
    graph = Carpet.from_maps(BOX_LIKE["graph"])
    found = glvar.profile(graph)
    assert (found.dimensions.box, found.dimensions.assouad) == (approx(1.5), None)
    assert [difference.invariant for difference in glvar.compare(graph, "sponge").differences] == [
        "box"
    ]


def test_a_projection_of_unknown_dimension_is_named(run):
    maps = [(("1/3", "1/5"), (x, Fraction(n, 4))) for n, x in enumerate([0, "1/7", "2/3"])]
    Path("c.json").write_text(json.dumps(Carpet.from_maps(maps).to_dict()))
    assert "projection on x, which is not known" in run("dimensions", "c.json").out


def test_iterates_mirror_images_and_products():
    carpet = glvar.load("plateau")
    assert carpet.iterate(2) == second_iterate(carpet)
    assert carpet.transposed() == with_axes(carpet, (1, 0))
    cantor = Carpet.from_grid([1, 0, 1])
    assert glvar.dimensions(glvar.product(cantor, cantor)).box == approx(math.log(4, 3))
    assert glvar.dimensions(glvar.load("homogeneous").iterate(2)).box == approx(
        glvar.dimensions("homogeneous").box
    )
    with pytest.raises(InputError, match="limit"):
        carpet.iterate(30)
