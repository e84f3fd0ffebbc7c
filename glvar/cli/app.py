"""The list of commands."""

from importlib import import_module
from typing import Annotated

import typer

from glvar.cli.command import Command, Commands, command
from glvar.version import __version__

_BY_PURPOSE = {
    "The Assouad spectrum": ("spectrum", "solve", "transitions", "measures"),
    "Other dimensions of the set": ("dimensions", "profile", "hausdorff", "lower", "intermediate"),
    "A measure on the set": ("bernoulli", "multifractal"),
    "Several carpets": ("compare", "sensitivity", "sweep", "survey"),
    "Proofs and checks": ("certify", "verify", "count"),
    "Pictures and examples": ("plot", "explore", "examples"),
}
#: Each command, and the heading under which the help lists it.
COMMANDS = {name: purpose for purpose, names in _BY_PURPOSE.items() for name in names}


def _version(wanted: bool) -> None:
    if wanted:
        print(f"glvar {__version__}")
        raise typer.Exit


def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def application(first_word: str = "") -> typer.Typer:
    """With the named command alone, which is quicker to set up; or else with them all."""
    made = typer.Typer(
        help="Dimension spectra of self-affine carpets by optimisation (arXiv:2401.07168).",
        epilog="Exit status: 0 done, 1 a check failed, 2 bad input.",
        cls=Commands,
        callback=_main,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        body = getattr(import_module(f"glvar.cli.commands.{name}"), name)
        made.command(name, cls=Command, rich_help_panel=COMMANDS[name])(command(body))
    return made


app = application()
