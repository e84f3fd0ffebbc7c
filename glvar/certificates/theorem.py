"""The verifier of the spectrum at one θ, where every b < a. For any pair (v, w) and any real t,

    f(θ, v, w)  ≤  max f  ≤  s + max(t, t_min) + max(−g(t), 0) / φ(θ),

as docs/certificates.md proves. Both sides are enclosed here in Arb's ball arithmetic, from the
exact carpet alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from flint import arb

from glvar.carpets.carpet import Carpet
from glvar.carpets.separation import excess_length
from glvar.carpets.system import GATZOURAS_LALLEY, projected_classes
from glvar.certificates.columns import (
    BallColumn,
    columns_of,
    projection_and_t_min,
    require_affordable,
)
from glvar.certificates.core import Condition, ball, bits_of, first_objection, total
from glvar.certificates.document import Certificate


@dataclass(frozen=True)
class Enclosures:
    """A Gatzouras–Lalley carpet's constants as balls. Lists run over the listed maps."""

    A: list[arb]  # log(1/a)
    B: list[arb]  # log(1/b)
    counts: tuple[int, ...]
    members: dict[int, list[int]]  # the maps of each column, by its number
    columns: list[BallColumn]  # those that differ
    s: arb
    t_min: arb
    kappa_max: arb

    @classmethod
    def of(cls, carpet: Carpet) -> "Enclosures":
        A = [-ball(a).log() for a, _ in carpet.sides]
        B = [-ball(b).log() for _, b in carpet.sides]
        members: dict[int, list[int]] = {}
        for i, column in enumerate(projected_classes(carpet, (0,)).tolist()):
            members.setdefault(column + 1, []).append(i)
        columns = columns_of(carpet)
        s, t_min = projection_and_t_min(columns)
        kappa_max = reduce(arb.max, (b / a for a, b in zip(A, B, strict=True)))
        return cls(A, B, carpet.counts, members, columns, s, t_min, kappa_max)

    def chi(self, weights: Sequence[Fraction]) -> tuple[arb, arb]:
        """χ1 and χ2."""
        used = [(i, ball(weight)) for i, weight in enumerate(weights) if weight]
        return total(x * self.A[i] for i, x in used), total(x * self.B[i] for i, x in used)

    def lower(self, theta: Fraction, v: Sequence[Fraction], w: Sequence[Fraction]) -> arb:
        """f(θ, v, w), or the smaller branch if the balls cannot tell the pair's region."""
        h = arb(0)
        for column in self.members.values():
            used = [(ball(w[i]), self.counts[i]) for i in column if w[i]]
            p = total(x for x, _ in used)
            h += total(x * (p * count / x).log() for x, count in used)
        (chi1_v, chi2_v), (chi1, chi2) = self.chi(v), self.chi(w)
        phi = phi_of(theta, chi2_v / chi1_v)
        thin = self.s + h / chi2
        thick = self.s + self.t_min + (h - self.t_min * chi2) / (phi * chi1)
        return thin if phi < chi2 / chi1 else thick if phi > chi2 / chi1 else thin.min(thick)

    def upper(self, theta: Fraction, t: Fraction) -> arb:
        g = reduce(arb.min, (column.psi(ball(t))[0] for column in self.columns))
        return self.s + ball(t).max(self.t_min) + (-g).max(arb(0)) / phi_of(theta, self.kappa_max)


def phi_of(theta: Fraction, gamma: arb) -> arb:
    """φ(θ, v) for Γ(v) = gamma."""
    return ball(1 / theta - 1) / (1 - 1 / gamma)


def objection(claim: Certificate) -> str | None:
    """Why the certificate fails, or None if its bounds are proved."""
    if claim.carpet.kind not in GATZOURAS_LALLEY or any(b >= a for a, b in claim.carpet.sides):
        return f"the carpet is of class {claim.carpet.kind}, not Gatzouras–Lalley"
    if not 0 < claim.theta < 1:
        return "theta does not lie strictly between 0 and 1"
    if claim.lower > claim.upper:
        return "the lower bound is above the upper bound"
    size = len(claim.carpet.scales)
    for name, weights in ("v", claim.v), ("w", claim.w):
        if len(weights) != size:
            return f"{name} has {len(weights)} weights, but the carpet lists {size} maps"
        if min(weights) < 0:
            return f"{name} has a negative weight"
        if excess_length(weights, [1] * size) != 0:
            return f"the weights of {name} do not add up to exactly 1"

    bits = bits_of([(claim.lower, claim.upper)])
    require_affordable(claim.carpet, bits)

    def conditions() -> Iterator[Condition]:
        constants = Enclosures.of(claim.carpet)
        lower = constants.lower(claim.theta, claim.v, claim.w)
        yield ball(claim.lower) - lower, "the lower bound is above f(θ, v, w)"
        upper = constants.upper(claim.theta, claim.t)
        yield upper - ball(claim.upper), "the upper bound is below the one that t gives"

    return first_objection(conditions, (64, bits + 128, bits + 512, bits + 2048))
