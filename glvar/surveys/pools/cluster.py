"""Workers of a Dask cluster. Each task is pinned to a worker that has shown it can run glvar.

Dask would otherwise pass a deadly task from worker to worker, and would wait for ever for one.
"""

import queue
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, wait
from concurrent.futures import Future as Reply
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker

from glvar.errors import GlvarError, InputError
from glvar.surveys.pools.dispatch import Lost, Pool
from glvar.version import __version__

Answer = TypeVar("Answer")

# All in seconds.
_CONNECT = 10
_FAREWELL = 2
_SILENCE = 30  # a scheduler that takes longer to answer is taken for dead
_CENSUS = 1.0


@contextmanager
def cluster_pool(address: str, jobs: int | None, patience: float) -> Iterator[Pool]:
    """At most `jobs` tasks at a time. With no worker, wait `patience` seconds for one."""
    address = address.strip().rstrip("/")
    if address.lower().startswith(("http://", "https://")):
        raise InputError(
            f"{address} is a web page, perhaps Dask's dashboard. Give the scheduler's own address, "
            "such as tcp://127.0.0.1:8786"
        )
    try:
        client = Client(address, timeout=_CONNECT, set_as_default=False)
    except Exception as error:  # each of Dask's protocols fails in its own way
        if address.lower().startswith(("tls://", "wss://")) and isinstance(
            error, TypeError | RuntimeError
        ):
            error = InputError("TLS needs certificates, in Dask's settings distributed.comm.tls")
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield _Cluster(client, address, jobs, patience)
    finally:
        with suppress(Exception):  # a dead scheduler takes no leave
            _start(client.close).result(_FAREWELL)


def _start(call: Callable[[], Answer]) -> Reply[Answer]:
    """Run a call aside. Several of the client's calls have no timeout."""
    reply: Reply[Answer] = Reply()

    def run() -> None:
        try:
            reply.set_result(call())
        except BaseException as error:
            reply.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return reply


def _probe() -> Callable[[], str | None]:
    """A function that says why its process cannot run this glvar. Being local, it goes by value."""
    wanted = __version__

    def objection() -> str | None:
        from importlib import import_module

        try:
            if (found := import_module("glvar").__version__) != wanted:
                return f"it has glvar {found}, not {wanted}"
            import_module("glvar.surveys.records")
        except Exception as error:
            return f"it cannot import glvar ({error})"
        return None

    return objection


def _python_objection(theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> str | None:
    """From Dask's `get_versions`. Code sent by value crashes another minor version of Python."""
    found, wanted = (".".join(side["host"]["python"].split(".")[:2]) for side in (theirs, ours))
    return None if found == wanted else f"it has Python {found}, not {wanted}"


class _Cluster:
    def __init__(self, client: Client, address: str, jobs: int | None, patience: float) -> None:
        self._client, self._address, self._jobs, self._patience = client, address, jobs, patience
        self._objections: dict[str, str | None] = {}
        self._threads: dict[str, int] = {}  # of each worker that is running and fit
        self._alive: set[str] = set()  # with those that are paused
        self._running: dict[int, tuple[Future[Any], str]] = {}
        self._work: dict[int, tuple[Callable[[Any], object], object]] = {}
        self._held: dict[int, list[Future[Any]]] = {}  # copies left on paused workers
        self._done: queue.SimpleQueue[tuple[int, Future[Any]]] = queue.SimpleQueue()
        self._counted = 0.0
        versions: Any = self._ask(client.get_versions)
        self._refuse("the scheduler", _python_objection(versions["scheduler"], versions["client"]))
        self._refuse("the scheduler", self._ask(lambda: client.run_on_scheduler(_probe())))
        self._take_census(strict=True)

    def _refuse(self, who: str, objection: str | None) -> None:
        if objection is not None:
            raise InputError(
                f"{who} of {self._address} cannot run this survey: {objection}. Install glvar "
                f"{__version__}, under this Python's minor version, on the scheduler and on every "
                "worker"
            )

    def _call(self, call: Callable[[], Answer], awaited: "Future[Any] | None" = None) -> Answer:
        """The call's result, or an `OSError` after a long silence or the loss of what it awaits."""
        reply, deadline = _start(call), time.monotonic() + _SILENCE
        while not wait([reply], timeout=0.2).done:
            if self._client.status != "running" or (awaited and awaited.status == "lost"):
                raise ConnectionError
            if time.monotonic() > deadline:
                raise TimeoutError
        return reply.result()

    def _ask(self, call: Callable[[], Answer]) -> Answer:
        try:
            return self._call(call)
        except Exception as error:  # a closed client fails in many ways
            raise GlvarError(
                f"the Dask scheduler at {self._address} stopped answering ({type(error).__name__})"
            ) from None

    def _take_census(self, strict: bool) -> None:
        """Learn who is alive, and probe newcomers. Unless `strict`, an unfit one is passed over."""
        alive = self._ask(lambda: self._client.scheduler_info(n_workers=-1))["workers"]
        for worker, objection in self._objections_of(alive.keys() - self._objections).items():
            self._objections[worker] = objection
            if strict:
                self._refuse(f"the worker {worker}", objection)
            elif objection:
                warnings.warn(f"the worker {worker} gets no work: {objection}", stacklevel=1)
        self._threads = {
            worker: state["nthreads"]
            for worker, state in alive.items()
            if self._objections.get(worker, "not yet asked") is None
            and state["status"] == "running"
        }
        self._alive = set(alive)
        self._counted = time.monotonic()

    def _objections_of(self, workers: set[str]) -> dict[str, str | None]:
        """Why each cannot run the survey, or None. One that does not answer is left out."""
        if not workers:
            return {}
        versions: Any = self._ask(self._client.get_versions)
        found = {
            worker: _python_objection(theirs, versions["client"])
            for worker, theirs in versions["workers"].items()
            if worker in workers
        }
        safe = [worker for worker, objection in found.items() if objection is None]
        replies: Mapping[str, object] = {}
        if safe:
            with suppress(Exception):  # one has died since; the next census asks the rest again
                replies = self._call(
                    lambda: self._client.run(_probe(), workers=safe, on_error="return")
                )
        return {worker: objection for worker, objection in found.items() if objection} | {
            worker: None if reply is None else str(reply)
            for worker, reply in replies.items()
            if not isinstance(reply, OSError)
        }

    def _idle(self) -> Counter[str]:
        return Counter(self._threads) - Counter(worker for _, worker in self._running.values())

    def has_idle_worker(self) -> bool:
        if not self._running and not self._threads:
            self._await_workers()
        return bool(self._idle()) and (self._jobs is None or len(self._running) < self._jobs)

    def _await_workers(self) -> None:
        began, cluster = time.monotonic(), f"the cluster at {self._address}"
        paused = " that are running" if self._alive else ""
        warnings.warn(
            f"{cluster} has no workers{paused}; waiting up to {self._patience:g} s for one",
            stacklevel=1,
        )
        while not self._threads:
            if time.monotonic() - began >= self._patience:
                raise GlvarError(f"{cluster} had no workers{paused} for {self._patience:g} s")
            time.sleep(0.2)
            self._take_census(strict=True)

    def submit(self, number: int, work: Callable[[Any], object], task: object) -> None:
        ((worker, _),) = self._idle().most_common(1)
        future = self._ask(lambda: self._client.submit(work, task, workers=[worker], pure=False))
        self._running[number], self._work[number] = (future, worker), (work, task)
        future.add_done_callback(lambda done: self._done.put((number, done)))

    def collect(self) -> dict[int, Any]:
        results = {}
        with suppress(queue.Empty):
            number, future = self._done.get(timeout=_CENSUS)
            if number in self._running:
                result = self._result(future)
                if result is not Lost.WORKER or self._running[number][0].key == future.key:
                    results[number] = result
                    self._forget(number)
        if Lost.WORKER in results.values() or time.monotonic() - self._counted >= _CENSUS:
            self._take_census(strict=False)  # it raises if the loss was the scheduler's
            for number, (_, worker) in list(self._running.items()):
                if worker not in self._alive:
                    results[number] = Lost.WORKER
                    self._forget(number)
            self._move_paused_work()
        return results

    def _forget(self, number: int) -> None:
        del self._work[number]
        for future in self._running.pop(number)[0], *self._held.pop(number, ()):
            if not future.done():
                self._ask(future.cancel)

    def _is_working(self) -> bool:
        stacks = self._ask(self._client.call_stack)
        return any(stacks.values()) or any(future.done() for future, _ in self._running.values())

    def _move_paused_work(self) -> None:
        """A paused worker starts nothing, but finishes what it began. So both copies race."""
        if self._running and not self._threads and not self._is_working():
            self._await_workers()
        for number, (future, worker) in list(self._running.items()):
            if worker not in self._threads and self._idle():
                self._held.setdefault(number, []).append(future)
                self.submit(number, *self._work[number])

    def _result(self, future: "Future[Any]") -> Any:
        try:
            return self._call(future.result, future)
        except (KilledWorker, CancelledError, OSError):  # the result's holder has died
            return Lost.WORKER
        except Exception as error:
            self._take_census(strict=False)
            raise GlvarError(f"a worker failed ({type(error).__name__}: {error})") from None
