"""The Hausdorff dimension, between a measure and a bound from above."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import Number, exact, nearest_floats
from glvar.carpets.reading import listed
from glvar.carpets.standings import status_of
from glvar.classes import family_of
from glvar.errors import InputError, note_unused
from glvar.formats.loading import CarpetLike, SetLike, as_carpet, as_set
from glvar.geometry.measure import probability_vector
from glvar.hausdorff_search.bounds import Hausdorff
from glvar.hausdorff_search.cycles import CyclePiece, period_of
from glvar.hausdorff_search.sponges.search import HIGHEST_DEGREE

_LEAST_GROWTH = 1e-9  # with a factor nearer to 1, the place within a period is lost to rounding


def hausdorff(carpet: SetLike, *, degree: int | None = None) -> Hausdorff:
    """The Hausdorff dimension and the Bernoulli measures of maximal dimension.

    For a sponge, `degree` is the highest that the potential may have. With it, equal boxes get a
    potential too, in place of Kenyon and Peres's formula. If a sponge's two bounds stay apart, a
    search for a cycle follows, which can take a minute.

    >>> round(hausdorff("two-peaks").value, 10)
    0.1789682767
    """
    family = family_of(as_set(carpet))
    by_a_potential = family.hausdorff_by_a_potential()
    if degree is not None:
        degree = limits.whole_between("degree", degree, 1, HIGHEST_DEGREE)
    if by_a_potential is None:
        note_unused("the degree", degree, "only a sponge has a potential")
    found = by_a_potential(degree) if by_a_potential and degree else family.hausdorff()
    return deepcopy(found)  # a caller may change the arrays


def cycle_dimension(carpet: CarpetLike, pieces: Iterable[Any], factor: Number) -> float:
    """The dimension of a cycle's measure, which bounds the Hausdorff dimension from below.

    Each piece is a pair of a length and a probability vector, or a `CyclePiece`. The pieces are
    repeated for ever, with their lengths multiplied by `factor` each time.

    >>> round(cycle_dimension("two-by-three", [(1, [0.5, 0, 0.5])], 2), 9)  # log 2 / log 3
    0.630929754
    """
    carpet, given = as_carpet(carpet, "dimension of a cycle"), list(pieces)
    status_of(carpet, "tiling")
    limits.require_between("the number of pieces", len(given), 1, limits.CYCLE_PIECES)
    if not _LEAST_GROWTH <= (growth := exact(factor, "factor") - 1) <= 1 / limits.SMALLEST_LOG:
        raise InputError(
            f"factor must be between 1 + {_LEAST_GROWTH:g} and {1 / limits.SMALLEST_LOG:g}"
        )
    checked = [_piece(carpet, piece, f"piece {n}") for n, piece in enumerate(given, 1)]
    if not any(piece.length for piece in checked):
        raise InputError("some piece must have a positive length")
    return float(period_of(carpet, checked, float(growth)).dimensions()[0])


def _piece(carpet: Carpet, given: Any, name: str) -> CyclePiece:
    pair = listed((given.length, given.weights) if hasattr(given, "weights") else given, name)
    if len(pair) != 2 or not 0 <= (length := exact(pair[0], name)) <= 1 / limits.SMALLEST_LOG**2:
        raise InputError(
            f"{name} must be a length, which is not negative, and a probability vector"
        )
    weights = nearest_floats(exact(weight, name) for weight in listed(pair[1], name))
    return CyclePiece(float(length), probability_vector(carpet, weights, f"the weights of {name}"))
