"""The carpet as a TikZ picture."""

from collections.abc import Iterator

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.layout import MOST_LABELS, boxes
from glvar.formats.loading import SetLike, as_carpet

_MOST_FACES = 20_000  # TeX's memory holds about this many
_THINNEST = 0.002  # a thinner rectangle would not show in print
_OBLIQUE = np.array([[1.0, 0.0], [0.0, 1.0], [0.35, 0.25]])  # where x, y and z point on the page
#: By the dimension, the corners of each face that shows: the front, the top and the right.
_FACES = {2: ["00 10 11 01"], 3: ["000 100 110 010", "010 110 111 011", "100 101 111 110"]}


def tikz(carpet: SetLike, depth: int = 1) -> str:
    r"""A `tikzpicture` of the images of the unit square under the words of this length.

    At depth 1 they are numbered. A sponge is drawn in oblique projection.

    >>> print(tikz("two-by-three").splitlines()[0])
    % Needs \usepackage{tikz}
    """
    depth = limits.whole_between("depth", depth, 1, 20)
    first, size = boxes(carpet := as_carpet(carpet, "picture in TikZ")), carpet.dimension
    limits.require_between("in TikZ the number of axes", size, min(_FACES), max(_FACES))
    most = _MOST_FACES // len(_FACES[size])
    limits.require_between("the number of boxes to draw", len(first.owners) ** depth, 1, most)
    words = first.words(depth)
    corners, sides = words.corners, np.maximum(abs(words.scales), _THINNEST)
    edge, shades = ("black", (15, 30, 45)) if depth == 1 else ("none", (75, 55, 95))
    lines = [
        r"% Needs \usepackage{tikz}",
        rf"\begin{{tikzpicture}}[scale=5, box/.style={{draw={edge}}}]",
    ]
    lines += [rf"\draw[black!50] {face};" for face in _faces(np.zeros(size), np.ones(size))]
    for n in np.lexsort((corners * (1, 1, -1)[:size]).T):  # the furthest first
        for shade, face in zip(shades, _faces(corners[n], sides[n]), strict=False):
            lines.append(rf"\path[box, fill=black!{shade}] {face};")
        if depth == 1 and len(corners) <= MOST_LABELS:
            middle = _at(corners[n] + sides[n] * (0.5, 0.5, 0)[:size])
            lines.append(rf"\node[font=\scriptsize] at {middle} {{{words.owners[n] + 1}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _at(point: Floats) -> str:
    x, y = point @ _OBLIQUE[: len(point)]
    return f"({x:.5f},{y:.5f})"


def _faces(corner: Floats, sides: Floats) -> Iterator[str]:
    for face in _FACES[len(corner)]:
        points = (_at(corner + sides * [*map(int, at)]) for at in face.split())
        yield " -- ".join([*points, "cycle"])
