"""No number is cut short in silence."""

import json
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import glvar
from glvar import Carpet
from glvar.carpets.numbers import exact


def test_numbers_of_high_precision_are_taken_exactly():
    with mpmath.workdps(70):
        height, theta = mpmath.sqrt(2) / 7, mpmath.pi / 7
    carpet = Carpet.from_columns([("1/2", [height, height]), ("1/2", [height])])
    assert carpet.notes == ()
    found = glvar.certify(carpet, theta, digits=50)
    with mpmath.workdps(70):  # Fraser and Yu's formula, for θ below log a / log b
        A, B = mpmath.log(2), -mpmath.log(height)
        t_min, t_max = mpmath.log(1.5) / B, A / B
        expected = 1 + t_min + theta / (1 - theta) * (B / A - 1) * (t_max - t_min)
        expected = min(expected, 1 + t_max)
    assert found.theta == Fraction(theta.man, 2**-theta.exp)
    assert found.lower <= exact(expected) <= found.upper
    digits = "0." + "123456789" * 6
    assert glvar.certify(carpet, Decimal(digits), digits=5).theta == Fraction(digits)
    assert exact(-mpmath.mpf(3) / 4) == exact(sympy.Float(-0.75)) == Fraction(-3, 4)
    assert abs(exact(1 / np.longdouble(7)) - Fraction(1, 7)) <= float(np.finfo(np.longdouble).eps)


@pytest.mark.parametrize(
    "given", ["2^(-3/2)", "2**(-1.5)", "2^-1.5", "2^{-3/2}", "(1/2)^(3/2)", sympy.sqrt(2) / 4]
)
def test_an_irrational_number_has_60_digits_and_a_note(given):
    carpet = Carpet.from_columns([("1/2", [given, "1/4"])])
    assert abs(carpet.scales[0][1] ** 2 - Fraction(1, 8)) < Fraction(1, 10**60)
    assert "rounded to 60 digits" in carpet.notes[0]
    assert carpet.iterate(2).notes == carpet.transposed().notes[:1] == carpet.notes


def test_a_certificate_repeats_the_notes(run, tmp_path):
    (tmp_path / "c.toml").write_text('columns = [{width = "1/2", heights = ["2^(-3/2)", "1/4"]}]')
    made = run("certify", "c.toml", "--theta", "2^(-1/2)", "-o", "c.json")
    notes = json.loads((tmp_path / "c.json").read_text())["notes"]
    assert [note.split(" is ")[0] for note in notes] == ["θ = '2^(-1/2)'", "'2^(-3/2)'"]
    for shown in made.out, run("verify", "c.json").out:
        assert shown.count("rounded to 60 digits") == 2
    assert "notes" not in glvar.certify("figure-1", 0.5, digits=5).to_dict()


def golden(kind):
    """A ratio g with g + g² = 1, rounded so that the two sides overlap."""
    if kind == "sympy":
        return 1 / sympy.GoldenRatio, 1 / sympy.GoldenRatio**2, 60
    if kind == "decimal":
        with localcontext(prec=40, rounding="ROUND_UP"):
            g = (Decimal(5).sqrt().next_plus() - 1) / 2
            return g, g * g, 40
    with mpmath.workdps(50):
        g = 1 / mpmath.phi + mpmath.eps
        return g, g * g, 50


@pytest.mark.parametrize("kind", ["sympy", "decimal", "mpmath"])
def test_sides_that_touch_up_to_rounding_are_shortened_by_as_little(kind):
    g, square, digits = golden(kind)
    for maps in [(g, 0), (square, g)], [(square, 0), (g, square)]:
        carpet = Carpet.from_maps(maps)
        assert carpet.kind == "self-similar"
        assert abs(1 - sum(a for a, _ in carpet.scales)) < Fraction(1, 10 ** (digits - 3))
    with_heights = Carpet.from_columns([(g, ["1/3"]), (square, ["1/4"])])
    assert 0 <= 1 - sum(a for a, _ in with_heights.scales) < Fraction(1, 10 ** (digits - 3))


@pytest.mark.parametrize(
    ("text", "value"),
    [("4^(-1/2)", "1/2"), ("2^(-3)/2", "1/16"), ("2⁻³/2", "1/16"), ("3^2/2^5", "9/32")],
)
def test_a_rational_power_is_exact(text, value):
    assert (type(exact(text)), exact(text)) == (Fraction, Fraction(value))


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ("2^-3/2", "ambiguous"),
        ("2**-3 / 2", "ambiguous"),
        ("0^(1/2)", "not positive"),
        ("2^(1/0)", "divides by zero"),
        ("2^(99999999/2)", "limit"),
        (mpmath.mpf("1e-999999999"), "limit"),
        (mpmath.nan, "finite"),
        (sympy.Symbol("x"), "not a real number"),
        (sympy.I, "not a real number"),
        (sympy.oo, "not a real number"),
    ],
)
def test_what_is_no_number_is_refused(given, why):
    with pytest.raises(glvar.InputError, match=why):
        exact(given)
