"""The densest and the sparsest square: as cube types for counting, and as short words to draw."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.system import aspects, projected_classes
from glvar.carpets.validation import AXES
from glvar.classes import family_of
from glvar.counting.cubes import CubeType, Segment, evenly, outline
from glvar.limits import DEFAULT_TOLERANCE
from glvar.variational.lower.solver import Square
from glvar.variational.stages.solver import StageMaximum

_LONGEST_WORD = 200


@dataclass(frozen=True)
class Word:
    """The columns (axis 0) or rows (axis 1) that follow a square's prefix, counted from 0."""

    axis: int
    letters: tuple[int, ...]


def word_of(carpet: Carpet, cube_type: CubeType, theta: float, log_ratio: float) -> Word:
    """The whole letters that keep nearest to a square's proportions, for this log(R/r)."""
    axis, letters = 0, list[int]()
    for run in outline(carpet, cube_type, theta, log_ratio).runs:
        (axis, *_) = run.fixed
        shares = np.bincount(projected_classes(carpet, (axis,)), run.weights).astype(float)
        letters += islice(evenly(shares), min(round(run.letters), _LONGEST_WORD))
    return Word(axis, tuple(letters))


def densest_cube_type(carpet: Carpet, theta: float) -> tuple[float, CubeType]:
    """The Assouad spectrum, and the cube that its maximiser describes."""
    best = family_of(carpet).solver().solve(theta)
    segments = []
    if isinstance(best, StageMaximum):
        for stage in best.stages[1:]:
            if stage.fixed and stage.weights is not None:
                speeds = stage.weights @ carpet.logs[:, [AXES.index(k) for k in stage.fixed]]
                segments.append(Segment(stage.weights, stage.length * speeds.sum()))
    return best.value, CubeType(best.v, segments or [Segment(best.w, 1.0)])


def with_one_prefix_map(carpet: Carpet, cube_type: CubeType) -> CubeType:
    """In Theorem 3.1 the most eccentric map of v serves as well, and deep counts settle sooner."""
    if "dinkelbach" not in family_of(carpet).solvers():
        return cube_type
    eccentricities = np.where(cube_type.prefix > 0, aspects(carpet)[:, 1] / carpet.logs[:, 1], -1)
    prefix = np.eye(1, len(eccentricities), int(eccentricities.argmax()))[0]
    return CubeType(prefix, cube_type.segments)


def sparsest_cube_type(carpet: Carpet, theta: float) -> tuple[float, CubeType]:
    """The lower spectrum, and the square that attains it."""
    found = family_of(carpet).lower_solver(None, DEFAULT_TOLERANCE).solve(theta)
    return found.value, cube_type_of(carpet, found.point)


def cube_type_of(carpet: Carpet, square: Square) -> CubeType:
    prefix = np.eye(1, len(carpet.scales), square.prefix - 1)[0]
    segments = []
    for block in square.blocks:
        owners = (
            np.arange(len(prefix)) if block.fixed else projected_classes(carpet, (square.axis,))
        )
        inside = owners == block.column - 1
        segments.append(Segment(inside / inside.sum(), block.share))
    return CubeType(prefix, segments or [Segment(prefix, 1.0)])
