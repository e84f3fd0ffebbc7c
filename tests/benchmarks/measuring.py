"""Timing a call, and printing figures against their targets."""

import operator
import time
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
