"""What every curve shares: its check and its table."""

from typing import Any, ClassVar

import numpy as np

from glvar.arrays import Floats
from glvar.display import Result


class Curve(Result):
    """Arrays over one parameter. `ok` says whether every `miss` is within the tolerance."""

    _COLUMNS: ClassVar[tuple[str, ...]]
    #: Fields with an entry for each point, which no cell of a table can hold.
    _DETAILS: ClassVar[tuple[str, ...]] = ()
    #: Columns that only some classes of sets have.
    _OPTIONAL: ClassVar[tuple[str, ...]] = ()

    def to_table(self) -> dict[str, list[Any]]:
        """Columns of equal length, as `pandas.DataFrame` takes them. The standings come last."""
        size = len(getattr(self, self._COLUMNS[0]))
        return {name: _column(value, size) for name, value in self._columns().items()}

    @classmethod
    def _point_fields(cls) -> list[str]:
        """The fields that have an entry for each point."""
        shared = "miss", "status", "beta_status", "holds"
        names = *cls._COLUMNS, *cls._DETAILS, *cls._OPTIONAL
        return [name for name in names if name not in shared]

    def _columns(self) -> dict[str, Any]:
        found = {name: getattr(self, name) for name in self._COLUMNS}
        return found | {name: x for name in self._OPTIONAL if (x := getattr(self, name))}


def _column(value: Any, size: int) -> list[Any]:
    if isinstance(value, np.ndarray):
        return list(value.tolist())
    return list(value) if isinstance(value, tuple | list) else [value] * size


def largest_miss(*misses: Floats) -> Floats:
    """At each point, the largest in size of those that apply."""
    return np.asarray(np.fmax.reduce(np.abs(misses)))
