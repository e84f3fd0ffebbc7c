"""The largest of several maxima, without solving the programs whose bounds are lower."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

Program = TypeVar("Program")


def highest_first(
    programs: Iterable[Program], bounds: Mapping[Program, float], level: Callable[[], float]
) -> Iterator[tuple[Program, int]]:
    """Each program whose bound is above the level, the highest first, and how many such are left.

    The caller solves each in turn, which raises the level and may lower the other bounds.
    """
    left = list(programs)
    while True:
        least = level()
        if not (left := [program for program in left if bounds[program] > least]):
            return
        highest = max(left, key=bounds.__getitem__)
        yield highest, len(left)
        left.remove(highest)
