"""`glvar survey`."""

import itertools
import logging
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast, get_args

import typer
from typer import Argument, Option

import glvar
from glvar.blocks import Style, Table, Verbatim
from glvar.carpets.carpet import Carpet
from glvar.choices import RecordName
from glvar.cli.options import Jobs
from glvar.cli.output import say
from glvar.cli.report import Block, Report, plain
from glvar.display import counted, sentence
from glvar.errors import InputError, note_unused
from glvar.formats.files import require_writable, write_atomically
from glvar.formats.tables import csv_text, table_rows
from glvar.progress import metered

# Typer takes a list of an enum, but not of a Literal.
_Record = StrEnum("_Record", get_args(RecordName))  # type: ignore[misc]


def survey(
    style: Style,
    output: Annotated[
        Path, Option("--output", "-o", help="The JSON Lines file to write or resume.")
    ],
    folder: Annotated[Path | None, Argument(help="A folder of carpet files.")] = None,
    random: Annotated[
        int | None, Option(metavar="N", help="N random carpets, not a folder.")
    ] = None,
    maps: Annotated[int | None, Option(help="Of each random carpet; by default 8.")] = None,
    seed: Annotated[int | None, Option(help="Of the random family; by default 0.")] = None,
    points: Annotated[int, Option(help="The grid of θ on which to check; 0 for none.")] = 9,
    record: Annotated[
        list[_Record] | None,
        Option(case_sensitive=False, help="What else to record. May repeat."),
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    wait: Annotated[
        float | None, Option(metavar="SECONDS", help="For a cluster's workers; by default 30.")
    ] = None,
    table: Annotated[
        Path | None, Option(metavar="FILE", help="Also write one CSV row for each carpet here.")
    ] = None,
) -> Report:
    """Record the dimensions, transitions and gap of many carpets. Run it again to resume."""
    from glvar.surveys.survey import carpet_files

    if (folder is None) == (random is None):
        raise InputError("give either a folder or --random N")
    note_unused("--digits", style.digits, "the records keep every digit")
    if scheduler is None:
        note_unused("--wait", wait, "there is no --scheduler to wait for")
    if table:
        require_writable(table)
        if table.resolve() == output.resolve():
            raise InputError("the table would overwrite the survey")
    carpets: Iterable[Carpet | Path]
    if folder:
        for flag, value in ("--maps", maps), ("--seed", seed):
            note_unused(flag, value, "it is for --random")
        # A table that an earlier run wrote into the folder is no carpet.
        carpets = [
            path for path in carpet_files(folder) if not table or path.resolve() != table.resolve()
        ]
    else:
        assert random is not None
        carpets = glvar.random_carpets(random, 8 if maps is None else maps, seed or 0)
    total, done = random or len(cast(list[Path], carpets)), itertools.count(1)
    with _stoppable(output), metered("carpets") as meter:
        summary = glvar.survey(
            carpets,
            output,
            points=points,
            record=[name.value for name in record or ()],
            jobs=jobs,
            scheduler=scheduler,
            wait=30 if wait is None else wait,
            progress=lambda: meter(next(done) / total),
        )
    if table:
        write_atomically(table, csv_text(table_rows(glvar.survey_table(output))).encode())
        say(f"wrote {table}")
    return _report(summary, output)


class _Terminated(BaseException):
    """SIGTERM, which is how batch systems end a job."""


@contextmanager
def _stoppable(output: Path) -> Iterator[None]:
    """Let a signal end the workers in good order, and keep Dask's tracebacks off the terminal."""

    def terminate(*_: object) -> None:
        raise _Terminated

    before = signal.signal(signal.SIGTERM, terminate)
    logging.disable(logging.CRITICAL)
    try:
        yield
    except (_Terminated, KeyboardInterrupt) as stop:
        say(f"stopped. {output} holds what was finished, and the same command resumes")
        number = signal.SIGTERM if isinstance(stop, _Terminated) else signal.SIGINT
        raise typer.Exit(128 + number) from None
    finally:
        logging.disable(logging.NOTSET)
        signal.signal(signal.SIGTERM, before)


def _report(summary: "glvar.Survey", output: Path) -> Report:
    data = plain(summary)
    blocks: list[Block] = [
        Verbatim(
            f"{output}: {summary.records:,} records, of which "
            f"{summary.resumed:,} were there already."
        )
    ]
    if summary.conjectural:
        blocks.append(f"For {summary.conjectural:,} of them the spectrum is conjectural.")
    if summary.max_gap is not None:
        blocks.append(f"Largest gap to τ*: {summary.max_gap:.1e}.")
    if summary.max_bound_gap is not None:
        blocks.append(f"Largest distance of a value from its bound: {summary.max_bound_gap:.1e}.")
    if summary.errors:
        blocks.append(f"{summary.errors:,} could not be read or solved; see each record's 'error'.")
    if summary.transitions:
        rows = [{"n": n, "carpets": times} for n, times in summary.transitions.items()]
        blocks.append(Table({"transitions": ("n", "d"), "carpets": ("carpets", ",d")}, rows))
    notes = []
    if summary.not_counted:
        notes.append(
            f"transitions were not counted for {counted(summary.not_counted, 'carpet')}: Barański "
            "carpets, sponges and sofic carpets, whose transitions take a search, and box-like "
            "and random sets"
        )
    failure = f"{summary.failed_checks:,} carpets failed their check; see each record's 'ok'"
    flat = {key: value for key, value in data.items() if key != "transitions"}
    return Report(
        data,
        [flat],
        [*blocks, *map(sentence, notes)],
        failure if summary.failed_checks else None,
        notes,
    )
