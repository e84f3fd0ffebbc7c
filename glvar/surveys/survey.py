"""Many carpets in parallel, each recorded as it is done."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from glvar import limits
from glvar.api.dimensions import dimensions
from glvar.api.spectrum import spectrum
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import DOMINATED, Carpet
from glvar.display import Result, counted
from glvar.duality.shape import transitions
from glvar.errors import GlvarError, InputError, require_extra
from glvar.formats.files import PathLike
from glvar.formats.loading import SUFFIXES, load
from glvar.geometry.theta import theta_grid
from glvar.surveys.journal import Record, appending
from glvar.surveys.pools.dispatch import TRIES, Pool, in_order
from glvar.surveys.pools.local import local_pool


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
    max_bound_gap: float | None  # between a stage value and its bound


@dataclass(frozen=True)
class _Task:
    source: str
    carpet: Carpet | str  # or the reason why there is none
    points: int


class _Outcome(NamedTuple):
    """What the summary needs of a record."""

    error: str | None
    ok: bool | None
    status: str | None
    max_gap: float | None
    transitions: int | None
    max_bound_gap: float | None


def survey(
    carpets: PathLike | Iterable[Carpet | PathLike],
    output: PathLike,
    *,
    points: int = 9,
    jobs: int | None = None,
    scheduler: str | None = None,
    wait: float = 30,
    progress: Progress | None = None,
) -> Survey:
    """Record each carpet of a folder or an iterable in the JSON Lines file `output`.

    Each is solved on a grid of `points` values of θ and inside each part of its partition, or not
    at all if `points` is 0. Running the same survey again resumes it. `jobs` defaults to every
    core; `scheduler` is the address of a Dask scheduler, to use its cluster instead. A cluster
    with no workers is given `wait` seconds to find one.
    """
    limits.require_between("points", points, 0, limits.POINTS)
    if jobs is not None:
        limits.require_between("jobs", jobs, 1, 1024)
    limits.require_between("wait", wait, 0, 10**6)
    items = carpet_files(carpets) if isinstance(carpets, str | os.PathLike) else carpets
    done: dict[str, bytes] = {}
    outcomes: list[_Outcome] = []
    failure: list[Exception] = []

    def note(record: Record) -> None:
        if record["points"] != points:
            raise InputError(f"{output} was made with points = {record['points']}, not {points}")
        done[record["source"]] = _fingerprint(record["carpet"])
        outcomes.append(_Outcome(*(record.get(key) for key in _Outcome._fields)))
        if progress:
            progress()

    def pending() -> Iterator[_Task]:
        try:
            for source, carpet in _opened(items):
                data = None if isinstance(carpet, str) else carpet.to_dict()
                if source not in done:
                    yield _Task(source, carpet, points)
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
            for record in in_order(pool, _examine, pending(), _give_up):
                append(record)
                note(record)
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
        transitions=dict(sorted(histogram.items())),
        max_bound_gap=max(
            (o.max_bound_gap for o in outcomes if o.max_bound_gap is not None), default=None
        ),
    )


def carpet_files(folder: PathLike) -> list[Path]:
    """The carpet files of a folder, by name."""
    try:
        paths = sorted(Path(folder).iterdir())
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}") from None
    files = [p for p in paths if p.suffix.lower() in SUFFIXES and not p.name.startswith(".")]
    if not files:
        raise InputError(f"the folder {folder} has no file ending in {', '.join(SUFFIXES)}")
    return files


def _opened(items: Iterable[Carpet | PathLike]) -> Iterator[tuple[str, Carpet | str]]:
    """Each item's label, with its carpet or the reason why it has none."""
    seen: Counter[str] = Counter()
    for number, item in enumerate(items, 1):
        if not isinstance(item, str | os.PathLike):
            yield f"#{number}", item if isinstance(item, Carpet) else "this item is not a Carpet"
            continue
        name = Path(item).name
        seen[name] += 1
        source = name if seen[name] == 1 else f"{name} ({seen[name]})"
        try:
            yield source, load(item)
        except InputError as error:
            yield source, str(error).removeprefix(f"{os.fspath(item)}: ")


def _fingerprint(carpet: object) -> bytes:
    return hashlib.sha256(json.dumps(carpet, sort_keys=True).encode()).digest()


def _unsolved(task: _Task) -> Record:
    record: Record = {"source": task.source, "points": task.points}
    record |= dict.fromkeys(("carpet", "notes", "class", "status", "dimensions", "transitions"))
    record |= dict.fromkeys(("max_gap", "ok", "error", "max_bound_gap"))
    if isinstance(carpet := task.carpet, str):
        return record | {"error": carpet}
    record |= {"carpet": carpet.to_dict(), "notes": list(carpet.notes)}
    return record | {"class": carpet.kind, "status": carpet.status}


def _give_up(task: _Task) -> Record:
    return _unsolved(task) | {"error": f"its worker died on each of {TRIES} tries"}


def _examine(task: _Task) -> Record:
    """One record. Whatever goes wrong with a carpet is recorded, and stops nothing."""
    record, carpet, points = _unsolved(task), task.carpet, task.points
    if isinstance(carpet, str):
        return record
    try:
        known = asdict(dimensions(carpet))
        record["dimensions"] = {
            k: v for k, v in known.items() if k not in ("kind", "spectrum_status")
        }
        inside = []
        if carpet.kind in (*DOMINATED, "self-similar"):
            shape = transitions(carpet)
            record["transitions"] = len(shape.transitions)
            inside = [(part.theta_min + part.theta_max) / 2 for part in shape.parts]
        if points:
            curve = spectrum(carpet, [*theta_grid(points), *inside])
            record["ok"] = curve.ok
            record["max_gap"] = _largest(curve.gap)
            record["max_bound_gap"] = _largest(curve.bound - curve.value)
    except Exception as error:
        expected = isinstance(error, GlvarError)
        record["error"] = str(error) if expected else f"{type(error).__name__}: {error}"
    return record


def _largest(misses: Floats) -> float | None:
    return None if np.isnan(misses).all() else float(abs(misses).max())


def _pool(scheduler: str | None, jobs: int | None, wait: float) -> AbstractContextManager[Pool]:
    if scheduler is None:
        return local_pool(jobs)
    require_extra("distributed", "Dask", "cluster")
    from glvar.surveys.pools.cluster import cluster_pool

    return cluster_pool(scheduler, jobs, wait)
