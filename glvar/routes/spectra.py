"""The solver of each spectrum, for a carpet's class."""

from typing import TYPE_CHECKING, Literal, cast, get_args

from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import status_of
from glvar.choices import MethodName, require_one_of
from glvar.routes.table import route

if TYPE_CHECKING:
    from glvar.variational.stages.solver import StageSolver
    from glvar.variational.theorem.solver import TheoremSolver

Method = MethodName | Literal["constant"]


def choose_method(carpet: Carpet, method: str | None, *, primal: bool = False) -> Method:
    """The route asked for, or the class's default. `primal` rules out the one with no maximiser."""
    status_of(carpet, "assouad_spectrum")
    if primal or method is not None:
        status_of(carpet, "stages")
    elif route(carpet, "assouad_spectrum").method == "constant":
        return "constant"
    wanted = route(carpet, "assouad_spectrum").method if method is None else method
    require_one_of("method", wanted, [x for x in get_args(MethodName) if x != "dual" or not primal])
    return cast(Method, wanted)


def assouad_solver(
    carpet: Carpet, method: str | None = None, solver: str | None = None
) -> "TheoremSolver | StageSolver":
    from glvar.variational.stages.solver import StageSolver
    from glvar.variational.theorem.solver import TheoremSolver

    is_staged = choose_method(carpet, method, primal=True) == "stages"
    return (StageSolver if is_staged else TheoremSolver)(carpet, solver)
