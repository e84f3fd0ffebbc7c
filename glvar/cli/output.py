"""Printing a report, with notes and progress on standard error."""

import csv
import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from typing import Any

import rich.progress
import typer
from rich.cells import cell_len
from rich.console import Console

from glvar.arrays import Progress
from glvar.cli.latex import latex
from glvar.cli.report import Block, Report, Table
from glvar.display import printable
from glvar.formats.schema import FORMAT_VERSION

#: What stands for the paper's symbols on a terminal that cannot print them.
_SPELLED = dict(
    zip(
        "θτψφχΓκ≤≥−×–…·",
        "theta tau psi phi chi Gamma kappa <= >= - x - ... *".split(),  # noqa: SIM905
        strict=True,
    )
)


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    latex = "latex"


def say(message: str) -> None:
    """A note on standard error."""
    print(_shown(message, sys.stderr.encoding), file=sys.stderr)


def emit(report: Report, form: Format) -> None:
    if form is not Format.table and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if form is Format.json:
        print(json.dumps({"format_version": FORMAT_VERSION, **report.data}, indent=2))
    elif form is Format.csv:
        keys = list(dict.fromkeys(key for row in report.rows for key in row))
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(keys)
        writer.writerows([_csv_cell(row.get(key)) for key in keys] for row in report.rows)
    elif form is Format.latex:
        print(latex(report))
    else:
        _print_blocks(report.blocks)
    sys.stdout.flush()
    if report.failure:
        say(f"FAILED: {report.failure}")
        raise typer.Exit(1)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join(map(str, value))
    if isinstance(value, str):  # a spreadsheet would run text that begins like a formula
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
    return value


def _shown(text: str, encoding: str | None) -> str:
    """The text as it will appear, so that its width can be measured."""

    def character(char: str) -> str:
        try:
            char.encode(encoding or "utf-8")
        except UnicodeEncodeError:
            return _SPELLED.get(char, ascii(char)[1:-1])
        return char

    text = printable(text)
    return text if text.isascii() else "".join(map(character, text))


def _print_blocks(blocks: Sequence[Block]) -> None:
    for number, block in enumerate(blocks):
        if number and Table in (type(block), type(blocks[number - 1])):
            print()
        if isinstance(block, Table):
            _print_table(block)
        else:
            print(_shown(block, sys.stdout.encoding))


def _print_table(table: Table) -> None:
    # Rich's own tables cut digits off to fit the terminal, and are slow on long runs.
    columns = []
    for heading, (_, form) in table.columns.items():
        cells = [_shown(cell, sys.stdout.encoding) for cell in (heading, *table.cells(heading))]
        width = max(map(cell_len, cells))
        pads = [" " * (width - cell_len(cell)) for cell in cells]
        columns.append([p + c if form else c + p for c, p in zip(cells, pads, strict=True)])
    header, *lines = ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))
    Console().out(header, style="bold", highlight=False)
    print(*lines, sep="\n")


@contextmanager
def progress_bar(label: str, total: int | None) -> Iterator[Progress | None]:
    """A bar on standard error if that is a terminal; it vanishes when the work is done."""
    if not sys.stderr.isatty():
        yield None
        return
    with rich.progress.Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)
