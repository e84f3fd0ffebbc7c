"""The letters of each stage, and all of them end to end in one vector y."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from glvar.arrays import Floats, Indices, numbered, run_labels, runs
from glvar.errors import InputError
from glvar.variational.engine.arguments import as_list
from glvar.variational.engine.entropy import require_labels, shape_of
from glvar.variational.programs.orders import Order


@dataclass(frozen=True, eq=False)
class Letters:
    """The letters of one stage. Each array has a row for each letter.

    The stage gains the entropy H(of | given), for two partitions given by labels, and `gains` for
    each letter. By default `of` tells all the letters apart.
    """

    logs: ArrayLike  # log(1/side), along each axis
    given: ArrayLike
    of: ArrayLike | None = None
    gains: ArrayLike = 0.0
    aspects: ArrayLike | None = None  # logs less their first column, if known more precisely

    def __post_init__(self) -> None:
        if len(shape := shape_of(self.logs)) != 2 or not all(shape):
            raise InputError("logs needs a row for each letter, and a column for each axis")
        if not np.isfinite(np.asarray(self.logs, dtype=float)).all():
            raise InputError("each entry of logs must be finite")
        for labels in self.given, self.given if self.of is None else self.of:
            require_labels(labels, shape[0])
        if shape_of(self.gains) not in ((), (1,), shape[:1]):
            raise InputError(f"gains must be one number, or one for each of the {shape[0]} letters")
        if self.aspects is not None and shape_of(self.aspects) != shape:
            raise InputError(f"aspects must have the shape of logs, which is {shape}")


@dataclass(frozen=True, eq=False)
class StagedLetters:
    order: Order
    letters: Sequence[Letters]

    def __post_init__(self) -> None:
        if len(self.letters) != len(self.order):
            raise InputError(f"the order has {len(self.order)} stages, and each needs its letters")
        axes = {
            np.shape(each.logs)[1] for each in as_list(self.letters, Letters, "stage's letters")
        }
        needed = 1 + max(max(step.passing) for step in self.order)
        if len(axes) > 1 or min(axes) < needed:
            raise InputError(f"the logs of every stage need the same axes, and at least {needed}")

    @cached_property
    def y(self) -> cp.Variable:
        return cp.Variable(len(self.stage), nonneg=True)

    @cached_property
    def stages(self) -> list[cp.Expression]:
        """The y_j, each a part of `y`."""
        return [self.y[run] for run in runs(self.sizes)]

    @cached_property
    def sizes(self) -> list[int]:
        return [np.shape(letters.logs)[0] for letters in self.letters]

    @cached_property
    def stage(self) -> Indices:
        """The stage of each entry of `y`."""
        return run_labels(self.sizes)

    @cached_property
    def gains(self) -> Floats:
        pairs = zip(self.letters, self.sizes, strict=True)
        gains = [np.broadcast_to(letters.gains, size) for letters, size in pairs]
        return np.hstack(gains).astype(float)

    @cached_property
    def fibre(self) -> Indices:
        """Each entry's class in `given`, numbered across the stages."""
        return numbered(np.asarray(self._labels("given")))

    def _labels(self, partition: str) -> Indices | None:
        given = [getattr(letters, partition) for letters in self.letters]
        if all(labels is None for labels in given):
            return None
        labels = [
            np.arange(size) if own is None else numbered(own)
            for own, size in zip(given, self.sizes, strict=True)
        ]
        return np.hstack(labels) + self.stage * max(self.sizes)
