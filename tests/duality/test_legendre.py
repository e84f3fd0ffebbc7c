"""The Legendre–Assouad function, against the transform of the solver's own spectrum."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import glvar
from glvar import Carpet
from glvar.duality import legendre_assouad
from glvar.variational.stages.solver import StageSolver
from glvar.variational.theorem.solver import theorem_solver
from tests.samples import DEGENERATE, PAPER, random_carpet


@pytest.mark.slow
@pytest.mark.parametrize(
    "carpet", [*map(glvar.load, [*PAPER, "weakly-dominated"]), *map(random_carpet, range(3))]
)
def test_the_transform_of_the_solvers_spectrum(carpet):
    known = glvar.dimensions(carpet)
    solve = cache(
        (StageSolver if carpet.kind == "weakly-dominated" else theorem_solver)(carpet).solve
    )
    alphas = known.assouad - (known.assouad - known.box) * np.array([-1, 0.05, 0.5, 1.5, 3, 50])

    def transform(alpha):
        def negative(theta):  # (1 − θ) · spectrum is concave
            return -(1 - theta) * solve(theta).value - alpha * theta

        found = minimize_scalar(negative, bounds=(0, 1), options={"xatol": 1e-9})
        return -min(found.fun, negative(0), negative(1))

    assert legendre_assouad(carpet, alphas) == approx([*map(transform, alphas)], abs=1e-8)


def test_shapes_uniform_fibres_and_refusals():
    uniform = Carpet.from_columns(DEGENERATE["uniform fibres"])
    box = glvar.dimensions(uniform).box
    assert legendre_assouad(uniform, [[0, box, 5]]) == approx(np.array([[box, box, 5]]))
    assert legendre_assouad(glvar.load("figure-1"), 1.3).shape == ()
    with pytest.raises(glvar.InputError, match="finite"):
        legendre_assouad(uniform, np.nan)
    with pytest.raises(glvar.InputError, match="does not apply"):
        legendre_assouad(glvar.load("plateau"), 1)
