"""An `EntropyProgram` on a working set, for one too large or too ill-scaled to solve whole.

There are few equations, so few fibres carry weight. Multipliers price every fibre, and say how
best to weight its variables. A fibre in use enters the cones as a few bins of like variables,
weighted within each bin in that way. Every measure that was ever worth having stays on as a
linear variable, so no round loses ground. Gains are net of the last multipliers, and so are small.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from glvar.arrays import TINY, Floats, Indices, Mask
from glvar.logsums import entropy_within
from glvar.variational.engine.cones import SHARED, Try, cone_tries
from glvar.variational.engine.entropy import IN_USE, EntropyProgram
from glvar.variational.engine.forms import Forms

_ROUNDS = 150
_IN_CONES = 10  # fibres
_ROOM = 64  # the linear part grows by so many measures at a time
_FIRST_REACH = 30.0  # how far a round may move the multipliers; it grows when they want more


class _Part(NamedTuple):
    """Some variables of one fibre in fixed proportions, which act as one variable."""

    group: int
    members: Indices  # places in the order of `groups`
    z: Floats  # with sum 1
    column: Floats
    gain: float  # with the entropy inside
    mass: float


@dataclass(frozen=True, eq=False)
class _Sorted:
    """The program's arrays in the order of its groups."""

    rows: Floats
    net: Floats
    masses: Floats
    group: Indices

    @cached_property
    def bounds(self) -> Indices:
        return np.searchsorted(self.group, np.arange(self.group[-1] + 2))

    @cached_property
    def families(self) -> list[Indices]:
        """The groups, by the equations that they enter."""
        entered = (self.rows[:, self.bounds[:-1]] != 0).T @ 2 ** np.arange(len(self.rows))
        return [np.flatnonzero(entered == pattern) for pattern in np.unique(entered)]

    def members(self, group: int) -> Indices:
        return np.arange(self.bounds[group], self.bounds[group + 1])

    def part(self, members: Indices, log_weights: Floats) -> _Part:
        logs = log_weights[members]
        z = np.exp(logs - logs.max()) / self.masses[members]
        return self.mixture(members, z / z.sum())

    def mixture(self, members: Indices, z: Floats) -> _Part:
        y = z * self.masses[members]
        gain = z @ self.net[members] + entropy_within(y, np.zeros(len(y), dtype=np.intp))
        column = self.rows[:, members] @ z
        return _Part(int(self.group[members[0]]), members, z, column, float(gain), float(y.sum()))

    def bins(self, groups: Sequence[int], log_weights: Floats) -> list[_Part]:
        """Cut the bin whose columns vary most at its mean, for as long as there is room."""

        def judged(members: Indices) -> tuple[float, int, Indices, Mask]:
            if len(members) == 1:
                return 0.0, int(members[0]), members, np.ones(1, bool)
            # Tempered weights keep in sight the variables that other multipliers would favour.
            weights = np.exp(log_weights[members] / 2)
            weights = (weights + TINY) / sizes[self.group[members[0]]]
            columns = self.rows[:, members] / self.masses[members]
            columns /= np.maximum(abs(columns).max(axis=1, keepdims=True), 1.0) ** 0.5
            centred = columns - (columns @ weights / weights.sum())[:, None]
            spreads = centred**2 @ weights
            high = centred[spreads.argmax()] > 0
            return -spreads.max() * (0 < high.sum() < len(high)), int(members[0]), members, high

        sizes = {g: np.exp(log_weights[self.members(g)] / 2).sum() for g in groups}
        heap = [judged(self.members(g)) for g in groups]
        heapq.heapify(heap)
        while heap and len(heap) < SHARED and heap[0][0] < 0:
            *_, members, high = heapq.heappop(heap)
            for half in members[high], members[~high]:
                heapq.heappush(heap, judged(half))
        return [
            self.part(members, log_weights) for _, _, members, _ in sorted(heap, key=itemgetter(1))
        ]


def bin_tries(
    program: EntropyProgram, charges: Floats | float, forms: Forms, start: Floats | None
) -> Iterator[Try]:
    """One try for each round, from these multipliers on."""
    order, group, masses = program.groups
    arrays = _Sorted(program.rows[:, order], (program.gains - charges)[order], masses, group)
    centre = np.zeros(len(program.totals)) if start is None else start
    kept: list[_Part] = []
    in_use: list[int] = []
    reach = _FIRST_REACH
    for _ in range(_ROUNDS):
        profits, log_weights = program.price(centre @ program.rows + charges)
        joining = [int(family[profits[family].argmax()]) for family in arrays.families]
        wanted = dict.fromkeys([*in_use, *joining])
        kept += [arrays.part(arrays.members(g), log_weights) for g in joining]
        curved = [g for g in wanted if arrays.bounds[g + 1] - arrays.bounds[g] > 1]
        bins = arrays.bins(curved[:_IN_CONES], log_weights)
        solved = _solve_parts(bins, kept, program, centre, reach, forms)
        if solved is None:
            return
        amounts, move = solved
        z = np.zeros(len(order))
        for part, amount in zip([*bins, *kept], amounts, strict=False):
            z[part.members] += amount * part.z
        totals = np.add.reduceat(z, arrays.bounds[:-1])
        heaviest = np.argpartition(-totals, min(_IN_CONES, len(totals) - 1))[:_IN_CONES]
        in_use = [g for g in heaviest.tolist() if totals[g] > IN_USE]
        kept += [
            arrays.mixture(members, z[members] / totals[g])
            for g in in_use
            if len(members := arrays.members(g)) > 1
        ]
        centre, reach = centre + move, reach * (8 if abs(move).max() > reach / 2 else 1)
        point = np.empty_like(z)
        point[order] = z
        yield "bins", (point, centre, np.inf)


def _solve_parts(
    bins: list[_Part],
    kept: list[_Part],
    program: EntropyProgram,
    centre: Floats,
    reach: float,
    forms: Forms,
) -> tuple[Floats, Floats] | None:
    """The amount of each part, and the move of the multipliers. Idle places pad it to a form."""
    count, conic = len(centre), SHARED if bins else 0
    size = conic + 2 * count + _ROOM * (len(kept) // _ROOM + 1)
    parts, places = [*bins, *kept], np.append(np.arange(len(bins)), conic + np.arange(len(kept)))
    rows, gains, masses = np.zeros((count, size)), -np.ones(size), np.ones(conic)
    columns = np.transpose([part.column for part in parts])
    net = np.array([part.gain for part in parts]) - centre @ columns
    units = 1 / np.maximum(1, abs(net))
    rows[:, places], gains[places] = columns * units, net * units
    rows[:, -2 * count :] = np.hstack([np.eye(count), -np.eye(count)]) / reach
    masses[: len(bins)] = [part.mass for part in bins] * units[: len(bins)]
    labels = np.append([part.group for part in bins], -1 - np.arange(conic - len(bins)))
    fibre = np.cumsum(np.diff(labels, prepend=np.inf) != 0) - 1
    small = EntropyProgram(rows, program.totals, gains, masses, fibre, program.size)
    for _, found in cone_tries(small, 0.0, forms, any_fibres=True):
        if found is not None:
            return np.maximum(found[0][places], 0) * units, found[1]
    return None
