"""Compiled problems, kept by their shape. Compiling costs as much as dozens of solves."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import cvxpy as cp

from glvar.variational.engine.conic import ConicProgram, solver_name, worst_error
from glvar.variational.engine.direct import compile_program

Form = TypeVar("Form")

_KEPT = 64


class Forms:
    """One solver's latest forms. They hold a solve's values, so threads must not share them.

    A form is a cvxpy problem whose numbers are parameters, with names for its parts.
    """

    def __init__(self, solver: str | None = None) -> None:
        self.solver = solver_name(solver)
        self.worst_error = worst_error(self.solver)
        self._kept: dict[Hashable, Any] = {}
        self._programs: list[ConicProgram] = []

    def get(self, make: Callable[..., Form], *shape: Hashable) -> Form:
        """`make(self, *shape)`, made only if it is not among the latest."""
        key = make, shape
        form: Form = self._kept.pop(key, None) or make(self, *shape)
        self._kept[key] = form
        if len(self._kept) > _KEPT:
            del self._kept[next(iter(self._kept))]
        return form

    def compile(self, problem: cp.Problem, solver: str | None = None) -> ConicProgram:
        program = compile_program(problem, solver or self.solver)
        self._programs = [*self._programs[-_KEPT:], program]
        return program

    @property
    def seconds(self) -> float:
        """The time spent inside the solver, on the latest forms."""
        return sum(program.seconds for program in self._programs)
