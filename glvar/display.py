"""Showing values: a user's text made harmless, and results as HTML in a notebook."""

import dataclasses
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Context, Inexact
from fractions import Fraction
from html import escape
from itertools import groupby
from typing import Any

import numpy as np

from glvar.arrays import Floats

_SHOWN = 30


def printable(text: str) -> str:
    r"""Spell out control characters, so that text cannot steer a terminal.

    >>> print(printable("Barański\x1b[2J"))
    Barański\x1b[2J
    """
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in {"Cc", "Cf", "Cs"} else char
        for char in text
    )


def without_options(message: str) -> str:
    """A message up to its advice about an option, for a reader who has no such option.

    >>> without_options("maps 1 and 2 overlap. The decimals look rounded: --snap 0.01 mends this")
    'maps 1 and 2 overlap. The decimals look rounded'
    """
    return re.sub(r"[.:] (?:[^.:]* )?--[a-z].*", "", message)


def sentence(note: str) -> str:
    """A Greek letter is a symbol, and keeps its case."""
    return f"{note[:1].upper() if note[:1].isascii() else note[:1]}{note[1:]}."


def quoted(value: object) -> str:
    """A short quotation of a user's value, for an error message."""
    if isinstance(value, list | tuple | dict):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 1000:  # Python may refuse to print it
        return "a huge number"
    text = printable(str(value)[:41])
    return f"'{text[:37]}...'" if len(text) > 40 else f"'{text}'"


class Result:
    """Base of the frozen result classes: a notebook shows their fields as a table."""

    def _repr_html_(self) -> str:
        fields = _fields(self)
        theta = fields.get("theta", fields.get("q"))
        series = {}
        if isinstance(theta, np.ndarray):
            series = {
                name: value
                for name, value in fields.items()
                if isinstance(value, np.ndarray) and value.shape[:1] == theta.shape
            }
        rows = "".join(
            f"<tr><th>{name}</th><td>{_html(value)}</td></tr>"
            for name, value in fields.items()
            if name not in series
        )
        summary = f"<table><caption>{type(self).__name__}</caption>{rows}</table>"
        if not series:
            return summary
        return summary + _table(series, list(zip(*series.values(), strict=True)))


def optional() -> Any:
    """A field that only some classes of sets have. Where it is None, no output names it."""
    return dataclasses.field(default=None, kw_only=True, metadata={"optional": True})


def present(result: Any) -> dict[str, Any]:
    """A result's public fields, without the optional ones that it lacks."""
    pairs = ((field, getattr(result, field.name)) for field in dataclasses.fields(result))
    return {
        field.name: value
        for field, value in pairs
        if field.name[0] != "_" and not (value is None and field.metadata.get("optional"))
    }


def _fields(result: Any) -> dict[str, Any]:
    shown = {field.name for field in dataclasses.fields(result) if field.repr}
    return {name: value for name, value in present(result).items() if name in shown}


def _table(header: Iterable[str], rows: Sequence[Iterable[Any]]) -> str:
    lines = ["".join(f"<th>{name}</th>" for name in header)]
    lines += ["".join(f"<td>{_html(cell)}</td>" for cell in row) for row in rows[:_SHOWN]]
    if len(rows) > _SHOWN:
        lines.append(f"<td>{len(rows) - _SHOWN:,} more</td>")
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _html(value: Any) -> str:
    if isinstance(value, Result):
        return value._repr_html_()
    if isinstance(value, dict):
        return _table(map(escape, value), [value.values()])
    if isinstance(value, tuple | np.ndarray):
        if len(value) and isinstance(value[0], Result):
            return _table(_fields(value[0]), [_fields(item).values() for item in value])
        more = ", …" if len(value) > _SHOWN else ""
        return "(" + ", ".join(_html(item) for item in value[:_SHOWN]) + more + ")"
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return "–"
    if isinstance(value, Fraction):
        return decimal_text(value)
    return f"{value:.10g}" if isinstance(value, float) else escape(str(value))


def decimal_text(number: Fraction) -> str:
    """The number as a decimal if that ends, and otherwise as a fraction.

    >>> decimal_text(Fraction(7, 250)), decimal_text(Fraction(1, 3))
    ('0.028', '1/3')
    """
    context = Context(prec=number.numerator.bit_length() + number.denominator.bit_length())
    quotient = context.divide(number.numerator, number.denominator)
    return str(number) if context.flags[Inexact] else str(quotient).lower()


def counted(number: int, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "map"), counted(1200, "map")
    ('1 map', '1,200 maps')
    """
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}{'e' * noun.endswith('x')}s"


def heaviest(weights: Floats, most: int) -> list[int]:
    """The maps with the highest peaks over the rows of weights, in ascending order."""
    return sorted(np.argsort(-weights.max(axis=0), kind="stable")[:most].tolist())


def as_ranges(numbers: Sequence[int], most: int) -> str:
    """Ascending numbers, in at most so many runs.

    >>> as_ranges([1, 2, 3, 7, 9, 10], 2)
    '1–3, 7, and 2 more'
    """
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    if len(runs) > most:
        texts[most:] = [f"and {sum(map(len, runs[most:])):,} more"]
    return ", ".join(texts)


def agreed(low: float, high: float, most: int) -> str | None:
    """The decimals to which two bounds round alike, with spaces for the others.

    >>> agreed(1.36629, 1.36632, 6), agreed(0.4, 0.7, 6)
    ('1.3663  ', None)
    """
    for places in range(most, 0, -1):
        if (text := f"{low:.{places}f}") == f"{high:.{places}f}":
            return text + " " * (most - places)
    return None
