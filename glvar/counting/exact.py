"""The exact number of approximate r-cubes in one approximate R-cube.

Words that lead to the same sizes have the same future, so the count sweeps through the sizes and
carries only how many words lead to each. Sizes are integer logarithms, packed into one integer.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import projected_classes
from glvar.counting.budget import Budget
from glvar.counting.cubes import CubeType, Outline, Run, evenly
from glvar.counting.lattice import integer_logs
from glvar.errors import InputError

Sizes = tuple[int, ...]
Letter = tuple[Axes, int]  # the sides above R, and a map with the projection that the cube fixes


@dataclass(frozen=True, eq=False)
class Cube:
    """A cube type in whole letters."""

    cube_type: CubeType
    prefix: tuple[int, ...]  # how often each listed map appears in it
    sizes: Sizes  # of the prefix's cylinder; R is its shortest side


class CubeCounter:
    """One carpet's maps and projections, with integer logarithms."""

    def __init__(self, carpet: Carpet) -> None:
        if len(set(carpet.sides)) > limits.COUNT_MAPS:
            raise InputError(f"counting is limited to {limits.COUNT_MAPS} different scales")
        logs, self.unit = integer_logs(x for scale in carpet.sides for x in scale)
        self._carpet = carpet
        self._sizes = [tuple(logs[x] for x in sides) for sides in carpet.sides]
        self._branches = cache(self._list_branches)

    def _list_branches(self, fixed: Axes, seen: Axes) -> dict[int, Counter[Sizes]]:
        """Over each projection on `fixed`: how many projections on `seen` have each size."""
        fibres, shadows = (projected_classes(self._carpet, axes) for axes in (fixed, seen))
        whole = len(seen) == self._carpet.dimension
        found: defaultdict[int, Counter[Sizes]] = defaultdict(Counter)
        for i in np.unique(shadows, return_index=True)[1].tolist():
            sizes = tuple(size if k in seen else 0 for k, size in enumerate(self._sizes[i]))
            found[int(fibres[i])][sizes] += self._carpet.counts[i] if whole else 1
        return found

    def cube(self, cube_type: CubeType, depth: int) -> Cube:
        """The R-cube whose prefix has `depth` letters."""
        wanted = cube_type.prefix * depth
        prefix = np.floor(wanted).astype(int)
        prefix[np.argsort(prefix - wanted, kind="stable")[: depth - prefix.sum()]] += 1
        sizes = (
            sum(int(prefix[i]) * self._sizes[i][axis] for i in np.flatnonzero(prefix))
            for axis in range(self._carpet.dimension)
        )
        return Cube(cube_type, tuple(prefix.tolist()), tuple(sizes))

    def word(self, cube: Cube) -> Iterator[Letter]:
        """The letters after the prefix, spread as evenly as each segment's proportions allow."""
        sizes, R = list(cube.sizes), max(cube.sizes)
        whole = sum(R - size for size in sizes)
        for segment, end in zip(cube.cube_type.segments, cube.cube_type.ends(), strict=True):
            rest = math.floor(whole * (1 - Fraction(end)))
            spread: dict[Axes, Iterator[int]] = {}
            while sum(max(R - size, 0) for size in sizes) > rest:
                fixed = tuple(k for k, size in enumerate(sizes) if size < R)
                if fixed not in spread:
                    spread[fixed] = self._evenly(segment.weights.tolist(), fixed)
                letter = next(spread[fixed])
                for k in fixed:
                    sizes[k] += self._sizes[letter][k]
                yield fixed, letter

    def _evenly(self, weights: Sequence[float], fixed: Axes) -> Iterator[int]:
        labels = projected_classes(self._carpet, fixed)
        first = np.unique(labels, return_index=True)[1].tolist()
        return (first[j] for j in evenly(np.bincount(labels, weights).astype(float)))

    def outline(self, cube: Cube, theta: Fraction) -> Outline:
        """The same cube, letter by letter, for a count in floating point."""
        sizes, runs = list(cube.sizes), []
        alone = cache(lambda letter: np.eye(1, len(self._sizes), letter)[0])
        for fixed, letter in self.word(cube):
            runs.append(Run(fixed, alone(letter), 1.0))
            for k in fixed:
                sizes[k] += self._sizes[letter][k]
        goal = max(cube.sizes) / theta
        return Outline(runs, np.array([float((goal - size) / self.unit) for size in sizes]))

    def count(self, cube: Cube, theta: Fraction, budget: Budget) -> int:
        """The number of approximate cubes at the scale r = R^(1/θ) inside the cube."""
        return self.count_word(cube.sizes, self.word(cube), theta, budget)

    def count_word(
        self, sizes: Sizes, word: Iterable[Letter], theta: Fraction, budget: Budget
    ) -> int:
        goal = math.ceil(max(sizes) / theta)
        # A count is at most about (R/r)^d, which has 1.5 d bits for each unit of log(R/r).
        bits = 3 * len(sizes) * (goal - max(sizes)) // (2 * self.unit)
        sweep = _WordCounts(sizes, goal, max(map(max, self._sizes)), budget, 300 + bits // 7)
        for fixed, letter in word:
            for seen, tally in sweep.take_all():
                still = tuple(k for k in fixed if k in seen)
                label = int(projected_classes(self._carpet, still)[letter])
                sweep.extend(seen, tally, self._branches(still, seen)[label])
        for size in range(len(sizes), 0, -1):
            for seen in combinations(range(len(sizes)), size):
                if sweep.tallies[seen]:
                    sweep.exhaust(seen, self._branches((), seen)[0])
        return sweep.tallies[()][0]


class _WordCounts:
    """How many words have each packed size, by the set of sides that are still above r.

    A side's field is offset so that its top bit is set just when the side reaches r.
    """

    def __init__(self, sizes: Sizes, goal: int, step: int, budget: Budget, cost: int) -> None:
        self._bits = (goal + step).bit_length() + 1
        self._budget, self._cost, self._axes = budget, cost, range(len(sizes))
        self._top = 1 << (self._bits - 1)
        self._flags = self._packed([self._top] * len(sizes))
        self._rest = cache(self._remainder)
        self.tallies: defaultdict[Axes, defaultdict[int, int]] = defaultdict(
            lambda: defaultdict(int)
        )
        start = self._packed(size + self._top - goal for size in sizes)
        self.tallies[tuple(self._axes)][start] = 1

    def _packed(self, sizes: Iterable[int]) -> int:
        return sum(size << (k * self._bits) for k, size in enumerate(sizes))

    def _remainder(self, seen: Axes, flags: int) -> tuple[Axes, int]:
        """The sides that are left when the flagged ones reach r, and the mask of their fields."""
        left = tuple(k for k in seen if not flags & (self._top << (k * self._bits)))
        return left, self._packed(2 * self._top - 1 if k in left else 0 for k in self._axes)

    def _check(self, more: int = 0) -> None:
        self._budget.check((more + sum(map(len, self.tallies.values()))) * self._cost)

    def take_all(self) -> list[tuple[Axes, dict[int, int]]]:
        """Remove the unfinished words, which are about to get one more letter."""
        return [(seen, self.tallies.pop(seen)) for seen in list(self.tallies) if seen]

    def extend(self, seen: Axes, tally: dict[int, int], branches: Counter[Sizes]) -> None:
        """Add the words of the tally, each extended by every branch."""
        for sizes, copies in branches.items():
            self._check(len(tally))
            step = self._packed(sizes)
            for state, words in tally.items():
                left, mask = self._rest(seen, (state + step) & self._flags)
                self.tallies[left][(state + step) & mask] += words * copies

    def exhaust(self, seen: Axes, branches: Counter[Sizes]) -> None:
        """Extend these words by every branch, the shortest first, until some side reaches r."""
        steps = [(self._packed(sizes), copies) for sizes, copies in branches.items()]
        tally, flags = self.tallies[seen], self._flags
        queue = sorted(tally)
        while queue:
            self._check()
            for _ in range(min(len(queue), 1 + 1000 // len(steps))):
                state = heapq.heappop(queue)
                words = tally.pop(state)
                for step, copies in steps:
                    if (new := state + step) & flags:
                        left, mask = self._rest(seen, new & flags)
                        self.tallies[left][new & mask] += words * copies
                    elif new in tally:
                        tally[new] += words * copies
                    else:
                        tally[new] = words * copies
                        heapq.heappush(queue, new)
