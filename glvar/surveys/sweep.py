"""Following a family of carpets, and finding where its number of transitions changes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from glvar import limits
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.lines import straight_line
from glvar.carpets.standings import Status, status_of, together
from glvar.carpets.system import Kind
from glvar.display import Result
from glvar.errors import GlvarError, InputError
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, thetas_or_grid
from glvar.progress import tracked
from glvar.surveys.pools.dispatch import GIVEN_UP, Pool, in_order
from glvar.surveys.pools.local import local_pool
from glvar.surveys.sections import Section, Task, examine, unsolved

Family = Callable[[Fraction], Carpet]


_NARROW = Fraction(1, 10**7)  # a change is placed in an interval of s this wide
_FINE = Fraction(1, 256)  # where τ* gives the transitions, they are counted at least this often
_CHEAP = 1_000  # maps, up to which that costs little


@dataclass(frozen=True)
class Change(Result):
    """The number of transitions changes somewhere between two values of s."""

    s_start: float
    s_end: float
    before: int
    after: int


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """`steps` have the spectrum. `sections` are all the carpets whose transitions were counted."""

    kind: Kind | None  # None if the class changes along the family
    status: Status
    ok: bool  # whether every step was solved, and passed its check
    changes: tuple[Change, ...]
    spacing: float  # two changes that undo each other within so much of s can be missed
    notes: tuple[str, ...]
    steps: tuple[Section, ...] = field(repr=False)
    sections: tuple[Section, ...] = field(repr=False)

    def to_table(self) -> dict[str, list[Any]]:
        """A row for each step and each θ, as columns that `pandas.DataFrame` takes."""
        keys = "s", "theta", "value", "bound", "miss", "transitions", "class", "status", "error"
        rows = [
            (step.s, *point, step.count, step.kind, step.status, step.error)
            for step in self.steps
            for point in np.transpose([step.theta, step.value, step.bound, step.miss]).tolist()
        ]
        return dict(zip(keys, map(list, zip(*rows, strict=True)), strict=True))


def sweep(
    first: CarpetLike | Callable[[float], CarpetLike],
    second: CarpetLike | None = None,
    theta: Thetas | None = None,
    *,
    steps: int = limits.DEFAULT_STEPS,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """The Assouad spectrum and its transitions, at `steps` even values of s from 0 to 1.

    The family is the straight line between two carpets of one layout. Or `first` is a function
    from s to a carpet, which is called in this process. `jobs` defaults to every core.
    """
    family, thetas = _family(first, second), thetas_or_grid(theta)
    steps = limits.whole_between("steps", steps, 2, limits.SWEEP_STEPS)
    limits.require_between("steps times values of θ", steps * len(thetas), 1, limits.POINTS)
    if jobs is not None:
        jobs = limits.whole_between("jobs", jobs, 1, limits.JOBS)
    places = [Fraction(n, steps - 1) for n in range(steps)]
    with local_pool(jobs) as pool:
        examined = partial(_examined, pool, family)
        found = examined(places, thetas, "steps", progress)
        while wanted := _midpoints(found):
            if len(found) + len(wanted) > steps + limits.SWEEP_SEARCHES:
                break
            found |= examined(wanted, np.empty(0), "narrowing the changes", None)

    sections = tuple(found[s] for s in sorted(found))
    counted = [section for section in sections if section.count is not None]
    changes = tuple(
        Change(a.s, b.s, len(a.transitions or ()), len(b.transitions or ()))
        for a, b in pairwise(counted)
        if a.count != b.count
    )
    kinds = {section.kind for section in sections} - {None}
    spacing = float(np.diff([0, *(section.s for section in counted), 1]).max())
    return Sweep(
        kind=kinds.pop() if len(kinds) == 1 else None,
        status=together(section.status for section in sections) if counted else "conjectural",
        ok=all(found[s].ok and not found[s].error for s in places),
        changes=changes,
        spacing=spacing,
        notes=tuple(_notes(sections, changes, spacing)),
        steps=tuple(found[s] for s in places),
        sections=sections,
    )


def _family(first: CarpetLike | Callable[[float], CarpetLike], second: CarpetLike | None) -> Family:
    if callable(first) != (second is None):
        raise InputError("give two carpets, or one function from a number in [0, 1] to a carpet")
    if callable(first):
        return lambda s: as_carpet(first(float(s)), "sweep")
    assert second is not None
    ends = as_carpet(first, "sweep"), as_carpet(second, "sweep")
    for carpet in ends:
        status_of(carpet, "assouad_spectrum")
    return straight_line(*ends)


def _carpet(family: Family, s: Fraction) -> Carpet | str:
    try:
        return family(s)
    except GlvarError as error:
        return f"this is no carpet: {error}"


def _examined(
    pool: Pool,
    family: Family,
    places: list[Fraction],
    thetas: Floats,
    name: str,
    progress: Progress | None,
) -> dict[Fraction, Section]:
    tasks = (Task(float(s), _carpet(family, s), thetas) for s in places)
    give_up = partial(unsolved, error=GIVEN_UP)
    results = in_order(pool, examine, tasks, give_up)
    return {s: next(results) for s in tracked(places, name, progress)}


def _midpoints(found: dict[Fraction, Section]) -> list[Fraction]:
    """Of the intervals that are still too wide.

    Where the phases differ at the two ends, a change may hide between equal numbers of transitions.
    """
    middles, intervals = [], list(pairwise(sorted(found.items())))
    changes = [start for (start, a), (_, b) in intervals if a.count != b.count]
    for (start, a), (end, b) in intervals:
        differ = [phase.name for phase in a.phases] != [phase.name for phase in b.phases]
        by_formula = not (a.searched or b.searched or (a.error and b.error))
        if a.count != b.count or (differ and by_formula):
            widest = _NARROW
        elif by_formula and max(a.maps, b.maps) <= _CHEAP:
            # Near a change the transitions move as a square root does, so a drawing needs more.
            near = min((abs(start - s) for s in changes), default=Fraction(1))
            widest = min(_FINE, max(near / 4, _FINE / 64))
        else:
            widest = _FINE if differ else Fraction(1)
        middles += [(start + end) / 2] * (end - start > widest)
    return middles


def _notes(sections: Iterable[Section], changes: Iterable[Change], spacing: float) -> Iterable[str]:
    yield f"two changes that undo each other within {spacing:.2g} of s can be missed"
    methods = {section.searched for section in sections if section.count is not None}
    if True in methods:
        from glvar.variational.stages.search import JUMP

        yield (
            "the stage programs show only kinks, and miss one whose slope jumps by under "
            f"{JUMP:g} / (1 − θ); a change is placed where the search begins or ceases to see "
            "a kink"
        )
    if len(methods) > 1:
        yield "τ* counts transitions of every order, so a change of class can look like a change"
    if any(change.s_end - change.s_start > 1.001 * _NARROW for change in changes):
        yield (
            f"some change is not narrowed to {float(_NARROW):g}: carpets within it failed, or the "
            f"limit of {limits.SWEEP_SEARCHES:,} searches was reached"
        )
