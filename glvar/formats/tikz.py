"""The carpet as a TikZ picture."""

from collections.abc import Iterator

import numpy as np

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.layout import boxes
from glvar.formats.loading import CarpetLike, as_carpet

_MOST_BOXES = 20_000  # TeX's memory holds about this many
_MOST_NUMBERED = 40
_THINNEST = 0.002
_OBLIQUE = np.array([[1.0, 0.0], [0.0, 1.0], [0.35, 0.25]])  # where x, y and z point on the page


def tikz(carpet: CarpetLike, depth: int = 1) -> str:
    r"""A `tikzpicture` of the images of the unit square under the words of this length.

    At depth 1 they are numbered. A sponge is drawn in oblique projection.

    >>> print(tikz("two-by-three").splitlines()[0])
    % Needs \usepackage{tikz}
    """
    carpet = as_carpet(carpet)
    limits.require_between("depth", depth, 1, 20)
    first, faces = boxes(carpet), 1 if carpet.dimension == 2 else 3
    limits.require_between(
        "the number of boxes to draw", len(first.owners) ** depth, 1, _MOST_BOXES // faces
    )
    words = first.words(depth)
    corners, sides = words.corners, np.maximum(abs(words.scales), _THINNEST)
    edge = "draw=black, line width=0.3pt" if depth == 1 else "draw=none"
    fill = "black!15" if depth == 1 else "black!70"
    lines = [
        r"% Needs \usepackage{tikz}",
        rf"\begin{{tikzpicture}}[scale=5, box/.style={{fill={fill}, {edge}}}]",
    ]
    if carpet.dimension == 2:
        lines.append(r"\draw[black!50] (0,0) rectangle (1,1);")
        lines += [
            rf"\path[box] {_at(c)} rectangle {_at(c + s)};"
            for c, s in zip(corners, sides, strict=True)
        ]
    else:
        lines += [rf"\draw[black!50] {face};" for face in _faces(np.zeros(3), np.ones(3))]
        for n in np.lexsort([corners[:, 0], corners[:, 1], -corners[:, 2]]):  # the furthest first
            shades = zip(
                (15, 30, 45) if depth == 1 else (50, 70, 90),
                _faces(corners[n], sides[n]),
                strict=True,
            )
            lines += [rf"\path[box, fill=black!{shade}] {face};" for shade, face in shades]
    if depth == 1 and len(words.owners) <= _MOST_NUMBERED:
        fronts = corners + sides * [0.5, 0.5, 0][: carpet.dimension]
        lines += [
            rf"\node[font=\scriptsize] at {_at(at)} {{{m + 1}}};"
            for m, at in zip(words.owners, fronts, strict=True)
        ]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _at(point: Floats) -> str:
    x, y = point @ _OBLIQUE[: len(point)]
    return f"({x:.5f},{y:.5f})"


def _faces(corner: Floats, sides: Floats) -> Iterator[str]:
    """The front, the top and the right of a box."""
    for face in "000 100 110 010", "010 110 111 011", "100 101 111 110":
        yield " -- ".join(
            [*(_at(corner + sides * [*map(int, at)]) for at in face.split()), "cycle"]
        )
