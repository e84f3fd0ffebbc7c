"""Dimension spectra of self-affine carpets by optimisation, after arXiv:2401.07168.

The public interface is the names below, with those of `glvar.duality`, `glvar.variational` and
`glvar.plots`. They load on first use, so that each route imports only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from glvar.errors import GlvarError, InputError, SolveError
from glvar.version import __version__ as __version__

if TYPE_CHECKING:
    from glvar import duality, variational
    from glvar import plots as plots
    from glvar.api.certify import Verdict, certify, verify
    from glvar.api.compare import Difference, Distinction, compare
    from glvar.api.count import Count, count
    from glvar.api.dimensions import Dimensions, dimensions
    from glvar.api.intermediate import Intermediate, PathStage, intermediate
    from glvar.api.lower import LowerSpectrum, lower_spectrum
    from glvar.api.measures import Comparison, MeasurePath, Pair, StagePath, measures
    from glvar.api.profile import FourDimensions, Profile, profile
    from glvar.api.spectrum import Spectrum, solve, spectrum
    from glvar.api.transitions import at_transitions, transitions
    from glvar.carpets.carpet import Carpet
    from glvar.certificates.document import Certificate, Piece, StageCertificate
    from glvar.counting.growth import DeepLevel, Level
    from glvar.duality.formula import Transition
    from glvar.duality.hausdorff import Hausdorff, hausdorff
    from glvar.duality.maximisers import Maximiser
    from glvar.duality.partition import Part
    from glvar.duality.shape import Resolution, Stretch, Transitions
    from glvar.formats.examples import examples
    from glvar.formats.loading import load
    from glvar.formats.schema import from_dict
    from glvar.geometry.measure import Measure
    from glvar.geometry.theta import OrderChange
    from glvar.surveys.families import random_carpets
    from glvar.surveys.journal import read_survey
    from glvar.surveys.survey import Survey, survey
    from glvar.variational.lower.solver import Block, Square
    from glvar.variational.stages.solver import Stage, StageMaximum
    from glvar.variational.theorem.solver import Maximum

__all__ = [
    "Block",
    "Carpet",
    "Certificate",
    "Comparison",
    "Count",
    "DeepLevel",
    "Difference",
    "Dimensions",
    "Distinction",
    "FourDimensions",
    "GlvarError",
    "Hausdorff",
    "InputError",
    "Intermediate",
    "Level",
    "LowerSpectrum",
    "Maximiser",
    "Maximum",
    "Measure",
    "MeasurePath",
    "OrderChange",
    "Pair",
    "Part",
    "PathStage",
    "Piece",
    "Profile",
    "Resolution",
    "SolveError",
    "Spectrum",
    "Square",
    "Stage",
    "StageCertificate",
    "StageMaximum",
    "StagePath",
    "Stretch",
    "Survey",
    "Transition",
    "Transitions",
    "Verdict",
    "at_transitions",
    "certify",
    "compare",
    "count",
    "dimensions",
    "duality",
    "examples",
    "from_dict",
    "hausdorff",
    "intermediate",
    "load",
    "lower_spectrum",
    "measures",
    "profile",
    "random_carpets",
    "read_survey",
    "solve",
    "spectrum",
    "survey",
    "transitions",
    "variational",
    "verify",
]

_HOMES = {
    "api.certify": ["Verdict", "certify", "verify"],
    "api.compare": ["Difference", "Distinction", "compare"],
    "api.count": ["Count", "count"],
    "api.dimensions": ["Dimensions", "dimensions"],
    "api.families": ["random_carpets"],
    "api.intermediate": ["Intermediate", "PathStage", "intermediate"],
    "api.lower": ["LowerSpectrum", "lower_spectrum"],
    "api.measures": ["Comparison", "MeasurePath", "Pair", "StagePath", "measures"],
    "api.profile": ["FourDimensions", "Profile", "profile"],
    "api.spectrum": ["Spectrum", "solve", "spectrum"],
    "api.survey": ["Survey", "survey"],
    "api.transitions": ["at_transitions", "transitions"],
    "certificates.document": ["Certificate", "Piece", "StageCertificate"],
    "counting.growth": ["DeepLevel", "Level"],
    "duality.formula": ["Transition"],
    "duality.hausdorff": ["Hausdorff", "hausdorff"],
    "duality.maximisers": ["Maximiser"],
    "duality.partition": ["Part"],
    "duality.shape": ["Resolution", "Stretch", "Transitions"],
    "formats.examples": ["examples"],
    "formats.journal": ["read_survey"],
    "formats.loading": ["load"],
    "formats.schema": ["from_dict"],
    "geometry.carpet": ["Carpet"],
    "geometry.measure": ["Measure"],
    "geometry.theta": ["OrderChange"],
    "variational.lower.solver": ["Block", "Square"],
    "variational.stages.solver": ["Stage", "StageMaximum"],
    "variational.theorem.solver": ["Maximum"],
}


def __getattr__(name: str) -> Any:
    if name in ("duality", "plots", "variational"):
        return import_module(f"glvar.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"glvar.{home}"), name)
    raise AttributeError(f"module 'glvar' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
