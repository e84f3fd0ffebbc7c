"""The exact number of approximate r-squares in one approximate R-square.

An approximate square at scale r follows a word until one side of its cylinder is at most r, and
then only the word's projection on the other axis, until that side is at most r too.

Words that lead to the same width and height have the same future, so the count sweeps through
the sizes and carries only how many words lead to each. Sizes are integer logarithms.
"""

import heapq
import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.counting.lattice import integer_logs
from glvar.errors import InputError
from glvar.geometry.carpet import Carpet, occurring, projected_classes

Tally = defaultdict[int, int]  # how many words have each size


class OverBudget(Exception):
    """The count stopped for lack of the resource that the message names."""


@dataclass(frozen=True)
class Budget:
    deadline: float  # on the monotonic clock
    memory: float  # in bytes

    def check(self, bits: int, states: int) -> None:
        if time.monotonic() > self.deadline:
            raise OverBudget("time")
        if states * (300 + bits // 7) > self.memory:
            raise OverBudget("memory")


@dataclass(frozen=True)
class Square:
    """A prefix, then letters of the projection on its longer side, in the given proportions."""

    prefix: tuple[int, ...]  # how often each listed map appears in it
    axis: int
    sizes: tuple[int, int]  # of the prefix's cylinder; R is its shorter side
    proportions: dict[int, float]


class SquareCounter:
    """One planar carpet's maps and projections, with integer logarithms."""

    def __init__(self, carpet: Carpet) -> None:
        if len(set(carpet.sides)) > limits.COUNT_MAPS:
            raise InputError(f"counting is limited to {limits.COUNT_MAPS} different scales")
        logs, self.unit = integer_logs(x for scale in carpet.sides for x in scale)
        self._sizes = [(logs[a], logs[b]) for a, b in carpet.sides]
        self._classes = {k: projected_classes(carpet, (k,)) for (k,) in occurring(carpet)}
        self._maps: Counter[tuple[int, int]] = Counter()
        # For each axis and each column (or row): the sizes across it of its maps, and its own.
        self._across: dict[int, dict[int, Counter[int]]] = {0: {}, 1: {}}
        self._along: dict[int, dict[int, int]] = {0: {}, 1: {}}
        for i, (size, count) in enumerate(zip(self._sizes, carpet.counts, strict=True)):
            self._maps[size] += count
            for axis, labels in self._classes.items():
                self._across[axis].setdefault(int(labels[i]), Counter())[size[1 - axis]] += count
                self._along[axis][int(labels[i])] = size[axis]

    def square(self, v: Floats, w: Floats, depth: int) -> Square:
        """The R-square whose prefix has `depth` letters of type v, and whose columns follow w."""
        prefix = np.floor(v * depth).astype(int)
        prefix[np.argsort(prefix - v * depth, kind="stable")[: depth - prefix.sum()]] += 1
        width, height = (
            sum(int(prefix[i]) * self._sizes[i][axis] for i in np.flatnonzero(prefix))
            for axis in (0, 1)
        )
        axis = int(height < width)
        shares = np.bincount(self._classes[axis], w) if width != height else np.empty(0)
        proportions = {int(j): float(shares[j]) for j in np.flatnonzero(shares > 1e-9)}
        return Square(tuple(prefix.tolist()), axis, (width, height), proportions)

    def column_word(self, square: Square) -> Iterator[int]:
        """The square's projected letters, spread as evenly as their proportions allow."""
        size, owed = square.sizes[square.axis], dict.fromkeys(square.proportions, 0.0)
        while size < max(square.sizes):
            for j, share in square.proportions.items():
                owed[j] += share
            letter = max(owed, key=owed.__getitem__)
            owed[letter] -= 1
            size += self._along[square.axis][letter]
            yield letter

    def count(self, square: Square, theta: Fraction, budget: Budget) -> int:
        """The number of approximate squares at the scale r = R^(1/θ) inside the square."""
        goal, axis = math.ceil(max(square.sizes) / theta), square.axis
        # A count is at most about (R/r)², which has three bits for each unit of log(R/r).
        check = partial(budget.check, 3 * (goal - max(square.sizes)) // self.unit)
        # Below, "width" is the square's longer side at the start, whichever axis that is.
        width, heights, thin = square.sizes[axis], {max(square.sizes): 1}, 0
        for letter in self.column_word(square):
            width += self._along[axis][letter]
            grown: Tally = defaultdict(int)
            for step, copies in self._across[axis][letter].items():
                check(len(heights) + len(grown))
                for height, words in heights.items():
                    if height + step < goal:
                        grown[height + step] += words * copies
                    else:
                        thin += words * copies
            heights = grown

        wide: Tally = defaultdict(int, {width: thin})  # only the width is left above r
        tall: Tally = defaultdict(int, heights if width >= goal else {})
        if width < goal:
            rows = {height: defaultdict(int, {width: words}) for height, words in heights.items()}
            steps = [(size[axis], size[1 - axis], copies) for size, copies in self._maps.items()]
            _grow_freely(rows, steps, goal, wide, tall, check)
        return sum(
            _finish(tally, Counter(self._along[k].values()), goal, check)
            for tally, k in ((wide, axis), (tall, 1 - axis))
        )


def _grow_freely(
    rows: dict[int, Tally],
    steps: list[tuple[int, int, int]],
    goal: int,
    wide: Tally,
    tall: Tally,
    check: Callable[[int], None],
) -> None:
    """Extend words by every map until a side reaches the goal. `rows` has widths by height."""
    queue, states = sorted(rows), len(rows)
    while queue:
        height = heapq.heappop(queue)
        row = rows.pop(height)
        for along, across, copies in steps if row else ():
            check(states + len(rows) + len(wide) + len(tall))
            lower = height + across
            if lower >= goal:
                for width, words in row.items():
                    wide[width + along] += words * copies
                continue
            if lower not in rows:
                rows[lower] = defaultdict(int)
                heapq.heappush(queue, lower)
            target, widest = rows[lower], goal - along
            states -= len(target)
            for width, words in row.items():
                if width < widest:
                    target[width + along] += words * copies
                else:
                    tall[lower] += words * copies
            states += len(target)
        states -= len(row)


def _finish(tally: Tally, steps: Counter[int], goal: int, check: Callable[[int], None]) -> int:
    """Extend projected words until their one remaining side reaches the goal, and count them."""
    queue, finished = sorted(tally), 0
    while queue:
        size = heapq.heappop(queue)
        words = tally.pop(size)
        if size >= goal or not words:
            finished += words
            continue
        check(len(tally))
        for step, copies in steps.items():
            if size + step not in tally:
                heapq.heappush(queue, size + step)
            tally[size + step] += words * copies
    return finished
