"""The options that commands share, each declared once."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.cli.output import Format, say
from glvar.errors import InputError
from glvar.formats.loading import load
from glvar.geometry.theta import theta_array, theta_grid


class Method(StrEnum):
    dinkelbach = "dinkelbach"
    dual = "dual"
    stages = "stages"


Form = Annotated[Format, Option("--format", case_sensitive=False, help="How to print the result.")]
Theta = Annotated[str, Option(metavar="T", help="θ, such as 0.3 or 1/3.")]
Thetas = Annotated[list[str] | None, Option(metavar="T", help="θ, such as 0.3 or 1/3. May repeat.")]
Points = Annotated[int | None, Option(metavar="N", help="An even grid of N values inside (0, 1).")]
AtTransitions = Annotated[
    bool, Option("--transitions", help="θ at each transition, and between each two.")
]
Route = Annotated[
    Method | None,
    Option(case_sensitive=False, help="By default dinkelbach where b < a, and stages elsewhere."),
]
Tolerance = Annotated[float, Option(help="The largest gap that passes the check.")]
Solver = Annotated[str | None, Option(help="A cvxpy solver with exponential cones, not Clarabel.")]

_Source = Annotated[
    str, Argument(metavar="CARPET", help="A TOML, JSON, CSV or .ifs file, or a built-in name.")
]


def _reading(name: str, kind: Any, default: object, text: str, metavar: str | None) -> Parameter:
    option = Option(f"--{name}", help=text, metavar=metavar, rich_help_panel="Reading the carpet")
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
    )


_READING = (
    _reading("entry", list[str] | None, None, "An .ifs file's entry, by name or number.", "NAME"),
    _reading("snap", str | None, None, "Take the simplest fraction this near each decimal.", "TOL"),
    _reading("rescale", bool, False, "Move the system onto the unit square.", None),
)


def reads_carpets(body: Callable[..., None]) -> Callable[..., None]:
    """Make each `Carpet` parameter of a command a CARPET argument, and add the reading options."""
    declared = signature(body).parameters.values()
    carpets = [p.name for p in declared if p.annotation is Carpet]

    def command(*, entry: list[str] | None, snap: str | None, rescale: bool, **given: Any) -> None:
        entries = _entries([given[name] for name in carpets], entry or [])
        for name, chosen in zip(carpets, entries, strict=True):
            given[name] = noted(load(given[name], entry=chosen, snap=snap, rescale=rescale))
        body(**given)

    shown = [p.replace(annotation=_Source) if p.name in carpets else p for p in declared]
    command.__dict__["__signature__"] = Signature([*shown, *_READING])
    command.__annotations__ = {p.name: p.annotation for p in (*shown, *_READING)}
    command.__doc__ = body.__doc__
    return command


def _entries(sources: Sequence[str], entries: Sequence[str]) -> list[str | None]:
    """The entry of each source. Of several sources, the .ifs files take the entries in turn."""
    if len(sources) == 1 or not entries:
        return [entries[-1] if entries else None] * len(sources)
    is_collection = [Path(source).suffix.lower() == ".ifs" for source in sources]
    if sum(is_collection) != len(entries):
        raise InputError("give --entry once for each .ifs file, in the order of the files")
    chosen = iter(entries)
    return [next(chosen) if wanted else None for wanted in is_collection]


def noted(carpet: Carpet) -> Carpet:
    for note in carpet.notes:
        say(f"note: {note}")
    return carpet


def chosen_thetas(
    given: list[str] | None, points: int | None, default: int, marks: Floats | None = None
) -> Floats:
    """The values given, then the grid, with the marks sorted in. With none, a default grid."""
    if points is None and not given and marks is None:
        points = default
    grid = [] if points is None else theta_grid(points).tolist()
    more = grid if marks is None else np.union1d(grid, marks).tolist()
    return theta_array([*(given or ()), *more])
