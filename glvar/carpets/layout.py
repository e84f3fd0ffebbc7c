"""Where the rectangles lie, in floating point, for pictures."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from glvar.arrays import Floats, Indices, Mask, runs
from glvar.carpets.system import System

MOST_LABELS = 40

_ENOUGH_BOXES = 1000
_MOST_COPIES = 500  # more are thinner than a pixel, so an even sample of them looks the same


class Boxes(NamedTuple):
    """Arrays over the boxes, of which a map with a count has several."""

    scales: Floats  # with their signs
    shifts: Floats
    owners: Indices  # the listed map of each box
    turns: Mask
    labels: tuple[str, ...] = ()  # for each owner, or none if they would be too many to read

    def chosen(self, which: Mask) -> "Boxes":
        return Boxes(
            self.scales[which],
            self.shifts[which],
            self.owners[which],
            self.turns[which],
            self.labels,
        )

    def seen_on(self, plane: Sequence[int]) -> "Boxes":
        return self._replace(scales=self.scales[:, plane], shifts=self.shifts[:, plane])

    def linear(self, vectors: Floats) -> Floats:
        """Each map's linear part at each vector, indexed [box, vector, axis]."""
        turned = np.where(self.turns[:, None, None], vectors[:, ::-1], vectors)
        return np.asarray(self.scales[:, None] * turned)

    def images(self, points: Floats) -> Floats:
        """Of all the points under the first map, then under the second, and so on."""
        return np.reshape(self.linear(points) + self.shifts[:, None], (-1, points.shape[1]))

    @property
    def corners(self) -> Floats:
        """The corner nearest to the origin."""
        return self.shifts + np.minimum(self.scales, 0)

    @property
    def telling_depth(self) -> int:
        """The length of words that makes up to about a thousand boxes."""
        return max(1, min(6, int(np.log(_ENOUGH_BOXES) / np.log(max(len(self.owners), 2)))))

    def words(self, length: int) -> "Boxes":
        """The boxes of all words of this length, each owned by its first letter."""
        found = self
        for _ in range(length - 1):
            found = Boxes(
                found.linear(self.scales).reshape(-1, self.scales.shape[1]),
                found.images(self.shifts),
                np.repeat(found.owners, len(self.owners)),
                np.not_equal.outer(found.turns, self.turns).ravel(),
            )
        return found


class Construction(NamedTuple):
    """A graph of boxes. The set at a box's source holds its image of the set at its target."""

    boxes: Boxes
    sources: Indices
    targets: Indices
    roots: Indices  # the vertices whose sets are drawn
    heading: str


def labelled_boxes(carpet: System) -> Boxes:
    """Each listed map has its number, with its count and whether it is turned."""
    if len(carpet.scales) > MOST_LABELS:
        return boxes(carpet)
    labels = []
    for m, count in enumerate(carpet.counts):
        copies = f"{count}" if count < 10**5 else f"1e{math.log10(count):.3g}"
        turned = " (turned)" * bool(carpet.turns and carpet.turns[m])
        labels.append(f"{m + 1}" + f" (×{copies})" * (count > 1) + turned)
    return boxes(carpet)._replace(labels=tuple(labels))


def boxes(carpet: System) -> Boxes:
    """Where the maps lie. Columns are spread as `Carpet.placed` spreads them."""
    scales = np.array(carpet.scales, dtype=float)
    if carpet.column_sizes is None:
        turns = np.array(carpet.turns or [False] * len(scales))
        return Boxes(scales, np.array(carpet.shifts, dtype=float), np.arange(len(scales)), turns)
    columns = runs(carpet.column_sizes)
    copies = np.array([min(count, _MOST_COPIES) for count in carpet.counts])
    stacks = np.array([float(s[1] * n) for s, n in zip(carpet.scales, carpet.counts, strict=True)])
    scales[:, 1] = stacks / copies
    sides: Floats = np.abs(scales)
    corners = []
    for x, run in zip(_spread(sides[[run.start for run in columns], 0]), columns, strict=True):
        ys = _spread(np.repeat(sides[run, 1], copies[run]))
        corners.append(np.column_stack([np.full_like(ys, x), ys]))
    owners = np.repeat(np.arange(len(scales)), copies)
    shifts = np.vstack(corners) - np.minimum(scales[owners], 0)
    return Boxes(scales[owners], shifts, owners, np.zeros(len(owners), dtype=bool))


def _spread(lengths: Floats) -> Floats:
    gap = (1 - lengths.sum()) / max(len(lengths) - 1, 1)
    return np.concatenate([[0.0], np.cumsum(lengths + gap)[:-1]])


def as_svg(carpet: System, caption: str) -> str:
    """HTML for a notebook: the largest rectangles (for a sponge, seen along z) and a caption."""
    found = boxes(carpet)
    scales, shifts = abs(found.scales), found.corners
    largest = np.argsort(-scales[:, 0] * scales[:, 1])[:1000]
    rectangles = "".join(
        f'<rect x="{x:.2f}" y="{100 - y - b:.2f}" width="{max(a, 0.1):.2f}" '
        f'height="{max(b, 0.1):.2f}"/>'
        for a, b, x, y in 100 * np.hstack([scales[largest, :2], shifts[largest, :2]])
    )
    return (
        '<figure><svg width="180" height="180" viewBox="-1 -1 102 102" stroke-width="0.4">'
        '<rect width="100" height="100" fill="none" stroke="grey"/>'
        f'<g fill="#0072b2" fill-opacity="0.3" stroke="#0072b2">{rectangles}</g></svg>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
