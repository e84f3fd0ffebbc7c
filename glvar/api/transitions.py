"""Where the spectrum changes its nature: from Theorem A, or by a search of the stage programs."""

from functools import lru_cache

from glvar.display import quoted
from glvar.duality import shape
from glvar.duality.formula import Transition
from glvar.duality.shape import Resolution, Stretch, Transitions
from glvar.errors import InputError
from glvar.geometry.carpet import Carpet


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
