"""Telling two carpets apart by bi-Lipschitz invariants (section 2.5.5 of arXiv:2401.07168)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from operator import itemgetter

import numpy as np

from glvar import limits
from glvar.api.dimensions import four_dimensions, hausdorff_range
from glvar.api.profile import one_curve, require_curve
from glvar.api.transitions import landmarks
from glvar.arrays import Floats, Progress
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVES, Status, together
from glvar.classes import family_of
from glvar.display import Result
from glvar.errors import InputError, SolveError, unless_it_fails
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import at_and_between, thetas_or_grid
from glvar.geometry.columns import columns_of
from glvar.progress import tracked
from glvar.results.known import Known

_BETWEEN = 3  # values of θ between each two transitions


@dataclass(frozen=True)
class Difference(Result):
    """An invariant whose two values are further apart than their errors add up to."""

    invariant: str
    theta: float | None  # where a curve was seen to differ most
    first: float
    second: float
    error: float
    status: Status


@dataclass(frozen=True)
class Distinction(Result):
    """Carpets that are not distinguished need not be equivalent."""

    distinguished: bool
    status: Status  # a theorem if a proved invariant differs, or if only proved ones were compared
    differences: tuple[Difference, ...]  # the proved ones first
    agreeing: tuple[str, ...]  # wherever they were sampled
    not_compared: dict[str, str]  # each with the reason
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Judgement:
    status: Status
    difference: Difference | None


def compare(
    first: CarpetLike, second: CarpetLike, *, progress: Progress | None = None
) -> Distinction:
    """Which invariants show that two carpets are not bi-Lipschitz equivalent.

    >>> found = compare("figure-1", "two-by-three")
    >>> found.distinguished, found.status
    (True, 'theorem')
    """
    first, second = as_carpet(first, "comparison"), as_carpet(second, "comparison")
    ends = four_dimensions(first), four_dimensions(second)
    results = {name: _judge(name, None, ends[0][name], ends[1][name]) for name in ends[0]}
    ranges = _judge("hausdorff", None, hausdorff_range(first), hausdorff_range(second))
    notes = []
    if (
        isinstance(results["hausdorff"], str)
        and isinstance(ranges, _Judgement)
        and ranges.difference
    ):
        results["hausdorff"] = ranges
        notes = [
            f"for the {which} set {why}; the value given is the middle of that range"
            for which, known in zip(("first", "second"), ends, strict=True)
            if isinstance(why := known["hausdorff"], str)
        ]
    for curve in tracked(("assouad", "lower", "intermediate"), "curves"):
        name = CURVES[curve]
        try:
            results[name] = _compare_curves(curve, first, second, progress)
        except InputError as refusal:
            results[name] = str(refusal)
    compared = {name: found for name, found in results.items() if isinstance(found, _Judgement)}
    if not compared:
        raise InputError(str(results["box"]))
    differences = [found.difference for found in compared.values() if found.difference]
    differences.sort(key=lambda difference: difference.status != "theorem")
    overall = together(found.status for found in compared.values())
    return Distinction(
        distinguished=bool(differences),
        status=differences[0].status if differences else overall,
        differences=tuple(differences),
        agreeing=tuple(name for name, found in compared.items() if not found.difference),
        not_compared={name: found for name, found in results.items() if isinstance(found, str)},
        notes=tuple(notes),
    )


def _compare_curves(
    curve: str, first: Carpet, second: Carpet, progress: Progress | None
) -> _Judgement | str:
    for carpet in first, second:  # one carpet's curve is not worth solving without the other's
        require_curve(carpet, curve)
    for thetas in _samples(curve, first, second):
        solved = {carpet: one_curve(carpet, curve, thetas, progress) for carpet in {first, second}}
        found = _judge(CURVES[curve], thetas, solved[first], solved[second])
        if isinstance(found, str) or found.difference:
            break
    return found


def _samples(curve: str, first: Carpet, second: Carpet) -> Iterator[Floats]:
    """A grid; and if that shows nothing, at and between the transitions of both curves."""
    yield thetas_or_grid(None)
    if _data(first) == _data(second):
        return  # the two curves are one function, so nothing hides between its transitions
    marks = []
    with unless_it_fails("the transitions, between which curves may differ,"):
        marks = [*landmarks(first, curve), *landmarks(second, curve)]
    if marks:
        yield at_and_between(marks, _BETWEEN)


def _data(carpet: Carpet) -> object:
    """All that the curves depend on, whatever the order of the maps, the columns or the axes."""
    if family_of(carpet).formula():
        c = columns_of(carpet)
        entries = np.column_stack([c.logs, c.E, c.log_count])
        return sorted(sorted(column.tolist()) for column in np.split(entries, c.starts[1:]))
    if carpet.shifts is None or carpet.turns or carpet.dimension > limits.AXES:
        return carpet
    maps = list(zip(carpet.scales, carpet.shifts, strict=True))
    orders = (itemgetter(*axes) for axes in permutations(range(carpet.dimension)))
    return {frozenset((order(scale), order(shift)) for scale, shift in maps) for order in orders}


def _judge(
    name: str, thetas: Floats | None, first: Known | str, second: Known | str
) -> _Judgement | str:
    if isinstance(first, str) or isinstance(second, str):
        return first if isinstance(first, str) else str(second)
    if not (first.ok and second.ok):
        raise SolveError(f"the invariant {name} failed its own check, so nothing is concluded")
    status = together([first.status, second.status])
    error = first.error + second.error
    beyond = abs(first.value - second.value) - error
    if np.isnan(beyond).all():
        return (
            "the intermediate dimensions need more stages than the limit at every θ that was tried"
        )
    at = int(np.nanargmax(beyond))
    if beyond[at] <= 0:
        return _Judgement(status, None)
    values = float(first.value[at]), float(second.value[at]), float(error[at])
    theta = None if thetas is None else float(thetas[at])
    return _Judgement(status, Difference(name, theta, *values, status))
