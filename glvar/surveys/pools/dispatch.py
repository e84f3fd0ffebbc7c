"""Handing out tasks, giving their results in order, and finding the task that kills its worker."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import Any, Protocol, TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

#: A task's first death may be a neighbour's doing, so its later tries run alone.
TRIES = 3
GIVEN_UP = f"its worker died on each of {TRIES} tries"
_AHEAD = 2_000  # results that may wait in memory for a slow one before them


class Lost(Enum):
    """What a pool gives in place of a result when the worker died."""

    WORKER = "the worker died"


class Pool(Protocol):
    """Workers. A pool that cannot go on raises `GlvarError`, and never waits without end."""

    def has_idle_worker(self) -> bool:
        """Whether a task could start now. With nothing running, wait until one could."""

    def submit(self, number: int, work: Callable[[Any], object], task: object) -> None: ...

    def collect(self) -> dict[int, Any]:
        """The results that have come, by number, after a short wait for one."""


def in_order(
    pool: Pool, work: Callable[[Task], Done], tasks: Iterable[Task], give_up: Callable[[Task], Done]
) -> Iterator[Done]:
    """`work(task)` for each task, or `give_up(task)` once it has lost its worker `TRIES` times."""
    fresh = enumerate(tasks)
    running: dict[int, Task] = {}
    suspects: deque[tuple[int, Task]] = deque()
    deaths: Counter[int] = Counter()
    finished: dict[int, Done] = {}
    turn, upcoming = 0, next(fresh, None)
    while upcoming or running or suspects:
        if suspects and not running and pool.has_idle_worker():
            number, task = suspects.popleft()
            running[number] = task
            pool.submit(number, work, task)
        in_doubt = suspects or any(deaths[number] for number in running)
        while upcoming and not in_doubt and len(finished) < _AHEAD and pool.has_idle_worker():
            number, task = upcoming
            running[number] = task
            pool.submit(number, work, task)
            upcoming = next(fresh, None)
        for number, result in pool.collect().items():
            task = running.pop(number)
            if result is not Lost.WORKER:
                finished[number] = result
                continue
            deaths[number] += 1
            if deaths[number] < TRIES:
                suspects.append((number, task))
            else:
                finished[number] = give_up(task)
        while turn in finished:
            yield finished.pop(turn)
            turn += 1
