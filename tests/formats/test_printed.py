"""Patterns as other programs print them, and files that could pass for another carpet."""

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet

PATTERN = [[1, 0], [0, 1], [1, 0]]


def loaded(folder, text, name="c.txt"):
    (folder / name).write_text(text, "utf-8")
    return glvar.load(folder / name)


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2"\n"1",1,0\n"2",0,1\n"3",1,0\n',
        '"";"X1";"X2"\n"1";1;0\n"2";0;1\n"3";1;0\n',
        '"V1","V2"\n1,0\n0,1\n1,0\n',
        '"V1" "V2"\n"1" 1 0\n"2" 0 1\n"3" 1 0\n',
        '"","V1","V2"\n"1",TRUE,FALSE\n"2",FALSE,TRUE\n"3",TRUE,FALSE\n',
        'My carpet\n\n"","V1","V2"\n"1",1,0\n"2",0,1\n"3",1,0\n\n',
        ",0,1\n0,1,0\n1,0,1\n2,1,0\n",
        "{{1,0},{0,1},{1,0}}",
        "My carpet\nOut[3]= {{1, 0},\n {0, 1}, (* the middle *)\n {1, 0}};\n",
        "[[1 0]\n [0 1]\n [1 0]]",
    ],
)
def test_a_printed_pattern(text, tmp_path):
    carpet = loaded(tmp_path, text)
    assert carpet == Carpet.from_grid(PATTERN)
    assert glvar.hausdorff(carpet).value == approx(1.3496838202, abs=1e-10)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("P1\n2 3\n1 0\n0 1\n1 0\n", "PBM"),
        ("P1\n# made by hand\n3 1\n1 0 1\n", "PBM"),
        ("P2 2 2 255\n0 255\n255 0\n", "PGM"),
        ("3 2\n1 0\n0 1\n1 0\n", "size of the table"),
        ("{{1,0},{0,1}", "brackets that do not match"),
        ("{{{1/2, 1/3}, {0, 0}}, {{1/2, 1/3}, {1/2, 0}}}", "no pattern"),
    ],
)
def test_what_could_pass_for_another_carpet_is_refused(text, why, tmp_path):
    with pytest.raises(glvar.InputError, match=why):
        loaded(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "way"), [("c.xlsx", "as CSV"), ("c.npy", "numpy.load"), ("c.PNG", "from_grid")]
)
def test_a_format_that_is_not_read_says_how_to_bring_it_in(name, way, tmp_path):
    with pytest.raises(glvar.InputError, match=way) as raised:
        loaded(tmp_path, "anything", name)
    assert "\n" not in str(raised.value)


def test_an_image_in_colour_gets_a_note():
    image = 255 * np.repeat(np.array(PATTERN)[:, :, None], 3, axis=2)
    for given in image, image.tolist():
        assert "as a sponge: 3 layers of 2 rows of 3 cells" in Carpet.from_grid(given).notes[0]


def test_chances_of_keeping_a_cell_get_a_note(tmp_path):
    carpet = loaded(tmp_path, "pattern = [[0.9, 0.1], [0.9, 0.0], [0.9, 0.1]]", "c.toml")
    assert "weights of a measure, and not as chances that a cell is kept" in carpet.notes[0]
    assert Carpet.from_grid([[0.5, 0.25], [0.25, 0]]).notes == ()


@pytest.mark.parametrize("rows", ["3/5,0\n1/2,1/2", "-3/5,3/5\n1/2,1/2", "3/5,0\n1/2,1"])
def test_intervals_that_cover_an_interval_are_full(rows, tmp_path):
    carpet = loaded(tmp_path, f"scale,shift\n{rows}", "c.csv")
    found = glvar.profile(carpet, 0.5)
    assert (carpet.kind, glvar.from_dict(carpet.to_dict()).kind) == ("full", "full")
    assert {
        *vars(found.dimensions).values(),
        *found.lower,
        *found.intermediate,
        *found.assouad,
    } == {1}
