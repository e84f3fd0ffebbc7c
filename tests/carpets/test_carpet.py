"""Exact numbers, the definition of a carpet, and its classes."""

import dataclasses
import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import glvar
from glvar import Carpet, InputError
from glvar.carpets.numbers import exact, exact_text, simplest_between
from glvar.carpets.separation import first_overlap
from glvar.carpets.system import occurring
from tests.samples import SIERPINSKI

WIDE, TALL = ("1/2", "1/3"), ("1/3", "1/2")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("0.31", "31/100"),
        (" 1 / 3 ", "1/3"),
        ("1E-20", Fraction(1, 10**20)),
        ("2^-49", Fraction(1, 2**49)),
        ("2**(-3)", "1/8"),
        ("2⁻³", "1/8"),
        ("1/3^2", "1/9"),
        ("−0,25", "-1/4"),
        ("2.5×10^-3", "1/400"),
        ("½", "1/2"),
        ("12.5%", "1/8"),
        (1 / 3, "1/3"),
        (0.1 + 0.2, "3/10"),
        (2.0**-49, Fraction(1, 2**49)),
        (np.float64(0.000177), "177/1000000"),
        (np.int64(3), "3"),
    ],
)
def test_numbers_are_exact_as_written(written, meant):
    assert exact(written) == Fraction(meant)


@pytest.mark.parametrize(
    "written",
    ["", "1/0", "0^-1", "1,000", "1½", "nan", math.inf, True, None, "2^x", "__import__('os')"],
)
def test_what_is_no_number_is_refused(written):
    with pytest.raises(InputError, match="the width"):
        exact(written, "the width")


@given(st.text("0123456789+-−./^*eE,()% ×²⁻", max_size=14) | st.text(max_size=8))
def test_any_text_is_read_or_refused(text):
    try:
        number = exact(text)
    except InputError:
        return
    assert exact(exact_text(number)) == number
    if "/" not in text and set(text) <= set("0123456789+-.eE"):
        assert number == Fraction(text)


@given(st.fractions(-3, 3, max_denominator=500), st.fractions(0, 1, max_denominator=200))
def test_the_simplest_fraction_has_the_least_denominator(low, width):
    found = simplest_between(low, low + width)
    assert low <= found <= low + width
    assert all(math.ceil(low * q) > (low + width) * q for q in range(1, found.denominator))


def test_logarithms_lose_nothing():
    carpet = Carpet.from_columns([("0.999999999999", ["1e-400"])])
    assert carpet.logs[0] == approx([1.0000000000005e-12, 400 * math.log(10)], rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("carpet", "kind"),
    [
        (Carpet.from_grid(SIERPINSKI), "self-similar"),
        (Carpet.from_grid([[1, 0], [0, 1], [1, 0]]), "bedford-mcmullen"),
        (glvar.load("figure-1"), "gatzouras-lalley"),
        (glvar.load("weakly-dominated"), "weakly-dominated"),
        (glvar.load("plateau"), "baranski"),
        (glvar.load("sponge"), "sponge"),
    ],
)
def test_classes_and_round_trips(carpet, kind):
    assert carpet.kind == kind
    assert glvar.from_dict(carpet.to_dict()) == carpet == pickle.loads(pickle.dumps(carpet))


def test_a_grid_is_read_as_drawn():
    carpet = Carpet.from_grid([[1, 0], [0, 1]], ["0.6", "0.4"], ["0.1", "0.3"])
    assert carpet == Carpet.from_maps([((0.6, 0.3), (0, 0.1)), ((0.4, 0.1), (0.6, 0))])


def test_a_carpet_on_its_side_is_turned():
    lying = Carpet.from_maps([(TALL, (0, 0)), (TALL, ("2/3", 0)), (TALL, ("1/3", "1/2"))])
    assert lying == Carpet.from_maps([(WIDE, (0, 0)), (WIDE, (0, "2/3")), (WIDE, ("1/2", "1/3"))])
    assert "exchanged" in lying.notes[0]


def test_a_carpet_is_immutable():
    carpet = glvar.load("figure-1")
    with pytest.raises(dataclasses.FrozenInstanceError):
        carpet.counts = (2, 2, 2, 2)
    with pytest.raises(ValueError, match="read-only"):
        carpet.logs[0, 0] = 1


@pytest.mark.parametrize(
    ("maps", "message"),
    [
        ([(WIDE, (0, 0)), (WIDE, (0, "1/4"))], "map 1 and map 2 overlap"),
        ([(WIDE, (0, 0)), (WIDE, ("0.5" + "0" * 30 + "1", 0))], "map 2 lies outside"),
        ([((1, "1/3"), (0, 0)), (WIDE, (0, "1/2"))], "map 1 has width 1"),
        ([(WIDE, (0, 0, 0))], "map 1: scale and shift"),
        ([(("1/2",) * 9, (0,) * 9)], "The limit is 4 axes"),
        ([], "must not be empty"),
    ],
)
def test_bad_maps_are_named(maps, message):
    with pytest.raises(InputError, match=message):
        Carpet.from_maps(maps)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([("1/2", ["1/3"]), ("1/3", ["1/4", "1/2"])], "column 2, map 2 is taller"),
        ([("1/2", ["1/3"]), ("0.5" + "0" * 30 + "1", ["1/4"])], "columns overlap"),
        ([("1/2", ["1/3"], [4])], "column 1 overlap"),
        ([("1/2", ["1/3"], [1.5])], "positive whole number"),
        ([("1/2", ["1/3"], [1, 1])], "1 heights but 2 counts"),
        ([("1/2", [0])], "column 1, map 1 has height 0"),
        ([("1/2", "1/3")], "must be a list"),
    ],
)
def test_bad_columns_are_named(columns, message):
    with pytest.raises(InputError, match=message):
        Carpet.from_columns(columns)


def test_theorem_3_1_names_the_map_with_b_equal_to_a():
    with pytest.raises(InputError, match=r"column 1, map 1 is a square.*stages"):
        glvar.solve(glvar.load("weakly-dominated"), 0.5, method="dinkelbach")


@pytest.mark.parametrize(("side", "occurs"), [("1/9", True), ("1/8", False), ("1/7", False)])
def test_a_set_can_occur_only_in_a_mixture(side, occurs):
    # z is longest in neither map. In their product it is, until the two trades cancel exactly.
    first, second = ("1/2", "1/8", "1/4"), (side, "1/2", "1/4")
    carpet = Carpet.from_maps([(first, (0, 0, 0)), (second, ("1/2", "1/2", "1/2"))])
    assert ((2,) in occurring(carpet)) == occurs


def test_a_sponge_needs_separation_only_where_it_occurs():
    box = ("1/2", "1/3", "1/5")
    assert Carpet.from_maps([(box, (0, 0, 0)), (box, ("1/2", "1/7", "1/9"))]).kind == "sponge"
    with pytest.raises(InputError, match="projections on xy of map 1 and map 2"):
        Carpet.from_maps([(box, (0, 0, 0)), (box, (0, "1/7", "1/2"))])


@pytest.mark.parametrize("seed", range(12))
def test_the_overlap_search_agrees_with_checking_all_pairs(seed):
    draw = np.random.default_rng(seed)
    low = draw.integers(0, 1500, (200, 2))
    high = low + draw.integers(1, 10, (200, 2))
    meeting = {
        (i, j)
        for i, j in itertools.combinations(range(200), 2)
        if all(low[i] < high[j]) and all(low[j] < high[i])
    }
    assert first_overlap(low, high) in (meeting or {None})


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        ((WIDE, ("1/4", "1/2")), "columns of map 1 and map 2 overlap"),
        ((TALL, ("1/2", "1/4")), "rows of map 1 and map 2"),
        ((("-1/2", "1/3"), ("1/2", "1/2")), "map 1 and map 2.*opposite signs"),
    ],
)
def test_a_box_like_set_is_told_what_makes_it_so(second, reason):
    carpet = Carpet.from_maps([(WIDE, (0, 0)), second])
    assert carpet.kind == "box-like"
    with pytest.raises(InputError, match=reason):
        glvar.spectrum(carpet, 0.5)
