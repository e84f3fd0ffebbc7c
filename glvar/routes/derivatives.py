"""The derivatives of each quantity in the lengths of a carpet, and what checks its value."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from glvar.arrays import ROUNDING, TINY
from glvar.carpets.carpet import Carpet
from glvar.duality import assouad_spectrum
from glvar.errors import InputError
from glvar.formulas import boxlike
from glvar.geometry.lengths import Lengths
from glvar.geometry.masses import Masses, measure_dimension
from glvar.routes.dimensions import closed_forms, one_dimension
from glvar.routes.hausdorff import hausdorff_of
from glvar.routes.table import has_tau, route
from glvar.variational.engine.derivatives import Rates, of_the_largest
from glvar.variational.stages.derivatives import Derivatives, derivatives
from glvar.variational.stages.solver import StageSolver

_EQUAL_EXPONENTS = 1e-8  # relative; a maximiser has no more digits than that

Differentiate = Callable[[float], Derivatives]


def of_the_spectrum(carpet: Carpet, lengths: Sequence[Lengths]) -> Differentiate:
    solver = StageSolver(carpet)

    def at(theta: float) -> Derivatives:
        found = derivatives(solver, lengths, theta)
        dual = float(assouad_spectrum(carpet, theta)[0]) if has_tau(carpet) else found.value
        return _held_to(found, dual, dual)

    return at


def of_the_box_dimension(carpet: Carpet, lengths: Sequence[Lengths]) -> Differentiate:
    if route(carpet, "dimensions").method == "projections":
        return lambda _: _by_projections(carpet, lengths)
    found = derivatives(StageSolver(carpet, one_scale=True), lengths, 0.0)
    return lambda _: _held_to(found, *closed_forms(carpet)["box"])


def _by_projections(carpet: Carpet, lengths: Sequence[Lengths]) -> Derivatives:
    if isinstance(roots := boxlike.roots(carpet), str):
        raise InputError(roots)
    best = max(roots, key=lambda root: root.value)
    tied = [best, *(root for root in roots if root.value >= best.value - ROUNDING)]
    gradients = [[np.bincount(labels, x.gradient[:, k]) for (k,), labels in lengths] for x in tied]
    return Derivatives(best.value, best.value, _from_gradients(gradients), held=best.held)


def _from_gradients(gradients: Sequence[Sequence[Any]]) -> list[Rates]:
    """The rates of a maximum, from the gradient of each smooth function that attains it."""
    groups = zip(*gradients, strict=True)
    return [of_the_largest([Rates(g, g, g) for g in each]) for each in groups]


def _held_to(found: Derivatives, least: float, most: float) -> Derivatives:
    return found._replace(residual=max(found.residual, least - found.value, found.value - most))


def of_the_hausdorff_dimension(carpet: Carpet, lengths: Sequence[Lengths]) -> Differentiate:
    """D(w) = Σ h_k / χ_k with w held fixed.

    It is the largest of such sums, over the maximisers and the rankings of exponents that tie.
    """
    if isinstance(refusal := one_dimension(carpet, "hausdorff"), str):
        raise InputError(refusal)
    if route(carpet, "hausdorff").method == "box dimension":
        return of_the_box_dimension(carpet, lengths)
    found, gradients = hausdorff_of(carpet), []
    for w in found.maximisers:
        # The search also lists a peak that is lower by 1e-9, which makes no corner.
        if measure_dimension(carpet, w) < found.value - ROUNDING:
            continue
        chi = w @ carpet.logs
        for terms in Masses(carpet, np.log(np.maximum(w, TINY))).terms(w, _EQUAL_EXPONENTS):
            gradients.append(
                [terms[axes] / chi[axes[0]] * np.bincount(labels, w) for axes, labels in lengths]
            )
    return lambda _: Derivatives(found.value, found.upper_bound, _from_gradients(gradients))
