"""`glvar verify`."""

from hashlib import sha256
from pathlib import Path
from typing import Annotated

from typer import Argument

import glvar
from glvar.blocks import Advice, Style
from glvar.certificates.document import file_content
from glvar.cli.output import say
from glvar.cli.report import Report
from glvar.cli.setting import Source
from glvar.cli.statements import statement
from glvar.display import without_options
from glvar.errors import note_unused


def verify(
    file: Annotated[Path, Argument(help="A certificate from 'glvar certify'.")],
    style: Style,
) -> Report:
    """Check a certificate in ball arithmetic, with no solver."""
    found = glvar.verify(file)
    note_unused("--digits", style.digits, "certified bounds are shown whole")
    for note in found.certificate.carpet.notes if found.certificate else ():
        say(f"note: {without_options(note)}")
    data = {"valid": found.valid, "reason": found.reason}
    if not found.valid or found.certificate is None:
        return Report(data, [data], ["The certificate is not valid."], found.reason)
    # A pipe cannot be read again, so its digest is that of the file that glvar would save.
    content = file.read_bytes() if file.is_file() else file_content(found.certificate.to_dict())
    source = Source(file.name if file.is_file() else None, sha256(content).hexdigest())
    claim, rows, blocks = statement(found.certificate, source)
    return Report(
        data | claim,
        [data | dict(row) for row in rows],
        [Advice("The certificate is valid."), *blocks],
    )
