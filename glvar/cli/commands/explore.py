"""`glvar explore`."""

from typing import Annotated

from typer import Argument, Option

import glvar
from glvar import limits
from glvar.cli.output import say
from glvar.display import without_options
from glvar.errors import InputError, require_extra


def explore(
    carpet: Annotated[
        str | None,
        Argument(metavar="[CARPET]", help="A carpet file or a built-in name to start from."),
    ] = None,
    port: Annotated[int, Option(metavar="N", help="On this machine; 0 takes a free one.")] = 5006,
    browser: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Draw a carpet in the browser, and watch its dimensions."""
    limits.require_between("port", port, 0, 65535)
    require_extra("bokeh", "Bokeh", "explore")
    require_extra("matplotlib", "matplotlib", "explore")

    from glvar.explorer.server import serve

    try:
        start = glvar.load(carpet or "two-by-three")
    except InputError as error:
        raise InputError(without_options(str(error))) from None
    for note in start.notes:
        say(f"note: {without_options(note)}")
    serve(start, port, browser)
