"""Another route's values held against Theorem A."""

from dataclasses import dataclass
from itertools import chain
from typing import Any, Protocol

import numpy as np

from glvar.carpets.random import RandomCarpet
from glvar.carpets.sofic import SoficCarpet
from glvar.display import Result
from glvar.duality.formula import assouad_spectrum
from glvar.formats.loading import SetLike, as_carpet, as_set
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance


class Claimed(Protocol):
    """Anything with a θ and the value claimed there, as numbers or as arrays."""

    @property
    def theta(self) -> Any: ...
    @property
    def value(self) -> Any: ...


@dataclass(frozen=True, eq=False)
class Check(Result):
    """`dual` and `gap` = |value − dual| have the claim's shape; `ok` speaks for every point."""

    dual: Any
    gap: Any
    ok: bool
    tol: float


def check(carpet: SetLike, result: Claimed, tol: float = DEFAULT_TOLERANCE) -> Check:
    """Compare a result's `value` at its `theta` with τ*. Nothing else is used but its `words`."""
    require_tolerance(tol)
    if not isinstance(carpet := as_set(carpet), SoficCarpet | RandomCarpet):
        as_carpet(carpet, "formula of Theorem A")
    words = getattr(result, "words", None) or ()
    words = set(chain(*words)) if np.ndim(result.theta) else words  # a curve has some for each θ
    dual = assouad_spectrum(carpet, result.theta, words=words)
    gap = abs(np.asarray(result.value, dtype=float).ravel() - dual)
    ok = bool((gap <= tol).all())
    if np.ndim(result.theta) == 0:
        return Check(float(dual[0]), float(gap[0]), ok, tol)
    return Check(dual, gap, ok, tol)
