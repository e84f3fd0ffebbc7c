"""Surveys: what they record, and that nothing is lost."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pytest
from distributed import LocalCluster
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from glvar.surveys.pools.local import _ThisProcess
from tests.samples import BOX_LIKE


def family(count=8):
    return glvar.random_carpets(count, maps=5, seed=1)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The file that one worker writes when it is left alone."""
    glvar.survey(family(), path := tmp_path_factory.mktemp("survey") / "s.jsonl", jobs=1)
    return path.read_bytes()


@pytest.fixture
def no_workers(monkeypatch):
    """For tests of the file, as a worker takes a second to start."""
    monkeypatch.setattr("glvar.surveys.survey.local_pool", lambda _: nullcontext(_ThisProcess()))


def test_the_records(alone):
    for carpet, line in zip(family(), alone.splitlines(), strict=True):
        record = json.loads(line)
        assert (record["format_version"], record["ok"], record["error"]) == (1, True, None)
        assert glvar.from_dict(record["carpet"]) == carpet
        assert record["dimensions"]["box"] == glvar.dimensions(carpet).box
        assert record["transitions"] == len(glvar.transitions(carpet).transitions)
        assert record["max_gap"] <= 1e-9


@pytest.mark.slow
def test_a_real_dask_cluster_gives_the_same_file(alone, tmp_path):
    with LocalCluster(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        glvar.survey(family(), tmp_path / "s.jsonl", scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    assert (tmp_path / "s.jsonl").read_bytes() == alone


@pytest.mark.parametrize("past_a_line_end", [-300, -1, 0, 1, 10, 60])
def test_a_file_cut_anywhere_resumes(alone, no_workers, tmp_path, past_a_line_end):
    cut = len(b"".join(alone.splitlines(keepends=True)[:6])) + past_a_line_end
    (path := tmp_path / "s.jsonl").write_bytes(alone[:cut])
    summary = glvar.survey(family(), path, jobs=1)
    assert (summary.records, summary.resumed) == (8, 5 if past_a_line_end < -1 else 6)
    assert path.read_bytes() == alone


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_killed_survey_on_two_workers_resumes_to_the_same_file(no_workers, tmp_path):
    path, whole = tmp_path / "killed.jsonl", tmp_path / "whole.jsonl"
    options = ["--random", "20", "--maps", "5", "--seed", "1", "--jobs", "2", "-o", str(path)]
    with subprocess.Popen(
        [sys.executable, "-m", "glvar", "survey", *options], start_new_session=True
    ) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 4000):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    assert 0 < glvar.survey(family(20), path, jobs=1).resumed < 20
    glvar.survey(family(20), whole, jobs=1)
    assert path.read_bytes() == whole.read_bytes()


def test_a_bad_carpet_is_recorded_and_stops_nothing(run):
    (folder := Path("carpets")).mkdir()
    (folder / "a.toml").write_text("pattern = [[1, -2]]")
    (folder / "b.json").write_text(json.dumps(glvar.load("plateau").to_dict()))
    (folder / "notes.txt").write_text("no carpet")
    done = run("survey", folder, "-o", "s.jsonl", "--jobs", 1, "--format", "json")
    assert [done.json[key] for key in ("records", "errors", "conjectural")] == [2, 1, 1]
    bad, good = glvar.read_survey("s.jsonl")
    assert (bad["source"], bad["carpet"]) == ("a.toml", None)
    assert "neither 0, 1 nor a weight" in bad["error"]
    assert (good["status"], good["ok"], good["max_gap"]) == ("conjectural", True, None)


def test_another_surveys_file_is_left_alone(alone, tmp_path):
    (path := tmp_path / "s.jsonl").write_bytes(alone)
    with pytest.raises(glvar.InputError, match="something else as #1"):
        glvar.survey(glvar.random_carpets(9, maps=5, seed=2), path, jobs=1)
    with pytest.raises(glvar.InputError, match="points = 9"):
        glvar.survey(family(), path, points=3, jobs=1)
    assert path.read_bytes() == alone
    path.write_text("my thesis")
    with pytest.raises(glvar.InputError, match="not a survey record"):
        glvar.survey(family(), path, jobs=1)
    assert path.read_text() == "my thesis"


def test_the_hausdorff_dimension_and_the_curves_in_one_row_for_each_carpet(run):
    (folder := Path("carpets")).mkdir()
    carpets = {
        "a": glvar.load("figure-1"),
        "b": glvar.load("plateau"),
        "c": Carpet.from_maps(BOX_LIKE["graph"]),
    }
    for name, carpet in carpets.items():
        (folder / f"{name}.json").write_text(json.dumps(carpet.to_dict() | {"name": f"={name}"}))
    line = "survey carpets -o s.jsonl --jobs 1 --points 1 --record hausdorff --record lower"
    line += " --table t.csv"
    assert "not counted for 2 carpets" in run(*line.split()).out
    first, second, third = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert (first["name"], third["hausdorff"], third["error"]) == ("'=a", "", "")
    assert float(second["hausdorff"]) == approx(glvar.hausdorff("plateau").value)
    assert float(first["lower_spectrum@0.5"]) == approx(
        glvar.lower_spectrum("figure-1", 0.5).value[0]
    )
    assert "was made to record hausdorff, lower" in run(*line.split()[:8]).err
