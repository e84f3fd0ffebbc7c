"""Where the spectrum changes its nature: from Theorem A, or by a search of the stage programs."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import DOMINATED, Carpet
from glvar.display import CURVE_NAMES, quoted
from glvar.duality import shape
from glvar.duality.formula import Transition
from glvar.duality.shape import Resolution, Stretch, Transitions
from glvar.errors import InputError
from glvar.geometry.theta import at_and_between

_KINKS = 4  # of the infinitely many that Banaji and Kolossváry's formula has
_SAME = 1e-13  # two curves may share a transition, up to rounding


def transitions(carpet: Carpet, *, method: str | None = None) -> Transitions:
    """The phase transitions, and the stretches between them.

    `method` is "dual", the default where Theorem A applies, or "stages".

    >>> import glvar
    >>> [found.order for found in transitions(glvar.load("homogeneous")).transitions]
    [1, 1, 1]
    """
    if method not in (None, "dual", "stages"):
        raise InputError(f"method must be one of dual, stages, not {quoted(method)}")
    if method == "stages" or (method is None and carpet.kind in ("baranski", "sponge")):
        return _by_stages(carpet)
    return shape.transitions(carpet)


@lru_cache(maxsize=8)
def _by_stages(carpet: Carpet) -> Transitions:
    from glvar.variational.stages import search
    from glvar.variational.stages.solver import StageSolver

    found = search.search(StageSolver(carpet))
    plateau = next((start for start, end in found.constant if start > 0 and end == 1), None)
    return Transitions(
        status=carpet.status,
        theta_min=None,
        theta_max=plateau,
        parts=(),
        transitions=tuple(Transition(kink.theta, 1, kink.value) for kink in found.kinks),
        curvature=tuple(Stretch(start, end, "constant") for start, end in found.constant),
        order_changes=found.order_changes,
        resolution=Resolution(search.HEIGHT, search.BRIEF, search.JUMP, search.EDGE),
    )


def landmarks(carpet: Carpet, curve: str) -> list[float]:
    """The θ at which one of the three curves is known to change its nature.

    For the stage programs these include changes of order, and the ends of constant stretches.
    """
    if curve == "assouad":
        found = transitions(carpet)
        marks = [transition.theta for transition in found.transitions]
        if found.resolution:
            others = [change.theta_end for change in found.order_changes]
            others += [end for s in found.curvature for end in (s.theta_start, s.theta_end)]
            for theta in others:
                if all(abs(theta - mark) > found.resolution.theta for mark in (0, *marks, 1)):
                    marks.append(theta)
        return marks
    if curve == "lower" and carpet.kind in DOMINATED:
        from glvar.variational.lower.solver import LowerSolver

        return LowerSolver(carpet).kinks() or []
    if curve == "intermediate" and carpet.kind == "bedford-mcmullen" and transitions(carpet).parts:
        width, height = carpet.logs[0].tolist()
        return [(width / height) ** power for power in range(1, _KINKS + 1)]
    return []


def at_transitions(
    carpet: Carpet, curves: str | Iterable[str] = "assouad", *, between: int = 1
) -> Floats:
    """Values of θ at the transitions of these curves, with so many more in each gap.

    The curves are "assouad", "lower" and "intermediate".

    >>> import glvar
    >>> at_transitions(glvar.load("two-by-three")).round(6).tolist()
    [0.315465, 0.63093, 0.815465]
    """
    limits.require_between("between", between, 1, 1000)
    names = [curves] if isinstance(curves, str) else list(curves)
    for name in set(names) - set(CURVE_NAMES):
        raise InputError(f"a curve must be one of {', '.join(CURVE_NAMES)}, not {quoted(name)}")
    marks = np.sort([theta for name in names for theta in landmarks(carpet, name)])
    return at_and_between(marks[np.diff(marks, prepend=0) > _SAME * marks], between)
