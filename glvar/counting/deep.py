"""Counts in floating point, far deeper than the exact ones. They use no entropy and no Moran root.

log N is held on a grid, as a function of the way that each side has left to r. It is nearly
linear, so the recursion of the exact count can run backwards from r with log N interpolated
between grid points. Index 0 stands for a side that has reached r.
"""

import math
from functools import cache
from itertools import pairwise, product

import numpy as np
import scipy.sparse as sp

from glvar.arrays import Floats, Indices, run_starts
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import occurring, projected_classes
from glvar.counting.budget import Budget
from glvar.counting.cubes import UNUSED_WEIGHT, Outline, Run
from glvar.geometry.chains import coordinate_groups, union
from glvar.geometry.measure import log_counts
from glvar.logsums import log_sum

Groups = tuple[Axes, ...]  # axes that shrink together are one axis of the grid

_SETTLED = 1e-12  # a table that changes by so little, for its size, is changed by no later letter
_BYTES = 120  # for each branch at each grid point of a row


class DeepCounter:
    """A grid of `points` steps of length `step` along each side."""

    def __init__(self, carpet: Carpet, step: float, points: int, budget: Budget) -> None:
        self._carpet, self._step, self._points, self._budget = carpet, step, points, budget
        self._groups = tuple(coordinate_groups(carpet))
        self._letters = cache(self._branches_of)

    def log_count(self, cube: Outline) -> float:
        """log N for the cube, no side of which has further to go than the grid."""
        self._budget.check(16 * (self._points + 1) ** len(self._groups))
        free, table = self._groups, self._free_table(self._groups)
        for run in reversed(cube.runs):
            table, free = self._sliced(table, free, run.fixed, cube.left)
            table = self._before(run, free, table)
        return float(self._sliced(table, free, union(free), cube.left)[0])

    def _sliced(
        self, table: Floats, free: Groups, axes: Axes, left: Floats
    ) -> tuple[Floats, Groups]:
        """The table at the point where the cube lets these axes go."""
        for group in [group for group in free if group[0] in axes]:
            place = min(max(left[group[0]] / self._step, 0), self._points)
            below, axis = min(int(place), self._points - 1), free.index(group)
            low, high = table.take(below, axis), table.take(below + 1, axis)
            table = np.asarray(low + (place - below) * (high - low))
            free = *free[:axis], *free[axis + 1 :]
        return table, free

    def _free_table(self, groups: Groups) -> Floats:
        """log N where the cube fixes no letter, and every other side has reached r."""
        if not groups:
            return np.zeros(())
        # March along the side whose shortest step is longest, so a row needs only earlier ones.
        lead = max(groups, key=lambda group: self._carpet.logs[:, group[0]].min())
        across = tuple(group for group in groups if group != lead)
        branches = self._branches(np.arange(len(self._carpet.sides)), (), lead, across)
        lengths = self._carpet.logs[branches.maps, lead[0]] / self._step
        parts = math.ceil(1 / lengths.min())
        steps = np.clip(lengths * parts, 1, parts * self._points)
        back, part, edge = steps.astype(int), steps % 1, self._free_table(across)
        self._budget.check(8 * edge.size * (back.max() + 2))
        recent = np.tile(edge.ravel(), (back.max() + 2, 1))
        table = np.empty((self._points + 1, edge.size))
        table[0] = edge.ravel()
        for row in range(1, parts * self._points + 1):
            self._budget.check()
            near, far = recent[(row - back) % len(recent)], recent[(row - back - 1) % len(recent)]
            latest = recent[row % len(recent)] = branches.add_up(
                near + part[:, None] * (far - near)
            )[0]
            if row % parts == 0:
                table[row // parts] = latest
        return np.moveaxis(table.reshape(-1, *edge.shape), 0, groups.index(lead))

    def _before(self, run: Run, free: Groups, table: Floats) -> Floats:
        """The table before the run, from the one after it. A mixed letter averages log N."""
        shares = np.bincount(projected_classes(self._carpet, run.fixed), run.weights)
        used = np.flatnonzero(shares > UNUSED_WEIGHT)
        branches, shares = self._letters(run.fixed, tuple(used.tolist()), free), shares[used]
        shares, row = shares / shares.sum(), table.ravel()
        for done in range(math.ceil(run.letters)):
            self._budget.check()
            change = shares @ branches.add_up(np.tile(row, (len(branches.maps), 1))) - row
            row = row + min(run.letters - done, 1) * change
            if done % 16 == 15 and abs(change).max() <= _SETTLED * row.max():
                break
        return row.reshape(table.shape)

    def _branches_of(self, fixed: Axes, used: tuple[int, ...], free: Groups) -> "_Branches":
        members = np.flatnonzero(np.isin(projected_classes(self._carpet, fixed), used))
        return self._branches(members, fixed, fixed, free)

    def _branches(self, members: Indices, fixed: Axes, above: Axes, across: Groups) -> "_Branches":
        """These maps by their fibre over `fixed`, on a row at which the sides `above` exceed r."""
        carpet, size = self._carpet, self._points + 1
        fibres = projected_classes(carpet, fixed)[members]
        keys = np.column_stack([fibres, carpet.logs[members]])
        kinds = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        order = np.argsort(kinds, kind="stable")
        starts = run_starts(kinds[order])
        self._budget.check(_BYTES * len(starts) * size ** len(across))

        weights = np.empty((len(starts), *[size] * len(across)))
        for face in product((False, True), repeat=len(across)):
            seen = union([above, *(group for group, on in zip(across, face, strict=True) if on)])
            merged = log_sum(self._log_weights(fixed, seen)[members][order], starts, kinds[order])
            cells = (slice(1, None) if on else slice(1) for on in face)
            weights[:, *cells] = merged.reshape(-1, *[1] * len(across))
        maps = members[order][starts]
        lengths = carpet.logs[maps][:, [group[0] for group in across]] / self._step
        shifts = [_shift(size, row) for row in lengths]
        return _Branches(maps, fibres[order][starts], weights.reshape(len(maps), -1), shifts)

    def _log_weights(self, fixed: Axes, seen: Axes) -> Floats:
        """How many r-cubes each map stands for: maps with one projection on `seen` share one."""
        if len(seen) == self._carpet.dimension:
            return log_counts(self._carpet)
        # No word reaches the grid points of a set that does not occur, so nothing branches there.
        labels = projected_classes(self._carpet, seen if seen in occurring(self._carpet) else fixed)
        return np.asarray(-np.log(np.bincount(labels))[labels])


def _shift(size: int, lengths: Floats) -> sp.csr_array:
    """The matrix that interpolates a row so many steps nearer to r, along each of its axes."""
    matrix, at = sp.csr_array(np.eye(1)), np.arange(size)
    for length in lengths:
        whole, part = divmod(min(length, size), 1)
        places = np.tile(at, 2), np.maximum(np.append(at, at - 1) - int(whole), 0)
        factor = sp.coo_array((np.repeat([1 - part, part], size), places), (size, size))
        matrix = sp.csr_array(sp.kron(matrix, factor))
    return matrix


class _Branches:
    """The kinds of letter that may come next, each with its weight and its shift along a row."""

    def __init__(
        self, maps: Indices, fibres: Indices, weights: Floats, shifts: list[sp.csr_array]
    ) -> None:
        self.maps, self._weights = maps, weights
        self._shift = sp.csr_array(sp.block_diag(shifts))
        ends = np.flatnonzero(np.diff(fibres, prepend=-1, append=-1)).tolist()
        self._fibres = [slice(*pair) for pair in pairwise(ends)]

    def add_up(self, rows: Floats) -> Floats:
        """For each fibre, log N before its letter, from a row of log N after it for each branch."""
        terms = (self._shift @ rows.ravel()).reshape(rows.shape) + self._weights
        sums = []
        for fibre in self._fibres:
            top = terms[fibre].max(axis=0)
            # The floor keeps `exp` from its slow path, for numbers that underflow.
            sums.append(top + np.log(np.exp(np.maximum(terms[fibre] - top, -60)).sum(axis=0)))
        return np.array(sums)
