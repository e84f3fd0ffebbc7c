"""Certificates for the stage programs hold the truth, and the verifier accepts nothing else."""

import json
import math
from dataclasses import replace
from fractions import Fraction
from unittest.mock import Mock

import mpmath as mp
import numpy as np
import pytest
from flint import arb, arb_mat
from pytest import approx

import glvar
from glvar import Carpet
from glvar.certificates.stages import listed_orders, name
from glvar.variational.programs.orders import order_name, orders
from glvar.variational.stages.order import OrderSolver
from glvar.variational.stages.solver import StageSolver
from glvar.witnesses.barrier import Dual
from tests import samples as carpets
from tests.oracles import real
from tests.samples import DEGENERATE, grid_carpet, random_grid

TINY = Fraction(1, 10**25)


@pytest.mark.parametrize(
    ("example", "theta", "value"),
    [
        ("plateau", "0.1", 1.54511168),
        ("plateau", "0.75", 1.61856178),
        ("plateau", "0.999999", 1.69424191),
        ("sponge", "0.5", 2.07006541),
        ("weakly-dominated", "0.2", 1.663460345),
    ],
)
def test_the_reference_values(example, theta, value):
    found = glvar.certify(glvar.load(example), theta)
    assert float(found.lower) == approx(value, abs=1e-8)
    assert 0 < found.upper - found.lower <= Fraction(1, 10**30)
    assert glvar.verify(found).valid


@pytest.mark.parametrize(
    ("carpet", "theta"),
    [(Carpet.from_columns(columns), "0.3") for columns in DEGENERATE.values()]
    + [(glvar.load("six-transitions"), theta) for theta in ("1e-9", "0.265", "0.27", "0.9")]
    + [(grid_carpet(2, 4, [3, 1]), "1/2"), (grid_carpet(2, 3, [2, 1]), math.log(2, 3))],
)
def test_agreement_with_theorem_3_1_to_forty_digits(carpet, theta):
    found, known = glvar.certify(carpet, theta, 40, stages=True), glvar.certify(carpet, theta, 60)
    assert found.lower <= known.upper
    assert known.lower <= found.upper <= found.lower + Fraction(1, 10**40)


@pytest.mark.parametrize(
    "carpet", [*map(random_grid, range(6)), random_grid(0, 3, 2), random_grid(1, 3)]
)
def test_the_solver_agrees_and_lists_the_same_orders(carpet):
    found = glvar.certify(carpet, "0.45", 12)
    assert float(found.lower) == approx(glvar.solve(carpet, 0.45).value, abs=2e-9)
    assert sorted(map(name, listed_orders(carpet))) == sorted(map(order_name, orders(carpet)))


def test_more_digits_than_can_be_reached():
    with pytest.warns(UserWarning, match="100 digits were reached, not 500"):
        found = glvar.certify(Carpet.from_grid(carpets.SIERPINSKI), "0.3", 500)
    with mp.workdps(150):
        assert real(found.lower) <= mp.log(8, 3) <= real(found.upper)
    assert found.upper - found.lower <= Fraction(1, 10**100)


@pytest.fixture(scope="module")
def sound():
    return glvar.certify(glvar.load("plateau"), "0.75")


def test_every_missing_order_and_every_lowered_multiplier_is_noticed(sound):
    for n, (order, mu) in enumerate(sound.multipliers):
        others = sound.multipliers[:n] + sound.multipliers[n + 1 :]
        assert f"'{order}' is missing" in glvar.verify(replace(sound, multipliers=others)).reason
        for j in range(len(mu)):
            lowered = order, (*mu[:j], mu[j] - 1000 - abs(mu[j]), *mu[j + 1 :])
            verdict = glvar.verify(replace(sound, multipliers=(*others, lowered)))
            assert f"'{order}' break the condition" in verdict.reason


def nudged(data):
    """The winner's last multiplier, a little lower: a better bound, if it were allowed."""
    winner = next(entry for entry in data["orders"] if entry["order"] == "xR xr yR yr")
    winner["multipliers"][-1] = str(Fraction(winner["multipliers"][-1]) - TINY)
    return {}


@pytest.fixture
def verify(sound, run, tmp_path):
    def command(change):
        data = sound.to_dict()
        (tmp_path / "c.json").write_text(json.dumps(data | change(data)))
        return run("verify", "c.json", "--format", "json")

    return command


@pytest.mark.parametrize(
    ("reason", "forge"),
    [
        ("lower bound is above", lambda d: {"lower": str(Fraction(d["lower"]) + TINY)}),
        (
            "upper bound is below",
            lambda d: {"lower": "0", "upper": str(Fraction(d["upper"]) - TINY)},
        ),
        ("above the upper bound", lambda d: {"lower": "5"}),
        ("break the condition", nudged),
        ("is missing", lambda d: {"orders": []}),
        ("not an order", lambda d: {"orders": [{"order": "zR", "multipliers": [1]}]}),
        ("lower bound is above", lambda d: {"path": d["path"][:1]}),
        ("piece 1 is not", lambda d: {"path": [d["path"][0] | {"length": "-1"}]}),
        ("piece 1 is not", lambda d: {"path": [{"length": 1, "weights": [1] * 6}]}),
        ("bound is", lambda d: {"theta": "0.7500000000000000000001"}),
        ("strictly between", lambda d: {"theta": "1"}),
    ],
)
def test_forgeries_are_rejected(verify, reason, forge):
    outcome = verify(forge)
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert reason in outcome.err


@pytest.mark.parametrize(
    "change",
    [
        lambda d: {"orders": d["orders"] * 2},
        lambda d: {"orders": [{"order": [], "multipliers": [1]}]},
        lambda d: {"orders": "all"},
        lambda d: {"path": [1]},
        lambda d: {"path": d["path"] * 100},
        lambda d: {"format_version": 1},
    ],
)
def test_malformed_fields_exit_2(verify, change):
    assert verify(change).status == 2


def test_any_path_gives_a_lower_bound(sound):
    even = glvar.Piece(Fraction(1, 7), (Fraction(1, 6),) * 6)
    cut = replace(sound, path=(even,) * 9, lower=Fraction("1.4"))
    assert glvar.verify(cut).valid
    assert not glvar.verify(replace(cut, lower=sound.lower)).valid


def test_the_commands_say_what_is_proved_and_what_is_not(run):
    made = run("certify", "sponge", "--theta", "1/3", "-o", "c.json")
    for outcome in made, run("verify", "c.json"):
        assert "the maximum of the stage programs satisfies" in outcome.out
        assert "That this maximum is the Assouad spectrum is conjectural" in outcome.out
    assert "conjectural" in run("certify", "sponge", "--theta", "1/3").err
    assert run("verify", "c.json", "--format", "json").json["status"] == "conjectural"


def test_too_many_maps_are_refused():
    with pytest.raises(glvar.InputError, match="limited to 2,000"):
        glvar.certify(Carpet.from_columns(carpets.large_columns(21, 100)), 0.5, stages=True)


def test_the_engines_multipliers_suffice_for_an_ordinary_carpet(monkeypatch):
    monkeypatch.setattr("glvar.witnesses.barrier.Dual.start", None)
    for carpet in carpets.uneven_cells(0, 2, 12, 90), random_grid(0, 3, 2):
        assert float(glvar.certify(carpet, "0.5").lower) == approx(
            glvar.solve(carpet, 0.5).value, abs=1e-9
        )


@pytest.fixture
def no_engine(monkeypatch):
    monkeypatch.setattr(StageSolver, "best", Mock(side_effect=glvar.SolveError("no engine")))


def stall_newtons_method(monkeypatch, is_stalled):
    """Whenever `is_stalled()`, the right side of Newton's equation is lost, and so is its step."""

    def matrix(rows):
        return arb_mat(rows) * (arb("nan") if len(rows[0]) == 1 and is_stalled() else 1)

    monkeypatch.setattr("glvar.witnesses.barrier.arb_mat", matrix)


@pytest.mark.parametrize(
    "failing",
    [{"start"}, {"advance"}, {"start", "advance"}],
    ids=lambda names: "+".join(sorted(names)),
)
def test_the_barrier_method_recovers_when_newtons_method_stalls(monkeypatch, no_engine, failing):
    """The first centre, or the next, is made to fail once. The first try must still succeed."""
    left, now, starts = set(failing), [], []
    for step in "start", "advance":

        def spy(*arguments, step=step, method=getattr(Dual, step)):  # noqa: B008
            now.extend({step} & left)
            left.discard(step)
            starts.append(step == "start")
            return method(*arguments)

        monkeypatch.setattr(Dual, step, spy)
    stall_newtons_method(monkeypatch, lambda: bool(now and now.pop()))
    found = glvar.certify("figure-1", "0.4", 15, stages=True)
    assert float(found.lower) == approx(glvar.duality.assouad_spectrum("figure-1", 0.4), abs=1e-13)
    assert (left, now, sum(starts)) == (set(), [], 2)  # one start for each order


def test_the_barrier_method_shortens_a_stride_that_is_too_long(monkeypatch, no_engine):
    growths, advance = [], Dual.advance
    monkeypatch.setattr(Dual, "advance", lambda d, c: growths.append(c.growth) or advance(d, c))
    stall_newtons_method(monkeypatch, lambda: bool(growths) and len(growths) < 3)
    carpet = Carpet.from_columns([("0.95", ["0.9", "0.01"]), ("0.05", ["0.001"])])
    found = glvar.certify(carpet, "0.4", 8, stages=True)
    assert growths[0] > growths[1] > growths[2]
    assert float(found.lower) == approx(glvar.duality.assouad_spectrum(carpet, 0.4), abs=1e-8)


def test_an_order_that_the_engine_cannot_solve_is_left_to_the_barrier_method(monkeypatch):
    solve, starts, start = OrderSolver.solve, [], Dual.start

    def failing(*arguments, floor=None):
        """Only the search for a witness names its floor."""
        found = solve(*arguments)
        return found if floor is None else replace(found, multipliers=None)

    monkeypatch.setattr(OrderSolver, "solve", failing)
    monkeypatch.setattr(Dual, "start", lambda dual: starts.append(dual) or start(dual))
    found = glvar.certify("figure-1", "0.4", 15, stages=True)
    assert float(found.lower) == approx(glvar.duality.assouad_spectrum("figure-1", 0.4), abs=1e-13)
    assert len(starts) == 2


@pytest.mark.parametrize(
    ("fault", "why"),
    [
        ("every step", "the barrier method stalled"),
        ("advance", "made to stall"),
        ("types", "does not meet the bound"),
    ],
)
def test_no_certificate_is_given_when_every_try_fails(monkeypatch, fault, why):
    stall_newtons_method(monkeypatch, lambda: fault == "every step")
    if fault == "advance":
        monkeypatch.setattr(Dual, "advance", Mock(side_effect=glvar.SolveError("made to stall")))
    elif fault == "types":
        monkeypatch.setattr(Dual, "types", lambda dual, *_: np.full(len(dual.map), arb(1)))
    with pytest.raises(glvar.SolveError, match=f"no witness was found.*{why}"):
        glvar.certify("figure-1", "0.4", 8, stages=True)
