"""What Fractint itself accepts."""

import math

import pytest
from pytest import approx

import glvar
from glvar import Carpet, InputError
from tests.formats.test_files import CARPET, IFS

NUMBERS = IFS.partition("\n")[2].replace("}", "").split()


@pytest.mark.parametrize("per_line", range(1, 22))
def test_rows_wrap_anywhere(load, per_line):
    lines = [" ".join(NUMBERS[n : n + per_line]) for n in range(0, 21, per_line)]
    assert load("c.ifs", "rug {\n" + "\n".join(lines) + "\n}") == CARPET


def test_six_rows_wrapped_at_six_numbers_are_not_seven_maps(load):
    numbers = [x for n in range(6) for x in f"1/3 0 0 1/4 {n % 3}/3 {n // 3}/2 .1".split()]
    text = "\n".join(" ".join(numbers[n : n + 6]) for n in range(0, 42, 6))
    assert len(load("c.ifs", f"six {{\n{text}\n}}").scales) == 6


@pytest.mark.parametrize("words", ["three maps", "3 maps", "1994"])
def test_words_after_the_brace(load, words):
    found = load("c.ifs", IFS.replace("; three maps", words))
    assert (found, found.notes) == (CARPET, (f"ignored the text after '{{' on line 1: '{words}'",))


def test_3d_after_the_brace(load):
    found = load("c.ifs", "box { (3d)\n.5 0 0 0 .25 0 0 0 .125\n0 0 .5 1\n}")
    assert found == Carpet.from_maps([((0.5, 0.25, 0.125), (0, 0, 0.5))])


@pytest.mark.parametrize("junk", [b"\x00" * 900, b"\xff\xfe}}{", b"old {\n.5 0 0 .5 0 0 1\n}"])
def test_anything_after_ctrl_z(load, junk):
    found = load("c.ifs", IFS.replace("carpet", "tapís").encode() + b"\x1a" + junk)
    assert (found, found.name) == (CARPET, "tapís")


@pytest.mark.parametrize(
    ("wanted", "count"), [("Rug", 1), ("rug", 2), ("Cube (3D)", 1), ("cube", 1), ("big  one", 3)]
)
def test_an_entry_is_chosen_by_its_name_as_it_stands(load, wanted, count):
    def entry(title, maps):
        return f"{title} {{\n" + "".join(f".2 0 0 .2 0 {n / 4} 1\n" for n in range(maps)) + "}\n"

    cube = "Cube (3D) {\n.5 0 0 0 .5 0 0 0 .5 0 0 0 1\n}\n"
    text = entry("Rug", 1) + entry("rug", 2) + cube + entry("big  one", 3) + "unclosed {\n1 2"
    assert len(load("c.ifs", text, entry=wanted).scales) == count


def test_the_equilateral_triangle(load):
    text = "t {\n.5 0 0 .5 0 0 .33\n.5 0 0 .5 .5 0 .33\n.5 0 0 .5 .25 .433 .34\n}"
    assert glvar.dimensions(load("c.ifs", text)).box == approx(math.log2(3), abs=1e-14)


def test_similar_pieces_may_be_disjoint_inside_boxes_that_overlap(load):
    def star(ratio):
        rows = "".join(
            f"{ratio} 0 0 {ratio} {x} {y}\n" for x, y in [(2, 0), (-2, 0), (0, 2), (0, -2)]
        )
        return load("c.ifs", f"star {{\n{rows}}}")

    assert glvar.dimensions(star(0.45)).box == pytest.approx(math.log(4) / -math.log(0.45))
    with pytest.raises(InputError, match="overlap"):
        star(0.6)
