"""Every curve has one shape."""

import json
import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import glvar

CALLS = [glvar.spectrum, glvar.lower_spectrum, glvar.intermediate]


@pytest.mark.parametrize("call", CALLS)
def test_a_default_grid_a_check_and_any_source(call, tmp_path):
    (path := tmp_path / "c.json").write_text(json.dumps(glvar.load("two-by-three").to_dict()))
    found = call("two-by-three")
    assert found.theta == approx(np.arange(1, 20) / 20)
    assert (found.ok, found.status, found.miss.max() <= found.tol) == (True, "theorem", True)
    assert call(path, 0.5).value == approx(found.value[9])


@pytest.mark.parametrize(
    "call", [*CALLS, glvar.profile, glvar.measures, glvar.bernoulli, glvar.multifractal]
)
@pytest.mark.parametrize("name", ["anttila", "fraser"])
def test_every_curve_is_a_table_with_its_standing(call, name):
    frame = pd.DataFrame(call(name, [0.6, 0.3]).to_table())
    assert frame.iloc[:, 0].tolist() == [0.6, 0.3]
    assert frame.iloc[0, -1] in ("theorem", "conjectural")


def test_a_programs_solution_pickles_and_threads_leave_the_warning_filters_alone():
    def solved(_):
        x = cp.Variable(2, nonneg=True)
        return glvar.variational.FractionalProgram(
            cp.sum(cp.entr(x)), x @ [1, 2], [cp.sum(x) == 1]
        ).solve()

    solved(0)  # imports may add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        *_, found = pool.map(solved, range(12))
    assert warnings.filters == before
    assert pickle.loads(pickle.dumps(found)).value == approx(math.log((1 + math.sqrt(5)) / 2))
