"""Workers on this machine. loky starts them without running the user's script again."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

import loky

from glvar.errors import GlvarError
from glvar.surveys.pools.dispatch import TRIES, Lost, Pool

_LIBRARIES = "OMP", "OPENBLAS", "MKL", "BLIS"
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in _LIBRARIES} | {"VECLIB_MAXIMUM_THREADS": "1"}


@contextmanager
def local_pool(jobs: int | None) -> Iterator[Pool]:
    """So many workers, or one for each core. However the block ends, they end with it."""
    if multiprocessing.current_process().daemon:  # such a process may have no children
        yield _ThisProcess()
        return
    pool = _Processes(jobs or loky.cpu_count())
    try:
        yield pool
    finally:
        pool.stop()


class _Processes:
    """They start at the first `collect`, when it is known whether there is work for them all."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._executor: Any = None
        self._first: list[tuple[int, Callable[[Any], object], object]] | None = []
        self._running: dict[Future[Any], int] = {}

    def has_idle_worker(self) -> bool:
        return len(self._first or self._running) < self._jobs

    def submit(self, number: int, work: Callable[[Any], object], task: object) -> None:
        if self._first is not None:
            self._first.append((number, work, task))
            return
        for _ in range(TRIES):
            try:
                if self._executor is None:
                    self._start()
                self._running[self._executor.submit(work, task)] = number
                return
            except BrokenProcessPool:
                self.stop()
        raise GlvarError("the worker processes die as soon as they start")

    def _start(self) -> None:
        self._executor = loky.ProcessPoolExecutor(
            self._jobs, initializer=_follow, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        # A worker that cannot even start must not be blamed on a task.
        self._executor.submit(os.getpid).result()

    def collect(self) -> dict[int, Any]:
        if first := self._first:
            self._jobs, self._first = len(first), None
            for waiting in first:
                self.submit(*waiting)
        done, _ = wait(self._running, timeout=1, return_when=FIRST_COMPLETED)
        return {
            self._running.pop(future): (
                Lost.WORKER
                if isinstance(future.exception(), BrokenProcessPool)
                else future.result()
            )
            for future in done
        }

    def stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)
            self._executor = None


def _follow(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and end if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        threading.Thread(target=watch, daemon=True).start()


class _ThisProcess:
    def __init__(self) -> None:
        self._results: dict[int, Any] = {}

    def has_idle_worker(self) -> bool:
        return not self._results

    def submit(self, number: int, work: Callable[[Any], object], task: object) -> None:
        self._results[number] = work(task)

    def collect(self) -> dict[int, Any]:
        results, self._results = self._results, {}
        return results
