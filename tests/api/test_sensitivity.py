import math
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import numpy as np
import pytest
from matplotlib import pyplot
from pytest import approx
from scipy.optimize import brentq

import glvar
from glvar import Carpet
from tests import samples

STEP = Fraction(1, 10**5)


def resized(carpet, length, factor):
    """The carpet with one length changed. Maps keep their corners, and all shrink a little."""

    def sides(m):
        own = length.axes if m + 1 in length.maps else ()
        return tuple(x * factor ** (k in own) for k, x in enumerate(carpet.scales[m]))

    scales = tuple(map(sides, range(len(carpet.scales))))
    return Carpet(scales, carpet.counts, carpet.shifts, carpet.column_sizes)


def with_space(carpet):
    """The same positions with every side raised to the power 2, so that any length can grow."""
    scales = tuple(tuple(x**2 for x in sides) for sides in carpet.scales)
    return Carpet(scales, carpet.counts, carpet.shifts, carpet.column_sizes)


@lru_cache
def value_of(carpet, of, theta):
    """By a formula wherever there is one."""
    if of != "spectrum":
        return getattr(glvar.dimensions(carpet, hausdorff=of == "hausdorff"), of)
    if carpet.kind in ("baranski", "sponge", "self-similar"):
        return glvar.solve(carpet, theta).value
    return glvar.duality.assouad_spectrum(carpet, theta)[0]


def difference(carpet, length, sign, of, theta):
    """One-sided, and of second order."""
    factor = (1 + STEP) ** sign
    f0, f1, f2 = (value_of(resized(carpet, length, factor**n), of, theta) for n in range(3))
    return (4 * f1 - 3 * f0 - f2) / (2 * math.log(factor))


def check(carpet, of, theta=None, most=100):
    found = glvar.sensitivity(carpet := with_space(carpet), theta, of=of)
    assert found.ok
    (point,) = found.points
    for length in point.lengths[:: 1 + len(point.lengths) // most]:
        for sign, derivative in (-1, length.left), (1, length.right):
            if not math.isnan(derivative):
                assert derivative == approx(difference(carpet, length, sign, of, theta), abs=1e-6)
    return point


@pytest.mark.parametrize(
    ("name", "theta", "widths", "heights"),
    [
        (
            "six-transitions",
            0.27,
            [0.101136145, 0.329202635, 0.261369686],
            [0.0, 0.00611909097, 0.031101383, 0.00383532804, 0.011174342],
        ),
        (
            "figure-1",
            0.45,
            [0.430069491, 0.630976883],
            [0.0174977663, -0.0139641472, 0.184775674, 0.16110036],
        ),
    ],
)
def test_the_reference_values(name, theta, widths, heights, run):
    (point,) = run("sensitivity", name, "--theta", theta, "--format", "json").json["points"]
    lengths = point["lengths"]
    assert [x["axis"] for x in lengths] == [0] * len(widths) + [1] * len(heights)
    assert [x["left"] for x in lengths] == [x["right"] for x in lengths]
    assert [x["left"] for x in lengths] == approx(widths + heights, abs=2e-9)
    assert sum(-math.log(x["length"]) * x["left"] for x in lengths) == approx(point["value"])


@pytest.mark.parametrize("name", ["six-transitions", "homogeneous", "twin-columns", "two-by-three"])
@pytest.mark.parametrize("theta", [0.1, 0.27, 0.55, 0.9])
def test_the_spectrum_against_differences(name, theta):
    check(glvar.load(name), "spectrum", theta)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("of", ["spectrum", "box", "hausdorff"])
@pytest.mark.parametrize("sample", [samples.planar_carpet, samples.weakly_dominated])
def test_seeded_carpets_against_differences(sample, of, seed):
    check(sample(seed), of, 0.2 + 0.2 * seed if of == "spectrum" else None, most=5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "of", "theta"),
    [
        ("plateau", "spectrum", 0.5),
        ("plateau", "spectrum", 0.8),
        ("plateau", "box", None),
        ("plateau", "hausdorff", None),
        ("sponge", "spectrum", 0.3),
        ("sponge", "box", None),
        ("sponge", "hausdorff", None),
    ],
)
def test_other_classes_against_differences(name, of, theta):
    check(glvar.load(name), of, theta, most=4)


@pytest.mark.parametrize("theta", [0.3, 0.5, 0.7])
def test_a_grid_has_two_derivatives(theta):
    """At θ = 1/2 this grid has its kink, where the multipliers are not unique either."""
    point = check(samples.grid_carpet(3, 9, [3, 1, 3]), "spectrum", theta)
    assert any(abs(x.right - x.left) > 0.01 for x in point.lengths)


def test_at_each_kink():
    carpet = glvar.load("homogeneous")
    for kink in glvar.transitions(carpet).transitions:
        point = check(carpet, "spectrum", kink.theta)
        assert any(x.right < x.left - 1e-4 for x in point.lengths)


@pytest.mark.parametrize("of", ["spectrum", "box", "hausdorff"])
@pytest.mark.slow
def test_a_carpet_that_is_its_own_mirror_image(of):
    sides = ["1/2", "1/8", "1/8"]
    carpet = Carpet.from_grid([[1, 0, 0], [1, 0, 0], [0, 1, 1]], sides, sides)
    point = check(carpet, of, 0.3 if of == "spectrum" else None)
    assert any(x.right > x.left + 1e-3 for x in point.lengths)


@pytest.mark.parametrize("of", ["spectrum", "box", "hausdorff"])
def test_similarities_follow_morans_equation(of):
    carpet = Carpet.from_maps([("1/2", 0), ("1/4", "3/4")])
    (point,) = glvar.sensitivity(carpet, of=of).points
    weights = np.array([1 / 2, 1 / 4]) ** point.value
    expected = point.value * weights / (weights @ np.log([2, 4]))
    assert [(x.axes, x.right) for x in point.lengths] == [((0, 1), approx(x)) for x in expected]


def test_a_square_cannot_become_tall():
    found = glvar.sensitivity("weakly-dominated", 0.3)
    missing = [
        (x.axis, x.maps, math.isnan(x.left))
        for x in found.points[0].lengths
        if math.isnan(x.left + x.right)
    ]
    assert missing == [(0, (1, 2), True), (0, (3, 4), True), (1, (1,), False), (1, (3,), False)]
    assert found.notes


def test_a_map_with_no_weight_can_matter(run):
    found = run("sensitivity", "six-transitions", "--theta", "0.27", "--remove", "--format", "json")
    (point,) = found.json["points"]
    assert [x["map"] for x in point["removed"]] == [1, 2, 3, 4, 5]
    assert point["value"] - point["removed"][0]["value"] == approx(0.157, abs=5e-4)


def test_a_large_grid_shares_its_linear_programs():
    cells = [(i, j) for i in range(40) for j in range(30 + i // 10)]
    check(Carpet.from_digits((40, 50), cells), "spectrum", 0.4, most=3)


def test_a_wrong_derivative_fails_the_check(monkeypatch, run):
    from glvar.variational.programs.stages import StageProgram

    changes = StageProgram.changes
    monkeypatch.setattr(StageProgram, "changes", lambda self, axis: 1.001 * changes(self, axis))
    assert run("sensitivity", "figure-1").status == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--theta", "1"], "strictly between"), (["--plot", "a.gif"], ".png")],
)
def test_bad_input(arguments, words, run):
    status, out, err = run("sensitivity", "figure-1", *arguments)
    assert (status, out, words in err) == (2, "", True)


def product_error(widths, heights, of, theta):
    """On a product of two Cantor sets, each quantity is a sum of two Moran roots."""
    maps = [
        ((a, b), (Fraction(i, 2), Fraction(j, 2)))
        for i, a in enumerate(widths)
        for j, b in enumerate(heights)
    ]
    found, errors = glvar.sensitivity(Carpet.from_maps(maps), theta, of=of), []
    for x in found.points[0].lengths:
        sides = np.array((widths, heights)[x.axis], dtype=float)
        s = brentq(lambda s, sides=sides: (sides**s).sum() - 1, 0, 1, xtol=1e-15)
        exact = s * float(x.length) ** s / (sides**s @ -np.log(sides))
        errors += [abs(x.left - exact), abs(x.right - exact)]
    return found, max(errors)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("of", "theta"), [("spectrum", 0.1), ("spectrum", 0.99), ("box", None), ("hausdorff", None)]
)
@pytest.mark.parametrize("digits", [4, 5, 6, 7])
def test_a_product_near_a_tie_has_no_corner(digits, of, theta):
    third, half, e = Fraction(1, 3), Fraction(1, 2), Fraction(1, 10**digits)
    for widths, heights in (
        ((third + e, third - e), (third - e, third + e)),
        ((third + e, third - e), (third - e, third + e + e * e)),
        ((half - e, Fraction(1, 5)), (Fraction(1, 5), half)),
    ):
        found, error = product_error(widths, heights, of, theta)
        assert error <= 1e-6
        assert found.ok or digits == 7


@pytest.mark.parametrize(("of", "theta"), [("spectrum", 0.1), ("spectrum", 0.5), ("box", None)])
@pytest.mark.parametrize("digits", range(8, 14))
def test_nearer_to_a_tie_a_derivative_is_right_or_reported(digits, of, theta):
    third, e = Fraction(1, 3), Fraction(1, 10**digits)
    with suppress(glvar.SolveError):
        found, error = product_error((third + e, third - e), (third - e, third + e), of, theta)
        assert error <= 1e-6 or (not found.ok and "rounding may decide" in found.notes[-1])


@pytest.mark.parametrize(("seed", "number", "exact"), [(10, 0, 0.28714851), (20, 3, 0.11195690)])
def test_nearly_square_maps_at_a_small_theta(seed, number, exact):
    """A stage of length 1e-13 decides the multipliers. `exact` is by Moran's equation, or τ*."""
    (point,) = glvar.sensitivity(samples.nearly_tied(seed), 1e-4).points
    length = point.lengths[number]
    assert point.miss < 1e-3
    assert [length.left, length.right] == approx([exact] * 2, abs=max(point.miss, 1e-6))


def test_the_plot_shows_each_side_and_the_sign():
    found = glvar.sensitivity("two-by-three", 0.5, remove=True)
    left, right, _ = (
        shapes.get_facecolor() for shapes in glvar.plots.derivatives(found).collections
    )
    assert (left[:, 2] > left[:, 0]).all()  # blue: a shorter map raises the spectrum
    assert (right[:, 0] > right[:, 2]).all()
    assert glvar.plots.removal(found).get_title() == "Change without the map"
    assert "<table>" in found._repr_html_()
    pyplot.close("all")


@pytest.mark.parametrize(("height", "right"), [("0.200000004", 0.182938), ("0.2", 0.380582)])
def test_two_peaks_make_a_corner_only_if_they_are_equally_high(height, right):
    sides = [("0.4", "0.4"), ("0.4", height), ("0.2", "0.4"), ("0.1", "0.1")]
    carpet = Carpet.from_maps(zip(sides, [(0, 0), (0, 0.5), (0.5, 0), (0.8, 0.8)], strict=True))
    width = glvar.sensitivity(carpet, of="hausdorff").points[0].lengths[0]
    assert (width.left, width.right) == approx((0.182938, right), abs=1e-6)
