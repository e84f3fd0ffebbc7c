"""Dimensions from Moran's equations along chains of coordinate sets.

A chain ∅ ⊂ S_1 ⊂ … ⊂ all lists the coordinates from a cylinder's longest side to its shortest.
Along one chain, the box dimension is a sum of nested Moran roots, and the Assouad and lower
dimensions add up the largest and the smallest fibre dimension of each step.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from glvar.carpets.carpet import Carpet, occurring
from glvar.carpets.occurrence import Axes
from glvar.errors import SolveError
from glvar.geometry.fibres import Fibres
from glvar.logsums import moran_root


@dataclass(frozen=True)
class ChainDimensions:
    box: float
    box_attained: bool  # if not, the measures behind `box` leave the chain, and it is only a bound
    assouad: float
    lower: float


def coordinate_groups(carpet: Carpet) -> list[Axes]:
    """The coordinates, with those that every map contracts equally kept together."""
    groups: dict[tuple[bool, ...], list[int]] = {}
    for axis in range(carpet.dimension):
        groups.setdefault(tuple(axis in axes for axes in occurring(carpet)), []).append(axis)
    return [tuple(group) for group in groups.values()]


def union(groups: Iterable[Axes]) -> Axes:
    """The coordinates of several groups, in ascending order."""
    return tuple(sorted(axis for group in groups for axis in group))


def chain_dimensions(carpet: Carpet) -> list[ChainDimensions]:
    """The dimensions along each chain that some word realises."""
    found = []
    for groups in permutations(coordinate_groups(carpet)):
        chain = [union(groups[:size]) for size in range(len(groups) + 1)]
        if not set(chain[1:-1]) <= set(occurring(carpet)):
            continue
        if len(groups) == 3 and not _is_realised(carpet, *groups):
            continue
        exponents = np.zeros(carpet.dimension)
        assouad = lower = 0.0
        rates = []
        for (axis, *_), (fixed, seen) in zip(groups, pairwise(chain), strict=True):
            fibres = Fibres.of(carpet, fixed, seen)
            offsets = fibres.log_count - fibres.logs @ exponents
            exponents[axis] = max(0.0, moran_root(offsets, fibres.logs[:, axis]))
            rates.append(np.exp(offsets - exponents[axis] * fibres.logs[:, axis]) @ fibres.logs)
            dimensions = fibres.similarity_dimensions(axis)
            assouad, lower = assouad + dimensions.max(), lower + dimensions.min()
        # Each side must reach the scale just as the last measure that sees it runs out.
        sides = np.triu(np.array(rates)[:, [group[0] for group in groups]].T)
        attained = bool(np.linalg.solve(sides, np.ones(len(groups))).min() >= 0)
        box = float(min(exponents.sum(), assouad))
        found.append(ChainDimensions(box, attained, float(assouad), float(lower)))
    return found


def _is_realised(carpet: Carpet, last: Axes, middle: Axes, first: Axes) -> bool:
    """Whether along some word the three sides pass one scale in this order, strictly.

    With types y1 up to the first passage and y2 up to the second, maximise the margin m in
    first·y1 = 1, middle·y1 ≤ 1 − m, middle·(y1 + y2) = 1, last·(y1 + y2) ≤ 1 − m.
    """
    from scipy.optimize import linprog

    logs = np.unique(carpet.logs, axis=0)
    a, b, c = (logs[:, axes[0]] for axes in (last, middle, first))
    none = np.zeros_like(a)
    result = linprog(
        np.hstack([none, none, -1]),
        A_ub=[np.hstack([b, none, 1]), np.hstack([a, a, 1])],
        b_ub=[1, 1],
        A_eq=[np.hstack([c, none, 0]), np.hstack([b, b, 0])],
        b_eq=[1, 1],
    )
    if result.status not in (0, 2):
        raise SolveError(f"could not decide in which order the sides can shrink: {result.message}")
    return result.fun is not None and bool(result.fun < -1e-13)
