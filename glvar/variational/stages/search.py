"""The kinks, changes of order and constant stretches of the stage programs' maximum, with no grid.

For each order F = (1 − θ) · value is concave, so it lies above its chords, and below the line that
each solve's multipliers give. The search has three steps.

1. Split [0, 1] until, on each interval, no order can rise above the chord of the best one.
2. List the θ at which F can have a kink: where two orders cross, and where one order's maximiser
   is confined to so few fibres that they meet the constraints at that θ alone.
3. Keep the candidates at which the slope is seen to jump.
"""

from functools import lru_cache
from itertools import groupby, pairwise
from math import ceil, hypot, sqrt
from typing import NamedTuple

import numpy as np

from glvar.arrays import TINY, Floats
from glvar.carpets.carpet import Carpet
from glvar.errors import ADVICE, SolveError
from glvar.results.transitions import OrderChange, Resolution, Stretch, Transition, Transitions
from glvar.variational.engine.tangents import crossing, subdivide, with_clearances
from glvar.variational.programs.stages import StageProgram
from glvar.variational.stages.order import Line, OrderSolver
from glvar.variational.stages.solver import ORDER_TIE, BestOrder, StageSolver

# What the search can miss. Its result states these four.
EDGE = 1e-6  # nearer to 0 or 1, nothing is sought
BRIEF = 5e-7  # what lasts no longer in θ is one point
HEIGHT = 1e-7  # by which the spectrum may leave its chord, where it is curved
JUMP = 1e-5  # a smaller jump in the slope of F may be the multipliers' noise

# Step 1.
_NARROWEST_INTERVAL = 1e-7  # no interval is split further
_WIDEST_CURVED = 2e-3  # on a wider interval the spectrum must keep to its chord to within a tie
_FAR_BELOW = 10 * ORDER_TIE  # an order this far under the chord cannot even tie

# Steps 2 and 3.
_PARALLEL = 1e-11  # directions that differ by less are the same but for rounding
_PROBE = 1e-5  # how far from a candidate the slopes are read

# Constant stretches.
_CONSTANT_SLOPE = 1e-7  # the slope of the spectrum on such a stretch, times 1 − θ
_LINE_NOISE = 1e-10  # in the height of a line


class _Node(NamedTuple):
    """A tangent to F, and what else the search keeps of a `BestOrder`, whose arrays are large."""

    x: float  # θ
    exponent: float
    order: str
    line: Line
    isolated: tuple[float, ...]  # the θ at which alone its heaviest fibres meet the constraints
    among: list[OrderSolver]  # the orders that could be the best on the interval that it cut

    @classmethod
    def of(cls, found: BestOrder, among: list[OrderSolver]) -> "_Node":
        program, theta = found.tied[0].program, found.theta
        shares = (
            np.where(program.at_R, (1 - theta) / theta, 1) @ program.sides * found.solution.point
        )
        heaviest_first = np.argsort(-np.bincount(program.fibre, shares))
        isolated = _isolated_thetas(program, tuple(heaviest_first.tolist()))
        return cls(theta, found.value, found.order, _line(found), isolated, among)

    @property
    def value(self) -> float:
        return self.line.at(self.x)

    @property
    def slope(self) -> float:
        return self.line.slope


def transitions(carpet: Carpet) -> Transitions:
    solver = StageSolver(carpet)
    nodes = _nodes(solver)
    kinks = _kinks(solver, _candidates(nodes))
    constant = _constant_stretches(nodes, kinks)
    return Transitions(
        status=carpet.status,
        theta_min=None,
        theta_max=next((start for start, end in constant if start > 0 and end == 1), None),
        parts=(),
        transitions=tuple(Transition(theta, 1, solver.best(theta).value) for theta in kinks),
        curvature=tuple(Stretch(start, end, "constant") for start, end in constant),
        order_changes=_order_changes(nodes),
        resolution=Resolution(HEIGHT, BRIEF, JUMP, EDGE),
    )


def _nodes(solver: StageSolver) -> list[_Node]:
    """Step 1: tangents to F, so close together that nothing can hide between two of them."""

    def between(left: _Node, right: _Node) -> _Node | None:
        need, among = _pieces_needed(solver, left, right, min(left.among, right.among, key=len))
        if need <= 1 or right.x - left.x <= _NARROWEST_INTERVAL:
            return None
        # The cut is the middle one of so many even pieces, and of 3% more, as the curvature varies.
        pieces = ceil(min(1.03 * need, 2**20))
        cut = left.x + (right.x - left.x) * (pieces // 2) / pieces
        return _Node.of(solver.best(cut, among=among), among)

    return subdivide([_Node.of(solver.best(at), solver.orders) for at in (EDGE, 1 - EDGE)], between)


def _pieces_needed(
    solver: StageSolver, left: _Node, right: _Node, among: list[OrderSolver]
) -> tuple[float, list[OrderSolver]]:
    """Into about how many pieces an interval must be cut, and which orders come near its chord.

    One piece will do if one order is the best at both ends and none can top its chord. If one can,
    its excess is taken to shrink as the square of the width.
    """
    if left.order != right.order:
        return np.inf, among
    need, near = 1 if _is_flat(left) == _is_flat(right) else np.inf, []
    for order in among:
        excess = _excess(solver.lines[order], order, left, right)
        if excess and max(excess) > -_FAR_BELOW:
            near.append(order)
            to_tie = sqrt(max(*excess, 0) / ORDER_TIE)
            to_curve = max(to_tie * sqrt(ORDER_TIE / HEIGHT), (right.x - left.x) / _WIDEST_CURVED)
            # An order that ties at both ends is as curved as the best. Any other must keep below.
            ties = min(excess[0], excess[-1]) >= -ORDER_TIE
            need = max(need, min(to_tie, to_curve) if ties else to_tie)
    return need, near


def _excess(lines: Floats, program: OrderSolver, left: _Node, right: _Node) -> list[float]:
    """How far an order's lines lie above the chord: at each end, and where they cross."""
    start, end = max(program.theta_range[0], left.x), min(program.theta_range[1], right.x)
    if start >= end:
        return [-_FAR_BELOW / 2] * any(program.can_occur(node.x) for node in (left, right))
    if not len(lines):
        return [np.inf]
    lowest = lines.dot([[1 - start, 1 - end], [start, end]]).argmin(axis=0)
    first, last = map(Line._make, lines[lowest].tolist())
    closing = first.slope - last.slope
    meeting = (last.at_0 - first.at_0) / closing if closing else end
    height = (1 - left.x) * left.exponent
    slope = ((1 - right.x) * right.exponent - height) / (right.x - left.x)
    return [
        (min(first.at(at), last.at(at)) - height - slope * (at - left.x)) / (1 - at)
        for at in (start, min(max(meeting, start), end), end)
    ]


def _candidates(nodes: list[_Node]) -> dict[float, bool]:
    """Step 2: each θ at which a kink can be, and whether it is within one order or between two."""
    found = []
    for n, node in enumerate(nodes):
        start, end = nodes[max(n - 1, 0)].x, nodes[min(n + 1, len(nodes) - 1)].x
        found += [(theta, True) for theta in node.isolated if start <= theta <= end]
    for left, right in pairwise(nodes):
        # Within one order the slope never rises. The orders' names lag behind in a tie.
        if right.slope > left.slope + JUMP:
            theta, tied = crossing(left, right), ORDER_TIE / JUMP
            if max(left.x - tied, EDGE) < theta < min(right.x + tied, 1 - EDGE):
                found.append((theta, False))
    kept: dict[float, bool] = {}
    for theta, is_within_an_order in found:
        if all(abs(theta - other) > BRIEF for other in kept):
            kept[theta] = is_within_an_order
    return kept


@lru_cache(maxsize=2)  # neighbouring nodes mostly rank the fibres alike
def _isolated_thetas(program: StageProgram, fibres: tuple[int, ...]) -> tuple[float, ...]:
    """Each θ that is the only one at which the first few of these fibres can meet the equations.

    A kink within one order is such a θ, for the fibres that it uses: the multipliers are then free
    along a direction that all their letters ignore. The other fibres fade as θ comes near it.
    """
    sizes = np.maximum(abs(program.rows).max(axis=1), TINY)
    letters = program.rows / sizes[:, None]
    letters /= np.maximum(np.linalg.norm(letters, axis=0), TINY)
    # The equations' right sides are θ at the first event, and 1 − θ at each event at r.
    at_0, at_1 = ~program.at_R / sizes, program.first / sizes
    ignored, found = np.eye(len(sizes)), []
    for fibre in fibres:
        seen = letters[:, program.fibre == fibre].T @ ignored
        if (largest := abs(seen).max()) <= _PARALLEL:
            continue
        # The null space. SciPy's needs a square matrix as large as the fibre, and is slow besides.
        _, extents, directions = np.linalg.svd(seen, full_matrices=len(seen) < len(sizes))
        ignored = ignored @ directions[(extents > _PARALLEL * extents[0] / largest).sum() :].T
        start, change = at_0 @ ignored, (at_1 - at_0) @ ignored
        if not hypot(*change) > _PARALLEL * hypot(*(at_1 - at_0)):
            break
        theta = float(-(start @ change) / (change @ change))
        if hypot(*(start + theta * change)) <= _PARALLEL * hypot(*at_0):
            found.append(theta)
    return tuple(found)


def _kinks(solver: StageSolver, candidates: dict[float, bool]) -> list[float]:
    """Step 3. The slope rises where one order overtakes another, and can fall only within one."""
    kinks = []
    for theta, clearance in with_clearances(sorted(candidates)):
        jump = _jump(solver, theta, min(_PROBE, clearance / 3))
        if jump > 0 or (jump < 0 and candidates[theta]):
            kinks.append(theta)
    return kinks


def _jump(solver: StageSolver, theta: float, step: float) -> float:
    """The change of slope across θ; or 0, if noise and the curvature on both sides explain it."""
    probes = (solver.best(theta + k * step, all_ties=True) for k in (-2, -1, 1, 2))
    before, across, after = np.diff([_line(probe).slope for probe in probes]).tolist()
    return float(across) if abs(across) > JUMP + 2 * (abs(before) + abs(after)) else 0.0


def _order_changes(nodes: list[_Node]) -> tuple[OrderChange, ...]:
    """An order that is named only on a few of the narrowest intervals is a tie, and left out."""
    runs = [list(run) for _, run in groupby(nodes, lambda node: node.order)]
    lasting = [run for run in runs if run[-1].x - run[0].x > BRIEF]
    return tuple(
        OrderChange(left[-1].x, right[0].x, left[0].order, right[0].order)
        for left, right in pairwise(lasting)
        if left[0].order != right[0].order
    )


def _constant_stretches(nodes: list[_Node], kinks: list[float]) -> tuple[tuple[float, float], ...]:
    """Runs of flat nodes, joined where the value has not moved, and drawn out to a kink nearby."""
    stretches: list[list[_Node]] = []
    for node in filter(_is_flat, nodes):
        if stretches and abs(node.exponent - stretches[-1][0].exponent) <= HEIGHT:
            stretches[-1].append(node)
        else:
            stretches.append([node])

    def end(node: _Node) -> float:
        if node in (nodes[0], nodes[-1]):
            return float(round(node.x))
        nearest = min(kinks, key=lambda kink: abs(kink - node.x), default=np.inf)
        return nearest if abs(nearest - node.x) <= 10 * _PROBE else node.x

    ends = [(end(run[0]), end(run[-1])) for run in stretches if any(map(_is_surely_flat, run))]
    return tuple((start, stop) for start, stop in ends if stop - start > BRIEF)


def _is_surely_flat(node: _Node) -> bool:
    return abs(node.line.at_1) <= max(_CONSTANT_SLOPE * (1 - node.x), _LINE_NOISE)


def _is_flat(node: _Node) -> bool:
    """Near 0 a slope is too noisy to end a constant stretch, or to show one."""
    return _is_surely_flat(node) or abs(node.line.at_1) * node.x <= _LINE_NOISE / 10


def _line(node: BestOrder) -> Line:
    if node.line is None:
        raise SolveError(f"at θ = {node.theta!r} the solver gave no multipliers. {ADVICE}")
    return node.line
