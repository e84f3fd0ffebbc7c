"""A sofic carpet: the points that the infinite paths of a graph of maps spell.

docs/sofic.md states the hypotheses. Each is checked here, exactly.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from glvar import limits
from glvar.carpets import builders, operations, rules
from glvar.carpets.builders import Description
from glvar.carpets.carpet import Carpet, written
from glvar.carpets.draft import Draft
from glvar.carpets.graphs import Edge, components_of, smallest_graph
from glvar.carpets.layout import Boxes, Construction
from glvar.carpets.maps import Map, maps_of
from glvar.carpets.numbers import Number
from glvar.carpets.reading import NumberReader, listed
from glvar.carpets.rules import Rule
from glvar.carpets.sofic_shapes import require_separation, require_shapes
from glvar.display import as_ranges, counted, quoted
from glvar.errors import InputError

_MOST_RUNS = 10


@dataclass(frozen=True, repr=False)
class SoficCarpet:
    """Build one with `from_edges`, `from_follows`, `from_forbidden` or `glvar.load`.

    `vertices` and `edges` are the smallest deterministic graph that spells the given words. The
    set at an edge's source holds the image, under the map that is its label, of that at its target.

    >>> SoficCarpet.from_forbidden(Carpet.from_grid([1, 1]), [[2, 2]])
    <SoficCarpet: 2 maps, 2 vertices>
    """

    kind: ClassVar[str] = "sofic"

    maps: tuple[Map, ...]  # a listed map with a count is here once for each copy
    edges: tuple[Edge, ...]
    vertices: tuple[str, ...]
    owners: tuple[int, ...]  # the listed map of each of `maps`, from 0
    name: str | None = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    _stored: dict[str, Any] = field(compare=False)

    @classmethod
    def from_edges(
        cls, edges: Iterable[Sequence[Any]], *, name: str | None = None, snap: Number | None = None
    ) -> Self:
        """From `(from, to, scale, shift)` for each map. Vertices have any names."""
        items = builders.items_of(edges, "edge")
        if any(len(item) != 4 for item in items):
            raise InputError("each edge must be (from, to, scale, shift)")
        rule = rules.by_edges([(start, end) for start, end, *_ in items])
        describe = partial(builders.describe_maps, [item[2:] for item in items])
        return sofic_draft(cls, describe, lambda _: rule, name).build(snap)

    @classmethod
    def from_follows(
        cls, carpet: Carpet, follows: Iterable[Any], *, name: str | None = None
    ) -> Self:
        """The words in which the carpet's map j follows map i only if follows[i][j] is 1."""
        return cls._within(carpet, partial(rules.by_table, listed(follows, "follows")), name)

    @classmethod
    def from_forbidden(
        cls, carpet: Carpet, words: Iterable[Any], *, name: str | None = None
    ) -> Self:
        """The words of the carpet's maps that hold none of these. Maps are numbered from 1."""
        return cls._within(carpet, partial(rules.by_forbidden_words, words), name)

    @classmethod
    def _within(cls, carpet: Carpet, rule: Callable[[int], Rule], name: str | None) -> Self:
        if not isinstance(carpet, Carpet):
            raise InputError(f"the maps must be those of a Carpet, not {quoted(carpet)}")
        found = operations.description(carpet)._replace(notes=carpet.notes)
        return cls._of(found, rule(len(found.scales)), name)

    @classmethod
    def _of(cls, found: Description, rule: Rule, name: str | None) -> Self:
        limits.require_between(
            "the number of maps in a graph", sum(found.counts), 1, limits.GRAPH_MAPS
        )
        stored = _stored_form(found, rule)
        owners = [m for m, count in enumerate(found.counts) for _ in range(count)]
        if found.shifts is None:
            found = operations.placed(Carpet(**found._asdict()))._replace(notes=found.notes)
        maps = maps_of(found)
        recurrent, notes = _on_cycles(rule)
        vertices, edges = _smallest(maps, owners, rule.vertices, recurrent)
        if len(vertices) > limits.VERTICES:
            raise InputError(
                f"the smallest graph of these words has {len(vertices):,} vertices, and the limit "
                f"is {limits.VERTICES}"
            )
        notes += ["the weights were not used: a sofic carpet has no measure"] * bool(found.weights)
        notes = [*found.notes, *notes]
        made = cls(
            tuple(maps), tuple(edges), tuple(vertices), tuple(owners), name, tuple(notes), stored
        )
        require_shapes(made)
        require_separation(made)
        return made

    @property
    def dimension(self) -> int:
        return len(self.maps[0].scale)

    @property
    def map_count(self) -> int:
        return len(self.maps)

    def to_dict(self) -> dict[str, Any]:
        """The graph as it was given, in the file schema, with every number as an exact string."""
        return ({} if self.name is None else {"name": self.name}) | deepcopy(self._stored)

    def rectangles(self) -> dict[str, Boxes]:
        """For each vertex, the boxes of the edges that leave it."""
        boxes, sources, _, _, _ = self.construction(0)
        return {
            f"Vertex {name}": boxes.chosen(sources == n) for n, name in enumerate(self.vertices)
        }

    def construction(self, seed: int) -> Construction:
        """The set is the union of those at the vertices. Nothing is random."""
        sources, targets, labels = np.array(self.edges).T
        scales, shifts, turns = zip(*(self.maps[m] for m in labels), strict=True)
        names = [f"{self.owners[e.label] + 1} → {self.vertices[e.target]}" for e in self.edges]
        numbers = np.array(scales, dtype=float), np.array(shifts, dtype=float)
        boxes = Boxes(*numbers, np.arange(len(labels)), np.array(turns), tuple(names))
        return Construction(boxes, sources, targets, np.arange(len(self.vertices)), "The set")

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        vertices = "1 vertex" if len(self.vertices) == 1 else f"{len(self.vertices)} vertices"
        return f"<SoficCarpet{name}: {counted(self.map_count, 'map')}, {vertices}>"


Sofic = TypeVar("Sofic", bound=SoficCarpet)


def sofic_draft(
    cls: type[Sofic],
    describe: Callable[[NumberReader], Description],
    rule: Callable[[int], Rule],
    name: str | None,
    weights: object = None,
) -> Draft[Sofic]:
    """`rule` gives the graph on so many listed maps."""
    rule = cache(rule)

    def validate(found: Description, strict: bool) -> Sofic:
        return cls._of(found, rule(len(found.scales)), name)

    return Draft(describe, validate, weights, keeps_the_list=True)


def _stored_form(found: Description, rule: Rule) -> dict[str, Any]:
    if found.shifts is None:
        return Carpet(**found._replace(weights=None)._asdict()).to_dict() | rule.stored
    maps = [written(own, str) for own in maps_of(found)]
    if not rule.stored:
        ends = (
            {"from": rule.vertices[e.source], "to": rule.vertices[e.target]} for e in rule.edges
        )
        maps = [named | own for named, own in zip(ends, maps, strict=True)]
    return {"maps": maps} | rule.stored


def _on_cycles(rule: Rule) -> tuple[list[Edge], list[str]]:
    """The edges that lie on a cycle, which must form one component; and a note on the others."""
    component = components_of(len(rule.vertices), rule.edges)
    kept = [edge for edge in rule.edges if component[edge.source] == component[edge.target]]
    if not kept:
        ends = sorted({e.target for e in rule.edges} - {e.source for e in rule.edges})
        place = f": no edge leaves the vertex {quoted(rule.vertices[ends[0]])}" if ends else ""
        raise InputError(f"the graph has no cycle, so the set is empty{place}")
    for edge in kept:
        if component[edge.source] != component[kept[0].source]:
            first, other = (
                f"{quoted(rule.vertices[e.source])} (with map {e.label + 1})"
                for e in (kept[0], edge)
            )
            raise InputError(
                "the graph has several components: no cycle passes through both the vertex "
                f"{first} and the vertex {other}. Give each component as a set of its own"
            )
    unused = sorted({edge.label + 1 for edge in rule.edges} - {edge.label + 1 for edge in kept})
    note = (
        f"these maps lie on no cycle, and were left out, which changes no dimension: "
        f"{as_ranges(unused, _MOST_RUNS)}"
    )
    recurrent = {edge.source for edge in kept}
    if not rule.stored and (lost := [x for n, x in enumerate(rule.vertices) if n not in recurrent]):
        note += f". So were these vertices: {', '.join(map(quoted, lost[:_MOST_RUNS]))}"
    return kept, [note] * bool(unused)


def _smallest(
    maps: Sequence[Map], owners: Sequence[int], names: Sequence[str], edges: Sequence[Edge]
) -> tuple[list[str], list[Edge]]:
    """The smallest graph, on the copies of the listed maps. Equal maps are one letter."""
    copies, first = defaultdict(list), dict[Map, int]()
    for m, owner in enumerate(owners):
        copies[owner].append(m)
    spread = [edge._replace(label=m) for edge in edges for m in copies[edge.label]]
    letters = [
        edge._replace(label=first.setdefault(maps[edge.label], edge.label)) for edge in spread
    ]
    subsets, found = smallest_graph(letters)
    # An edge keeps the number of the user's own map that leaves its vertex.
    own = {
        (e.source, e.label): old.label for e, old in zip(letters[::-1], spread[::-1], strict=True)
    }
    found = [
        e._replace(label=min(own[v, e.label] for v in subsets[e.source] if (v, e.label) in own))
        for e in found
    ]
    return [rules.name_of(names, subset) for subset in subsets], found
