"""What a command has to say, before it is put into a format."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from glvar.blocks import Row, Table
from glvar.display import counted, present
from glvar.errors import InputError
from glvar.formats.tables import table_rows
from glvar.results.curves import Curve

WIDTH = 100  # of a line on a terminal


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    latex = "latex"


class Inequality(NamedTuple):
    low: str
    quantity: str
    tex: str  # the quantity in LaTeX
    high: str


@dataclasses.dataclass(frozen=True)
class Proposition:
    """What a certificate proves: a sentence, and the inequalities that end it."""

    opening: str
    inequalities: Sequence[Inequality] = ()

    def lines(self) -> list[str]:
        """An enclosure that is too long for one line has its two ends one under the other."""
        lines = [f"Certified: {self.opening[0].lower()}{self.opening[1:]}"]
        for low, quantity, _, high in self.inequalities:
            whole = f"  {low}  ≤  {quantity}  ≤  {high}"
            lines += (
                [whole]
                if len(whole) <= WIDTH
                else [f"     {low}", f"  ≤  {quantity}", f"  ≤  {high}"]
            )
        return lines


Block = str | Table | Proposition


@dataclasses.dataclass(frozen=True)
class Report:
    """One result: as data, as rows, and for people. A `failure` makes the exit status 1."""

    data: Mapping[str, Any]
    rows: Sequence[Row]
    blocks: Sequence[Block]
    failure: str | None = None
    notes: Sequence[str] = ()  # what rows cannot say; with CSV they go to standard error
    form: Format | None = None  # in place of the one that was asked for

    def holding(self, sense: str | None) -> "Report":
        """With the sense in which its numbers hold, in the data and in each row."""
        if sense is None:
            return self
        rows = [{**row, "holds": sense} for row in self.rows]
        return dataclasses.replace(self, data={**self.data, "holds": sense}, rows=rows)

    def with_one_table(self, number: int) -> "Report":
        tables = [block for block in self.blocks if isinstance(block, Table)]
        if not 1 <= number <= len(tables):
            raise InputError(
                f"there is no table {number}: this has {counted(len(tables), 'table')}"
            )
        return dataclasses.replace(self, blocks=[tables[number - 1]])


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
        return plain(present(value))
    return value


def fields_and_points(
    curve: Curve, first: Sequence[str] = ()
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A curve's own fields, and a row for each point. Released columns of a CSV come `first`."""
    fields = plain(curve)
    keys = dict.fromkeys([*first, *curve._point_fields()])
    return fields, table_rows({key: fields.pop(key) for key in keys if key in fields})
