"""What every curve shares: its default grid, its check, and its table."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, ClassVar, TypeVar

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.display import Result
from glvar.errors import InputError, SolveError
from glvar.geometry.theta import Thetas, theta_array, theta_grid
from glvar.progress import tracked

Found = TypeVar("Found")

DEFAULT_POINTS = 19


class Curve(Result):
    """Arrays over one parameter. `ok` says whether every `miss` is within the tolerance."""

    _COLUMNS: ClassVar[tuple[str, ...]]
    #: Fields with an entry for each point, which no cell of a table can hold.
    _DETAILS: ClassVar[tuple[str, ...]] = ()

    def to_table(self) -> dict[str, list[Any]]:
        """Columns of equal length, as `pandas.DataFrame` takes them. The standings come last."""
        size = len(getattr(self, self._COLUMNS[0]))
        return {name: _column(value, size) for name, value in self._columns().items()}

    @classmethod
    def _point_fields(cls) -> list[str]:
        """The fields that have an entry for each point."""
        shared = "miss", "status", "beta_status"
        return [name for name in (*cls._COLUMNS, *cls._DETAILS) if name not in shared]

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._COLUMNS}


def _column(value: Any, size: int) -> list[Any]:
    if isinstance(value, np.ndarray):
        return list(value.tolist())
    return list(value) if isinstance(value, tuple | list) else [value] * size


def thetas_or_grid(theta: Thetas | None) -> Floats:
    return theta_grid(DEFAULT_POINTS) if theta is None else theta_array(theta)


def largest_miss(*misses: Floats) -> Floats:
    """At each point, the largest in size of those that apply."""
    return np.asarray(np.fmax.reduce(np.abs(misses)))


def solved_at(
    thetas: Floats,
    solve: Callable[[float], Found],
    name: str,
    progress: Progress | None,
    *,
    descending: bool = False,
) -> list[Found]:
    """A result for each θ. They are solved in order, so that each starts from its neighbour."""
    order = np.argsort(-thetas if descending else thetas, kind="stable").tolist()
    once = cache(solve)
    found = {n: once(float(thetas[n])) for n in tracked(order, name, progress)}
    return [found[n] for n in range(len(thetas))]


@contextmanager
def within_limits(carpet: Carpet) -> Iterator[None]:
    """A failed solve on a side nearer to 1 than the limit is that limit's doing."""
    try:
        yield
    except SolveError:
        if carpet.logs.min() >= limits.LEAST_CONTRACTION:
            raise
        raise InputError(
            f"a side is within {limits.LEAST_CONTRACTION:g} of 1, which is past the limit for the "
            "solvers, and this carpet did not solve"
        ) from None
