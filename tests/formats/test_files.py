"""Files as people save them, the limits, and atomic writing."""

import json
import os
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import glvar
from glvar import Carpet, InputError, limits
from glvar.formats.files import write_atomically
from glvar.formats.fractint import parse_ifs

CARPET = Carpet.from_maps([((0.5, 0.25), shift) for shift in [(0, 0), (0, 0.75), (0.5, 0.25)]])
CSV = "a,b,c,d\n0.5,0.25,0,0\n0.5,0.25,0,0.75\n0.5,0.25,0.5,0.25\n"
IFS = "carpet { ; three maps\n.5 0 0 .25 0 0 .3\n.5 0 0 .25 0 .75 .3\n.5 0 0 .25 .5 .25 .4\n}\n"
TOML = "".join(
    f"[[maps]]\nscale = [0.5, '1/4']\nshift = [{shift}]\n"
    for shift in ("0, 0", "0, 0.75", "0.5, '2^-2'")
)
JSON = json.dumps(CARPET.to_dict(), indent=1)
CLEAN = {"c.csv": CSV, "c.ifs": IFS, "c.toml": TOML, "c.json": JSON}
ROUNDED = "a,b,c,d\n0.5,0.333,0,0\n0.5,0.334,0,0.667\n0.5,0.333,0.5,0.333\n"


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, name, encoding, newline):
    assert load(name.upper(), CLEAN[name].replace("\n", newline).encode(encoding)) == CARPET


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("c.csv", CSV.replace(",", ";").replace(".", ",")),
        ("c.csv", "sep=;\n" + CSV.replace(",", ";")),
        ("c.tsv", CSV.replace(",", "\t")),
        ("c.csv", "My carpet,,,\n,,,\n" + CSV.replace("\n", "\n\n") + ",,,\n"),
        ("c.csv", ("Barañski\n" + CSV).encode("cp1252")),
        ("c.csv", CSV.replace("a,b,c,d", " Width , Height , X , Y ")),
        ("c.csv", CSV.replace("0.25", '"0,25"').replace("0.5", "1/2")),
        ("c.csv", CSV.replace("0.25", "2.5E−01")),
        ("c.csv", "n,d,c,b,a\n1,0,0,.25,.5\n2,.75,0,.25,.5\n# a remark\n3,.25,.5,.25,.5\n"),
        ("c.toml", TOML.replace("maps", "Maps").replace("scale", "SCALE")),
        ("c.toml", TOML.replace("= ", "=\u00a0")),
        ("c.json", JSON.replace("shift", "Shift").replace('"1/2"', "0.5")),
        ("c.ifs", IFS.replace(" .", ", .").replace("{,", "{")),
        ("c.ifs", IFS.replace(" .3\n", "\n").replace(" .4", "") + "\x1a"),
        ("c.ifs", "comment {\nany words\n}\n" + IFS.replace(".3\n", ".3 ")),
    ],
)
def test_ordinary_variants_give_the_same_carpet(load, name, content):
    assert load(name, content) == CARPET


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("c.csv", CSV.replace(".", ","), "line 2 has more cells.*decimal commas"),
        ("c.csv", "a;b;c;d\n0,5;0,25;1.000;0\n", "line 2, column c.*ambiguous"),
        ("c.csv", CSV.replace("0.75", "01-Mar"), "line 3, column d: '01-Mar'"),
        ("c.csv", CSV.replace("0.75", "=3/4"), "line 3, column d"),
        ("c.csv", CSV + "#DIV/0!,0.25,0.5,0.5\n", "line 5, column a: '#DIV/0!'"),
        ("c.csv", CSV + "#N/A,#N/A,#N/A,#N/A\n", "line 5, column a: '#N/A'"),
        ("c.json", JSON.replace('"0"\n', '"0",\n'), "no comma after a last item"),
        ("c.csv", CSV.replace("0.75", ""), "line 3, column d is empty"),
        ("c.csv", CSV.replace("d\n", "d,e\n"), "column 'e'"),
        ("c.csv", CSV + CSV, "line 5 repeats the header"),
        ("c.csv", CSV[8:], "no header"),
        ("c.csv", b"PK\x03\x04\x00\x00", "not a text file"),
        ("c.toml", TOML.replace("shift", "shfit"), "map 1.*'shfit'. Did you mean 'shift'"),
        ("c.toml", TOML.replace("'1/4'", "1/4"), "fractions and powers in quotes"),
        ("c.toml", "pattern = [[1]]\n" + TOML, "exactly one"),
        ("c.toml", "format_version = 2\n" + TOML, "reads version 1"),
        ("c.toml", " \n", "is empty"),
        ("c.json", '{"maps": [], "maps": []}', "twice"),
        ("c.json", JSON.replace('"1/2"', "NaN"), "map 1, scale"),
        ("c.ifs", IFS.replace(".5 0 0 .25 0 0", ".5 .1 0 .25 0 0"), r"map 1 \(line 2\) rotates"),
        ("c.ifs", IFS.replace(" 0 .75", ""), "line 3 has 5 numbers"),
        ("c.ifs", IFS.replace("}", ""), "not closed"),
        ("c.xlsx", "x", "must end in"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(load, name, content, message):
    with pytest.raises(InputError, match=message):
        load(name, content)


def test_a_skipped_row_is_noted(load):
    assert load("c.csv", CSV + "#0.5,0.25,0.5,0.5\n").notes == ("lines skipped as remarks: 5",)


def test_decimals_in_toml_and_json_do_not_pass_through_floats(load):
    for name, text in (
        ("c.toml", "columns = [{width = 0.30000000000000000001, heights = [1e-400]}]"),
        ("c.json", '{"columns": [{"width": 0.30000000000000000001, "heights": [1e-400]}]}'),
    ):
        assert load(name, text).scales == (
            (Fraction("0.30000000000000000001"), Fraction("1e-400")),
        )


def test_choosing_an_entry(load):
    text = IFS + "Cube (3D) {\n.5 0 0 0 .25 0 0 0 .125  0 0 .5  1\n}\n"
    with pytest.raises(InputError, match=r"2 entries.*--entry: 'carpet', 'Cube'"):
        load("c.ifs", text)
    assert load("c.ifs", text, entry="1") == CARPET
    assert load("c.ifs", text, entry="cube") == Carpet.from_maps(
        [((0.5, 0.25, 0.125), (0, 0, 0.5))]
    )


def test_a_system_on_another_square_is_rescaled(load):
    moved = load("c.ifs", "c {\n.5 0 0 .25 -1 0\n.5 0 0 .25 -1 7.5\n.5 0 0 .25 1 2.5\n}")
    assert moved == CARPET
    assert moved.notes == ("rescaled x from [-2, 2] to [0, 1]", "rescaled y from [0, 10] to [0, 1]")
    doubled = TOML.replace("[0.5, '2^-2']", "[1, '2^-2']")
    with pytest.raises(InputError, match=r"map 3 lies outside.*--rescale"):
        load("c.toml", doubled)
    assert load("c.toml", doubled, rescale=True) == CARPET


def test_rounded_decimals_are_blamed_and_snapped(load):
    with pytest.raises(InputError, match=r"map 2 lies outside.*rounded: --snap 0\.001"):
        load("c.csv", ROUNDED)
    snapped = load("c.csv", ROUNDED, snap="0.001")
    assert set(snapped.scales) == {(Fraction(1, 2), Fraction(1, 3))}
    assert snapped.notes == ("snapped 0.333 to 1/3", "snapped 0.334 to 1/3", "snapped 0.667 to 2/3")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("c.toml", "columns = [{width = 0.5, heights = [1e-999999999]}]"),
        ("c.toml", "columns = [{width = 0.5, heights = ['2^-999999999']}]"),
        ("c.toml", "columns = [{width = 0.5, heights = [0.1], counts = [" + "9" * 5000 + "]}]"),
        ("c.toml", "maps = " + "[" * 10**5),
        ("c.toml", "a." * 10**5 + "a = 1"),
        ("c.json", "[" * 10**5),
        ("c.json", '{"columns": [{"width": 0.5, "heights": [' + "0.1," * 1_100_000 + "0.1]}]}"),
        ("c.csv", "a,b,c,d\n" + "1,1,1,1\n" * 1_100_000),
        ("c.csv", "a,b,c,d\n0.5,0." + "3" * 10**4 + ",0,0\n"),
        ("c.ifs", "c {\n" + "1 0 0 1 0 0\n" * 1_100_000 + "}"),
        ("c.ifs", "c {" + "1 0 0 1 0 0 1 " * 1_100_000 + "}"),
        ("c.csv", "a,b,c,d\n" + "0," * 10**5),
    ],
    ids=range(12),
)
def test_past_a_limit(load, name, content):
    with pytest.raises(InputError, match="limit"):
        load(name, content)


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (path := tmp_path / "c.json").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 64 MiB"):
        glvar.load(path)


WORDS = ["a", "{", "}", "(3D)", ";", "\n", ",", " ", "0 ", ".5 ", "-1 ", ".5 0 0 .25 0 0\n", "1e99"]


@given(st.lists(st.sampled_from(WORDS), max_size=25).map("".join), st.booleans())
def test_any_ifs_text_is_read_or_refused(text, wrapped):
    try:
        maps = parse_ifs(f"a {{{text}\n}}" if wrapped else text, None)["maps"]
    except InputError:
        return
    assert {(len(m["scale"]), len(m["shift"])) for m in maps} in ({(2, 2)}, {(3, 3)})


@given(
    st.lists(st.tuples(*[st.fractions(max_denominator=99).map(str)] * 4), min_size=1, max_size=4),
    st.sampled_from([" ", ",", " ,\t"]),
    st.sampled_from(["", " 0.5", " ; } a remark {"]),
)
def test_ifs_rows_are_read_back(rows, gap, ending):
    lines = [gap.join([a, "0", "0", d, e, f]) + ending for a, d, e, f in rows]
    maps = parse_ifs("name {\n" + "\n".join(lines) + "\n}", None)["maps"]
    assert [(*m["scale"], *m["shift"]) for m in maps] == rows


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(path := tmp_path / "out.json", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
