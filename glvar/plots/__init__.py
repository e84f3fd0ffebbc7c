"""Figures, with matplotlib. Each panel function draws on `ax`, or on new axes, and returns them."""

from glvar.errors import require_extra

require_extra("matplotlib", "matplotlib", "plot")

from glvar.plots.carpet import attractor, rectangles, square  # noqa: E402
from glvar.plots.curves import differences, pressure, spectrum  # noqa: E402
from glvar.plots.figures import figure, save  # noqa: E402
from glvar.plots.profiles import hardest_path, intermediate, lower, profile  # noqa: E402
from glvar.plots.solver import convergence, weights  # noqa: E402
from glvar.plots.space import space  # noqa: E402

__all__ = [
    "attractor",
    "convergence",
    "differences",
    "figure",
    "hardest_path",
    "intermediate",
    "lower",
    "pressure",
    "profile",
    "rectangles",
    "save",
    "space",
    "spectrum",
    "square",
    "weights",
]
