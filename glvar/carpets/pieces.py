"""Whether similar pieces are disjoint inside bounding boxes that overlap: an exact test.

Two boxes that meet are replaced by the smaller one and the images of the larger. If that ends, then
at some depth n the boxes of different first letters have disjoint interiors. The union of the open
boxes of depth n then shows the open set condition.
"""

from collections.abc import Sequence
from itertools import combinations

from glvar import limits
from glvar.carpets.maps import Map


def undivided_pair(maps: Sequence[Map], *, touching: bool = False) -> tuple[int, int] | None:
    """Two maps whose pieces were not told apart within the limits, or None if all were.

    With `touching`, boxes meet if they share a point, and otherwise if their interiors do.
    """

    def meet(first: Map, second: Map) -> bool:
        for a, c, b, d in zip(first.scale, first.shift, second.scale, second.shift, strict=True):
            shared = min(max(c, c + a), max(d, d + b)) - max(min(c, c + a), min(d, d + b))
            if shared < 0 or (shared == 0 and not touching):
                return False
        return True

    work = 0
    for i, j in combinations(range(len(maps)), 2):
        pending = [(maps[i], maps[j], 0)]
        while pending:
            first, second, depth = pending.pop()
            # Long numbers cost more to compare.
            work += 1 + sum(x.denominator.bit_length() for x in first.shift) // 300
            if work > limits.PIECE_WORK:
                return i, j
            if not meet(first, second):
                continue
            if depth == limits.PIECE_DEPTH or first == second:
                return i, j
            if abs(first.scale[0]) < abs(second.scale[0]):
                first, second = second, first
            pending += [(first.after(inner), second, depth + 1) for inner in maps]
            work += len(maps)
    return None
