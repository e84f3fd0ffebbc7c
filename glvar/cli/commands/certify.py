"""`glvar certify`."""

import os
from hashlib import sha256
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import glvar
from glvar.blocks import Advice, Prose
from glvar.carpets.carpet import Carpet
from glvar.certificates.document import file_content
from glvar.choices import ClaimName
from glvar.cli.output import say
from glvar.cli.report import Format, Proposition, Report
from glvar.cli.setting import Source
from glvar.cli.statements import statement
from glvar.errors import InputError
from glvar.formats.files import require_writable
from glvar.limits import DEFAULT_DIGITS


def certify(
    context: typer.Context,
    carpet: Carpet,
    theta: Annotated[str | None, Option(metavar="T", help="θ, for the claim spectrum.")] = None,
    claim: Annotated[ClaimName, Option(case_sensitive=False, help="What to prove.")] = "spectrum",
    digits: Annotated[
        int, Option(metavar="N", help="The bounds are at most 10^-N apart.")
    ] = DEFAULT_DIGITS,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The certificate file; without it, print it.")
    ] = None,
    stages: Annotated[
        bool, Option("--stages", help="Bound the stage programs, even where every b < a.")
    ] = False,
    form: Format = Format.table,
) -> Report:
    """Prove a claim about a carpet, in a file that anyone can check."""
    if output is not None:
        _protect(context.params["carpet"], output)
        require_writable(output)
    certificate = glvar.certify(carpet, theta, digits, stages=stages, claim=claim)
    document = certificate.to_dict()
    source = Source(output.name if output else None, sha256(file_content(document)).hexdigest())
    data, rows, blocks = statement(certificate, source, theta and theta.strip())
    if output is not None:
        certificate.save(output)
        say(f"wrote {output}")
    elif form is Format.table:
        form = Format.json
        for block in blocks:
            if isinstance(block, Proposition):
                ends = (f"{low} ≤ {name} ≤ {high}" for low, name, _, high in block.inequalities)
                say(f"{block.lines()[0]} {'; '.join(ends)}".rstrip())
    if form is Format.json and data["status"] == "conjectural":
        for block in blocks:
            if isinstance(block, str) and "conjectural" in block and not isinstance(block, Advice):
                say(f"note: {block.plain if isinstance(block, Prose) else block}")
    if form is Format.latex and output is None and source.sha256 in str(blocks):
        say("note: the proposition cites the certificate, which --output would save")
    return Report(document, rows, blocks, form=form)


def _protect(source: str, output: Path) -> None:
    if os.path.exists(source) and os.path.exists(output) and output.samefile(source):
        raise InputError(f"the output would overwrite the carpet file {source}")
