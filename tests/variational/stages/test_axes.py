"""Four axes, and up to eight for similarities and equal boxes."""

import math
import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, InputError
from glvar.certificates.stages import all_orders, name
from glvar.classes import family_of
from glvar.geometry.chains import chain_dimensions
from glvar.variational import orders
from glvar.variational.programs.orders import order_name
from glvar.variational.programs.passages import pass_strictly
from glvar.variational.stages.solver import StageSolver
from tests import samples

PRODUCT = glvar.product("figure-1", "two-by-three")


def test_the_reference_product():
    found = glvar.spectrum(PRODUCT, [0.27, 0.45])
    assert (found.ok, found.status) == (True, "conjectural")
    assert found.value == approx([2.7190562916, 2.8226699340], abs=2e-10)
    assert glvar.dimensions(PRODUCT).box == approx(2.6335750366, abs=1e-10)


def test_its_certificate():
    certificate = glvar.certify(PRODUCT, "0.27", digits=11)
    assert glvar.verify(certificate).valid
    assert float(certificate.lower) == approx(2.7190562916, abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("pair", [("weakly-dominated", "two-by-three"), ("plateau", "figure-1")])
def test_dimensions_and_spectra_add(pair):
    product = glvar.product(*pair)
    for key in "lower", "box", "assouad":
        parts = sum(getattr(glvar.dimensions(factor), key) for factor in pair)
        assert getattr(glvar.dimensions(product), key) == approx(parts, abs=1e-9)
    parts = sum(glvar.solve(factor, 0.6).value for factor in pair)
    assert glvar.solve(product, 0.6).value == approx(parts, abs=1e-9)


def test_the_spectra_of_a_product_measure_add():
    first = Carpet.from_digits((3, 5), [(0, 0), (0, 2), (2, 4)], p=["1/2", "1/3", "1/6"])
    second = Carpet.from_digits((4, 7), [(0, 0), (2, 2), (2, 5)], p=["1/5", "1/5", "3/5"])
    carpets = first, second, glvar.product(first, second)
    one, other, both = (glvar.multifractal(carpet, [-2, 0.5, 3]) for carpet in carpets)
    assert both.lq == approx(one.lq + other.lq, abs=1e-9)
    assert both.lq_status == ("theorem",) * 3
    one, other, both = (glvar.bernoulli(carpet, 0.4) for carpet in carpets)
    assert both.assouad == approx(one.assouad + other.assouad, abs=1e-9)
    assert both.lower == approx(one.lower + other.lower, abs=1e-9)
    assert [x.dimension_status["assouad"] for x in (one, both)] == ["theorem", "conjectural"]


def test_eight_axes_of_equal_boxes():
    factors = [
        samples.grid_carpet(m, n, [2, 1]).placed() for m, n in ((2, 3), (4, 7), (5, 9), (6, 13))
    ]
    eight = glvar.product(glvar.product(*factors[:2]), glvar.product(*factors[2:]))
    thetas = [0.3, 0.7, 0.72]
    parts = sum(glvar.duality.assouad_spectrum(factor, thetas) for factor in factors)
    assert glvar.spectrum(eight, thetas).value == approx(parts, abs=1e-9)
    for key in "hausdorff", "box", "assouad":
        parts = sum(getattr(glvar.dimensions(factor), key) for factor in factors)
        assert getattr(glvar.dimensions(eight), key) == approx(parts, abs=1e-9)
    assert len(list(orders(eight))) < 40  # of 1,430


def test_dust():
    dust = Carpet.from_digits([4] * 4, [[0] * 4, *(3 * np.eye(4, dtype=int)).tolist()])
    assert glvar.profile(dust, 0.5).assouad == approx([math.log(5, 4)])


def test_a_solve_bounds_every_other_order():
    solver = StageSolver(glvar.product("plateau", Carpet.from_grid([1, 0, 1])))
    solved = {o: o.solve(1.0, None) for o in solver.orders if o.can_occur(0.5)}
    for source, found in list(solved.items())[::4]:
        by_event = source.by_event(found.multipliers)
        rise_for = solver.rises(by_event)
        bounds = {o: 2 * o.line_from(by_event, rise_for(o)).at(0.5) for o in solved}
        assert all(bounds[o] >= other.value - 1e-12 for o, other in solved.items())
        assert bounds[source] == approx(found.value, abs=1e-9)


def test_the_verifier_lists_the_same_orders():
    carpet = samples.every_order(0)
    listed = sorted(map(name, all_orders(carpet)))
    assert (len(listed), listed) == (2520, sorted(map(order_name, orders(carpet))))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 3])
def test_the_assouad_dimension_is_the_spectrums_limit(seed):
    """With few maps, some rankings of the sides need a linear program to decide."""
    rng = random.Random(seed)
    sides = [[Fraction(1, rng.randint(3, 12)) for _ in "01"] for _ in range(4)]
    cells = {tuple(rng.randrange(2) for _ in range(4)) for _ in range(4)}
    carpet = Carpet.from_maps(
        ([sides[k][i] for k, i in enumerate(cell)], [Fraction(i, 2) for i in cell])
        for cell in cells
    )
    assert not all(chain.is_known_to_occur for chain in family_of(carpet).chains())
    assert glvar.solve(carpet, 0.9999).value == approx(glvar.dimensions(carpet).assouad, abs=1e-8)


def test_the_rankings_that_occur_are_those_of_random_words():
    powers = [[9, 10, 9, 9], [10, 11, 5, 4], [10, 9, 12, 11]]
    carpet = Carpet.from_maps(
        ([Fraction(1, 2**k) for k in own], [Fraction(n, 3)] * 4) for n, own in enumerate(powers)
    )
    rng = np.random.default_rng(0)
    depths = np.zeros((20_000, 4))
    passed = np.full(depths.shape, -1)
    for stage in range(4):  # each runs until the next side passes the scale 1
        speeds = rng.dirichlet([0.3] * 3, len(depths)) @ carpet.logs
        waits = np.where(passed < 0, (1 - depths) / speeds, np.inf)
        depths += waits.min(axis=1)[:, None] * speeds
        passed[np.arange(len(depths)), waits.argmin(axis=1)] = stage
    seen = {tuple((k,) for k in longest_first) for longest_first in np.argsort(-passed).tolist()}
    assert seen == {chain.groups for chain in family_of(carpet).chains()}
    assert len(seen) < len(chain_dimensions(carpet))


def test_rankings_of_sides_that_nearly_tie_are_all_decided():
    nudges = 1 + 1e-6 * np.array([[1, 0, 1, 0], [0, 0, 1, 1], [1, 0, 1, 1]])
    logs = np.log([[3, 2, 3, 2], [2, 3, 3, 3], [2, 3, 2, 3]]) * nudges
    passing = {axes for axes in permutations(range(4)) if pass_strictly(logs, axes)}
    assert (2, 0, 3, 1) in passing  # that of the first map, with a little of the second
    # No map is shorter along x than along z, or along y than along w.
    assert all(axes.index(3) < axes.index(1) and axes.index(2) < axes.index(0) for axes in passing)


def test_past_a_limit():
    line = Carpet.from_grid([1, 0, 1])
    with pytest.raises(InputError, match=r"dimension 5.*The limit is 4 axes"):
        glvar.product(PRODUCT, line)
    with pytest.raises(InputError, match="dimension 9"):
        Carpet.from_digits([2] * 9, [[0] * 9])
    with pytest.raises(InputError, match="maps times orders"):
        glvar.solve(samples.every_order(0, maps=61).iterate(2), 0.5)
    with pytest.raises(InputError, match="three axes"):
        glvar.hausdorff(PRODUCT)
