"""The table of standings, and the two pages that show it."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import TABLE, standing
from glvar.classes import family_of
from tests.carpets.test_turns import APART, SIMILAR, TWO_SIGNS, carpet_of
from tests.graphs import stored
from tests.samples import BOX_LIKE, MIXED_SPONGE, SIERPINSKI, grid_sponge, uneven_grid

ROOT = Path(__file__).parents[2]
OFF_GRID = Carpet.from_maps(
    (("1/3", "1/3", "1/5"), shift)
    for shift in [(0, 0, 0), (0, 0, "3/10"), ("1/7", "1/2", "1/7"), ("1/2", "1/7", "1/2")]
)
TOUCHING = Carpet.from_maps(
    (("1/3", "1/3", "1/5"), shift) for shift in [(0, 0, 0), (0, 0, "1/5"), ("1/2", "1/7", "1/2")]
)
FLIPPED = Carpet.from_maps([(("1/2", "-1/3"), (0, "1/3")), (("1/2", "1/4"), ("1/2", 0))])
SQUARES_IN_ROWS = Carpet.from_grid([[1, 0], [0, 1], [1, 1]], ["1/2", "1/2"], ["1/2", "1/4", "1/4"])
#: For each row of the README's table, carpets that between them show every entry of it.
ROWS = {
    "Self-similar, with quarter turns too": [Carpet.from_grid(SIERPINSKI), carpet_of(SIMILAR)],
    "Bedford–McMullen, on a grid": [glvar.load("two-by-three")],
    "Gatzouras–Lalley: every b < a": [glvar.load("figure-1")],
    "Every b ≤ a, some b = a": [SQUARES_IN_ROWS, glvar.load("weakly-dominated")],
    "Barański": [glvar.load("plateau")],
    "Sponge of equal boxes": [
        glvar.load("sponge"),
        OFF_GRID,
        TOUCHING,
        grid_sponge((3, 4, 5), [(0, 0, 0), (2, 2, 2)]),
    ],
    "Any other sponge on three axes": [
        MIXED_SPONGE,
        uneven_grid(["1/3"] * 3, ["1/4"] * 3, ["1/5", "1/7", "1/6"], [(0, 0, 0), (2, 2, 2)]),
    ],
    "Sponge of unequal boxes on four axes": [
        glvar.product("figure-1", "two-by-three"),
        Carpet.from_maps(
            [(("1/3", "1/4", "1/5", "1/6"), [0] * 4), (("1/4", "1/5", "1/6", "1/7"), ["1/2"] * 4)]
        ),
    ],
    "Box-like, with quarter turns too": [Carpet.from_maps(BOX_LIKE["graph"]), carpet_of(APART)],
    "Boxes that cover the square or cube": [carpet_of(TWO_SIGNS)],
    "[Sofic or graph-directed](docs/sofic.md), every b < a": [
        glvar.load("staircase"),
        stored("shear.toml"),
    ],
    "[Random](docs/random.md), almost surely": [
        stored("random.toml"),
        glvar.RandomCarpet.from_carpets([(glvar.load("two-by-three"), "1/2")] * 2),
    ],
}
COLUMNS = [
    ["assouad_spectrum"],
    ["lower_spectrum", "intermediate"],
    ["hausdorff"],
    ["box"],
    ["assouad", "lower"],
]


@pytest.mark.parametrize("row", ROWS)
def test_the_readmes_table(row):
    entries = []
    for keys in COLUMNS:
        families = map(family_of, ROWS[row])
        found = {family.standing(key).status or "none" for family in families for key in keys}
        entries.append(found.pop() if len(found) == 1 else "varies")
    assert f"| {row} | {' | '.join(entries)} |" in (ROOT / "README.md").read_text("utf-8")


def manual_rows():
    for quantity in TABLE.values():
        for source, kinds, hypotheses in quantity.theorems:
            needs = ", ".join(hypothesis.words for hypothesis in hypotheses) or "nothing more"
            yield f"| {quantity.name} | {source} | {', '.join(kinds)} | {needs} |"


def test_the_manual_lists_every_theorem_with_its_hypotheses():
    listed = [
        line
        for line in (ROOT / "docs/standings.md").read_text("utf-8").splitlines()
        if line.count(" | ") == 3
    ]
    assert listed[1:] == list(manual_rows())


@pytest.mark.parametrize(
    ("carpet", "key", "source"),
    [
        (OFF_GRID, "hausdorff", "Das and Simmons, arXiv:1604.08166"),
        (TOUCHING, "hausdorff", None),
        (Carpet.from_grid([1, 1]), "lq", "Fraser (2016)"),
        (Carpet.from_grid([1, 1]), "negative_lq", None),
        (Carpet.from_grid([1, 0, 1]), "multifractal", "Cawley and Mauldin (1992)"),
        (
            Carpet.from_maps([(("1/2", "1/3"), (0, 0)), (("1/2", "1/3"), ("1/2", "1/7"))]),
            "intermediate",
            None,
        ),
        (glvar.load("two-by-three"), "hausdorff", "Bedford (1984) and McMullen (1984)"),
        (FLIPPED, "box", "Fraser (2012)"),
        (FLIPPED, "hausdorff", None),
        (SQUARES_IN_ROWS, "hausdorff", "Barański (2007)"),
        (glvar.load("sponge"), "assouad", None),
    ],
)
def test_sources(carpet, key, source):
    assert standing(carpet, key) == ("theorem" if source else "conjectural", source, None)


def test_a_sponge_with_two_equal_sides_has_all_four_dimensions(run):
    sponge = grid_sponge((2, 2, 4), [(0, 0, 0), (0, 0, 2), (1, 1, 1)])
    Path("s.json").write_text(json.dumps(sponge.to_dict()))
    rows = [line.split()[:3] for line in run("dimensions", "s.json").out.splitlines()[3:]]
    assert [name for name, *_ in rows] == ["lower", "Hausdorff", "box", "Assouad"]
    expected = [1, math.log2(math.sqrt(2) + 1), 1 + math.log(3 / 2, 4), 1.5]
    assert [float(value) for *_, value in rows] == approx(expected)


@pytest.mark.parametrize("carpet", [FLIPPED, MIXED_SPONGE], ids=repr)
def test_a_maximum_carries_its_standing(carpet):
    assert glvar.solve(carpet, 0.5).status == "conjectural"
