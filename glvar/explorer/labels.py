"""Where the maps' numbers stand in the picture, so that they hide neither it nor each other."""

import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import MOST_LABELS, Boxes
from glvar.carpets.numbers import brief

_LETTER, _MARGIN, _HEIGHT = 0.022, 0.016, 0.058  # of a label, as parts of the unit square
_MOST_COVERING = 8  # labels that are larger than their boxes; of more, none is shown
_STEPS = sorted(product(range(-2, 3), repeat=2), key=lambda step: (math.hypot(*step), abs(step[0])))


class Label(NamedTuple):
    x: float
    y: float
    text: str


def labels_of(carpet: Carpet, seen: Boxes) -> list[Label]:
    """Each is on its map's middle copy, or as near to that as there is room."""
    if len(carpet.scales) > MOST_LABELS:
        return []
    texts = [
        f"{m + 1}: {_briefly(carpet.weights[m])}" if carpet.weights else f"{m + 1}"
        for m in range(len(carpet.scales))
    ]
    middles = [int(np.median(np.flatnonzero(seen.owners == m))) for m in range(len(texts))]
    sizes = np.array([(_MARGIN + _LETTER * len(text), _HEIGHT) for text in texts])
    centres = (seen.shifts + seen.scales / 2)[middles]
    covers = np.asarray((sizes > abs(seen.scales[middles])).all(axis=1))
    placed: dict[int, Floats] = {}
    for m in np.flatnonzero(~covers | (covers.sum() <= _MOST_COVERING)).tolist():
        for step in _STEPS[int(covers[m]) :]:
            at = np.clip(centres[m] + sizes[m] * step, sizes[m] / 2 - 0.02, 1.02 - sizes[m] / 2)
            if all(
                (abs(at - other) > 0.499 * (sizes[m] + sizes[n])).any()
                for n, other in placed.items()
            ):
                placed[m] = at
                break
    return [Label(float(x), float(y), texts[m]) for m, (x, y) in placed.items()]


def _briefly(weight: Fraction) -> str:
    return text if len(text := brief(weight)) <= 6 else f"{float(weight):.3g}"
