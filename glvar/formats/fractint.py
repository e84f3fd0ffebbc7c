"""Fractint's .ifs files: entries `name { rows }`, with comments after `;`.

A planar row `a b c d e f [p]` is (x, y) ↦ (ax + by + e, cx + dy + f). In an entry marked `(3D)` a
row is a 3 × 3 matrix, three shifts and perhaps a probability.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from glvar import limits
from glvar.carpets.builders import linear_part
from glvar.carpets.numbers import exact, is_number
from glvar.display import quoted
from glvar.errors import GeometryError, InputError
from glvar.formats.files import END_OF_FILE, note_lines

_THREE_D = re.compile(r"\(\s?3d\s?\)", re.IGNORECASE)
_CELLS = bytes(ord(" " if byte in b" \t\n," else "x") for byte in range(256))
_MARKS = re.compile(rf";.*|[{{}}{END_OF_FILE}]")
_COMMENT = re.compile(r";.*")

_Row = tuple[int, list[str]]  # the line on which it starts, and its numbers


class _Entry(NamedTuple):
    title: str  # all that stands before the brace on its line
    line: int
    body: str  # with its comments
    before: str  # the text between the previous entry and this one
    after: str
    problem: str | None
    past_the_end: bool  # whether it comes after a Ctrl-Z

    @property
    def name(self) -> str:
        return _THREE_D.sub("", self.title).strip()


def parse_ifs(text: str, wanted: str | None, notes: list[str] | None = None) -> dict[str, Any]:
    """One entry in the maps form: the only one, or the one named or numbered `wanted`."""
    notes = [] if notes is None else notes
    entries = _listed(text)
    entry = _choose(entries, wanted)
    if entry.problem:
        raise InputError(entry.problem)
    opening, newline, rest = _COMMENT.sub("", entry.body).partition("\n")
    opening, marks = _THREE_D.subn(" ", opening)
    size = 3 if marks or _THREE_D.search(entry.title) else 2
    cells = f" {opening} {rest}".encode().translate(_CELLS).count(b" x")  # without making them all
    limits.require_few_maps(max(cells // (size * size + size + 1), rest.strip().count("\n")))

    # Fractint skips the rest of the opening line. Numbers there are read, if they make rows.
    readings = [(newline + rest, bool(opening.strip()))] if rest.strip() else []
    if not readings or (opening.strip() and all(map(is_number, _cells(opening)))):
        short = len(_cells(opening)) < size * (size + 1)
        readings = [(opening + newline + rest, False), *(readings if short else [])]
    problems = []
    for body, skipped in readings:
        try:
            maps = _maps(body, entry, size)
        except InputError as error:
            problems.append(error)
            continue
        if skipped:
            notes.append(
                f"ignored the text after '{{' on line {entry.line}: {quoted(opening.strip())}"
            )
        note_lines(
            notes, "lines of numbers skipped, in comments or outside the entry", _strays(entry)
        )
        if not entry.past_the_end and any(other.past_the_end for other in entries):
            notes.append("ignored the entries after Ctrl-Z, which ends a Fractint file")
        return {"name": entry.name or None, "maps": maps}
    raise problems[0]


def entry_names(text: str) -> list[str]:
    """In the order of their numbers."""
    return [entry.name for entry in _listed(text)]


def _listed(text: str) -> list[_Entry]:
    return [
        entry for entry in _entries(text) or _bare_rows(text) if entry.name.lower() != "comment"
    ]


def _cells(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _entries(text: str) -> list[_Entry]:
    """Every entry. A fault in one is kept with it, as Fractint reads only the one asked for."""
    if text.count("{") > limits.IFS_ENTRIES:
        raise InputError(f"has more entries than the limit of {limits.IFS_ENTRIES:,}")
    entries: list[_Entry] = []
    start, line, inside, ended = 0, 1, False, False
    for mark in _MARKS.finditer(text):
        ended |= END_OF_FILE in mark[0] and bool(entries) and not inside
        if mark[0] not in "{}":
            continue
        piece = text[start : mark.start()]
        start, line = mark.end(), line + piece.count("\n")
        if mark[0] == "{":
            if entries and not inside:
                entries[-1] = entries[-1]._replace(after=piece)
            title = _COMMENT.sub("", piece).replace(END_OF_FILE, "\n").strip().rpartition("\n")[2]
            unclosed = f"the entry that opens on line {line} is not closed with '}}'"
            entries.append(_Entry(title.strip(), line, "", piece, "", unclosed, ended))
        elif inside:
            entries[-1] = entries[-1]._replace(body=piece, problem=None)
        elif not ended:
            stray = f"line {line} has a '}}' that closes no entry"
            if not entries:
                raise InputError(stray)
            entries[-1] = entries[-1]._replace(problem=stray)
        inside = mark[0] == "{"
    if entries and not inside:
        entries[-1] = entries[-1]._replace(after=text[start:])
    return entries


def _bare_rows(text: str) -> list[_Entry]:
    """A file with no braces that begins with numbers is one entry, on which no line is a title."""
    body = text.partition(END_OF_FILE)[0]
    first = _cells(_COMMENT.sub("", body).lstrip().partition("\n")[0])
    if not first or not is_number(first[0]):
        return []
    title = "(3D)" if len(first) in (12, 13) else ""
    return [_Entry(title, 0, f"\n{body}", "", "", None, False)]


def _choose(entries: list[_Entry], wanted: str | None) -> _Entry:
    if not entries:
        raise InputError("has no entry of the form name { ... }")
    found = [entry for entry in entries if not entry.past_the_end]
    if wanted is not None:
        text = wanted.strip()
        tests: list[Callable[[int, _Entry], bool]] = [
            lambda _, entry: entry.title == text,
            lambda _, entry: entry.name == text,
            lambda _, entry: _folded(entry.name) == _folded(_THREE_D.sub("", text)),
            lambda number, _: str(number) == text,
            lambda _, entry: entry.name.casefold().split()[:1] == [text.casefold()],
        ]
        matches = ([e for n, e in enumerate(entries, 1) if test(n, e)] for test in tests)
        found = next(filter(None, matches), [])
        found = [entry for entry in found if not entry.past_the_end] or found
    if len(found) == 1:
        return found[0]
    names = [quoted(entry.name) for entry in entries[:20]] + (["..."] if entries[20:] else [])
    which = "" if wanted is None else f" named {quoted(wanted)}"
    raise InputError(
        f"has {len(found) or 'no'} entries{which}. "
        f"Choose one by name or number with --entry: {', '.join(names)}"
    )


def _folded(name: str) -> list[str]:
    return name.casefold().split()


def _maps(body: str, entry: _Entry, size: int) -> list[dict[str, Any]]:
    """The maps of the first way to cut the numbers into rows that leaves no rotation or shear."""
    lines = [
        (number, cells)
        for number, line in enumerate(body.split("\n"), entry.line)
        if (cells := _cells(line))
    ]
    if not lines:
        raise InputError(f"the entry {quoted(entry.name)} has no maps")
    for line, cells in lines:
        for cell in cells:
            exact(cell, f"line {line}")
    problems = []
    for rows in _groupings(lines, size * (size + 1)):
        try:
            return [
                _map(row, size, f"map {n} (line {line})") for n, (line, row) in enumerate(rows, 1)
            ]
        except GeometryError as error:
            problems.append(error)
    raise problems[0]


def _map(row: list[str], size: int, where: str) -> dict[str, Any]:
    matrix = [row[start : start + size] for start in range(0, size * size, size)]
    shift, weight = row[size * size :][:size], row[size * (size + 1) :]
    return {"scale": linear_part(matrix, where), "shift": shift, "p": weight[0] if weight else None}


def _groupings(lines: list[_Row], width: int) -> Iterator[list[_Row]]:
    """A row to each line; or, as in Fractint, full rows that pay no heed to the line ends."""
    odd = [(line, cells) for line, cells in lines if len(cells) not in (width, width + 1)]
    if not odd:
        yield lines
    stream = [(line, cell) for line, cells in lines for cell in cells]
    if len(stream) % (width + 1) == 0:
        rows = (stream[start : start + width + 1] for start in range(0, len(stream), width + 1))
        yield [(row[0][0], [cell for _, cell in row]) for row in rows]
    elif odd:
        line, cells = odd[0]
        raise InputError(
            f"line {line} has {len(cells)} numbers, but a row needs {width}, or {width + 1} with a "
            "probability. Commas separate numbers here, and a spatial entry is marked (3D)"
        )


def _strays(entry: _Entry) -> list[int]:
    """The lines in or next to the entry that hold a row's worth of numbers which are not read."""
    comments = "\n".join(line.partition(";")[2] for line in entry.body.split("\n"))
    pieces = {
        entry.before: entry.line - entry.before.count("\n"),
        comments: entry.line,
        entry.after.partition(END_OF_FILE)[0]: entry.line + entry.body.count("\n"),
    }
    return [
        number
        for piece, first in pieces.items()
        for number, line in enumerate(piece.split("\n"), first)
        if sum(map(is_number, _cells(line.replace(";", " "))[:20])) >= 6
    ]
