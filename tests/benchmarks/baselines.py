"""Two other ways to maximise f, each given its best chance."""

import warnings

import cvxpy as cp
import numpy as np
from scipy.optimize import LinearConstraint, minimize

from glvar.formats.theta import rho_of
from glvar.geometry.columns import columns_of
from glvar.variational import conditional_entropy, lyapunov
from glvar.variational.theorem.alphabets import of_columns
from glvar.variational.theorem.objective import evaluate


def slsqp(carpet, theta, starts=5):
    """The best of five local searches on f, from seeded random pairs."""
    columns, draw = columns_of(carpet), np.random.default_rng(0).dirichlet
    size, rho, letters = len(columns.B), rho_of(theta), of_columns(columns, every_prefix=True)

    def loss(pair):
        v, w = np.maximum(pair, 1e-300).reshape(2, size)
        return -evaluate(letters, rho, v, w, columns.fibre_entropy(w))

    sums = LinearConstraint(np.kron(np.eye(2), np.ones(size)), 1, 1)
    settings = {"bounds": [(0, 1)] * 2 * size, "options": {"ftol": 1e-12, "maxiter": 200}}
    values = []
    for _ in range(starts):
        with warnings.catch_warnings(action="ignore"):
            start = draw(np.ones(size), 2).ravel()
            found = minimize(loss, start, method="SLSQP", constraints=sums, **settings)
        pair = np.maximum(found.x, 1e-300).reshape(2, size)
        values.append(-loss(pair / pair.sum(axis=1, keepdims=True)))
    return max(values)


def bisection(carpet, theta, eps=1e-6):
    """cvxpy's qcp=True on each region that is not empty. NaN if no solve succeeds.

    An extra variable gives the numerator the sign that cvxpy needs, the search starts just above
    t_max, and the value is the last bracket's middle. The returned pair is far worse, as cvxpy
    counts a solve that ran out of iterations as feasible; so a smaller `eps` gains nothing.
    """
    columns, rho = columns_of(carpet), rho_of(theta)
    x, y = (cp.Variable(len(carpet.scales), nonneg=True) for _ in "xy")
    top, bottom = cp.Variable(nonneg=True), cp.Variable(pos=True)
    h, A_y, B_y = (
        conditional_entropy(carpet, y, [0]),
        lyapunov(carpet, y, 0),
        lyapunov(carpet, y, 1),
    )
    reach = rho * (lyapunov(carpet, x, 1) - lyapunov(carpet, x, 0))
    shared = [cp.sum(y) == 1, bottom == lyapunov(carpet, x, 1)]
    regions = []
    if theta >= 1 / columns.kappa_max:
        regions.append([top <= h, B_y == bottom, A_y <= reach])
    if theta <= 1 / columns.kappa_min:
        regions.append([top <= h + columns.t_min * (bottom - B_y), B_y <= bottom, A_y == reach])
    values, high = [], columns.t_max + 0.01
    for region in regions:
        problem = cp.Problem(cp.Maximize(top / bottom), shared + region)
        try:
            with warnings.catch_warnings(action="ignore"):
                problem.solve(qcp=True, solver="CLARABEL", low=0.0, high=high, eps=eps)
        except cp.SolverError:
            continue
        if x.value is not None:
            values.append(columns.projection + problem.solution.opt_val)
    return max(values, default=np.nan)
