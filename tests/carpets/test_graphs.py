"""Stating a sofic carpet: the three ways agree, and each hypothesis is checked."""

import itertools
import json
import random
from pathlib import Path

import pytest

import glvar
from glvar import Carpet, SoficCarpet
from tests.graphs import seeded_graph, stored

CARPET, CELL = glvar.load("two-by-three"), ("1/2", "1/3")


def spelt(carpet, length):
    ends = {((), vertex) for vertex in range(len(carpet.vertices))}
    for _ in range(length):
        ends = {
            ((*w, e.label + 1), e.target) for w, v in ends for e in carpet.edges if e.source == v
        }
    return {word for word, _ in ends}


@pytest.mark.parametrize("seed", range(20))
def test_forbidden_words_against_a_list_of_all_words(seed):
    draw = random.Random(seed)
    # With no word that holds map 1, any word that is allowed can go on for ever.
    banned = [tuple(draw.choices((2, 3), k=draw.randint(1, 4))) for _ in range(3)]
    allowed = {
        word
        for word in itertools.product((1, 2, 3), repeat=6)
        if not any(word[n : n + len(bad)] == bad for bad in banned for n in range(6))
    }
    assert spelt(SoficCarpet.from_forbidden(CARPET, banned), 6) == allowed


def test_a_table_and_its_forbidden_pairs_give_one_graph():
    table = SoficCarpet.from_follows(CARPET, [[1, 1, 1], [1, 1, 0], [1, 1, 1]])
    assert table.edges == SoficCarpet.from_forbidden(CARPET, [[2, 3]]).edges


@pytest.mark.parametrize(
    "carpet",
    [
        *map(stored, ["shear.toml", "follows.json", "edges.csv"]),
        seeded_graph(1),
        SoficCarpet.from_forbidden(glvar.load("figure-1"), [[1, 2, 1]]),
    ],
)
def test_it_is_stored_exactly(carpet):
    assert glvar.from_dict(json.loads(json.dumps(carpet.to_dict()))) == carpet


def test_a_spreadsheet_as_people_save_it(tmp_path):
    text = "My graph\r\nFrom;To;Width;Height;X;Y\r\nwest;west;0,5;1/3;0;0\r\n;;;;;\r\n"
    text += " west ;east;0,5;1/3;0,5;2/3\r\neast;west;0,5;1/3;0;1/3\r\n"
    (path := Path(tmp_path, "g.csv")).write_bytes(text.encode("utf-16"))
    assert glvar.load(path) == stored("edges.csv")


def test_a_map_on_no_cycle_is_left_out_with_a_note():
    carpet = SoficCarpet.from_edges([("in", "P", CELL, ("1/2", 0)), ("P", "P", CELL, (0, 0))])
    assert (carpet.vertices, "vertices: 'in'" in carpet.notes[0]) == (("P",), True)


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([("P", "P", CELL, (0, 0)), ("Q", "Q", CELL, ("1/2", 0))], "components.*'P'.*'Q'"),
        ([("P", "Q", CELL, (0, 0))], "no cycle"),
        ([("P", "P", CELL, (0, 0)), ("P", "P", ("1/3", "1/2"), ("1/2", 0))], "map 2 is not wide"),
        (
            [("P", "P", CELL, (0, 0)), ("P", "P", CELL, ("1/4", "1/2"))],
            "projections of map 1 and map 2",
        ),
        ([("P", "P", CELL, (0, 0)), ("P", "P", CELL, (0, "1/4"))], "map 1 and map 2 overlap"),
        (
            [("P", "P", CELL, (0, 0)), ("P", "Q", CELL, (0, "1/2")), ("Q", "P", CELL, ("1/4", 0))],
            "map 1 and map 3 overlap.*one word of columns",
        ),
        ([("P", "P", CELL, (0, 0)), ("P", "p", CELL, ("1/2", 0))], "letter case"),
        ([("P", "", CELL, (0, 0))], "map 1: 'to'"),
        ([(n, (n + 1) % 65, CELL, (0, "1/2" if n else 0)) for n in range(65)], "limit is 64"),
    ],
)
def test_refusals_name_the_place(edges, message):
    with pytest.raises(glvar.InputError, match=message):
        SoficCarpet.from_edges(edges)


def test_the_subset_construction_has_a_limit():
    """The twentieth letter from the end is map 2, which no small deterministic graph can know."""
    one, two, three = (
        (scale, shift) for scale, shift in zip(CARPET.scales, CARPET.shifts, strict=True)
    )
    edges = [(0, 0, *one), (0, 0, *two), (0, 1, *two), (20, 0, *three)]
    edges += [(n, n + 1, *own) for n in range(1, 20) for own in (one, two)]
    with pytest.raises(glvar.InputError, match="subset construction"):
        SoficCarpet.from_edges(edges)


@pytest.mark.parametrize(
    "rule",
    [
        {"forbidden": [[0]]},
        {"forbidden": 3},
        {"follows": [[1, 1], [1, 1]]},
        {"follows": [[2] * 3] * 3},
        {"follows": [[1] * 3] * 3, "forbidden": []},
    ],
)
def test_a_bad_rule_is_refused(rule):
    with pytest.raises(glvar.InputError, match=r"forbidden|follows"):
        glvar.from_dict(CARPET.to_dict() | rule)


def test_similarities_on_a_line():
    golden = SoficCarpet.from_forbidden(Carpet.from_grid([1, 1]), [[2, 2]])
    assert glvar.dimensions(golden).hausdorff == pytest.approx(0.6942419136)
