"""Probabilities for the maps, and the merging of a map that is listed twice."""

import re
from fractions import Fraction

from glvar.carpets.builders import Description
from glvar.carpets.irrationals import Rounded, rounding_note
from glvar.carpets.maps import Map, fields_of, maps_of
from glvar.carpets.numbers import brief, exact
from glvar.carpets.reading import Vector, listed
from glvar.carpets.separation import exact_sum
from glvar.display import counted
from glvar.errors import InputError

_MOST_NAMED = 10
_DECIMAL_COMMA = re.compile(r"\d+,\d+")


def probabilities(given: object, size: int) -> tuple[Vector, list[str]]:
    """One weight for each listed map, scaled to add up to 1; and a note, if that changed them."""
    values = listed(given, "p")
    if len(values) != size:
        has = counted(len(values), "weight")
        raise InputError(f"the carpet lists {counted(size, 'map')}, but has {has}")
    weights, notes = [], dict[str, None]()
    for number, value in enumerate(values, 1):
        if value is None or (isinstance(value, str) and not value.strip()):
            raise InputError(f"map {number} has no weight")
        weights.append(exact(value, f"the weight of map {number}"))
        if isinstance(weights[-1], Rounded):
            notes[rounding_note(value)], weights[-1] = None, Fraction(weights[-1])
        if weights[-1].numerator < 0:
            raise InputError(f"map {number} has the negative weight {brief(weights[-1])}")
    total = exact(exact_sum(weights), "the sum of the weights")
    if total == 0:
        raise InputError("every weight is 0")
    if total == 1:
        return tuple(weights), [*notes]
    scaled = tuple(exact(weight / total, "a scaled weight") for weight in weights)
    scaling = f"the weights add up to {brief(total)}, so they were scaled to add up to 1"
    return scaled, [*notes, scaling]


def weighed(found: Description, given: object) -> Description:
    """The description with these weights. A fault in them is kept for a call that needs them."""
    if given is None:
        return found
    try:
        weights, notes = probabilities(given, len(found.scales))
    except InputError as fault:
        return found._replace(weights_fault=str(fault))
    return found._replace(weights=weights, notes=(*found.notes, *notes))


def merged(found: Description) -> Description:
    """Each map once, with the weights of its repeats added up."""
    if found.shifts is None:
        return found
    first: dict[Map, int] = {}
    leaders = [first.setdefault(own, index) for index, own in enumerate(maps_of(found))]
    repeats = [f"map {m + 1} repeats map {n + 1}" for m, n in enumerate(leaders) if m != n]
    if not repeats:
        return found
    if len(repeats) > _MOST_NAMED:
        repeats[_MOST_NAMED:] = [f"and {len(repeats) - _MOST_NAMED:,} more"]
    totals = dict.fromkeys(first.values(), Fraction(0))
    for leader, weight in zip(leaders, found.weights or (), strict=False):
        totals[leader] += weight
    return found._replace(
        **fields_of(list(first)),
        counts=(1,) * len(first),
        weights=found.weights and tuple(totals.values()),
        notes=(*found.notes, f"merged the maps that are listed twice: {', '.join(repeats)}"),
    )


def numbers_in(text: str) -> list[str]:
    """The numbers in a text. Where something else separates them, a comma is a decimal comma.

    >>> numbers_in("1/4, 3/4"), numbers_in("0,5;0,5"), numbers_in("0,25, 0,75")
    (['1/4', '3/4'], ['0,5', '0,5'], ['0,25', '0,75'])
    """
    text = text.strip(" ()[],;")
    words = re.split(r",?\s+", text)
    if ";" not in text and len(words) > 1 and all(map(_DECIMAL_COMMA.fullmatch, words)):
        return words
    return re.split(r"\s*;\s*" if ";" in text else r"\s*,\s*", text)
