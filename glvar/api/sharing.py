"""A figure or a comparison returns to one carpet many times, and its solves can build on others."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import NamedTuple

from glvar.carpets.carpet import Carpet
from glvar.variational.stages.solver import StageSolver
from glvar.variational.theorem.solver import TheoremSolver


class _Solvers(NamedTuple):
    theorem: Callable[[Carpet], TheoremSolver]
    stages: Callable[[Carpet], StageSolver]


_FEW_MAPS = 1000  # the solutions of a larger carpet would fill the memory
_SHARED: ContextVar[_Solvers | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_solves() -> Iterator[None]:
    """Outside this block each call has its own solver, so no result depends on earlier calls."""
    token = _SHARED.set(_Solvers(cache(partial(TheoremSolver, remembers=True)), cache(StageSolver)))
    try:
        yield
    finally:
        _SHARED.reset(token)


def _shared(carpet: Carpet, solver: str | None) -> _Solvers | None:
    return _SHARED.get() if solver is None and len(carpet.scales) <= _FEW_MAPS else None


def theorem_solver(carpet: Carpet, solver: str | None) -> TheoremSolver:
    shared = _shared(carpet, solver)
    return shared.theorem(carpet) if shared else TheoremSolver(carpet, solver)


def stage_solver(carpet: Carpet, solver: str | None) -> StageSolver:
    shared = _shared(carpet, solver)
    return shared.stages(carpet) if shared else StageSolver(carpet, solver)
