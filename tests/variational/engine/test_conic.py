"""What glvar does when cvxpy or a solver does not behave as it did."""

import os
import signal
import subprocess
import sys
import time

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.variational.engine import direct

VALUE = 0.9914847902986409  # of six-transitions at θ = 0.27


@pytest.fixture
def unchecked():
    direct._check_a_solve.cache_clear()
    yield
    direct._check_a_solve.cache_clear()


def tamper(monkeypatch, change):
    """Change the private part of the data that glvar, but not cvxpy itself, is handed."""
    honest = cp.Problem.get_problem_data

    def get_problem_data(*arguments, **options):
        data, *rest = honest(*arguments, **options)
        if options.get("canon_backend") == "COO":
            change(data[cp.settings.PARAM_PROB], data)
        return data, *rest

    monkeypatch.setattr(cp.Problem, "get_problem_data", get_problem_data)


class Changed:
    def __init__(self, original, **changes):
        self._original, self._changes = original, changes

    def __getattr__(self, name):
        found = self._changes.get(name, getattr(self._original, name))
        if found is None:
            raise AttributeError(name)
        return found


@pytest.mark.parametrize(
    "changes",
    [
        lambda _: {"var_id_to_col": None},
        lambda _: {"param_id_to_col": None},
        lambda compiled: {"A": -compiled.A},
        lambda compiled: {"q": 2 * compiled.q},
        lambda compiled: {"constraints": compiled.constraints[::-1]},
        lambda compiled: {"var_id_to_col": dict.fromkeys(compiled.var_id_to_col, 0)},
    ],
)
def test_a_private_name_that_goes_or_changes_its_meaning(monkeypatch, unchecked, changes):
    def change(compiled, data):
        data[cp.settings.PARAM_PROB] = Changed(compiled, **changes(compiled))

    tamper(monkeypatch, change)
    carpet = glvar.load("six-transitions")
    for method in "dinkelbach", "stages":
        with pytest.warns(UserWarning, match="slower Problem.solve"):
            assert glvar.solve(carpet, 0.27, method=method).value == approx(VALUE, abs=1e-9)


@pytest.mark.filterwarnings("error")
def test_this_cvxpy_takes_the_short_cut():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [x <= np.ones(2)])
    assert isinstance(direct.compile_program(problem, "CLARABEL"), direct.DirectProgram)


LONG_SOLVE = """
import cvxpy as cp, numpy as np, scs
from glvar.variational import FractionalProgram

solve = scs.SCS.solve
scs.SCS.solve = lambda *a, **k: (open(READY, "w").close(), solve(*a, **k))[1]
draw = np.random.default_rng(0)
x, rows = cp.Variable(1500), draw.lognormal(0, 4, (300, 1500))
constraints = [cp.sum(x) == 1, rows @ x <= rows.mean(axis=1) / 9]
try:
    FractionalProgram(cp.sum(cp.entr(x)), 1 + rows[0] @ x, constraints, solver="SCS").solve()
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_inside_scs_is_not_retried(tmp_path):
    ready = tmp_path / "ready"
    script = f"READY = {str(ready)!r}{LONG_SOLVE}"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            while process.poll() is None and not ready.exists():
                time.sleep(0.05)
            time.sleep(0.5)
            os.kill(process.pid, signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b"interrupted\n"
        finally:
            process.kill()
