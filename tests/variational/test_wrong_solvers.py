"""Every quantity, under a solver that fails or answers wrongly: a right value, or an error."""

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import glvar
from glvar.variational import Entropy, EntropyProgram
from glvar.variational.stages.solver import StageSolver
from tests.samples import MIXED_SPONGE, large_columns

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate", "ignore:the kinks of")

LARGE = glvar.Carpet.from_columns(large_columns(10, 30))


def own_program():
    p = cp.Variable(3, nonneg=True)
    constraints = [cp.sum(p) == 1, p[0] >= 0.5, p[1] <= 0.1]
    return EntropyProgram([Entropy(p, [0, 0, 0])], constraints).solve().value


QUANTITIES = {
    "regions": lambda: glvar.spectrum("six-transitions", [0.1, 0.27, 0.6]).value,
    "large regions": lambda: glvar.spectrum(LARGE, [0.3, 0.8]).value,
    "stages": lambda: glvar.spectrum("plateau", [0.2, 0.5, 0.7]).value,
    "lower": lambda: glvar.lower_spectrum("figure-1", [0.1, 0.3]).value,
    "lower of a sponge": lambda: glvar.lower_spectrum("sponge", 0.3).value,
    "intermediate": lambda: glvar.intermediate("figure-1", 0.5).value,
    "measure": lambda: glvar.bernoulli("fraser", theta=0.3).assouad,
    "moments": lambda: glvar.multifractal("fraser", q=[-1, 2]).lq,
    "own program": own_program,
}


def spoil(monkeypatch, size):
    """Each entry of each answer is wrong by about this part of itself."""
    honest, draw = cp.Problem.solve, np.random.default_rng(0).normal

    def solve(problem, **settings):
        honest(problem, **settings)
        if problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            duals = [dual for each in problem.constraints for dual in each.dual_variables]
            for variable in *problem.variables(), *duals:
                variable.value = variable.project(variable.value * draw(1, size, variable.shape))

    monkeypatch.setattr(cp.Problem, "solve", solve)


def deny(monkeypatch):
    """The simplex method calls every program infeasible."""
    status = cp.Problem.status.fget

    def denied(problem):
        return cp.INFEASIBLE if problem.solver_stats.solver_name == "HIGHS" else status(problem)

    monkeypatch.setattr(cp.Problem, "status", property(denied))


@pytest.mark.parametrize("name", QUANTITIES)
def test_the_engine_mends_answers_that_are_wrong_by_a_hundredth(name, monkeypatch):
    expected = QUANTITIES[name]()
    spoil(monkeypatch, 0.01)
    assert QUANTITIES[name]() == approx(expected, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("name", QUANTITIES)
def test_with_no_solver_there_is_no_value(name, stall):
    stall("CLARABEL", "HIGHS")
    with pytest.raises(glvar.SolveError, match="stalled"):
        QUANTITIES[name]()


@pytest.mark.parametrize("name", QUANTITIES)
def test_a_solvers_word_does_not_make_a_program_infeasible(name, monkeypatch, stall):
    stall("CLARABEL")
    deny(monkeypatch)
    with pytest.raises(glvar.SolveError, match="stalled"):
        QUANTITIES[name]()


@pytest.mark.parametrize("fault", [deny, lambda patch: spoil(patch, 0.01)], ids=["deny", "spoil"])
def test_no_order_of_events_is_dropped_where_it_can_occur(fault, monkeypatch):
    honest = [order.theta_range for order in StageSolver(MIXED_SPONGE).orders]
    solver = StageSolver(MIXED_SPONGE)
    fault(monkeypatch)
    for order, (least, most) in zip(solver.orders, honest, strict=True):
        assert least > most or (order.can_occur(least) and order.can_occur(most))
