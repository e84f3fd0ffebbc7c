"""Sofic carpets against reference values, Theorem A, and other graphs of the same set."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, SoficCarpet
from glvar.witnesses import words
from tests.graphs import edges_of, loops, paths, seeded_graph, seeded_miss, stored
from tests.samples import DEGENERATE, PAPER

STAIRCASE, SHEAR = glvar.load("staircase"), stored("shear.toml")
UNEVEN = SoficCarpet.from_edges(
    [
        ("P", "P", ("1/2", "1/3"), (0, 0)),
        ("P", "Q", ("1/2", "1/20"), (0, "1/2")),
        ("Q", "P", ("1/2", "1/5"), (0, "4/5")),
        ("P", "Q", ("1/3", "1/4"), ("2/3", 0)),
        ("Q", "Q", ("1/3", "1/7"), ("2/3", "1/3")),
        ("Q", "P", ("1/3", "1/50"), ("2/3", "9/10")),
    ]
)
RETURNS = SoficCarpet.from_edges(
    (start, end, ("1/2", "1/3"), shift)
    for start, end, shift in [
        ("P", "P", (0, 0)),
        ("P", "P", (0, "2/3")),
        ("P", "Q", ("1/2", "1/3")),
        ("Q", "P", (0, "1/3")),
    ]
)
KINKS = {
    "112": (0.2646282077, 1.1936020979),
    "1112112112112": (0.2725764505, 1.1950476048),
    "1112112112": (0.2750548745, 1.1955040244),
    "1112112": (0.2797792906, 1.1963675472),
    "11121112112": (0.2842172833, 1.1970505881),
    "111211121112112": (0.2863368892, 1.1973753603),
    "1112": (0.2923322320, 1.1983037386),
}
THETAS = [0, 1e-6, 0.2, 0.3, 0.5, 0.8, 1]


def values(carpet, thetas, **options):
    curve = glvar.spectrum(carpet, thetas, **options)
    assert curve.ok
    return curve.value


def with_one_vertex(carpet):
    return SoficCarpet.from_forbidden(carpet, [])


@pytest.mark.parametrize("method", ["dinkelbach", "dual"])
@pytest.mark.parametrize(
    ("carpet", "expected"),
    [
        (STAIRCASE, {0: 1.1502373686, 0.1: 1.1636268872, 0.27: 1.1945756223, 1: 1.1983037386}),
        (STAIRCASE, {0.28: 1.1964013180, 0.29: 1.1979407330}),
        (SHEAR, {0: 1.3690702464, 0.3: 1.3863552949, 0.5: 1.4094020263, 1: 1.4380178795}),
        (UNEVEN, {0: 0.9910062332, 0.2: 1.0267667000, 0.3: 1.0523098906}),
        (UNEVEN, {0.35: 1.0680287772, 1: 1.0730450189}),
    ],
)
def test_the_reference_spectra(carpet, expected, method):
    assert values(carpet, [*expected], method=method) == approx([*expected.values()], abs=2e-10)


@pytest.mark.parametrize(
    ("carpet", "expected"),
    [
        (STAIRCASE, {"box": 1.1502373686, "assouad": 1.1983037386, "kappa_max": 6.6438561898}),
        (UNEVEN, {"projection": 0.7878849110, "assouad": 1.0730450189, "hausdorff": None}),
        (RETURNS, {"hausdorff": 1.0278612855, "box": 1.0584848464}),
        (stored("edges.csv"), {"hausdorff": 0.6942419136, "box": 0.6942419136}),
        (
            stored("follows.json"),
            dict.fromkeys(["lower", "hausdorff", "box", "assouad"], 1.8999686270),
        ),
    ],
)
def test_the_reference_dimensions(carpet, expected):
    found = glvar.dimensions(carpet)
    assert {name: getattr(found, name) for name in expected} == approx(expected, abs=2e-10)


def test_the_hausdorff_dimension_of_shear_has_only_the_digits_that_agree(run):
    found = glvar.hausdorff(SHEAR)
    assert 1.36629695 < found.lower_bound < found.upper_bound < 1.36629697
    assert (
        " 1.36629696  "
        in run("dimensions", Path(__file__).parents[1] / "stored/classes/shear.toml").out
    )


@pytest.mark.parametrize("seed", [0, 9, 12, 21])
def test_the_hausdorff_bounds_of_a_graph_and_of_its_square_meet(seed):
    carpet = seeded_graph(seed)
    first = glvar.hausdorff(carpet)
    squared = paths(edges_of(carpet), 2)
    second = glvar.hausdorff(SoficCarpet.from_edges(squared))
    assert max(first.lower_bound, second.lower_bound) <= min(first.upper_bound, second.upper_bound)
    assert glvar.hausdorff(loops(carpet, 4)).value < first.upper_bound


@pytest.mark.parametrize(
    "carpet",
    [
        *map(glvar.load, PAPER),
        *(
            Carpet.from_columns(DEGENERATE[name])
            for name in ("one map", "one column", "uniform fibres", "equal kappas", "nearly square")
        ),
    ],
)
def test_one_vertex_gives_theorem_a(carpet):
    graph, expected = with_one_vertex(carpet), glvar.transitions(carpet).transitions
    thetas = [*THETAS, *(found.theta for found in expected)]
    assert values(graph, thetas) == approx(glvar.duality.assouad_spectrum(carpet, thetas), abs=1e-9)
    found = glvar.transitions(graph).transitions
    assert [x.order for x in found] == [x.order for x in expected]
    assert [x.theta for x in found] == approx([x.theta for x in expected], abs=1e-8)


def test_returns_to_a_vertex_that_form_a_finite_carpet():
    carpet = Carpet.from_columns([("1/2", ["1/3", "1/3"]), ("1/4", ["1/9"])])
    assert values(RETURNS, THETAS) == approx(
        glvar.duality.assouad_spectrum(carpet, THETAS), abs=1e-9
    )


@pytest.mark.parametrize("carpet", [STAIRCASE, UNEVEN])
def test_the_loops_of_n_edges_approach_from_below_like_one_over_n(carpet):
    thetas, lengths = [0.1, 0.28, 0.9], np.array([[4], [8]])
    inside = [glvar.duality.assouad_spectrum(loops(carpet, n), thetas) for (n,) in lengths]
    scaled = lengths * (values(carpet, thetas) - inside)
    assert ((scaled > 0.02) & (scaled < 1)).all()
    assert scaled[1] == approx(scaled[0], rel=0.5)


@pytest.mark.parametrize("carpet", [STAIRCASE, SHEAR, UNEVEN])
def test_recoding_by_blocks_of_two_letters(carpet):
    edges, expected = edges_of(carpet), values(carpet, THETAS)
    assert values(SoficCarpet.from_edges(paths(edges, 2)), THETAS) == approx(expected, abs=3e-9)
    # A vertex for each edge spells the same words, though not with one path for each.
    pairs = [
        (m, n, *e[2:]) for m, e in enumerate(edges) for n, f in enumerate(edges) if e[1] == f[0]
    ]
    assert values(SoficCarpet.from_edges(pairs[::-1]), THETAS) == approx(expected, abs=3e-9)


def test_the_example_agrees_where_a_column_has_one_target_and_refuses_elsewhere():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/graph_directed.py"))
    value, _ = example["spectrum"](example["GRAPH"], 0.4)
    assert values(SoficCarpet.from_edges(example["GRAPH"]), 0.4) == approx([value], abs=1e-9)
    with pytest.raises(ValueError, match="two targets"):
        example["spectrum"](edges_of(SHEAR), 0.9)


def test_the_kinks_of_the_staircase(run):
    data = run("transitions", "staircase", "--format=json").json
    found = {"".join(map(str, x["word"])): (x["theta"], x["value"]) for x in data["transitions"]}
    assert [found[word] for word in KINKS] == [approx(pair, abs=2e-10) for pair in KINKS.values()]
    assert (data["complete"], data["resolution"]["slope"]) == (False, 1e-5)
    assert "infinitely many" in run("transitions", "staircase").out


def test_equal_rectangles_have_one_kink():
    shape = glvar.transitions(SHEAR)
    assert shape.complete
    assert [(x.theta, x.order) for x in shape.transitions] == [(approx(np.log(2) / np.log(3)), 1)]


@pytest.mark.parametrize(("carpet", "theta"), [(STAIRCASE, 0.28), (UNEVEN, 0.34)])
def test_the_markov_measures_are_stationary_and_give_the_value(carpet, theta):
    best, known = glvar.solve(carpet, theta), glvar.dimensions(carpet)
    assert best.words == tuple(measure.word for measure in best.markov)
    assert glvar.duality.check(carpet, best).ok
    logs = -np.log(np.array([own.scale for own in carpet.maps], dtype=float))
    w, entropy = np.zeros(len(logs)), 0
    for measure in best.markov:
        net = {}
        for step in measure.steps:
            assert step.column == measure.word[step.position - 1]
            w[step.map - 1] += (mass := measure.share * step.weight)
            entropy -= mass * np.log(step.probability)
            after = step.position % len(measure.word) + 1
            for node, sign in ((step.position, step.source), 1), ((after, step.target), -1):
                net[node] = net.get(node, 0) + sign * mass
        assert list(net.values()) == approx([0] * len(net), abs=1e-10)
    assert w == approx(best.w, abs=1e-10)
    (chi1, chi2), (A, B) = w @ logs, best.v @ logs
    phi = chi2 / chi1 if best.region == "thin" else (1 / theta - 1) / (1 - A / B)
    assert known.box + (entropy - known.t_min * chi2) / (phi * chi1) == approx(best.value, abs=1e-9)


def test_a_polytope_that_does_not_close_gives_a_bracket_and_never_ok(monkeypatch, run):
    monkeypatch.setattr(words, "WORK", 40_000)
    curve = glvar.spectrum(STAIRCASE, 0.28)
    assert not curve.ok
    assert curve.value[0] <= 1.1964013181 < 1.19640133 < curve.bound[0] < 1.3
    for command in "spectrum", "solve", "measures":
        assert run(command, "staircase", "--theta=0.28").status == 1


@pytest.mark.parametrize("seed", [1, 2, 4, 32, 61, 100])
def test_seeded_graphs_close(seed):
    assert seeded_miss(seed) <= 1e-8


def test_similarities_have_a_constant_spectrum():
    assert values(stored("follows.json"), THETAS) == approx([1.8999686270] * len(THETAS), abs=1e-10)


def test_reflections_and_places_off_the_grid_are_conjectural():
    assert glvar.dimensions(SHEAR).box_status == "theorem"
    apart = [(0, 0, ("1/2", "1/3"), (0, "1/100")), (0, 0, ("1/2", "1/3"), ("1/2", 0))]
    flipped = [(0, 0, ("1/2", "-1/3"), (0, 1)), apart[1]]
    for given in apart, flipped:
        assert glvar.dimensions(SoficCarpet.from_edges(given)).box_status == "conjectural"
