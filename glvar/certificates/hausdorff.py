"""The verifier of max D, the largest dimension of a Bernoulli measure, and of a cycle's dimension.

A measure's *state* is u_k = χ_x/χ_k. One measure bounds max D from below. From above, the states
are tiled by cells. A cell has exponents t, with Σ t_k = λ, whose nested sum is at most 1 at its
corners; or else a line that parts it from all states. docs/certificates.md has the proof.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import mul, truediv

from flint import arb

from glvar import limits
from glvar.carpets.system import SEPARATED
from glvar.certificates.core import (
    COARSE,
    Condition,
    ball,
    encloses,
    first_objection,
    is_probability,
    total,
)
from glvar.certificates.cycle import CycleBalls
from glvar.certificates.document import Cell, HausdorffCertificate
from glvar.certificates.entropies import Entropies
from glvar.errors import InputError
from glvar.geometry.chains import coordinate_groups

#: The terms of a nested sum: each side with the sum inside it, and how many terms are alike.
Nested = frozenset[tuple[tuple[Fraction, "Nested"], int]]


def nested(system: Entropies, maps: Sequence[int], order: Sequence[int]) -> Nested:
    """The maps by their projection on the first axis, then on the next, and so on."""
    if not order:
        return frozenset()
    k, classes = order[0], dict[int, list[int]]()
    for m in maps:
        classes.setdefault(system.labels[m][k], []).append(m)
    terms: Counter[tuple[Fraction, Nested]] = Counter()
    for members in classes.values():
        copies = system.carpet.counts[members[0]] if system.axes[k].parts_copies else 1
        terms[system.sides[members[0]][k], nested(system, members, order[1:])] += copies
    return frozenset(terms.items())


def nested_sum(system: Entropies, terms: Nested, t: Sequence[arb], u: Sequence[Fraction]) -> arb:
    """Σ a^t_1 (Σ b^t_2 (Σ c^t_3)^(u_3/u_2))^(u_2/u_1), for t and u in the order of the sum."""
    return total(
        times
        * (t[0] * system.log(side)).exp()
        * (nested_sum(system, inner, t[1:], u[1:]) ** ball(u[1] / u[0]) if inner else 1)
        for (side, inner), times in terms
    )


def bernoulli_dimension(system: Entropies, w: Sequence[Fraction]) -> arb:
    """D(w). The sorted order gives the largest sum, so balls need not sort the χ_k."""
    chi = system.chi(w)
    return reduce(arb.max, (total(h[k] / chi[k] for k in h) for h in system.h(w)))


def hull(cells: Sequence[Cell]) -> list[tuple[Fraction, Fraction]]:
    sides = zip(*(cell.ranges for cell in cells), strict=True)
    return [(min(low for low, _ in side), max(high for _, high in side)) for side in sides]


def tiling_fault(cells: Sequence[Cell]) -> str | None:
    """Cells tile their hull just when their corners, counted with signs, add up to its own."""
    signed: Counter[tuple[Fraction, ...]] = Counter()
    volume = Fraction(0)
    for weight, ranges in [(-1, hull(cells)), *((1, cell.ranges) for cell in cells)]:
        volume += weight * math.prod(high - low for low, high in ranges)
        for corner in product(*(((low, -1), (high, 1)) for low, high in ranges)):
            signed[tuple(u for u, _ in corner)] += weight * math.prod(sign for _, sign in corner)
    if any(signed.values()):
        return f"the cells {'overlap' if volume > 0 else 'leave a gap'}, and so are no tiling"
    return None


def objection(claim: HausdorffCertificate) -> str | None:
    """Why the certificate fails, or None if its bounds are proved."""
    if claim.carpet.kind not in SEPARATED:
        return (
            f"the carpet is of class {claim.carpet.kind}, for which D is not a measure's dimension"
        )
    if len(coordinate_groups(claim.carpet)) > 3:
        return "a tiling is checked on at most three different axes"
    system, size = Entropies(claim.carpet), len(claim.carpet.scales)
    if (
        len(claim.cells) * len(set(system.sides)) + 20 * len(claim.cycle) * size
        > limits.TILING_WORK
    ):
        raise InputError("the certificate is past the limit on its cells and pieces times its maps")
    if not all(is_probability(w, size) for w in (claim.weights, *(p.weights for p in claim.cycle))):
        return f"some weights are not a probability vector on the {size} maps"
    if claim.cycle and not (claim.factor > 1 and min(piece.length for piece in claim.cycle) > 0):
        return "the cycle's lengths must be positive, and its factor above 1"
    free = len(system.axes) - 1
    for cell in claim.cells:
        numbers = len(cell.t) == free if cell.normal is None else len(cell.normal) == free + 1
        if not (numbers and len(cell.ranges) == free and all(0 < a < b for a, b in cell.ranges)):
            return f"a cell is not a box of positive states with {free} coordinates"
    if not claim.cells:
        return "there are no cells"
    return tiling_fault(claim.cells) or first_objection(lambda: _conditions(claim), (COARSE, 1024))


def _conditions(claim: HausdorffCertificate) -> Iterator[Condition]:
    system, (low, high) = Entropies(claim.carpet), claim.bounds["bernoulli"]
    fault = "the lower bound on the best Bernoulli measure is above the dimension of the one given"
    yield ball(low) - bernoulli_dimension(system, claim.weights), fault
    if claim.cycle:
        value = CycleBalls(system, claim.cycle, claim.factor).dimension()
        yield from encloses(claim.bounds["cycle"], value, value, "the cycle's dimension")

    logs = [[-system.log(side) for side in sides] for sides in set(system.sides)]
    for L, (k, (least, most)) in product(logs, enumerate(hull(claim.cells), 1)):
        yield (ball(least) - L[0] / L[k]).max(L[0] / L[k] - ball(most)), "the cells miss a state"
    sums = {order: nested(system, range(len(system.sides)), order) for order in system.orders}
    for n, cell in enumerate(claim.cells, 1):
        corners = [(Fraction(1), *corner) for corner in product(*cell.ranges)]
        if cell.normal is not None:
            fault = f"the line of cell {n} does not part it from the states"
            yield arb(any(sum(map(truediv, cell.normal, u)) >= 0 for u in corners)), fault
            yield from ((-total(map(mul, map(ball, cell.normal), L)), fault) for L in logs)
            continue
        t = [ball(x) for x in (high - sum(cell.t), *cell.t)]
        for u in corners:
            order = tuple(sorted(range(len(u)), key=u.__getitem__, reverse=True))
            size = nested_sum(system, sums[order], [t[k] for k in order], [u[k] for k in order])
            yield size - 1, f"the upper bound on the best Bernoulli measure fails on cell {n}"
