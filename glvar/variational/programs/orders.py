"""Orders of events. Along a word each side of the cylinder passes the scale R, and later r."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from glvar import limits
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import occurring
from glvar.carpets.validation import AXES
from glvar.formats.loading import CarpetLike, as_carpet
from glvar.geometry.chains import coordinate_groups, rankings, union


@dataclass(frozen=True)
class Step:
    """A stage, and the event that ends it."""

    fixed: Axes  # U: the sides still above R, on which the R-cube fixes the digits
    seen: Axes  # V: the sides still above r, on which the r-cubes differ
    passing: Axes  # the sides that pass a scale as the stage ends; they always shrink together

    @property
    def passes_R(self) -> bool:
        return self.passing[0] in self.fixed

    @property
    def event(self) -> str:
        return axis_names(self.passing) + ("R" if self.passes_R else "r")


Order = tuple[Step, ...]


def axis_names(axes: Axes) -> str:
    return "".join(AXES[axis] for axis in axes)


def order_name(order: Order) -> str:
    """The events in turn: 'yR xR yr xr' has the height pass R first, and the width pass r last."""
    return " ".join(step.event for step in order)


def permuted(order: Order, axes: Axes) -> Order:
    """The order in which axis `axes[k]` does what axis k does in this one."""
    return tuple(
        Step(*(tuple(sorted(axes[k] for k in some)) for some in (s.fixed, s.seen, s.passing)))
        for s in order
    )


def one_scale_orders(carpet: Carpet) -> Iterator[Order]:
    """The orders in which the sides can pass r alone, with no R-cube to fix any digit."""
    for groups, chain in rankings(carpet):
        yield tuple(
            Step((), seen, group) for seen, group in zip(chain[:0:-1], groups[::-1], strict=True)
        )


def orders(carpet: CarpetLike) -> Iterator[Order]:
    """A carpet's orders of events. Axes that every map contracts equally pass together."""
    carpet = as_carpet(carpet, "list of orders of events")
    groups = coordinate_groups(carpet)
    found = orders_of_axes(groups, occurring(carpet))
    if len(groups) > limits.AXES:  # then the boxes are equal, and few of some thousand orders occur
        return (order for order in found if _occurs_in_equal_boxes(order, carpet.logs[0]))
    return found


def _occurs_in_equal_boxes(order: Order, logs: Floats) -> bool:
    """Side k passes R after θ/L_k letters, and r after 1/L_k. That confines θ to an interval."""
    least, most = 0.0, 1.0
    for before, step in pairwise(order):
        ratio = logs[before.passing[0]] / logs[step.passing[0]]
        if before.passes_R and not step.passes_R:
            most = min(most, ratio)
        elif step.passes_R and not before.passes_R:
            least = max(least, 1 / ratio)
    return least <= most


def orders_of_axes(
    groups: int | Sequence[Axes], sets: Collection[Axes] | None = None
) -> Iterator[Order]:
    """The orders of events of so many axes, or of groups of axes that pass each scale together.

    With `sets`, only those proper sets of axes can be above a scale. Any other order needs a stage
    of length 0, and is then a limit of these. Orders in which r is passed early come first.

    >>> [order_name(order) for order in orders_of_axes(2, [(0,)])]
    ['yR yr xR xr', 'yR xR yr xr']
    """
    if not isinstance(groups, Iterable):
        groups = [(k,) for k in range(limits.whole_between("the axes", groups, 1, len(AXES)))]
    parts: list[Axes] = [*groups]

    def occurs(axes: Axes) -> bool:
        return sets is None or axes in ((), union(parts), *map(tuple, sets))

    def continuations(fixed: list[Axes], seen: list[Axes]) -> Iterator[Order]:
        if not seen:
            yield ()
        elif occurs(union(fixed)) and occurs(union(seen)):
            for group in sorted(seen, key=lambda group: (group in fixed, -group[0])):
                step = Step(union(fixed), union(seen), group)
                above_r = seen if group in fixed else [other for other in seen if other != group]
                above_R = [other for other in fixed if other != group]
                yield from ((step, *rest) for rest in continuations(above_R, above_r))

    return continuations(parts, parts)
