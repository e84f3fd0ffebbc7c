"""`glvar survey`."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import glvar
from glvar.cli.options import Form
from glvar.cli.output import Format, emit, progress_bar, say
from glvar.cli.report import Block, Report, Table, plain
from glvar.errors import InputError


def survey(
    output: Annotated[
        Path, Option("--output", "-o", help="The JSON Lines file to write or resume.")
    ],
    folder: Annotated[Path | None, Argument(help="A folder of carpet files.")] = None,
    random: Annotated[
        int | None, Option(metavar="N", help="N random carpets, not a folder.")
    ] = None,
    maps: Annotated[int, Option(help="The number of maps of each random carpet.")] = 8,
    seed: Annotated[int, Option(help="The seed of the random family.")] = 0,
    points: Annotated[int, Option(help="The grid of θ on which to check; 0 for none.")] = 9,
    jobs: Annotated[int | None, Option(help="How many workers; by default every core.")] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    wait: Annotated[
        float, Option(metavar="SECONDS", help="How long to wait for a cluster's workers.")
    ] = 30,
    form: Form = Format.table,
) -> None:
    """Record the dimensions, transitions and gap of many carpets. Run it again to resume."""
    from glvar.surveys.survey import carpet_files

    if (folder is None) == (random is None):
        raise InputError("give either a folder or --random N")
    files = carpet_files(folder) if folder else []
    carpets = files if random is None else glvar.random_carpets(random, maps, seed)
    with _stoppable(output), progress_bar("Surveying", random or len(files)) as progress:
        summary = glvar.survey(
            carpets,
            output,
            points=points,
            jobs=jobs,
            scheduler=scheduler,
            wait=wait,
            progress=progress,
        )
    emit(_report(summary, output), form)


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
        f"{output}: {summary.records:,} records, of which {summary.resumed:,} were there already."
    ]
    if summary.conjectural:
        blocks.append(f"For {summary.conjectural:,} of them the spectrum is conjectural.")
    if summary.max_gap is not None:
        blocks.append(f"Largest gap to τ*: {summary.max_gap:.1e}.")
    if summary.max_bound_gap is not None:
        blocks.append(
            f"Largest distance of a stage value from its bound: {summary.max_bound_gap:.1e}."
        )
    if summary.errors:
        blocks.append(f"{summary.errors:,} could not be read or solved; see each record's 'error'.")
    if summary.transitions:
        rows = [{"n": n, "carpets": times} for n, times in summary.transitions.items()]
        blocks.append(Table({"transitions": ("n", "d"), "carpets": ("carpets", ",d")}, rows))
    failure = f"{summary.failed_checks:,} carpets failed their check; see each record's 'ok'"
    flat = {key: value for key, value in data.items() if key != "transitions"}
    return Report(data, [flat], blocks, failure if summary.failed_checks else None)
