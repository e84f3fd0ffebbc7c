"""The verifier of the spectrum's shape: it proves the partition, and the signs of curvature.

Every ψ_j is increasing and concave, so values at a few points bound it on an interval. The
transitions then follow from Corollaries B and D of arXiv:2401.07168, as docs/certificates.md shows.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import count, groupby
from typing import NamedTuple

from flint import arb

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import rational_power
from glvar.carpets.system import GATZOURAS_LALLEY
from glvar.certificates.columns import (
    BallColumn,
    columns_of,
    projection_and_t_min,
    require_affordable,
)
from glvar.certificates.core import (
    COARSE,
    Condition,
    UndecidedError,
    ball,
    bits_of,
    encloses,
    first_objection,
    zero_of,
)
from glvar.certificates.document import ShapeCertificate
from glvar.errors import InputError

UNCOVERED = Fraction(1, 10**6)  # the most of (0, θ_max) that the stretches may leave out
FINEST = Fraction(1, 10**11)  # an interval of θ so narrow is left without a sign of curvature
_DEEPEST = 80  # halvings of an interval of t


class Shape(NamedTuple):
    transitions: list[tuple[arb, int]]  # each θ with its order, ascending
    stretches: list[tuple[arb, arb, str]]  # from, to, and "convex" or "concave"


def refusal(carpet: Carpet) -> str | None:
    if carpet.kind not in GATZOURAS_LALLEY or any(b >= a for a, b in carpet.sides):
        return f"the carpet is of class {carpet.kind}, not Gatzouras–Lalley"
    if len(set(carpet.sides)) > limits.CERTIFIED_MAPS:
        raise InputError(f"the claim shape is limited to {limits.CERTIFIED_MAPS:,} distinct maps")
    return None


class Prover:
    def __init__(self, carpet: Carpet) -> None:
        self.columns, self._work = columns_of(carpet), 0
        kappa = reduce(arb.max, (B / column.A for column in self.columns for _, B in column.terms))
        self.e = 1 - 1 / kappa

    def shape(self) -> Shape:
        if len(set(map(_exact_dimension, self.columns))) == 1:
            return Shape([], [])  # the spectrum is constant
        t_min = projection_and_t_min(self.columns)[1]
        t_max = reduce(arb.max, (column.dimension for column in self.columns))
        if not t_min < t_max:
            raise UndecidedError("balls cannot tell whether all the columns have one dimension")
        # Before t_max the least ψ is negative, so of columns with equal heights the widest counts.
        widest = {c.heights: c for c in sorted(self.columns, key=lambda column: column.width)}
        lowest = self._lowest(list(widest.values()), t_min, t_max, 0)
        parts = [next(run) for _, run in groupby(lowest, key=lambda pair: pair[0])]
        found, before = Shape([], []), arb(0)
        for (column, start), end in zip(parts, [*(t for _, t in parts[1:]), t_max], strict=True):
            first, last = (self._theta(column.psi(t)[1]) for t in (start, end))
            found.stretches.append((before, first, "convex"))
            if len(column.heights) == 1:
                found.transitions.append((first, 1))
            else:
                found.transitions.extend([(first, 2), (last, 2)])
                for shape, run in groupby(self._signs(column, start, end, 0), lambda x: x[2]):
                    pieces = list(run)
                    found.stretches.extend([(pieces[0][0], pieces[-1][1], shape)] * bool(shape))
            before = last
        return found

    def _lowest(
        self, columns: list[BallColumn], left: arb, right: arb, depth: int
    ) -> Iterator[tuple[BallColumn, arb]]:
        """From left to right: a column whose ψ is the least, and the t from which it is."""
        middle = self._middle(columns, left, right)
        at = {column: [column.psi(t) for t in (left, middle, right)] for column in columns}
        j, k = (min(columns, key=lambda column: at[column][end][0].mid()) for end in (0, 2))

        def is_above(other: BallColumn, low: BallColumn) -> bool:
            """One's chord lies above the other's tangent at the middle."""
            value, slope, _ = at[low][1]
            return all(
                value + slope * (t - middle) < at[other][end][0]
                for end, t in ((0, left), (2, right))
            )

        def difference(t: arb) -> tuple[arb, arb]:
            first, second = j.psi(t), k.psi(t)
            return first[0] - second[0], first[1] - second[1]

        others = [c for c in columns if c not in (j, k) and not (is_above(c, j) or is_above(c, k))]
        # If the least slope of ψ_j is above the largest of ψ_k, they cross at most once.
        crosses = not others and j is not k and at[j][2][1] > at[k][0][1]
        if not others and j is k:
            yield j, left
        elif crosses and left < (crossing := zero_of(difference, middle)) < right:
            yield from ((j, left), (k, crossing))
        elif depth == _DEEPEST:
            tied = sorted({column.number for column in (j, k, *others)})[:2]
            raise UndecidedError(
                f"near t = {float(middle.mid()):.10g} balls cannot tell whether the ψ of columns "
                f"{tied[0]} and {tied[1]} cross, touch or coincide"
            )
        else:
            kept = list(dict.fromkeys([j, k, *others]))
            yield from self._lowest(kept, left, middle, depth + 1)
            yield from self._lowest(kept, middle, right, depth + 1)

    def _signs(
        self, column: BallColumn, left: arb, right: arb, depth: int
    ) -> Iterator[tuple[arb, arb, str]]:
        """Within a part the spectrum's second derivative has the sign of 2ψψ'' − ψ'²(1 + eψ')."""
        middle = self._middle([column], left, right)
        (low, steep, _), (high, flat, _) = column.psi(left), column.psi(right)
        # The third cumulant of B is at most its variance times its range.
        growth = (
            (column.terms[0][1] - column.terms[-1][1]) * (right - middle).max(middle - left)
        ).exp()
        bend, start, end = column.psi(middle)[2], self._theta(steep), self._theta(flat)
        if 2 * low * bend * growth < flat * flat * (1 + self.e * flat):
            yield start, end, "concave"
        elif 2 * high * bend / growth > steep * steep * (1 + self.e * steep):
            yield start, end, "convex"
        elif end - start < ball(FINEST) or depth == _DEEPEST:
            yield start, end, ""
        else:
            yield from self._signs(column, left, middle, depth + 1)
            yield from self._signs(column, middle, right, depth + 1)

    def _theta(self, slope: arb) -> arb:
        return 1 / (1 + slope * self.e)

    def _middle(self, columns: list[BallColumn], left: arb, right: arb) -> arb:
        middle = ((left + right) / 2).mid()
        self._work += sum(len(column.terms) for column in columns)
        if self._work > limits.SHAPE_WORK or not left < middle < right:
            numbers = " and ".join(str(column.number) for column in columns[:2])
            raise UndecidedError(
                f"near t = {float(middle):.10g} balls cannot tell apart what they must, on the "
                f"column{'s' * (len(columns) > 1)} {numbers}, within the limit on work"
            )
        return middle


def _exact_dimension(column: BallColumn) -> object:
    """Columns for which this is equal have one dimension."""
    (height, maps), *others = column.heights
    if others:
        return column.heights
    return 0 if maps == 1 else rational_power(Fraction(maps), 1 / height) or column.heights


def objection(claim: ShapeCertificate) -> str | None:
    """Why the certificate fails, or None if its transitions and its stretches are proved."""
    require_affordable(claim.carpet, bits := bits_of(theta for theta, _ in claim.transitions))
    ends = [end for theta, _ in claim.curvature for end in theta]
    if ends != sorted(ends) or any(low == high for (low, high), _ in claim.curvature):
        return "the stretches are not in ascending order, or two overlap"
    return refusal(claim.carpet) or first_objection(
        lambda: _conditions(claim), (bits + COARSE, bits + 1024)
    )


def _conditions(claim: ShapeCertificate) -> Iterator[Condition]:
    proved = Prover(claim.carpet).shape()
    found, listed = len(proved.transitions), len(claim.transitions)
    yield arb(found != listed), f"the spectrum has {found} transitions, and {listed} are listed"
    for n, (theta, order), (bounds, said) in zip(count(1), proved.transitions, claim.transitions):
        yield arb(order != said), f"transition {n} has order {order}, not {said}"
        yield from encloses(bounds, theta, theta, f"transition {n}")
    for n, ((low, high), name) in enumerate(claim.curvature, 1):
        holds = any(
            shape == name and start <= ball(low) and ball(high) <= end
            for start, end, shape in proved.stretches
        )
        yield arb(not holds), f"the spectrum is not shown to be {name} on all of stretch {n}"
    if proved.transitions:
        covered = sum((high - low for (low, high), _ in claim.curvature), UNCOVERED)
        yield proved.transitions[-1][0] - ball(covered), "the stretches leave out over 1e-6 of θ"
