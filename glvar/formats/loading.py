"""A carpet from a file or a built-in name."""

import inspect
import os
import traceback
import warnings
from difflib import get_close_matches
from itertools import takewhile
from pathlib import Path
from typing import Any

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.draft import Rescale, snap_tolerance
from glvar.carpets.numbers import Number
from glvar.carpets.sets import FractalSet, with_notes
from glvar.carpets.standings import not_listed
from glvar.carpets.system import KINDS
from glvar.display import quoted
from glvar.errors import InputError
from glvar.formats.examples import example_data, examples
from glvar.formats.files import PathLike, read_text
from glvar.formats.fractint import parse_ifs
from glvar.formats.patterns import grid_read
from glvar.formats.schema import built, tidy
from glvar.formats.spreadsheet import parse_csv
from glvar.formats.structured import parse_json, parse_toml

SUFFIXES = (".toml", ".json", ".csv", ".tsv", ".txt", ".ifs")

_TABLES = (".csv", ".tsv", ".txt")
#: For the suffixes of some formats that glvar does not read, how to bring such a file in.
_WAYS_IN = {
    "xlsx xlsm xls ods numbers": "Save the sheet as CSV",
    "npy npz": "In Python, use glvar.Carpet.from_grid(numpy.load(path))",
    "png jpg jpeg gif bmp tif tiff webp pbm pgm ppm": "For an image with one pixel to a cell, use "
    "glvar.Carpet.from_grid(numpy.array(PIL.Image.open(path).convert('L')) < 128) in Python",
}
#: A carpet, the path of its file, or a built-in name.
CarpetLike = Carpet | PathLike


#: The same, for a call that takes a set of any class.
SetLike = FractalSet | PathLike


def as_set(source: SetLike) -> FractalSet:
    """What every public call takes. The caller never sees a loaded set, so its notes warn."""
    if isinstance(source, Carpet | FractalSet):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a carpet, a path or a built-in name, not {quoted(source)}")
    found: FractalSet = load(source)
    for note in found.notes:
        warnings.warn(note, stacklevel=_depth_of_the_caller())
    return found


def _depth_of_the_caller() -> int:
    """The `stacklevel` of the first frame outside glvar."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    inside = takewhile(lambda frame: frame.f_globals.get("__name__", "")[:6] == "glvar.", frames)
    return len(list(inside))


def as_carpet(source: SetLike, question: str) -> Carpet:
    """For a question about one system of maps. It is refused by name for any other set."""
    found = as_set(source)
    if not isinstance(found, Carpet) or found.kind not in KINDS:
        raise InputError(not_listed(question, found.kind))
    return found


def load(
    source: PathLike, *, entry: str | None = None, snap: Number | None = None, rescale: bool = False
) -> Any:
    """Read a carpet from a TOML, JSON, CSV, text or .ifs file, or take a built-in one by name.

    `entry` chooses among the entries of an .ifs file. `snap` replaces each decimal by the simplest
    fraction within that distance. `rescale` fits a system in other units to the unit square, as is
    always done for CSV and .ifs. The carpet's `notes` list what was changed. A file with a graph
    gives a `SoficCarpet`, and one with chances a `RandomCarpet`.

    >>> load("six-transitions")
    <Carpet 'six-transitions': gatzouras-lalley, 5 maps>
    """
    snap_tolerance(snap)
    path = Path(source)
    suffix = path.suffix.lower()
    notes: list[str] = []
    try:
        if entry is not None and suffix != ".ifs":
            raise InputError("is not an .ifs file, so it has no entries to choose from")
        data = {"name": path.stem} | tidy(_read(source, entry, notes))
        usual: Rescale = "usual" if suffix in (*_TABLES, ".ifs") else "no"
        carpet = built(data, snap, "asked" if rescale else usual)
    except InputError as error:
        raise type(error)(f"{os.fspath(source)[:300]}: {error}") from None
    return with_notes(carpet, notes)


def _read(source: PathLike, entry: str | None, notes: list[str]) -> Any:
    name, path = os.fspath(source), Path(source)
    if name.lower() in examples() and not os.path.isfile(path):
        return example_data(name.lower())
    if not os.path.exists(path):
        close = get_close_matches(name[:100], examples(), 1)
        advice = f"Did you mean '{close[0]}'?" if close else "'glvar examples' lists those"
        raise InputError(f"is neither a file nor a built-in example. {advice}")
    require_known_suffix(suffix := path.suffix.lower())
    text = read_text(path, limits.FILE_BYTES, notes)
    if suffix == ".ifs":
        return parse_ifs(text, entry, notes)
    if suffix in _TABLES:
        return parse_csv(text, notes)
    data = parse_json(text) if suffix == ".json" else parse_toml(text)
    return _from_a_list(data, notes) if isinstance(data, list) and data else data


def require_known_suffix(suffix: str) -> None:
    if suffix not in SUFFIXES:
        ways = [advice for suffixes, advice in _WAYS_IN.items() if suffix[1:] in suffixes.split()]
        known = f"a carpet file's name must end in one of {', '.join(SUFFIXES)}"
        raise InputError(". ".join([known, *ways]))


def _from_a_list(items: list[Any], notes: list[str]) -> dict[str, Any]:
    """A bare list holds maps if it has keys, and is otherwise a pattern."""
    if isinstance(items[0], dict):
        return {"maps": items}
    notes.append(f"the file is a bare list, so it was read as a pattern: {grid_read(items)}")
    return {"pattern": items}
