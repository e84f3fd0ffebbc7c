"""Workers of a Dask cluster. Dask chooses among them, and runs a task again if its worker dies.

Three things are left to do here: to keep work from a worker that cannot run this glvar, to take
back a task that Dask would never start, and to stop waiting for a scheduler that has died.
"""

import math
import platform
import queue
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from concurrent.futures import Future as Reply
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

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
PATIENCE_WITH_A_WORKER = 10  # then the survey begins without it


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


def _objection(run: Callable[[Callable[[], Any]], Any]) -> str | None:
    """Why the process on which `run` calls a function cannot run this survey, or None.

    Code sent by value crashes another minor version of Python, so the version is asked first, with
    a function that goes by name. Dask's own `get_versions` would wait for every worker.
    """
    versions = run(platform.python_version), platform.python_version()
    found, wanted = (".".join(version.split(".")[:2]) for version in versions)
    objection: str | None = (
        run(_probe()) if found == wanted else f"it has Python {found}, not {wanted}"
    )
    return objection


class _Sent(NamedTuple):
    number: int
    workers: set[str]  # on which it may run


class _Cluster:
    def __init__(self, client: Client, address: str, jobs: int | None, patience: float) -> None:
        self._client, self._address, self._jobs, self._patience = client, address, jobs, patience
        self._objections: dict[str, str | None] = {}
        self._threads: dict[str, int] = {}  # of each worker that is running and fit
        self._paused: list[str] = []
        self._running: dict[Future[Any], _Sent] = {}
        self._lost: set[int] = set()
        self._done: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._counted = 0.0
        self._asked: dict[str, Reply[str | None]] = {}  # the workers that have yet to answer
        self._refuse("the scheduler", self._ask(lambda: _objection(client.run_on_scheduler)))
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
        for worker, objection in self._answers(alive.keys() - self._objections, strict).items():
            self._objections[worker] = objection
            if strict:
                self._refuse(f"the worker {worker}", objection)
            elif objection:
                warnings.warn(f"the worker {worker} gets no work: {objection}", stacklevel=1)
        self._paused = [worker for worker, state in alive.items() if state["status"] != "running"]
        self._threads = {
            worker: state["nthreads"]
            for worker, state in alive.items()
            if self._objections.get(worker, "not yet asked") is None and worker not in self._paused
        }
        self._counted = time.monotonic()

    def _answers(self, workers: set[str], awaited: bool) -> dict[str, str | None]:
        """Why each cannot run the survey, or None. One that has not answered yet is left out."""

        def ask(worker: str) -> str | None:
            return _objection(lambda function: self._client.run(function, workers=[worker])[worker])

        newcomers = {
            worker: _start(partial(ask, worker)) for worker in workers - self._asked.keys()
        }
        self._asked |= newcomers
        if awaited:
            wait(newcomers.values(), timeout=PATIENCE_WITH_A_WORKER)
            for worker in (worker for worker, reply in newcomers.items() if not reply.done()):
                warnings.warn(f"the worker {worker} gets no work until it answers", stacklevel=1)
        done = {worker: self._asked.pop(worker) for worker in workers if self._asked[worker].done()}
        # A worker whose connection failed has died, or else the next census asks it again.
        return {worker: reply.result() for worker, reply in done.items() if not reply.exception()}

    def has_idle_worker(self) -> bool:
        if not self._running and not self._threads:
            self._await_workers()
        return len(self._running) < min(sum(self._threads.values()), self._jobs or math.inf)

    def _await_workers(self) -> None:
        began, cluster = time.monotonic(), f"the cluster at {self._address}"
        paused = " that are running" if self._paused else ""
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
        # Dask would let a task that has killed several workers kill as many again.
        workers = list(self._threads)[: 1 if number in self._lost else None]
        future = self._ask(lambda: self._client.submit(work, task, workers=workers, pure=False))
        self._running[future] = _Sent(number, set(workers))
        future.add_done_callback(self._done.put)

    def collect(self) -> dict[int, Any]:
        results = {}
        with suppress(queue.Empty):
            if (future := self._done.get(timeout=_CENSUS)) in self._running:
                results[future] = self._result(future)
        if Lost.WORKER in results.values() or time.monotonic() - self._counted >= _CENSUS:
            self._take_census(strict=False)  # it raises if the loss was the scheduler's
            results = dict.fromkeys(self._stranded(), Lost.WORKER) | results
        for future, result in results.items():
            if result is Lost.WORKER:
                self._lost.add(self._running[future].number)
                self._ask(future.cancel)
        return {self._running.pop(future).number: result for future, result in results.items()}

    def _stranded(self) -> "list[Future[Any]]":
        """The tasks that wait on a paused worker, or have no running worker left to them."""
        held, begun = set(), set()
        if self._paused:  # such a worker starts nothing, but finishes what it has begun
            processing = self._ask(self._client.processing)
            held = {key for worker in self._paused for key in processing.get(worker, ())}
        if held:  # with no keys, Dask would wait for every worker
            try:
                stacks = self._call(lambda: self._client.call_stack(keys=list(held)))
                begun = {key for keys in stacks.values() for key in keys}
            except OSError:  # a worker has died since; the next census asks again
                return []
        return [
            future
            for future, sent in self._running.items()
            if future.key in held or sent.workers.isdisjoint(self._threads)
            if future.key not in begun and future.status != "finished"
        ]

    def _result(self, future: "Future[Any]") -> Any:
        try:
            return self._call(future.result, future)
        except (KilledWorker, CancelledError, OSError):  # the result's holder has died
            return Lost.WORKER
        except Exception as error:
            self._take_census(strict=False)
            raise GlvarError(f"a worker failed ({type(error).__name__}: {error})") from None
