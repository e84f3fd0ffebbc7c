"""The command line: its fields, its exit statuses, and what it shows."""

import csv
import io
import json
import re
import sys
import time
from pathlib import Path

import pytest
from pytest import approx

from glvar.variational.theorem import solver as theorem
from glvar.variational.theorem.solver import TheoremSolver

POINT = {"theta", "value", "dual", "gap", "region", "thin", "thick"}
CONSTANTS = {"projection", "t_min", "t_max", "kappa_min", "kappa_max"}
PART = {"column", "homogeneous", "t_start", "t_end", "theta_min", "theta_max"}


def data(run, *arguments):
    done = run(*arguments, "--format", "json")
    assert (done.status, done.json["format_version"]) == (0, 1)
    return done.json


def test_the_main_job(run):
    done = run("spectrum", "six-transitions", "--theta", "0.27", "--theta", "1/10")
    header, first, second = done.out.splitlines()[2:5]
    assert header.split() == ["θ", "variational", "τ*", "gap", "region"]
    assert list(map(float, first.split()[:4])) == approx([0.27, *[0.9914847903] * 2, 0], abs=1e-9)
    assert second.split()[0] == "1/10"
    assert (done.status, done.err) == (0, "")


def test_the_fields_of_a_spectrum(run):
    found = data(run, "spectrum", "figure-1", "--points", 9)
    assert (found["class"], found["status"]) == ("gatzouras-lalley", "theorem")
    assert [point["theta"] for point in found["points"]] == [n / 10 for n in range(1, 10)]
    first, *_, last = found["points"]
    assert first.keys() >= POINT
    assert (first["region"], first["thin"], first["thick"]) == ("thick", None, first["value"])
    assert (last["region"], last["thick"], last["thin"]) == ("thin", None, last["value"])
    (point,) = data(run, "spectrum", "figure-1", "--theta", 0.1, "--method", "dual")["points"]
    assert (point["value"], point["gap"], point["region"]) == (first["dual"], None, None)


def test_the_fields_of_the_other_commands(run):
    assert data(run, "dimensions", "figure-1").keys() >= {"class", "box", "lower", *CONSTANTS}
    assert data(run, "dimensions", "plateau")["assouad"] == approx(1.6942419136)
    found = data(run, "hausdorff", "two-peaks")
    assert 0 <= found["upper_bound"] - found["value"] <= 1e-5
    assert found["maximisers"] == [approx([0.0309370483, 0.9690629517])]
    found = data(run, "transitions", "six-transitions")
    assert found["parts"][0].keys() >= PART
    assert found["transitions"][0].keys() >= {"theta", "order"}
    assert found["curvature"][0].keys() == {"theta_start", "theta_end", "shape"}
    (point,) = data(run, "measures", "twin-columns", "--theta", 0.5295)["points"]
    assert (point["unique"], len(point["solver"]["v"]), len(point["exact"]["w"])) == (False, 6, 6)
    assert data(run, "count", "figure-1", "--theta", 0.5, "--depth", 4).keys() >= {
        "levels",
        "estimate",
    }
    assert len(data(run, "examples")["examples"]) == 16


def test_csv_has_the_numbers_of_json(run):
    arguments = "spectrum", "figure-1", "--points", 3
    rows = csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").out))
    assert [float(row["value"]) for row in rows] == [
        point["value"] for point in data(run, *arguments)["points"]
    ]


@pytest.mark.parametrize("form", ["table", "json", "csv"])
@pytest.mark.parametrize(
    "command",
    [
        "spectrum weakly-dominated --theta 0.5 --method dual",
        "spectrum plateau --theta 0.5",
        "spectrum sponge --theta 0.5",
        "lower figure-1 --theta 0.5",
        "dimensions sponge",
        "hausdorff weakly-dominated",
        "bernoulli anttila --theta 0.5",
        "multifractal anttila --q -1",
        "transitions figure-1 --curve lower",
        "transitions sponge",
        "intermediate figure-1 --points 3",
        "transitions weakly-dominated",
        "measures sponge --theta 0.5",
        "count plateau --theta 0.5 --depth 5",
    ],
)
def test_every_output_without_a_proof_says_so(run, command, form):
    done = run(*command.split(), "--format", form)
    assert done.status == 0
    assert "conjectural" in done.out


def test_a_gap_above_the_tolerance_exits_1(run, monkeypatch):
    honest = theorem.evaluate
    monkeypatch.setattr(theorem, "evaluate", lambda *arguments: honest(*arguments) - 1e-9)
    assert run("spectrum", "figure-1", "--points", 5, "--tol", 2e-9).status == 0
    done = run("spectrum", "figure-1", "--points", 5, "--tol", 5e-10)
    assert done.status == 1
    assert "FAILED" in done.out
    assert "above the tolerance" in done.err


def test_a_failed_solve_exits_1(run, stall):
    stall("CLARABEL", "HIGHS")
    done = run("spectrum", "figure-1")
    assert (done.status, done.out) == (1, "")
    assert "stalled" in done.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("spectrum figure-1 --theta 1.5", "theta must lie between 0 and 1"),
        ("spectrum figure-1 --theta nan", "theta: 'nan'"),
        ("spectrum figure-1 --points 0", "points must be between"),
        ("spectrum figure-1 --points 10000000000", "points must be between"),
        ("spectrum figure-1 --tol nan", "tol must be"),
        ("spectrum figure-2", "Did you mean 'figure-1'"),
        ("spectrum plateau --method dual", "map 3 is taller"),
        ("spectrum weakly-dominated --method dinkelbach", "column 1, map 1 is a square"),
        ("spectrum bad.toml", "map 1 and map 2 overlap"),
        ("measures figure-1 --theta 1", "strictly between"),
        ("transitions plateau --method dual", "does not apply"),
        ("count figure-1 --theta 0.5 --depth 10000000000", "depth must be between"),
        ("certify figure-1 --theta 0.5 --digits 1001", "digits must be between"),
        ("certify figure-1 --theta 0.5 -o missing/c.json", "cannot write"),
        ("verify bad.toml", "not valid JSON"),
        ("plot figure-1 --kind rectangles -o c.gif", ".png, .pdf or .svg"),
        ("survey -o out.jsonl", "either a folder or --random"),
    ],
)
def test_bad_input_gets_one_line_and_exits_2(run, command, message):
    Path("bad.toml").write_text(
        "[[maps]]\nscale = [0.5, 0.25]\nshift = [0, 0]\n"
        "[[maps]]\nscale = [0.9, 0.8]\nshift = [0.1, 0.1]"
    )
    done = run(*command.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert [path.name for path in Path().iterdir()] == ["bad.toml"]


def test_notes_stay_out_of_the_data(run):
    Path("lying.toml").write_text("pattern = [[1, 0, 1], [0, 1, 0]]")
    done = run("dimensions", "lying.toml", "--format", "json")
    assert done.json["class"] == "bedford-mcmullen"
    assert "exchanged" in done.err


def test_a_name_stays_text(run):
    name = "=[bold]x[/]\x1b[2J"
    Path("c.json").write_text(json.dumps({"name": name, "pattern": [[1]] * 2, "widths": [0.9]}))
    assert run("dimensions", "c.json").out.startswith("=[bold]x[/]\\x1b[2J:")
    assert data(run, "dimensions", "c.json")["name"] == name


def test_a_wait_shows_the_share_done_and_the_time_left(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("glvar.cli.bars._PATIENCE", 0)
    monkeypatch.setattr("glvar.cli.bars._BRIEF", 0)
    solve = TheoremSolver.solve
    monkeypatch.setattr(TheoremSolver, "solve", lambda *a, **k: time.sleep(0.04) or solve(*a, **k))
    done = run("spectrum", "figure-1", "--format", "json")
    assert re.search(r"Assouad spectrum.*\d\d%.*0:00:0\d", done.err)
    assert len(done.json["points"]) == 19


@pytest.mark.parametrize(
    ("module", "command", "extra"),
    [
        ("matplotlib", "plot figure-1", "plot"),
        ("flint", "certify figure-1 --theta 0.5", "certify"),
        ("distributed", "survey --random 1 -o s.jsonl --scheduler tcp://127.0.0.1:1", "cluster"),
    ],
)
def test_a_missing_extra_says_how_to_install_it(run, monkeypatch, module, command, extra):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "glvar.plots", raising=False)
    monkeypatch.delitem(vars(sys.modules["glvar"]), "plots", raising=False)
    done = run(*command.split())
    assert done.status == 2
    assert f'pip install ".[{extra}]"' in done.err
