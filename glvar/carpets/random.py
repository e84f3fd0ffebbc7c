"""A random carpet in the one-variable model: at each level one of several carpets is drawn."""

import math
import random
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import Any, ClassVar, Self

import numpy as np

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.irrationals import Rounded
from glvar.carpets.layout import Boxes, Construction, boxes, labelled_boxes
from glvar.carpets.numbers import brief, exact, exact_text
from glvar.carpets.reading import listed
from glvar.carpets.separation import exact_sum
from glvar.carpets.system import EXCHANGED, GATZOURAS_LALLEY, why_this_class
from glvar.display import counted
from glvar.errors import InputError

_FINEST = 2_000  # a sample is drawn until its columns are this much narrower than the square
_MOST_LEVELS = 100
_LEAST_CHANCE = Fraction(1, 10**9)  # the solver tells no smaller share from 0


@dataclass(frozen=True, repr=False)
class RandomCarpet:
    """Build one with `from_carpets` or `glvar.load`. Its numbers are those that hold almost surely.

    >>> first = Carpet.from_grid([[1, 0], [0, 1], [1, 0]])
    >>> second = Carpet.from_digits((2, 4), [(0, 0)])
    >>> RandomCarpet.from_carpets([(first, "1/3"), (second, "2/3")])
    <RandomCarpet: 2 carpets, 4 maps>
    """

    kind: ClassVar[str] = "random"
    dimension: ClassVar[int] = 2
    holds: ClassVar[str] = "almost surely"
    carpets: tuple[Carpet, ...]
    chances: tuple[Fraction, ...]
    name: str | None = field(default=None, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def from_carpets(cls, choices: Iterable[Sequence[Any]], *, name: str | None = None) -> Self:
        """From `(carpet, chance)` for each carpet. The chances are exact, and must add up to 1."""
        kept, notes = [], []
        for number, choice in enumerate(listed(choices, "the carpets"), 1):
            where = f"carpet {number}"
            if len(pair := listed(choice, where)) != 2 or not isinstance(pair[0], Carpet):
                raise InputError(f"{where} must be a pair of a Carpet and its chance")
            carpet, chance = pair[0], exact(pair[1], f"the chance of {where}")
            if isinstance(chance, Rounded):
                raise InputError(f"the chance of {where} must be rational")
            if chance == 0:
                notes.append(f"{where} has the chance 0, so it was left out")
                continue
            _require_a_choice(carpet, chance, where)
            notes += [f"{where}: {note}" for note in carpet.notes]
            kept.append((carpet, chance))
        carpets, chances = tuple(x for x, _ in kept), tuple(x for _, x in kept)
        return cls(carpets, chances, name, tuple(notes))

    def __post_init__(self) -> None:
        if (total := exact_sum([Fraction(0), *self.chances])) != 1:
            raise InputError(f"the chances add up to {brief(total)}, and must add up to exactly 1")
        limits.require_between("the number of carpets", len(self.carpets), 1, limits.RANDOM_CARPETS)
        for number, pair in enumerate(zip(self.carpets, self.chances, strict=True), 1):
            _require_a_choice(*pair, f"carpet {number}")

    @property
    def map_count(self) -> int:
        return sum(carpet.map_count for carpet in self.carpets)

    def to_dict(self) -> dict[str, Any]:
        """In the file schema, with every number as an exact string."""
        items = [
            {"chance": exact_text(chance), **carpet.to_dict()}
            for carpet, chance in zip(self.carpets, self.chances, strict=True)
        ]
        return ({} if self.name is None else {"name": self.name}) | {"random": items}

    def rectangles(self) -> dict[str, Boxes]:
        pairs = enumerate(zip(self.carpets, self.chances, strict=True), 1)
        return {
            f"Carpet {n}, chance {brief(p)}": labelled_boxes(carpet) for n, (carpet, p) in pairs
        }

    def construction(self, seed: int) -> Construction:
        """One sample, as a graph with a vertex for each level. The last level is repeated."""
        draw, each = random.Random(seed), [boxes(carpet) for carpet in self.carpets]
        levels, depth = list[Boxes](), 0.0
        while depth < math.log(_FINEST) and len(levels) < _MOST_LEVELS:
            # Python promises the same `random()` from the same seed in every version.
            k = bisect_right(list(accumulate(self.chances)), draw.random())
            levels.append(each[k])
            depth += self.carpets[k].logs[:, 0].min()
        sources = np.repeat(np.arange(len(levels)), [len(level.owners) for level in levels])
        arrays: list[Any] = [np.concatenate([level[n] for level in levels]) for n in range(4)]
        joined = Boxes(*arrays)
        targets = np.minimum(sources + 1, len(levels) - 1)
        return Construction(
            joined, sources, targets, sources[:1], f"The sample with the seed {seed}"
        )

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        sizes = f"{counted(len(self.carpets), 'carpet')}, {counted(self.map_count, 'map')}"
        return f"<RandomCarpet{name}: {sizes}>"


def _require_a_choice(carpet: Carpet, chance: Fraction, where: str) -> None:
    if not _LEAST_CHANCE <= chance <= 1:
        raise InputError(
            f"the chance of {where} is {brief(chance)}, and must be 0 or from 1e-9 to 1"
        )
    if carpet.kind not in GATZOURAS_LALLEY or EXCHANGED in carpet.notes:
        why = "its maps are tall" if EXCHANGED in carpet.notes else why_this_class(carpet)
        raise InputError(
            f"{where} must stand in columns, with every map wider than it is tall, but "
            f"{why.partition(', so ')[0]}"
        )
