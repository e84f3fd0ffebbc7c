"""What a command has to say, before it is put into a format."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from glvar.display import counted
from glvar.errors import InputError
from glvar.formats.tables import table_rows
from glvar.results.curves import Curve

Row = Mapping[str, Any]


DIGITS = 10

# The formats of cells, beside Python's own. One that ends in f follows --digits.
VALUE = f".{DIGITS}f"
ROUGH = ".6f"  # what a solver's point or a count gives to fewer digits
ABOVE, BELOW = "above", "below"  # a bound, rounded outwards
TYPED = "typed"  # θ or q
WEIGHT = "weight"


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    latex = "latex"


@dataclasses.dataclass(frozen=True)
class Style:
    """How many decimals were asked for, and the text of each number that the user typed."""

    digits: int | None = None
    typed: Mapping[float, str] = dataclasses.field(default_factory=dict)

    def shown(self, value: Any, form: str = VALUE) -> str:
        if value is None or isinstance(value, str):
            return "-" if value is None else value
        places = DIGITS if self.digits is None else self.digits
        if form in (ABOVE, BELOW):
            outwards = Context(prec=400, rounding=ROUND_CEILING if form == ABOVE else ROUND_FLOOR)
            text = f"{outwards.quantize(Decimal(repr(float(value))), Decimal(10) ** -places):f}"
        elif form == TYPED:
            return self.typed.get(value) or f"{value:.{max(places, 3)}g}"
        elif form == WEIGHT:
            rounded = self.shown(value, ROUGH)
            return "0" if value == 0 else rounded if float(rounded) else f"{value:.1e}"
        else:
            text = format(value, f".{places}f" if self.digits and form.endswith("f") else form)
        return text.lstrip("-") if not text.strip("-0.") else text


class Advice(str):
    """A sentence about the command line, which has no place in a paper."""


class Verbatim(str):
    """A sentence with a user's text in it, of which nothing may be taken for mathematics."""


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows for people. `columns` maps each heading to the key and the format of its cells.

    A column with an empty format holds text, and is aligned to the left. A row may give a cell its
    own format, under the key followed by " form".
    """

    columns: Mapping[str, tuple[str, str]]
    rows: Sequence[Row]

    def cells(self, heading: str, style: Style) -> list[str]:
        key, form = self.columns[heading]
        return [style.shown(row.get(key), row.get(f"{key} form", form)) for row in self.rows]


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
        """Each upper end stands under its lower end, so that their digits can be compared."""
        lines = [f"Certified: {self.opening[0].lower()}{self.opening[1:]}"]
        for low, quantity, _, high in self.inequalities:
            lines += [f"  {low}  ≤  {quantity}  ≤", f"  {high}"]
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
        return plain(
            {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        )
    return value


def fields_and_points(
    curve: Curve, first: Sequence[str] = ()
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A curve's own fields, and a row for each point. Released columns of a CSV come `first`."""
    fields = plain(curve)
    keys = dict.fromkeys([*first, *curve._point_fields()])
    return fields, table_rows({key: fields.pop(key) for key in keys})
