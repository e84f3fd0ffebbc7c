"""Telling whoever listens how much of a long piece of work is done."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import numpy as np

from glvar.arrays import Floats, Progress

Item = TypeVar("Item")

#: Takes the share of the work that is done, from 0 to 1.
Meter = Callable[[float], object]
#: Gives a meter for the work of this name, for as long as it lasts.
Listener = Callable[[str], AbstractContextManager[Meter]]


_MOST_READINGS = 1000
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def metered(name: str, may_last: bool = True) -> AbstractContextManager[Meter]:
    listener = _LISTENER.get()
    return listener(name) if listener and may_last else nullcontext(lambda _: None)


def tracked(
    items: Collection[Item], name: str, progress: Progress | None = None, may_last: bool = True
) -> Iterator[Item]:
    """The items, each of which is an equal share of the work. `progress` is a caller's callback."""
    with metered(name, may_last) as meter:
        stride = 1 + len(items) // _MOST_READINGS
        for done, item in enumerate(items, 1):
            yield item
            if done % stride == 0:
                meter(done / len(items))
            if progress:
                progress()


def solved_at(
    thetas: Floats,
    solve: Callable[[float], Item],
    name: str,
    progress: Progress | None,
    *,
    descending: bool = False,
) -> list[Item]:
    """A result for each θ. They are solved in order, so that each starts from its neighbour."""
    order = np.argsort(-thetas if descending else thetas, kind="stable").tolist()
    once = cache(solve)
    found = {n: once(float(thetas[n])) for n in tracked(order, name, progress)}
    return [found[n] for n in range(len(thetas))]
