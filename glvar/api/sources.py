"""Who proved the formula for each classical dimension, class by class."""

import numpy as np

from glvar.carpets.carpet import Carpet, aspects, grid_standing, standing
from glvar.geometry.chains import coordinate_groups

_NAMES = ("hausdorff", "box", "assouad", "lower")
_MORAN, _FRASER = "Moran (1946)", "Fraser (2014)"
_PLANAR = {
    "self-similar": (_MORAN,) * 4,
    "bedford-mcmullen": ("Lalley and Gatzouras (1992)",) * 2 + ("Mackay (2011)", _FRASER),
    "gatzouras-lalley": ("Lalley and Gatzouras (1992)",) * 2 + ("Mackay (2011)", _FRASER),
    "weakly-dominated": (None, "Feng and Wang (2005)", _FRASER, _FRASER),
    "baranski": ("Barański (2007)",) * 2 + (_FRASER, _FRASER),
}


def is_ordered(carpet: Carpet) -> bool:
    """Whether every map has sides of different lengths, and all maps rank the axes alike."""
    ratios = aspects(carpet)
    return bool((np.diff(ratios[:, np.argsort(ratios[0])]) > 0).all())


def sources(carpet: Carpet) -> dict[str, str]:
    """A citation for each dimension whose formula is a theorem for this carpet."""
    if standing(carpet, [carpet.kind]) == "conjectural":
        return {}
    if carpet.kind != "sponge":
        return {name: by for name, by in zip(_NAMES, _PLANAR[carpet.kind], strict=True) if by}
    found: dict[str, str] = {}
    if grid_standing(carpet) == "theorem":
        found |= dict.fromkeys(("hausdorff", "box"), "Kenyon and Peres (1996)")
    elif len(coordinate_groups(carpet)) == 3:
        found["box"] = "Kolossváry, arXiv:2205.01043"
    if is_ordered(carpet):
        found |= dict.fromkeys(("assouad", "lower"), "Das et al., arXiv:1608.03225")
    return found
