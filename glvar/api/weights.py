"""From the weights that a user names or gives, to a measure on the maps that have any."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glvar.arrays import Floats, Indices
from glvar.carpets.carpet import Carpet
from glvar.carpets.hypotheses import APART
from glvar.carpets.numbers import Number, log_ratios
from glvar.carpets.operations import subsystem
from glvar.carpets.reading import Vector
from glvar.carpets.separation import exact_sum
from glvar.carpets.standings import status_of
from glvar.carpets.weighing import numbers_in, probabilities
from glvar.classes import family_of
from glvar.display import counted, quoted
from glvar.duality.maximisers import Maximiser
from glvar.errors import InputError
from glvar.formats.theta import inner_theta
from glvar.geometry.chains import rankings
from glvar.geometry.masses import Masses

#: Numbers, one for each listed map; or text: such numbers with commas, or a measure's name.
Weights = str | Iterable[Number] | None

_NAMES = "uniform, hausdorff, box, or a maximiser such as w@0.27"


@dataclass(frozen=True, eq=False)
class Weighted:
    weights: Floats  # on every listed map
    kept: Indices  # the maps whose weight is not 0
    masses: Masses  # on the system of those
    notes: tuple[str, ...]

    @property
    def support(self) -> Carpet:
        return self.masses.carpet

    @cached_property
    def separated(self) -> bool:
        return APART.holds(self.support)

    def on_listed_maps(self, w: Floats) -> Floats:
        found = np.zeros(len(self.weights))
        found[self.kept] = w
        return found


def weighted(carpet: Carpet, weights: Weights) -> Weighted:
    exactly, notes = _probabilities(carpet, weights)
    kept = [m for m, weight in enumerate(exactly) if weight]
    support = carpet
    if len(kept) < len(exactly):
        support = Carpet(**subsystem(carpet, kept)._asdict())
        notes.append(
            f"{counted(len(exactly) - len(kept), 'map')} of weight 0 left out; the rest make "
            f"a set of class {support.kind}"
        )
    logs = log_ratios([exactly[m] for m in kept], [Fraction(1)] * len(kept))
    return Weighted(
        np.array(exactly, dtype=float), np.array(kept), Masses(support, logs), tuple(notes)
    )


def _probabilities(carpet: Carpet, weights: Weights) -> tuple[Vector, list[str]]:
    if weights is None:
        if carpet.weights_fault:
            raise InputError(f"the carpet's weights cannot be used: {carpet.weights_fault}")
        if carpet.weights is None:
            raise InputError(
                f"the carpet has no weights. Give one for each of its maps, or name them: {_NAMES}"
            )
        return carpet.weights, []
    if isinstance(weights, str):
        if weights.strip()[:1].isalpha():
            named, notes = _named(carpet, weights.replace(" ", "").lower())
            exactly = list(map(Fraction, named.tolist()))
            total = exact_sum(exactly)
            return tuple(weight / total for weight in exactly), notes
        weights = numbers_in(weights)
    return probabilities(weights, len(carpet.scales))


def _named(carpet: Carpet, name: str) -> tuple[NDArray[Any], list[str]]:
    """The weights; and a note if they are, or may be, only one of several that have this name."""
    letter, at, theta = name.partition("@")
    family, several = family_of(carpet), None
    if name == "uniform":
        return np.array(carpet.counts, dtype=object), []
    if name == "hausdorff":
        status_of(carpet, "measure_hausdorff")
        found, *others = family.hausdorff().maximisers
        several = "is not unique" if others else None
    elif name == "box":
        status_of(carpet, "measure_spectra")
        found = family.box_measure()
        several = "need not be unique" if len(list(rankings(carpet))) > 1 else None
    elif at and letter in ("v", "w") and (exact := family.exact_maximisers()):
        # The exact pair has true zeros, and a measure's extremes depend on its smallest weights.
        (best,) = exact(np.array([inner_theta(theta)]))
        found = getattr(best, letter)
        is_unique = best.unique if letter == "w" else not best.v_free and _is_one_map(carpet, best)
        several = None if is_unique else "is not unique"
    elif at and letter in ("v", "w"):
        found = getattr(family.solver().solve(inner_theta(theta)), letter)
        several = "need not be unique"
    else:
        raise InputError(
            f"weights must be numbers with commas between, or {_NAMES}; not {quoted(name)}"
        )
    note = (
        f"the measure {quoted(name)} {several}. One was taken, and another can give other numbers"
    )
    return found, [note] if several else []


def _is_one_map(carpet: Carpet, best: Maximiser) -> bool:
    first, *others = best.eccentric_maps
    return not others and carpet.counts[first - 1] == 1
