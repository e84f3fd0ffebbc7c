"""A carpet as a design in each of the three forms, with its axes as they were given."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, pairwise
from typing import cast

import numpy as np

from glvar import limits
from glvar.arrays import run_labels
from glvar.carpets.carpet import Carpet
from glvar.carpets.maps import Interval, Map, maps_of
from glvar.carpets.numbers import exact, exact_text
from glvar.carpets.operations import as_given, placed
from glvar.carpets.system import EXCHANGED, occurring, projected_classes
from glvar.errors import InputError
from glvar.explorer.design import Cell, Design, in_reading_order, within_limits
from glvar.explorer.lines import Listed, written


def design_of(carpet: Carpet) -> Design:
    """In the handiest form that the carpet has. Every carpet is columns or maps."""
    found = in_form(within_limits(carpet), "grid" if carpet.shifts else "columns")
    return found or cast(Design, in_form(carpet, "maps"))


def in_form(carpet: Carpet, form: str, typed: Sequence[str] = ()) -> Design | None:
    """`typed` has each listed map's weight as text. It is kept even if they make no measure."""
    weights = list(typed) or _texts(carpet.weights or ()) or [""] * len(carpet.scales)
    if form == "columns":
        found = _as_columns(carpet, weights)
    elif sum(carpet.counts) > limits.EXPLORED_MAPS:
        found = None
    else:
        given = as_given(carpet) if carpet.shifts else placed(carpet)
        shares = list(chain(*map(_shared, weights, carpet.counts)))
        found = (_as_grid if form == "grid" else _as_maps)(maps_of(given), shares)
    return found and replace(found, form=form, name=(carpet.name or "carpet")[:200])


def _shared(weight: str, copies: int) -> list[str]:
    with suppress(InputError):
        weight = str(exact(weight) / copies) if copies > 1 else weight
    return [weight] * copies


def _texts(numbers: Iterable[Fraction]) -> list[str]:
    """Never as decimals, which could be taken for rounded ones."""
    return list(map(str, numbers))


def _as_maps(maps: Sequence[Map], weights: Sequence[str]) -> Design:
    listed = [
        Listed(line, _texts(own.scale), _texts(own.shift), weight, turns=own.turns)
        for line, (own, weight) in enumerate(zip(maps, weights, strict=True))
    ]
    return Design(text=written(listed))


def _as_columns(carpet: Carpet, weights: Sequence[str]) -> Design | None:
    if carpet.column_sizes:
        labels = run_labels(carpet.column_sizes)
    elif (
        occurring(carpet) == ((0,),)
        and carpet.dimension == 2
        and not carpet.reflected
        and EXCHANGED not in carpet.notes
    ):
        labels = projected_classes(carpet, (0,))
    else:
        return None
    listed = []
    for m in np.argsort(labels, kind="stable").tolist():
        width, height = map(exact_text, carpet.scales[m])
        listed.append(Listed(labels[m], [width], [height], weights[m], str(carpet.counts[m])))
    return Design(text=written(listed))


def _as_grid(maps: Sequence[Map], weights: Sequence[str]) -> Design | None:
    places, sizes, lengths = [], [1, 1, 1], ["", "", ""]
    for axis in range(len(maps[0].scale)):
        spans = [(own.shift[axis], own.shift[axis] + own.scale[axis]) for own in maps]
        if not (cells := _intervals(spans, limits.EXPLORED_GRID[axis])):
            return None
        places.append([cells.index(span) for span in spans])
        steps = [end - start for start, end in cells]
        sizes[axis], lengths[axis] = len(cells), ", ".join(_texts(steps)) * (len(set(steps)) > 1)
    if any(own.turns for own in maps):
        return None
    chosen = [cast(Cell, (*cell, 0)[:3]) for cell in zip(*places, strict=True)]
    cells_chosen = in_reading_order(dict(zip(chosen, weights, strict=True)))
    return Design(sizes=cast(Cell, tuple(sizes)), cells=cells_chosen, lengths=tuple(lengths))


def _intervals(spans: Sequence[Interval], most: int) -> list[Interval]:
    """The cells of a grid along one axis: even ones, if the spans are such. There may be none."""
    side = spans[0][1] - spans[0][0]
    edges = sorted({Fraction(0), Fraction(1), *chain(*spans)})
    if side.numerator == 1 and all(
        end - start == side and start % side == 0 for start, end in spans
    ):
        edges = [n * side for n in range(min(side.denominator, most + 1) + 1)]
    cells = list(pairwise(edges))
    return cells if set(spans) <= set(cells) and len(cells) <= most else []
