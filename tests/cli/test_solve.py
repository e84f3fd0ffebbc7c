"""`glvar solve` tells what really ran."""

import json
import pickle
from pathlib import Path
from unittest.mock import Mock

import cvxpy as cp
import pytest
from pytest import approx

import glvar
from glvar.variational import objective


def test_both_regions_with_their_steps_and_the_check(run):
    data = run("solve", "six-transitions", "--theta=0.27", "--format=json").json
    assert (data["format_version"], data["status"], data["ok"]) == (1, "theorem", True)
    assert [data["value"], data["bound"], data["dual"]] == approx([0.9914847903] * 3, abs=1e-10)
    known = glvar.dimensions("six-transitions")
    for name, offset in ("thin", known.projection), ("thick", known.box):
        region = data["regions"][name]
        ratios = [step["ratio"] for step in region["steps"]]
        assert [step["lambda"] for step in region["steps"]] == [0, *ratios[:-1]]
        assert {step["solver"] for step in region["steps"]} == {"CLARABEL"}
        assert region["offset"] == approx(offset, abs=1e-14)
        assert offset + ratios[-1] == approx(region["value"], abs=1e-9)
        assert objective("six-transitions", 0.27, region["v"], region["w"]) == approx(data["value"])
    t, phi = data["t"], glvar.duality.phi("six-transitions", 0.27)
    assert known.projection + t - glvar.duality.g("six-transitions", t) / phi == approx(
        data["dual"]
    )


def test_an_empty_region_says_why(run):
    assert run("solve", "figure-1", "--theta=0.1", "--format=json").json["regions"]["thin"] is None
    assert "empty, since θ < 1/κ_max = 0.477" in run("solve", "figure-1", "--theta=0.1").out
    assert "empty, since θ > 1/κ_min = 0.792" in run("solve", "figure-1", "--theta=0.9").out


def test_the_bound_on_each_other_order_is_true(run):
    data = run("solve", "plateau", "--theta=0.4", "--format=json").json
    assert max(data["order_bounds"].values()) == approx(data["value"], abs=1e-9)
    assert sum(stage["gain"] for stage in data["stages"]) == approx(data["value"])
    assert len(data["order_bounds"]) > len(data["tied_orders"])


def test_a_notebook_shows_what_the_command_does(run):
    found = pickle.loads(pickle.dumps(glvar.solve("six-transitions", 0.27)))
    html, text = found._repr_html_(), run("solve", "six-transitions", "--theta=0.27").out
    for words in "0.9467660791", "polish", "0.594220", "attained at t = 0.1521162186", "passed":
        assert words in html
        assert words in text


def test_each_step_of_a_large_carpet_ran_the_solver_that_it_names(monkeypatch):
    solvers, solve = [], cp.Problem.solve
    monkeypatch.setattr(
        cp.Problem, "solve", lambda p, **kw: solvers.append(kw["solver"]) or solve(p, **kw)
    )
    found = glvar.solve(next(glvar.random_carpets(1, maps=300)), 0.3)
    steps = [step for region in (found.thin, found.thick) if region for step in region.history]
    assert {step.solver for step in steps} == set(solvers) == {"HIGHS"}
    assert len(solvers) >= len(steps) > 1


def test_a_failure_of_the_cones_is_reported(stall):
    stall("CLARABEL")
    region = glvar.solve("figure-1", 0.1).thick
    assert {step.solver for step in region.history} == {"HIGHS"}
    assert "failed with CLARABEL" in region.notes[0]


def test_if_dinkelbachs_method_fails_no_step_is_made_up(run, monkeypatch):
    for module in "fractional", "ratio":
        failing = Mock(side_effect=glvar.SolveError("stalled"))
        monkeypatch.setattr(f"glvar.variational.engine.{module}.iterate", failing)
    region = run("solve", "figure-1", "--theta=0.1", "--format=json").json["regions"]["thick"]
    assert (region["steps"], region["value"]) == ([], approx(1.273164567, abs=1e-9))
    assert (region["polish"]["method"], region["polish"]["solver"]) == (
        "column generation",
        "HIGHS",
    )
    assert "so column generation answered" in run("solve", "figure-1", "--theta=0.1").out


def test_a_failed_check_fails_the_command(run, monkeypatch):
    monkeypatch.setattr("glvar.classes.dominated.assouad_spectrum", lambda _, at: 0 * at + 1.3)
    status, out, err = run("solve", "figure-1", "--theta=0.1")
    assert (status, "FAILED" in out, "above the tolerance" in err) == (1, True, True)


@pytest.mark.parametrize("command", ["sensitivity c.json", "sweep c.json c.json --steps 2"])
@pytest.mark.slow
def test_every_command_that_draws_takes_a_size(command, run):
    from matplotlib.image import imread

    Path("c.json").write_text(json.dumps(glvar.load("figure-1").to_dict()))
    assert run(*command.split(), "--plot=p.png", "--size", 3.2, 2.6, "--no-titles").status == 0
    assert imread("p.png").shape[:2] == (390, 480)
    assert "--size was not used" in run(*command.split(), "--size", 3, 2).err
