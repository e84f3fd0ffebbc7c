"""Certificates hold the truth, and the verifier accepts nothing else."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import flint
import mpmath as mp
import pytest

import glvar
from glvar import Carpet
from tests.oracles import Precise, real
from tests.samples import DEGENERATE, GATZOURAS_LALLEY, crowded_carpet, grid_carpet, random_carpet


def assert_encloses(carpet, thetas):
    with mp.workdps(80):
        precise = Precise(carpet)
        for theta in thetas:
            found = glvar.certify(carpet, theta, 50)
            assert found.upper - found.lower <= Fraction(1, 10**50)
            assert real(found.lower) <= precise.spectrum(found.theta) <= real(found.upper)
            assert glvar.verify(found).valid


@pytest.mark.parametrize(
    "carpet",
    [
        *map(glvar.load, GATZOURAS_LALLEY),
        *map(Carpet.from_columns, DEGENERATE.values()),
        *map(crowded_carpet, range(2)),
        *(random_carpet(seed, 20) for seed in range(3)),
    ],
)
def test_fifty_digits_in_every_case_and_at_every_transition(carpet):
    thetas = [found.theta for found in glvar.transitions(carpet).transitions]
    between = [(a + b) / 2 for a, b in pairwise([0, *thetas, 1])]
    assert_encloses(carpet, [*thetas, *between, "1e-6", "0.999999"])


def test_exactly_at_a_kink():
    assert_encloses(grid_carpet(2, 4, [3, 1]), ["1/2"])


@pytest.mark.parametrize("theta", ["0.265", "0.27"])
def test_a_thousand_digits(theta, tmp_path):
    carpet = glvar.load("six-transitions")
    found, coarse = glvar.certify(carpet, theta, 1000), glvar.certify(carpet, theta, 50)
    assert coarse.lower <= found.lower < found.upper <= coarse.upper
    assert found.upper - found.lower <= Fraction(1, 10**1000)
    found.save(tmp_path / "c.json")
    assert glvar.verify(tmp_path / "c.json").certificate == found


@pytest.fixture(scope="module")
def sound():
    return glvar.certify(glvar.load("six-transitions"), "0.27", 50)


@pytest.fixture
def verify(run, tmp_path):
    def command(content):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / "c.json").write_text(text)
        return run("verify", "c.json", "--format", "json")

    return command


def changed_carpet(data, column, key, value):
    columns = [dict(entry) for entry in data["carpet"]["columns"]]
    columns[column][key] = value
    return {"carpet": {"columns": columns}}


TINY = Fraction(1, 10**40)
FORGERIES = [
    ("lower bound is above", lambda d: {"lower": str(Fraction(d["upper"]) + TINY), "upper": "2"}),
    ("upper bound is below", lambda d: {"upper": str(Fraction(d["lower"]) - TINY), "lower": "0"}),
    ("negative weight", lambda d: {"v": ["-1", "2", "0", "0", "0"]}),
    ("add up to exactly 1", lambda d: {"w": [str(TINY), *d["w"][1:]]}),
    ("4 weights", lambda d: {"w": d["w"][1:]}),
    ("lower bound is above", lambda d: {"v": ["1", "0", "0", "0", "0"]}),
    ("upper bound is below", lambda d: {"t": "0.15"}),
    ("bound is", lambda d: {"theta": "0.2700000000000000000001"}),
    ("strictly between", lambda d: {"theta": "1"}),
    ("bound is", lambda d: changed_carpet(d, 0, "width", "0.1000000000000000000001")),
    ("columns overlap", lambda d: changed_carpet(d, 0, "width", "0.5")),
    ("weakly-dominated", lambda d: changed_carpet(d, 0, "heights", ["0.1"])),
]


@pytest.mark.parametrize(("reason", "forge"), FORGERIES)
def test_forgeries_are_rejected(sound, verify, reason, forge):
    data = sound.to_dict()
    outcome = verify(data | forge(data) | {"valid": True, "s": "0"})
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert reason in outcome.err


def test_weaker_claims_are_valid(sound):
    assert glvar.verify(
        replace(sound, lower=Fraction(0), upper=Fraction(2), t=Fraction(-3) / 1000 + sound.t)
    ).valid


@pytest.mark.parametrize(
    "change",
    [
        {"format_version": 2},
        {"format_version": 3},
        {"t": "1e-999999999"},
        {"t": "nan"},
        {"v": "1"},
        {"carpet": "figure-1"},
        {"lower": None},
    ],
    ids=str,
)
def test_malformed_fields_exit_2(sound, verify, change):
    assert verify(sound.to_dict() | change).status == 2


@pytest.mark.parametrize(
    "text", ["", "{", "[]", "{}", "[" * 100_000, " " * 17 * 2**20], ids=lambda text: text[:3]
)
def test_malformed_files_exit_2(verify, text):
    assert verify(text).status == 2


def test_the_commands(run):
    assert run("certify", "figure-1", "--theta", "1/3", "--digits", 20, "-o", "c.json").status == 0
    outcome = run("verify", "c.json", "--format", "json")
    assert (outcome.status, outcome.json["valid"], outcome.json["theta"]) == (0, True, "1/3")
    assert run("certify", "figure-1", "--theta", "0.5", "--digits", 1001).status == 2


def test_threads_get_the_same_certificates_and_leave_the_precision_alone():
    carpet, digits = glvar.load("six-transitions"), [10, 300, 40, 900] * 6
    expected = {n: glvar.certify(carpet, "0.27", n) for n in set(digits)}
    before, interval = flint.ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda n: glvar.certify(carpet, "0.27", n), digits))
    finally:
        sys.setswitchinterval(interval)
    assert found == [expected[n] for n in digits]
    assert flint.ctx.prec == before
