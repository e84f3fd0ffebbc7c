"""A curve as it is drawn: finely sampled, with its kinks, between its dimensions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import numpy as np

from glvar.api.dimensions import one_dimension
from glvar.api.intermediate import Intermediate, intermediate
from glvar.api.lower import LowerSpectrum
from glvar.api.profile import require_curve, solve_curve
from glvar.api.spectrum import Spectrum
from glvar.api.transitions import transitions
from glvar.arrays import Floats
from glvar.carpets.numbers import Number
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import CURVES, Status
from glvar.classes import family_of
from glvar.errors import InputError, unless_it_fails
from glvar.formats.theta import theta_array
from glvar.results.known import Known
from glvar.results.transitions import Transition, Transitions

Zoom = tuple[Number, Number] | None
Solved = Spectrum | LowerSpectrum | Intermediate

_SEARCHED_MAPS = 200  # a search for the kinks of a larger carpet would take minutes
_AFFORDABLE = 0.2  # the share of the limit on stages that a drawn path may have
_LEAST_DRAWN = 2e-3  # of the window; the curve below so small a θ would take under a pixel
_LEAST_SPACING = 0.01  # of the window; nothing between two marks so near would show
_ENDS = {
    "assouad": ("box", "assouad"),
    "lower": ("lower", "box"),
    "intermediate": ("hausdorff", "box"),
}


@dataclass(frozen=True, eq=False)
class SampledCurve:
    """`value` is NaN where only `band` is known, or nothing."""

    curve: str
    status: Status
    ok: bool
    theta: Floats
    value: Floats
    solved: Solved | None = None  # the solver's points, of which the line may be a formula
    kinks: tuple[Transition, ...] | None = ()  # None if they were not sought
    down_to: float = 0.0  # no kink was sought below
    is_whole: bool = True  # whether the kinks may be taken for all that there are
    ends: Mapping[str, Known] = field(default_factory=dict)
    orders: tuple[str, ...] = ()  # those that win somewhere in (0, 1), from the left
    band: tuple[float, float, float] | None = None  # up to this θ, it lies between these values

    @classmethod
    def of(cls, found: Solved) -> Self:
        """A result as it stands. Nothing is solved."""
        curve = {Spectrum: "assouad", LowerSpectrum: "lower", Intermediate: "intermediate"}[
            type(found)
        ]
        kinks = (found.transitions or ()) if isinstance(found, LowerSpectrum) else ()
        inside = [k for k in kinks if found.theta.min() <= k.theta <= found.theta.max()]
        theta = np.append(found.theta, [kink.theta for kink in inside])
        value = np.append(found.value, [kink.value for kink in inside])
        order, band = np.argsort(theta), None
        if isinstance(found, Intermediate) and (gaps := np.isnan(found.value)).any():
            end = found.theta[found.theta > found.theta[gaps].max()].min(initial=1)
            band = float(end), float(found.lower_bound[gaps].min()), float(found.bound[gaps].max())
        return cls(
            curve,
            found.status,
            found.ok,
            theta[order],
            value[order],
            found,
            tuple(inside),
            band=band,
        )


def window(zoom: Zoom) -> tuple[float, float]:
    start, end = (0.0, 1.0) if zoom is None else theta_array(zoom).tolist()
    if not start < end:
        raise InputError("the zoom must run from a smaller θ to a larger one")
    return start, end


def sample(marks: Iterable[float], zoom: Zoom, points: int, between: int) -> Floats:
    """The marks in the window, more points between each two, and a grid where there is room."""
    (start, end), marks = window(zoom), sorted(marks)
    gaps = [(a, b) for a, b in pairwise(marks) if b - a > _LEAST_SPACING * (end - start)]
    placed = np.concatenate([marks, *(np.linspace(*gap, between + 2) for gap in gaps)])
    placed = placed[(start <= placed) & (placed <= end)]
    grid, step = np.linspace(start, end, points, retstep=True)
    is_apart = abs(grid[:, None] - placed).min(axis=1, initial=np.inf) > step / 3
    return np.unique(np.concatenate([[start, end], placed, grid[is_apart]]))


def shape_if_affordable(carpet: FractalSet, curve: str = "assouad") -> Transitions | None:
    if not family_of(carpet).has_transitions:
        return None
    if not _needs_a_search(carpet, curve) or _listed_maps(carpet) <= _SEARCHED_MAPS:
        with unless_it_fails("the kinks"):
            return transitions(carpet, curve=curve)
    return None


def _listed_maps(carpet: FractalSet) -> int:
    return len(np.unique(np.hstack([each.owners for each in carpet.rectangles().values()])))


def _needs_a_search(carpet: FractalSet, curve: str) -> bool:
    return f"{CURVES[curve]} transitions" not in family_of(carpet).quick


def sampled_curve(
    carpet: FractalSet, curve: str, zoom: Zoom = None, *, detailed: bool = True
) -> SampledCurve:
    """Unless `detailed`, the kinks of the lower and intermediate curves get no slow search."""
    require_curve(carpet, curve)
    is_quick = curve == "assouad" or not _needs_a_search(carpet, curve)
    shape = shape_if_affordable(carpet, curve) if detailed or is_quick else None
    marks = [kink.theta for kink in shape.transitions] if shape else []
    if curve == "intermediate":
        found = _intermediate(carpet, marks, zoom, detailed)
    elif curve == "assouad" and (formula := family_of(carpet).formula()):
        fine = sample(marks, zoom, 400, 40)
        solved = SampledCurve.of(
            solve_curve(carpet, curve, sample(marks, zoom, 21 if zoom is None else 6, 1))
        )
        found = replace(solved, theta=fine, value=formula(fine))
    else:
        found = SampledCurve.of(solve_curve(carpet, curve, sample(marks, zoom, 51, 3)))
    (start, end), changes = window(zoom), shape.order_changes if shape else ()
    ends = {} if zoom else known_dimensions(carpet, _ENDS[curve])
    if ends and (quasi := family_of(carpet).closed_forms().constants.get("quasi_assouad")):
        ends["quasi_assouad"] = replace(ends["assouad"], value=np.array([quasi]))
        ends["assouad"] = ends.pop("assouad")  # the levels are in ascending order
    return replace(
        found,
        kinks=tuple(k for k in shape.transitions if start <= k.theta <= end) if shape else None,
        down_to=shape.down_to if shape else 0.0,
        ends=ends,
        is_whole=not shape or shape.complete is not False,
        orders=tuple(dict.fromkeys(name for c in changes for name in (c.before, c.after))),
    )


def known_dimensions(carpet: FractalSet, names: Iterable[str]) -> dict[str, Known]:
    return {
        name: found for name in names if isinstance(found := one_dimension(carpet, name), Known)
    }


def _intermediate(
    carpet: FractalSet, marks: list[float], zoom: Zoom, detailed: bool
) -> SampledCurve:
    (start, end), family = window(zoom), family_of(carpet)
    covers, formula = family.covers(), family.intermediate_formula()
    least = max(covers.theta_for(_AFFORDABLE), _LEAST_DRAWN * end)
    least = min(max(least, covers.least_theta), 1.0) if start < least else start
    thetas = np.geomspace(least, end, 9) if least < end else np.array([least])
    if not formula:
        thetas = np.union1d(thetas, sample(marks, zoom, 41 if detailed else 21, 3))
    found = SampledCurve.of(intermediate(carpet, thetas[thetas >= least], brackets=True))
    theta, value = found.theta, found.value
    if formula:
        theta = np.union1d(
            sample(marks, zoom, 101, 5), np.geomspace(max(start, _LEAST_DRAWN * end), end, 20)
        )
        value = formula(theta := theta[theta > 0])
    theta, value = theta[~np.isnan(value)], value[~np.isnan(value)]
    floor = family.hausdorff().value
    if not len(theta):
        return replace(found, band=(end, floor, family.box_dimension()))
    # Over so short a stretch the curve, which is continuous and rises, is its chord to the eye.
    is_joined = theta[0] <= 2 * _LEAST_DRAWN * end or value[0] <= floor
    band = None if is_joined or theta[0] <= start else (float(theta[0]), floor, float(value[0]))
    if start == 0 and is_joined:
        theta, value = np.append(0, theta), np.append(floor, value)
    return replace(found, theta=theta, value=value, band=band)
