"""The one schema of carpet files: columns, maps, a pattern or digits, with name and weights.

A rule on the words makes a sofic carpet, and a list of carpets with chances makes a random one.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from functools import partial
from itertools import chain
from typing import Any

from glvar.carpets import rules
from glvar.carpets.carpet import Carpet, columns_draft, digits_draft, grid_draft, maps_draft
from glvar.carpets.draft import Draft, Rescale
from glvar.carpets.grids import LENGTHS
from glvar.carpets.numbers import Number
from glvar.carpets.random import RandomCarpet
from glvar.carpets.reading import is_list, listed
from glvar.carpets.sets import FractalSet
from glvar.carpets.sofic import SoficCarpet, sofic_draft
from glvar.display import quoted
from glvar.errors import InputError

FORMAT_VERSION = 1

#: Each form, and the keys that go with it.
_FORMS = {"columns": (), "maps": (), "pattern": LENGTHS, "digits": ("m", "n", "bases")}
_CARPET_KEYS = *_FORMS, *chain(*_FORMS.values()), "p", "name"
_SYNONYMS = {"matrix": "scale"} | dict.fromkeys(("probability", "probabilities", "weights"), "p")
_RULES = {"follows": rules.by_table, "forbidden": rules.by_forbidden_words}
_ITEM_KEYS = {
    "columns": (("width", "heights"), ("counts", "p")),
    "maps": (("scale",), ("shift", "p", "from", "to")),
}


def tidy(data: object) -> dict[str, Any]:
    """Check the keys, and return the data with the keys in lower case."""
    keys = *_CARPET_KEYS, *_RULES, "random", "format_version"
    top = _table(data, "the carpet", (), keys)
    require_version(top.get("format_version", FORMAT_VERSION))
    if not isinstance(top.get("name", ""), str | int):
        raise InputError("'name' must be text")
    if "random" in top:
        return _tidy_choices(top)
    forms = [form for form in _FORMS if form in top]
    if len(forms) != 1:
        found = " and ".join(map(repr, forms)) or "none"
        raise InputError(
            f"give exactly one of 'columns', 'maps', 'pattern' and 'digits'; found {found}"
        )
    (form,) = forms
    for other in _FORMS.keys() - {form}:
        for key in top.keys() & {*_FORMS[other]}:
            raise InputError(f"the key '{key}' belongs with '{other}', not with '{form}'")
    if form == "digits" and top.keys() & {*_FORMS[form]} not in ({"m", "n"}, {"bases"}):
        raise InputError("'digits' needs either 'm' and 'n', or 'bases'")
    if form in _ITEM_KEYS:
        top[form] = [
            _item(item, form, number) for number, item in enumerate(listed(top[form], form), 1)
        ]
        if any("p" in item for item in top[form]):
            if "p" in top:
                raise InputError(f"give 'p' either once, or in each of the {form}; not both")
            top["p"] = [weight for item in top[form] for weight in _own_weights(item)]
    return top


def _tidy_choices(top: dict[str, Any]) -> dict[str, Any]:
    for key in sorted(top.keys() - {"random", "name", "format_version"}):
        raise InputError(
            f"the key '{key}' cannot stand beside 'random'; put it in one of its carpets"
        )
    choices = []
    for number, item in enumerate(listed(top["random"], "random"), 1):
        own = _table(item, f"carpet {number}", ("chance",), _CARPET_KEYS)
        chance = own.pop("chance")
        with _inside(f"carpet {number}"):
            choices.append((tidy(own), chance))
    return top | {"random": choices}


@contextmanager
def _inside(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


def _item(item: object, form: str, number: int) -> dict[str, Any]:
    where = f"{form[:-1]} {number}"
    if form == "maps" and is_list(item):
        item = {"scale": item}
    table = _table(item, where, *_ITEM_KEYS[form])
    if form == "maps" and "shift" not in table:
        rows = listed(table["scale"], where) if is_list(table["scale"]) else [None]
        if not is_list(rows[0]) or len(rows) == len(listed(rows[0], where)) < 3:
            raise InputError(f"{where} lacks the key 'shift'")
    return table


def _own_weights(item: Mapping[str, Any]) -> list[Any]:
    p = item.get("p")
    if "heights" not in item or not is_list(item["heights"]):
        return [p]
    given = list(item["p"]) if is_list(p) else [p]
    return given if len(given) == len(item["heights"]) else [None] * len(item["heights"])


def built(
    data: Mapping[str, Any], snap: Number | None = None, rescale: Rescale = "no"
) -> FractalSet:
    """The set that tidy data describes."""
    name = str(data["name"]) if "name" in data else None
    if "random" in data:
        choices = []
        for number, (own, chance) in enumerate(data["random"], 1):
            with _inside(f"carpet {number}"):
                choices.append((built(own, snap, rescale), chance))
        return RandomCarpet.from_carpets(choices, name=name)
    if (rule := _rule(data)) is None:
        return draft(data).build(snap, rescale)
    plain = draft(data)
    return sofic_draft(SoficCarpet, plain.describe, rule, name, plain.weights).build(snap, rescale)


def _rule(data: Mapping[str, Any]) -> Callable[[int], rules.Rule] | None:
    """The graph on so many listed maps, if the data has one."""
    found: dict[str, Callable[[int], rules.Rule]] = {
        f"'{key}'": partial(read, data[key]) for key, read in _RULES.items() if key in data
    }
    if any("from" in own or "to" in own for own in data.get("maps", ())):
        ends = [(own.get("from"), own.get("to")) for own in data["maps"]]
        found["'from' with 'to'"] = lambda _: rules.by_edges(ends)
    if len(found) > 1:
        raise InputError(f"state the graph in one way only; found {' and '.join(found)}")
    return next(iter(found.values()), None)


def draft(data: Mapping[str, Any]) -> Draft[Carpet]:
    """The carpet that tidy data describes, ready to build."""
    name, p = str(data["name"]) if "name" in data else None, data.get("p")
    if "pattern" in data:
        return grid_draft(Carpet, data["pattern"], [data.get(key) for key in LENGTHS], name, p)
    if "digits" in data:
        bases = data["bases"] if "bases" in data else [data["m"], data["n"]]
        return digits_draft(Carpet, bases, data["digits"], name, p)
    if "maps" in data:
        maps = [(m["scale"], m["shift"]) if "shift" in m else m["scale"] for m in data["maps"]]
        return maps_draft(Carpet, maps, name, p)
    keys = ("width", "heights", "counts")
    columns = [[column[key] for key in keys if key in column] for column in data["columns"]]
    return columns_draft(Carpet, columns, name, p)


def of_the_set(carpet: Mapping[str, Any]) -> dict[str, Any]:
    """The result of `to_dict` without its weights, as every release reads it."""
    return {key: value for key, value in carpet.items() if key != "p"}


def from_dict(data: object) -> Any:
    """The set that data in the file schema describes; the inverse of its `to_dict`."""
    return built(tidy(data))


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
            advice = f"Did you mean '{close[0]}'?" if close else f"The keys are {', '.join(known)}"
            raise InputError(f"{where} has an unknown key {quoted(given)}. {advice}")
        if key in table:
            raise InputError(f"{where} has the key '{key}' twice")
        table[key] = value
    table = {key: value for key, value in table.items() if value is not None}
    for key in required:
        if key not in table:
            raise InputError(f"{where} lacks the key '{key}'")
    return table
