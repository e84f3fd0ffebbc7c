"""A pattern as another program prints it: with R's or pandas's labels, or as nested lists."""

import json
import re
from typing import Any

from glvar import limits
from glvar.errors import InputError
from glvar.formats.files import note_lines
from glvar.formats.structured import parse_json

_TRUTH = {"true": "1", "false": "0"}
_NETPBM = re.compile(r"\s*P[1-6](?:\s|#[^\n]*\n)+\d+(?:\s|#[^\n]*\n)+\d+")
# Mathematica's prompt, or a name, may stand before the list.
_OPENING = re.compile(r"^[ \t]*(?:[\w\[\]]+[ \t]*=[ \t]*)?(?=[{\[]\s*[{\[])", re.MULTILINE)
_TOKEN = re.compile(r"[{}\[\]]|[^{}\[\],\s]+")
_COMMENT = re.compile(r"\(\*[^*]*\*\)")


def refuse_a_bitmap(text: str) -> None:
    """Its line of sizes would pass for a row of weights."""
    if _NETPBM.match(text[:10_000]):
        raise InputError(
            "is an image in the format PBM, PGM or PPM. For a PBM file, delete the lines of its "
            "format and its size, and keep the rows of 0 and 1"
        )


def nested_lists(text: str, notes: list[str]) -> list[Any] | None:
    """The lists in a text such as {{1, 0}, {0, 1}}, or None if it has another form."""
    text = _COMMENT.sub("", text)
    if not (opening := _OPENING.search(text)):
        return None
    above, body = text[: opening.start()].split("\n"), text[opening.end() :].rstrip("; \t\n")
    if any(re.fullmatch(r"[\d\s.,;/|]*\d[\d\s.,;/|]*", line) for line in above):
        return None
    limits.require_few_maps(body.count(",") - 1)
    words: list[str] = []
    for token in _TOKEN.findall(body):
        if token not in "}]" and words and words[-1] != "[":
            words.append(",")
        bracket = {"{": "[", "[": "[", "}": "]", "]": "]"}.get(token)
        words.append(bracket or json.dumps(_TRUTH.get(token.lower(), token)))
    try:
        lists: list[Any] = parse_json("".join(words))
    except InputError as error:
        if not str(error).startswith("is not valid"):  # it is past a limit
            raise
        raise InputError("has brackets that do not match, or text after its last one") from None
    titles = [number for number, line in enumerate(above, 1) if line.strip(" \t,;")]
    note_lines(notes, "lines skipped as a title or remarks", titles)
    return lists


def without_labels(rows: list[list[str]], notes: list[str]) -> list[list[str]] | None:
    """The cells of each line without the names of the rows and columns, or None if there are none.

    R names the columns V1, V2, … or X1, X2, …. pandas numbers them, after an empty cell.
    """
    for start, header in enumerate(rows):
        names = [cell.upper() for cell in header if cell]
        styles = [("V", 1), ("X", 1)] + [("", 0), ("", 1)] * (header[:1] == [""])
        if any(names == [f"{x}{n}" for n in range(k, k + len(names))] for x, k in styles) and names:
            below = [_trimmed(cells) for cells in rows[start + 1 :]]
            widths = {len(cells) for cells in below if cells}
            has_row_names = widths == {len(names) + 1} and all(row[0] for row in below if row)
            if has_row_names or (widths == {len(names)} and not names[0].isdigit()):
                named = "rows and columns" if has_row_names else "columns"
                notes.append(f"the names of the {named} were left out, from line {start + 1}")
                entries = [[_TRUTH.get(x.lower(), x) for x in row[has_row_names:]] for row in below]
                return [*rows[:start], [], *entries]
        if sum(cell.isdigit() for cell in header) > 1:
            break
    return None


def _trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    return cells[: max((n for n, cell in enumerate(cells, 1) if cell), default=0)]
