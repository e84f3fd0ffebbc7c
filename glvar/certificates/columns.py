"""A planar carpet's columns in ball arithmetic, with equal maps and equal columns found exactly."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.system import projected_classes
from glvar.certificates.core import ball, moran_root, total
from glvar.errors import InputError

Heights = frozenset[tuple[Fraction, int]]  # each with its number of maps


@dataclass(frozen=True, eq=False)
class BallColumn:
    number: int  # of the first column that is like this, from 1
    copies: int  # how many are
    width: Fraction
    heights: Heights

    @cached_property
    def A(self) -> arb:
        return -ball(self.width).log()

    @cached_property
    def terms(self) -> list[tuple[arb, arb]]:
        """The count and the B of each height."""
        return [(arb(count), -ball(height).log()) for height, count in sorted(self.heights)]

    @cached_property
    def dimension(self) -> arb:
        return moran_root(self.terms)

    def psi(self, t: arb) -> tuple[arb, arb, arb]:
        """ψ(t) and two derivatives: the mean of B and minus its variance, over A."""
        powers = [(count * (-t * B).exp(), B) for count, B in self.terms]
        size = total(power for power, _ in powers)
        mean = total(power * B for power, B in powers) / size
        variance = total(power * (B - mean) * (B - mean) for power, B in powers) / size
        return -size.log() / self.A, mean / self.A, -variance / self.A


def columns_of(carpet: Carpet, axis: int = 0) -> list[BallColumn]:
    """The different columns; with `axis=1`, the rows."""
    members: dict[int, tuple[Fraction, Counter[Fraction]]] = {}
    labels = projected_classes(carpet, (axis,)).tolist()
    for label, sides, count in zip(labels, carpet.sides, carpet.counts, strict=True):
        members.setdefault(label, (sides[axis], Counter()))[1][sides[1 - axis]] += count
    alike: dict[tuple[Fraction, Heights], list[int]] = {}
    for label, (width, heights) in sorted(members.items()):
        alike.setdefault((width, frozenset(heights.items())), []).append(label + 1)
    return [BallColumn(numbers[0], len(numbers), *key) for key, numbers in alike.items()]


def projection_and_t_min(columns: list[BallColumn]) -> tuple[arb, arb]:
    """s with Σ a^s = 1 over the columns, and t_min with Σ a^s b^t = 1 over the maps."""
    s = moran_root([(arb(column.copies), column.A) for column in columns])
    weights = [(column.copies * (-s * column.A).exp(), column) for column in columns]
    return s, moran_root([(x * count, B) for x, column in weights for count, B in column.terms])


def require_affordable(carpet: Carpet, bits: int) -> None:
    digits = bits * 3 // 10
    if (
        digits > 2 * limits.CERTIFICATE_DIGITS
        or len(carpet.scales) * digits > 2 * limits.CERTIFICATE_WORK
    ):
        raise InputError("the certificate is past the limit on digits, or on maps times digits")
