"""Conditional entropy, for any two partitions of any letters."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from glvar.arrays import Indices, Mask, numbered
from glvar.errors import InputError


def summing(labels: Indices) -> "sp.csr_array[np.float64]":
    """The matrix that adds up the entries with each label."""
    return sp.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))


def require_labels(labels: ArrayLike, letters: int) -> None:
    if shape_of(labels)[:1] != (letters,):
        raise InputError(f"a partition needs one label for each of the {letters} letters")


def shape_of(array: ArrayLike) -> tuple[int, ...]:
    try:
        return np.shape(array)
    except ValueError:
        raise InputError("the rows of an array must be equally long") from None


@dataclass(frozen=True, eq=False)
class Entropy:
    """H(of | given) for the letter counts y: concave, and homogeneous of degree 1.

    Each partition has a label for each letter. By default `of` tells all the letters apart.

    >>> float(Entropy(cp.Constant([1, 1, 5]), given=["a", "a", "b"]).expression.value / np.log(2))
    2.0
    """

    y: cp.Expression
    given: ArrayLike
    of: ArrayLike | None = None

    def __post_init__(self) -> None:
        if len(getattr(self.y, "shape", ())) != 1:
            raise InputError("the letter counts y must be a cvxpy vector")
        for labels in self.given, self.given if self.of is None else self.of:
            require_labels(labels, self.y.size)

    @cached_property
    def classes(self) -> Indices | None:
        """Each letter's class in the two partitions together; None if every letter is alone."""
        if self.of is None:
            return None
        classes = numbered(np.column_stack([numbered(self.given), numbered(self.of)]))
        return None if classes.max() + 1 == len(classes) else classes

    @cached_property
    def fibre(self) -> Indices:
        """For each class, its class in the partition `given`."""
        fibre = numbered(self.given)
        return (
            fibre if self.classes is None else fibre[np.unique(self.classes, return_index=True)[1]]
        )

    @cached_property
    def shares_fibre(self) -> Mask:
        """For each class, whether its fibre has another. A class that is alone adds no entropy."""
        return np.bincount(self.fibre)[self.fibre] > 1

    @cached_property
    def expression(self) -> cp.Expression:
        """−Σ y_i log(y_i / the total of i's fibre)."""
        y = self.y if self.classes is None else summing(self.classes) @ self.y
        shared = np.flatnonzero(self.shares_fibre)
        if not len(shared):
            return cp.Constant(0.0)
        totals = summing(self.fibre)[self.fibre[shared]] @ y
        entropy: cp.Expression = -cp.sum(cp.rel_entr(y[shared], totals))
        return entropy


def told_apart(entropies: Sequence[Entropy]) -> tuple[list[Entropy], list[cp.Constraint]]:
    """The same entropies with no partition `of`, each on entries of variables that no other has.

    The total of a class becomes a new variable, and a constraint defines it. The engine is best
    with few constraints, so a class has none if it is one letter, or is alone in its fibre.
    """
    found, links = [entropy for entropy in entropies if entropy.classes is None], []
    if len({e.y.id for e in found if isinstance(e.y, cp.Variable)}) < len(found):
        raise InputError("each entropy must be of a variable of its own")
    uses = Counter(variable.id for entropy in entropies for variable in entropy.y.variables())
    for entropy in entropies:
        y, classes, fibre = entropy.y, entropy.classes, entropy.fibre
        if classes is None:
            continue
        is_own = isinstance(y, cp.Variable) and uses[y.id] == 1
        is_letter = is_own & (np.bincount(classes) == 1)
        letters = np.flatnonzero((entropy.shares_fibre & is_letter)[classes])
        summed = np.flatnonzero(entropy.shares_fibre & ~is_letter)
        parts = [y[letters]] if len(letters) else []
        if len(summed):
            parts.append(cp.Variable(len(summed), nonneg=True))
            links.append(parts[-1] == summing(classes)[summed] @ y)
        if parts:
            found.append(Entropy(cp.hstack(parts), fibre[np.append(classes[letters], summed)]))
    return found, links
