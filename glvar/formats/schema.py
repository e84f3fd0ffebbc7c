"""The one schema of carpet files: columns, maps or a grid, and perhaps a name."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from glvar.carpets.carpet import Carpet, columns_draft, grid_draft, maps_draft
from glvar.carpets.mending import Draft
from glvar.carpets.reading import listed
from glvar.display import quoted
from glvar.errors import InputError

FORMAT_VERSION = 1

_FORMS = ("columns", "maps", "pattern")
_LENGTHS = ("widths", "heights", "depths")
_SYNONYMS = {"matrix": "scale"}
_ITEM_KEYS = {"columns": (("width", "heights"), ("counts",)), "maps": (("scale", "shift"), ())}


def tidy(data: object) -> dict[str, Any]:
    """Check the keys, and return the data with the keys in lower case."""
    top = _table(data, "the carpet", (), (*_FORMS, *_LENGTHS, "name", "format_version"))
    require_version(top.get("format_version", FORMAT_VERSION))
    forms = [form for form in _FORMS if form in top]
    if len(forms) != 1:
        found = " and ".join(map(repr, forms)) or "none"
        raise InputError(f"give exactly one of 'columns', 'maps' and 'pattern'; found {found}")
    (form,) = forms
    if not isinstance(top.get("name", ""), str | int):
        raise InputError("'name' must be text")
    if form != "pattern":
        for key in top.keys() & {*_LENGTHS}:
            raise InputError(f"the key '{key}' belongs with 'pattern', not with '{form}'")
        top[form] = [
            _table(item, f"{form[:-1]} {number}", *_ITEM_KEYS[form])
            for number, item in enumerate(listed(top[form], form), 1)
        ]
    return top


def draft(data: Mapping[str, Any]) -> Draft[Carpet]:
    """The carpet that tidy data describes, ready to build."""
    name = str(data["name"]) if "name" in data else None
    if "pattern" in data:
        return grid_draft(Carpet, data["pattern"], [data.get(key) for key in _LENGTHS], name)
    if "maps" in data:
        return maps_draft(Carpet, [(m["scale"], m["shift"]) for m in data["maps"]], name)
    keys = ("width", "heights", "counts")
    columns = [[column[key] for key in keys if key in column] for column in data["columns"]]
    return columns_draft(Carpet, columns, name)


def from_dict(data: object) -> Carpet:
    """The carpet that data in the file schema describes; the inverse of `Carpet.to_dict`."""
    return draft(tidy(data)).build()


def require_version(version: object, newest: int = FORMAT_VERSION) -> int:
    """The version as a number. Refuse a format that this release does not know."""
    for known in range(1, newest + 1):
        if str(version) in (f"{known}", f"{known}.0"):
            return known
    readable = "version 1" if newest == 1 else f"versions 1 to {newest}"
    raise InputError(f"'format_version' is {quoted(version)}, and this glvar reads {readable}")


def _table(
    data: object, where: str, required: Sequence[str], optional: Sequence[str]
) -> dict[str, Any]:
    known = (*required, *optional)
    if not isinstance(data, Mapping):
        raise InputError(f"{where} must be a table of keys and values, not {quoted(data)}")
    table = {}
    for given, value in data.items():
        key = str(given).strip().lower()
        key = _SYNONYMS.get(key, key)
        if key not in known:
            close = get_close_matches(key[:40], known, 1)
            mend = f"Did you mean '{close[0]}'?" if close else f"The keys are {', '.join(known)}"
            raise InputError(f"{where} has an unknown key {quoted(given)}. {mend}")
        if key in table:
            raise InputError(f"{where} has the key '{key}' twice")
        table[key] = value
    table = {key: value for key, value in table.items() if value is not None}
    for key in required:
        if key not in table:
            raise InputError(f"{where} lacks the key '{key}'")
    return table
