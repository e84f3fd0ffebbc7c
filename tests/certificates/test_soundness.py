"""No accepted certificate excludes the true value, even with θ and the sides at their limits."""

import random
from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import pytest
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from glvar.certificates.document import Piece
from glvar.certificates.stages import listed_orders, name
from tests.oracles import real
from tests.samples import grid_carpet, uneven_cells


def test_a_set_of_axes_that_occurs_by_a_hair():
    """The set {x} occurs by a margin of 1e-1020, and 1 − θ = 1e-1060 magnifies what it hides."""
    margin, rest = Fraction(1, 10**1020), Fraction(1, 10**1060)
    sponge = Carpet.from_maps(
        [
            (("1/100", "1/200", "3/100"), (0, 0, 0)),
            (("0.009", "0.036", Fraction(1, 1000) / (1 + margin)), ("1/50", "1/100", "1/10")),
            *((("1/100", "9/10", "1/100"), (Fraction(n, 10), "1/10", "1/2")) for n in range(1, 5)),
        ]
    )
    p = Fraction(2, 3) + margin / 100
    with mp.workdps(1300):
        speed = real(p) * mp.log(100) + real(1 - p) * mp.log(mp.mpf(1000) / 9)
        length = Fraction(int(real(1 - rest) / speed * 10**1200), 10**1200)
    none, quarter = Fraction(0), Fraction(1, 4)
    path = Piece(length, (p, 1 - p, *[none] * 4)), Piece(9 * rest, (none, none, *[quarter] * 4))
    prices = {"R": Fraction(-1), "r": 1 + rest / 10**6}
    orders = tuple(
        (name(order), tuple(prices[scale] for _, scale in order)) for order in listed_orders(sponge)
    )
    # No spectrum in space is above 3. With an upper bound of 6 the claim does not refute itself.
    for upper in Fraction("3.001"), Fraction(6):
        claim = glvar.StageCertificate(
            sponge, 1 - rest, path, orders, 5 + Fraction(1, 10**701), upper
        )
        assert not glvar.verify(claim).valid


@pytest.mark.parametrize("seed", range(12))
def test_a_claim_moved_past_the_closed_form_is_refused(seed):
    draw = random.Random(seed)
    m, counts = draw.choice([2, 7, 10**30]), [2, 1]
    n = draw.choice([m + 1, m**2, 10**200])
    theta = draw.choice([Fraction(1, 10**40), Fraction(1, 3), 1 - Fraction(1, 10**40)])
    with mp.workdps(400):
        A, B, at = mp.log(m), mp.log(n), real(theta)
        box, assouad = mp.log(2) / A + mp.log(1.5) / B, mp.log(2) / A + mp.log(2) / B
        rising = (box - at * (mp.log(1.5) / A + mp.log(2) / B)) / (1 - at)  # Fraser and Yu
        truth = Fraction(mp.nstr(rising if at < A / B else assouad, 300))
    sound = glvar.certify(grid_carpet(m, n, counts), theta, 20, stages=seed % 2 == 1)
    assert sound.lower <= truth <= sound.upper
    for hair in Fraction(1, 10**10), Fraction(1, 10**60), Fraction(1, 10**250):
        assert not glvar.verify(replace(sound, lower=truth + hair, upper=Fraction(4))).valid
        assert not glvar.verify(replace(sound, lower=Fraction(0), upper=truth - hair)).valid


@pytest.mark.slow
def test_a_sponge_with_all_its_orders():
    sponge = uneven_cells(1, 3, 3, 9)
    assert float(glvar.certify(sponge, "1/2", 10).lower) == approx(
        glvar.solve(sponge, 0.5).value, abs=2e-9
    )
