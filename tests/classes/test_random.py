"""Random carpets against reference values, and against Theorem A on composed carpets."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, RandomCarpet
from tests.graphs import composed_miss, stored
from tests.samples import random_carpet

FILE = Path(__file__).parents[1] / "stored/classes/random.toml"
MIXED, FIRST, GRID = stored("random.toml"), glvar.load("figure-1"), glvar.load("two-by-three")


def test_the_reference_values():
    found, curve = glvar.dimensions(MIXED), glvar.spectrum(MIXED, [0.2, 0.38, 1])
    expected = 1.1789006457, 1.3412105583, 1.4272712806
    assert (found.box, found.quasi_assouad, found.assouad) == approx(expected, abs=2e-10)
    assert curve.ok
    assert curve.value == approx([1.2400144916, 1.3287281389, 1.3412105583], abs=2e-10)
    assert curve.upper_bound[-1] == curve.lower_bound[-1] == found.quasi_assouad


@pytest.mark.parametrize("seed", range(12))
def test_composed_carpets(seed):
    assert composed_miss(seed) <= 1e-9


@pytest.mark.slow
def test_two_hundred_composed_carpets():
    assert max(map(composed_miss, range(200))) <= 1e-9


def test_one_carpet_alone_gives_its_own_numbers():
    alone = RandomCarpet.from_carpets([(GRID, 0), (FIRST, 1)])
    assert alone.notes == ("carpet 1 has the chance 0, so it was left out",)
    found, own = glvar.dimensions(alone), glvar.dimensions(FIRST)
    for name in "lower", "hausdorff", "box", "assouad":
        assert getattr(found, name) == approx(getattr(own, name), abs=1e-12)
    assert (found.status, found.quasi_assouad) == ("theorem", approx(own.assouad))
    assert glvar.solve(alone, 0.4).w == approx(glvar.solve(FIRST, 0.4).w, abs=1e-8)


@pytest.mark.parametrize("chance", ["1e-9", "1e-5"])
def test_a_rare_carpet_moves_only_the_assouad_dimension(chance):
    rare = RandomCarpet.from_carpets([(GRID, chance), (FIRST, 1 - Fraction(chance))])
    curve = glvar.spectrum(rare, [0.1, 0.5, 1])
    assert curve.ok
    assert curve.value == approx(glvar.spectrum(FIRST, curve.theta).value, abs=10 * float(chance))
    assert glvar.dimensions(rare).assouad == approx(glvar.dimensions(GRID).assouad)


def test_the_maximisers_carpet_by_carpet():
    best = glvar.solve(MIXED, 0.38)
    for name in "vw":
        parts = [getattr(own, name) for own in best.by_carpet]
        assert [part.sum() for part in parts] == approx([1, 1])
        assert np.hstack([0.37 * parts[0], 0.63 * parts[1]]) == approx(getattr(best, name))
    assert "almost surely" in best._repr_html_()


@pytest.mark.parametrize("form", ["table", "json", "csv", "latex"])
@pytest.mark.parametrize(
    "command", ["spectrum --points=2", "solve --theta=0.3", "measures", "dimensions"]
)
def test_every_output_says_almost_surely(run, command, form):
    status, out, _ = run(*command.split(), FILE, "--format", form)
    assert (status, "almost surely" in out) == (0, True)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ([(FIRST, "0.33"), (GRID, "2/3")], "add up to"),
        ([(FIRST, "3/2"), (GRID, "-1/2")], "chance of carpet 1"),
        ([(FIRST, "1/2"), (glvar.load("plateau"), "1/2")], "carpet 2 must stand in columns"),
        ([(Carpet.from_maps([(("1/3", "1/2"), (0, 0))]), 1)], "tall"),
        ([(Carpet.from_grid([1, 1]), 1)], "wider than it is tall"),
        ([], "must not be empty"),
        ([FIRST], "carpet 1"),
    ],
)
def test_refusals(choices, message):
    with pytest.raises(glvar.InputError, match=message):
        RandomCarpet.from_carpets(choices)


def test_it_is_stored_exactly():
    assert glvar.from_dict(MIXED.to_dict()) == MIXED


@pytest.mark.slow
def test_the_largest_number_of_carpets_at_both_ends():
    many = RandomCarpet.from_carpets((random_carpet(seed, 10), "1/100") for seed in range(100))
    assert glvar.spectrum(many, [0, 1]).ok
