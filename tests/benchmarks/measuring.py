"""The time and memory of a call, and printing figures against their targets."""

import operator
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed


def timed(call, *arguments, repeats=1, **options):
    """The least time of some repeats, and the result."""
    least = float("inf")
    for _ in range(repeats):
        began = time.perf_counter()
        result = call(*arguments, **options)
        least = min(least, time.perf_counter() - began)
    return least, result


def alone(call, *arguments):
    """The result, and the peak memory in MB, from a process of its own.

    A process that this one forked or spawned would inherit its peak.
    """
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        result = pool.submit(call, *arguments).result()
        usage = pool.submit(resource.getrusage, resource.RUSAGE_SELF).result()
    return result, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


class Figure(NamedTuple):
    """A measurement. Only ratios within one run, errors and memory have targets."""

    what: str
    value: float
    unit: str = ""
    target: str = ""  # such as "<= 3"

    @property
    def missed(self):
        if not self.target:
            return False
        relation, limit = self.target.split()
        compare = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
        return not compare[relation](self.value, float(limit))

    def __str__(self):
        verdict = self.target and f"target {self.target}" + "  MISSED" * self.missed
        return f"  {self.what:58} {self.value:9.3g} {self.unit:3} {verdict}".rstrip()


def worst(what, measure, count, target, smoke):
    """The largest of `measure(seed)`. A failed solve raises, and so ends the run."""
    seeds = range(1 if smoke else count)
    found = Parallel(n_jobs=1 if smoke else -1)(map(delayed(measure), seeds))
    return Figure(
        f"{what}: worst of {len(found):,} (seed {np.argmax(found)})", max(found), "", target
    )
