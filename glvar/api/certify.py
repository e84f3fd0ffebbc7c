"""Making and checking certificates. Both need python-flint."""

import warnings
from dataclasses import dataclass, field

from glvar import limits
from glvar.carpets.numbers import Number
from glvar.carpets.standings import status_of
from glvar.carpets.system import GATZOURAS_LALLEY
from glvar.certificates.document import Certificate, StageCertificate, read_certificate
from glvar.display import Result, without_options
from glvar.errors import GeometryError, InputError, require_extra
from glvar.formats.files import PathLike
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.theta import exact_theta


@dataclass(frozen=True)
class Verdict(Result):
    """Whether a certificate proves its bounds, and if not, why."""

    valid: bool
    reason: str | None
    # None if its carpet is no carpet.
    certificate: Certificate | StageCertificate | None = field(repr=False)


def certify(
    carpet: CarpetLike, theta: Number, digits: int = 30, *, stages: bool = False
) -> Certificate | StageCertificate:
    """Prove bounds at most 10^-digits apart on the maximum of f at θ, where every b < a.

    For other classes, or with `stages`, the bounds are on the stage programs' maximum. Those reach
    100 digits; if more are asked for, a warning says so.
    """
    status_of(carpet := as_carpet(carpet), "assouad_spectrum")
    stages = stages or carpet.kind not in GATZOURAS_LALLEY
    limits.require_between("digits", digits, 1, limits.CERTIFICATE_DIGITS)
    if len(carpet.scales) * digits > limits.CERTIFICATE_WORK:
        raise InputError(f"maps times digits is past the limit of {limits.CERTIFICATE_WORK:,}")
    value = exact_theta(theta)
    if value in (0, 1):
        raise InputError("theta must lie strictly between 0 and 1 for a certificate")
    require_extra("flint", "python-flint", "certify")
    from glvar.certificates.stage_witness import find_stage_certificate
    from glvar.certificates.witness import find_certificate

    if not stages:
        return find_certificate(carpet, value, digits)
    if 1 - value < limits.SMALLEST_LOG:
        raise InputError(f"for the stage programs 1 − θ must be at least {limits.SMALLEST_LOG}")
    reached = min(digits, limits.STAGE_DIGITS)
    found = find_stage_certificate(carpet, value, reached)
    if reached < digits:
        message = f"{reached} digits were reached, not {digits}: the limit for the stage programs"
        warnings.warn(message, stacklevel=2)
    return found


def verify(certificate: Certificate | StageCertificate | PathLike) -> Verdict:
    """Check a certificate, or a certificate file. A malformed file raises `InputError`."""
    if not isinstance(certificate, Certificate | StageCertificate):
        try:
            certificate = read_certificate(certificate)
        except GeometryError as error:
            return Verdict(False, f"the carpet is not valid: {without_options(str(error))}", None)
    require_extra("flint", "python-flint", "certify")
    from glvar.certificates import stage_verifier, verifier

    if isinstance(certificate, StageCertificate):
        reason = stage_verifier.objection(certificate)
    else:
        reason = verifier.objection(certificate)
    return Verdict(reason is None, reason, certificate)
