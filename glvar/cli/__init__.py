"""The command line: a thin layer on the calls of `glvar`."""

import contextlib
import io
import os
import sys
import warnings

from glvar.cli.app import app, application
from glvar.cli.output import say
from glvar.errors import GlvarError, SolveError

__all__ = ["app", "main"]

_CLOSED_PIPE = 141  # what a shell reports for SIGPIPE


def main() -> None:
    """Run a command. The exit status is 0 if done, 1 if a check failed, and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has Greek
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            _run()
    except GlvarError as error:
        _fail(str(error), 1 if isinstance(error, SolveError) else 2)
    except BrokenPipeError:
        _drop_output()
        sys.exit(_CLOSED_PIPE)
    except OSError as error:  # every file that glvar opens has a message of its own
        _drop_output()
        _fail(f"cannot write the output: {error.strerror or error}", 2)


def _run() -> None:
    try:
        application(*sys.argv[1:2])(prog_name="glvar")
    except SystemExit as stop:
        # Typer and Rich turn a closed pipe into the status 1, which here means a failed check.
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        sys.stdout.flush()
        raise


def _fail(message: str, status: int) -> None:
    with contextlib.suppress(OSError):
        say(f"error: {message}")
    sys.exit(status)


def _drop_output() -> None:
    """Keep Python from failing on the same write again as it exits."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
