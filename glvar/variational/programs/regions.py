"""The thin and the thick region of Theorem 3.1 of arXiv:2401.07168, as in docs/method.md.

w is a probability vector, x is v scaled by the length of the word that it describes, and
ρ = θ/(1 − θ).
"""

from typing import NamedTuple

import cvxpy as cp

from glvar.arrays import Floats, Indices
from glvar.variational.engine.entropy import Entropy
from glvar.variational.engine.program import EntropyProgram


class Maps(NamedTuple):
    """Those that w may weight. Equal maps of one column may be given once, with their count."""

    A: Floats  # log(1/a)
    B: Floats  # log(1/b)
    column: Indices
    log_count: Floats
    t_min: float
    balance: Floats | None = None  # further constraints, balance @ w = 0


class Prefixes(NamedTuple):
    """The maps that v may weight; or mixtures of them, with their mean logarithms."""

    A: Floats
    B: Floats
    E: Floats  # B − A


Posed = tuple[EntropyProgram, cp.Variable, cp.Variable]  # the program, x and w


def _balanced(m: Maps, w: cp.Variable) -> list[cp.Constraint]:
    return [] if m.balance is None else [m.balance @ w == 0]


def thin(m: Maps, p: Prefixes, rho: cp.Expression, solver: str | None = None) -> Posed:
    """The pairs with φ(θ, v) ≤ Γ(w). The ratio is f − s = h(w) / χ2(w)."""
    x, w = cp.Variable(len(p.B), nonneg=True), cp.Variable(len(m.B), nonneg=True)
    program = EntropyProgram(
        entropies=[Entropy(w, given=m.column)],
        linear=m.log_count @ w,  # the entropy among the copies of a map
        denominator=p.B @ x,
        constraints=[
            cp.sum(w) == 1,
            m.B @ w == p.B @ x,
            m.A @ w <= rho * (p.E @ x),
            *_balanced(m, w),
        ],
        solver=solver,
    )
    return program, x, w


def thick(m: Maps, p: Prefixes, rho: cp.Expression, solver: str | None = None) -> Posed:
    """The pairs with φ(θ, v) ≥ Γ(w). The ratio is f − s − t_min = (h − t_min χ2) / (φ χ1)."""
    x, w = cp.Variable(len(p.B), nonneg=True), cp.Variable(len(m.B), nonneg=True)
    program = EntropyProgram(
        entropies=[Entropy(w, given=m.column)],
        linear=(m.log_count - m.t_min * m.B) @ w,
        denominator=p.B @ x,
        constraints=[
            cp.sum(w) == 1,
            m.B @ w <= p.B @ x,
            m.A @ w == rho * (p.E @ x),
            *_balanced(m, w),
        ],
        solver=solver,
    )
    return program, x, w


REGIONS = {"thin": thin, "thick": thick}
