"""Orders that a symmetry exchanges are solved once, and nothing else changes."""

from functools import reduce

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import glvar
from glvar import Carpet
from glvar.geometry.lengths import lengths_of
from glvar.variational.stages.derivatives import derivatives
from glvar.variational.stages.solver import StageSolver

CANTOR = Carpet.from_maps([("1/2", 0), ("1/3", "2/3")])
LENGTHS = ["1/2", "1/4", "1/8"]
CELLS = [[(0, 1, 2), (1, 2, 0), (2, 0, 1), (0, 0, 0)], [(0, 1, 2), (1, 0, 2), (2, 2, 0), (0, 0, 1)]]


def test_the_product_of_four_cantor_sets():
    """Moran's equation gives ∂s/∂log a = s a^s / Σ a^s log(1/a), in each factor."""
    carpet, ratios = reduce(glvar.product, [CANTOR] * 4), np.array([1 / 2, 1 / 3])
    assert len(StageSolver(carpet).orders) == 2520 // 24
    s = brentq(lambda s: (ratios**s).sum() - 1, 0, 1, xtol=1e-15)
    (point,) = glvar.sensitivity(carpet).points
    assert point.value == approx(4 * s, abs=1e-11)
    expected = np.tile(s * ratios**s / -(ratios**s @ np.log(ratios)), 4)
    assert [x.left for x in point.lengths] == approx(expected, abs=1e-9)
    assert [x.right for x in point.lengths] == approx(expected, abs=1e-9)


@pytest.mark.parametrize(("cells", "symmetries"), list(zip(CELLS, (3, 2), strict=True)))
@pytest.mark.parametrize("theta", [0.3, 0.7])
@pytest.mark.slow
def test_a_symmetric_sponge_against_all_its_orders(cells, symmetries, theta):
    starts = ["0", "1/2", "3/4"]
    carpet = Carpet.from_maps(([LENGTHS[n] for n in at], [starts[n] for n in at]) for at in cells)
    few, every = StageSolver(carpet), StageSolver(carpet, by_symmetry=False)
    assert len(few.orders) * symmetries == len(every.orders)
    found, expected = few.solve(theta), every.solve(theta)
    assert found.value == approx(expected.value, abs=1e-10)
    assert found.tied_orders == expected.tied_orders
    rates = [derivatives(solver, lengths_of(carpet), theta).rates for solver in (few, every)]
    for own, other in zip(*rates, strict=True):
        assert [*own.left, *own.right] == approx([*other.left, *other.right], abs=1e-7)
