"""The words that an argument can be. The calls and the command line both take them from here."""

from collections.abc import Collection
from typing import Literal

from glvar.display import quoted
from glvar.errors import InputError

MethodName = Literal["dinkelbach", "dual", "stages"]
SearchName = Literal["dual", "stages"]  # the methods that find transitions
CurveName = Literal["assouad", "lower", "intermediate"]
ClaimName = Literal["spectrum", "dimensions", "hausdorff", "shape"]
QuantityName = Literal["spectrum", "box", "hausdorff"]  # those that have derivatives
RecordName = Literal["hausdorff", "lower", "intermediate", "assouad"]  # in the order of a record
PlotName = Literal[
    "summary",
    "overview",
    "rectangles",
    "attractor",
    "pressure",
    "spectrum",
    "weights",
    "convergence",
    "profile",
    "lower",
    "intermediate",
    "squares",
    "space",
    "cycle",
    "measure",
    "bernoulli",
    "multifractal",
]


def require_one_of(what: str, given: object, names: Collection[str]) -> None:
    if not isinstance(given, str) or given not in names:
        raise InputError(f"{what} must be one of {', '.join(names)}, not {quoted(given)}")
