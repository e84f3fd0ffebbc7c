"""The searches for a curve's kinks, where Theorem A does not give them."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache, partial

import numpy as np

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVES, status_of
from glvar.formulas.intermediate import intermediate_dimensions
from glvar.geometry.transitions import Resolution, Stretch, Transition, Transitions
from glvar.routes.table import route

_VALUES_EDGE = 1e-3  # nearer to 0 or 1, values alone show no kink
_USUAL_DEPTH = 3.0  # the intermediate dimensions are searched to about e^−3 = 0.05,
_PERIODS = 4.5, 8.5  # but over no fewer and no more periods than these
_VALUE_ERROR = 1e-9  # to which a search needs the curve's values


@lru_cache(maxsize=8)
def by_stages(carpet: Carpet) -> Transitions:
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


def _listed(
    carpet: Carpet,
    curve: str,
    thetas: Iterable[float],
    value: Callable[[float], float],
    resolution: Resolution | None = None,
    down_to: float = 0.0,
) -> Transitions:
    found = tuple(Transition(at, 1, value(at)) for at in sorted(thetas, reverse=True))[::-1]
    status = status_of(carpet, CURVES[curve])
    return Transitions(
        status, None, None, (), found, (), resolution=resolution, curve=curve, down_to=down_to
    )


@lru_cache(maxsize=8)
def of_lower(carpet: Carpet) -> Transitions:
    from glvar.routes.lower import lower_solver
    from glvar.variational.engine import differences

    solver = lower_solver(carpet, tol=_VALUE_ERROR)

    def value(theta: float) -> float:
        return solver.solve(theta).value

    if route(carpet, "lower_transitions").method == "solver":
        return _listed(carpet, "lower", solver.kinks(), value)
    found = differences.by_values(lambda at: (1 - at) * value(at), _VALUES_EDGE, 1 - _VALUES_EDGE)
    resolution = Resolution(
        differences.NOISE, differences.NARROWEST, 10 * differences.VISIBLE_JUMP, _VALUES_EDGE
    )
    return _listed(carpet, "lower", found, value, resolution)


@lru_cache(maxsize=8)
def of_intermediate(carpet: Carpet, down_to: float | None) -> Transitions:
    from glvar.routes import covers
    from glvar.variational.engine import differences
    from glvar.variational.intermediate import kinks

    solver = covers.Covers(carpet)
    if covers.is_constant(carpet):
        return _listed(carpet, "intermediate", [], float)
    period, method = covers.period(carpet), route(carpet, "intermediate_transitions").method
    if down_to is None:
        down_to = covers.short_theta(_usual_depth(carpet, period))
        if method != "formula":
            down_to = max(down_to, _VALUES_EDGE, covers.least_theta(carpet))
    periods = -math.log(down_to) / period
    listed = partial(_listed, carpet, "intermediate", down_to=down_to)
    if method == "formula":
        limits.require_between("the number of kinks", math.floor(periods), 0, limits.PERIODS)
        powers = np.exp(-period * np.arange(1, periods)).tolist()
        return listed(powers, lambda at: float(intermediate_dimensions(carpet, at)[0]))
    covers.require_within_reach(carpet, np.array([down_to]))

    def value(theta: float) -> float:
        return solver.at(theta).value

    if method == "tangents":
        thetas = np.geomspace(
            1 - min(_VALUES_EDGE, period / 100), down_to, 4 + math.ceil(2 * periods)
        )
        found = kinks.by_shapes(solver.tangent, thetas) if thetas[0] > down_to else []
        least = Resolution(_VALUE_ERROR, differences.NARROWEST, kinks.SLOPE_NOISE, _VALUES_EDGE)
    else:
        found = kinks.at_ratios_of_sides(value, np.unique(carpet.logs[0]), -math.log(down_to))
        least = Resolution(
            differences.NOISE, differences.STEP, 10 * differences.VISIBLE_JUMP, _VALUES_EDGE
        )
    return listed(found, value, least)


def _usual_depth(carpet: Carpet, period: float) -> float:
    """−log of the least θ that is searched by default."""
    if len(set(carpet.logs[0])) > 2:
        return 1.01 * period  # beyond one period, a sponge's scales are linked without end
    return float(np.clip(_USUAL_DEPTH, *np.multiply(_PERIODS, period)))
