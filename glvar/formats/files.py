"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from glvar.display import as_ranges
from glvar.errors import InputError

PathLike = str | os.PathLike[str]

END_OF_FILE = "\x1a"  # Ctrl-Z ends the files of DOS programs, and anything may follow it

_MOST_RUNS = 50
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark begins this one
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path, limit: int, notes: list[str]) -> str:
    """The file's text with plain line ends. A guess at its encoding is added to `notes`."""
    try:
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            raw = b"" if too_large else file.read(limit + 1)  # a pipe states no size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if too_large or len(raw) > limit:
        raise InputError(f"is larger than the limit of {limit // 2**20} MiB")
    encoding = _encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if END_OF_FILE in raw[: error.start].decode(encoding, errors="replace"):
            text = raw.decode(encoding, errors="replace")
        elif encoding == "utf-8":
            text = raw.decode("cp1252", errors="replace")
            notes.append("the file is not UTF-8, so it was read as Windows-1252")
        else:
            raise InputError(f"is not valid {encoding} text; save it as UTF-8") from None
    if "\0" in text.partition(END_OF_FILE)[0]:
        raise InputError("is not a text file. Save a spreadsheet as CSV first")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip(END_OF_FILE)
    if not text.strip():
        raise InputError("is empty")
    return text


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:2000].partition(END_OF_FILE.encode())[0]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def note_lines(notes: list[str], what: str, lines: Sequence[int]) -> None:
    """Name the lines that were not read as maps, with runs of them as ranges."""
    if lines:
        notes.append(f"{what}: {as_ranges(lines, _MOST_RUNS)}")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def require_writable(path: PathLike) -> None:
    """Refuse, before the work, a place where a file clearly cannot be written."""
    with writing(given := Path(path)):
        folder = given.resolve().parent
        if given.is_dir():
            raise InputError(f"cannot write {given}: it is a folder")
        if not folder.is_dir():
            raise InputError(f"cannot write {given}: there is no folder {given.parent}")
        if not given.exists() and not os.access(folder, os.W_OK):
            raise InputError(f"cannot write {given}: its folder is not writable")


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    given = Path(path)
    with writing(given):
        if given.exists() and not given.is_file():  # a device or a pipe must not be replaced
            given.write_bytes(content)
            return
        target = given.resolve()
        temporary = target.with_name(f".glvar-{secrets.token_hex(6)}.tmp")
        try:
            with temporary.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
