"""The hypotheses of the published theorems, each as an exact test."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from glvar.arrays import runs
from glvar.carpets.maps import maps_of
from glvar.carpets.pieces import undivided_pair
from glvar.carpets.separation import excess_length, first_overlap
from glvar.carpets.system import System, has_equal_boxes, occurring
from glvar.carpets.validation import Placement


class Hypothesis(NamedTuple):
    words: str
    holds: Callable[[System], bool]


@lru_cache(maxsize=4)
def _placement(carpet: System) -> Placement:
    assert carpet.shifts is not None
    return Placement.of(carpet.scales, carpet.shifts)


@lru_cache(maxsize=8)
def _is_on_a_grid(carpet: System) -> bool:
    """Equal sides 1/n, at multiples of those. Columns without positions can be put there."""
    sides = carpet.sides[0]
    return (
        all(side.numerator == 1 for side in sides)
        and has_equal_boxes(carpet)
        and all(
            side.denominator % start.denominator == 0
            for shift in carpet.shifts or ()
            for side, start in zip(sides, shift, strict=True)
        )
    )


@lru_cache(maxsize=8)
def _has_rows(carpet: System) -> bool:
    """Whether the rows coincide or are disjoint, as the columns are; or can be put so."""
    if carpet.shifts is not None:
        return not _placement(carpet).meeting((1,))
    rows: Counter[Fraction] = Counter()
    for column in runs(carpet.column_sizes or ()):
        needed: Counter[Fraction] = Counter()
        for (_, height), count in zip(carpet.sides[column], carpet.counts[column], strict=True):
            needed[height] += count
        for height, count in needed.items():
            rows[height] = max(rows[height], count)
    return excess_length(list(rows), list(rows.values())) <= 0


@lru_cache(maxsize=8)
def _is_apart(carpet: System) -> bool:
    """Whether no two pieces touch, nor their different projections on a set that occurs."""
    if carpet.shifts is None:
        columns = runs(carpet.column_sizes or ())
        widths = [carpet.sides[column.start][0] for column in columns]
        return excess_length(widths, [1] * len(widths)) < 0 and all(
            excess_length([b for _, b in carpet.sides[column]], carpet.counts[column]) < 0
            for column in columns
        )
    sets = *occurring(carpet), tuple(range(carpet.dimension))
    if not any(_placement(carpet).meeting(axes, touching=True) for axes in sets):
        return True
    return carpet.kind == "self-similar" and undivided_pair(maps_of(carpet), touching=True) is None


def _has_disjoint_rectangles(carpet: System) -> bool:
    return carpet.dimension == 2 and (
        carpet.shifts is None or not _placement(carpet).meeting((0, 1))
    )


def _projects_one_to_one(carpet: System) -> bool:
    """Whether, on each axis, the images of all the maps have disjoint interiors."""
    placed = _placement(carpet)
    return not any(first_overlap(placed.low[:, [k]], placed.high[:, [k]]) for k in (0, 1))


def _is_ordered(carpet: System) -> bool:
    axes = sorted(range(carpet.dimension), key=carpet.sides[0].__getitem__)
    return all(sides[j] < sides[k] for sides in carpet.sides for j, k in pairwise(axes))


def _has_distinct_axes(carpet: System) -> bool:
    pairs = combinations(range(carpet.dimension), 2)
    return all(any(sides[j] != sides[k] for sides in carpet.sides) for j, k in pairs)


UNREFLECTED = Hypothesis("no reflections", lambda carpet: not (carpet.reflected or carpet.turns))
ON_A_GRID = Hypothesis("on a grid", _is_on_a_grid)
IN_ROWS = Hypothesis("in rows too", _has_rows)
APART = Hypothesis("pieces apart", _is_apart)
RECTANGLES = Hypothesis("rectangles that do not overlap", _has_disjoint_rectangles)
ORDERED = Hypothesis("one strict order of the sides", _is_ordered)
DISTINCT_AXES = Hypothesis("no two axes alike", _has_distinct_axes)
EQUAL_BOXES = Hypothesis("equal boxes", has_equal_boxes)
IN_SPACE = Hypothesis("at most three axes", lambda carpet: carpet.dimension <= 3)
ONE_TO_ONE = Hypothesis("no two projections overlap", _projects_one_to_one)
EQUAL_OR_IN_SPACE = Hypothesis(
    "equal boxes, or at most three axes", lambda x: has_equal_boxes(x) or IN_SPACE.holds(x)
)
