"""Where a curve changes its nature: from a formula, or by a search."""

from collections.abc import Iterable
from contextlib import suppress
from typing import get_args

import numpy as np

from glvar import limits
from glvar.arrays import ROUNDING, Floats
from glvar.carpets.numbers import Number
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVE_NAMES, CURVES
from glvar.choices import SearchName, require_one_of
from glvar.classes import family_of
from glvar.errors import InputError, note_unused
from glvar.formats.loading import SetLike, as_set
from glvar.formats.theta import at_and_between, inner_theta
from glvar.results.transitions import Transitions


def transitions(
    carpet: SetLike,
    *,
    method: str | None = None,
    curve: str = "assouad",
    down_to: Number | None = None,
) -> Transitions:
    """The phase transitions of a curve: "assouad", "lower" or "intermediate".

    For the Assouad spectrum `method` is "dual", the default where Theorem A applies, or "stages".
    The intermediate dimensions may have infinitely many, and are searched from 1 `down_to` a θ.

    >>> [found.order for found in transitions("homogeneous").transitions]
    [1, 1, 1]
    """
    if method is not None:
        require_one_of("method", method, get_args(SearchName))
    require_one_of("a curve", curve, CURVE_NAMES)
    family = family_of(as_set(carpet))
    family.status(CURVES[curve])
    if curve != "assouad":
        note_unused("the method", method, "only the Assouad spectrum has two")
    if curve != "intermediate":
        note_unused("the least θ", down_to, "this curve is searched on all of (0, 1)")
    with family.within_limits():
        if curve == "intermediate":
            return family.intermediate_transitions(
                None if down_to is None else inner_theta(down_to)
            )
        return family.lower_transitions() if curve == "lower" else family.transitions(method)


def landmarks(carpet: FractalSet, curve: str) -> list[float]:
    """The θ at which one of the three curves is known to change its nature.

    For the stage programs these include changes of order, and the ends of constant stretches.
    """
    found = transitions(carpet, curve=curve)
    marks = [transition.theta for transition in found.transitions]
    if found.resolution:
        others = [change.theta_end for change in found.order_changes]
        others += [end for s in found.curvature for end in (s.theta_start, s.theta_end)]
        for theta in others:
            if all(abs(theta - mark) > found.resolution.theta for mark in (0, *marks, 1)):
                marks.append(theta)
    return marks


def at_transitions(
    carpet: SetLike, curves: str | Iterable[str] = "assouad", *, between: int = 1
) -> Floats:
    """Values of θ at the transitions of these curves, with so many more in each gap.

    The curves are "assouad", "lower" and "intermediate". One that does not apply has none.

    >>> at_transitions("two-by-three").round(6).tolist()
    [0.315465, 0.63093, 0.815465]
    """
    between = limits.whole_between("between", between, 1, 1000)
    carpet, marks = as_set(carpet), []
    if not (family := family_of(carpet)).has_transitions:
        raise family.refusal("transitions")
    for name in [curves] if isinstance(curves, str) else curves:
        require_one_of("a curve", name, CURVE_NAMES)
        with suppress(InputError):
            marks += landmarks(carpet, name)
    found = np.sort(marks)
    return at_and_between(found[np.diff(found, prepend=0) > ROUNDING * found], between)
