"""The shapes and places of a sofic carpet's maps. Each hypothesis on them is checked exactly."""

from collections.abc import Container
from typing import Protocol

import numpy as np

from glvar import limits
from glvar.arrays import Indices
from glvar.carpets.graphs import Edge, subset_construction
from glvar.carpets.maps import Map
from glvar.carpets.numbers import brief, nearest_floats
from glvar.carpets.separation import first_overlap
from glvar.carpets.validation import Placement, check_contractions
from glvar.display import quoted
from glvar.errors import GeometryError, InputError

_MOST_NAMED = 10


class Mapped(Protocol):
    """A graph with a map on each edge, as `SoficCarpet` holds it."""

    @property
    def maps(self) -> tuple[Map, ...]: ...
    @property
    def edges(self) -> tuple[Edge, ...]: ...
    @property
    def vertices(self) -> tuple[str, ...]: ...
    @property
    def owners(self) -> tuple[int, ...]: ...
    @property
    def dimension(self) -> int: ...


def _used_maps(carpet: Mapped) -> list[Map]:
    return [carpet.maps[m] for m in sorted({edge.label for edge in carpet.edges})]


def is_similar(carpet: Mapped) -> bool:
    """Whether every map on an edge is a similarity."""
    return all(len({*map(abs, own.scale)}) == 1 for own in _used_maps(carpet))


def has_equal_rectangles(carpet: Mapped) -> bool:
    return len({tuple(map(abs, own.scale)) for own in _used_maps(carpet)}) == 1


def is_on_a_grid(carpet: Mapped) -> bool:
    """Whether the maps take the square, unreflected, to the cells of one grid."""
    return has_equal_rectangles(carpet) and all(
        side.numerator == 1 and (shift / side).denominator == 1
        for own in _used_maps(carpet)
        for side, shift in zip(own.scale, own.shift, strict=True)
    )


def column_numbers(carpet: Mapped) -> Indices:
    """For each map, the place of its projection on x among all of them, from the left."""
    keys = [(min(m.shift[0], m.shift[0] + m.scale[0]), m.scale[0]) for m in carpet.maps]
    places = {key: n for n, key in enumerate(sorted(set(keys)))}
    return np.array([places[key] for key in keys])


def require_shapes(carpet: Mapped) -> None:
    """Every map on an edge is wide, unless they are all similarities."""
    scales = [own.scale for own in carpet.maps]
    floats = abs(np.column_stack([nearest_floats(x) for x in zip(*scales, strict=True)]))
    check_contractions(scales, floats, lambda m: f"map {carpet.owners[m] + 1}")
    are_similarities = is_similar(carpet)
    for m in sorted({edge.label for edge in carpet.edges}):
        name, sides = f"map {carpet.owners[m] + 1}", [*map(abs, scales[m])]
        if not limits.LEAST_GRAPH_SIDE <= min(sides) <= max(sides) <= 1 - limits.LEAST_CONTRACTION:
            raise InputError(
                f"{name} has a side outside [{limits.LEAST_GRAPH_SIDE:g}, 1 − "
                f"{limits.LEAST_CONTRACTION:g}], which is the limit in a graph"
            )
        if are_similarities:
            continue
        if len(sides) > 2 or carpet.maps[m].turns:
            fault = "exchanges the axes" if carpet.maps[m].turns else "acts on more than two axes"
            raise InputError(f"{name} {fault}, which in a graph only similarities may do")
        if sides[1] >= sides[0]:
            raise InputError(
                f"{name} is not wide: its width is {brief(sides[0])} and its height "
                f"{brief(sides[1])}. In a graph every map must be wider than it is tall, unless "
                "all are similarities"
            )


def require_separation(carpet: Mapped) -> None:
    """Maps that can stand after one word of columns must lie as those of a carpet do."""
    placed = Placement.of([own.scale for own in carpet.maps], [own.shift for own in carpet.maps])
    subsets, columns = [frozenset([n]) for n in range(len(carpet.vertices))], None
    if not is_similar(carpet):
        columns = column_numbers(carpet)
        limits.require_between("the number of columns", columns.max() + 1, 1, limits.GRAPH_COLUMNS)
        by_column = [edge._replace(label=int(columns[edge.label])) for edge in carpet.edges]
        subsets, _ = subset_construction(by_column, range(len(carpet.vertices)))

    def fault(subset: Container[int]) -> str | None:
        leaving = {carpet.maps[e.label]: e.label for e in carpet.edges[::-1] if e.source in subset}
        maps = np.array(sorted(leaving.values()))
        tests = [("", maps, range(carpet.dimension))]
        if columns is not None:
            leaders = np.sort(maps[np.unique(columns[maps], return_index=True)[1]])
            tests.insert(0, ("the projections of ", leaders, range(1)))
        for what, some, axes in tests:
            if pair := first_overlap(placed.low[some][:, axes], placed.high[some][:, axes]):
                first, second = sorted(carpet.owners[m] + 1 for m in some[list(pair)])
                spans = placed.spans(sorted(some[list(pair)]), axes)
                return f"{what}map {first} and map {second} overlap: {spans}"
        return None

    if fault(range(len(carpet.vertices))) is None:  # then all the maps together are separated
        return
    for subset in subsets:
        if found := fault(subset):
            names = " and ".join(quoted(carpet.vertices[n]) for n in sorted(subset)[:_MOST_NAMED])
            why = "" if len(subset) == 1 else ", to which one word of columns can lead"
            raise GeometryError(f"{found}. They leave {names}{why}")
