"""Every row is read as a map, named in a note, or refused with its line number."""

import csv
import io
import json
import random
import re

import pytest

from glvar import InputError
from tests.formats.test_files import CARPET, CSV, IFS, JSON, TOML

ROWS = [line.split(",") for line in CSV.splitlines()[1:]]
PIECES = [
    *"\"\"''#,;\t|{}[]().=\\ \n\u00a0\x0c\u2028é〃",
    "# ",
    "0.5",
    "12",
    "a",
    "word",
    '"""',
    "[" * 25,
]


def noise(draw, without=""):
    pieces = [piece for piece in PIECES if not set(piece) & set(without)]
    return "".join(draw.choices(pieces, k=draw.randrange(7)))


@pytest.mark.parametrize("seed", range(6))
def test_text_that_a_spreadsheet_quotes_never_changes_the_maps(load, seed):
    draw = random.Random(seed)
    for _ in range(100):
        at, text = draw.randrange(5), io.StringIO()
        quoting = csv.QUOTE_ALL if at == 0 else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=draw.choice(",;\t"), quoting=quoting)
        writer.writerow([*"abcd"[:at], "note", *"abcd"[at:]])
        for row in ROWS:
            writer.writerow([*row[:at], noise(draw), *row[at:]])
            text.write(draw.choice(["", f"# {noise(draw, chr(10))}\n"]))
        assert load("c.csv", text.getvalue()) == CARPET, text.getvalue()


@pytest.mark.parametrize("seed", range(6))
def test_text_typed_with_no_care_gives_the_maps_or_a_line_number(load, seed):
    draw, refusals = random.Random(seed), []
    for _ in range(200):
        at = draw.choice([0, 2, 4])
        rows = [[*row[:at], noise(draw, "\n,"), *row[at:]] for row in ROWS]
        text = "\n".join(map(",".join, [[*"abcd"[:at], "note", *"abcd"[at:]], *rows]))
        try:
            assert load("c.csv", text) == CARPET, text
        except InputError as error:
            refusals.append(str(error))
    assert len(refusals) < 100
    assert all(re.search(r"line \d", message) for message in refusals)


@pytest.mark.parametrize("seed", range(3))
def test_names_and_comments_never_change_the_maps(load, seed):
    draw = random.Random(seed)
    for _ in range(100):
        name = noise(draw) + "x"
        found = load("c.json", json.dumps(json.loads(JSON) | {"name": name}, ensure_ascii=False))
        assert (found, found.name) == (CARPET, name)
        toml = "".join(f"{line} #{noise(draw, chr(10) + chr(12))}\n" for line in TOML.splitlines())
        found = load("c.toml", f"name = {json.dumps(name, ensure_ascii=False)}\n{toml}")
        assert (found, found.name) == (CARPET, name)
        rows = "".join(f"{line} ;{noise(draw, chr(10))}\n" for line in IFS.splitlines()[1:])
        title, words = (noise(draw, "\n;{}") for _ in "ab")
        assert load("c.ifs", f"x{title} {{{words}\n{rows}") == CARPET


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        (['"big', "b", "c"], "line 2 has an open quote"),
        (["same", '"', '"'], "line 3 has an open quote that swallows the map on line 4"),
        (['"big', "b", '"c"'], "line 2 has an open quote"),
    ],
)
def test_stray_quotes(load, notes, message):
    rows = [",".join([*row, note]) for row, note in zip(ROWS, notes, strict=True)]
    with pytest.raises(InputError, match=message):
        load("c.csv", "\n".join(["a,b,c,d,note", *rows]))


def test_a_quoted_cell_whose_second_line_begins_as_a_remark(load):
    text = CSV.replace("d\n", "d,note\n").replace("0,0\n", '0,0,"first\n# second"\n')
    found = load("c.csv", text)
    assert found == CARPET
    assert "lines that continue a quoted cell: 3" in found.notes


def labelled(first, labels):
    rows = [",".join([label, *row]) for label, row in zip(labels, ROWS, strict=True)]
    return "\n".join([f"{first},a,b,c,d", *rows])


def test_a_hash_in_the_first_column(load):
    assert load("c.csv", labelled('"#"', "123")) == CARPET
    assert load("c.csv", labelled("#", "123")) == CARPET
    assert load("c.csv", labelled("colour", ["#ff0000", "#00ff00", "#0000ff"])) == CARPET
    assert "lines skipped as remarks: 3" in load("c.csv", labelled("n", ["1", "#2", "3"])).notes
    with pytest.raises(InputError, match="line 3 is ambiguous"):
        load("c.csv", labelled("label", ["left", "#top", "right"]))


def test_a_remark_that_names_the_columns_is_not_the_header(load):
    assert load("c.csv", "# d,c,b,a\n" + CSV) == CARPET


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("c.csv", "0.5,0.25,0.5,0.5\n" + CSV, 1),
        ("c.ifs", IFS + ".5 0 0 .25 .5 .5 .1\n", 6),
        ("c.ifs", IFS.replace(".4\n", ".4; .5 0 0 .25 .5 .5 .1\n"), 4),
    ],
)
def test_numbers_that_are_not_read_are_named(load, name, text, line):
    (note,) = load(name, text).notes
    assert re.fullmatch(f"lines of numbers skipped.*: {line}", note)


@pytest.mark.parametrize("text", ["name = 0x{}\n" + TOML, "pattern = [[0x{}]]"])
def test_a_long_hexadecimal_number(load, text):
    with pytest.raises(InputError, match="limit"):
        load("c.toml", text.format("f" * 5000))


def test_what_only_looks_like_syntax_is_not_held_to_its_limits(load):
    assert load("c.toml", f"# {'[' * 50} {'a.' * 50} {'7' * 5000}\n{TOML}") == CARPET
