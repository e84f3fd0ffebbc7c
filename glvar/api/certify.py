"""Making a certificate. This needs python-flint."""

import warnings
from fractions import Fraction
from typing import Literal, get_args, overload

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.irrationals import Rounded, rounding_note
from glvar.carpets.numbers import Number
from glvar.carpets.sets import with_notes
from glvar.carpets.standings import status_of
from glvar.certificates.document import (
    AnyCertificate,
    Certificate,
    DimensionCertificate,
    HausdorffCertificate,
    ShapeCertificate,
    StageCertificate,
)
from glvar.choices import ClaimName, require_one_of
from glvar.classes import family_of
from glvar.errors import InputError, note_unused, require_extra
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.formats.theta import exact_theta
from glvar.limits import DEFAULT_DIGITS

CLAIMS = get_args(ClaimName)


@overload
def certify(
    carpet: CarpetLike,
    theta: Number,
    digits: int = ...,
    *,
    stages: bool = ...,
    claim: Literal["spectrum"] = ...,
) -> Certificate | StageCertificate: ...
@overload
def certify(
    carpet: CarpetLike, *, digits: int = ..., claim: Literal["dimensions"]
) -> DimensionCertificate: ...
@overload
def certify(
    carpet: CarpetLike, *, digits: int = ..., claim: Literal["hausdorff"]
) -> HausdorffCertificate: ...
@overload
def certify(
    carpet: CarpetLike, *, digits: int = ..., claim: Literal["shape"]
) -> ShapeCertificate: ...
@overload
def certify(
    carpet: CarpetLike, theta: Number | None, digits: int, *, stages: bool, claim: str
) -> AnyCertificate: ...
def certify(
    carpet: CarpetLike,
    theta: Number | None = None,
    digits: int = DEFAULT_DIGITS,
    *,
    stages: bool = False,
    claim: str = "spectrum",
) -> AnyCertificate:
    """Prove a claim, with enclosures at most 10^-digits wide. docs/certificates.md has each claim.

    "spectrum" is about the maximum of f at θ where every b < a. For other classes, or with
    `stages`, it is about the stage programs, to at most 100 digits. "hausdorff" reaches 10 digits
    in the plane and 6 in space. If balls cannot decide the claim, `SolveError` says where.

    >>> [order for _, order in certify("six-transitions", claim="shape").transitions]
    [2, 2, 2, 2, 2, 2]
    """
    require_one_of("claim", claim, CLAIMS)
    carpet = as_carpet(carpet, "certificate")
    digits = limits.whole_between("digits", digits, 1, limits.CERTIFICATE_DIGITS)
    if len(carpet.scales) * digits > limits.CERTIFICATE_WORK:
        raise InputError(f"maps times digits is past the limit of {limits.CERTIFICATE_WORK:,}")
    require_extra("flint", "python-flint", "certify")
    if claim == "spectrum":
        return _of_the_spectrum(carpet, theta, digits, stages)
    note_unused("θ", theta, f"the claim {claim} is about no one θ")
    note_unused("the option stages", stages or None, "it is for the claim spectrum")
    if claim == "hausdorff":
        from glvar.witnesses.hausdorff import find_hausdorff_certificate

        status_of(carpet, "tiling")
        most = limits.HAUSDORFF_DIGITS[min(carpet.dimension, 3)]
        reached = most if digits == DEFAULT_DIGITS else _reached(digits, most, "this claim")
        return find_hausdorff_certificate(carpet, family_of(carpet).hausdorff(), reached)
    from glvar.witnesses.enclosures import enclose_dimensions, enclose_shape

    return (enclose_shape if claim == "shape" else enclose_dimensions)(carpet, digits)


def _of_the_spectrum(
    carpet: Carpet, theta: Number | None, digits: int, stages: bool
) -> AnyCertificate:
    status_of(carpet, "assouad_spectrum")
    status_of(carpet, "stages")
    if theta is None:
        raise InputError(
            f"the claim spectrum needs a theta. The others are {', '.join(CLAIMS[1:])}"
        )
    if (value := exact_theta(theta)) in (0, 1):
        raise InputError("theta must lie strictly between 0 and 1 for a certificate")
    if isinstance(value, Rounded):
        warnings.warn(note := f"θ = {rounding_note(theta)}", stacklevel=3)
        carpet, value = with_notes(carpet, [note]), Fraction(value)
    if not stages and "dinkelbach" in family_of(carpet).solvers():
        from glvar.witnesses.theorem import find_certificate

        return find_certificate(carpet, value, digits)
    if 1 - value < limits.SMALLEST_LOG:
        raise InputError(f"for the stage programs 1 − θ must be at least {limits.SMALLEST_LOG}")
    from glvar.witnesses.stages import find_stage_certificate

    return find_stage_certificate(
        carpet, value, _reached(digits, limits.STAGE_DIGITS, "the stage programs")
    )


def _reached(digits: int, most: int, subject: str) -> int:
    if digits > most:
        warnings.warn(
            f"{most} digits were reached, not {digits}: the limit for {subject}", stacklevel=4
        )
    return min(digits, most)
