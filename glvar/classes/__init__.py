"""One module for each family of classes: what it answers, with which solver, and what checks it.

A family's module is loaded when a set of its class is first asked about. cvxpy takes a second to
load, so each solver is imported only where it is used.
"""

from importlib import import_module
from typing import Any

from glvar.carpets.sets import FractalSet
from glvar.classes.family import Family

#: For each class, the module and the name of its family.
FAMILIES = {
    "self-similar": ("similar", "SelfSimilar"),
    "bedford-mcmullen": ("dominated", "BedfordMcMullen"),
    "gatzouras-lalley": ("dominated", "GatzourasLalley"),
    "weakly-dominated": ("dominated", "Dominated"),
    "baranski": ("baranski", "Baranski"),
    "sponge": ("sponges", "Sponges"),
    "box-like": ("overlapping", "BoxLike"),
    "full": ("overlapping", "Full"),
    "sofic": ("sofic", "Sofic"),
    "random": ("random", "Random"),
}


def family_named(kind: str) -> type[Family[Any]]:
    """A class that is not in the table answers nothing."""
    if kind not in FAMILIES:
        return Family
    module, name = FAMILIES[kind]
    family: type[Family[Any]] = getattr(import_module(f"glvar.classes.{module}"), name)
    return family


def family_of(carpet: FractalSet) -> Family[Any]:
    """What can be asked about this set."""
    return family_named(carpet.kind)(carpet)
