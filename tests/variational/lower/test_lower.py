"""The lower spectrum, against published formulas, invariants and its own definition."""

import itertools
import random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import glvar
from glvar import Carpet
from tests import oracles
from tests import samples as carpets
from tests.samples import DEGENERATE, THETAS, layered_carpet, random_carpet, random_grid

REFERENCE = {
    "figure-1": ({0.1: 1.255922145165, 0.3: 1.231400302226, 0.6: 1.172042704180}, 1e-12),
    "six-transitions": ({0.1: 0.951955025662, 0.3: 0.896181084445, 0.6: 0.824761651818}, 1e-12),
    "sorted-columns": (
        {0.1: 1.343531827444, 0.2: 1.226423109718, 0.3: 1.080095249696, 0.4: 1},
        1e-12,
    ),
    "two-by-three": ({0.25: 1.2971061617, 0.5: 1.1531779921, 0.75: 1.0}, 1e-10),
    "plateau": ({0.1: 1.47535588, 0.25: 1.41251685, 0.4: 1.35696130, 0.7: 1.11798032}, 1e-8),
}


def lower(carpet, theta):
    return glvar.lower_spectrum(carpet, theta).value


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_values(name):
    values, error = REFERENCE[name]
    assert lower(glvar.load(name), list(values)) == approx(list(values.values()), abs=error)


@pytest.mark.parametrize("seed", range(10))
def test_fraser_and_yus_formula(seed):
    m, n, counts = carpets.random_counts(seed)
    found = glvar.lower_spectrum(carpets.grid_carpet(m, n, counts), THETAS)
    expected = [oracles.bedford_mcmullen(m, n, counts, theta, min) for theta in THETAS]
    assert found.value == approx(expected, abs=1e-12)
    assert [kink.theta for kink in found.transitions] == approx([np.log(m) / np.log(n)], abs=1e-12)
    assert found.status == "theorem"


@pytest.mark.parametrize(
    ("carpet", "gap"),
    [(make(seed), 1e-9) for make in (random_carpet, layered_carpet) for seed in range(8)]
    + [(Carpet.from_columns(columns), 1e-9) for columns in DEGENERATE.values()]
    + [(random_grid(seed), 1e-7) for seed in range(5)],
)
def test_value_and_bound_meet_between_the_two_dimensions(carpet, gap):
    found, known = glvar.lower_spectrum(carpet, [0, *THETAS, 1]), glvar.dimensions(carpet)
    assert found.bound == approx(found.value, abs=gap)
    assert found.value[-1] == approx(known.lower, abs=gap)
    assert found.value[0] == approx(known.box, abs=gap)


@pytest.mark.parametrize("carpet", [*map(layered_carpet, range(3)), *map(random_grid, range(3))])
def test_the_inequality_of_banaji_chen_rutar_and_wang(carpet):
    theta, factor = np.random.default_rng(0).uniform(0.02, 0.98, (2, 8))

    def F(at):
        return (1 - at) * lower(carpet, at)

    middle = F(factor * theta) - theta * F(factor)
    assert (F(theta) <= middle + 1e-8).all()
    assert (middle <= 2 * (1 - theta) + 1e-8).all()


def test_the_second_iterate_has_the_same_spectrum():
    thetas = [0.05, 0.2, 0.35, 0.7]
    for carpet in glvar.load("sorted-columns"), layered_carpet(1), random_carpet(2, 8):
        squared = Carpet.from_columns(oracles.second_iterate(carpet))
        assert lower(squared, thetas) == approx(lower(carpet, thetas), abs=1e-11)
    for carpet in glvar.load("plateau"), random_grid(1):
        squared = carpets.second_iterate(carpet)
        assert lower(squared, thetas) == approx(lower(carpet, thetas), abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_exchanging_the_axes_changes_nothing(seed):
    carpet, thetas = random_grid(seed), [0.1, 0.4, 0.8]
    assert lower(carpets.with_axes(carpet, (1, 0)), thetas) == approx(
        lower(carpet, thetas), abs=1e-8
    )


def exponent_of(carpet, square, theta):
    """The three lines of docs/lower.md for one square, by plain searches over τ, t and u."""
    turned = carpets.with_axes(carpet, (square.axis, 1 - square.axis))
    columns, rows = map(oracles.listed_columns, (turned, carpets.with_axes(turned, (1, 0))))
    s_x, s_y = (oracles.moran([(1, a) for a, _ in lines]) for lines in (columns, rows))
    a, b = np.array(turned.scales, dtype=float).T
    room = (1 - np.log(a) / np.log(b))[square.prefix - 1] * theta / (1 - theta)

    def charges(t):
        for block in square.blocks:
            width, maps = columns[block.column - 1]
            yield (
                room
                * block.share
                * np.log(sum(float(h) ** t for h, _ in maps))
                / np.log(float(width))
            )

    def alpha(t):
        return brentq(lambda x: np.sum(a**x * b**t) - 1, -60, 600, xtol=1e-14)

    def wide(t):
        stops = [x for _, maps in columns if (x := oracles.moran([(1, h) for h, _ in maps])) < t]
        stopped = (s_x + x - sum(max(c, 0) for c in charges(x)) for x in (*stops, t))
        return max(*stopped, max(alpha(t), s_x) + t - sum(charges(t)))

    def least(function, start):
        grid = np.linspace(start, 2, 60)
        near = grid[np.argmin([function(x) for x in grid])]
        ends = max(start, near - 0.04), near + 0.04
        return minimize_scalar(function, bounds=ends, options={"xatol": 1e-10}).fun

    return max(least(wide, 0), least(lambda u: alpha(u) + u - sum(charges(u)), s_y))


@pytest.mark.parametrize("carpet", [glvar.load("plateau"), *map(random_grid, range(3))])
def test_a_baranski_square_attains_its_value_and_no_single_line_beats_it(carpet):
    found = glvar.lower_spectrum(carpet, 0.3)
    (square,), (value,) = found.square, found.value
    assert exponent_of(carpet, square, 0.3) == approx(value, abs=1e-6)
    for axis in 0, 1:
        flattest = int((carpet.logs[:, axis] / carpet.logs[:, 1 - axis]).argmin()) + 1
        for line in range(len({shift[axis] for shift in carpet.shifts})):
            other = glvar.Square(axis, flattest, (glvar.Block(line + 1, 1.0),))
            assert exponent_of(carpet, other, 0.3) >= value - 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_between_the_kinks_the_spectrum_is_linear_in_rho_and_at_each_it_bends(seed):
    carpet = layered_carpet(seed)
    ends = [0, *(kink.theta for kink in glvar.lower_spectrum(carpet, 0.5).transitions), 0.9999]
    slopes = []
    for start, end in itertools.pairwise(ends):
        inside = np.array([start, random.Random(seed).uniform(start, end), end])
        first, second = np.diff(lower(carpet, inside)) / np.diff(inside / (1 - inside))
        assert first == approx(second, abs=1e-7)
        slopes.append(first)
    assert (np.diff(slopes) > 1e-7).all()


def test_the_status_and_the_refusal():
    assert glvar.lower_spectrum(glvar.load("figure-1"), 0.5).status == "conjectural"
    similar = glvar.lower_spectrum(Carpet.from_grid(carpets.SIERPINSKI), [0, 0.5, 1])
    assert (similar.status, similar.value) == ("theorem", approx(np.log(8) / np.log(3)))
    with pytest.raises(glvar.InputError, match="boxes are not all equal"):
        glvar.lower_spectrum(carpets.random_grid(0, 3), 0.5)


def test_the_command(run):
    data = run("lower", "sorted-columns", "--theta", "0.2", "--format", "json").json
    (point,) = data["points"]
    assert (data["class"], data["status"]) == ("gatzouras-lalley", "conjectural")
    assert [block["column"] for block in point["square"]["blocks"]] == [1, 2]
    assert point["bound"] == approx(1.226423109718, abs=1e-12)
    assert all(0 < kink["theta"] < 1 for kink in data["transitions"])


def test_a_second_solver_takes_over_and_a_stall_of_both_is_reported(stall):
    values, error = REFERENCE["sorted-columns"]
    stall("HIGHS")
    found = glvar.lower_spectrum("sorted-columns", list(values))
    assert found.ok
    assert found.value == approx(list(values.values()), abs=error)
    stall("CLARABEL")
    with pytest.raises(glvar.SolveError, match="linear program stalled"):
        glvar.lower_spectrum("sorted-columns", 0.2)
