"""Vectors of weights on the maps, as a table for people."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from glvar.arrays import Floats, Indices, numbered
from glvar.blocks import WEIGHT, Advice, Table
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import brief
from glvar.display import decimal_text, heaviest

_PLAIN_FRACTION = 16
_UNGROUPED = 12  # maps
_SAME_WEIGHT = 7  # digits; a table shows fewer

MOST_SHOWN = 40


def weights_table(carpet: Carpet, vectors: Mapping[str, Floats]) -> list[str | Table]:
    """Weight vectors side by side: all maps of a small carpet, the heaviest of a large one.

    In a large one, maps of one size that have the same weights share a row.
    """
    weights = np.array(list(vectors.values()))
    groups = (
        _alike(carpet, weights)
        if len(carpet.scales) > _UNGROUPED
        else np.arange(len(carpet.scales))
    )
    _, firsts, sizes = np.unique(groups, return_index=True, return_counts=True)
    shown = sorted(heaviest(weights[:, firsts] * sizes, MOST_SHOWN), key=firsts.__getitem__)
    rows = [
        {"map": i + 1, "size": " × ".join(map(length_text, carpet.sides[i]))}
        | {"copies": carpet.counts[i], "alike": size}
        | {name: vector[i] for name, vector in vectors.items()}
        for i, size in zip(firsts[shown].tolist(), sizes[shown].tolist(), strict=True)
    ]
    columns, remarks = {"map": ("map", "d"), "size": ("size", "")}, list[str | Table]()
    if max(carpet.counts) > 1:
        columns["copies"] = "copies", "d"
    if sizes[shown].max() > 1:
        columns["maps alike"] = "alike", "d"
        remarks.append("A row gives the first of the maps that are alike, and the weight of each.")
    table = Table(columns | {name: (name, WEIGHT) for name in vectors}, rows)
    return [table, *remarks, *_left_out(len(carpet.scales) - int(sizes[shown].sum()))]


def listed_weights(
    sides: Sequence[Sequence[Fraction]], vectors: Mapping[str, Floats]
) -> list[str | Table]:
    """The same for maps that need not form a carpet. A map's weight is that of all its copies."""
    rows = [
        {"map": i + 1, "size": " × ".join(length_text(abs(side)) for side in sides[i])}
        | {name: vector[i] for name, vector in vectors.items()}
        for i in heaviest(np.array(list(vectors.values())), MOST_SHOWN)
    ]
    columns = {"map": ("map", "d"), "size": ("size", "")}
    table = Table(columns | {name: (name, WEIGHT) for name in vectors}, rows)
    return [table, *_left_out(len(sides) - len(rows))]


def _left_out(maps: int) -> list[str | Table]:
    return (
        [f"{maps:,} lighter maps are left out.", Advice("--format json has all.")] if maps else []
    )


def _alike(carpet: Carpet, weights: Floats) -> Indices:
    mantissas, exponents = np.frexp(weights)
    counts = [math.log(count) for count in carpet.counts]
    keys = *carpet.logs.T, counts, *mantissas.round(_SAME_WEIGHT), *exponents
    return numbered(np.column_stack(keys))


def length_text(length: Fraction) -> str:
    """As it was most likely typed: 1/4, but 0.028 and not 7/250."""
    decimal = decimal_text(length)
    is_plain = length.denominator <= _PLAIN_FRACTION or (length.numerator == 1 and len(decimal) > 6)
    return brief(length) if is_plain or len(decimal) > _PLAIN_FRACTION else decimal
