"""An `EntropyProgram` in exponential cones: t ≤ z log(p / z), where p is the fibre's total."""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from glvar.arrays import Floats, Indices
from glvar.variational.engine.entropy import EntropyProgram
from glvar.variational.engine.forms import Forms

#: The solver's status; and its z, its multipliers and its figure for the maximum, if it gave any.
Try = tuple[str, tuple[Floats, Floats, float] | None]

SHARED = 60  # so many entropic variables, or fewer, can share a form whatever their fibres


def summing(labels: Indices) -> "sp.csr_array[np.float64]":
    """The matrix that adds up the entries with each label."""
    return sp.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))


class _ConeForm:
    """One plain vector (z, p, t), which compiles fastest. With no `fibres`, they are parameters."""

    def __init__(
        self, forms: Forms, shape: tuple[int, int], counted: int, fibres: bytes | None
    ) -> None:
        size = shape[1]
        eta = None if fibres is None else summing(np.frombuffer(fibres, dtype=np.intp))
        t_start = size + (counted if eta is None else eta.shape[0])
        self.variables = x = cp.Variable(t_start + counted)
        y, p, t = x[:counted], x[size:t_start], x[t_start:]
        self.rows, self.totals = cp.Parameter(shape), cp.Parameter(shape[0])
        self.gains = cp.Parameter(x.size)
        if eta is None:
            self.shares, self.spread = (cp.Parameter((counted, counted)) for _ in range(2))
            gathered, spread = self.shares @ y, self.spread @ p
        else:
            self.shares = cp.Parameter(counted)
            gathered, spread = eta @ cp.multiply(self.shares, y), eta.T @ p
        self.equalities = self.rows @ x[:size] == self.totals
        constraints = [self.equalities, p == gathered, cp.ExpCone(t, y, spread)]
        if counted < size:
            constraints.append(x[counted:size] >= 0)
        self.conic = forms.compile(cp.Problem(cp.Maximize(self.gains @ x), constraints))


class _LinearForm:
    """A program with no entropy at all."""

    def __init__(self, forms: Forms, shape: tuple[int, int]) -> None:
        self.variables = z = cp.Variable(shape[1])
        self.rows, self.totals = cp.Parameter(shape), cp.Parameter(shape[0])
        self.gains = cp.Parameter(z.size)
        self.equalities = self.rows @ z == self.totals
        problem = cp.Problem(cp.Maximize(self.gains @ z), [self.equalities, z >= 0])
        self.conic = forms.compile(problem)


def cone_tries(
    program: EntropyProgram, charges: Floats | float, forms: Forms, any_fibres: bool
) -> Iterator[Try]:
    """Solve with each choice of settings.

    With `any_fibres`, small programs of one size share a form: slower to solve, but compiled once.
    """
    counted, size = len(program.fibre), len(program.gains)
    form: _ConeForm | _LinearForm
    if counted:
        shared = any_fibres and counted <= SHARED
        fibres = None if shared else program.fibre.tobytes()
        form = forms.get(_ConeForm, program.rows.shape, counted, fibres)
        gains = np.zeros(form.variables.size)
        gains[:size], gains[-counted:] = program.cone_gains - charges, program.masses
        values = {form.gains: gains, form.shares: program.shares}
        if shared:
            eta = np.eye(counted)[:, program.fibre]
            values |= {form.shares: eta * program.shares, form.spread: eta.T}
    else:
        form = forms.get(_LinearForm, program.rows.shape)
        values = {form.gains: program.gains - charges}
    values |= {form.rows: program.rows, form.totals: program.totals}
    for status, answer in form.conic.attempts(values):
        if answer is None:
            yield status, None
        else:
            z = answer.value_of(form.variables)[:size]
            yield status, (z, answer.dual_of(form.equalities), answer.claimed)
