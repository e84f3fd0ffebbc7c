"""Columns and maps as the lines of text that the page shows.

width : height ×count @weight, height …        scales : shifts turned @weight
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from glvar.display import quoted
from glvar.errors import InputError

EXAMPLES = {"columns": "1/2 : 1/3, 1/8 ×2", "maps": "1/2, 1/3 : 0, 2/3"}

_SEPARATOR = re.compile(r"[\s,;]+")
_COPIES = re.compile(r"\s*×\s*|\s*x\s*(?=\d+(?:[\s,;@]|$))")
_WEIGHT = re.compile(r"\s*@\s*")
_DECIMAL_COMMA = re.compile(r"(?<![\d./])0,(?=\d+(?![\d./]))")  # no length is 0


class Listed(NamedTuple):
    """One map. In a column, `before` is the width and `after` the height."""

    line: int
    before: Sequence[str]
    after: Sequence[str]
    weight: str = ""
    copies: str = "1"
    turns: bool = False


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATOR.split(text) if word]


def lengths_in(text: str) -> list[str]:
    """
    >>> lengths_in("0,5, 1/4,1/8 0,125")
    ['0.5', '1/4', '1/8', '0.125']
    """
    return _words(_DECIMAL_COMMA.sub("0.", text))


def read(form: str, text: str) -> list[Listed]:
    found = []
    for number, line in enumerate(text.splitlines(), 1):
        before, colon, after = _WEIGHT.sub("@", line).partition(":")
        if not line.strip():
            continue
        if not (colon and _words(before) and _words(after)):
            lack = "needs numbers on both sides of its colon" if colon else "has no colon"
            raise InputError(f"line {number} {lack}. Write it as {EXAMPLES[form]}")
        found += (_column if form == "columns" else _map)(number, before, after)
    return found


def _column(line: int, width: str, heights: str) -> list[Listed]:
    if len(widths := lengths_in(width)) > 1:
        raise InputError(
            f"line {line} has {len(widths)} numbers before its colon, and a column has one width"
        )
    found = []
    for word in lengths_in(_COPIES.sub("×", heights)):
        height, *rest = re.split("([×@])", word)
        marks = dict(zip(rest[::2], rest[1::2], strict=True))
        if not height or not all(marks.values()) or 2 * len(marks) < len(rest):
            raise InputError(
                f"line {line} has {quoted(word)}. A height may have one count after ×, and one "
                "weight after @"
            )
        found.append(Listed(line, widths, [height], marks.get("@", ""), marks.get("×", "1")))
    return found


def _map(line: int, scales: str, rest: str) -> list[Listed]:
    rest, turns = re.subn("(?i)turned", "", rest)
    shifts, at, weight = rest.partition("@")
    if _COPIES.search(rest):
        raise InputError(f"line {line} has a count, which only a height in Columns can have")
    if at and (len(weight.split()) != 1 or "@" in weight):
        raise InputError(f"line {line} needs one weight after its @")
    # A shift may be 0, so 0,5 is a decimal only on a line whose scales have decimal commas.
    after = lengths_in(shifts) if _DECIMAL_COMMA.search(scales) else _words(shifts)
    if turns and len(lengths_in(scales)) != 2:
        raise InputError(f"line {line} is turned, so it needs two scales")
    return [
        Listed(line, lengths_in(scales), after, weight.strip().replace(",", "."), "1", turns > 0)
    ]


def written(maps: Sequence[Listed]) -> str:
    def tail(own: Listed) -> str:
        marks = {
            f" ×{own.copies}": own.copies != "1",
            " turned": own.turns,
            f" @{own.weight}": own.weight,
        }
        return ", ".join(own.after) + "".join(mark for mark, applies in marks.items() if applies)

    rows = [list(run) for _, run in groupby(maps, lambda own: own.line)]
    return "\n".join(f"{', '.join(row[0].before)} : {', '.join(map(tail, row))}" for row in rows)


def to_dict(form: str, text: str) -> dict[str, Any]:
    """In the file schema, without the weights."""
    if not (maps := read(form, text)):
        raise InputError(f"nothing is typed. Write each line as {EXAMPLES[form]}")
    if form == "maps":
        return {"maps": [{"scale": _scale(own), "shift": own.after} for own in maps]}
    columns = [list(run) for _, run in groupby(maps, lambda own: own.line)]
    return {
        "columns": [
            {
                "width": column[0].before[0],
                "heights": [own.after[0] for own in column],
                "counts": [own.copies for own in column],
            }
            for column in columns
        ]
    }


def _scale(own: Listed) -> Sequence[object]:
    return [["0", own.before[0]], [own.before[1], "0"]] if own.turns else own.before
