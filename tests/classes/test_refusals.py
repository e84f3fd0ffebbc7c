"""A class that lists no question gets no number, from any public call or command."""

import copy
import inspect
from pathlib import Path

import pytest
from matplotlib import pyplot

import glvar
from glvar.carpets.layout import boxes
from glvar.cli.app import COMMANDS
from tests.graphs import stored

CARPET = glvar.load("two-by-three")


class Bare:
    """Only the protocol of a set."""

    name, kind, notes, dimension, map_count = "bare", "unheard-of", (), 2, 3

    def to_dict(self):
        return {"unheard-of": True}

    def rectangles(self):
        return {"Maps": boxes(CARPET)}

    def construction(self, seed):
        return CARPET.construction(seed)


def relabelled():
    carpet = copy.copy(CARPET)
    object.__setattr__(carpet, "kind", "unheard-of")
    return carpet


each_set = pytest.mark.parametrize("unknown", [Bare(), relabelled()], ids=["bare", "relabelled"])
PICTURES = "rectangles", "attractor", "figure"  # every set has these, from its protocol
CALLS = {
    f"{module.__name__}.{name}": call
    for module in (glvar, glvar.duality, glvar.variational, glvar.plots)
    for name in module.__all__
    if inspect.isfunction(call := getattr(module, name))
    and name not in PICTURES
    and next(iter(inspect.signature(call).parameters), None) in ("carpet", "first")
}


@each_set
@pytest.mark.parametrize("name", CALLS)
def test_every_public_call_refuses(name, unknown):
    glvar.profile(CARPET, 0.5)  # the answers for an equal carpet are then in every cache
    parameters = inspect.signature(CALLS[name]).parameters.values()
    arguments = [
        unknown if p.name in ("carpet", "first", "second") else [] if p.name == "pieces" else 0.5
        for p in parameters
        if (p.default is p.empty and p.kind is p.POSITIONAL_OR_KEYWORD) or p.name == "second"
    ]
    with pytest.raises(glvar.InputError, match=r"the .+ not apply to this set of class unheard-of"):
        CALLS[name](*arguments)
    pyplot.close("all")


@each_set
@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"examples", "survey", "verify"}))
def test_every_command_refuses(command, unknown, run, monkeypatch):
    monkeypatch.setattr("glvar.cli.command.load", lambda *_, **__: unknown)
    second = ["c"] * (command in ("compare", "sweep"))
    theta = ["--theta=0.5"] * (command in ("count", "certify", "solve"))
    kind = ["--kind=spectrum"] * (command == "plot")
    status, out, err = run(command, "c", *second, *theta, *kind)
    assert (status, out) == (2, "")
    assert "not apply to this set of class unheard-of" in err


@each_set
def test_a_survey_records_the_refusal(unknown, tmp_path):
    glvar.survey([unknown], tmp_path / "s.jsonl", jobs=1)
    (record,) = glvar.read_survey(tmp_path / "s.jsonl")
    assert "class unheard-of" in record["error"]
    assert record["dimensions"] is record["status"] is None


ANSWERED = {"spectrum", "solve", "measures", "dimensions", "hausdorff", "plot"}


@pytest.mark.parametrize("name", ["shear.toml", "random.toml"])
@pytest.mark.parametrize(
    "command", sorted(set(COMMANDS) - ANSWERED - {"examples", "survey", "verify"})
)
def test_sofic_and_random_carpets_refuse_every_other_command(command, name, run):
    path = Path(__file__).parents[1] / "stored/classes" / name
    second = [path] * (command in ("compare", "sweep"))
    other = {"count": ["--theta=0.5"], "transitions": ["--curve=lower"]}.get(command, [])
    status, out, err = run(command, path, *second, *other)
    assert (status, out) == (2, "")
    assert f"not apply to this set of class {glvar.load(path).kind}" in err


def test_a_survey_keeps_sofic_and_random_carpets(tmp_path):
    carpets = [stored("shear.toml"), stored("random.toml")]
    glvar.survey(carpets, tmp_path / "s.jsonl", jobs=1, points=2)
    records = list(glvar.read_survey(tmp_path / "s.jsonl"))
    assert [glvar.from_dict(record["carpet"]) for record in records] == carpets
    assert [(record["error"], record["ok"]) for record in records] == [(None, True)] * 2
    assert records[1]["dimensions"]["holds"] == "almost surely"
    assert len(glvar.survey_table(tmp_path / "s.jsonl")["ok"]) == 2
