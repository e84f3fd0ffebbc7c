"""An option that is given is used, or a note says that it was not; and digits."""

import csv
import json
import math
from pathlib import Path

import pytest
import typer

import glvar
from glvar.cli.app import app
from tests.samples import ORDERED_SPONGE


@pytest.mark.parametrize(
    ("command", "note"),
    [
        ("certify figure-1 --theta 0.3 --theta=0.5", "--theta was given 2 times"),
        ("count figure-1 --theta 0.3 --theta 0.5 --depth 3", "--theta was given 2 times"),
        ("certify figure-1 --theta 0.3 -o a.json --output b.json", "--output was given 2 times"),
        ("plot figure-1 --kind rectangles --zoom 0.2 0.4", "zoom was not used"),
        ("plot figure-1 --kind attractor --theta 0.4", "theta was not used"),
        ("plot figure-1 -o c.tex --weights uniform", "--weights was not used"),
        ("spectrum figure-1 --method dual --solver SCS", "solver was not used"),
        ("intermediate sponge --theta 0.9 --solver SCS", "solver was not used"),
        ("hausdorff figure-1 --degree 2", "degree was not used"),
        ("transitions figure-1 --curve lower --method dual", "method was not used"),
        ("transitions figure-1 --down-to 0.1", "least θ was not used"),
        ("dimensions figure-1 --digits 3 --format json", "--digits was not used"),
        ("dimensions figure-1 --rescale", "--rescale changed nothing"),
        ("survey --random 1 --points 0 --jobs 1 --wait 3 -o s.jsonl", "--wait was not used"),
    ],
)
def test_an_unused_option_is_noted(run, command, note):
    done = run(*command.split())
    assert done.status == 0
    assert note in done.err


def test_notes_reach_a_reader_of_csv(run):
    Path("s.json").write_text(json.dumps(ORDERED_SPONGE.to_dict()))
    done = run("profile", "s.json", "--theta", "0.5", "--format", "csv")
    assert "boxes are not all equal" in done.err
    assert "boxes are not all equal" in next(csv.DictReader(done.out.splitlines()))["notes"]


def test_digits_round_a_bound_outwards_and_keep_what_was_typed(run):
    row = run("lower", "figure-1", "--theta", "0.0280", "--digits", "3").out.splitlines()[3].split()
    value = glvar.lower_spectrum("figure-1", 0.028).value[0]
    assert row[:3] == ["0.0280", f"{value:.3f}", f"{math.floor(1000 * value) / 1000:.3f}"]
    assert "θ = 0.028 " in run("certify", "figure-1", "--theta", "0.028", "-o", "c.json").out
    assert "θ = 0.028 " in run("verify", "c.json").out
    assert ">0.028<" in glvar.certify("figure-1", "0.028")._repr_html_()


def test_every_command_with_a_table_takes_digits():
    for name, command in typer.main.get_command(app).commands.items():
        flags = {flag for option in command.params for flag in option.opts}
        assert ("--digits" in flags) == (name not in ("plot", "explore"))


def test_no_message_advises_an_option_that_the_command_lacks(run):
    Path("carpets").mkdir()
    carpet = {
        "maps": [{"scale": [0.5, 0.25], "shift": [7, 0]}, {"scale": [0.5, 0.25], "shift": [0, 0]}]
    }
    Path("carpets/c.json").write_text(json.dumps(carpet))
    assert "--rescale" in run("dimensions", "carpets/c.json").err
    run("survey", "carpets", "-o", "s.jsonl", "--jobs", "1")
    Path("proof.json").write_text(
        json.dumps(glvar.certify("figure-1", 0.5).to_dict() | {"carpet": carpet})
    )
    others = run("verify", "proof.json").err, run("plot", "plateau", "--kind", "convergence").err
    for message in next(glvar.read_survey("s.jsonl"))["error"], *others:
        assert len(message) > 30
        assert "--" not in message


@pytest.mark.parametrize("output", ["p.jpg", "missing/p.png"])
def test_a_bad_output_is_refused_before_the_work(run, monkeypatch, output):
    monkeypatch.setattr("glvar.plots.figures.draw_on", None)
    assert run("plot", "figure-1", "-o", output).status == 2


@pytest.mark.parametrize("command", [[], ["spectrum"], ["plot"]])
def test_the_help_shows_no_value_after_a_flag(command, run):
    shown = run(*command, "--help").out
    assert "--help" in shown
    assert "bool" not in shown.lower()
