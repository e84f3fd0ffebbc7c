"""Surveys whose workers, scheduler or own process fail: real processes, and Dask on loopback."""

import errno
import json
import multiprocessing
import os
import platform
import signal
import subprocess
import sys
import time
from operator import methodcaller
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest
from dask import config as dask_config
from distributed import Client, Event, LocalCluster
from distributed.comm import CommClosedError

import glvar
from glvar.surveys.journal import appending
from glvar.surveys.pools.cluster import cluster_pool
from glvar.surveys.pools.dispatch import Lost
from tests.surveys.deadly import acting

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs signals")]

ROOT = Path(__file__).parents[2]
PLAIN = list(glvar.random_carpets(4, maps=4))
LONG = ["--random", "5000", "--maps", "4", "-o", "s.jsonl"]


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def errors(path):
    return [record["error"] for record in glvar.read_survey(path)]


def records(folder):
    path = folder / "s.jsonl"
    return path.read_bytes().count(b"\n") if path.exists() else 0


@pytest.fixture
def start(tmp_path):
    """Start `python -m ...` in the test's folder, with a stand-in for glvar if one is given."""
    started = []

    def process(*arguments, stand_in=None):
        folder = tmp_path
        if stand_in:  # `python -m` looks in its own folder first
            (folder := tmp_path / f"other-{len(started)}").mkdir()
            (folder / "glvar.py").write_text(stand_in)
        started.append(
            subprocess.Popen(
                [sys.executable, "-m", *map(str, arguments)],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(ROOT)},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE if arguments[0] == "glvar" else subprocess.DEVNULL,
                text=True,
            )
        )
        return started[-1]

    yield process
    for each in started:
        each.kill()
        each.communicate()


@pytest.fixture
def dask(start, tmp_path):
    class Cluster:
        def __init__(self, stand_in=None):
            file = tmp_path / "scheduler.json"
            options = "--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"
            self.scheduler = self._start("scheduler", *options, stand_in=stand_in)
            until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]

        def _start(self, role, *options, stand_in):
            options = *options, "--host=127.0.0.1", "--no-dashboard"
            return start("dask", role, *options, stand_in=stand_in)

        def add_worker(self, stand_in=None):
            before = self.workers()
            options = self.address, "--nthreads=1", "--no-nanny"
            worker = self._start("worker", *options, stand_in=stand_in)
            until(lambda: self.workers() > before)
            return worker

        def workers(self):
            with Client(self.address, set_as_default=False) as client:
                return len(client.nthreads())

    return Cluster


def one_message(survey):
    """The last line of a survey that ends by itself, with nothing before it but notes."""
    *notes, last = survey.communicate(timeout=90)[1].splitlines()
    assert all(line.startswith("note: ") for line in notes)
    return last


def test_a_local_worker_that_dies_once_costs_nothing_and_a_deadly_carpet_only_itself(tmp_path):
    once, always = acting("die-once", tmp_path / "once"), acting("die", tmp_path / "always")
    path = tmp_path / "s.jsonl"
    glvar.survey([PLAIN[0], once, always, *PLAIN], path, points=0, jobs=2)
    assert errors(path) == [None, None, "its worker died on each of 3 tries", *[None] * 4]


def test_a_deadly_carpet_on_a_cluster_is_recorded(tmp_path):
    path = tmp_path / "s.jsonl"
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    # Dask drops a dead worker's nanny after this long, even if it has brought the worker back.
    patient = dask_config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, LocalCluster(n_workers=1, **options) as cluster:
        carpets = [acting("die", tmp_path / "log"), *PLAIN]
        glvar.survey(carpets, path, points=0, scheduler=cluster.scheduler_address, wait=90)
    assert errors(path) == ["its worker died on each of 3 tries", *[None] * 4]


def test_a_cluster_does_all_the_work_and_no_more_at_once_than_jobs(dask, tmp_path):
    cluster = dask()

    def visits(name, jobs):
        carpets = [acting("nap", tmp_path / name)] * 3
        glvar.survey(
            carpets, tmp_path / f"{name}.jsonl", points=0, jobs=jobs, scheduler=cluster.address
        )
        return [line.split() for line in (tmp_path / name).read_text().splitlines()]

    only = cluster.add_worker()
    assert [int(pid) for pid, _ in visits("one thread", None)] == [only.pid] * 3
    cluster.add_worker()
    times = [float(at) for _, at in visits("one job", 1)]
    assert min(times[1] - times[0], times[2] - times[1]) >= 0.5
    assert len({pid for pid, _ in visits("every worker", None)}) == 2


def pausing():
    """A function that pauses its worker. Being local, it is sent by value."""

    def pause(dask_worker):
        from distributed.core import Status

        dask_worker.memory_manager.memory_pause_fraction = False  # or it would soon resume
        dask_worker.status = Status.paused

    return pause


def test_a_paused_workers_tasks_move_and_a_bad_address_is_refused(dask, tmp_path):
    cluster = dask()
    cluster.add_worker(), cluster.add_worker()

    with Client(cluster.address, set_as_default=False) as client:
        first, second = client.nthreads()
        once = iter([lambda: client.run(pausing(), workers=[first])])
        path, carpets = tmp_path / "s.jsonl", list(glvar.random_carpets(12, maps=4))
        options = {"points": 0, "scheduler": cluster.address + "/"}
        glvar.survey(carpets, path, **options, progress=lambda: next(once, list)())
        assert errors(path) == [None] * 12
        client.run(pausing(), workers=[second])
        until(
            lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.running))
        )
    with (
        pytest.raises(glvar.GlvarError, match="no workers that are running"),
        pytest.warns(match="waiting"),
    ):
        glvar.survey(PLAIN, tmp_path / "t.jsonl", **options, wait=0.3)
    for scheme, why in ("tls", "certificates"), ("http", "web page"):
        with pytest.raises(glvar.InputError, match=why):
            glvar.survey(PLAIN, path, scheduler=cluster.address.replace("tcp", scheme))


def test_no_more_processes_start_than_there_are_carpets(tmp_path):
    def workers():
        return sum(
            "popen_loky" in " ".join(child.cmdline()) for child in psutil.Process().children()
        )

    seen = []
    glvar.survey(
        PLAIN[:2], tmp_path / "s.jsonl", points=0, jobs=24, progress=lambda: seen.append(workers())
    )
    assert seen == [2, 2]


MISSING = "raise ModuleNotFoundError(\"No module named 'glvar'\")"
OLD = "__version__ = '0.1.0'"


def test_a_scheduler_without_glvar_is_refused(dask, tmp_path):
    with pytest.raises(glvar.InputError, match=r"the scheduler .* cannot import glvar"):
        glvar.survey(PLAIN, tmp_path / "s.jsonl", scheduler=dask(MISSING).address)
    assert not (tmp_path / "s.jsonl").exists()


@pytest.mark.parametrize(("stand_in", "why"), [(MISSING, "cannot import"), (OLD, "has glvar 0.1")])
def test_an_unfit_worker_is_refused_and_left_running(dask, tmp_path, stand_in, why):
    cluster = dask()
    cluster.add_worker(stand_in)
    with pytest.raises(glvar.InputError, match=f"the worker .* {why}"):
        glvar.survey(PLAIN, tmp_path / "s.jsonl", scheduler=cluster.address)
    assert cluster.workers() == 1


def test_a_cluster_that_loses_everything_in_turn(dask, start, tmp_path):
    cluster = dask()
    command = "glvar", "survey", *LONG, "--points=0", "--scheduler", cluster.address
    assert "had no workers for 0.5 s" in one_message(start(*command, "--wait=0.5"))

    survey = start(*command, "--wait=90")
    assert "waiting up to 90 s" in survey.stderr.readline()
    worker = cluster.add_worker()
    until(lambda: records(tmp_path) > 2)
    worker.kill()
    until(lambda: cluster.workers() == 0)
    before = records(tmp_path)
    cluster.add_worker()
    until(lambda: records(tmp_path) > before + 2)

    cluster.scheduler.kill()
    message = one_message(survey)
    assert survey.returncode == 2
    assert "stopped answering" in message
    assert f"holds {records(tmp_path):,} records, and the same command resumes" in message
    assert set(errors(tmp_path / "s.jsonl")) == {None}


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGKILL"])
def test_no_worker_outlives_a_stopped_survey(start, tmp_path, name):
    survey = start("glvar", "survey", *LONG, "--points=0", "--jobs=2")
    until(lambda: records(tmp_path))
    children = psutil.Process(survey.pid).children(recursive=True)
    assert len(children) >= 2
    survey.send_signal(number := getattr(signal, name))
    if name != "SIGKILL":
        assert "the same command resumes" in one_message(survey)
        assert survey.returncode == 128 + number

    def ended(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(lambda: all(map(ended, children)))


def test_two_surveys_cannot_write_one_file(start, tmp_path):
    with appending(tmp_path / "s.jsonl", print):
        assert "another survey is writing" in one_message(start("glvar", "survey", *LONG))
    assert records(tmp_path) == 0


def test_a_survey_runs_inside_a_process_that_may_have_no_children(tmp_path):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        summary = pool.apply(glvar.survey, (PLAIN, tmp_path / "s.jsonl"), {"points": 0})
    assert (summary.records, summary.errors) == (4, 0)


def test_a_result_that_is_lost_with_its_worker_is_not_waited_for():
    options = {"processes": False, "n_workers": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, cluster_pool(cluster.scheduler_address, 1, 1) as pool:
        pool.submit(0, abs, -1)
        (future,) = pool._running
        until(future.done)
        cluster.sync(cluster.workers[0].close)
        until(lambda: future.status == "lost")
        with pytest.raises(ConnectionError):  # not the TimeoutError of a long silence
            pool._call(future.result, future)
        assert pool.collect() == {0: Lost.WORKER}


@pytest.mark.parametrize("who", ["scheduler", "workers"])
def test_no_code_is_sent_to_another_python(who, tmp_path, monkeypatch):
    sent, on_scheduler = [], Client.run_on_scheduler

    def elsewhere(function):
        sent.append(function)
        return "3.99.0"

    monkeypatch.setattr(Client, "run", lambda _, f, workers: dict.fromkeys(workers, elsewhere(f)))
    on_its_own = (lambda _, f: elsewhere(f)) if who == "scheduler" else on_scheduler
    monkeypatch.setattr(Client, "run_on_scheduler", on_its_own)
    with (
        LocalCluster(processes=False, n_workers=1, dashboard_address="127.0.0.1:0") as cluster,
        pytest.raises(glvar.InputError, match=r"it has Python 3\.99, not 3\."),
    ):
        glvar.survey(PLAIN, tmp_path / "s.jsonl", scheduler=cluster.scheduler_address)
    assert sent == [platform.python_version]  # which is pickled by its name


def test_a_suspended_worker_is_left_out(dask, tmp_path, monkeypatch):
    monkeypatch.setattr("glvar.surveys.pools.cluster.PATIENCE_WITH_A_WORKER", 2)
    cluster = dask()
    cluster.add_worker()
    cluster.add_worker().send_signal(signal.SIGSTOP)
    with pytest.warns(UserWarning) as notes:  # noqa: PT030
        summary = glvar.survey(PLAIN, tmp_path / "s.jsonl", points=0, scheduler=cluster.address)
    assert (summary.records, summary.errors) == (4, 0)
    assert any("no work until it answers" in str(note.message) for note in notes)


def test_without_flock_no_marker_outlives_a_survey(tmp_path, monkeypatch):
    monkeypatch.setattr("fcntl.flock", Mock(side_effect=OSError(errno.ENOSYS, "no flock")))
    (tmp_path / ".s.jsonl.lock").write_text("1\nanother-host\n")
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert glvar.survey(PLAIN, tmp_path / "s.jsonl", points=0).records == 4


def collected(pool, count):
    results = {}
    until(lambda: results.update(pool.collect()) or len(results) == count)
    return results


def test_a_paused_worker_finishes_what_it_began_and_gives_up_the_rest(dask, monkeypatch):
    cluster = dask()
    cluster.add_worker()
    with (
        Client(cluster.address, set_as_default=False) as client,
        cluster_pool(cluster.address, None, 1) as pool,
    ):
        go = Event("go", client)
        pool.submit(0, lambda name: Event(name).wait(), "go")
        until(client.call_stack)
        pool.submit(1, abs, -1)
        until(lambda: [len(keys) for keys in client.processing().values()] == [2])
        client.run(pausing())
        # Were a worker to die as it is asked what it has begun, nothing would be taken back.
        with monkeypatch.context() as patch:
            asked = Mock(side_effect=CommClosedError)
            patch.setattr(Client, "call_stack", asked)
            until(lambda: pool.collect() or asked.called)
            assert len(pool._running) == 2
        assert collected(pool, 1) == {1: Lost.WORKER}
        go.set()
        assert collected(pool, 1) == {0: True}


def test_dask_itself_runs_a_task_again_on_a_worker_that_is_left(dask, tmp_path):
    cluster = dask()
    cluster.add_worker(), cluster.add_worker()
    with cluster_pool(cluster.address, None, 1) as pool:
        pool.submit(0, methodcaller("to_dict"), acting("die-once", tmp_path / "log"))
        assert collected(pool, 1)[0] is not Lost.WORKER
    assert cluster.workers() == 1


def test_once_dask_gives_a_carpet_up_each_try_costs_one_worker(tmp_path):
    path, log = tmp_path / "s.jsonl", tmp_path / "log"
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    settings = {"deploy.lost-worker-timeout": "1h", "scheduler.allowed-failures": 1}
    with (
        dask_config.set({f"distributed.{name}": value for name, value in settings.items()}),
        LocalCluster(n_workers=3, **options) as cluster,
    ):
        carpets = [acting("die", log), *PLAIN]
        glvar.survey(carpets, path, points=0, scheduler=cluster.scheduler_address, wait=90)
    assert errors(path) == ["its worker died on each of 3 tries", *[None] * 4]
    assert len(log.read_text().splitlines()) == 2 + 1 + 1
