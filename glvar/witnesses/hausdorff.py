"""The best Bernoulli measure, a tiling above it, and the best cycle, as exact numbers."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from flint import arb

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.certificates.core import COARSE, UndecidedError, precision
from glvar.certificates.cycle import CycleBalls
from glvar.certificates.document import Cell, HausdorffCertificate, Piece
from glvar.certificates.entropies import Entropies
from glvar.certificates.hausdorff import bernoulli_dimension, objection
from glvar.errors import SolveError
from glvar.hausdorff_search.bounds import Hausdorff
from glvar.hausdorff_search.cycles import Cycle
from glvar.hausdorff_search.sponges.states import Sponge
from glvar.hausdorff_search.tiling import Tile, tile
from glvar.witnesses.decimals import outwards, rounded


def find_hausdorff_certificate(
    carpet: Carpet, found: Hausdorff, digits: int
) -> HausdorffCertificate:
    """A verified certificate. It has a cycle if one is above every Bernoulli measure."""
    if found.has_gap:  # the bounds must be too near to hide it
        digits = limits.HAUSDORFF_DIGITS[carpet.dimension]
    width = Fraction(1, 10**digits)
    tiling = tile(Sponge.of(carpet, grouped=True), found.maximisers[0], float(width) / 2)
    weights = _probabilities(tiling.weights, 30)
    with precision(COARSE):
        low, _ = outwards(bernoulli_dimension(Entropies(carpet), weights), digits)
    cells = tuple(map(_cell, tiling.tiles))
    certificate = HausdorffCertificate(carpet, {"bernoulli": (low, low + width)}, weights, cells)
    if found.has_gap and found.cycle:
        certificate = with_cycle(certificate, found.cycle, digits)
    if reason := objection(certificate):
        raise SolveError(f"no witness for {digits} digits was found: {reason}. Try fewer digits")
    return certificate


def with_cycle(
    certificate: HausdorffCertificate, cycle: Cycle, digits: int
) -> HausdorffCertificate:
    pieces = tuple(
        Piece(Fraction(f"{p.length:.9e}"), _probabilities(p.weights, digits + 5))
        for p in cycle.pieces
    )
    factor = Fraction(f"{cycle.factor:.9e}")
    try:
        with precision(COARSE):
            value = CycleBalls(Entropies(certificate.carpet), pieces, factor).dimension()
            bounds = certificate.bounds | {"cycle": outwards(value, digits)}
    except UndecidedError as error:
        raise SolveError(str(error)) from None
    return replace(certificate, bounds=bounds, cycle=pieces, factor=factor)


def _probabilities(weights: Floats, places: int) -> tuple[Fraction, ...]:
    with precision(COARSE):
        return rounded(dict(enumerate(map(arb, weights.tolist()))), len(weights), places)


def _exact(numbers: Iterable[float]) -> tuple[Fraction, ...]:
    return tuple(Fraction(repr(float(x))) for x in numbers)


def _cell(found: Tile) -> Cell:
    ranges = tuple(zip(_exact(found.low), _exact(found.high), strict=True))
    if found.normal is None:
        return Cell(ranges, tuple(round(x, 20) for x in _exact(found.t)))
    return Cell(
        ranges, normal=tuple(round(x, 30) for x in _exact(found.normal / abs(found.normal).max()))
    )
