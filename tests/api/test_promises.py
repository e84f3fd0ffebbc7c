"""What docs/api.md promises of every call, and what the literature asks of every spectrum."""

import inspect
import json
import subprocess
import sys

import cvxpy as cp
import numpy as np
import pytest
from matplotlib import pyplot
from pytest import approx

import glvar
from tests.samples import planar_carpet, random_grid_sponge

CALLS = [
    call
    for module in (glvar, glvar.duality, glvar.variational, glvar.plots)
    for name in module.__all__
    if inspect.isfunction(call := getattr(module, name))
    and next(iter(inspect.signature(call).parameters), None) in ("carpet", "first", "measure")
]
ARGUMENTS = {"theta": 0.5, "t": 0.5, "alpha": 1.3, "axis": 0, "given": [0], "y": cp.Variable(3)}
ARGUMENTS |= dict.fromkeys("vw", (0.2, 0.3, 0.5)) | {"pieces": [(1, [0.2, 0.3, 0.5])], "factor": 2}
OPTIONS = {"steps": 2, "depth": 2, "weights": "uniform", "theta": 0.5}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("call", CALLS, ids=lambda call: f"{call.__module__}.{call.__name__}")
def test_every_call_takes_a_name_or_a_path(call, tmp_path):
    name = "sponge" if call.__name__ == "space" else "two-by-three"
    (path := tmp_path / "c.json").write_text(json.dumps(glvar.load(name).to_dict()))
    given = ARGUMENTS | {"second": path, "result": glvar.solve(name, 0.5)}
    _, *parameters = inspect.signature(call).parameters.values()
    arguments = {
        p.name: given[p.name]
        for p in parameters
        if p.default is p.empty and p.kind is not p.VAR_KEYWORD
    }
    arguments |= {p.name: OPTIONS[p.name] for p in parameters if p.name in OPTIONS}
    if "cycle" in inspect.signature(call).parameters:
        arguments["cycle"] = glvar.Cycle(1, 2, (glvar.CyclePiece(1, np.full(3, 1 / 3)),))
    if call is glvar.sweep:
        arguments["second"] = path
    if call is glvar.product:
        path.write_text('{"pattern": [1, 0, 1]}')
    if call is glvar.plots.figure:
        arguments = {"kind": "rectangles"}
    for source in [name] if call is glvar.product else [name, path]:
        assert call(source, **arguments) is not None
    pyplot.close("all")


@pytest.mark.parametrize("name", sorted(set(glvar.duality.__all__) - {"check"}))
def test_every_function_of_duality_takes_an_array(name):
    call, field = getattr(glvar.duality, name), {"maximiser": "t", "parametric": "value"}.get(name)
    both, each = call("two-by-three", [0.3, 0.4]), [call("two-by-three", x) for x in (0.3, 0.4)]
    if name == "maximiser":
        assert [found.w.tolist() for found in both] == [found.w.tolist() for found in each]
    else:
        both, each = (both.value, [x.value for x in each]) if field else (both, each)
        assert np.ravel(both) == approx(np.ravel(each))


def test_a_table_of_transitions_and_the_hausdorff_dimension():
    table = glvar.transitions("six-transitions").to_table()
    assert (table["order"], table["status"]) == ([2] * 6, ["theorem"] * 6)
    assert glvar.dimensions("figure-1").hausdorff == approx(1.2621274013)
    assert glvar.dimensions("figure-1", hausdorff=False).hausdorff is None


def test_help_without_matplotlib():
    code = """if True:
        import pydoc, sys
        sys.modules["matplotlib"] = None
        import glvar
        assert hasattr(glvar, "plots") and "lower_spectrum" in pydoc.render_doc(glvar)
        assert "matplotlib" in pydoc.render_doc(glvar.plots)
        glvar.plots.spectrum"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith("glvar.errors.MissingExtraError")


@pytest.mark.parametrize(
    "carpet", [*map(planar_carpet, range(6)), *map(random_grid_sponge, range(3))], ids=repr
)
def test_the_inequalities_that_every_assouad_and_lower_spectrum_meets(carpet):
    """Those of arXiv:2206.06921 and of arXiv:2603.03174, for F = (1 − θ) · spectrum."""
    theta, factor = np.random.default_rng(1).uniform(0.02, 0.98, (2, 6))
    thetas = np.concatenate([theta, factor, factor * theta])
    for call, sign in (glvar.spectrum, 1), (glvar.lower_spectrum, -1):
        at_theta, at_factor, at_product = ((1 - thetas) * call(carpet, thetas).value).reshape(3, -1)
        rest = at_product - theta * at_factor
        assert (sign * (at_theta - rest) >= -1e-8).all()
        assert (at_product >= at_theta - 1e-8).all()
        assert (rest <= carpet.dimension * (1 - theta) + 1e-8).all()
