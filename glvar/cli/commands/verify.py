"""`glvar verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import glvar
from glvar.cli.options import Form, noted
from glvar.cli.output import Format, emit
from glvar.cli.phrases import enclosure
from glvar.cli.report import Report


def verify(
    file: Annotated[Path, Argument(help="A certificate from 'glvar certify'.")],
    form: Form = Format.table,
) -> None:
    """Check a certificate in ball arithmetic, with no solver."""
    verdict = glvar.verify(file)
    if verdict.certificate is not None:
        noted(verdict.certificate.carpet)
    emit(_report(verdict), form)


def _report(found: "glvar.Verdict") -> Report:
    data = {"valid": found.valid, "reason": found.reason}
    if not found.valid or found.certificate is None:
        return Report(data, [data], ["The certificate is not valid."], found.reason)
    claim, blocks = enclosure(found.certificate)
    return Report(data | claim, [data | claim], ["The certificate is valid.", *blocks])
