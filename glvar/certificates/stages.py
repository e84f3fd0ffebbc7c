"""The verifier for stage programs. For any path, and any multipliers μ that leave no profit,

    the path's value  ≤  the programs' maximum  ≤  max over the orders of Σ μ_j σ_j / (1 − θ),

as docs/certificates.md proves. The orders are listed here, from the exact carpet alone. What the
balls cannot decide counts against the certificate.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations, product

from flint import arb

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import SEPARATED, occurring, projected_classes
from glvar.carpets.validation import AXES
from glvar.certificates.core import (
    COARSE,
    Condition,
    ball,
    bits_of,
    first_objection,
    is_probability,
    total,
)
from glvar.certificates.document import Piece, StageCertificate
from glvar.display import quoted
from glvar.errors import InputError
from glvar.geometry.chains import coordinate_groups, union

Order = tuple[tuple[Axes, str], ...]  # each event: the sides that pass, and their scale "R" or "r"


def above(events: Order) -> tuple[Axes, Axes]:
    """U and V: the sides that have yet to pass R, and r, when these events are still to come."""
    U, V = (union(sides for sides, scale in events if scale == wanted) for wanted in "Rr")
    return U, V


def name(order: Order) -> str:
    return " ".join("".join(AXES[k] for k in sides) + scale for sides, scale in order)


def sets_of(carpet: Carpet) -> set[Axes]:
    """The sets of axes that occur, with none and all."""
    return {(), *occurring(carpet), tuple(range(carpet.dimension))}


def all_orders(carpet: Carpet) -> Iterator[Order]:
    """Every order in which each side passes R before r, and every U and V occurs."""
    sets = sets_of(carpet)

    def orders_of(events: Order) -> Iterator[Order]:
        U, V = above(events)
        if not events:
            yield ()
        elif {*U} <= {*V} and {U, V} <= sets:
            for n, first in enumerate(events):
                yield from ((first, *rest) for rest in orders_of(events[:n] + events[n + 1 :]))

    return orders_of(tuple(product(coordinate_groups(carpet), "Rr")))


@dataclass(frozen=True)
class Enclosed:
    """A carpet's logarithms as balls, and its maps' classes on each set of axes that occurs."""

    carpet: Carpet
    L: list[list[arb]]  # log(1/side), for each listed map and axis
    classes: dict[Axes, list[int]]

    @classmethod
    def of(cls, carpet: Carpet) -> "Enclosed":
        L = [[-ball(side).log() for side in sides] for sides in carpet.sides]
        return cls(carpet, L, {S: projected_classes(carpet, S).tolist() for S in sets_of(carpet)})

    def copies(self, m: int, S: Axes) -> int:
        """A listed map with a count stands for so many maps, which differ only in full."""
        return self.carpet.counts[m] if len(S) == self.carpet.dimension else 1

    def fibres(self, U: Axes, V: Axes) -> list[list[tuple[int, int]]]:
        """For each π_U-fibre, one map of each π_V-class in it, with its number of copies."""
        found: dict[int, dict[int, tuple[int, int]]] = {}
        for m, (u, v) in enumerate(zip(self.classes[U], self.classes[V], strict=True)):
            found.setdefault(u, {}).setdefault(v, (m, self.copies(m, V) // self.copies(m, U)))
        return [list(fibre.values()) for fibre in found.values()]

    def excesses(self, order: Order, mu: Sequence[arb]) -> Iterator[arb]:
        """Σ exp(−c_i) − 1 for every stage i and every fibre. None may be positive."""
        costs = [arb(0)] * len(self.L)
        for i in reversed(range(len(order))):
            side = order[i][0][0]
            costs = [cost + mu[i] * L[side] for cost, L in zip(costs, self.L, strict=True)]
            for fibre in self.fibres(*above(order[i:])):
                yield total(count * (-costs[m]).exp() for m, count in fibre) - 1

    def entropy(self, w: Sequence[Fraction], S: Axes) -> arb:
        """H(π_S w)."""
        masses: dict[tuple[int, int], arb] = {}
        for m in (m for m, weight in enumerate(w) if weight):
            key = self.classes[S][m], self.copies(m, S)
            masses[key] = masses.get(key, arb(0)) + ball(w[m])
        return total(x * (count / x).log() for (_, count), x in masses.items())

    def value(self, theta: Fraction, path: Sequence[Piece]) -> arb:
        """∫ [H(π_V w) − H(π_U w)] / (1 − θ) along the path, wherever its events fall.

        No set is trusted not to occur: time spent with an unlisted one counts at its worst.
        """
        axes = range(self.carpet.dimension)
        depth, gain = [arb(0) for _ in axes], arb(0)
        for piece in path:
            length, w = ball(piece.length), piece.weights
            used = [(ball(x), L) for x, L in zip(w, self.L, strict=True) if x]
            speed = [total(x * L[k] for x, L in used) for k in axes]
            entropies = {S: self.entropy(w, S) for S in self.classes}
            for scale, sign, worst in (arb(1), 1, arb(0)), (ball(theta), -1, entropies[(*axes,)]):
                # For how long, within this piece, each side stays above the scale.
                stays = [((scale - depth[k]) / speed[k]).max(arb(0)).min(length) for k in axes]
                for S in (S for size in axes for S in combinations(axes, size + 1)):
                    start = reduce(arb.max, (stays[k] for k in axes if k not in S), arb(0))
                    end = reduce(arb.min, (stays[k] for k in S))
                    gain += sign * (end - start).max(arb(0)) * entropies.get(S, worst)
            depth = [depth[k] + length * speed[k] for k in axes]
        return gain / ball(1 - theta)


def bound(theta: Fraction, order: Order, mu: Sequence[Fraction]) -> Fraction:
    """Σ μ_j σ_j / (1 − θ), exactly."""
    terms = (x * theta if scale == "R" else x for x, (_, scale) in zip(mu, order, strict=True))
    return sum(terms, Fraction(0)) / (1 - theta)


def listed_orders(carpet: Carpet) -> list[Order]:
    """The carpet's orders, unless checking them all would take too long."""
    size = len(carpet.scales)
    is_small = size <= limits.CERTIFIED_MAPS and len(coordinate_groups(carpet)) <= limits.AXES
    orders = list(all_orders(carpet)) if is_small else []
    if not 0 < size * len(orders) <= limits.ORDER_WORK:
        raise InputError(
            f"a certificate for the stage programs is limited to {limits.CERTIFIED_MAPS:,} listed "
            f"maps, to {limits.AXES} different axes, and to {limits.ORDER_WORK:,} for maps times "
            "orders"
        )
    return orders


def objection(claim: StageCertificate) -> str | None:
    """Why the certificate fails, or None if its bounds are proved."""
    if not 0 < claim.theta < 1:
        return "theta does not lie strictly between 0 and 1"
    if claim.carpet.kind not in SEPARATED:
        return f"the carpet is of class {claim.carpet.kind}, which has no stage programs"
    if claim.lower > claim.upper:
        return "the lower bound is above the upper bound"
    orders, size = {name(o): o for o in listed_orders(claim.carpet)}, len(claim.carpet.scales)
    for number, piece in enumerate(claim.path, 1):
        if piece.length < 0 or not is_probability(piece.weights, size):
            return f"piece {number} is not a length with a probability vector on the {size} maps"
    multipliers = dict(claim.multipliers)
    for label in multipliers.keys() - orders.keys():
        return f"{quoted(label)} is not an order of this carpet"
    for label, order in orders.items():
        if len(multipliers.get(label, ())) != len(order):
            return f"the order '{label}' is missing, or lacks one multiplier for each event"
        if bound(claim.theta, order, multipliers[label]) > claim.upper:
            return f"the upper bound is below the one that the order '{label}' gives"

    bits = min(bits_of([(claim.lower, claim.upper)]), 2048)
    return first_objection(lambda: _conditions(claim, orders), (COARSE, bits + 256, bits + 2048))


def _conditions(claim: StageCertificate, orders: dict[str, Order]) -> Iterator[Condition]:
    system, multipliers = Enclosed.of(claim.carpet), dict(claim.multipliers)
    for label, order in orders.items():
        fault = f"the multipliers of the order '{label}' break the condition"
        for excess in system.excesses(order, [ball(x) for x in multipliers[label]]):
            yield excess, fault
    excess = ball(claim.lower) - system.value(claim.theta, claim.path)
    yield excess, "the lower bound is above the value of the path"
