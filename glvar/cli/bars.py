"""Progress bars on standard error, for work that has taken long enough to need one."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import rich.progress
from rich.console import Console

from glvar.progress import Meter, listening

_PATIENCE = 1.0  # seconds before any bar is drawn
_BRIEF = 0.5  # work that has lasted less gets no bar of its own


class _Bars(rich.progress.Progress):
    def get_renderables(self) -> Iterable[Any]:
        lasting = [task for task in self.tasks if (task.elapsed or 0) > _BRIEF]
        # The first task is the whole command, and speaks only while no part of it can.
        yield self.make_tasks_table(lasting[1:] or lasting)


@contextmanager
def progress_bars(command: str) -> Iterator[None]:
    """Show the share done and the time left of metered work."""
    bars = _Bars(console=Console(stderr=True), transient=True, redirect_stdout=False)

    @contextmanager
    def listener(name: str) -> Iterator[Meter]:
        task = bars.add_task(name, total=1)
        try:
            yield lambda share: bars.update(task, completed=share)
        finally:
            bars.remove_task(task)

    bars.add_task(command, total=None)
    timer = threading.Timer(_PATIENCE, bars.start)
    timer.start()
    try:
        with listening(listener):
            yield
    finally:
        timer.cancel()
        timer.join()
        if bars.live.is_started:
            bars.stop()
