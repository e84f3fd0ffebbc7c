"""Survey results as JSON Lines: one record to a line, written as the survey goes."""

import json
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import filelock

from glvar import limits
from glvar.errors import InputError
from glvar.formats.files import PathLike, writing
from glvar.formats.schema import FORMAT_VERSION, require_version

Record = dict[str, Any]

_OPENING = json.dumps({"format_version": FORMAT_VERSION})[:-1].encode() + b', "source": '
_KEYS = {"format_version", "source", "carpet", "points", "transitions", "max_gap", "ok", "error"}


def read_survey(path: PathLike) -> Iterator[Record]:
    """The records of a survey file. A last line that an interruption cut short is left out."""
    return (record for record, _ in _scan(Path(path)))


def _scan(path: Path) -> Iterator[tuple[Record, int]]:
    """Each record, and the position at which its text ends."""
    try:
        with path.open("rb") as file:
            lines = iter(lambda: file.readline(2 * limits.FILE_BYTES), b"")
            for number, line in enumerate(lines, 1):
                if line.strip() and (record := _parse(line, f"{path}, line {number}")):
                    yield record, file.tell() - len(line) + len(line.rstrip())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _parse(line: bytes, where: str) -> Record | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        if not line.endswith(b"\n") and _OPENING.startswith(line[: len(_OPENING)]):
            return None
        record = None
    if isinstance(record, dict) and "format_version" in record:
        require_version(record["format_version"])
        if record.keys() >= _KEYS and isinstance(record["source"], str):
            return record
    raise InputError(f"{where} is not a survey record. The file was left as it is")


@contextmanager
def appending(
    path: Path, on_record: Callable[[Record], None]
) -> Iterator[Callable[[Record], None]]:
    """Pass the records already there to `on_record`, then give a function that adds one."""
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: a survey needs an ordinary file")
    with writing(path):
        file = path.open("ab", buffering=0)
    with file, _locked(path):
        end: int | None = 0
        for record, end in _scan(path):  # noqa: B007  (the last position is wanted)
            on_record(record)

        def append(record: Record) -> None:
            nonlocal end
            line = json.dumps({"format_version": FORMAT_VERSION} | record, allow_nan=False) + "\n"
            with writing(path):
                if end is not None:  # drop what an interruption left after the last record
                    file.truncate(end)
                    line, end = "\n" * (end > 0) + line, None
                rest = line.encode()
                while rest:
                    rest = rest[file.write(rest) :]
                os.fsync(file.fileno())

        yield append


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock on a hidden file beside the survey. It ends with the process, if not before."""
    target = path.resolve()
    # Without flock, filelock would use a marker file, which outlives a survey that is killed.
    lock = filelock.FileLock(target.with_name(f".{target.name}.lock"), fallback_to_soft=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"another survey is writing to {path}") from None
    except (OSError, NotImplementedError):  # some network file systems have no locks
        warnings.warn(f"{path} cannot be locked; run one survey on it at a time", stacklevel=1)
    try:
        yield
    finally:
        lock.release()
