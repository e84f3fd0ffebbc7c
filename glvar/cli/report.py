"""What a command has to say, before it is put into a format."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

Row = Mapping[str, Any]


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows for people. `columns` maps each heading to the key and the format of its cells.

    A column with an empty format holds text, and is aligned to the left.
    """

    columns: Mapping[str, tuple[str, str]]
    rows: Sequence[Row]

    def cells(self, heading: str) -> list[str]:
        key, form = self.columns[heading]
        values = (row.get(key) for row in self.rows)
        return ["-" if v is None else v if isinstance(v, str) else format(v, form) for v in values]


Block = str | Table


@dataclasses.dataclass(frozen=True)
class Report:
    """One result: as data, as rows, and for people. A `failure` makes the exit status 1."""

    data: Mapping[str, Any]
    rows: Sequence[Row]
    blocks: Sequence[Block]
    failure: str | None = None


def plain(value: Any) -> Any:
    """A result as JSON's own types, with None for NaN, and `class` for `kind`."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {"class" if key == "kind" else key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [
            plain(item) for item in (value.tolist() if isinstance(value, np.ndarray) else value)
        ]
    if dataclasses.is_dataclass(value):
        return plain(
            {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        )
    return value


def pop_points(fields: dict[str, Any], keys: Sequence[str]) -> list[dict[str, Any]]:
    """Take a result's arrays over θ out of its fields, as one row for each θ."""
    return [dict(zip(keys, row, strict=True)) for row in zip(*map(fields.pop, keys), strict=True)]
