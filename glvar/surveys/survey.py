"""Many carpets in parallel, each recorded as it is done."""

import hashlib
import json
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from glvar import limits
from glvar.arrays import Progress
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVE_NAMES
from glvar.display import Result, counted, quoted, without_options
from glvar.errors import GlvarError, InputError, require_extra
from glvar.formats.files import PathLike
from glvar.formats.loading import SUFFIXES, load
from glvar.formats.schema import of_the_set
from glvar.surveys.journal import Record, appending
from glvar.surveys.pools.dispatch import GIVEN_UP, Pool, in_order
from glvar.surveys.pools.local import local_pool
from glvar.surveys.records import EXTRAS, Job, examine, unsolved


@dataclass(frozen=True)
class Survey(Result):
    """A summary of the whole file, earlier runs included."""

    records: int
    resumed: int  # how many were there already
    errors: int  # carpets that could not be read or solved
    failed_checks: int
    conjectural: int
    max_gap: float | None
    transitions: dict[int, int]  # how many carpets have each number of transitions
    max_bound_gap: float | None  # between a value and its bound
    not_counted: int = 0  # carpets with no error that `transitions` leaves out


class _Summary(NamedTuple):
    """What the summary needs of a record."""

    error: str | None
    ok: bool | None
    status: str | None
    max_gap: float | None
    transitions: int | None
    max_bound_gap: float | None


def survey(
    carpets: PathLike | Iterable[FractalSet | PathLike],
    output: PathLike,
    *,
    points: int = 9,
    jobs: int | None = None,
    scheduler: str | None = None,
    wait: float = 30,
    progress: Progress | None = None,
    record: str | Iterable[str] = (),
) -> Survey:
    """Record each carpet of a folder or an iterable in the JSON Lines file `output`.

    Each is solved on a grid of `points` values of θ and inside each part of its partition, or not
    at all if `points` is 0. Running the same survey again resumes it. `jobs` defaults to every
    core; `scheduler` is the address of a Dask scheduler, to use its cluster instead. A cluster
    with no workers is given `wait` seconds to find one. `record` names what else to record:
    "hausdorff", and the curves "assouad", "lower" and "intermediate" on the grid.
    """
    extras = _extras(record, points)
    points = limits.whole_between("points", points, 0, limits.POINTS)
    if jobs is not None:
        jobs = limits.whole_between("jobs", jobs, 1, limits.JOBS)
    limits.require_between("wait", wait, 0, 10**6)
    items = carpet_files(carpets) if isinstance(carpets, str | os.PathLike) else carpets
    done: dict[str, bytes | None] = {}
    outcomes: list[_Summary] = []
    failure: list[Exception] = []

    def note(record: Record) -> None:
        if record["points"] != points:
            raise InputError(f"{output} was made with points = {record['points']}, not {points}")
        if tuple(made := record.get("recorded", ())) != extras:
            raise InputError(
                f"{output} was made to record {', '.join(made) or 'nothing more'}, not "
                f"{', '.join(extras) or 'nothing more'}. Write to a new file"
            )
        # A release that has no such key refused some files that can now be read.
        is_outdated = "recorded" not in record and record["carpet"] is None
        done[record["source"]] = None if is_outdated else _fingerprint(record["carpet"])
        outcomes.append(_Summary(*(record.get(key) for key in _Summary._fields)))
        if progress:
            progress()

    def pending() -> Iterator[Job]:
        try:
            for source, carpet in _opened(items):
                data = None if isinstance(carpet, str) else carpet.to_dict()
                if source not in done:
                    yield Job(source, carpet, points, extras)
                elif done[source] is None:
                    if data:
                        warnings.warn(
                            f"{source} can now be read; delete its record's line to solve it",
                            stacklevel=1,
                        )
                elif done[source] != _fingerprint(data):
                    raise InputError(
                        f"{output} already records something else as {source}. "
                        "Write to a new file, or delete that record's line"
                    )
        except Exception as error:  # raised once the carpets under way have been recorded
            failure.append(error)

    with _pool(scheduler, jobs, wait) as pool, appending(Path(output), note) as append:
        resumed = len(outcomes)
        try:
            for finished in in_order(pool, examine, pending(), _give_up):
                append(finished)
                note(finished)
        except GlvarError as error:
            kept = f"{output} holds {counted(len(outcomes), 'record')}"
            raise type(error)(f"{error}. {kept}, and the same command resumes") from None
    if failure:
        raise failure[0]
    histogram = Counter(o.transitions for o in outcomes if o.transitions is not None)
    return Survey(
        records=len(outcomes),
        resumed=resumed,
        errors=sum(o.error is not None for o in outcomes),
        failed_checks=sum(o.ok is False for o in outcomes),
        conjectural=sum(o.status == "conjectural" for o in outcomes),
        max_gap=max((o.max_gap for o in outcomes if o.max_gap is not None), default=None),
        not_counted=sum(o.transitions is None and o.error is None for o in outcomes),
        transitions=dict(sorted(histogram.items())),
        max_bound_gap=max(
            (o.max_bound_gap for o in outcomes if o.max_bound_gap is not None), default=None
        ),
    )


def _extras(record: str | Iterable[str], points: int) -> tuple[str, ...]:
    names = {record} if isinstance(record, str) else set(record)
    for name in names - set(EXTRAS):
        raise InputError(f"a survey can record {', '.join(EXTRAS)}; not {quoted(name)}")
    if not points and names & CURVE_NAMES.keys():
        raise InputError("a curve is recorded on the grid, so points must not be 0")
    return tuple(name for name in EXTRAS if name in names)


def _holds_a_carpet(path: Path) -> bool:
    try:
        load(path)
    except InputError as error:
        warnings.warn(f"left out a text file that is no carpet: {error}", stacklevel=1)
        return False
    return True


def carpet_files(folder: PathLike) -> list[Path]:
    """The carpet files of a folder, by name. A .txt file may well be something else."""
    try:
        paths = sorted(Path(folder).iterdir())
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}") from None
    files = [p for p in paths if p.suffix.lower() in SUFFIXES and not p.name.startswith(".")]
    files = [p for p in files if p.suffix.lower() != ".txt" or _holds_a_carpet(p)]
    if not files:
        raise InputError(f"the folder {folder} has no file ending in {', '.join(SUFFIXES)}")
    return files


def _opened(items: Iterable[FractalSet | PathLike]) -> Iterator[tuple[str, FractalSet | str]]:
    """Each item's label, with its carpet or the reason why it has none."""
    seen: Counter[str] = Counter()
    for number, item in enumerate(items, 1):
        if not isinstance(item, str | os.PathLike):
            yield (
                f"#{number}",
                item if isinstance(item, FractalSet) else "this item is not a Carpet",
            )
            continue
        name = Path(item).name
        seen[name] += 1
        source = name if seen[name] == 1 else f"{name} ({seen[name]})"
        try:
            yield source, load(item)
        except InputError as error:
            yield source, without_options(str(error).removeprefix(f"{os.fspath(item)}: "))


def _fingerprint(carpet: Mapping[str, Any] | None) -> bytes:
    return hashlib.sha256(
        json.dumps(carpet and of_the_set(carpet), sort_keys=True).encode()
    ).digest()


def _give_up(job: Job) -> Record:
    return unsolved(job) | {"error": GIVEN_UP}


def _pool(scheduler: str | None, jobs: int | None, wait: float) -> AbstractContextManager[Pool]:
    if scheduler is None:
        return local_pool(jobs)
    require_extra("distributed", "Dask", "cluster")
    from glvar.surveys.pools.cluster import cluster_pool

    return cluster_pool(scheduler, jobs, wait)
