"""The panels of one figure ask for many of the same θ, which need be solved only once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial

from glvar.carpets.carpet import Carpet
from glvar.variational.theorem.solver import TheoremSolver

_FEW_MAPS = 1000  # the solutions of a larger carpet would fill the memory
_SHARED: ContextVar[Callable[[Carpet], TheoremSolver] | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_solves() -> Iterator[None]:
    """Outside this block each call has its own solver, so no result depends on earlier calls."""
    token = _SHARED.set(cache(partial(TheoremSolver, remembers=True)))
    try:
        yield
    finally:
        _SHARED.reset(token)


def theorem_solver(carpet: Carpet, solver: str | None) -> TheoremSolver:
    if (shared := _SHARED.get()) and solver is None and len(carpet.scales) <= _FEW_MAPS:
        return shared(carpet)
    return TheoremSolver(carpet, solver)
