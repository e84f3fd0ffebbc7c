"""Printing a report, with notes on standard error."""

import io
import json
import sys
import textwrap
from collections.abc import Sequence

import typer

from glvar.blocks import Prose, Style, Table
from glvar.cli.latex import latex
from glvar.cli.report import WIDTH, Block, Format, Proposition, Report
from glvar.display import printable
from glvar.formats.schema import FORMAT_VERSION
from glvar.formats.tables import csv_text

#: What stands for the paper's symbols on a terminal that cannot print them.
_SPELLED = dict(
    pair.split(":")
    for pair in (  # noqa: SIM905
        "θ:theta τ:tau ψ:psi φ:phi χ:chi Γ:Gamma κ:kappa α:alpha β:beta μ:mu λ:lambda σ:sigma "
        "↦:-> Σ:sum ∫:int π:pi Λ:Lambda ∞:inf ±:+/- ≤:<= ≥:>= −:- ×:x –:- …:... ·:*"
    ).split()
)


def say(message: str) -> None:
    """A note on standard error."""
    print(_shown(message, sys.stderr.encoding), file=sys.stderr)


def emit(report: Report, form: Format, style: Style) -> None:
    if form is not Format.table and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if form is Format.json:
        print(json.dumps({"format_version": FORMAT_VERSION, **report.data}, indent=2))
    elif form is Format.csv:
        print(csv_text(report.rows), end="")
        for note in report.notes:
            say(f"note: {note}")
    elif form is Format.latex:
        print(latex(report, style))
    else:
        _print_blocks(report.blocks, style)
    sys.stdout.flush()
    if report.failure:
        say(f"FAILED: {report.failure}")
        raise typer.Exit(1)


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


def _print_blocks(blocks: Sequence[Block], style: Style) -> None:
    for number, block in enumerate(blocks):
        if number and Table in (type(block), type(blocks[number - 1])):
            print()
        if isinstance(block, Table):
            _print_table(block, style)
        elif isinstance(block, Proposition):
            print(*(_shown(line, sys.stdout.encoding) for line in block.lines()), sep="\n")
        elif isinstance(block, Prose):
            print(textwrap.fill(_shown(block.plain, sys.stdout.encoding), WIDTH))
        else:
            print(_shown(block, sys.stdout.encoding))


def _print_table(table: Table, style: Style) -> None:
    from rich.cells import cell_len
    from rich.console import Console

    # Rich's own tables cut digits off to fit the terminal, and are slow on long runs.
    columns = []
    for heading, (_, form) in table.columns.items():
        texts = (
            heading.plain if isinstance(heading, Prose) else heading,
            *table.cells(heading, style),
        )
        cells = [_shown(text, sys.stdout.encoding) for text in texts]
        width = max(map(cell_len, cells))
        pads = [" " * (width - cell_len(cell)) for cell in cells]
        columns.append([p + c if form else c + p for c, p in zip(cells, pads, strict=True)])
    header, *lines = ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))
    Console().out(header, style="bold", highlight=False)
    print(*lines, sep="\n")
