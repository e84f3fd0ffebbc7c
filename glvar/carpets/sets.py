"""What every set offers to the front ends, be it one system of maps, a graph, or several."""

from collections.abc import Iterable
from copy import copy
from typing import Any, Protocol, TypeVar, runtime_checkable

from glvar.carpets.layout import Boxes, Construction


@runtime_checkable
class FractalSet(Protocol):
    """A set of some class. It has no formula: `glvar/classes/` says what each class answers."""

    @property
    def name(self) -> str | None: ...

    @property
    def kind(self) -> str:
        """The name of its class."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What was changed on the way in."""

    @property
    def dimension(self) -> int:
        """The number of axes."""

    @property
    def map_count(self) -> int: ...

    def to_dict(self) -> dict[str, Any]:
        """The stored form, in the file schema."""

    def rectangles(self) -> dict[str, Boxes]:
        """The images of the unit square, in one picture or several, each under its heading."""

    def construction(self, seed: int) -> Construction:
        """The set to draw. If it is random, that is the sample with this seed."""


Noted = TypeVar("Noted", bound=FractalSet)


def with_notes(carpet: Noted, notes: Iterable[str]) -> Noted:
    """The same carpet, with these notes before its own."""
    noted = copy(carpet)  # `dataclasses.replace` would validate it all again
    object.__setattr__(noted, "notes", (*notes, *carpet.notes))
    return noted


def renamed(carpet: Noted, name: str) -> Noted:
    named = copy(carpet)
    object.__setattr__(named, "name", name)
    return named


def sense_of(carpet: FractalSet) -> str | None:
    """In what sense its numbers hold, if the set says so in `holds`. Every output then does."""
    return getattr(carpet, "holds", None)
