"""The list of commands."""

from importlib import import_module
from typing import Annotated

import typer

from glvar.cli.command import Command, command
from glvar.version import __version__

_COMMANDS = (
    "spectrum",
    "profile",
    "compare",
    "lower",
    "intermediate",
    "dimensions",
    "hausdorff",
    "transitions",
    "measures",
    "bernoulli",
    "multifractal",
    "plot",
    "explore",
    "certify",
    "verify",
    "count",
    "survey",
    "examples",
)

app = typer.Typer(
    help="Dimension spectra of self-affine carpets by optimisation (arXiv:2401.07168).",
    epilog="Exit status: 0 done, 1 a check failed, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"glvar {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    pass


for _name in _COMMANDS:
    _body = getattr(import_module(f"glvar.cli.commands.{_name}"), _name)
    app.command(_name, cls=Command)(command(_body))
