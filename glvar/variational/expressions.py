"""Entropies and Lyapunov exponents as cvxpy expressions, for posing new formulas.

`y` has one entry for each listed map. Every expression is homogeneous of degree 1,
so y may be a probability vector scaled by the length of a word. Axes count from 0.
"""

from collections.abc import Iterable

import cvxpy as cp
import numpy as np

from glvar.carpets.carpet import Carpet
from glvar.carpets.system import occurring, projected_classes
from glvar.errors import InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.measure import log_counts
from glvar.limits import whole_between
from glvar.variational.engine.entropy import Entropy


def lyapunov(carpet: CarpetLike, y: cp.Expression, axis: int) -> cp.Expression:
    """χ(y) = Σ y_i log(1 / scale_i) along the axis: χ1 for axis 0, and χ2 for axis 1."""
    carpet = as_carpet(carpet, "entropy or exponent on the maps")
    axis = whole_between("axis", axis, -carpet.dimension, carpet.dimension - 1)
    exponent: cp.Expression = _on_the_maps(carpet, y) @ carpet.logs[:, axis]
    return exponent


def conditional_entropy(
    carpet: CarpetLike, y: cp.Expression, given: Iterable[int], of: Iterable[int] | None = None
) -> cp.Expression:
    """H(π_of y) − H(π_given y), which is concave. By default `of` is every axis.

    With `given=[0]` this is the fibre entropy h(y) = H(y) − H(η(y)).
    """
    carpet = as_carpet(carpet, "entropy or exponent on the maps")
    y = _on_the_maps(carpet, y)
    everything = tuple(range(carpet.dimension))
    fixed, seen = tuple(sorted(set(given))), everything if of is None else tuple(sorted(set(of)))
    for axes in fixed, seen:
        if axes not in ((), everything, *occurring(carpet)):
            raise InputError(f"the axes {axes} do not occur, so their projection is not separated")
    if not set(fixed) < set(seen):
        raise InputError("the axes `given` must be a proper subset of the axes `of`")
    counted = Entropy(y, projected_classes(carpet, fixed), projected_classes(carpet, seen))
    among_copies = y @ (log_counts(carpet) * (seen == everything))
    difference: cp.Expression = counted.expression + among_copies
    return difference


def entropy(carpet: CarpetLike, y: cp.Expression, of: Iterable[int] | None = None) -> cp.Expression:
    """H(π_of y) for a probability vector y. With `of=[0]` this is H(η(y))."""
    return conditional_entropy(carpet, y, (), of)


def _on_the_maps(carpet: Carpet, y: cp.Expression) -> cp.Expression:
    if np.shape(y)[-1:] != (len(carpet.scales),):
        raise InputError(f"y must have {len(carpet.scales)} entries, one for each listed map")
    return y
