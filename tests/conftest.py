import gc
import json
import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from glvar.cli import main
from glvar.counting import growth

os.environ["MPLBACKEND"] = "agg"
# The tests already run on every core, and so do the processes that they start.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["LOKY_MAX_CPU_COUNT"] = "1"  # a survey has one worker, unless its test asks for more
gc.set_threshold(50_000)  # by default, the libraries' objects are searched far too often
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run the command line in an empty folder. An escaped exception fails the test."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["glvar", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return command


@pytest.fixture
def stall(monkeypatch):
    """Stop the named solvers after two steps: at the first try, or at every try."""
    from glvar.variational.engine.conic import SETTINGS

    brief = {"CLARABEL": {"max_iter": 2}, "HIGHS": {"time_limit": 0.0, "presolve": "off"}}

    def stalled(*solvers, always=True):
        for name in solvers:
            monkeypatch.setitem(SETTINGS, name, [brief[name], *([] if always else SETTINGS[name])])

    return stalled


@pytest.fixture
def brief_exact_counts(monkeypatch):
    """Give the exact levels little of the time, and end the deep ones at a grid of modest size."""
    sizes, *rest = growth._DEEP[2]
    monkeypatch.setitem(growth._DEEP, 2, (sizes[:7], *rest))
    monkeypatch.setattr("glvar.api.count._EXACT_SHARE", 5e-4)
