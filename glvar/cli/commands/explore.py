"""`glvar explore`."""

from typing import Annotated

from typer import Option

import glvar
from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.errors import require_extra


def explore(
    carpet: Carpet | None = None,
    port: Annotated[int, Option(metavar="N", help="On this machine; 0 takes a free one.")] = 5006,
    browser: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Draw a carpet in the browser, and watch its dimensions."""
    limits.require_between("port", port, 0, 65535)
    require_extra("bokeh", "Bokeh", "explore")
    require_extra("matplotlib", "matplotlib", "explore")

    from glvar.explorer.server import serve

    serve(carpet or glvar.load("two-by-three"), port, browser)
