"""Sentences and tables for people, before they are put on a terminal, in LaTeX or in a notebook."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from html import escape
from typing import Any

Row = Mapping[str, Any]


DIGITS = 10

# The formats of cells, beside Python's own. One that ends in f follows --digits.
VALUE = f".{DIGITS}f"
ROUGH = ".6f"  # what a solver's point or a count gives to fewer digits
ABOVE, BELOW = "above", "below"  # a bound, rounded outwards
TYPED = "typed"  # θ or q
WEIGHT = "weight"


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


class Prose(str):
    """Sentences of our own whose formulas stand between dollar signs, with TeX's braces."""

    @property
    def plain(self) -> str:
        return self.replace("$", "")


def as_html(blocks: Iterable[str | Table]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            columns = [[heading, *block.cells(heading, Style())] for heading in block.columns]
            rows = (
                "".join(f"<{'td' if n else 'th'}>{escape(x)}</{'td' if n else 'th'}>" for x in row)
                for n, row in enumerate(zip(*columns, strict=True))
            )
            parts.append("<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>")
        elif not isinstance(block, Advice):
            parts.append(f"<p>{escape(block)}</p>")
    return "".join(parts)
