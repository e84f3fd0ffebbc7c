"""The carpet of a proposition, stated exactly for a reader who does not have glvar."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import sub
from typing import NamedTuple

from glvar.arrays import run_labels
from glvar.blocks import Prose, Row, Table, Verbatim
from glvar.carpets.carpet import Carpet
from glvar.carpets.maps import maps_of
from glvar.carpets.numbers import exact_text
from glvar.carpets.reading import Vector
from glvar.display import counted
from glvar.results.weights import length_text

_MOST_ROWS = 12
_MOST_MAPS = 5_000  # among which blocks are sought
_LONGEST_NUMBER = 20  # characters


class Source(NamedTuple):
    """A certificate's file. One that was not saved has no name."""

    name: str | None
    sha256: str

    @property
    def words(self) -> str:
        return f"the certificate {self.name}" if self.name else "the certificate"


def setting(carpet: Carpet, source: Source) -> list[str | Table]:
    """The maps in a table if they fit, by blocks if they are alike, and otherwise by the file."""
    noun = "sponge" if carpet.dimension > 2 else "carpet"
    cube = "the unit square" if carpet.dimension == 2 else f"$[0, 1]^{carpet.dimension}$"
    opening = f"Let the {noun} $K$ be the attractor of {counted(carpet.map_count, 'affine map')}"
    tabulate = _columns if carpet.shifts is None else _blocks
    if len(carpet.scales) <= _MOST_MAPS:
        words, table = tabulate(carpet)
        cells = (str(cell) for row in table.rows for cell in row.values())
        longest = max(len(number) for cell in cells for number in cell.strip("()").split(", "))
        if len(table.rows) <= _MOST_ROWS and longest <= _LONGEST_NUMBER:
            return [Prose(f"{opening} of {cube}. {words}"), table]
    return [
        Prose(f"{opening} of {cube}, each of which sends it to a box with sides along the axes."),
        Verbatim(f"They are listed in {source.words}, whose SHA-256 is {source.sha256}."),
    ]


def _text(number: Fraction) -> str:
    text = length_text(number)
    return exact_text(number) if text.startswith("≈") else text


def _vector(numbers: Iterable[Fraction]) -> str:
    return f"({', '.join(map(_text, numbers))})"


def _columns(carpet: Carpet) -> tuple[str, Table]:
    labels = (run_labels(carpet.column_sizes or ()) + 1).tolist()
    rows: list[Row] = [
        {"column": column, "a": _text(a), "b": _text(b), "copies": str(count)}
        for column, (a, b), count in zip(labels, carpet.scales, carpet.counts, strict=True)
    ]
    columns = {"column": ("column", "d"), "a": ("a", "s"), "b": ("b", "s")}
    columns |= {"number of maps": ("copies", "s")} if max(carpet.counts) > 1 else {}
    words = (
        "Each has the form $(x, y) ↦ (ax + c, by + d)$, with $a$ and $b$ as in the table. The "
        "maps of one column have the same $c$. The translations are any for which the images lie "
        "in the square, and both the images and the columns have disjoint interiors."
    )
    return words, Table(
        {Prose(f"${k}$") if len(k) == 1 else k: v for k, v in columns.items()}, rows
    )


def _blocks(carpet: Carpet) -> tuple[str, Table]:
    """Maps with one scale whose shifts are evenly spaced share a row, if there are many maps."""
    maps = maps_of(carpet)
    blocks = [(m.scale, m.turns, [m.shift]) for m in maps]
    if len(maps) > _MOST_ROWS:
        alike = defaultdict(list)
        for m in maps:
            alike[m.scale, m.turns].append(m.shift)
        blocks = [(*key, run) for key, shifts in alike.items() for run in _progressions(shifts)]
    rows: list[Row] = [
        {
            "r": _vector(scale),
            "c": _vector(run[0]),
            "n": len(run),
            "turned": "yes" if turns else "no",
        }
        | {"e": _vector(map(sub, run[1], run[0])) if run[1:] else None}
        for scale, turns, run in blocks
    ]
    columns: dict[str, tuple[str, str]] = {Prose("$r$"): ("r", "s"), Prose("$c$"): ("c", "s")}
    words = "Each multiplies the coordinates by the entries of $r$, and then adds "
    if len(rows) < len(maps):
        columns |= {Prose("$e$"): ("e", "s"), Prose("$n$"): ("n", "d")}
        words += "$c + ke$. A row of the table has one map for each integer $k$ with $0 ≤ k < n$."
    else:
        words += "$c$, as in the table."
    if carpet.turns:
        columns["turned"] = "turned", ""
        words += " A turned map first exchanges the two coordinates."
    return words, Table(columns, rows)


def _progressions(shifts: list[Vector]) -> Iterator[list[Vector]]:
    run: list[Vector] = []
    for shift in sorted(shifts):
        if run[1:] and [*map(sub, shift, run[-1])] != [*map(sub, run[1], run[0])]:
            yield run
            run = []
        run.append(shift)
    yield run
