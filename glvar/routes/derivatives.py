"""The derivatives of each quantity in the lengths of a carpet, and what checks its value."""

from collections.abc import Callable, Sequence

import numpy as np

from glvar.arrays import TINY
from glvar.carpets.carpet import Carpet
from glvar.duality import assouad_spectrum
from glvar.errors import InputError
from glvar.geometry.lengths import Lengths
from glvar.geometry.masses import Masses
from glvar.routes.dimensions import closed_forms, one_dimension
from glvar.routes.hausdorff import hausdorff_of
from glvar.routes.table import has_tau
from glvar.variational.engine.derivatives import Rates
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
    found = derivatives(StageSolver(carpet, one_scale=True), lengths, 0.0)
    return lambda _: _held_to(found, *closed_forms(carpet)["box"])


def _held_to(found: Derivatives, least: float, most: float) -> Derivatives:
    return found._replace(residual=max(found.residual, least - found.value, found.value - most))


def of_the_hausdorff_dimension(carpet: Carpet, lengths: Sequence[Lengths]) -> Differentiate:
    """D(w) = Σ h_k / χ_k with w held fixed, by Danskin's theorem.

    It is the largest of such sums, over the maximisers and the rankings of exponents that tie.
    """
    if isinstance(refusal := one_dimension(carpet, "hausdorff"), str):
        raise InputError(refusal)
    found, gradients = hausdorff_of(carpet), []
    for w in found.maximisers:
        chi = w @ carpet.logs
        for terms in Masses(carpet, np.log(np.maximum(w, TINY))).terms(w, _EQUAL_EXPONENTS):
            gradients.append(
                [terms[axes] / chi[axes[0]] * np.bincount(labels, w) for axes, labels in lengths]
            )
    rates = [
        Rates(np.min(each, axis=0), np.max(each, axis=0), each[0])
        for each in zip(*gradients, strict=True)
    ]
    return lambda _: Derivatives(found.value, found.upper_bound, rates)
