"""What a sweep finds out about one carpet of its family."""

from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from glvar.api.spectrum import spectrum
from glvar.api.transitions import transitions
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import Status
from glvar.carpets.system import Kind
from glvar.classes import family_of
from glvar.display import Result
from glvar.errors import GlvarError
from glvar.results.transitions import Transition, Transitions


@dataclass(frozen=True)
class Phase(Result):
    """An interval of θ, and the columns that carry w on it, or else the best order of events."""

    theta_start: float
    theta_end: float
    name: str


@dataclass(frozen=True, eq=False)
class Section(Result):
    """The carpet at one s. What an `error` kept from being found is None, or NaN in an array."""

    s: float
    theta: Floats
    value: Floats
    bound: Floats = field(repr=False)
    miss: Floats = field(repr=False)  # as in a `Spectrum`
    ok: bool = True
    kind: Kind | None = None
    maps: int = 0  # as listed
    status: Status | None = None
    transitions: tuple[Transition, ...] | None = None
    phases: tuple[Phase, ...] = field(default=(), repr=False)
    searched: bool = False  # whether the transitions come from the stage programs, and not from τ*
    error: str | None = None

    @property
    def count(self) -> int | None:
        return None if self.transitions is None else len(self.transitions)


class Task(NamedTuple):
    s: float
    carpet: Carpet | str  # or the reason why there is none
    thetas: Floats


def unsolved(task: Task, error: str | None) -> Section:
    value, bound, miss = np.full((3, len(task.thetas)), np.nan)
    return Section(task.s, task.thetas, value, bound, miss, error=error)


def examine(task: Task) -> Section:
    """Whatever goes wrong with a carpet is recorded, and stops nothing."""
    if isinstance(carpet := task.carpet, str):
        return unsolved(task, carpet)
    found = replace(unsolved(task, None), kind=carpet.kind, maps=len(carpet.scales))
    try:
        if len(task.thetas):
            # Newton's method carries a stage program along a grid, which makes it the quick route.
            method = "stages" if family_of(carpet).formula() else None
            curve = spectrum(carpet, task.thetas, method=method)
            found = replace(found, value=curve.value, bound=curve.bound, miss=curve.miss)
            found = replace(found, ok=curve.ok, status=curve.status)
        shape = transitions(carpet)
        found = replace(found, status=shape.status, searched=shape.resolution is not None)
        phases = _by_orders(carpet, shape) if found.searched else _by_columns(shape)
        return replace(found, transitions=shape.transitions, phases=phases)
    except GlvarError as error:
        return replace(found, error=str(error))


def _by_orders(carpet: Carpet, shape: Transitions) -> tuple[Phase, ...]:
    changes = shape.order_changes
    names = [changes[0].before if changes else str(spectrum(carpet, 0.5).order[0])]
    edges = pairwise([0.0, *(change.theta_end for change in changes), 1.0])
    names += [change.after for change in changes]
    return tuple(Phase(*ends, name) for ends, name in zip(edges, names, strict=True))


def _by_columns(shape: Transitions) -> tuple[Phase, ...]:
    """Within a part w lies on its column, and between two parts on both (section 4.3)."""
    if not shape.parts:
        return (Phase(0.0, 1.0, "any map"),)
    names = [" or ".join(map(str, part.tied_columns)) for part in shape.parts]
    phases = [Phase(0.0, shape.parts[0].theta_max, f"column {names[0]}")]
    for (before, part), (last, name) in zip(pairwise(shape.parts), pairwise(names), strict=True):
        both = sorted(f"({x})" if " " in x else x for x in (last, name))
        phases.append(Phase(before.theta_max, part.theta_min, f"columns {' and '.join(both)}"))
        phases.append(Phase(part.theta_min, part.theta_max, f"column {name}"))
    phases[-1] = replace(phases[-1], theta_end=1.0)
    lasting = (phase for phase in phases if phase.theta_start < phase.theta_end)
    joined = (list(run) for _, run in groupby(lasting, lambda phase: phase.name))
    return tuple(replace(run[0], theta_end=run[-1].theta_end) for run in joined)
