"""The command line in a real process, whose surroundings are not kind."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

GLVAR = [sys.executable, "-m", "glvar"]


def run_with(environment, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*GLVAR, *map(str, arguments)], env=os.environ | environment, **options)


@pytest.mark.slow
def test_a_plot_under_a_notebooks_backend(tmp_path):
    backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    for environment in backend, {"MPLBACKEND": "inline"}:
        path = tmp_path / "maps.png"
        assert run_with(environment, "plot", "figure-1", "--kind=rectangles", "-o", path).stderr
        assert path.read_bytes().startswith(b"\x89PNG")
        path.unlink()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
@pytest.mark.parametrize("form", ["table", "json"])
def test_a_full_disk(form):
    with open("/dev/full", "w") as full:
        done = run_with({}, "examples", "--format", form, stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"error: cannot write the output: No space left on device\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGPIPE's errno")
@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_closed_pipe_is_no_failed_check(form):
    reading, writing = os.pipe()
    os.close(reading)
    done = run_with({}, "examples", "--format", form, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_data_is_utf8_and_tables_stay_aligned_in_any_locale(encoding):
    locale = {"PYTHONIOENCODING": encoding}
    rows = csv.DictReader(run_with(locale, "examples", "--format=csv").stdout.decode().splitlines())
    assert any("2 × 3 × 5" in row["about"] for row in rows)
    table = run_with(locale, "transitions", "figure-1").stdout.decode(encoding).splitlines()
    start = next(n for n, line in enumerate(table) if line.startswith("transition at theta"))
    assert len({len(line) for line in table[start : start + 3]}) == 1


def test_scs_prints_nothing_ahead_of_the_json():
    arguments = "spectrum", "convex-bump", "--points=5", "--solver=scs", "--tol=1e-5"
    assert json.loads(run_with({}, *arguments, "--format=json").stdout)["ok"]


@pytest.mark.parametrize(
    ("given", "threads"),
    [({}, "1"), ({"OMP_NUM_THREADS": "3"}, "3"), ({"OPENBLAS_NUM_THREADS": "2"}, "2")],
)
def test_the_threads_are_set_before_numpy_loads_unless_the_user_has_chosen(given, threads):
    script = """if True:
        import importlib.metadata, os, sys
        (entry,) = importlib.metadata.entry_points(group="console_scripts", name="glvar")
        launch = entry.load()
        sys.addaudithook(
            lambda event, about: event == "import" and about[0] == "numpy"
            and print(os.environ.get("OPENBLAS_NUM_THREADS"))
        )
        launch()
    """
    others = {name: value for name, value in os.environ.items() if "_NUM_THREADS" not in name}
    line = [sys.executable, "-c", script, "--version"]
    done = subprocess.run(line, env=others | given, capture_output=True, text=True, check=True)
    assert done.stdout.split()[:2] == [threads, "glvar"]
