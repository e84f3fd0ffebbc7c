"""The claims dimensions, shape and hausdorff hold the truth, and forgeries are rejected."""

import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet
from glvar.certificates.core import precision
from glvar.certificates.cycle import CycleBalls
from glvar.certificates.entropies import Entropies
from glvar.hausdorff_search.sponges.states import Sponge
from glvar.hausdorff_search.tiling import tile
from tests import samples
from tests.oracles import real
from tests.samples import (
    DEGENERATE,
    MIXED_SPONGE,
    SIERPINSKI,
    grid_carpet,
    planar_carpet,
    random_carpet,
)

ROOT = Path(__file__).parents[2]
SIX = [
    0.262909879578,
    0.268985348607,
    0.271996406151,
    0.277686225915,
    0.280779276251,
    0.286252761895,
]
TINY = Fraction(1, 10**20)
WIDE = [
    name
    for name in glvar.examples()
    if glvar.load(name).kind in ("bedford-mcmullen", "gatzouras-lalley")
]


def holds(ends, value, error):
    return ends[0] - Fraction(error) <= Fraction(value) <= ends[1] + Fraction(error)


def test_the_reference_values():
    bounds = glvar.certify("six-transitions", claim="dimensions").bounds
    assert holds(bounds["box"], "0.971475905087838558309178585", "1e-27")
    assert holds(bounds["assouad"], "0.992047071065177208016809111", "1e-27")
    found = glvar.certify("six-transitions", claim="shape")
    assert [(float(low), order) for (low, _), order in found.transitions] == [
        (approx(x, abs=1e-12), 2) for x in SIX
    ]


def test_a_thousand_digits_against_closed_forms():
    with mp.workdps(1100):
        grid = {"lower": 1, "box": 1 + mp.log(1.5, 3), "assouad": 1 + mp.log(2, 3)}
        for carpet, exact in (
            ("two-by-three", grid),
            (Carpet.from_grid(SIERPINSKI), dict.fromkeys(grid, mp.log(8, 3))),
        ):
            for name, (low, high) in glvar.certify(
                carpet, digits=1000, claim="dimensions"
            ).bounds.items():
                assert real(low) <= exact[name] <= real(high) <= real(low + Fraction(1, 10**1000))
        (((low, high), order),) = glvar.certify(
            "two-by-three", digits=1000, claim="shape"
        ).transitions
        assert (
            real(low) < mp.log(2, 3) < real(high),
            high - low < Fraction(1, 10**1000),
            order,
        ) == (True, True, 1)


@pytest.mark.parametrize(
    "carpet",
    [*map(planar_carpet, range(12)), *map(Carpet.from_columns, DEGENERATE.values())],
    ids=repr,
)
def test_the_dimensions_agree_with_floating_point(carpet):
    known = glvar.dimensions(carpet)
    for name, ends in glvar.certify(carpet, claim="dimensions").bounds.items():
        assert holds(ends, getattr(known, name), 1e-13)
    low, high = ends = glvar.certify(carpet, claim="hausdorff").bounds["bernoulli"]
    assert (holds(ends, known.hausdorff, 1e-9), high - low <= Fraction(1, 10**10)) == (True, True)


@pytest.mark.parametrize(
    "carpet",
    [
        *(glvar.load(name) for name in WIDE if name != "twin-columns"),
        *map(random_carpet, range(10)),
        *map(samples.crowded_carpet, range(3)),
        samples.narrow_part(mp.mpf("1e-4")),
        grid_carpet(5, 7, [3, 3, 1, 2]),
        Carpet.from_columns(
            [("1/4", ["1/5", "1/9"])] * 2 + [("1/3", ["1/5", "1/9"]), ("1/7", ["1/8"])]
        ),
        *(
            Carpet.from_columns(columns)
            for name, columns in DEGENERATE.items()
            if name != "equal kappas"
        ),
    ],
    ids=repr,
)
def test_the_shape_agrees_with_floating_point(carpet):
    found, known = glvar.certify(carpet, claim="shape"), glvar.transitions(carpet)
    assert [(float(low), order) for (low, _), order in found.transitions] == [
        (approx(x.theta, abs=1e-9), x.order) for x in known.transitions
    ]
    for (start, end), shape in found.curvature:
        inside = np.linspace(float(start), float(end), 7)[1:-1]
        assert (glvar.duality.derivative(carpet, inside, 2) > 0).tolist() == [shape == "convex"] * 5
    assert sum(end - start for (start, end), _ in found.curvature) > (known.theta_max or 0) - 1e-6


def test_an_exact_tie_is_undecided_and_no_count_is_claimed(run):
    done = run("certify", "twin-columns", "--claim", "shape", "-o", "c.json")
    assert (done.status, done.out, Path("c.json").exists()) == (1, "", False)
    assert "near t = 0.46" in done.err
    assert "columns 1 and 2" in done.err


@pytest.mark.parametrize(
    "sponge",
    [
        MIXED_SPONGE,
        samples.ORDERED_SPONGE,
        *map(samples.random_sponge, (0, 2, 57)),
        samples.grid_sponge((2, 2, 4), [(0, 0, 0), (0, 0, 2), (1, 1, 1)]),
        samples.uneven_grid(
            *[["1/2", "1/3"]] * 2, ["1/5", "3/5"], [(0, 0, 0), (0, 0, 1), (1, 1, 1)]
        ),
    ],
    ids=repr,
)
@pytest.mark.slow
def test_six_digits_in_space(sponge):
    low, high = glvar.certify(sponge, claim="hausdorff").bounds["bernoulli"]
    assert low <= glvar.hausdorff(sponge).value <= high <= low + Fraction(1, 10**6)


def test_a_tiling_that_starts_on_the_lower_peak_finds_the_higher():
    sponge = Sponge.of(glvar.load("two-peaks"), grouped=True)
    for start in [0.999, 0.001], [0.001, 0.999]:
        assert tile(sponge, np.array(start), 1e-10).value == approx(0.1789682767, abs=1e-10)


@cache
def sound(name, claim):
    if name == "gap":
        return json.loads((ROOT / "tests/stored/version-3/cycle.json").read_text())
    return glvar.certify(name, claim=claim).to_dict()


def moved(ends, by):
    ends[:] = [str(Fraction(end) + by) for end in ends]


def cells(data):
    return data["witness"]["cells"]


def with_a_line(data):
    return next(cell for cell in cells(data) if "normal" in cell)


def other(name):
    return lambda data: data.update(carpet=glvar.load(name).to_dict())


SHAPE, BUMP = ("six-transitions", "shape"), ("convex-bump", "shape")
DIMENSIONS, PEAKS, GAP = ("plateau", "dimensions"), ("two-peaks", "hausdorff"), ("gap", "hausdorff")
FORGERIES = [
    (SHAPE, "6 transitions, and 5", lambda d: d["transitions"].pop(2)),
    (
        SHAPE,
        "6 transitions, and 7",
        lambda d: d["transitions"].append({"theta": ["0.3", "0.4"], "order": 2}),
    ),
    (SHAPE, "transition 3 is too high", lambda d: moved(d["transitions"][2]["theta"], TINY)),
    (SHAPE, "transition 1 is too", lambda d: d["transitions"].reverse()),
    (SHAPE, "has order 2, not 1", lambda d: d["transitions"][0].update(order=1)),
    (
        SHAPE,
        "concave on all of stretch 6",
        lambda d: d["curvature"][5]["theta"].__setitem__(1, "0.2863"),
    ),
    (SHAPE, "concave on all of stretch 1", lambda d: d["curvature"][0].update(shape="concave")),
    (SHAPE, "two overlap", lambda d: d["curvature"].append(d["curvature"][0])),
    (SHAPE, "leave out", lambda d: d["curvature"].pop()),
    (SHAPE, "2 transitions, and 6", other("figure-1")),
    (SHAPE, "not Gatzouras", other("plateau")),
    (SHAPE, "cross, touch or coincide", other("twin-columns")),
    (
        BUMP,
        "convex on all of stretch 3",
        lambda d: (d["curvature"].pop(), d["curvature"][2]["theta"].__setitem__(1, "0.46849741")),
    ),
    (DIMENSIONS, "box dimension is too high", lambda d: moved(d["bounds"]["box"], TINY)),
    (DIMENSIONS, "assouad dimension is too low", lambda d: moved(d["bounds"]["assouad"], -TINY)),
    (DIMENSIONS, "dimension is too", other("late-rise")),
    (DIMENSIONS, "class sponge", other("sponge")),
    (
        PEAKS,
        "is above the dimension",
        lambda d: moved(d["bounds"]["bernoulli"], Fraction(1, 10**10)),
    ),
    (PEAKS, "fails on cell", lambda d: moved(d["bounds"]["bernoulli"], -Fraction(1, 10**10))),
    (PEAKS, "leave a gap", lambda d: cells(d).pop(3)),
    (PEAKS, "overlap", lambda d: cells(d).append(cells(d)[3])),
    (PEAKS, "no tiling", lambda d: cells(d).__setitem__(3, cells(d)[4])),
    (PEAKS, "miss a state", lambda d: cells(d).pop(0)),
    (PEAKS, "no cells", lambda d: cells(d).clear()),
    (PEAKS, "does not part", lambda d: cells(d)[3].update(normal=["1", "-1"])),
    (PEAKS, "not a box", lambda d: cells(d)[3]["ranges"][0].reverse()),
    (PEAKS, "probability vector", other("figure-1")),
    (
        GAP,
        "cycle's dimension is too high",
        lambda d: moved(d["bounds"]["cycle"], Fraction(1, 10**6)),
    ),
    (GAP, "cycle's dimension is too", lambda d: d["witness"]["cycle"]["pieces"].reverse()),
    (GAP, "factor above 1", lambda d: d["witness"]["cycle"].update(factor="1")),
    (GAP, "does not part", lambda d: with_a_line(d).update(normal=["-1", "-1", "-1"])),
    (GAP, "does not part", lambda d: with_a_line(d).update(normal=["0", "0", "0"])),
    (GAP, "leave a gap", lambda d: cells(d).pop(9)),
]


@pytest.fixture
def verify(run):
    def forged(source, forge):
        forge(data := copy.deepcopy(sound(*source)))
        Path("c.json").write_text(json.dumps(data))
        return run("verify", "c.json", "--format", "json")

    return forged


@pytest.mark.parametrize(("source", "reason", "forge"), FORGERIES)
def test_forgeries_are_rejected(verify, source, reason, forge):
    outcome = verify(source, forge)
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert reason in outcome.json["reason"]


def test_a_cycle_whose_minimum_is_where_two_sides_cross(verify):
    """The forger claims the least ratio at the ends of the pieces, as if E bent nowhere else."""
    real_one = glvar.verify(ROOT / "tests/stored/version-3/cycle.json").certificate
    count = len(real_one.weights) // 3
    pieces = [
        glvar.Piece(
            Fraction(20**turn),
            tuple(
                Fraction(x, 10 * count) for x in np.repeat(np.roll([8, 1, 1], turn), count).tolist()
            ),
        )
        for turn in range(3)
    ]
    with precision(128):
        cycle = CycleBalls(Entropies(real_one.carpet), pieces, Fraction(8000))
        at_ends = min(float(cycle.entropy(sigma) / sigma) for sigma in cycle.ends_of_pieces())
    truth = glvar.cycle_dimension(real_one.carpet, pieces, 8000)
    assert truth < at_ends - 1e-3

    def claiming(value):
        listed = [{"length": str(p.length), "weights": [*map(str, p.weights)]} for p in pieces]

        def forge(data):
            data["witness"]["cycle"] = {"factor": "8000", "pieces": listed}
            data["bounds"]["cycle"] = [f"{value - 1e-9:.12f}", f"{value + 1e-9:.12f}"]

        return verify(GAP, forge)

    assert "cycle's dimension is too high" in claiming(at_ends).json["reason"]
    assert claiming(truth).status == 0


@pytest.mark.parametrize(
    ("source", "forge"),
    [
        (SHAPE, lambda d: d.update(claim="size")),
        (SHAPE, lambda d: d.update(claim=["shape"])),
        (SHAPE, lambda d: d.update(transitions=6)),
        (SHAPE, lambda d: d["transitions"][0].update(theta="0.26")),
        (SHAPE, lambda d: d["transitions"][0].update(order="3/2")),
        (SHAPE, lambda d: d["transitions"][0].update(theta=["1e-3999", "1"])),
        (SHAPE, lambda d: d["curvature"][0].update(shape="round")),
        (DIMENSIONS, lambda d: d["bounds"].pop("box")),
        (DIMENSIONS, lambda d: d["bounds"].update(hausdorff=["1", "1"])),
        (DIMENSIONS, lambda d: d.update(bounds=None)),
        (PEAKS, lambda d: d["bounds"].update(cycle=["1", "2"])),
        (PEAKS, lambda d: d.update(witness=[])),
        (PEAKS, lambda d: cells(d).extend(cells(d)[:1] * 20_000)),
        (PEAKS, lambda d: cells(d)[0].update(t=["1e3000"])),
        (PEAKS, lambda d: cells(d).append(7)),
        (GAP, lambda d: d["witness"]["cycle"].update(pieces=[])),
        (GAP, lambda d: d["witness"].update(cycle=3)),
    ],
)
def test_a_malformed_or_oversized_file_exits_2(verify, source, forge):
    assert verify(source, forge).status == 2


def test_what_verify_says(run):
    for name, claim, words in [
        ("six-transitions", "shape", "exactly 6 phase transitions, of order 2"),
        ("plateau", "dimensions", "the box dimension by Barański (2007)"),
        ("weakly-dominated", "dimensions", "the Assouad dimension only conjecturally"),
        ("two-peaks", "hausdorff", "By Lalley and Gatzouras (1992)"),
        ("weakly-dominated", "hausdorff", "is conjectural"),
    ]:
        assert run("certify", name, "--claim", claim, "-o", "c.json").status == 0
        assert words in run("verify", "c.json").out
        assert r"\textbf{Proposition.}" in run("verify", "c.json", "--format", "latex").out
        assert run("verify", "c.json", "--format", "csv").out.startswith(
            "valid,reason,quantity,lower"
        )


@pytest.mark.parametrize(
    "words", ["figure-1", "sponge --claim dimensions", "plateau --claim shape"]
)
def test_a_claim_that_does_not_apply_exits_2(run, words):
    assert run("certify", *words.split()).status == 2


def test_more_digits_than_a_tiling_reaches():
    with pytest.warns(UserWarning, match="10 digits were reached, not 50"):
        glvar.certify("figure-1", digits=50, claim="hausdorff")


def test_the_smallest_sponge_with_a_certified_gap():
    verdict = glvar.verify(ROOT / "examples/sponge_gap.json")
    assert verdict.valid
    assert verdict.certificate.gap > 0


def test_balls_that_are_lost_at_the_first_precision():
    tiny = Fraction(1, 10**60)
    carpet = Carpet.from_columns([(1 - tiny, ["1/3", "1/4"]), (tiny, [tiny / 2])])
    found = glvar.certify(carpet, claim="dimensions", digits=10)
    assert glvar.verify(found).valid
    low, high = map(float, found.bounds["assouad"])  # 1 + the first column's dimension
    assert 3 ** (1 - low) + 4 ** (1 - low) > 1 > 3 ** (1 - high) + 4 ** (1 - high)
    with pytest.raises(glvar.SolveError, match="lost its precision"):
        glvar.hausdorff(carpet)
