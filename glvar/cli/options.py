"""The options that commands share, each declared once."""

from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Option

from glvar.arrays import Floats
from glvar.choices import MethodName
from glvar.formats.theta import DEFAULT_POINTS, theta_array, theta_grid

Theta = Annotated[str, Option(metavar="T", help="θ, such as 0.3 or 1/3.")]
Thetas = Annotated[list[str] | None, Option(metavar="T", help="θ, such as 0.3 or 1/3. May repeat.")]
Points = Annotated[int | None, Option(metavar="N", help="An even grid of N values inside (0, 1).")]
AtTransitions = Annotated[
    bool, Option("--transitions", help="θ at each transition, and between each two.")
]
Route = Annotated[
    MethodName | None,
    Option(case_sensitive=False, help="By default dinkelbach where b < a, and stages elsewhere."),
]
Tolerance = Annotated[float, Option(help="The largest gap that passes the check.")]
Solver = Annotated[str | None, Option(help="An installed cvxpy solver, in place of the default.")]

Jobs = Annotated[int | None, Option(help="How many workers; by default every core.")]
Picture = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Also draw it, as a .png, .pdf or .svg.")
]

Titles = Annotated[bool, Option(help="Leave them out for a paper, which has captions.")]
Size = Annotated[
    tuple[float, float] | None,
    Option(metavar="WIDTH HEIGHT", help="In inches, with text set for print at that size."),
]
GivenWeights = Annotated[
    str | None,
    Option(
        metavar="W",
        help="Numbers with commas between; or uniform, hausdorff, box, or a maximiser such as "
        "w@0.27. By default the file's.",
    ),
]


def chosen_thetas(
    given: list[str] | None, points: int | None, marks: Floats | None, default: int = DEFAULT_POINTS
) -> Floats:
    """The values given, then the grid, with the marks sorted in. With none, a default grid."""
    if points is None and not given and marks is None:
        points = default
    grid = [] if points is None else theta_grid(points).tolist()
    more = grid if marks is None else np.union1d(grid, marks).tolist()
    return theta_array([*(given or ()), *more])
