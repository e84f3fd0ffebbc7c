"""Work done aside, so that the page always answers. Work that has gone stale stops."""

import queue
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

from glvar.errors import GlvarError, SolveError
from glvar.progress import listening

Found = TypeVar("Found")
Checked = TypeVar("Checked", bound="_HasCheck")

_KEPT = 200  # results, so that Undo seldom has to wait
_FAREWELL = 2.0  # seconds for which a worker may finish its step


class _HasCheck(Protocol):
    @property
    def ok(self) -> bool: ...


def checked(compute: Callable[..., Checked], *arguments: Any, **options: Any) -> Checked:
    """The page shows no result that failed its check, and a worker delivers the reason instead."""
    if not (found := compute(*arguments, **options)).ok:
        raise SolveError("it failed its own check")
    return found


class _Stale(BaseException):
    """Unwinds a computation whose result nobody wants any more."""


class Worker:
    """One thread, which takes its jobs in turn, each no sooner than `delay` after it was given."""

    def __init__(self, delay: float = 0.0) -> None:
        self._delay = delay
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._closed = False
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def _work(self) -> None:
        while job := self._jobs.get():
            # Delivery to a page that has closed can fail, and other pages share this thread.
            with suppress(_Stale, Exception):
                job()

    def submit(
        self,
        compute: Callable[[], Found],
        deliver: Callable[[Found | str], object],
        is_wanted: Callable[[], bool],
    ) -> None:
        """Deliver the result, or why there is none. Each report of progress may end the work."""

        def check(_: object = None) -> None:
            if self._closed or not is_wanted():
                raise _Stale

        due = time.monotonic() + self._delay

        def job() -> None:
            check()
            time.sleep(max(due - time.monotonic(), 0))
            check()
            try:
                with listening(lambda _: nullcontext(check)):
                    found: Found | str = compute()
            except GlvarError as error:
                found = str(error)
            except Exception as error:  # the page must say so, and the worker must go on
                found = f"it failed with {type(error).__name__}: {error}"
            check()
            deliver(found)

        self._jobs.put(job)

    def close(self) -> None:
        self._closed = True
        self._jobs.put(None)
        self._thread.join(_FAREWELL)


class Workers(NamedTuple):
    quick: Worker  # what should follow a click
    slow: Worker
    files: Worker


class Results:
    """One page's results. Asking for one starts the work on it, and ceasing to ask stops it.

    `arrived` is called from a worker's thread.
    """

    def __init__(self, workers: Workers, arrived: Callable[[], object]) -> None:
        self.workers, self._arrived = workers, arrived
        self._known: dict[Hashable, Any] = {}  # the least lately used first
        self._running: dict[Hashable, object] = {}  # each with a token for the job that is wanted
        self._asked: set[Hashable] = set()
        self._done: queue.SimpleQueue[tuple[Hashable, Any]] = queue.SimpleQueue()

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Work that is not asked for within this block is no longer wanted."""
        while not self._done.empty():
            key, outcome = self._done.get()
            self._known[key] = outcome
            self._running.pop(key, None)
        self._asked = set()
        yield
        self._running = {key: job for key, job in self._running.items() if key in self._asked}
        self._known = dict(list(self._known.items())[-_KEPT:])

    def get(self, worker: Worker, compute: Callable[..., Found], *data: Any) -> Found | str | None:
        """`compute(*data)`, or why that failed; or None, while it is being found."""
        self._asked.add(key := (compute, *data))
        if key in self._known:
            found: Found | str = self._known.pop(key)
            self._known[key] = found
            return found
        if key not in self._running:
            self._running[key] = job = object()

            def deliver(outcome: object) -> None:
                self._done.put((key, outcome))
                self._arrived()

            worker.submit(partial(compute, *data), deliver, lambda: self._running.get(key) is job)
        return None

    @property
    def are_complete(self) -> bool:
        return not self._running

    def close(self) -> None:
        self._running = {}
