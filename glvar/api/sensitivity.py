"""How a quantity changes with each length of a carpet, and without each of its maps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from glvar import limits
from glvar.api.dimensions import one_dimension
from glvar.api.profile import one_curve
from glvar.arrays import Floats, Mask, Progress, allowance, runs
from glvar.carpets.carpet import Carpet
from glvar.carpets.operations import subsystem
from glvar.carpets.standings import Status
from glvar.carpets.system import Kind
from glvar.choices import require_one_of
from glvar.classes import family_of
from glvar.classes.family import Family
from glvar.display import Result
from glvar.errors import InputError, note_unused
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import Thetas, inner_theta, one_or_several
from glvar.geometry.lengths import Lengths, leave_the_class, lengths_of
from glvar.limits import DEFAULT_TOLERANCE
from glvar.progress import solved_at, tracked
from glvar.variational.engine.derivatives import Rates
from glvar.variational.stages.derivatives import NEAR_TIE_ERROR, Derivatives

_ONE_DERIVATIVE = 1e-8  # one-sided derivatives that are nearer differ only by the solver's noise
_OUTSIDE = (
    "a derivative is not given on a side where the change takes the carpet out of its class, as "
    "when a square becomes tall"
)
_NOISY = (
    "rounding may decide the derivatives, and they may be far out. That happens when two sides are "
    "very nearly equal, or when a map is square and θ is very near 1"
)
_HELD = (
    "a projection is a whole interval, so its dimension is held at 1, in the sum too. The "
    "derivatives hold only for changes after which the images still cover it"
)


#: Each quantity that has derivatives, and its key in the table of standings.
QUANTITIES = {"spectrum": "assouad_spectrum", "box": "box", "hausdorff": "hausdorff"}


@dataclass(frozen=True)
class Length(Result):
    """A side that some maps share, and the derivatives in its logarithm as it shrinks and grows.

    The derivative exists just if `left == right`. A side that leaves the class is NaN.
    """

    axis: int  # from 0
    maps: tuple[int, ...]  # from 1
    length: Fraction
    left: float
    right: float
    axes: tuple[int, ...]  # `axis`, and any others that every map contracts as much


@dataclass(frozen=True)
class Removal(Result):
    """The value without one listed map and its copies; NaN if there is none."""

    map: int
    value: float
    status: Status | None


@dataclass(frozen=True)
class SensitivityPoint(Result):
    theta: float | None
    value: float
    bound: float
    miss: float  # the largest error seen, in Σ log(1/length) · derivative = value among others
    lengths: tuple[Length, ...]
    removed: tuple[Removal, ...]


@dataclass(frozen=True, eq=False)
class Sensitivity(Result):
    """A point for each θ; or for a dimension, one point with no θ."""

    carpet: Carpet = field(repr=False)
    kind: Kind
    status: Status  # of the quantity; its derivatives are numerical
    of: str
    ok: bool  # whether every `miss` is within the default tolerance
    notes: tuple[str, ...]
    points: tuple[SensitivityPoint, ...]

    def to_table(self) -> dict[str, list[Any]]:
        """A row for each length and each removed map, as columns that `pandas.DataFrame` takes."""
        rows: list[dict[str, Any]] = []
        for point in self.points:
            shared = {"theta": point.theta, "value": point.value, "status": self.status}
            for x in point.lengths:
                own = {"axis": x.axis, "maps": list(x.maps), "length": float(x.length)}
                rows.append(shared | own | {"record": "length", "left": x.left, "right": x.right})
            for gone in point.removed:
                own = {"maps": [gone.map], "without": gone.value, "status": gone.status}
                rows.append(shared | own | {"record": "removed"})
        keys = "record", "theta", "value", "axis", "maps", "length", "left", "right", "without"
        return {key: [row.get(key) for row in rows] for key in (*keys, "status")}


def sensitivity(
    carpet: CarpetLike,
    theta: Thetas | None = None,
    *,
    of: str = "spectrum",
    remove: bool = False,
    progress: Progress | None = None,
) -> Sensitivity:
    """The derivatives of "spectrum", "box" or "hausdorff" in the logarithm of each length.

    The spectrum is taken at each θ in (0, 1), and by default at 1/2. `remove` adds the value
    without each map.

    >>> (point,) = sensitivity("figure-1", 0.45).points
    >>> [round(length.right, 6) for length in point.lengths]
    [0.430069, 0.630977, 0.017498, -0.013964, 0.184776, 0.1611]
    """
    require_one_of("the quantity", of, QUANTITIES)
    family = family_of(carpet := as_carpet(carpet, "derivative in a length"))
    status = family.status(QUANTITIES[of])
    family.status("derivatives")
    if remove and len(carpet.scales) > limits.REMOVED_MAPS:
        raise InputError(f"removing each map is limited to {limits.REMOVED_MAPS:,} listed maps")
    if of == "spectrum":
        given = one_or_several(0.5 if theta is None else theta, "theta")
        thetas = np.array([inner_theta(at) for at in given])
    else:
        note_unused("θ", theta, "a dimension does not depend on it")
        thetas = np.zeros(1)
    groups = lengths_of(carpet)
    with family.within_limits():
        solved = solved_at(thetas, _differentiated(family, of, groups), "derivatives", progress)
    removed, ok = _without_each_map(carpet, of, thetas) if remove else ([()] * len(thetas), True)

    leaving = [[leave_the_class(carpet, g, grows) for grows in (False, True)] for g in groups]
    points = []
    for at, found, without in zip(thetas.tolist(), solved, removed, strict=True):
        pairs = list(zip(groups, found.rates, strict=True))
        # Multiplying every logarithm by c divides the value by c, so this is Euler's identity.
        total = sum(carpet.logs[g.firsts, g.axes[0]] @ rates.gradient for g, rates in pairs)
        miss = float(max(abs(total + found.held - found.value), found.residual))
        miss = max(miss, found.noise) if _is_noisy(found) else miss
        lengths = tuple(
            length
            for (group, rates), leaves in zip(pairs, leaving, strict=True)
            for length in _listed(carpet, group, rates, *leaves)
        )
        points.append(
            SensitivityPoint(at or None, found.value, found.bound, miss, lengths, without)
        )
    ok &= all(point.miss <= DEFAULT_TOLERANCE * allowance(point.value) for point in points)
    is_partial = any(np.isnan(x.left + x.right) for x in points[0].lengths)
    notes = (_OUTSIDE,) * is_partial + (_HELD,) * bool(solved[0].held)
    notes += (_NOISY,) * any(map(_is_noisy, solved))
    return Sensitivity(carpet, carpet.kind, status, of, ok, notes, tuple(points))


def _differentiated(
    family: Family[Carpet], of: str, lengths: Sequence[Lengths]
) -> Callable[[float], Derivatives]:
    if of == "spectrum":
        return family.spectrum_derivatives(lengths)
    if isinstance(refusal := one_dimension(family.carpet, of), str):
        raise InputError(refusal)
    of_a_dimension = family.box_derivatives if of == "box" else family.hausdorff_derivatives
    return lambda _: of_a_dimension(lengths)


def _is_noisy(found: Derivatives) -> bool:
    return bool(found.noise > NEAR_TIE_ERROR * allowance(found.value))


def _listed(
    carpet: Carpet, group: Lengths, rates: Rates, leaves_left: Mask, leaves_right: Mask
) -> list[Length]:
    is_smooth = abs(rates.right - rates.left) <= _ONE_DERIVATIVE * allowance(rates.left)
    growing = np.where(is_smooth, rates.left, rates.right)
    left = np.where(leaves_left, np.nan, rates.left + 0.0).tolist()
    right = np.where(leaves_right, np.nan, growing + 0.0).tolist()
    numbers, axis = (np.argsort(group.labels, kind="stable") + 1).tolist(), group.axes[0]
    maps = [tuple(numbers[run]) for run in runs(np.bincount(group.labels).tolist())]
    return [
        Length(axis, own, carpet.sides[own[0] - 1][axis], left[n], right[n], group.axes)
        for n, own in enumerate(maps)
    ]


def _without_each_map(
    carpet: Carpet, of: str, thetas: Floats
) -> tuple[list[tuple[Removal, ...]], bool]:
    """For each θ; and whether every value passed its own check."""
    size, columns, ok = len(carpet.scales), [], True
    for m in tracked(range(size), "without each map"):
        found = None
        if size > 1:
            rest = Carpet(**subsystem(carpet, [*range(m), *range(m + 1, size)])._asdict())
            found = (
                one_curve(rest, "assouad", thetas) if of == "spectrum" else one_dimension(rest, of)
            )
        if found is None or isinstance(found, str):
            columns.append([Removal(m + 1, np.nan, None)] * len(thetas))
        else:
            columns.append([Removal(m + 1, value, found.status) for value in found.value.tolist()])
            ok &= found.ok
    return list(zip(*columns, strict=True)), ok
