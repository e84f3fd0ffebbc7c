"""Maps that exchange the axes, and boxes that cover the square."""

import itertools
import json
import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, InputError
from glvar.carpets.layout import boxes
from glvar.carpets.maps import Map, hull
from glvar.plots.points import attractor_points

# Rows a b c d e f, for (ax + by + e, cx + dy + f).
SIMILAR = ".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n0 -.5 .5 0 .5 .5"
APART = "1/4 0 0 1/6 0 0\n0 1/5 1/8 0 4/5 7/8"
WHOLE_PROJECTIONS = "1/2 0 0 1/3 0 0\n0 1/2 2/3 0 1/2 1/3\n1/2 0 0 2/3 0 1/3"
TWO_SIGNS = ".4 0 0 .5 0 0\n-.4 0 0 .5 .4 0\n.4 0 0 .5 0 .5\n.6 0 0 .5 .4 0\n.6 0 0 .5 .4 .5"
TILED = ".4 0 0 .3 0 0\n.4 0 0 .7 0 .3\n.6 0 0 .3 .4 0\n.6 0 0 -.7 .4 1"
NAMES = "lower", "hausdorff", "box", "assouad"


def matrices(text):
    rows = [[Fraction(x) for x in line.split()] for line in text.splitlines()]
    return [[[a, b, e], [c, d, f]] for a, b, c, d, e, f in rows]


def carpet_of(text):
    return Carpet.from_maps(matrices(text))


def in_other_units(text, width, height):
    lines = [
        (
            a,
            b * width / height,
            c * height / width,
            d,
            e * width + 3 * (1 - a),
            f * height - 3 * c * height / width,
        )
        for (a, b, e), (c, d, f) in matrices(text)
    ]
    return "\n".join(" ".join(map(str, line)) for line in lines)


@pytest.mark.parametrize(
    ("text", "kind", "known"),
    [
        (SIMILAR, "self-similar", dict.fromkeys(NAMES, math.log2(3))),
        (APART, "box-like", dict.fromkeys(("hausdorff", "box"), 0.4067386669)),
        (WHOLE_PROJECTIONS, "box-like", {"box": 1.7078306725}),
        (TWO_SIGNS, "full", dict.fromkeys(NAMES, 2)),
        (TILED, "full", dict.fromkeys(NAMES, 2)),
    ],
)
def test_the_dimensions_from_each_file_and_each_invariant(text, kind, known, run):
    Path("a.ifs").write_text(f"a {{\n{text}\n}}")
    Path("a.csv").write_text("a,b,c,d,e,f\n" + text.replace(" ", ","))
    Path("b.ifs").write_text(in_other_units(text, Fraction(7), Fraction(5, 2)))
    Path("a.json").write_text(json.dumps((carpet := carpet_of(text)).to_dict()))
    assert glvar.load("a.ifs") == glvar.load("a.csv") == glvar.load("a.json") == carpet
    backwards = Carpet.from_maps(matrices(text)[::-1])
    for same in carpet, carpet.iterate(2), carpet.transposed(), backwards, glvar.load("b.ifs"):
        found = glvar.dimensions(same)
        assert same.kind == kind
        assert {n: x for n in NAMES if (x := getattr(found, n)) is not None} == approx(
            known, abs=1e-10
        )


def test_angles_in_a_table(run):
    rows = ["1/2,1/2,0,0,0,0", "1/2,1/2,0,360,1/2,0", "1/2,1/2,90,pi/2,1/2,1/2"]
    Path("a.csv").write_text("\n".join(["r,s,theta,phi,e,f", *rows]))
    assert glvar.load("a.csv") == carpet_of(SIMILAR)


def test_similarities_whose_hull_is_no_square_stay_self_similar(run):
    Path("a.ifs").write_text("1/3 0 0 1/3 0 0\n1/3 0 0 1/3 2 0\n0 -1/4 1/4 0 1.5 1/2")
    carpet = glvar.load("a.ifs")
    s = glvar.dimensions(carpet).assouad
    assert (carpet.kind, 2 * 3**-s + 4**-s) == ("self-similar", approx(1))
    assert glvar.verify(glvar.certify(carpet, claim="dimensions")).valid


def test_the_box_dimension_is_where_the_sums_over_words_stop_growing():
    carpet = carpet_of(WHOLE_PROJECTIONS)
    gamma = glvar.dimensions(carpet).box
    linear = np.array(matrices(WHOLE_PROJECTIONS), dtype=float)[:, :, :2]
    words, sums = linear, []
    for _ in range(10):
        words = np.einsum("aij,bjk->abik", words, linear).reshape(-1, 2, 2)
        longer, shorter = np.linalg.svd(words, compute_uv=False).T
        sums.append((longer * shorter ** (gamma - 1)).sum())
    assert sums[-1] / sums[-2] == approx(1, abs=5e-3)


@pytest.mark.parametrize("text", [APART, WHOLE_PROJECTIONS])
def test_derivatives_of_a_box_like_set(text):
    carpet = carpet_of(text)
    found = glvar.sensitivity(carpet, of="box")
    assert found.ok
    assert bool(found.notes) == (text == WHOLE_PROJECTIONS)
    if text == APART:
        for length in found.points[0].lengths:
            scales = [list(scale) for scale in carpet.scales]
            scales[length.maps[0] - 1][length.axis] *= 1 - Fraction(1, 10**7)
            other = Carpet(
                tuple(map(tuple, scales)), carpet.counts, carpet.shifts, turns=carpet.turns
            )
            change = found.points[0].value - glvar.dimensions(other).box
            assert length.left == approx(change * 1e7, abs=1e-6)


@pytest.mark.parametrize("text", [SIMILAR, APART, WHOLE_PROJECTIONS])
def test_the_picture_is_that_of_the_matrices(text):
    maps, rng = np.array(matrices(text), dtype=float), np.random.default_rng(0)
    point, orbit = np.zeros(2), []
    for m in rng.integers(len(maps), size=400):
        orbit.append(point := maps[m] @ [*point, 1])
    drawn = attractor_points(boxes(carpet_of(text)), 150)
    assert max(abs(drawn - point).max(axis=1).min() for point in orbit[50:]) < 0.01
    deep = boxes(carpet_of(text)).words(2)
    assert np.allclose(deep.scales, boxes(carpet_of(text).iterate(2)).scales)
    assert np.allclose(deep.shifts, boxes(carpet_of(text).iterate(2)).shifts)


@pytest.mark.parametrize("seed", range(20))
def test_the_hull_is_kept_and_is_reached(seed):
    rng = random.Random(seed)

    def pair():
        return tuple(Fraction(rng.choice([-1, 1]) * rng.randint(1, 8), 9) for _ in "xy")

    maps = [Map(pair(), pair(), rng.random() < 0.5) for _ in range(3)]
    images = [m.at(corner) for m in maps for corner in itertools.product(*hull(maps))]
    assert [(min(along), max(along)) for along in zip(*images, strict=True)] == hull(maps)


@pytest.mark.parametrize(
    "command", ["spectrum", "lower", "intermediate", "transitions", "count --theta 0.5"]
)
def test_what_does_not_apply_to_a_turned_map_is_refused_by_name(command, run):
    Path("a.ifs").write_text(APART)
    status, _, err = run(command.split()[0], "a.ifs", *command.split()[1:])
    assert (status, "map 2 exchanges the axes" in err) == (2, True)


def test_other_rotations_and_products_are_refused():
    in_space = [[0, "1/2", 0, 0], ["1/2", 0, 0, 0], [0, 0, "1/2", 0]]
    for matrix in [["1/4", "1/4", 0], ["1/4", 0, 0]], in_space:
        with pytest.raises(InputError, match="rotates or shears"):
            Carpet.from_maps([matrix])
    with pytest.raises(InputError, match="exchanges the axes"):
        glvar.product(carpet_of(SIMILAR), Carpet.from_grid([1, 0, 1]))


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("ratio", ["0.51", "0.6"])
def test_overlapping_boxes_that_cover(size, ratio):
    corners = list(itertools.product([0, 1 - Fraction(ratio)], repeat=size))
    maps = [(ratio, corner) for corner in corners]
    found = glvar.profile(carpet := Carpet.from_maps(maps), [0, 0.3, 1])
    assert (found.kind, found.status, found.ok) == ("full", "theorem", True)
    assert {*found.lower, *found.intermediate, *found.assouad} == {size}
    assert glvar.transitions(carpet).transitions == ()
    for call in glvar.bernoulli, glvar.multifractal:
        with pytest.raises(InputError, match="class full"):
            call(carpet, weights="uniform")
    with pytest.raises(InputError, match="overlap"):
        Carpet.from_maps(maps[1:])


def test_the_least_hole_is_no_cover():
    """Four rectangles around a central square, which has side 1e-30."""
    a, b = Fraction(1, 2) + Fraction(1, 2 * 10**30), Fraction(1, 2) - Fraction(1, 2 * 10**30)
    maps = [((a, b), (0, 0)), ((b, a), (a, 0)), ((a, b), (b, a)), ((b, a), (0, b))]
    assert Carpet.from_maps(maps).kind == "box-like"
    assert Carpet.from_maps([*maps, ((a - b, a - b), (b, b))]).kind == "full"


def test_the_stored_form():
    path = Path(__file__).parents[1] / "stored/version-1/turned.json"
    assert glvar.load(path) == carpet_of(APART)
    assert carpet_of(APART).to_dict() == json.loads(path.read_text("utf-8"))
